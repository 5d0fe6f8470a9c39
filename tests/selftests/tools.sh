# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The programs that people use on /dev/fdN, and the ioctls behind them.

# with_fat FORMAT DRIVE...
with_fat() {
	drive 0 "${@:2}"
	fat_disk 0 "$1"
	insert 0
	bind
}

blkid_probes() {
	with_fat pc-1440 teac-fd235hf
	promptly 4 says 'LABEL="DISK0"' blkid -p -n vfat /dev/fd0
	says 'TYPE="vfat"' blkid -p /dev/fd0
	eject
	promptly 2 fails blkid -p /dev/fd0
}

# new_filesystem FORMAT MODEL COMMAND...
new_filesystem() {
	drive 0 "$2"
	disk 0 "$1"
	insert 0
	bind
	"${@:3}"
	random_file new 3000
	mcopy new a:NEW.BIN
	fsck.fat -n /dev/fd0
	decode 0
	is "$(fsck.fat -nv 0.now | awk '/sectors total/ { print $1 * 512 }')" "$(simdisk size "$1")"
	mcopy -i 0.now ::NEW.BIN - | cmp - new
}

mtools_works() {
	with_fat "$@"
	says "FILE     BIN" mdir a:
	mcopy a:FILE.BIN - | cmp - 0.bin
	head -c 30000 /dev/urandom >new
	mcopy new a:NEW.BIN
	decode 0
	mcopy -i 0.now ::NEW.BIN - | cmp - new
}

# mtools_resizes FORMAT "MFORMAT OPTION..." DRIVE...: the FAT differs from the IDs.
mtools_resizes() {
	drive 0 "${@:3}"
	head -c "$(simdisk size "$1")" /dev/zero >0.img
	# shellcheck disable=SC2086
	mformat -i 0.img $2 ::
	random_file 0.bin 30000
	mcopy -i 0.img 0.bin ::FILE.BIN
	disk 0 "$1"
	insert 0
	bind
	mcopy a:FILE.BIN - | cmp - 0.bin
}

fdutils_work() {
	pc_drive
	says "DS HD sect=18" getfdprm /dev/fd0
	setfdprm /dev/fd0 hd sect=18 cyl=40
	is "$(blockdev --getsz /dev/fd0)" 1440
	says "1440 18 2 40 0" getfdprm -o /dev/fd0
	fdtool /dev/fd0 3 clrprm
	is "$(blockdev --getsz /dev/fd0)" 2880
}

cpmtools_work() {
	drive 0 teac-fd55gfr datasheet
	disk 0 77x1x26x128,fm --360
	insert 0
	bind
	mkfs.cpm -f ibm-3740 /dev/fd0
	random_file new 3000
	cpmcp -T raw -f ibm-3740 /dev/fd0 new 0:new.bin
	says new.bin cpmls -T raw -f ibm-3740 /dev/fd0
	decode 0
	cpmcp -T raw -f ibm-3740 0.now 0:new.bin back
	cmp back new
}

