# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A copy that shugartctl calls good is of one disk, has all of it, and costs no other file.

# light_disk NUMBER FORMAT BLOCK [SIMDISK OPTION]...: zeros, but for a shared start and its own BLOCK.
light_disk() {
	[[ -e start ]] || random_file start 1024
	cp start "$1.img"
	truncate -s "$(simdisk size "$2")" "$1.img"
	dd if=/dev/urandom of="$1.img" seek="$3" count=1 conv=notrunc status=none
	disk "$1" "$2" "${@:4}"
}

# resume_tells_disks_apart FORMAT FILE: the third disk is the first, worn further and then healed.
resume_tells_disks_apart() {
	local read=(shugartctl read --resume --format "$1" "$2")
	drive 0 teac-fd235hf
	light_disk 0 "$1" 50 --bad-crc 2048
	light_disk 1 "$1" 50
	insert 0
	bind
	exits 1 "${read[@]}"
	cp "$2.resume" before
	insert 1
	exits 2 "${read[@]}"
	says "is from another disk" cat out
	cmp before "$2.resume"

	cp 0.img 2.img
	disk 2 "$1" --bad-crc 2048 --no-data 3072
	insert 2
	exits 1 "${read[@]}" --json
	says '"bad":1,' cat out
	eject
	disk 2 "$1"
	insert 2
	exits 0 "${read[@]}"
	is "$(echo "$2"*)" "$2"
	shugartctl convert --format "$1" "$2" copy.img
	cmp copy.img 0.img
}

# On the second disk, the one track that could tell them apart is dead.
resume_is_not_convinced_by_filler() {
	local format=3x1x9x512
	drive 0 teac-fd235hf
	head -c 1024 /dev/zero >start
	light_disk 0 $format 20 --bad-crc 2048
	light_disk 1 $format 20 --unformatted 9216
	insert 0
	bind
	exits 1 shugartctl read --format $format a.img
	insert 1
	exits 2 shugartctl read --resume --format $format a.img
	says "may be from another disk" cat out
}

worse_copy_replaces_nothing() {
	local format=1x2x18x512
	pc_drive $format --bad-crc 2048
	cp 0.img a.img
	exits 2 shugartctl read --format $format a.img
	is "$(stat_of revolutions)" 0
	exits 1 shugartctl read --force --format $format a.img
	cmp a.img 0.img
	exits 2 shugartctl read --resume --format $format a.img
	rm a.img
	exits 1 shugartctl read --resume --format $format a.img
	is "$(echo a.*)" "a.img.partial a.img.resume"
}

# interrupt_leaves_nothing SECONDS SIGNAL...
interrupt_leaves_nothing() {
	local signal
	pc_drive
	shugartctl read a.scp &
	sleep "$1"
	for signal in "${@:2}"; do
		kill "-$signal" $!
	done
	fails wait $!
	is "$(find . -name 'a.*')" ''
}

# reads_each_sector_twice FORMAT: the disk has one track.
reads_each_sector_twice() {
	local command before
	pc_drive "$1" --scatter
	shugartctl set-format "$1"
	for command in read verify; do
		before=$(stat_of revolutions)
		exits 0 shugartctl $command a.img
		holds "$(stat_of revolutions) - $before >= 2"
	done
	cmp a.img 0.img
	shugartctl read --format "$1" a.scp
	is "$(simdisk turns "$1" a.scp | wc -l)" 3
}

# stalls_are_named FORMAT: the disk has one track, and one bad sector.
stalls_are_named() {
	pc_drive "$1" --bad-crc 2048
	exits 1 shugartctl read --format "$1" calm.img
	# Under QEMU, a second core causes stalls of its own.
	(($(stat_of stalls) > 0)) || fails grep stall out
	set_sim stall_ns 30000
	set_sim stall_every_us 4000
	exits 1 shugartctl read --format "$1" stormy.img
	says "cylinder 0 head 0: the CPU stalled" cat out
}

# A flaw comes after the first capture. Only the SPI engine leaves this shell the CPU to time that.
lone_amiga_reading_is_bad() {
	local format=1x1x11x512,amiga before
	pc_drive $format
	shugartctl set-format $format
	at_track_0
	before=$(stat_of revolutions)
	set_sim drive0/flaw_us 100000
	shugartctl read a.adf >out 2>&1 &
	until (($(stat_of revolutions) > before)); do sleep 0.01; done
	set_sim drive0/flaw_length_us 200
	fails wait $!
	says "read 10 of 11" cat out
}

