# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What is said of a disk comes from the disk, and is not guessed.

# turns COMMAND...: the revolutions that it takes.
turns() {
	local before
	before=$(stat_of revolutions)
	"$@" >/dev/null
	echo $(($(stat_of revolutions) - before))
}

second_reader_turns_the_disk() {
	pc_drive 2x2x18x512
	shugartctl read --format 2x2x18x512 a.img
	holds "$(turns shugartctl verify --format 2x2x18x512 a.img) >= 4"
	exec 3</dev/fd0
	dd if=/dev/fd0 of=/dev/null
	holds "$(turns dd if=/dev/fd0 of=/dev/null) >= 4"
}

bad_sector_is_not_retried_unasked() {
	pc_drive 1x1x18x512 --bad-crc 2048
	exits 1 shugartctl read --format 1x1x18x512 a.img
	is "$(stat_of read_errors)" 1
	fdtool /dev/fd0 3 clrprm
	fails dd if=/dev/fd0 of=/dev/null
	is "$(stat_of read_errors)" 2
}

# bad_sector_is_not_worn BLOCK: the file is read three times, with the motor stopped between two.
bad_sector_is_not_worn() {
	fat_disk 0 pc-1440
	pc_drive pc-1440 --bad-crc $(($1 * 512))
	mount -t vfat -o ro /dev/fd0 /mnt
	fails cmp /mnt/FILE.BIN 0.bin
	fails cmp /mnt/FILE.BIN 0.bin
	sleep 4
	fails cmp /mnt/FILE.BIN 0.bin
	fails dd if=/dev/fd0 of=/dev/null skip="$1" count=1
	is "$(stat_of read_errors)" 1
	fails reads 0 "$1" 1
	is "$(stat_of read_errors)" 2

	umount /mnt
	fails dd if=/dev/fd0 of=/dev/null skip="$1" count=1
	is "$(stat_of read_errors)" 3
}

# vfat writes its second FAT without reading it.
unwritable_sector_is_not_worn() {
	local name
	fat_disk 0 pc-1440
	pc_drive pc-1440 --no-id $((10 * 512))
	mount -t vfat /dev/fd0 /mnt
	for name in A B C; do
		cp 0.bin /mnt/$name
		sync
	done
	is "$(stat_of write_errors)" 1
	# Linux gives the first direct write the error that is still untold.
	fails writes 0 10 1
	fails writes 0 10 1
	is "$(stat_of write_errors)" 2
}

# unknown_format "MODEL STRAP..." FORMAT [PROPERTY]...
unknown_format() {
	drive 0 "$1" datasheet "${@:3}"
	disk 0 "$2" --foreign
	insert 0
	bind
	exec 3</dev/fd0
	says "unknown-format" shugartctl status
	says "in an unknown format" shugartctl read a.img
}

# captures_as_far_as_it_goes "MODEL STRAP..." FORMAT LAST_CYLINDER
captures_as_far_as_it_goes() {
	drive 0 "$1"
	disk 0 "$2" --foreign
	insert 0
	bind
	shugartctl read -q --revolutions 1 a.scp >out 2>&1 || true
	is "$(($(od -An -j7 -N1 -tu1 a.scp) / 2))" "$3"
	holds "$(get_sim drive0/furthest) <= ($3 > 41 ? $3 : 41)"
	(($3 > 41)) || says 'add "cylinders = 80"' cat out
}

check "an unknown format of 40 cylinders is not followed further" captures_as_far_as_it_goes \
	"teac-fd55fv XT E0" 40x1x9x512 39
full "one of 80 is" captures_as_far_as_it_goes "teac-fd55fv XT E0" 80x1x9x512 79
check "a second reader turns the disk" second_reader_turns_the_disk
full "a bad sector is not retried unasked" bad_sector_is_not_retried_unasked
check "a filesystem does not wear out a bad sector of its FAT" in_linux bad_sector_is_not_worn 1
full "a filesystem does not wear out a bad sector of a file" in_linux bad_sector_is_not_worn 36
full "a filesystem does not wear out a sector that cannot be written" in_linux unwritable_sector_is_not_worn
check "shugartctl names an unknown format" unknown_format "chinon-fz506 11 13" pc-720
full "shugartctl names an unknown format in a drive that reads it at either density" unknown_format \
	"teac-fd55gfr DC" pc-360,double-step
full "shugartctl names an unknown format of high density, with no DISK CHANGE" unknown_format \
	"teac-fd55gfr RY" pc-1200 pin34=ready
