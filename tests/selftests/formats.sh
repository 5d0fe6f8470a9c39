# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Disk formats: found from their IDs, or stated.

# found MODEL FORMAT [SIMDISK OPTION]...
found() {
	drive 0 "$1" datasheet
	disk 0 "${@:2}"
	insert 0
	bind
	exercise 0
	[[ $2 == [0-9]* || $2 == *,first=* ]] || is "$(stat_of format)" "${2%%,*}"
}

# stated MODEL FORMAT "SIMDISK OPTION..." SETFDPRM ARGUMENT...
stated() {
	drive 0 "$1" datasheet
	# shellcheck disable=SC2086
	disk 0 "$2" $3
	insert 0
	bind
	setfdprm /dev/fd0 "${@:4}"
	exercise 0
}

boot_sector_is_a_hint() {
	drive 0 teac-fd235hf
	mkfs.fat -C 0.img 360 >/dev/null
	head -c 368640 /dev/urandom >>0.img
	disk 0 pc-720
	insert 0
	bind
	is "$(blockdev --getsz /dev/fd0)" 1440
}

worn_outer_track() {
	pc_drive pc-1440 --unformatted 0
	is "$(blockdev --getsz /dev/fd0)" 2880
	reads 0 18 20
}

narrow_tracks() {
	drive 0 teac-fd55gfr
	disk 0 pc-360,double-step
	insert 0
	bind
	at_track_0
	logged 0 narrow
	writes 0 0 1
	writes 0 30 1
	logged 1 narrow
}

# 77 tracks of 26 sectors of 128 bytes end in the middle of a block.
half_a_block() {
	drive 0 teac-fd55gfr datasheet
	disk 0 77x1x26x128,fm --360
	insert 0
	bind
	dd if=/dev/fd0 of=got skip=500 iflag=direct
	{ tail -c 256 0.img && head -c 256 /dev/zero; } | cmp - got
}

MICRO=teac-fd235hf
MINI=teac-fd55gfr

full "PC 160K" found $MINI pc-160,double-step
full "PC 180K" found $MINI pc-180,double-step
full "PC 320K" found $MINI pc-320,double-step
check "DMF" found $MICRO dmf-1680 --interleave 2 --skew 3
full "DMF with no interleave" found $MICRO dmf-1680
full "Atari ST, 9 sectors and 82 cylinders" found $MICRO atari-738
full "Atari ST, one side" found $MICRO atari-400
full "Atari ST, 10 sectors" found $MICRO atari-800
full "Atari ST, 10 sectors and 82 cylinders" found $MICRO atari-820 --no-index-mark
full "Atari ST, 81 cylinders" found $MICRO 81x2x10x512
full "PC-98" found $MINI pc98-1232
full "MSX, 80 cylinders and one side" found $MICRO msx-360
full "MSX, 40 cylinders and two sides" found $MICRO pc-360
check "Acorn DFS, 40 tracks at 150 kbit/s" found $MINI dfs-100,double-step
full "Acorn DFS, 80 tracks" found $MICRO dfs-200
full "Acorn DFS, two sides" found $MICRO dfs-400
full "Acorn ADFS S" found $MINI adfs-160,double-step
full "Acorn ADFS M" found $MICRO adfs-320
full "Acorn ADFS L" found $MICRO adfs-640
full "Acorn ADFS D" found $MICRO adfs-800
full "Acorn ADFS F" found $MICRO adfs-1600

# The capacity tables of the datasheets.
for layout in 32x128,fm 32x256 18x256,fm 10x512,fm 16x128,fm 9x256,fm 5x512,fm 16x256 5x1024 10x1024; do
	full "FD-235HF table, $layout" found $MICRO "80x2x$layout"
done
for layout in 26x128,fm 26x256 15x256,fm 8x512,fm; do
	full "FD-55GFR table, 77x2x$layout" found $MINI "77x2x$layout" --360
done
full "FD-55GFR table, 80x2x8x1024" found $MINI 80x2x8x1024 --360
full "FD-55GFR table, 80x2x26x128,fm" found $MINI 80x2x26x128,fm --360
full "FD-55GFR table, 16x128 FM at 150 kbit/s" found $MINI 80x2x16x128,fm
full "FD-55GFR table, 16x256 at 300 kbit/s" found $MINI 80x2x16x256
full "FD-55GFR table, 77x2x15x512" stated $MINI 77x2x15x512 --360 hd sect=15 cyl=77

full "interleave and skew" found $MICRO pc-1440 --interleave 3 --skew 5
full "numbering from 0x41" found $MICRO 40x1x9x512,first=0x41
full "side IDs that are all 0" found $MICRO pc-720,zero-head
check "swapped side IDs" found $MICRO pc-1440,swap-sides
check "deleted marks and a sector across the index" found $MICRO pc-1440 --deleted --rotate 70
check "an FM track 0" found $MINI 77x2x26x256,track0=26x128 --360
check "a last block that is half beyond the disk" half_a_block
check "35 tracks, as stated" stated $MINI 35x1x16x256,double-step '' dd ssize=256 sect=16 cyl=35 head=1
full "26 sectors of 128 bytes, as stated" stated $MINI 40x1x26x128,fm --360 hd fm=1 ssize=128 sect=26 \
	cyl=40 head=1 stretch=0
check "a boot sector is only a hint" boot_sector_is_a_hint
check "a disk with no track 0 is still found" worn_outer_track
check "narrow tracks get one warning" narrow_tracks
