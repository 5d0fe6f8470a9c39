# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The SPI engine, on controllers with each family's faults.

# spi_trip MODEL FORMAT [SIMDISK OPTION]...: with the narrowest pulses allowed.
spi_trip() {
	set_sim spi 1
	drive 0 "$1" datasheet
	set_sim drive0/pulse_ns 150
	disk 0 "${@:2}"
	insert 0
	bind
	is "$(stat_of engine)" spi
	exercise 0
	is "$(stat_of longest_irq_off_ns)" 0
}

keeps_deleted_marks() {
	pc_drive pc-1440 --deleted "$@"
	shugartctl read -q --format 1x1x18x512 before.imd
	dd if=0.img of=/dev/fd0 count=1 oflag=direct
	shugartctl read -q --format 1x1x18x512 after.imd
	is "$(get_sim drive0/gates)" 1
	cmp -i 32 before.imd after.imd
}

spares_sectors_beyond_the_geometry() {
	pc_drive atari-800 --gap 12
	setfdprm /dev/fd0 dd sect=9
	fails writes 0 2 1
	is "$(get_sim drive0/gates)" 0
}

# only_reads SETTING VALUE FIX
only_reads() {
	set_sim "$1" "$2"
	pc_drive
	reads 0 0 40
	fails writes 0 0 1
	says "$3" dmesg
	is "$(stat_of write_kbps)" 0
	says "writing        refused" shugartctl doctor
	is "$(get_sim drive0/gates)" 0
}

clock_changes() {
	pc_drive
	writes 0 0 1
	set_sim spi_true_hz "$1"
	reads 0 100 40
	fails writes 0 200 1
	logged 1 'core_freq_min'
	intact 0
}

# Late transfers have the controller timed again, and its rates are chosen anew meanwhile.
rate_is_steady_while_timed() {
	local reader kbps
	pc_drive
	at_track_0
	set_sim spi_slow_us 3000
	set_sim spi_slow_one_in 3
	reads 0 36 72 &
	reader=$!
	while kill -0 $reader 2>/dev/null; do
		read -r kbps </sys/block/fd0/shugart/write_kbps
		is "$kbps" 500
		sleep 0.001
	done
	wait $reader
	holds "$(stat_of stalls) > 0"
}

short_transfers() {
	set_sim spi_cap 4096
	drive 0 teac-fd235hf
	set_sim live 1
	[[ ! -e /dev/fd0 ]]
	logged 1 'take engine=spi out of config.txt'
}

formats_with_spi() {
	drive 0 "$1" datasheet
	blank_disk 0 "$2"
	insert 0
	bind
	random_file 0.img "$(simdisk size "$2")"
	shugartctl write --format "$2" 0.img
	intact 0
	is "$(simdisk ids "$2" "$SIM/disk0/surface" 1 | cut -d' ' -f1)" 1
}

controller_goes_first() {
	pc_drive
	at_track_0
	basename /sys/bus/spi/devices/spi* >/sys/bus/spi/drivers/shugart-flux/unbind
	[[ ! -e /dev/fd0 ]]
	is "$(get_sim outputs)" 0
}

check "SPI: 1.44M" in_linux spi_trip teac-fd235hf pc-1440
check "SPI: deleted marks stay" on_spi keeps_deleted_marks --gap "$NARROW"
check "SPI: sectors beyond the geometry are spared" on_spi spares_sectors_beyond_the_geometry
check "SPI: a gap after each byte" in_linux on_spi only_reads spi_byte_gap 1 "needs its DMA channels"
full "SPI: a clock that is not as reported" in_linux on_spi only_reads spi_true_hz 250000000 core_freq_min
full "SPI: a clock that slows down" in_linux on_spi clock_changes 250000000
full "SPI: a clock that speeds up" in_linux on_spi clock_changes 500000000
check "SPI: sysfs shows the rate while the controller is timed" in_linux on_spi rate_is_steady_while_timed
check "SPI: short transfers are refused at probe" on_spi short_transfers
check "SPI: formatting" on_spi formats_with_spi teac-fd235hf 4x2x18x512
full "SPI: formatting DMF" on_spi formats_with_spi teac-fd235hf 4x2x21x512
full "SPI: a swap" in_linux on_spi swap_under_dirty_pages pc-1440 teac-fd235hf
check "SPI: unbinding the controller's device" in_linux on_spi controller_goes_first
