# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A write that cannot succeed does not start, and one that fails loses no neighbour.

WRITE_DATA=$((1 << 10))

# refused CAUSE COMMAND...: it fails with that cause, and the gate stays shut.
refused() {
	local gates
	gates=$(get_sim drive0/gates)
	fails "${@:2}"
	says "$1" dmesg
	is "$(get_sim drive0/gates)" "$gates"
}

storm() {
	set_sim stall_ns "$1"
	set_sim stall_every_us "$2"
}

# places TRACK: of disk 0's sectors.
places() { simdisk places "$(head -n 1 0.format)" "$SIM/disk0/surface" "$1"; }

# stayed BEFORE TRACK MICROSECONDS: each sector has its mark, and is that near its place.
stayed() {
	places "$2" | paste "$1" - | awk -v near="$3" '{ print }
		$1 != $4 || $3 != $6 || $2 - $5 > near || $5 - $2 > near { bad = 1 }
		END { exit bad || !NR }'
}

pin_is_taken() {
	pc_drive
	writes 0 0 1
	set_sim stolen $WRITE_DATA
	refused "WRITE DATA does not move" writes 0 1 18
	refused "WRITE DATA does not move" fdtool /dev/fd0 w format 1 1
	set_sim stolen 0
	writes 0 1 1
	intact 0
}

# The first write has gone well a moment before.
stall_storm() {
	pc_drive
	writes 0 0 1
	storm "$1" 2000
	refused "stalls too often" writes 0 1 18
	refused "stalls too often" fdtool /dev/fd0 w format 1 1
	storm 0 0
	intact 0
}

# One sector is cut short. No other is begun, and that one is written once it can be.
storm_during_a_write() {
	pc_drive
	at_track_0
	random_file new 9216
	dd if=new of=/dev/fd0 bs=9216 oflag=direct &
	until (($(get_sim drive0/gates) > 1)); do sleep 0.02; done
	storm 5000 2000
	sleep 7
	holds "$(decode 0 | wc -l) <= 1"
	storm 0 0
	wait $! || true
	decode 0
}

# Sector 4 is cut short, and only the eightieth revolution or so can mend it.
long_storm_after_a_write_began() {
	pc_drive
	at_track_0
	stall_at 42000 5000
	writes 0 3 1 &
	until (($(get_sim drive0/gates))); do sleep 0.02; done
	storm 5000 2000
	sleep 16
	storm 0 0
	wait $!
	intact 0
}

# Sector 5 has been read, and a write of sector 4 runs on into it.
stall_overruns_a_neighbour() {
	pc_drive
	at_track_0
	random_file new 512
	exec 3<>/dev/fd0
	dd count=3 iflag=direct <&3 >/dev/null
	stall_at 42000 3000000
	dd if=new oflag=direct >&3
	logged 1 'has lost sector 5 '
	reads 0 4 1
}

transfers_start_late() {
	set_sim spi_hidden "$1"
	pc_drive
	writes 0 0 1
	set_sim spi_delay_us "$2"
	refused "WRITE DATA does not move" writes 0 1 1
	set_sim spi_delay_us 0
	intact 0
}

# pulses_stop SETTING TIMES MICROSECONDS [SIMDISK OPTION]...: the gate outlasts the pulses by no more.
pulses_stop() {
	pc_drive pc-1440 "${@:4}"
	set_sim quiet 1
	set_sim "$1" "$2"
	writes 0 7 1
	is "$(get_sim "$1")" 0
	holds "$(get_sim drive0/erased_us) <= $3"
	set_sim drive0/violations 0
	intact 0
}

pulses_always_stop() {
	pc_drive pc-1440 "$@"
	set_sim quiet 1
	set_sim spi_errors 1000
	fails writes 0 7 1
	set_sim drive0/violations 0
	is "$(decode 0 | grep -vx 3584)" ''
}

