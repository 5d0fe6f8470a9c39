# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Disks that have been reformatted, or are not one grid, under mount and shugartctl.

# over OLD_FORMAT COMMAND...: the command makes disk 0 on top of an older format.
over() {
	disk 0 "$1"
	rm 0.img
	"${@:2}" --over
}

# fat_image FORMAT "MFORMAT OPTION...": 0.img, with a file that is like 0.bin.
fat_image() {
	head -c "$(simdisk size "$1")" /dev/zero >0.img
	# shellcheck disable=SC2086
	mformat -i 0.img $2 ::
	random_file 0.bin 30000
	mcopy -i 0.img 0.bin ::FILE.BIN
}

fat_disk_of() {
	fat_image "$1" "$2"
	disk 0 "$1" "${@:3}"
}

start() {
	drive 0 teac-fd235hf
	insert 0
	bind
}

stale_side() {
	over pc-720 fat_disk_of msx-360 "-t 80 -h 1 -s 9"
	start
	mount -t vfat /dev/fd0 /mnt
	cmp /mnt/FILE.BIN 0.bin
	cp 0.bin /mnt/NEW.BIN
	umount /mnt
	logged 1 'taken as msx-360: side 1 is left out.*set-format pc-720'
	says "side 1 is left out" shugartctl status
	decode 0
	mcopy -i 0.now ::NEW.BIN - | cmp - 0.bin
	fails dd if=/dev/zero of=/dev/fd0 bs=4608 count=1 oflag=direct
	logged 1 'taken for another shape'
}

# As dd left it on a disk with two sides.
copied_across_both_sides() {
	fat_image msx-360 "-t 80 -h 1 -s 9"
	truncate -s 720K 0.img
	disk 0 pc-720
	start
	mount -t vfat -o ro /dev/fd0 /mnt
	cmp /mnt/FILE.BIN 0.bin
	logged 1 'taken as pc-720: .*copied across'
}

# Only the boot sector is sound, so nothing shows where the filesystem lies.
doubtful_disk() {
	fat_image msx-360 "-t 80 -h 1 -s 9"
	dd if=/dev/urandom of=0.img seek=1 count=719 conv=notrunc iflag=fullblock
	mv 0.img doubtful.img
	disk 0 pc-720
	cp doubtful.img 0.img
	disk 0 msx-360 --over
	start
}

conflict_is_read_only() {
	doubtful_disk
	reads 0 0 20
	logged 1 'unsure, but taken as msx-360.*read-only until then'
	says EROFS fdtool /dev/fd0 w
	fails dd if=/dev/zero of=/dev/fd0 count=1 seek=9 oflag=direct,nonblock
	says '"unsure":true' shugartctl status --json
	says "state a format" shugartctl write 0.img
	says "state a format" shugartctl format
	is "$(get_sim drive0/gates)" 0

	shugartctl set-format pc-720
	is "$(blockdev --getsz /dev/fd0)" 1440
	shugartctl set-format msx-360
	writes 0 9 1
	intact 0
	shugartctl set-format auto
	says EROFS fdtool /dev/fd0 w
	shugartctl format --format 1x1x9x512
}

# irregular_by_shugartctl FORMAT
irregular_by_shugartctl() {
	blank_disk 0 "$1"
	start
	random_file 0.img "$(simdisk size "$1")"
	shugartctl write --format "$1" 0.img
	intact 0
	shugartctl read --format "$1" out.img
	cmp out.img 0.img
}

# everything_is_captured SUFFIX: a short drive keeps it quick.
everything_is_captured() {
	disk 0 6x2x9x512 --dead --from $((4 * 4608)) --to $((9 * 4608))
	mv 0.img old.img
	disk 0 2x1x10x256,fm --over
	drive 0 teac-fd235hf datasheet cylinders=35
	insert 0
	bind
	shugartctl set-format 2x1x10x256,fm
	shugartctl read "out.$1"
	shugartctl convert --format 2x1x10x256,fm "out.$1" new.img
	cmp new.img 0.img
	shugartctl convert --format 6x2x9x512 "out.$1" rest.img || is $? 1
	cmp -i 4608 -n 4608 rest.img old.img
	cmp -i 46080 rest.img old.img
}

ghosts_are_captured() {
	disk 0 6x1x9x512
	mv 0.img old.img
	disk 0 3x1x9x512,double-step --over
	drive 0 teac-fd235hf datasheet cylinders=43
	insert 0
	bind
	shugartctl set-format 3x1x9x512,double-step
	shugartctl read out.imd
	shugartctl convert out.imd new.img
	cmp new.img 0.img
	says "27 sectors have no place" shugartctl convert --force out.imd new.img
	shugartctl verify out.imd
}

check "a side that the filesystem disowns is left out" in_linux stale_side
check "a one-sided image across both sides keeps both" in_linux copied_across_both_sides
check "a disk whose shape is in doubt is read-only until it is stated" conflict_is_read_only
full "shugartctl formats, writes and reads an irregular disk" irregular_by_shugartctl \
	2x2x5x1024+1x512,track0=16x128,track1=16x256:mfm
full "an ImageDisk file gets both sides and every cylinder" everything_is_captured imd
full "an SCP file gets both sides and every cylinder" everything_is_captured scp
full "a capture gets what lies between double steps" ghosts_are_captured
