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

# with_clock HZ CAP MODEL FORMAT
with_clock() {
	set_sim spi_core_hz "$1"
	set_sim spi_cap "$2"
	spi_trip "${@:3}"
}

keeps_ids_in_order() {
	pc_drive pc-1440 --interleave 5 --skew 3 --deleted "$@"
	local before
	before=$(simdisk ids pc-1440 "$SIM/disk0/surface" 3)
	writes 0 57 2
	writes 0 54 18
	is "$(simdisk ids pc-1440 "$SIM/disk0/surface" 3)" "$before"
	intact 0
}

keeps_deleted_marks() {
	pc_drive pc-1440 --deleted "$@"
	shugartctl read -q --format 1x1x18x512 before.imd
	dd if=0.img of=/dev/fd0 count=1 oflag=direct
	shugartctl read -q --format 1x1x18x512 after.imd
	is "$(get_sim drive0/gates)" 1
	cmp -i 32 before.imd after.imd
}

spares_a_track_it_cannot_hold() {
	pc_drive pc-1440 --gap "$NARROW" "$1" 2048
	fails writes 0 6 1
	logged 1 'rewrites whole tracks'
	is "$(get_sim drive0/gates)" 0
}

spares_sectors_beyond_the_geometry() {
	pc_drive atari-800 --gap 12
	setfdprm /dev/fd0 dd sect=9
	fails writes 0 2 1
	is "$(get_sim drive0/gates)" 0
}

# replaces_a_run FORMAT BLOCK COUNT GATES MILLISECONDS [SIMDISK OPTION]...
replaces_a_run() {
	pc_drive "$1" "${@:6}"
	writes 0 "$2" "$3"
	is "$(get_sim drive0/gates)" "$4"
	holds "$(get_sim drive0/written_us) < $5 * 1000"
	intact 0
}

# run_spares FAULT BYTE: that sector is as bad as it was, and no other is.
run_spares() {
	pc_drive pc-1440 "$1" "$2"
	writes 0 6 1
	holds "$(get_sim drive0/written_us) < 12000"
	is "$(decode 0)" "$2"
	reads 0 6 1
}

# The stray is the last sector of the track.
run_spares_a_stray() {
	pc_drive pc-720 --stray 10 --gap 44
	writes 0 0 9
	intact 0
	says "1 2 3 4 5 6 7 8 9 10" simdisk ids atari-800 "$SIM/disk0/surface" 0
}

# Each write moves its sector by the error in the timing, which must not add up to harm.
run_does_not_drift() {
	pc_drive pc-1440 --gap 60
	local round
	for ((round = 0; round < $1; round++)); do writes 0 7 1; done
	is "$(get_sim drive0/gates) $(stat_of rewrites)" "$1 0"
	intact 0
}

# The gate shuts late, on the ID of the next sector.
run_overruns_and_is_mended() {
	pc_drive
	at_track_0
	set_sim quiet 1
	stall_at 43500 4000000 8
	writes 0 3 1
	set_sim drive0/violations 0
	holds "$(get_sim drive0/written_us) > 20000"
	is "$(stat_of rescued)" 0
	intact 0
}

run_after_late_reports() {
	late_reporting_drive 4
	local before block
	before=$(simdisk ids pc-1440 "$SIM/disk0/surface" 0)
	for ((block = 0; block < 36; block++)); do writes 0 $((block % 18)) 1; done
	is "$(simdisk ids pc-1440 "$SIM/disk0/surface" 0)" "$before"
	is "$(stat_of rewrites)" 0
	intact 0
}

# The sector after the run goes bad once it is in the cache, and then loses its ID.
run_overruns_a_cached_sector() {
	pc_drive 2x2x18x512
	simdisk make 2x2x18x512 worn 0.img --bad-crc 2048
	at_track_0
	exec 3</dev/fd0 4<>/dev/fd0
	dd of=/dev/null bs=9216 count=1 iflag=direct <&3
	simdisk copy 2x2x18x512 "$SIM/disk0/surface" worn
	set_sim quiet 1
	stall_at 43500 4000000 8
	dd if=/dev/zero seek=3 count=1 conv=notrunc oflag=direct >&4
	set_sim drive0/violations 0
	logged 1 'may have cost the ID of sector 5'
	is "$(stat_of rescued)" 1
	reads 0 4 1
}