# keeps_places FORMAT [SIMDISK OPTION]...: sector 1 has the normal mark already.
keeps_places() {
	set_sim spi_late_us 50
	pc_drive "$@" --deleted --other-marks
	places 0 >before
	writes 0 0 1
	stayed before 0 200
	intact 0
}

# keeps_places_after_late_reports GAP
keeps_places_after_late_reports() {
	late_reporting_drive 3 2x2x18x512 --gap "$1"
	local block
	for ((block = 0; block < 18; block++)); do
		places 0 >before
		writes 0 $block 1
		stayed before 0 450
	done
	is "$(stat_of rewrites)" 0
	intact 0
}

# A sector that was not to change fails to read back once.
keeps_places_on_a_second_try() {
	set_sim spi_late_us 50
	pc_drive pc-1440 --gap "$NARROW"
	places 0 >before
	set_sim drive0/flaw_us 93000
	writes 0 0 1 &
	until (($(get_sim drive0/gates))); do sleep 0.02; done
	set_sim drive0/flaw_length_us 40
	until (($(get_sim drive0/gates) > 1)) || ! kill -0 $!; do sleep 0.02; done
	set_sim drive0/flaw_length_us 0
	wait $!
	stayed before 0 400
	intact 0
}

# Our own gaps would put the last sector there.
spares_a_flaw_in_a_gap() {
	pc_drive pc-1440 --gap 108
	set_sim drive0/flaw_us 186800
	set_sim drive0/flaw_length_us 40
	writes 0 0 1
	writes 0 0 18
	reads 0 0 18
	is "$(stat_of rescued)" 0
}

# A flaw appears under sector 10 as the track is rewritten.
lose_a_neighbour() {
	pc_drive pc-1440 --gap "$NARROW"
	disk 1 pc-1440
	at_track_0
	set_sim drive0/flaw_us 93000
	writes 0 0 1 &
	until (($(get_sim drive0/gates))); do sleep 0.02; done
	set_sim drive0/flaw_length_us 40
	fails wait $!
	logged 1 'has lost sector 10 .*shugartctl rescue'
	sleep 5
	reads 0 1 17
}

lost_neighbour_is_kept() {
	lose_a_neighbour
	exits 1 shugartctl verify --format 1x1x18x512
	says "bad: cylinder 0 head 0 sector 10" cat out
	says "rescued      1" shugartctl status
	refused "would be lost" writes 0 0 1

	set_sim drive0/flaw_length_us 0
	insert 1
	reads 1 0 18
	says "sector 10 of an earlier disk" shugartctl rescue lost
	says '"offset":4608' shugartctl rescue --json lost
	is "$(echo lost/*)" "lost/disk0-byte4608-1.bin lost/disk0-byte4608.bin"
	dd if=0.img skip=9 count=1 | cmp - lost/disk0-byte4608.bin
}

lost_neighbour_stays_with_its_disk() {
	lose_a_neighbour
	chmod 666 /dev/fd0
	set_sim drive0/flaw_length_us 0
	fdtool /dev/fd0 w format 1 1
	shugartctl set-format auto
	says "rescued      1" shugartctl status
	says "sector 10 of the disk in the drive" as_user shugartctl rescue own
	fdtool /dev/fd0 w format 0 0
	is "$(dd if=/dev/fd0 skip=9 count=1 status=none | tr -d '\366' | wc -c)" 0

	insert 1
	reads 1 0 1
	exits 1 as_user shugartctl rescue others
	says "need sudo" cat out
	[[ ! -e others ]]
}

lost_neighbour_can_be_written() {
	lose_a_neighbour
	set_sim drive0/flaw_length_us 0
	writes 0 9 1
	is "$(stat_of rescued)" 0
	reads 0 1 17
}

# The flaw passes, so the disk has the sector after all.
lost_neighbour_needs_no_write() {
	lose_a_neighbour
	set_sim drive0/flaw_length_us 0
	exec 3<>/dev/fd0
	writes 0 0 1
	dd if=0.img skip=9 seek=9 count=1 conv=notrunc,fsync >&3
	is "$(stat_of rescued)" 0
}

