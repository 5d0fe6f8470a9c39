# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Reading, writing and mounting PC disks with the generic profile.

mounts() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-1440
	insert 0
	bind
	random_file new 9000
	mount -t vfat /dev/fd0 /mnt
	cmp /mnt/FILE.BIN 0.bin
	cp new /mnt/NEW.BIN
	umount /mnt
	decode 0
	fsck.fat -n 0.now
	mcopy -i 0.now ::NEW.BIN - | cmp - new
	is "$(stat_of format)" pc-1440
}

reads_without_waiting() {
	pc_drive pc-720
	dd if=/dev/fd0 of=got count=2 iflag=nonblock
	cmp -n 1024 got 0.img
	is "$(cat /sys/block/fd0/size)" 1440
}

caches_a_track() {
	pc_drive
	local before
	exec 3</dev/fd0
	reads 0 40 1
	# A stall may have kept a sector out of the cache.
	(($(stat_of stalls) == 0)) || reads 0 36 18
	before=$(stat_of revolutions)
	dd skip=36 count=17 iflag=direct <&3 | cmp -n 8704 -i 0:18432 - 0.img
	is "$(stat_of revolutions)" "$before"
	sleep 4
	dd count=1 iflag=direct <&3 >/dev/null
	holds "$(stat_of revolutions) > $before"
}

rests_when_idle() {
	pc_drive
	reads 0 0 1
	holds "$(get_sim outputs) != 0"
	sleep 4
	is "$(get_sim outputs)" 0
	local worker before
	worker=/proc/$(pidof shugart)/status
	before=$(grep ctxt "$worker")
	sleep 60
	is "$(grep ctxt "$worker")" "$before"
	board_has pin34 || return 0
	# DISK CHANGE vouches for the disk, so an open need not turn it.
	fdtool /dev/fd0 r
	is "$(get_sim drive0/spin_ups)" 1
}

counts_no_stall_where_there_is_none() {
	pc_drive
	reads 0 0 72
	is "$(stat_of stalls)" 0
}

# Prints the most milliseconds that it was kept waiting, once there is a file "finished".
longest_wait() {
	local last began longest=0
	last=$(now)
	until [[ -e finished ]]; do
		sleep 0.01
		began=$last
		last=$(now)
		longest=$((last - began > longest ? last - began : longest))
	done
	echo $longest
}

# On a track of 11 sectors, work on one hides the next, so a retry follows. A stall then spoils
# one sector for 15 turns. Every other retry is eager, and which it is depends on the sector.
retries_let_others_run() {
	local track
	pc_drive 40x1x11x512
	at_track_0
	longest_wait >waited &
	for track in 1 2 3; do
		stall_at $((192000 + track * 36000)) 30000 15
		reads 0 $((track * 11)) 11
		sleep 3.5
	done
	: >finished
	wait $!
	holds "$(<waited) < 1000"
}

survives_stalls() {
	pc_drive
	set_sim drive0/speed_ppm 15000
	set_sim drive0/wow_ppm 20000
	set_sim drive0/jitter_ns 200
	set_sim stall_ns 5000
	set_sim stall_every_us 60000
	writes 0 0 36
	fdtool /dev/fd0 w flush
	reads 0 0 36
	holds "$(stat_of stalls) > 0 && $(stat_of rewrites) > 0"
	intact 0
}

refuses_to_write_when_slow() {
	set_sim read_ns 350
	drive 0 teac-fd235hf
	set_sim drive0/pulse_ns 800
	disk 0 pc-1440
	insert 0
	bind
	is "$(stat_of write_kbps)" 300
	fails writes 0 0 1
	logged 1 'too slow here to write'
	is "$(get_sim drive0/gates)" 0
}

refuses_a_slow_board() {
	set_sim read_ns 1000
	drive 0 teac-fd235hf
	set_sim live 1
	[[ ! -e /dev/fd0 ]]
	logged 1 'too long to see flux'
	logged 1 'take engine=gpio out of config.txt'
}

# Which the worker may use, by how many there are.
spares_cores() {
	local allowed=(0 0 1 2 2-3)
	drive 0 teac-fd235hf
	bind
	is "$(awk '/Cpus_allowed_list/ { print $2 }' "/proc/$(pidof shugart)/status")" "${allowed[$(nproc)]}"
}

refuses_a_wrong_property() {
	drive 0 teac-fd235hf "$1"
	set_sim live 1
	[[ ! -e /dev/fd0 ]]
	logged 1 "shugart,${1%=*} has a wrong value"
}

check "1.44M reads and writes" in_linux round_trip teac-fd235hf pc-1440
check "720K reads and writes" round_trip teac-fd235hf pc-720
check "1.2M reads and writes" round_trip teac-fd55gfr pc-1200
check "360K reads and writes" round_trip teac-fd55gfr pc-360,double-step
check "a FAT disk mounts" in_linux mounts
check "a first open with O_NONBLOCK can read" in_linux reads_without_waiting
check "a track is cached while the motor runs" caches_a_track
check "an idle drive releases every line and never wakes" in_linux rests_when_idle
full "a board that does not stall is not said to" in_linux counts_no_stall_where_there_is_none
full "retries after stalls let other programs run" in_linux retries_let_others_run
check "stalls, wow and jitter lose nothing" in_linux survives_stalls
check "a slow engine refuses to write" refuses_to_write_when_slow
check "a board that cannot see flux says so" refuses_a_slow_board
check "the worker spares the cores that take interrupts" in_linux spares_cores
check "a step time of 1 us is refused" refuses_a_wrong_property step-us=1
check "an unknown kind of pin 34 is refused" refuses_a_wrong_property pin34=maybe
