# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl on a drive. Most disks here are only four cylinders long.

SHORT=4x2x18x512

shows_status() {
	pc_drive
	event "protect 1"
	says "pc-1440, write-protected" shugartctl status
	says '"disk":"formatted","format":"pc-1440","protected":true' shugartctl status --json
	needs pin34
	eject
	says absent shugartctl status -d /dev/fd0
	exits 2 shugartctl status -d fd3
}

moves_the_head() {
	pc_drive
	shugartctl seek 40
	is "$(get_sim drive0/cylinder)" 40
	exits 2 shugartctl seek 82
	shugartctl recalibrate
	is "$(get_sim drive0/cylinder)" 0
	set_sim drive0/steps 0
	event "index 2"
	shugartctl clean --passes 1
	is "$(get_sim drive0/steps) $(get_sim drive0/gates)" "64 0"
}

# INDEX is polled every 100 us, which is 0.15 rpm.
rpm_is() { awk -v rpm="$1" '{ exit !($2 == "rpm," && $1 > rpm - 0.2 && $1 < rpm + 0.2) }' out || die "$(<out)"; }

measures_rpm() {
	pc_drive
	exits 0 shugartctl rpm
	rpm_is 300
	set_sim drive0/speed_ppm 30000
	exits 1 shugartctl rpm
	rpm_is 309
}

doctor_examines() {
	exits 1 shugartctl doctor
	says "without this drive" cat out
	pc_drive
	exits 0 shugartctl doctor
	says "up to 500 kbit/s" cat out
}

doctor_tells_what_was_learned() {
	drive 0 "teac-fd55fv RY E0 HL"
	disk 0 pc-720
	insert 0
	bind
	exits 0 shugartctl doctor
	fails grep -E '^(heads|cylinders|head-load) =' out
	reads 0 0 1
	exits 0 shugartctl doctor
	sed -n '/^\[fd0/,$p' out >pasted.conf
	is "$(xargs <pasted.conf)" "[fd0] pin34 = ready heads = 2 cylinders = 80 head-load = select-and-pin4"
	says "pin34 = ready" shugartctl check-config pasted.conf
}

# doctor_on MACHINE ARCHITECTURE: as if on that board and kernel.
doctor_on() {
	echo "$2" >arch
	# shellcheck disable=SC2016
	unshare -m sh -c 'mount -t tmpfs none /sys/firmware && mkdir -p /sys/firmware/devicetree/base &&
		printf "raspberrypi,board\0%s\0" "$0" >/sys/firmware/devicetree/base/compatible &&
		mount --bind arch /proc/sys/kernel/arch && shugartctl doctor' "$1" | grep -c 'interrupts.*engine=gpio' || true
}

doctor_knows_the_pi_3() {
	pc_drive
	is "$(doctor_on brcm,bcm2837 aarch64) $(doctor_on brcm,bcm2837 armv7l) $(doctor_on brcm,bcm2711 aarch64)" "1 0 0"
}

reads_an_image() {
	pc_drive $SHORT
	chgrp floppy /dev/fd0
	chmod 660 /dev/fd0
	exits 0 as_user shugartctl read --format $SHORT out.img
	cmp out.img 0.img
	is "$(echo out*)" "out out.img"
}

# The second disk is the first, healed.
resumes_after_bad_sectors() {
	pc_drive $SHORT --bad-crc 20480
	exits 1 shugartctl read --format $SHORT out.img
	says "bad: cylinder 1 head 0 sector 5" cat out
	is "$(echo out.*)" "out.img.partial out.img.resume"
	cmp -i 20992 out.img.partial 0.img
	exits 2 shugartctl read --format $SHORT out.img

	disk 1 $SHORT
	insert 1
	exits 2 shugartctl read --resume --format $SHORT out.img
	says "another disk" cat out

	cp 0.img 2.img
	disk 2 $SHORT --bad-crc 70144
	insert 2
	exits 0 shugartctl read --resume --format $SHORT out.img
	cmp out.img 0.img
	is "$(echo out.*)" out.img
}

# stops_short COMMAND...: that, one second into the read.
stops_short() {
	pc_drive $SHORT
	at_track_0
	shugartctl read --format $SHORT out.img 2>out &
	sleep 1
	"$@"
	fails wait $!
	says "--resume goes on" cat out
	is "$(echo out.*)" out.img.resume
	insert 0
	shugartctl read --resume --format $SHORT out.img
	cmp out.img 0.img
}

shows_progress() {
	pc_drive $SHORT --bad-crc 20480
	script -qec "stty rows 24 cols 80; NO_COLOR=1 shugartctl verify --format $SHORT" /dev/null >out || true
	says " left" cat out
	says "Verifying [########################] 100%" cat out
	says ".X.." cat out
}

# reads_flux SUFFIX
reads_flux() {
	pc_drive 2x2x18x512 --rotate 30 --deleted --interleave 2
	shugartctl read --format 2x2x18x512 "out.$1"
	shugartctl convert "out.$1" out.img
	cmp out.img 0.img
}

# For three seconds, a stall spoils the same sector on every turn.
flux_despite_stalls() {
	pc_drive
	at_track_0
	stall_at 302000 30000 15
	exits 0 shugartctl read --format 1x1x18x512 out.scp
	exits 0 shugartctl convert out.scp out.img
	cmp -n 9216 out.img 0.img
}

flux_despite_a_lost_step() {
	pc_drive
	at_track_0
	event "lose-steps 1"
	shugartctl read --format 3x1x18x512 out.imd
	shugartctl verify --format 3x1x18x512 out.imd
}

