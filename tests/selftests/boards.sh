# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What is peculiar to each board. WIRING puts the other suites on one.

wiring_as() { shugartctl wiring --chip /dev/gpiochip0 --board "$@"; }

# wiring_passes BOARD PIN34
wiring_passes() {
	bench_drive teac-fd235hf 2x2x9x512
	exits 0 wiring_as "$1"
	says "300 rpm" cat out
	is "$(grep -E '^(dt|pin34)' out | xargs)" "dtoverlay=shugart dtparam=board=$1 pin34 = $2"
	is "$(get_sim outputs) $(get_sim drive0/gates)" "0 0"
	exits 2 wiring_as "$1" --device fd1
	says "has one select line" cat out
}

# The disk is not protected, so only the order of the lines keeps it from being erased.
gate_is_released_first() {
	bench_drive teac-fd235hf 2x2x9x512
	event "protect 0"
	exits 1 wiring_as bbc-fdc
	says "not write-protected" cat out
	set_sim wiring bbc-fdc
	bind
	reads 0 0 1
	set_sim live 0
	is "$(get_sim drive0/gates)" 0
	intact 0
}

# Shows that the case above could fail: selecting the drive is enough to write.
gate_rests_on() {
	bench_drive teac-fd235hf 2x2x9x512
	event "protect 0"
	set_sim quiet 1
	set_sim stuck_on $((1 << 17))
	is "$(get_sim drive0/gates)" 1
	set_sim stuck_on 0
	set_sim drive0/violations 0
}

taken_for_the_reference() {
	bench_drive teac-fd235hf 2x2x9x512
	event "protect 0"
	exits 1 wiring_as reference
	says "another board than --board says" cat out
	is "$(get_sim drive0/gates) $(get_sim drive0/steps)" "0 0"
}

prints_moved_lines() {
	bench_drive teac-fd235hf 2x2x9x512
	exits 0 wiring_as reference --pins pin34=off,write_gate=26
	is "$(grep ^dtparam out | xargs)" "dtparam=pin34=off dtparam=write_gate_pin=26"
}

# The HAT's switch cuts WRITE GATE off, and holds WRITE PROTECT on even with no drive selected.
switch_is_at_read_only() {
	bench_drive teac-fd235hf pc-1440
	event "protect 0"
	set_sim stuck_on $((1 << 6))
	set_sim stuck_off $((1 << 23))
	exits 1 wiring_as reference
	says "the HAT's switch is at READ ONLY" cat out
	bind
	reads 0 0 18
	says "Read-only file system" writes 0 0 1
	says write-protected shugartctl status
}

# shugart.conf names the drive's straps, and knows nothing of the board.
ready_is_not_wired() {
	drive 0 "teac-fd55gfr RY" datasheet pin34=ready
	disk 0 pc-1200
	insert 0
	bind
	exercise 0
	is "$(cat /sys/block/fd0/profile/pin34)" none
}

# pin2_is_not_wired DRIVE...
pin2_is_not_wired() {
	drive 0 "$@"
	disk 0 pc-360,double-step
	insert 0
	bind
	reads 0 0 9
	fails writes 0 3 1
	says "the board lacks that line" dmesg
	is "$(get_sim drive0/gates)" 0
}

for board in bbc-fdc featherwing; do
	full "$board: a round trip" on_board $board round_trip teac-fd235hf pc-1440
	full "$board: a round trip with SPI" on_board $board on_spi round_trip teac-fd235hf pc-720
	check "$board: taken for the reference, it does no harm" on_board $board taken_for_the_reference
done
check "bbc-fdc: the wiring check" on_board bbc-fdc wiring_passes bbc-fdc none
check "featherwing: the wiring check" on_board featherwing wiring_passes featherwing disk-change
check "bbc-fdc: WRITE GATE is on at power-on" on_board bbc-fdc gate_rests_on
check "bbc-fdc: WRITE GATE is released before a drive is selected" on_board bbc-fdc gate_is_released_first
full "bbc-fdc: READY is not waited for" on_board bbc-fdc ready_is_not_wired
full "bbc-fdc: a 1.2M drive does not write double density" on_board bbc-fdc pin2_is_not_wired teac-fd55gfr
full "bbc-fdc: nor does it with its profile" on_board bbc-fdc pin2_is_not_wired teac-fd55gfr datasheet
check "the HAT at READ ONLY reads, and says why it does not write" on_board reference switch_is_at_read_only
check "the wiring check prints the lines that were moved" on_board reference prints_moved_lines
