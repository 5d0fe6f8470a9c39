# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Installing puts the overlay on a Pi's boot partition.

# A system with the script in it, and a boot partition whose device tree has this text.
pi_with() {
	install -D -t usr/libexec/shugart "$TOP/userspace/system/shugart-overlay"
	install -D -t usr/share/shugart "$TOP"/build/shugart{,-mainline}.dtbo
	mkdir boot
	echo dtparam=audio=on >boot/config.txt
	echo "$1" >boot/bcm2711-rpi-4-b.dtb
}

overlay() { usr/libexec/shugart/shugart-overlay "$1" boot; }

# installs TEXT OVERLAY
installs() {
	pi_with "$1"
	overlay install
	cmp boot/overlays/shugart.dtbo "$TOP/build/$2"
	echo older >boot/overlays/shugart.dtbo
	overlay install
	cmp boot/overlays/shugart.dtbo "$TOP/build/$2"
	overlay remove
	is "$(ls boot/overlays) $(<boot/config.txt)" " dtparam=audio=on"
}

leaves_other_machines_alone() {
	pi_with ''
	rm boot/*
	overlay install
	is "$(ls boot)" ''
}

says_what_is_left_to_do() {
	pi_with ''
	: >boot/overlays
	exits 1 overlay install
	says "the overlay is not in place" cat out
}

check "the overlay goes onto Raspberry Pi OS's boot partition" installs __overrides__ shugart.dtbo
check "Debian's gets the one for mainline device trees" installs __symbols__ shugart-mainline.dtbo
check "another machine gets none" leaves_other_machines_alone
check "a failure says what is left to do" says_what_is_left_to_do