resumes_after_dead_first_tracks() {
	pc_drive 5x1x18x512
	printf 'IMD 1.18\r\n\032' >out.img.resume
	printf '\003%b\000\001\002\001\000' '\0000' '\0001' '\0002' >>out.img.resume
	{ printf '\003\003\000\001\002\001\001' && dd if=0.img skip=54 count=1; } >>out.img.resume
	exits 0 shugartctl read --resume --format 5x1x18x512 out.img
	cmp out.img 0.img
}

analyzes_a_disk() {
	pc_drive 2x2x18x512 --bad-crc 512
	exits 1 shugartctl analyze --format 2x2x18x512 --svg out.svg
	says "71 of 72 sectors" cat out
	says "cylinder 0 head 0" cat out.svg
}

writes_a_blank() {
	drive 0 "$1" datasheet
	blank_disk 0 "$2"
	insert 0
	bind
	random_file 0.img "$(simdisk size "$2")"
	exits 0 shugartctl write --format "${2%,double-step}" 0.img
	intact 0
	exits 0 shugartctl verify --format "$2" 0.img
	printf x | dd of=0.img bs=1 seek=600 conv=notrunc status=none
	printf y | dd of=0.img bs=1 seek=601 conv=notrunc status=none
	exits 1 shugartctl verify --format "$2" 0.img
	says "different: cylinder 0 head 0 sector 2" cat out
}

# One track has lost its IDs; only that one is formatted.
formats_where_needed() {
	drive 0 "teac-fd55fv XT E0" datasheet pin34=none
	disk 0 pc-160,double-step --unformatted 20480 --interleave 3
	insert 0
	bind
	random_file 0.img 163840
	exits 0 shugartctl write 0.img
	intact 0
	is "$(simdisk ids pc-160,double-step "$SIM/disk0/surface" 4)" "1 4 7 2 5 8 3 6"
	is "$(simdisk ids pc-160,double-step "$SIM/disk0/surface" 5)" "1 2 3 4 5 6 7 8"
}

copies_by_imd() {
	pc_drive 2x2x18x512 --interleave 5 --deleted --bad-crc 1024 --no-data 4096
	exits 1 shugartctl read --format 2x2x18x512 first.imd
	blank_disk 1 2x2x18x512
	insert 1
	shugartctl write first.imd
	exits 1 shugartctl read --format 2x2x18x512 second.imd
	cmp -i 32 first.imd second.imd
}

formats() {
	drive 0 teac-fd235hf
	blank_disk 0 2x2x9x512
	insert 0
	bind
	exits 0 shugartctl format --format 2x2x9x512
	head -c 18432 /dev/zero | tr '\0' '\366' >0.img
	intact 0
}

write_refuses() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-1440
	insert 0
	bind
	random_file small.img 737280
	says "add --force or --format pc-720" shugartctl write small.img
	says "wrong size" shugartctl write --format pc-1440 small.img
	says "no such track" shugartctl format --format 84x2x18x512
	mount -t vfat -o ro /dev/fd0 /mnt
	exits 2 shugartctl write 0.img
	says "mounted" cat out
	exits 2 shugartctl format
	umount /mnt
	event "protect 1"
	says "write-protected" shugartctl write 0.img
	is "$(get_sim drive0/gates)" 0
}

recovers_without_another_turn() {
	pc_drive
	at_track_0
	echo 1 >/sys/kernel/tracing/events/shugart/enable || true
	# How much is too much for the plain decoder depends on how fast the kernel samples.
	local step
	for step in {1..10}; do
		set_sim drive0/jitter_ns $((220 + 20 * step))
		reads 0 $((36 * step)) 36
		(($(stat_of recoveries) < 8)) || break
	done
	echo 0 >/sys/kernel/tracing/events/shugart/enable || true
	holds "$(stat_of recoveries) > 2 * $(stat_of retries)"
	[[ ! -e /sys/kernel/tracing/trace ]] || says "shugart_recover: fd0 " cat /sys/kernel/tracing/trace
}

check "status" shows_status
check "seek, recalibrate and clean" moves_the_head
check "rpm" measures_rpm
check "doctor" in_linux doctor_examines
check "doctor tells what was learned" needing pin34 doctor_tells_what_was_learned
full "doctor recommends SPI on a 64-bit Pi 3" in_linux doctor_knows_the_pi_3
check "read" in_linux reads_an_image
check "read lists bad sectors and resumes" resumes_after_bad_sectors
full "an interrupted read resumes" in_linux stops_short killall shugartctl
full "a read resumes after an eject" stops_short eject
full "progress is shown on a terminal" in_linux shows_progress
check "read to SCP" reads_flux scp
full "read to IMD" reads_flux imd
full "stalls leave no hole in an SCP file" flux_despite_stalls
check "a lost step does not misplace flux" flux_despite_a_lost_step
full "a read resumes although its first tracks were dead" resumes_after_dead_first_tracks
full "analyze" analyzes_a_disk
check "write formats a blank disk, and verify compares" writes_a_blank teac-fd235hf 2x2x18x512
full "write double-steps in a 96 tpi drive" writes_a_blank teac-fd55gfr 3x2x9x512,double-step
full "write formats only the tracks that need it" formats_where_needed
full "IMD keeps order, marks and errors" copies_by_imd
full "format" formats
check "write refuses what would go wrong" in_linux write_refuses
check "jitter is recovered from, mostly without another turn" in_linux recovers_without_another_turn
full "SPI: read to SCP" eval "set_sim spi 1; reads_flux scp"
full "SPI: read to IMD" eval "set_sim spi 1; reads_flux imd"
