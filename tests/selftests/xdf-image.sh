# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Makes the raw image of an XDF disk.

XDF_BYTES=1884160

# xdf_image FILE: with BIG.BIN in it. The blocks that the disk has no sectors for are zeros: the second
# FAT and the first five clusters.
xdf_image() {
	mkfs.fat -C -a -s 1 -r 224 -g 2/23 -n OS2 "$1" $((XDF_BYTES / 1024)) >/dev/null
	head -c 2560 /dev/zero >GAP
	head -c 100000 /dev/urandom >BIG.BIN
	mcopy -i "$1" GAP BIG.BIN ::
	mdel -i "$1" ::GAP
	dd if=/dev/zero of="$1" seek=12 count=11 conv=notrunc status=none
}
