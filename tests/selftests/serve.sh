# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl serve, with a client of the tests' own. gw.sh has Greaseweazle's.

# client EXPECTED STEP...
client() { is "$(gwclient "$PTY" "${@:2}")" "$1"; }

# track_file FORMAT: new.scp has a first track for that format, and 0.img gets its data.
track_file() {
	random_file new.img "$(simdisk size "$1")"
	shugartctl convert --format "$1" new.img new.scp
	dd if=new.img of=0.img conv=notrunc status=none
}

# has_first_track FILE FORMAT
has_first_track() {
	shugartctl convert --force --format "$2" "$1" "$1.img"
	cmp -n "$(simdisk size "$2")" "$1.img" 0.img
}

serves_reads() {
	pc_drive
	start_server
	client "hello/0 0/3/400" start read 0 3
	has_first_track turn0.scp 1x1x18x512
	has_first_track turn1.scp 1x1x18x512
	client "hello/0 0 0/1 11 11 0 0/0 10" start ask 2,3,81 0 ask 20,3,26 1 ask 2,3,82 0 ask 2,3,255 0 \
		ask 2,4,0,0 0 ask 20,3,26 1 ask 20,3,5 1
	# Steps of 100 us are not taken, or the simulator would complain.
	client "hello/0 0 0 9" start ask 4,7,0,1,0,100,0 0 ask 2,3,9 0 ask 12,3,1 0
	holds "$(stat_of longest_irq_off_ns) <= 250000000"
}

serves_a_long_read() {
	local turn
	pc_drive
	start_server
	client "hello/0 0/15/2800" start read 0 15
	for turn in {0..13}; do
		has_first_track "turn$turn.scp" 1x1x18x512
	done
}

# As gw reads an Amiga's track, at any moment.
fills_the_seams_of_a_short_read() {
	local pause steps=()
	pc_drive pc-720
	start_server
	for pause in 1 2 3 4 5 6; do
		steps+=(run "sleep 0.0$pause" read 220 3)
	done
	gwclient "$PTY" start "${steps[@]}"
	fails grep holes server.log
}

# After a pause, this drive's captures start just after the index, and must reach the next.
keeps_out_of_step_with_the_index() {
	local ppm
	drive 0 tandon-40 datasheet
	disk 0 1x1x9x512,double-step
	insert 0
	bind
	start_server
	for ppm in {-1400..1400..100}; do
		set_sim drive0/speed_ppm "$ppm"
		sleep 0.2
		says "hello/0 0/3/" gwclient "$PTY" start read 0 3
	done
	fails grep holes server.log
}

is_read_only_unless_told() {
	pc_drive pc-720
	track_file 1x1x9x512
	start_server
	client "hello/0 0/0 6 6" start ask 20,3,28 1 write new.scp 1 1 110 erase 220
	says "--write lets clients write" cat server.log
	stop_server
	start_server --write
	client "hello/0 0/1 ran 0/0 6 ran ran 0/0 6" start ask 20,3,28 1 \
		run "echo protect 1 >$SIM/drive0/event" ask 20,3,28 1 erase 220 \
		run "echo protect 0 >$SIM/drive0/event" run "blockdev --setro /dev/fd0" ask 20,3,28 1 erase 220
	client "hello/0 6" start erase 220
	blockdev --setrw /dev/fd0
	is "$(get_sim drive0/gates)" 0
}

# serves_writes FORMAT TRACK CUE END PERCENT
serves_writes() {
	pc_drive "$1"
	track_file "$2"
	start_server --write
	client "hello/0 0" start write new.scp "${@:3}"
	intact 0
	sleep 0.1
	reads 0 0 4
}

keeps_to_the_devices_users() {
	pc_drive
	chgrp floppy /dev/fd0
	chmod 640 /dev/fd0
	start_server
	is "$(stat -Lc '%G %a' "$PTY")" "floppy 660"
	is "$(as_user gwclient "$PTY" hello)" hello
	says "Permission denied" setpriv --reuid 1001 --regid 1001 --clear-groups gwclient "$PTY" hello
	exits 2 shugartctl serve
	says "another server" cat out
	stop_server
	[[ ! -e $PTY ]]
	start_server --write
	says "Permission denied" as_user gwclient "$PTY" hello
	exits 2 as_user shugartctl serve --write --link mine
	echo precious >file
	exits 2 shugartctl serve --link file
	is "$(<file)" precious
	ln -s file link
	says "link exists" shugartctl serve --link link
}

refuses_a_mounted_disk() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-720
	insert 0
	bind
	start_server --write
	mount -t vfat -o ro /dev/fd0 /mnt
	client "hello/7 7" start erase 220
	says mounted cat server.log
	exits 2 shugartctl serve --link other
	says mounted cat out
	umount /mnt
	client "hello/0 failed" start run "mount -t vfat -o ro /dev/fd0 /mnt"
	sleep 0.1
	mount -t vfat -o ro /dev/fd0 /mnt
}

