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

each_retry_turns_the_disk() {
	pc_drive pc-1440 --bad-crc 2048
	fdtool /dev/fd0 r retry 4 3 >out
	is "$(awk '$1 == "EIO" && $2 >= 8' out | wc -l)" 3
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

given_up_sector_can_be_mended() {
	pc_drive pc-1440 --bad-crc 2048
	exec 3</dev/fd0
	fails dd if=/dev/fd0 of=/dev/null count=8
	writes 0 4 1
	dd if=/dev/fd0 count=8 | cmp -n 4096 - 0.img
}

# offset_track CYLINDER SIDE: it reads only after a step outward (-1) or inward (1).
offset_track() {
	set_sim drive0/offset_cylinder "$1"
	set_sim drive0/offset_side "$2"
}

# Each takes two retries, so neither is read by way of the recalibration.
retry_comes_from_the_other_side() {
	pc_drive
	exec 3</dev/fd0
	at_track_0
	offset_track 3 -1
	reads 0 $((3 * 36)) 2
	offset_track 2 1
	reads 0 $((2 * 36)) 2
	is "$(stat_of retries)" 4
}

# retry_stays_within MODEL FORMAT LAST_POSITION LAST_BLOCK [PROPERTY]...
retry_stays_within() {
	drive 0 "$1" "${@:5}"
	fat_disk 0 "$2"
	insert 0
	bind
	exec 3</dev/fd0
	at_track_0
	offset_track "$3" -1
	fails reads 0 "$4" 1
	offset_track 0 1
	fails reads 0 1 1
	is "$(stat_of seek_errors)" 0
}

retry_keeps_to_double_steps() {
	drive 0 teac-fd55gfr
	disk 0 pc-360,double-step
	insert 0
	bind
	exec 3</dev/fd0
	at_track_0
	offset_track 6 -1
	reads 0 $((3 * 18)) 2
	writes 0 $((4 * 18)) 2
	is "$(get_sim drive0/odd_gates)" 0
	intact 0
}

write_does_not_turn_back() {
	pc_drive
	exec 3</dev/fd0
	at_track_0
	offset_track 3 -1
	fails writes 0 $((3 * 36)) 1
	is "$(get_sim drive0/gates)" 0
}

# open_without_pin34 [SIMDISK OPTION]...: and keep it open, as a mount would.
open_without_pin34() {
	drive 0 tandon-40 datasheet
	disk 0 pc-180,double-step "$@"
	insert 0
	bind
	exec 3<>/dev/fd0
}

# One of the tracks that the disk is known by becomes unreadable.
worn_track_is_no_change() {
	open_without_pin34
	reads 0 0 27
	disk 0 pc-180,double-step --unformatted 4608
	sleep 4
	writes 0 200 1
	logged 0 'changed while in use'
}

# The two are met in either order, as the reads begin at different angles.
twins_are_no_change() {
	open_without_pin34 --twin 2048
	dd if=/dev/fd0 of=first count=1 iflag=direct
	local pause
	for pause in 0.03 0.07 0.11 0.15 4; do
		sleep $pause
		fdtool /dev/fd0 r flush
		dd if=/dev/fd0 count=1 iflag=direct | cmp - first
	done
	writes 0 200 1
	logged 0 'changed while in use'
}

stalls_are_no_change() {
	open_without_pin34
	sleep 4
	set_sim stall_ns 20000
	set_sim stall_every_us 3000
	fails reads 0 0 1
	set_sim stall_every_us 0
	writes 0 200 1
}

blank_is_a_change() {
	blind_sensor
	blank_disk 1 pc-180,double-step
	open_without_pin34
	insert 1
	fails reads 0 0 1
	logged 1 'changed while in use'
}

# near_copy_is_a_change PAUSE FORMAT DRIVE...: it differs in one block, which has not been read.
near_copy_is_a_change() {
	drive 0 "${@:3}"
	disk 0 "$2"
	cp 0.img 1.img
	dd if=/dev/zero of=1.img seek=190 count=1 conv=notrunc
	disk 1 "$2"
	insert 0
	bind
	exec 3<>/dev/fd0
	head -c 4096 /dev/urandom | dd bs=4k seek=30 >&3
	sleep "$1"
	insert 1
	sync
	fails dd bs=512 skip=190 count=1 of=/dev/null if=/dev/fd0
	exec 3>&-
	is "$(get_sim drive0/gates)" 0
	reads 1 190 1
}

# unknown_format "MODEL STRAP..." FORMAT PIN2 [PROPERTY]...
unknown_format() {
	drive 0 "$1" datasheet "${@:4}"
	disk 0 "$2" --foreign
	insert 0
	bind
	exec 3</dev/fd0
	says "unknown-format" shugartctl status
	fails reads 0 0 1
	logged 1 'unknown format'
	logged 0 blank
	says "in an unknown format" shugartctl read a.img
	sleep 4
	fdtool /dev/fd0 r flux 2
	is "$(($(get_sim outputs) >> 12 & 1))" "$3"
}

noise_is_blank() {
	drive 0 "$1"
	blank_disk 0 pc-720
	insert 0
	bind
	fdtool /dev/fd0 r
	is "$(stat_of media)" blank
}

# The drive cannot write the density that the capture asks for.
capture_leaves_writes_alone() {
	drive 0 teac-fd235hf datasheet densities=high
	disk 0 pc-1440
	insert 0
	bind
	exec 3</dev/fd0
	fdtool /dev/fd0 r capture 20 0 1
	writes 0 40 1
	intact 0
}

check "a second reader turns the disk" second_reader_turns_the_disk
full "each retry of a bad sector turns the disk" each_retry_turns_the_disk
full "a bad sector is not retried unasked" bad_sector_is_not_retried_unasked
check "a filesystem does not wear out a bad sector of its FAT" bad_sector_is_not_worn 1
check "nor one of a file" bad_sector_is_not_worn 36
check "nor one that cannot be written" unwritable_sector_is_not_worn
check "a sector that was given up reads once it is written" given_up_sector_can_be_mended
check "a retry comes to the track from the other side" retry_comes_from_the_other_side
full "a retry comes from the other side with the SPI engine" on_spi retry_comes_from_the_other_side
full "a retry stays within a drive that may have 40 cylinders" retry_stays_within tandon-40 pc-180,double-step 39 359
full "a retry stays within the cylinder limit" retry_stays_within teac-fd55gfr pc-1200 79 2399 datasheet
full "a retry keeps to double steps" retry_keeps_to_double_steps
full "a retry of a write does not turn back" write_does_not_turn_back
full "a retry of a write with the SPI engine does not either" on_spi write_does_not_turn_back
check "a worn track is not a disk change" worn_track_is_no_change
full "two sectors with one ID are not a disk change" twins_are_no_change
full "stalls are not a disk change" stalls_are_no_change
full "a blank disk is a disk change" blank_is_a_change
check "a near copy is a disk change, by WRITE PROTECT" near_copy_is_a_change 4 pc-180,double-step tandon-40 datasheet
check "so it is in a 3.5-inch drive whose motor runs" near_copy_is_a_change 0 pc-720 teac-fd235hf pin34=none
check "an unknown format of double density" unknown_format "chinon-fz506 11 13" pc-720 1
full "so it is in a drive that reads it either way" unknown_format "teac-fd55gfr DC" pc-360,double-step 1
full "an unknown format of high density, with no DISK CHANGE" unknown_format "teac-fd55gfr RY" pc-1200 0 pin34=ready
full "noise is blank" noise_is_blank teac-fd55gfr
check "a capture at another density does not stop writes" capture_leaves_writes_alone