replaces_a_bad_sector() {
	pc_drive pc-1440 --bad-crc 2048
	writes 0 4 1
	intact 0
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

clock_changes_during_a_write() {
	pc_drive
	at_track_0
	set_sim quiet 1
	writes 0 0 1 &
	until (($(get_sim drive0/gates))); do sleep 0.01; done
	set_sim spi_true_hz 250000000
	wait $!
	set_sim drive0/violations 0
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

# A clock that is found to be wrong is never trusted again, so load must not pass for that.
busy_while_timed() {
	set_sim spi_late_us 50
	set_sim spi_slow_long 8
	pc_drive
	writes 0 0 1
	intact 0
}

starts_late() {
	set_sim spi_late_us 900
	set_sim drive0/speed_ppm 15000
	pc_drive
	set_sim drive0/wow_ppm 20000
	writes 0 0 90
	intact 0
}

gaps_in_mode_0() {
	set_sim spi_byte_gap 2
	with_clock 200000000 0 teac-fd235hf pc-1440
}

transfer_fails_during_a_write() {
	pc_drive
	set_sim quiet 1
	set_sim spi_errors 1
	writes 0 0 1
	set_sim drive0/violations 0
	is "$(get_sim spi_errors)" 0
	intact 0
}

# Short sectors, so that the blind time after a transfer hides whole ones.
ends_late() {
	drive 0 teac-fd235hf datasheet
	disk 0 80x2x40x128,rate=500
	insert 0
	bind
	at_track_0
	set_sim spi_slow_us 20000
	reads 0 0 120
}

# Each gap comes later than predicted, so a seam that is aimed at it cuts a sector short.
disk_slows_down() {
	pc_drive pc-720
	at_track_0
	set_sim drive0/speed_ppm -10000
	local before
	before=$(stat_of revolutions)
	reads 0 0 72
	holds "$(stat_of revolutions) - $before <= 4 * 8"
}

sector_longer_than_a_transfer() {
	pc_drive 80x2x2x1024,fm
	fails reads 0 0 1
	logged 1 'longer than an SPI transfer'
}

short_transfers() {
	set_sim spi_cap 4096
	drive 0 teac-fd235hf
	set_sim live 1
	[[ ! -e /dev/fd0 ]]
	logged 1 'use dtoverlay=shugart,engine=gpio'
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

check "SPI: 1.44M" spi_trip teac-fd235hf pc-1440
full "SPI: 360K at 300 kbit/s" spi_trip teac-fd55gfr pc-360,double-step
check "SPI: FM" spi_trip teac-fd235hf dfs-200
for format in pc-720 dmf-1680 atari-820 adfs-800 adfs-1600 80x2x32x128,fm 80x2x5x512,fm; do
	full "SPI: $format" spi_trip teac-fd235hf $format
done
full "SPI: 1.2M" spi_trip teac-fd55gfr pc-1200
full "SPI: PC-98" spi_trip teac-fd55gfr pc98-1232
full "SPI: an FM track 0" spi_trip teac-fd55gfr 77x2x26x256,track0=26x128 --360
full "SPI: a sector across the index" spi_trip teac-fd235hf pc-1440 --rotate 70
full "SPI: Tandon" spi_trip tandon-40 pc-180,double-step
full "SPI: a core at 250 MHz" with_clock 250000000 65532 teac-fd235hf pc-1440
full "SPI: a core at 500 MHz" with_clock 500000000 65532 teac-fd55gfr pc-360,double-step
check "SPI: a Pi 5's controller" with_clock 200000000 0 teac-fd55gfr pc-360,double-step
full "SPI: IDs keep their order" on_spi keeps_ids_in_order
full "SPI: so they do in a whole track" on_spi keeps_ids_in_order --gap "$NARROW"
check "SPI: deleted marks stay" on_spi keeps_deleted_marks --gap "$NARROW"
check "SPI: one sector is replaced alone" on_spi replaces_a_run pc-1440 7 1 1 12
check "SPI: interleaved sectors are replaced run by run" on_spi replaces_a_run pc-1440 0 4 4 48 --interleave 2
full "SPI: so is a run across two tracks" on_spi replaces_a_run pc-720 7 4 2 90
full "SPI: so is one across the index" on_spi replaces_a_run pc-1440 4 3 2 36 --rotate 70
full "SPI: so is one in FM" on_spi replaces_a_run dfs-200 1 1 1 46
full "SPI: so is one of mixed sizes" on_spi replaces_a_run 80x1x5x1024+1x512,first=0 8 3 1 60
check "SPI: a run is written beside a bad sector" on_spi run_spares --bad-crc 3584
full "SPI: so it is beside a lost ID" on_spi run_spares --no-id 2560
full "SPI: a run leaves a stray sector alone" on_spi run_spares_a_stray
full "SPI: a sector that is written often stays between its neighbours" on_spi run_does_not_drift 40
check "SPI: a neighbour that a late gate costs is written again" on_spi run_overruns_and_is_mended
check "SPI: one that only the cache has is kept in memory" on_spi run_overruns_a_cached_sector
full "SPI: a run is not placed by a transfer that is reported late" on_spi run_after_late_reports
check "SPI: a track with a bad sector is left alone" on_spi spares_a_track_it_cannot_hold --bad-crc
full "SPI: a track with a lost ID is left alone" on_spi spares_a_track_it_cannot_hold --no-id
check "SPI: sectors beyond the geometry are spared" on_spi spares_sectors_beyond_the_geometry
full "SPI: the bad sector itself can be replaced" on_spi replaces_a_bad_sector
check "SPI: a gap after each byte" on_spi only_reads spi_byte_gap 1 "needs its DMA channels"
check "SPI: a clock that is not as reported" on_spi only_reads spi_true_hz 250000000 core_freq_min
check "SPI: a clock that slows down" on_spi clock_changes 250000000
full "SPI: a clock that speeds up" on_spi clock_changes 500000000
full "SPI: a clock that changes during a write" on_spi clock_changes_during_a_write
check "SPI: a few late transfers are not taken for a slow clock" on_spi busy_while_timed
check "SPI: sysfs shows the rate while the controller is timed" on_spi rate_is_steady_while_timed
check "SPI: late starts" on_spi starts_late
full "SPI: late ends" on_spi ends_late
check "SPI: seams do not cut the same sectors on every turn" on_spi disk_slows_down
check "SPI: gaps that only mode 0 has" gaps_in_mode_0
check "SPI: a transfer that fails during a write" on_spi transfer_fails_during_a_write
full "SPI: a sector that no transfer can hold" on_spi sector_longer_than_a_transfer
check "SPI: short transfers are refused at probe" on_spi short_transfers
check "SPI: formatting" on_spi formats_with_spi teac-fd235hf 4x2x18x512
full "SPI: formatting DMF" on_spi formats_with_spi teac-fd235hf 4x2x21x512
check "SPI: a swap" on_spi swap_under_dirty_pages pc-1440 teac-fd235hf
check "SPI: unbinding the controller's device" on_spi controller_goes_first
