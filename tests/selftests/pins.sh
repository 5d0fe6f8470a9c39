# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The SPI engine's two pins, on a pin controller that is strict and on one that is not.

READ_DATA=$((1 << 9))

# with_pins STRICT CONTROLLER_HAS_THEM COMMAND...
with_pins() {
	set_sim strict "$1"
	set_sim spi_owns_pins "$2"
	on_spi "${@:3}"
}

keeps_polarity_and_pull_up() {
	set_sim need_pull_up $READ_DATA
	pc_drive
	is $(($(get_sim pulled_up) & READ_DATA)) $READ_DATA
	writes 0 7 1
	intact 0
}

late_transfer_erases_nothing() {
	pc_drive
	at_track_0
	set_sim spi_delay_us 30000
	fails writes 0 1 1
	is "$(get_sim drive0/gates)" 0
}

# As first-run does it.
lends_its_pins() {
	local driver=/sys/bus/platform/drivers/shugart
	bench_drive teac-fd235hf pc-1440
	bind
	echo shugart >$driver/unbind
	exits 0 shugartctl wiring --chip /dev/gpiochip0 --board "$(get_sim wiring)"
	echo shugart >$driver/bind
	reads 0 0 18
}

# The GPIO engine has the pins first, and finds itself too slow.
changes_engines() {
	set_sim spi_optional 1
	set_sim read_ns 1000
	pc_drive
	is "$(stat_of engine)" spi
	writes 0 7 1
	intact 0
}

keeps_to_gpio() {
	set_sim spi_optional 1
	pc_drive
	is "$(stat_of engine)" gpiolib
	reads 0 0 18
}

has_no_pin_to_watch() {
	set_sim spi_hidden 1
	pc_drive
	reads 0 0 18
	fails writes 0 0 1
	says "cannot be watched" dmesg
	is "$(get_sim drive0/gates)" 0
}

KINDS=(lax strict)
for strict in 1 0; do
	((strict)) && run=check || run=full
	kind=${KINDS[strict]}
	$run "$kind pins: a FeatherWing's polarity, and a pull-up" \
		on_board featherwing with_pins $strict 0 keeps_polarity_and_pull_up
	$run "$kind pins: a late transfer erases nothing" with_pins $strict 0 late_transfer_erases_nothing
	$run "$kind pins: the wiring check gets them, and gives them back" with_pins $strict 0 lends_its_pins
	$run "$kind pins: they go from one engine to the other" with_pins $strict 0 changes_engines
	full "$kind pins: the GPIO engine has them beside an SPI controller" with_pins $strict 0 keeps_to_gpio
	full "$kind pins of the controller's: polarity, and a pull-up" \
		on_board featherwing with_pins $strict 1 keeps_polarity_and_pull_up
	full "$kind pins of the controller's: a late transfer" with_pins $strict 1 late_transfer_erases_nothing
done
full "with no pin to watch, nothing is written" on_spi has_no_pin_to_watch
