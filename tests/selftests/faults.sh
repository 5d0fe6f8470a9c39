# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Each kind of fault once, under Linux and the daemon. The rig has thousands; see tests/torture.

# tortures FAULTS FORMAT TRACK_BLOCKS: the last is 0 unless whole tracks may be written.
tortures() {
	drive 0 teac-fd235hf datasheet
	disk 0 "$2"
	disk 1 "$2"
	insert 0
	bind
	torture "$2" "$1" "${SEED:-1}" "$3" "$(get_sim spi)" "$(board_has pin34 && echo 0 || echo 1)"
}

full "faults on a 3.5-inch drive" tortures 13 pc-1440 0
full "SPI: faults on a 3.5-inch drive" on_spi tortures 14 pc-1440 0
full "Amiga: faults" tortures 13 amiga-880 11
full "SPI: Mac: faults" on_spi tortures 11 mac-800 12
