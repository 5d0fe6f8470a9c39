# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# XDF disks in a drive.

# shellcheck source=tests/selftests/xdf-image.sh
. "$(dirname "${BASH_SOURCE[0]}")/xdf-image.sh"

# Real ones are skewed, so that the long sectors lie across the index.
xdf_drive() {
	xdf_image a.xdf
	shugartctl convert a.xdf a.scp
	drive 0 teac-fd235hf
	simdisk from-scp pc-1440 "$SIM/disk0/surface" a.scp --scatter
	echo pc-1440 >0.format
	insert 0
	bind
}

gives_its_files() {
	xdf_drive
	says xdf-1840 shugartctl status
	says BIG.BIN shugartctl ls fd0
	shugartctl extract fd0 files
	cmp BIG.BIN files/BIG.BIN

	fails dd if=/dev/fd0 of=/dev/null count=1
	logged 1 XDF
	fails dd if=/dev/zero of=/dev/fd0 count=1 conv=fsync
	head -c 1474560 /dev/zero >a.img
	exits 2 shugartctl write a.img
	is "$(get_sim drive0/gates)" 0
}

# Most of it is zeros, so captures must be joined within a steady tone.
is_read() {
	xdf_drive
	exits 0 shugartctl read "$1"
	exits 0 shugartctl convert "$1" b.xdf
	cmp a.xdf b.xdf
}

is_written() {
	xdf_image a.xdf
	drive 0 teac-fd235hf
	blank_disk 0 pc-1440
	insert 0
	bind
	exits 0 shugartctl write a.xdf
	says "670 of 670 sectors (xdf-1840)" cat out
	insert 0
	printf x | dd of=a.xdf bs=1 seek=1000000 conv=notrunc status=none
	exits 1 shugartctl verify a.xdf
	says "669 of 670" cat out
}

is_overwritten() {
	xdf_drive
	random_file 0.img 1474560
	exits 0 shugartctl write --force 0.img
	intact 0
}

check "an XDF disk gives its files, and /dev/fd0 does not take it for another" gives_its_files
full "an XDF disk is read" is_read b.imd
full "SPI: an XDF disk is read" on_spi is_read b.img
full "SPI: an XDF disk is captured" on_spi is_read b.scp
full "an XDF disk is written and verified" is_written
full "SPI: an XDF disk is written and verified" on_spi is_written
full "an XDF disk is overwritten" is_overwritten
