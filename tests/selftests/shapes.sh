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
	disk 0 pc-720
	rm 0.img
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

# The new filesystem ends before what an earlier program has written.
earlier_writer_does_not_count() {
	fat_image_of whole "-f 1440"
	pc_drive 82x2x18x512
	writes 0 2900 1
	dd if=whole of=/dev/fd0 bs=16k count=1 conv=fsync
}

# written_over OLD_FORMAT FORMAT [DRIVE_PROPERTY]...
written_over() {
	disk 0 "$1"
	drive 0 teac-fd235hf "${@:3}"
	insert 0
	bind
	random_file new "$(simdisk size "$2")"
	shugartctl write --format "$2" new
	head -c 18432 new >start
	reads_back start
}

# A short drive keeps it quick.
one_side_is_written_over_two() {
	written_over 6x2x9x512 4x1x9x512 cylinders=35
	is "$(simdisk ids pc-720 "$SIM/disk0/surface" 11)" ''
	says "1 2 3" simdisk ids pc-720 "$SIM/disk0/surface" 10
}

fewer_cylinders_are_written_over_more() {
	written_over 38x1x9x512 35x1x9x512
	is "$(blockdev --getsize64 /dev/fd0)" "$(wc -c <new)"
}

harmless_side_is_kept() {
	written_over 6x2x9x512 8x1x10x256,fm cylinders=35
	says "1 2 3" simdisk ids pc-720 "$SIM/disk0/surface" 1
}

# part_is_written FORMAT FILE: over a whole disk, which keeps all else.
part_is_written() {
	pc_drive pc-720
	random_file part.img "$(simdisk size "$1")"
	if [[ $2 == part.img ]]; then
		shugartctl write --format "$1" "$2"
	else
		shugartctl convert --format "$1" part.img "$2"
		shugartctl write "$2"
	fi
	is "$(get_sim drive0/gates)" "${1%%x*}"
}

# The file lists side 1, with no sectors.
unformatted_side_in_a_file() {
	local cylinder
	disk 0 35x2x9x512
	drive 0 teac-fd235hf cylinders=35
	insert 0
	bind
	random_file new "$(simdisk size 35x1x9x512)"
	shugartctl convert --format 35x1x9x512 new new.imd
	for ((cylinder = 0; cylinder < 35; cylinder++)); do
		printf '%b' "\x05\x$(printf %02x $cylinder)\x01\x00\x02" >>new.imd
	done
	shugartctl write new.imd
	head -c 18432 new >start
	reads_back start
}

sides_with_the_same_ids() {
	drive 0 teac-fd235hf
	blank_disk 0 pc-720
	insert 0
	bind
	shugartctl format --format 3x2x16x256,zero-head
	insert 0
	says trdos-320 shugartctl status
}

# The image has a filesystem of nine sectors, and the size of ten.
misleading_image() {
	mformat -C -i new -f 720 ::
	truncate -s 800K new
	pc_drive atari-800
	exits 2 shugartctl write new
	says "would be read as pc-720" cat out
	is "$(get_sim drive0/gates)" 0

	truncate -s 30K new
	exits 1 shugartctl write --format 3x2x10x512 new
	says "set-format 3x2x10x512" cat out
	is $(($(get_sim drive0/gates) - $(stat_of rewrites))) 6
}

# short_drive COMMAND...: it makes the disk, for a drive of one head with no configuration.
short_drive() {
	drive 0 tandon-40
	"$@"
	insert 0
	bind
}

side_1_is_side_0() {
	short_drive "$@"
	random_file new "$(simdisk size 4x2x9x512)"
	exits 2 shugartctl write --format 4x2x9x512 new
	says "same side with either head" cat out
	if [[ $1 == fat_disk ]]; then
		intact 0
	else
		is "$(simdisk ids "$3" "$SIM/disk0/surface" 0)" ''
	fi
}

# Only a step against the stop can show where that is. It is made twice, as steps get lost.
head_is_at_its_stop() {
	short_drive blank_disk 0 pc-180,double-step
	random_file new "$(simdisk size 48x1x9x512)"
	set_sim quiet 1
	exits 2 shugartctl write --format 48x1x9x512 new
	says "no such track" cat out
	is "$(get_sim drive0/gates) $(get_sim drive0/violations)" "0 2"
	set_sim drive0/violations 0
}

long_drive_is_found_out() {
	drive 0 "teac-fd55fv XT"
	blank_disk 0 46x1x9x512
	insert 0
	bind
	shugartctl format --format 46x1x9x512
	says "1 2 3" simdisk ids 46x1x9x512 "$SIM/disk0/surface" 45
}

check "an image of nine sectors does not go onto a disk of ten" in_linux nine_sectors_over_ten
full "an archive does not go onto a disk that has one side by its filesystem" in_linux no_filesystem_over_one_side
full "a disk that has one side by its filesystem takes an image of that shape" in_linux own_shape_over_one_side
check "a tidy disk takes anything" in_linux filesystem_is_overwritten
full "what an earlier program wrote may be left out" needing pin34 earlier_writer_does_not_count
check "shugartctl erases an older side 1" one_side_is_written_over_two
full "shugartctl erases older inner cylinders" fewer_cylinders_are_written_over_more
full "shugartctl keeps an older side that misleads nobody" harmless_side_is_kept
full "shugartctl erases a side that the file lists as unformatted" unformatted_side_in_a_file
check "a first track alone erases nothing" part_is_written 1x1x9x512 part.img
full "a file of a few tracks erases nothing" part_is_written 2x1x9x512 part.imd
full "a new disk whose sides have the same IDs is found to have two" sides_with_the_same_ids
check "an image whose filesystem misleads is no success" misleading_image
check "a drive with one head gets no second side" side_1_is_side_0 blank_disk 0 pc-180,double-step
check "a formatted disk shows a drive's one head without being written" side_1_is_side_0 fat_disk 0 pc-180,double-step
check "a drive gets no cylinder beyond its stop" head_is_at_its_stop
full "a drive that may be short gets all that it has" long_drive_is_found_out