# A flaw comes while the track is being written, and costs a sector that was only to be kept.
raw_image_gets_rescued_amiga_sectors() {
	local format=1x1x11x512,amiga
	pc_drive $format
	shugartctl set-format $format
	set_sim drive0/flaw_us 100000
	dd if=0.img of=/dev/fd0 count=1 oflag=direct &
	until (($(get_sim drive0/gates))); do sleep 0.01; done
	set_sim drive0/flaw_length_us 200
	wait $! || true
	is "$(stat_of rescued)" 1
	exits 0 shugartctl read a.adf
	cmp a.adf 0.img
	exits 1 shugartctl verify a.adf
}

# long_disk FORMAT: it has data beyond the 80 cylinders of its filesystem, which short.img has.
long_disk() {
	case $1 in
	*amiga*) affs_image 0 ffs 880 LONG ;;
	*) mkfs.fat -C 0.img 1440 >/dev/null ;;
	esac
	cp 0.img short.img
	random_file more $(($(simdisk size "$1") - $(wc -c <0.img)))
	cat more >>0.img
	disk 0 "$1"
}

# names_extra_cylinders FORMAT TEXT DRIVE...
names_extra_cylinders() {
	drive 0 "${@:3}"
	long_disk "$1"
	insert 0
	bind
	exits 0 shugartctl read a.img
	cmp a.img short.img
	says "$2" cat out
	says "--format $1" cat out
}

flawed_file_exits_1() {
	pc_drive 2x1x9x512
	shugartctl convert --format 2x1x9x512 0.img a.edsk
	truncate -s $((256 + 4864)) a.edsk
	exits 1 shugartctl verify --format 1x1x9x512 a.edsk
	says "9 of 9" cat out
	exits 1 shugartctl write a.edsk
	says "9 of 9" cat out
}

FAT_82=82x2x18x512,rate=500
AMIGA_82=82x2x11x512,amiga,rate=253
check "--resume refuses another nearly empty Amiga disk" resume_tells_disks_apart 3x2x11x512,amiga a.adf
full "--resume refuses another nearly empty PC disk" resume_tells_disks_apart 3x2x9x512 a.img
full "--resume of an ImageDisk file refuses another disk" resume_tells_disks_apart 3x2x9x512 a.imd
full "--resume of an HFE file refuses another disk" resume_tells_disks_apart 3x2x12x512,mac a.hfe
full "--resume is not convinced by filler" resume_is_not_convinced_by_filler
check "a worse copy replaces no better one" worse_copy_replaces_nothing
check "an early interrupt leaves no file" in_linux interrupt_leaves_nothing 0.3 TERM
full "two interrupts leave no file" in_linux interrupt_leaves_nothing 4 INT HUP
check "an Amiga's sectors are read twice" reads_each_sector_twice 1x1x11x512,amiga
full "SPI: an Amiga's sectors are read twice" on_spi reads_each_sector_twice 1x1x11x512,amiga
full "a Macintosh's sectors are read twice" reads_each_sector_twice 1x1x12x512,mac
check "stalls are named beside bad sectors" stalls_are_named 1x1x18x512
full "stalls are named beside an Amiga's bad sectors" stalls_are_named 1x1x11x512,amiga
check "SPI: an Amiga's sector that reads only once is bad" on_spi lone_amiga_reading_is_bad
full "SPI: an .adf gets what only the driver still has" on_spi raw_image_gets_rescued_amiga_sectors
full "cylinders beyond a FAT disk's end are named" names_extra_cylinders $FAT_82 "80 to 81 have 72" teac-fd235hf
full "extra cylinders are named with no DISK CHANGE" names_extra_cylinders $FAT_82 "80 to 81 have 72" teac-fd235hf pin34=none
full "cylinders beyond an Amiga's end are named" names_extra_cylinders $AMIGA_82 "80 to 81 have 44" teac-fd235hf datasheet
full "a drive that may end at 79 is not stepped further" names_extra_cylinders $AMIGA_82 unseen teac-fd55fv
full "write and verify exit with 1 for a truncated file" flawed_file_exits_1