eject_during_a_rewrite() {
	pc_drive pc-1440 --gap "$NARROW"
	at_track_0
	writes 0 0 1 &
	until (($(get_sim drive0/gates))); do sleep 0.02; done
	eject
	fails wait $!
	shugartctl rescue lost
	cat lost/disk0-byte{512..8704..512}.bin | cmp -i 0:512 -n 8704 - 0.img
}

read_only_device() {
	pc_drive
	exec 3<>/dev/fd0
	head -c 4096 /dev/zero >&3
	blockdev --setro /dev/fd0
	exec 3>&-
	exits 2 shugartctl write 0.img
	says "read-only" cat out
	exits 2 shugartctl format
	says "Read-only file system" dd if=0.img of=/dev/fd0 count=1
	says EROFS fdtool /dev/fd0 wn
	says EROFS fdtool /dev/fd0 3 format 0 0
	says EROFS fdtool /dev/fd0 3 format-track
	says "writable=0" fdtool /dev/fd0 r describe
	is "$(get_sim drive0/gates)" 0
	blockdev --setrw /dev/fd0
	writes 0 0 1
	intact 0
}

# wide_disk MISALIGNMENT [STRAP PROPERTY]: one step off, the head still reads a track.
wide_disk() {
	drive 0 "teac-fd55gfr${2:+ $2}" datasheet "${@:3}"
	set_sim drive0/misaligned "$1"
	disk 0 pc-360,double-step
	insert 0
	bind
	at_track_0
}

between_tracks() {
	wide_disk 1
	event "lose-steps 1"
	reads 0 180 1
	is "$(get_sim drive0/cylinder)" 19
	"$@"
	is "$(get_sim drive0/odd_gates) $(stat_of seek_errors)" "0 1"
	decode 0
}

between_tracks_0_and_1() {
	wide_disk -1
	reads 0 90 1
	event "lose-steps 1"
	writes 0 0 1
	is "$(get_sim drive0/odd_gates)" 0
	intact 0
}

# goes_astray COMMAND...: it writes to cylinder 30, and its seek there loses a step.
# Nothing can tell that before the write.
goes_astray() {
	"$@" &
	until (($(get_sim drive0/cylinder) > 10)); do sleep 0.02; done
	event "lose-steps 1"
	fails wait $!
	logged 1 'cylinder 30 may lie between two tracks'
}

# last_seek_loses_a_step [STRAP PROPERTY]: the disk still counts as the same one.
last_seek_loses_a_step() {
	wide_disk 1 "$@"
	exec 3</dev/fd0
	goes_astray writes 0 540 1
	dd skip=540 count=1 iflag=direct <&3 >/dev/null
	reads 0 541 8
}

one_side_goes_astray() {
	wide_disk 1
	goes_astray writes 0 540 18
	is "$(get_sim drive0/odd_gates)" 1
}

# The count of steps fails at cylinder 1, beside a track that has been verified.
image_goes_astray() {
	wide_disk 1
	exits 2 shugartctl write 0.img &
	until (($(get_sim drive0/gates) - $(stat_of rewrites) > 18)); do sleep 0.02; done
	event "lose-steps 1"
	until ! kill -0 $! || (($(get_sim drive0/cylinder) > 4)); do sleep 0.1; done
	killall shugartctl || true
	wait $!
	says "lost a step, so cylinder 1 and its neighbours" cat out
}

flux_with_no_id_confirms_nothing() {
	pc_drive
	at_track_0
	event "lose-steps 1"
	set_sim stuck_off $((1 << 9))
	fdtool /dev/fd0 r flux 5
	set_sim stuck_off 0
	fdtool /dev/fd0 w format 5 5
	is "$(get_sim drive0/cylinder) $(stat_of seek_errors)" "5 1"
}

