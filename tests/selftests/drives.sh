# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Each drive and strap: read, write and swap, with no rule broken.

# strapped FORMAT SECOND_FORMAT "MODEL STRAP..." [PROPERTY]...
strapped() {
	drive 0 "$3" datasheet "${@:4}"
	disk 0 "$1"
	disk 1 "$2"
	insert 0
	bind
	reads 0 2 3
	writes 0 100 2
	exec 3<>/dev/fd0
	head -c 4096 /dev/zero >&3
	insert 1
	exec 3>&-
	reads 1 0 2
	writes 1 60 1
	intact 0
	intact 1
}

# Left alone, a drive without DISK CHANGE has to prove the disk, and then goes on.
same_disk_after_a_break() {
	blind_sensor
	drive 0 "${@:2}"
	disk 0 "$1"
	insert 0
	bind
	exec 3<>/dev/fd0
	writes 0 0 1
	sleep 5
	insert 0
	writes 0 100 1
	intact 0
}

# Only the track that was last written tells them apart.
copy_is_another_disk() {
	blind_sensor
	drive 0 tandon-40 datasheet
	disk 0 pc-180,double-step
	cp 0.img 1.img
	disk 1 pc-180,double-step
	insert 0
	bind
	exec 3<>/dev/fd0
	writes 0 100 1
	insert 1
	fails dd if=/dev/zero count=1 seek=101 conv=fsync >&3
	intact 1
}

# same_system_tracks BLOCKS TARGET: as on CP/M disks, the first tracks are alike. So
# many blocks are read, and after the swap one is written.
same_system_tracks() {
	blind_sensor
	drive 0 tandon-40 datasheet
	disk 0 pc-180,double-step
	{ head -c $((($1 - 9) * 512)) 0.img && head -c $((184320 - ($1 - 9) * 512)) /dev/urandom; } >1.img
	disk 1 pc-180,double-step
	insert 0
	bind
	exec 3<>/dev/fd0
	reads 0 0 "$1"
	insert 1
	fails dd if=/dev/zero of=/dev/fd0 count=1 seek="$2" oflag=direct
	is "$(get_sim drive0/gates)" 0
}

no_stale_cache() {
	drive 0 "teac-fd55fv XT E0" datasheet pin34=none
	disk 0 pc-360,double-step
	disk 1 pc-360,double-step
	insert 0
	bind
	reads 0 0 4
	insert 1
	reads 1 0 4
}

hard_sectored() {
	drive 0 "teac-fd55fv $1 E0" datasheet "$2"
	blank_disk 0 pc-720 --holes "$3"
	insert 0
	bind
	fdtool /dev/fd0 w format 0 0
	holds "$(stat_of period_ns) / 1000000 == 199 || $(stat_of period_ns) / 1000000 == 200"
	is "$(simdisk ids pc-720 "$SIM/disk0/surface" 1)" "1 2 3 4 5 6 7 8 9"
	head -c 737280 /dev/zero >0.img
	writes 0 3 2
	reads 0 3 2
}

# The generic profile knows nothing of the drive, and must not harm it either.
generic() {
	drive 0 "$1"
	fat_disk 0 "$2"
	insert 0
	bind
	exercise 0
}

tandon_stops_at_39() {
	drive 0 tandon-40 datasheet
	disk 0 pc-180,double-step
	insert 0
	bind
	exercise 0
	says EINVAL fdtool /dev/fd0 3 setprm 720 9 1 80 0 2
	says EINVAL fdtool /dev/fd0 3 setprm 720 9 2 40 0 2
	says EINVAL fdtool /dev/fd0 r flux 40
}

ready_on_the_generic_profile() {
	drive 0 "teac-fd55gfr RY"
	disk 0 pc-1200
	insert 0
	bind
	says ENOMEDIUM fdtool /dev/fd0 r
	logged 1 'needs pin34=ready'
}

shows_its_profile() {
	drive 0 "teac-fd55gfr RY" datasheet pin34=ready
	bind
	cd /sys/block/fd0/profile || return
	is "$(cat name pin34 step-us cylinders | xargs)" "device-tree ready 3000 80"
}

# One drive streams while the others read and write; none may wait long.
together() {
	local number pids=()
	dd if=/dev/fd0 of=stream bs=9k count="$1" iflag=direct &
	for number in "${@:2}"; do
		(reads "$number" 0 4 "$number" && writes "$number" 50 2 "$number") &
		pids+=($!)
	done
	for number in "${pids[@]}"; do
		wait "$number"
	done
	holds "$(wc -c <stream) < $1 * 9216"
	wait
	cmp -n $(($1 * 9216)) stream 0.img
	for number in 0 "${@:2}"; do
		intact "$number"
	done
}

two_drives() {
	drive 0 teac-fd235hf
	drive 1 teac-fd55gfr
	disk 0 pc-1440
	disk 1 pc-1200
	insert 0 0
	insert 1 1
	bind
	at_track_0
	together 30 1
}