survives_bad_clients() {
	local request
	pc_drive pc-720
	start_server --write
	client "hello/0 0 sent" start ask 8,4,1,1 0 send 160,160,160
	client "hello/0 sent" start send 7,8,0
	client "hello/0 sent ran" start send 7,8,0,0,0,0,200,0 run "sleep 0.3"
	client "hello/0 0 sent ran 7" start ask 8,4,1,1 0 send 160,160 run "sleep 2.5" erase 220
	# A request's 0 is not the end of the flux before it.
	for request in 0,3,0 6,4,0,0 6,4,1,0; do
		client "hello/0 0 sent ran" start ask 8,4,1,1 0 send 160,160,160,$request run "sleep 1"
	done
	client "hello/0 1 7" start ask 99,2 0 erase 220
	head -c 20000 /dev/urandom | tr -d '\014' >"$PTY"
	client "hello/0 0/2/200" start read 0 2
	is "$(get_sim drive0/gates)" 0
}

# keeps_disks_apart DRIVE...
keeps_disks_apart() {
	local swap="echo eject >$SIM/drive0/event; sleep 0.5; echo insert 1 >$SIM/drive0/event; sleep 1"
	drive 0 "$@"
	blank_disk 0 1x1x9x512,double-step
	blank_disk 1 1x1x9x512,double-step
	insert 0
	bind
	track_file 1x1x9x512
	start_server --write
	client "hello/0 0 ran paced 0 ran 2 2/0/0" start write new.scp 1 1 110 run "sleep 2" \
		pace 20 write new.scp 1 1 110 run "$swap" write new.scp 1 1 110 read 0 2
	is "$(get_sim drive0/gates)" 2
	client "hello/0 0" start write new.scp 1 1 110
}

# As FloppyBridge goes about it.
shows_a_disk_change() {
	local pin=(ask "20,3,34" 1)
	pc_drive pc-720
	disk 1 pc-720
	start_server
	client "hello/0 0 0/1 ran 0/0 0 0/0 ran 0 0/1 0/2/200" start ask 2,3,0 0 "${pin[@]}" \
		run "echo eject >$SIM/drive0/event; sleep 0.5" "${pin[@]}" ask 22,2 0 "${pin[@]}" \
		run "echo insert 1 >$SIM/drive0/event; sleep 0.5" ask 22,2 0 "${pin[@]}" read 0 2
	cp 1.img 0.img
	has_first_track turn0.scp 1x1x9x512
}

serves_without_an_index() {
	pc_drive pc-720 --rotate 40
	set_sim drive0/speed_ppm -15000
	event "index 2"
	start_server --write
	client "hello/0 2/0/0 0/0/450 2" start read 0 3 read 450 0 erase 220
	has_first_track turn0.scp 1x1x9x512
}

keeps_disks_apart_without_an_index() {
	local swap="echo eject >$SIM/drive0/event; sleep 0.5; echo insert 1 >$SIM/drive0/event; sleep 1"
	pc_drive pc-720
	disk 1 pc-720
	event "index 2"
	start_server
	client "hello/0 0/0/250 ran 2/0/0" start read 250 0 run "$swap" read 250 0
	client "hello/0 0/0/250" start read 250 0
}

serves_silence() {
	pc_drive pc-720
	start_server
	set_sim stuck_off $((1 << 9))
	client "hello/0 0/3/400" start read 0 3
}

serves_hard_sectors() {
	drive 0 tandon-40 datasheet
	disk 0 1x1x9x512,double-step --holes 16
	insert 0
	bind
	start_server
	client "hello/0 0/52/600" start read 0 52
}

check "serve reads" serves_reads
full "SPI: serve reads" on_spi serves_reads
full "serve reads any number of turns" serves_a_long_read
full "SPI: serve reads any number of turns" on_spi serves_a_long_read
full "SPI: serve fills the seams of a short read" on_spi fills_the_seams_of_a_short_read
full "SPI: captures do not fall into step with the index" on_spi keeps_out_of_step_with_the_index
check "serve is read-only unless told otherwise" needing pin34 is_read_only_unless_told
check "serve writes from index to index" serves_writes pc-720 1x1x9x512 1 1 110
full "SPI: serve writes from index to index" on_spi serves_writes pc-1440 1x1x18x512 1 1 110
full "serve writes the last turn of two" serves_writes pc-1440 1x1x18x512 1 0 199
full "serve writes without a cue" serves_writes pc-1440 1x1x18x512 0 0 101
check "serve keeps to the device's users" keeps_to_the_devices_users
check "serve refuses a mounted disk" refuses_a_mounted_disk
check "serve survives clients that die or babble" survives_bad_clients
full "serve keeps two disks apart" keeps_disks_apart teac-fd55gfr datasheet densities=double
full "serve keeps two disks apart without DISK CHANGE" keeps_disks_apart tandon-40 datasheet
full "serve shows a disk change" shows_a_disk_change
full "serve reads without an index" serves_without_an_index
full "SPI: serve reads without an index" on_spi serves_without_an_index
full "serve keeps two disks apart without an index" keeps_disks_apart_without_an_index
full "serve reads a track with no pulses" serves_silence
full "SPI: serve reads a track with no pulses" on_spi serves_silence
full "serve passes on sector holes" serves_hard_sectors
full "SPI: serve passes on sector holes" on_spi serves_hard_sectors
