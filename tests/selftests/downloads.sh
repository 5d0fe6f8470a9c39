# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Getting a disk ready: an image in a format of its own, an empty filesystem, and pipes.

# small_fat DISK SECTORS: of one side and 40 cylinders.
small_fat() {
	mkfs.fat -C -g "1/$2" -n "DISK$1" "$1.img" $((20 * $2)) >/dev/null
}

# small_drive FORMAT [OPTION]...
small_drive() {
	drive 0 teac-fd235hf datasheet cylinders=40 heads=1
	disk 0 "$@"
	insert 0
	bind
}

# A disk of 160K is in the drive, and 1.img has 180K.
two_formats() {
	small_fat 0 8
	small_fat 1 9
	small_drive pc-160
}

has_new_format() {
	cp 1.img 0.img
	echo pc-180 >0.format
	intact 0
	insert 0
	says pc-180 shugartctl status
}

write_takes_the_image_s_format() {
	two_formats
	exits 2 shugartctl write 1.img
	says "add --force or --format pc-180" cat out
	is "$(get_sim drive0/gates)" 0
	gzip <1.img >1.img.gz
	exits 0 shugartctl write --force 1.img.gz
	has_new_format
}

# answer WORD COMMAND: types that on a terminal, once the question has come.
answer() {
	: >out
	when_asked "$1" | script -qefc "$2" /dev/null >>out
}

when_asked() { eventually 60 grep -q 'y/N' out && echo "$1"; }

# One named format has this size, but nothing else in the image speaks for it.
write_keeps_a_format_with_no_name() {
	pc_drive 35x1x9x512
	random_file 0.img $((35 * 9 * 512))
	shugartctl write 0.img
	intact 0
}

write_asks_on_a_terminal() {
	two_formats
	fails answer '' "shugartctl write 1.img"
	says "Format it anew?" cat out
	is "$(get_sim drive0/gates)" 0
	answer y "shugartctl write 1.img"
	has_new_format
}

# A wrong size is no format, and so --force has nothing to allow.
force_needs_a_format() {
	two_formats
	head -c 100001 /dev/urandom >odd.img
	exits 2 shugartctl write --force odd.img
	is "$(get_sim drive0/gates)" 0
}

pipes() {
	small_fat 0 9
	small_drive pc-180
	shugartctl read - 2>out | cmp - 0.img
	says "360 of 360" cat out
	rm 0.img
	small_fat 0 9
	gzip <0.img | shugartctl write -
	intact 0
}

bad_sector_in_a_pipe() {
	local status=0
	small_fat 0 9
	small_drive pc-180 --bad-crc 30720
	shugartctl read - >got 2>out || status=$?
	is $status 1
	cmp got 0.img
	fails test -e ./-.resume
}

# leaves_fat MODEL FORMAT MEDIA_BYTE FREE_BYTES: as DOS has them.
leaves_fat() {
	drive 0 "$1" datasheet
	blank_disk 0 "$2"
	insert 0
	bind
	exits 0 shugartctl format --format "${2%,*}" --label 'my disk'
	decode 0
	fsck.fat -n 0.now
	is "$(od -An -tx1 -j21 -N1 0.now | xargs)" "$3"
	says "is MY DISK" mdir -i 0.now
	says " $4 bytes free" mdir -i 0.now
}

format_refuses_before_it_starts() {
	pc_drive 2x2x9x512
	says "up to 11 letters" shugartctl format --label 'a/b'
	says "not a format for FAT" shugartctl format --fat --format amiga-880
	is "$(get_sim drive0/gates)" 0
}

check "write gives a disk the image's format, but only with --force" write_takes_the_image_s_format
check "write asks on a terminal" in_linux write_asks_on_a_terminal
check "--force does not write an image of no format" force_needs_a_format
full "write keeps a format that has no name" write_keeps_a_format_with_no_name
check "read and write take a pipe" pipes
check "a bad sector in a pipe gives status 1" bad_sector_in_a_pipe
check "format leaves a FAT of 180K" leaves_fat teac-fd55gfr pc-180,double-step fc "179 712"
full "format leaves a FAT of 720K" leaves_fat teac-fd235hf pc-720 f9 "730 112"
full "format leaves a FAT of 1.2M" leaves_fat teac-fd55gfr pc-1200 f9 "1 213 952"
full "format leaves a FAT of 1.44M" leaves_fat teac-fd235hf pc-1440 f0 "1 457 664"
check "format refuses a wrong label or format before it starts" format_refuses_before_it_starts
