# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl wiring names each fault of the board. The driver is not bound.

wiring() { shugartctl wiring --chip /dev/gpiochip0 --board "$(get_sim wiring)" "$@"; }

# sound_board "MODEL STRAP..." FORMAT RPM PIN34
sound_board() {
	bench_drive "$1" "$2"
	exits 0 wiring
	says "$3 rpm" cat out
	sed -n '/^\[fd0/,$p' out >pasted.conf
	says "pin34 = $4" shugartctl check-config pasted.conf
	is "$(get_sim outputs)" 0
}

# names SETTING VALUE TEXT
names() {
	bench_drive teac-fd235hf 2x2x9x512
	set_sim quiet 1
	if [[ $1 == event ]]; then event "$2"; else set_sim "$1" "$2"; fi
	exits 1 wiring
	says "$3" grep ^fault out
	fails grep -F '[fd0]' out
	set_sim drive0/violations 0
}

wrong_select() {
	bench_drive teac-fd235hf 2x2x9x512 1
	exits 1 wiring
	says "wrong select: the drive answers on pin 12, not on pin 14" cat out
	exits 0 wiring --device fd1 --json
	says 'dtparam=fd1=on' cat out
}

never_writes() {
	bench_drive teac-fd235hf 2x2x9x512
	event "protect 0"
	exits 1 wiring
	says "not write-protected" cat out
	is "$(get_sim drive0/gates)" 0
	says "GPIO 23 is WRITE GATE" wiring --board reference --pins step=23
}

needs_the_lines() {
	pc_drive
	exits 2 wiring
	says "unload the driver first" cat out
}

check "wiring: DISK CHANGE" needing pin34 sound_board teac-fd235hf 2x2x9x512 300 disk-change
check "wiring: READY" needing pin34 sound_board "teac-fd55gfr RY" 2x2x9x512 360 ready
check "wiring: no pin 34" needing pin34 sound_board tandon-40 2x1x9x512,double-step 300 auto
check "wiring: a Gotek" needing pin34 sound_board gotek 2x2x9x512 300 ready
check "wiring: steps that need the motor" needing pin34 sound_board "teac-fd235hf NEEDS-MOTOR" 2x2x9x512 300 disk-change
check "wiring: wrong select" wrong_select
check "wiring: cable reversed" names reversed 1 "cable is reversed"
check "wiring: no power" names event "power 0" "no power"
check "wiring: no disk" names event eject "does not turn"
check "wiring: INDEX inverted" names inverted $((1 << 4)) "INDEX          inverted"
check "wiring: READ DATA dead" names stuck_off $((1 << 9)) "pin 30 is dead"
check "wiring: STEP dead" names stuck_off $((1 << 22)) "STEP (pin 20) is dead"
full "wiring: INDEX dead" names stuck_off $((1 << 4)) "pin 8 is dead"
full "wiring: INDEX stuck" names stuck_on $((1 << 4)) "INDEX          stuck on"
full "wiring: INDEX noisy" names noisy $((1 << 4)) "pull-up on pin 8"
full "wiring: TRACK 00 dead" names stuck_off $((1 << 5)) "pin 26 is dead"
full "wiring: TRACK 00 inverted" names inverted $((1 << 5)) "TRACK 00       inverted"
full "wiring: WRITE PROTECT dead" names stuck_off $((1 << 6)) "pin 28 is dead"
full "wiring: WRITE PROTECT inverted" names inverted $((1 << 6)) "WRITE PROTECT  inverted"
full "wiring: READ DATA inverted" names inverted $((1 << 9)) "READ DATA      inverted"
full "wiring: pin 34 inverted" names inverted $((1 << 25)) "pin 34         inverted"
full "wiring: MOTOR ON dead" names stuck_off $((1 << 17)) "MOTOR ON (pin 10) is dead"
full "wiring: SELECT dead" names stuck_off $((1 << 19)) "pin 14 is dead"
full "wiring: SELECT stuck" names stuck_on $((1 << 19)) "answers with nothing selected"
full "wiring: DIRECTION dead" names stuck_off $((1 << 21)) "DIRECTION (pin 18) is dead"
full "wiring: DIRECTION inverted" names inverted $((1 << 21)) "DIRECTION (pin 18) is inverted"
check "wiring: WRITE GATE is never used" never_writes
check "wiring: the driver must be unbound" needs_the_lines
