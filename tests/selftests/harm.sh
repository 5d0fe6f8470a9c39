# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A write that cannot succeed does not start, and one that fails loses no neighbour.

# refused CAUSE COMMAND...: it fails with that cause, and the gate stays shut.
refused() {
	local gates
	gates=$(get_sim drive0/gates)
	fails "${@:2}"
	says "$1" dmesg
	is "$(get_sim drive0/gates)" "$gates"
}

# places TRACK: of disk 0's sectors.
places() { simdisk places "$(head -n 1 0.format)" "$SIM/disk0/surface" "$1"; }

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

# The count of steps fails at cylinder 1, beside a track that has been verified.
image_goes_astray() {
	drive 0 teac-fd55gfr datasheet
	set_sim drive0/misaligned 1
	disk 0 pc-360,double-step
	insert 0
	bind
	at_track_0
	exits 2 shugartctl write 0.img &
	until (($(get_sim drive0/gates) - $(stat_of rewrites) > 18)); do sleep 0.02; done
	event "lose-steps 1"
	until ! kill -0 $! || (($(get_sim drive0/cylinder) > 4)); do sleep 0.1; done
	killall shugartctl || true
	wait $!
	says "lost a step, so cylinder 1 and its neighbours" cat out
}

# The page cache writes 8 blocks here, and 32 with a Pi 5's pages. They reach two tracks.
small_write() {
	pc_drive pc-1440 --deleted
	places 0 >before
	random_file new 512
	dd if=new of=0.img seek=20 conv=notrunc
	exec 3<>/dev/fd0
	dd if=new seek=20 conv=notrunc >&3
	exec 3>&-
	is "$(($(get_sim drive0/gates) - $(stat_of rewrites)))" 1
	places 0 | cmp - before
	intact 0
}

full "SPI: twelve transfers fail" in_linux on_spi pulses_stop spi_errors 12 150
full "SPI: transfers hang" in_linux on_spi pulses_stop spi_hangs 3 600
full "SPI: a lost neighbour can still be had" on_spi lost_neighbour_is_kept
full "SPI: a lost neighbour outlasts a format elsewhere, and is not the next user's" in_linux on_spi \
	lost_neighbour_stays_with_its_disk
check "a read-only device is never written" in_linux read_only_device
full "shugartctl write stops at a lost step" in_linux image_goes_astray
check "a small write leaves the rest of its page alone" in_linux small_write
