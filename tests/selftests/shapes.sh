# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What is written reads back the same once the disk has been out, or the write is refused.
# tests/unit/forecast.c has many more pairs of disk and image.

# fat_image_of FILE "MFORMAT OPTION...": its first file starts with zeros.
fat_image_of() {
	# shellcheck disable=SC2086
	mformat -C -i "$1" $2 ::
	{ head -c 512 /dev/zero && head -c 9000 /dev/urandom; } >file
	mcopy -i "$1" file ::
}

# A disk of two sides that has been formatted again on one.
one_side_over_two() {
	disk 1 pc-720
	simdisk copy pc-720 "$SIM/disk0/surface" "$SIM/disk1/surface"
	fat_image_of 0.img "-t 80 -h 1 -s 9"
	pc_drive msx-360 --over
}

# dd goes on for long after the tracks that decide the shape.
is_refused_untouched() {
	fails dd if=new of=/dev/fd0 bs=4k
	logged 1 'taken for another shape.*shugartctl write'
	is "$(get_sim drive0/gates)" 0
}

nine_sectors_over_ten() {
	fat_image_of new "-f 720"
	pc_drive atari-800
	is_refused_untouched

	shugartctl set-format atari-800
	writes 0 0 20
	intact 0
}

no_filesystem_over_one_side() {
	one_side_over_two
	random_file new 200000
	is_refused_untouched
}

# reads_back FILE: once the disk has been out.
reads_back() {
	insert 0
	dd if=/dev/fd0 count=$(($(wc -c <"$1") / 512)) | cmp - "$1"
}

own_shape_over_one_side() {
	one_side_over_two
	fat_image_of whole "-t 80 -h 1 -s 9"
	head -c 20480 whole >new
	dd if=new of=/dev/fd0 bs=4k conv=fsync
	reads_back new
}

# With no filesystem to go by, the detector needs tracks that it has not seen.
filesystem_is_overwritten() {
	fat_disk 0 pc-1440
	pc_drive
	random_file new 16384
	dd if=new of=/dev/fd0 bs=4k conv=fsync
	reads_back new
}

check "an image of nine sectors does not go onto a disk of ten" nine_sectors_over_ten
check "nor an archive onto a disk that has one side by its filesystem" no_filesystem_over_one_side
check "such a disk takes an image of its own shape" own_shape_over_one_side
check "a tidy disk takes anything" filesystem_is_overwritten
