# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Formats that setfdprm states, and a sample of the formats and drives that the rig has in full.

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

# sample "MODEL STRAP..." "PROPERTY..." FORMAT [SIMDISK OPTION]...
sample() {
	drive 0 "$1" datasheet "$2"
	disk 0 "${@:3}"
	insert 0
	bind
	exercise 0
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

# Work on one sector hides the next, by as much as the CPU really takes.
tight_sectors() {
	pc_drive 80x2x11x512 --tight --interleave 2
	is "$(blockdev --getsz /dev/fd0)" 1760
	reads 0 100 44
	is "$(stat_of read_errors)" 0
}

# Each drive is read while the other is.
two_drives() {
	drive 0 teac-fd235hf
	drive 1 teac-fd55gfr
	disk 0 pc-1440
	disk 1 pc-1200
	insert 0 0
	insert 1 1
	bind
	reads 0 0 180 &
	exercise 1 1
	wait $!
}

MINI=teac-fd55gfr

check "35 tracks, as stated" stated $MINI 35x1x16x256,double-step '' dd ssize=256 sect=16 cyl=35 head=1
full "77 tracks of 15 sectors, as stated" stated $MINI 77x2x15x512 --360 hd sect=15 cyl=77
full "26 sectors of 128 bytes, as stated" stated $MINI 40x1x26x128,fm --360 hd fm=1 ssize=128 sect=26 \
	cyl=40 head=1 stretch=0
check "a last block that is half beyond the disk" in_linux half_a_block
full "DMF" in_linux sample teac-fd235hf '' dmf-1680 --interleave 2 --skew 3
full "eleven tight sectors" in_linux tight_sectors
full "an FM track 0" in_linux sample $MINI '' 77x2x26x256,track0=26x128 --360
full "a drive with READY and two speeds" in_linux sample "$MINI LG I RY" "pin2=low-is-high pin34=ready speed-change-ms=400" pc-1200
full "a drive with no pin 34" in_linux sample tandon-40 '' pc-180,double-step
full "two drives on a twisted cable" in_linux two_drives
