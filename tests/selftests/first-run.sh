# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl first-run, with a user who answers through a pipe.

REPORT=shugart-report
SMALL=35x1x9x512

# A small disk, in a drive that is said to reach no further.
scratch_drive() {
	bench_drive teac-fd235hf $SMALL
	set_sim drive0/properties cylinders=35 heads=1
	bind
}

begin_first_run() {
	mkfifo answers
	: >out
	shugartctl first-run --chip /dev/gpiochip0 --board "$(get_sim wiring)" <answers >>out 2>&1 &
	FIRST_RUN=$!
	exec 5>answers
	printf '%s\n' "FD-235HF, as it came" '' >&5
}

# asked TEXT
asked() {
	until grep -q "$1" out; do
		kill -0 "$FIRST_RUN" || die "$(<out)"
		sleep 1
	done
}

# first_run_ends STATUS TEXT: unpacks the report, which is all that may be left.
first_run_ends() {
	local status=0
	exec 5>&-
	wait "$FIRST_RUN" || status=$?
	[[ $status == "$1" ]] || die "exit status $status: $(<out)"
	is "$(echo $REPORT*)" $REPORT.tar.gz
	tar -xzf $REPORT.tar.gz
	says "$2" cat $REPORT/log.txt
}

passes_every_step() {
	scratch_drive
	begin_first_run
	asked ERASE
	echo erase >&5
	asked "still write-protected"
	is "$(get_sim drive0/gates)" 0
	event "protect 0"
	echo erase >&5
	first_run_ends 0 "Every step passed"

	is "$(cd $REPORT && echo *)" \
		"before.img before.scp before.svg formatted.scp log.txt random.img system.txt written.scp"
	cmp $REPORT/before.img 0.img
	cp $REPORT/random.img 0.img
	intact 0
	shugartctl convert $REPORT/written.scp back.img
	cmp back.img 0.img
	says "FD-235HF, as it came" cat $REPORT/log.txt
	says "/sys/block/fd0/shugart/engine:" cat $REPORT/system.txt
}

needs_the_word() {
	scratch_drive
	begin_first_run
	asked ERASE
	event "protect 0"
	echo yes >&5
	first_run_ends 1 "Nothing was written"
	is "$(get_sim drive0/gates)" 0
}

spares_another_disk() {
	scratch_drive
	disk 1 $SMALL
	begin_first_run
	asked ERASE
	insert 1
	event "protect 0"
	echo erase >&5
	first_run_ends 1 "does not read as the scratch disk did"
	is "$(get_sim drive0/gates)" 0
}

stops_at_a_fault() {
	scratch_drive
	set_sim stuck_off $((1 << 9))
	begin_first_run
	first_run_ends 1 "pin 30 is dead"
	test -b /dev/fd0
	exits 2 shugartctl first-run
	says "exists; --force" cat out
}

has_no_overlay_yet() {
	bench_drive teac-fd235hf 2x2x9x512
	begin_first_run
	first_run_ends 1 "Enable the overlay as above"
}

gives_the_drive_back() {
	scratch_drive
	begin_first_run
	asked "shugartctl wiring"
	kill "$FIRST_RUN"
	sleep 0.2
	kill "$FIRST_RUN"
	first_run_ends 1 Interrupted
	reads 0 0 1
}

waits_for_the_tab() {
	scratch_drive
	event "protect 0"
	begin_first_run
	asked "no write-protected disk yet"
	test -b /dev/fd0
	first_run_ends 1 Stopped
	fails grep 'shugartctl wiring' out
}

# On the reference wiring, bbc-fdc's select and motor lines are WRITE GATE and SELECT 1.
refuses_another_board() {
	local node=/sys/firmware/devicetree/base/floppy-bus command
	bench_drive teac-fd235hf $SMALL
	mount -t tmpfs none /sys/firmware
	trap 'umount /sys/firmware' EXIT
	mkdir -p $node
	printf '\0\0\0\1\0\0\0\x17\0\0\0\0' >$node/write-gate-gpios
	for command in wiring first-run; do
		exits 2 shugartctl $command --chip /dev/gpiochip0 --board bbc-fdc
		says "the overlay has WRITE GATE on GPIO 23, and bbc-fdc on 2" cat out
	done
	exits 0 shugartctl wiring --chip /dev/gpiochip0 --board reference
}

leaves_a_mount_alone() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-720
	insert 0
	bind
	mount -t vfat -o ro /dev/fd0 /mnt
	begin_first_run
	first_run_ends 1 "the disk is mounted"
	cmp /mnt/FILE.BIN 0.bin
	says "run it with sudo" as_user shugartctl first-run other.tar.gz
}

full "first-run: every step" on_spi passes_every_step
full "first-run: only the word lets it write" on_spi needs_the_word
full "first-run: another disk is not written" spares_another_disk
check "first-run: a fault of the board ends it" stops_at_a_fault
check "first-run: bbc-fdc keeps its driver until the disk is protected" on_board bbc-fdc waits_for_the_tab
check "first-run: the board must be the overlay's" refuses_another_board
check "first-run: before the overlay is enabled" has_no_overlay_yet
check "first-run: an interrupt gives the drive back" gives_the_drive_back
full "first-run: a mounted disk is left alone" leaves_a_mount_alone