# formats_and_mounts LAST_CYLINDER FORMAT MODEL SETFDPRM ARGUMENT...
formats_and_mounts() {
	drive 0 "$3"
	blank_disk 0 "$2"
	insert 0
	bind
	(($# < 4)) || setfdprm /dev/fd0 "${@:4}"
	fdtool /dev/fd0 w format 0 "$1"
	is "$(dd if=/dev/fd0 skip=20 count=1 status=none | od -An -tx1 | head -n 1 | xargs -n 1 | uniq)" f6
	mkfs.fat /dev/fd0
	mount -t vfat /dev/fd0 /mnt
	echo hello >/mnt/HELLO.TXT
	umount /mnt
	decode 0 >bad || true
	is "$(mtype -i 0.now ::HELLO.TXT)" hello
	(($1 < 39)) || is "$(cat bad)" ''
}

formats_dmf_interleaved() {
	drive 0 teac-fd235hf
	blank_disk 0 dmf-1680
	insert 0
	bind
	setfdprm /dev/fd0 hd sect=21
	fdtool /dev/fd0 w format 0 0
	says "1 12 2 13 3" simdisk ids dmf-1680 "$SIM/disk0/surface" 0
}

format_is_verified() {
	drive 0 teac-fd235hf
	blank_disk 0 pc-720
	insert 0
	bind
	says EIO fdtool /dev/fd0 w format 0 0
	logged 1 'does not read back; is the disk worn'
}

# Each runs as a 64-bit and as a 32-bit program.
answers_ioctls() {
	pc_drive
	is "$($1 /dev/fd0 r getprm)" "2880 18 2 80 0 0"
	is "$($1 /dev/fd0 r describe)" "H1440 cmos=4 tracks=82 writable=1 ref=1 version=0x100 80/2/18"
	is "$($1 /dev/fd0 r flux 3)" "200 ms"
	$1 /dev/fd0 3 setprm 1440 18 2 40 0 0
	is "$($1 /dev/fd0 r getprm)" "1440 18 2 40 0 0"
	$1 /dev/fd0 3 format 1 1
	$1 /dev/fd0 3 flush
	$1 /dev/fd0 3 reset
	is "$(get_sim drive0/cylinder)" 0
	$1 /dev/fd0 3 set-step 4000
	is "$(cat /sys/block/fd0/profile/step-us)" 4000
	says ENOTTY "$1" /dev/fd0 3 rawcmd
	is "$(cat /sys/block/fd0/removable /sys/block/fd0/dev | xargs)" "1 2:0"
}

stated_lifetimes() {
	pc_drive
	fdtool /dev/fd0 3 setprm 1440 18 2 40 0 0
	insert 0
	is "$(blockdev --getsz /dev/fd0)" 2880
	eject
	fdtool /dev/fd0 3 defprm 1440 18 2 40 0 0
	insert 0
	is "$(blockdev --getsz /dev/fd0)" 1440
	fdtool /dev/fd0 3 clrprm
	is "$(blockdev --getsz /dev/fd0)" 2880
}

# The read-ahead is long enough for the worker to take the ioctl in the middle of it.
new_map_waits_for_reads() {
	local cylinder
	pc_drive
	fdtool /dev/fd0 r setprm-and-read $((12 * 9216)) 1440 18 1 80 0 0 >got
	for ((cylinder = 0; cylinder < 12; cylinder++)); do
		dd if=0.img bs=9216 skip=$((2 * cylinder)) count=1 status=none
	done | cmp - got
}

# The worker has just begun its turn with a long read.
waiting_can_be_killed() {
	local reader waiter
	pc_drive
	at_track_0
	exec 3</dev/fd0
	dd bs=90k count=1 iflag=direct of=/dev/null <&3 &
	reader=$!
	sleep 0.1
	fdtool - r getprm <&3 &
	waiter=$!
	sleep 0.1
	kill -KILL $waiter
	promptly 1 fails wait $waiter
	wait $reader
}

refuses_nonsense() {
	pc_drive
	local parameters
	for parameters in "0 18 2 80 0 0" "2880 0 2 80 0 0" "2880 18 0 80 0 0" "2880 18 3 80 0 0" \
		"2880 18 2 0 0 0" "2880 18 2 200 0 0" "2880 18 2 80 1 0" "5760 36 2 80 0 0" \
		"2880 18 2 80 0 2" "2880 18 2 80 0 3" "2880 18 2 80 0 0x18" "2880 18 2 80 0x3f8 0" \
		"2880 18 2 80 0x400 0" "0xffffffff 0xffffffff 2 80 0 0"; do
		# shellcheck disable=SC2086
		is "$parameters $(fdtool /dev/fd0 3 setprm $parameters)" "$parameters EINVAL"
	done
	says EINVAL fdtool /dev/fd0 3 set-step 1
	says EINVAL fdtool /dev/fd0 3 format 80 80
	is "$(blockdev --getsz /dev/fd0)" 2880
	is "$(get_sim drive0/gates)" 0
}

needs_permission() {
	pc_drive
	chmod 666 /dev/fd0
	local command
	for command in "setprm 1440 18 2 40 0 0" "defprm 1440 18 2 40 0 0" clrprm "format 0 0" flush reset \
		"operate 2 5" "operate 4"; do
		# shellcheck disable=SC2086
		says EPERM as_user fdtool /dev/fd0 r $command
	done
	says EPERM fdtool /dev/fd0 r format 0 0
	says EPERM as_user fdtool /dev/fd0 w set-step 4000
	as_user fdtool /dev/fd0 r operate 1
	as_user fdtool /dev/fd0 3 operate 2 5
	as_user fdtool /dev/fd0 3 setprm 2880 18 2 80 0 0
	is "$(get_sim drive0/gates)" 0
}

busy_while_mounted() {
	with_fat pc-1440 teac-fd235hf
	mount -t vfat -o ro /dev/fd0 /mnt
	says EBUSY fdtool /dev/fd0 3 format 0 0
	says EBUSY fdtool /dev/fd0 3 setprm 1440 18 2 40 0 0
	says EBUSY fdtool /dev/fd0 3 set-step 4000
	is "$(get_sim drive0/gates)" 0
}

# Cases poll for a moment in a write. The rig must not take a busy shell for an idle one, and skip it.
clock_waits_for_shells() {
	local began time _
	began=$(now)
	sleep 1000 &
	trap 'kill $(jobs -p)' EXIT
	for _ in {1..600}; do
		sleep 0.01
		time=$(now)
	done
	holds "$time - $began < 500000"
}

full "blkid" in_linux blkid_probes
check "mkfs.fat and fsck.fat" in_linux new_filesystem pc-1440 teac-fd235hf mkfs.fat /dev/fd0
full "mkfs.fat on 360K" in_linux new_filesystem pc-360,double-step teac-fd55gfr mkfs.fat /dev/fd0
full "mformat" in_linux new_filesystem pc-720 teac-fd235hf mformat a:
full "mdir and mcopy" in_linux mtools_works pc-1440 teac-fd235hf
full "mdir and mcopy on 360K" in_linux mtools_works pc-360,double-step teac-fd55gfr
full "mtools' stretch is ignored on a 40-track drive" in_linux mtools_resizes pc-180,double-step \
	"-t 35 -h 1 -s 9" tandon-40 datasheet
full "mtools on 80 of 82 cylinders" in_linux mtools_resizes atari-820 "-t 80 -h 2 -s 10" teac-fd235hf
full "mtools on PC-98" in_linux mtools_resizes pc98-1232 "-T 1232 -h 2 -s 8 -M 1024" teac-fd55gfr
check "getfdprm and setfdprm" in_linux fdutils_work
full "cpmtools" in_linux cpmtools_work
full "the first cylinders are formatted and mounted" in_linux formats_and_mounts 1 pc-1440 teac-fd235hf
full "a blank 360K disk is formatted and mounted" in_linux formats_and_mounts 39 pc-360,double-step \
	"teac-fd55gfr I DC" dd
full "DMF is formatted with interleave" formats_dmf_interleaved
check "formatting is verified" format_is_verified
check "ioctls" in_linux answers_ioctls fdtool
check "ioctls from a 32-bit program" in_linux answers_ioctls fdtool32
check "FDSETPRM lasts for one disk and FDDEFPRM for all" needing pin34 stated_lifetimes
full "a new geometry waits for the reads that are under way" in_linux new_map_waits_for_reads
check "a program that waits for the drive can be killed" in_linux waiting_can_be_killed
check "nonsense gets EINVAL" refuses_nonsense
check "changes need permission" in_linux needs_permission
check "a mounted disk is not reshaped" in_linux busy_while_mounted
full "the clock does not run ahead of a shell that polls" clock_waits_for_shells