# The page cache writes 8 blocks here, and 32 with a Pi 5's pages. They reach two tracks.
small_write() {
	pc_drive pc-1440 --deleted
	places 0 >before
	random_file new 512
	dd if=new of=0.img seek=20 conv=notrunc
	exec 3<>/dev/fd0
	dd if=new seek=20 conv=notrunc >&3
	sleep "$1"
	exec 3>&-
	is "$(($(get_sim drive0/gates) - $(stat_of rewrites)))" 1
	places 0 | cmp - before
	intact 0
}

check "WRITE DATA's pin is taken" pin_is_taken
full "SPI: WRITE DATA's pin is taken" on_spi pin_is_taken
check "a storm of stalls is refused" stall_storm 700
full "a storm of long stalls is refused" stall_storm 5000
full "a storm that begins during a write costs no sector" storm_during_a_write
full "a write that a long storm holds up is finished" long_storm_after_a_write_began
full "a neighbour that a long stall costs is kept" stall_overruns_a_neighbour
check "SPI: transfers that start late" on_spi transfers_start_late 0 30000
full "SPI: transfers that start a little late" on_spi transfers_start_late 0 1500
full "SPI: late transfers, with no pin to watch" on_spi transfers_start_late 1 30000
check "SPI: twelve transfers fail" on_spi pulses_stop spi_errors 12 150
full "SPI: twelve transfers of a whole track fail" on_spi pulses_stop spi_errors 12 150 --gap "$NARROW"
full "SPI: transfers hang" on_spi pulses_stop spi_hangs 3 600
full "SPI: transfers that always fail spoil no neighbour" on_spi pulses_always_stop
full "SPI: nor do they in a whole track" on_spi pulses_always_stop --gap "$NARROW"
check "SPI: sectors keep their places and marks" on_spi keeps_places pc-1440 --gap 108 --interleave 2
full "SPI: so they do with small gaps" on_spi keeps_places pc-1440 --gap 30 --rotate 41
full "SPI: so they do on DMF" on_spi keeps_places dmf-1680
full "SPI: so they do in FM" on_spi keeps_places 80x1x5x512,fm --gap 30
full "SPI: so they do on a second try" on_spi keeps_places_on_a_second_try
full "SPI: late reports do not move a run" on_spi keeps_places_after_late_reports 84
full "SPI: late reports do not move the sectors of a whole track" on_spi keeps_places_after_late_reports "$NARROW"
full "SPI: a flaw in a gap stays there" on_spi spares_a_flaw_in_a_gap
full "SPI: a lost neighbour can still be had" on_spi lost_neighbour_is_kept
check "SPI: a lost neighbour outlasts a format elsewhere, and is not the next user's" on_spi \
	lost_neighbour_stays_with_its_disk
full "SPI: a lost neighbour is served until it is written" on_spi lost_neighbour_can_be_written
full "SPI: so it is until the disk proves to have it" on_spi lost_neighbour_needs_no_write
full "SPI: an eject during a rewrite loses no neighbour" on_spi eject_during_a_rewrite
check "a read-only device is never written" read_only_device
check "a write does not go between two wide tracks" between_tracks writes 0 180 1
full "nor does a format" between_tracks fdtool /dev/fd0 w format 10 10
full "nor does a write to track 0" between_tracks_0_and_1
full "a step that the last seek loses is reported" last_seek_loses_a_step
full "SPI: so it is" on_spi last_seek_loses_a_step
full "SPI: so it is, with no DISK CHANGE" on_spi last_seek_loses_a_step RY pin34=ready
full "SPI: a lost step shows before the second side is written" on_spi one_side_goes_astray
full "shugartctl write stops at a lost step" image_goes_astray
full "flux with no ID does not vouch for a format" flux_with_no_id_confirms_nothing
check "a small write leaves the rest of its page alone" small_write 0
full "so it does after the motor has stopped" small_write 5
full "SPI: a small write leaves the page's other track alone" on_spi small_write 0