four_drives() {
	set_sim straight 1
	drive 0 teac-fd235hf datasheet
	drive 1 "teac-fd55gfr I RY" datasheet pin34=ready speed-change-ms=400
	drive 2 "chinon-fz506 11 13" datasheet
	drive 3 tandon-40 datasheet
	disk 0 pc-1440
	disk 1 pc-360,double-step
	disk 2 pc-1200
	disk 3 pc-180,double-step
	local number
	for number in 0 1 2 3; do
		insert $number $number
	done
	bind
	at_track_0
	together 70 1 2 3
}

WIDE=pc-360,double-step
DUAL=speed-change-ms=400
HD_DD=(pc-1200 "$WIDE")
DD=(pc-720 "$WIDE")

check "FD-235HF" strapped pc-1440 pc-720 teac-fd235hf
full "FD-55GFR DC" strapped "${HD_DD[@]}" "teac-fd55gfr DC"
full "FD-55GFR DC2 II U1, 720K" strapped pc-720 pc-1200 "teac-fd55gfr DC2 II U1"
full "FD-55GFR LG" strapped "${HD_DD[@]}" "teac-fd55gfr LG DC" pin2=low-is-high
check "FD-55GFR LG I RY" strapped "${HD_DD[@]}" "teac-fd55gfr LG I RY" pin2=low-is-high pin34=ready $DUAL
full "FD-55GFR I DC" strapped "$WIDE" pc-1200 "teac-fd55gfr I DC" $DUAL
full "FD-55GFR IS RY" strapped "${HD_DD[@]}" "teac-fd55gfr IS RY" pin34=ready $DUAL
full "FD-55GFR IS DC E2" strapped "${HD_DD[@]}" "teac-fd55gfr IS DC E2" $DUAL
full "FD-55GFR RY E2" strapped "${HD_DD[@]}" "teac-fd55gfr RY E2" pin34=ready
full "FD-55GFR IU U0 ML" strapped "${HD_DD[@]}" "teac-fd55gfr DC IU U0 ML" in-use=yes
full "FD-55GFR IU U1 ML" strapped "${HD_DD[@]}" "teac-fd55gfr RY IU U1 ML" in-use=yes pin34=ready
full "FD-55GFR U0 U1" strapped "${HD_DD[@]}" "teac-fd55gfr DC U0 U1"
full "FD-55FV loads on select" strapped "${DD[@]}" "teac-fd55fv RY E0 IU" pin34=ready in-use=yes
full "FD-55FV loads on motor" strapped "${DD[@]}" "teac-fd55fv RY E0 U2" pin34=ready head-load=motor
check "FD-55FV XT loads on select and pin 4" strapped "${DD[@]}" "teac-fd55fv XT E0 HL" pin34=none \
	head-load=select-and-pin4
full "FD-55FV loads on pin 4" strapped "${DD[@]}" "teac-fd55fv RY E0 U2 HL" pin34=ready head-load=pin4
full "FD-55FV E2 RE, no E0" strapped "${DD[@]}" "teac-fd55fv RY E2 RE" pin34=ready
full "FD-55FV XT E2 ML, no E0" strapped "${DD[@]}" "teac-fd55fv XT E2 ML" pin34=none
check "FD-55FV finds the index among 16 sector holes" hard_sectored RY pin34=ready 16
full "FD-55FV finds the index among 10 sector holes" hard_sectored XT pin34=none 10
full "FZ-506 dual speed, READY" strapped "${HD_DD[@]}" "chinon-fz506 10 12" pin34=ready $DUAL
full "FZ-506 dual speed, pin 2 inverted" strapped "${HD_DD[@]}" "chinon-fz506 10 13 INVERTED" \
	pin2=low-is-high $DUAL
check "FZ-506 as in a PC/AT" strapped "${HD_DD[@]}" "chinon-fz506 11 13"
full "FZ-506 high density only" strapped pc-1200 pc98-1232 "chinon-fz506 12" pin34=ready densities=high \
	pin2=none
check "Tandon" strapped pc-180,double-step pc-160,double-step tandon-40
check "Tandon is never stepped past cylinder 39" tandon_stops_at_39
full "Tandon on the generic profile" generic tandon-40 pc-180,double-step
full "FD-55FV on the generic profile" generic "teac-fd55fv XT E0" "$WIDE"
full "FD-55GFR dual speed on the generic profile" generic "teac-fd55gfr I DC" "$WIDE"
full "FD-55GFR 720K on the generic profile" generic "teac-fd55gfr DC" pc-720
full "FZ-506 on the generic profile" generic "chinon-fz506 11 13" "$WIDE"
check "READY on the generic profile names the setting" needing pin34 ready_on_the_generic_profile
check "sysfs shows the profile" needing pin34 shows_its_profile
check "the same disk is proved after a break" same_disk_after_a_break pc-180,double-step tandon-40 datasheet
full "the same disk is proved after READY drops" same_disk_after_a_break pc-1200 "teac-fd55gfr RY" \
	datasheet pin34=ready
check "an earlier copy is another disk" copy_is_another_disk
check "a directory after the system tracks tells disks apart" same_system_tracks 27 200
full "a track that was read is checked before it is written" same_system_tracks 72 70
check "no stale cache without pin 34" no_stale_cache
check "two drives on a twisted cable" two_drives
full "four drives on a straight cable" four_drives
