# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Disks that have been reformatted, protected or scratched, or are not one grid.
# tests/unit/detect.c has the rules; these show that the driver gathers the evidence.

MIXED=80x1x5x1024+1x512,first=0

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
	drive 0 "${1:-teac-fd235hf}"
	insert 0
	bind
}

# shaped MODEL MESSAGE COMMAND...: the command makes the disk. There is one line, or none.
shaped() {
	"${@:3}"
	start "$1"
	exercise 0
	logged $((${#2} > 0)) "taken as.*$2.*to override"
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

scratched() {
	disk 0 msx-360 --scratch --to 20000
	start
	is "$(blockdev --getsz /dev/fd0)" 720
	reads 0 9 8
	fails reads 0 17 1
	reads 0 45 9
}

dead_ring() {
	disk 0 pc-720 --dead --from $((78 * 4608)) --to $((87 * 4608))
	start
	is "$(blockdev --getsz /dev/fd0)" 1440
	reads 0 1430 10
}

eleven_sectors_of_zeros() {
	head -c "$(simdisk size 80x2x11x512)" /dev/zero >0.img
	disk 0 80x2x11x512 --tight --interleave 2
	start
	is "$(blockdev --getsz /dev/fd0)" 1760
	reads 0 100 44
	is "$(stat_of read_errors)" 0
}

later_stray_is_reported() {
	disk 0 pc-720 --stray 10 --from $((20 * 4608)) --to $((23 * 4608))
	start
	reads 0 0 9
	logged 0 'left out'
	reads 0 180 36
	logged 1 'cylinder 1[01] head . has a sector 10'
}

later_cylinder_is_reported() {
	fat_image pc-1440 "-f 1440"
	truncate -s "$(simdisk size 82x2x18x512)" 0.img
	disk 0 82x2x18x512
	start
	reads 0 0 1
	holds "$(get_sim drive0/cylinder) <= 2"
	is "$(blockdev --getsz /dev/fd0)" 2880
	reads 0 2879 1
	logged 1 'cylinder 80 is formatted too'
}

step_lost_while_sizing() {
	disk 0 77x2x9x512
	start
	blockdev --getsz /dev/fd0 >size &
	until (($(stat_of revolutions) > 3)); do sleep 0.02; done
	event "lose-steps 2"
	wait $!
	is "$(<size) $(stat_of seek_errors)" "1386 1"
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

# Reading a sector hides the next ID, except at the index. Each time the disk is at another angle.
short_gaps_hide_no_sectors() {
	local turn
	disk 0 dmf-1680 --interleave 2 --no-index-mark --gap 12
	start
	for ((turn = 0; turn < 8; turn++)); do
		is "$(blockdev --getsize64 /dev/fd0)" 1720320
		eject 0
		sleep 0.3
		insert 0
		sleep 0.3$((turn * 12))
	done
}

MICRO=teac-fd235hf

check "a side that the filesystem disowns is left out" stale_side
check "a one-sided image across both sides is not" copied_across_both_sides
check "a disk whose shape is in doubt is read-only until it is stated" conflict_is_read_only
check "35 tracks over a PC's format" shaped $MICRO "another format" over pc-720 disk 0 35x1x18x256
full "FM with short gaps over a PC's format" shaped $MICRO "side 1 is left out" over pc-720 disk 0 dfs-200 --gap 14
full "FM over a PC's format" shaped $MICRO "side 1 is left out" over pc-720 disk 0 dfs-200
full "double steps over a PC's format" shaped $MICRO '' over pc-720 disk 0 pc-360,double-step
full "a stray sector on track 0" shaped $MICRO "stray sectors" disk 0 pc-720 --stray 12
full "42 cylinders" shaped $MICRO '' disk 0 42x2x9x512
full "77 cylinders of 512-byte sectors" shaped teac-fd55gfr '' disk 0 77x2x15x512 --360
full "82 cylinders at high density" shaped $MICRO '' disk 0 82x2x18x512
check "21 sectors are not taken for every other one" short_gaps_hide_no_sectors
check "mixed sizes" shaped $MICRO '' disk 0 $MIXED
full "SPI: mixed sizes" on_spi shaped $MICRO '' disk 0 $MIXED
check "a cylinder 0 that differs on both sides" shaped teac-fd55gfr '' disk 0 \
	77x2x8x1024,track0=26x128,track1=26x256:mfm --360
full "SPI: a cylinder 0 that differs on side 1" on_spi shaped $MICRO '' disk 0 80x2x5x1024,track1=16x256:mfm
full "a scratch through the outer tracks" scratched
full "a dead ring" dead_ring
check "eleven sectors of zeros" eleven_sectors_of_zeros
full "SPI: eleven sectors of zeros" on_spi eleven_sectors_of_zeros
full "a stray sector further in is reported when it is met" later_stray_is_reported
check "so is a cylinder beyond the filesystem" needing pin34 later_cylinder_is_reported
full "a lost step does not change the size" step_lost_while_sizing
full "shugartctl formats, writes and reads an irregular disk" irregular_by_shugartctl \
	2x2x5x1024+1x512,track0=16x128,track1=16x256:mfm
full "an ImageDisk file gets both sides and every cylinder" everything_is_captured imd
full "so does an SCP file" everything_is_captured scp
full "so does what lies between double steps" ghosts_are_captured
