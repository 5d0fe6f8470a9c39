# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartd under systemd and udev. The VM must have been booted with SYSTEMD=1.

# shellcheck source=tests/selftests/volumes.sh
. /tests/volumes.sh

events_are() { [[ $(grep -c 'change .*/fd0 ' events) == "$1" ]]; }
mounted() { grep -q ' /media/fd0 ' /proc/mounts; }
unmounted() { ! mounted; }
profile_is() { [[ $(cat "/sys/block/fd0/profile/$1") == "$2" ]]; }
recalibrations() { journalctl -q -u shugartd _PID="$(pidof shugartd)" | grep -c recalibrated; }
recalibrations_are() { [[ $(recalibrations) == "$1" ]]; }
links() { udevadm info --query symlink --root /dev/fd0 | tr ' ' '\n' | grep -v 'diskseq\|by-path'; }
property() { udevadm info --query property --property "$1" --value /dev/fd0; }
# Since serve() last ran: an earlier case may have logged the same words.
journal_says() { [[ $(journalctl -q -t shugart --since "@$SERVED_AT") == *"$1"* ]]; }

# serve "SIMULATED MODEL AND STRAPS" SETTING...: udev starts the daemon.
serve() {
	systemctl stop shugartd media-fd0.mount 2>/dev/null || true
	systemctl reset-failed
	SERVED_AT=$EPOCHREALTIME
	printf '%s\n' '[fd0]' "${@:2}" >/etc/shugart.conf
	drive 0 "$1"
	[[ -z ${INSERTED:-} ]] || insert "$INSERTED"
	bind
	eventually 10 systemctl -q is-active shugartd
	sleep 6
	udevadm monitor --kernel >events &
	trap 'kill $(jobs -p)' EXIT
	sleep 0.5
}

# life_of_a_disk FORMAT "SIMULATED MODEL AND STRAPS" SETTING...
life_of_a_disk() {
	fat_disk 0 "$1" FIRST
	fat_disk 1 "$1" SECOND
	serve "${@:2}" "automount = yes"
	local number label=(FIRST SECOND)
	for number in 0 1; do
		event "insert $number"
		sleep 0.4
		eventually 2 events_are $((2 * number + 1))
		eventually 8 test -L "/dev/disk/by-label/${label[number]}"
		eventually 8 mounted
		says "nosuid,nodev,noexec" grep /media/fd0 /proc/mounts
		cmp /media/fd0/FILE.BIN $number.bin
		is "$(stat -c %G:%a /dev/fd0)" floppy:660
		sleep 20
		events_are $((2 * number + 1))

		eject
		eventually 2 events_are $((2 * number + 2))
		eventually 8 unmounted
		eventually 2 test ! -e "/dev/disk/by-label/${label[number]}"
		sleep 30
		events_are $((2 * number + 2))
	done
}

# The model has DISK CHANGE, and the board has no line for it.
polls_the_sensor() {
	serve teac-fd235hf "model = teac-fd235hf"
	profile_is pin34 none
	is "$(cat /sys/block/fd0/events_poll_msecs)" 100
}

# quiet_when_empty "SIMULATED MODEL AND STRAPS" SETTING...
quiet_when_empty() {
	serve "$@"
	sleep 30
	local name
	for name in steps blinks; do set_sim drive0/$name 0; done
	sleep 120
	is "$(get_sim drive0/steps) $(get_sim drive0/blinks)" "0 0"
	events_are 0
}

quiet_with_a_disk() {
	fat_disk 0 pc-180,double-step
	serve tandon-40 "model = tandon-40"
	insert 0
	sleep 20
	set_sim drive0/spin_ups 0
	sleep 60
	is "$(get_sim drive0/spin_ups)" 0
}

# udev opens a new drive before the daemon is there. To size this disk, the generic
# profile would step past the Tandon's last cylinder.
waits_for_its_profile() {
	disk 0 pc-180,double-step
	INSERTED=0 serve tandon-40 "model = tandon-40"
	is "$(stat_of format)" pc-180
}

mounts_only_if_asked() {
	fat_disk 0 pc-1440
	serve teac-fd235hf "model = teac-fd235hf"
	insert 0
	eventually 8 test -L /dev/disk/by-label/DISK0
	sleep 5
	unmounted
	is "$(get_sim drive0/gates)" 0
}

swaps_between_polls() {
	fat_disk 0 pc-1440
	fat_disk 1 pc-1440
	serve teac-fd235hf "model = teac-fd235hf" "automount = read-only"
	insert 0
	eventually 10 mounted
	event "insert 1"
	eventually 15 cmp -s /media/fd0/FILE.BIN 1.bin
	is "$(get_sim drive0/gates)" 0
}

# label_stays_text LABEL LINK
label_stays_text() {
	fat_disk 0 pc-1440 XXXXXXXXXXX
	sed -i "s|XXXXXXXXXXX|$(printf %-11s "$1")|g" 0.img
	disk 0 pc-1440
	serve teac-fd235hf "automount = yes"
	insert 0
	eventually 10 mounted
	is "$(links)" "$2"
	[[ -z $2 || -L $2 ]]
	[[ ! -e /x ]]
}

# offer FORMAT [AUTOMOUNT]: disk 0, made of 0.img, goes into a drive that has automount.
offer() {
	disk 0 "$1"
	serve teac-fd235hf "model = teac-fd235hf" "automount = ${2:-yes}"
	insert 0
}

# automounts FORMAT TYPE LINK IMAGE_COMMAND...: for any member of the group floppy.
automounts() {
	"${@:4}"
	offer "$1"
	eventually 15 mounted
	is "$(links)" "/dev/disk/by-label/$3"
	is "$(findmnt -n -o FSTYPE /media/fd0)" "$2"
	says "nosuid,nodev,noexec" grep /media/fd0 /proc/mounts
	as_user cmp /media/fd0/FILE.BIN 0.bin
	as_user cp 0.bin /media/fd0/NEW.BIN
	as_user sh -c 'echo more >>/media/fd0/FILE.BIN'
	fails setpriv --reuid 1001 --regid 1001 --clear-groups touch /media/fd0/OTHER
	systemd-umount /media/fd0
	sleep 5 # the unmount is lazy
	eject
	eventually 2 test ! -L "/dev/disk/by-label/$3"
	decode 0
	extract "$2" 0.now NEW.BIN
	cmp NEW.BIN 0.bin
}

# The newline would start a property of the disk's choosing.
amiga_label_stays_text() {
	affs_image 0 ofs 880 $'../\xfc"\nSHUGART_MOUNT=suid\n'
	offer amiga-880 read-only
	eventually 15 mounted
	is "$(links)" '/dev/disk/by-label/..\x2fü\x22\x0aSHUGART_MOUNT=suid\x0a'
	is "$(property SHUGART_MOUNT)" ro
	as_user cmp /media/fd0/FILE.BIN 0.bin
	eject
	eventually 8 unmounted
	is "$(get_sim drive0/gates)" 0
}

# As on a Raspberry Pi, whose kernels have no adfs either.
without_affs() {
	modprobe -r affs
	mv "/lib/modules/$(uname -r)/affs.ko" "$WORK"
	trap 'kill $(jobs -p); mv "$WORK/affs.ko" "/lib/modules/$(uname -r)"' EXIT
}

# offer_volume KIND [SIMDISK OPTION]...
offer_volume() {
	random_file FILE.BIN 6016
	volume "$1" 0.img FILE.BIN
	disk 0 "$(format_of "$1")" "${@:2}"
	serve teac-fd235hf "automount = yes" "${SETTING:-}"
	without_affs
	insert 0
	eventually 30 mounted
}

# mounts_by_itself KIND "TYPE MODE" [REASON]
mounts_by_itself() {
	offer_volume "$1"
	is "$(findmnt -n -o FSTYPE,VFS-OPTIONS /media/fd0 | xargs | cut -d, -f1-4)" "$2,nosuid,nodev,noexec"
	as_user cmp "$(find_file /media/fd0 FILE)" FILE.BIN
	is "$(property SHUGART_FORMAT) $(property ID_FS_TYPE)" "${VOLUMES[$1]}"
	[[ $1 == kaypro ]] || is "$(links)" /dev/disk/by-label/WORK
	[[ -z ${3:-} ]] || journal_says "$3"
	eject
	eventually 8 unmounted
	eventually 2 fails pidof mount.shugart
}

mounts_with_a_bad_fat() {
	offer_volume fat --bad-crc 512
	cmp /media/fd0/FILE.BIN FILE.BIN
	journal_says "is mounted read-only, through FUSE, as its boot sector, its first FAT or its root is damaged"
	is "$(get_sim drive0/gates)" 0
}

names_have_their_accents() {
	random_file FILE.BIN 6016
	volume fat 0.img FILE.BIN
	printf '\x95\x5c  ' | overwrite 0.img $((19 * 512 + 32))
	disk 0 pc-1440
	serve teac-fd235hf "automount = yes" "codepage = 932"
	insert 0
	eventually 15 mounted
	is "$(echo /media/fd0/*)" /media/fd0/表.BIN
	says 表.BIN shugartctl ls
}

# user_ejects KIND: only once nothing is in use, and only if of the group floppy.
user_ejects() {
	offer_volume "$1"
	[[ $1 != fat ]] || as_user cp FILE.BIN /media/fd0/NEW.BIN
	says "only root and the group floppy" setpriv --reuid 1001 --regid 1001 --clear-groups umount /media/fd0
	(cd /media/fd0 && says "target is busy" as_user env eject /dev/fd0)
	mounted
	as_user env eject /dev/fd0
	unmounted
	sleep 15
	unmounted
	[[ $1 != fat ]] || { decode 0 && mtype -i 0.now ::NEW.BIN | cmp - FILE.BIN; }
}

properties_are() {
	[[ "$(property SHUGART_MEDIA)/$(property SHUGART_FORMAT)/$(property SHUGART_PROTECTED)/$(property ID_FS_TYPE)" == "$1" ]]
}

events_tell_of_the_disk() {
	random_file FILE.BIN 6016
	volume atari 0.img FILE.BIN
	disk 0 atari-800
	blank_disk 1 pc-720
	serve teac-fd235hf
	properties_are absent///
	insert 0
	event "protect 1"
	eventually 15 properties_are formatted/atari-800/1/vfat
	is "$(lsblk -ndo RO /dev/fd0 | xargs)" 1
	eventually 2 journal_says "fd0 is not mounted: automount is off"
	eject
	eventually 5 properties_are absent///
	is "$(lsblk -ndo RO /dev/fd0 | xargs)" 0
	insert 1
	event "protect 0"
	eventually 15 properties_are blank//0/
}

says_why_it_is_not_mounted() {
	offer pc-720
	eventually 15 journal_says "fd0 is not mounted: /dev/fd0: it has no filesystem that Shugart reads"
	blank_disk 1 pc-720
	eject
	sleep 1
	insert 1
	eventually 15 journal_says "fd0 is not mounted: /dev/fd0: the disk is blank"
}

# The last command needs the device to itself, just as udev comes to look.
a_new_label_shows() {
	fat_disk 0 pc-1440 OLD
	INSERTED=0 serve teac-fd235hf
	eventually 8 test -L /dev/disk/by-label/OLD
	fatlabel /dev/fd0 NEW
	eventually 8 test -L /dev/disk/by-label/NEW
	is "$(links)" /dev/disk/by-label/NEW
	printf 'M\x9aLLER' | overwrite /dev/fd0 $((19 * 512))
	eventually 8 test -L /dev/disk/by-label/MÜLLER
	fatlabel /dev/fd0 NEWER
	sleep 0.2
	setfdprm -c /dev/fd0
}

# The unit is the manual's, but for the player.
plays_the_named_file() {
	local unit=/etc/systemd/system/floppy-player.service
	sed -n '/^    \[Unit/,/^    WantedBy/s/^    //p' /tests/mounting.md | sed 's/^User=.*/User=user/' >$unit
	printf '%s\n' '#!/bin/sh' 'printf "%s|" "$@" >/tmp/played' >/usr/bin/mpv
	chmod +x /usr/bin/mpv
	rm -f /tmp/played
	systemctl enable floppy-player
	# shellcheck disable=SC2016
	printf '../$(>x) song.ogg\r\nmore\r\n' >PLAY.TXT
	volume fat 0.img PLAY.TXT
	offer pc-1440 read-only
	eventually 15 test -s /tmp/played
	systemctl disable floppy-player
	# shellcheck disable=SC2016
	is "$(</tmp/played)" '--no-video|--|/srv/music/$(>x) song.ogg|'
}

# probe_cost COMMAND...: the steps and revolutions that it takes, from a stopped motor on track 0.
probe_cost() {
	at_track_0
	sleep 5
	set_sim drive0/steps 0
	local before
	before=$(stat_of revolutions)
	"$@" >/dev/null || true
	echo "$(get_sim drive0/steps) steps, $(($(stat_of revolutions) - before)) revolutions"
}

# pc_probe_is_no_slower TYPE DISK_COMMAND...: than a search for the PC's own filesystems alone.
pc_probe_is_no_slower() {
	"${@:2}"
	INSERTED=0 serve teac-fd235hf "model = teac-fd235hf"
	local least whole
	least=$(probe_cost blkid -p -o udev -n vfat,ext2,minix --no-part-details /dev/fd0)
	whole=$(probe_cost udevadm trigger --settle --action change /dev/fd0)
	echo "note: $whole"
	is "$whole" "$least"
	[[ $whole != *" 0 revolutions" ]]
	is "$(property ID_FS_TYPE)" "$1"
}

# reaches_the_kernel "MODEL STRAP..." ...: as check-config derives it.
reaches_the_kernel() {
	serve teac-fd235hf
	local straps field
	for straps in "$@"; do
		printf '%s\n' "model = ${straps%% *}" "straps = ${straps#* }" >/etc/shugart.conf
		systemctl reload shugartd
		sleep 4
		shugartctl check-config | grep '=' | grep -v 'poll\|automount' | sort >expected
		for field in /sys/block/fd0/profile/*; do
			if grep -qx "${field##*/} = auto" expected; then
				echo "${field##*/} = auto" # sysfs has what was found out
			elif [[ $field != */name ]]; then
				echo "${field##*/} = $(<"$field")"
			fi
		done | sort | cmp - expected
		profile_is name "${straps%% *}"
	done
	set_sim drive0/violations 0 # it is only one drive that they are all tried on
}

keeps_settings_on_a_bad_file() {
	serve "teac-fd55gfr RY" "model = teac-fd55gfr" "straps = D1 RY"
	printf '%s\n' "model = teac-fd55gfr" "straps = RY DC" >/etc/shugart.conf
	systemctl reload shugartd
	sleep 2
	says "/etc/shugart.conf:2: pin 34 is either" journalctl -u shugartd
	systemctl -q is-active shugartd
	profile_is pin34 ready
}

recalibrates() {
	disk 0 pc-1440
	serve teac-fd235hf "model = teac-fd235hf"
	is "$(recalibrations) $(get_sim drive0/cylinder)" "1 0"
	insert 0
	sleep 8
	at_track_0
	event "lose-steps 1"
	reads 0 720 1
	eventually 8 recalibrations_are 2
	killall -USR1 shugartd
	eventually 2 recalibrations_are 3
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo devices >/sys/power/pm_test
	echo freeze >/sys/power/state
	eventually 4 recalibrations_are 4
}

# The second drive is empty, and is polled all along.
leaves_io_alone() {
	disk 0 pc-1440
	drive 1 teac-fd55gfr
	serve teac-fd235hf "poll = yes"
	insert 0
	sleep 8
	at_track_0
	promptly 3 reads 0 36 216
	is "$(stat_of retries)" 0
}

survives_being_killed() {
	disk 0 pc-1440
	serve teac-fd235hf "model = teac-fd235hf"
	insert 0
	sleep 8
	writes 0 0 72 &
	sleep 1.3
	killall -KILL shugartd
	wait $!
	eventually 5 pidof shugartd
	systemctl stop shugartd
	reads 0 30 10
	intact 0
}

unit_is_hardened() {
	serve teac-fd235hf
	systemd-analyze security --threshold 30 shugartd >/dev/null
	says $'CapEff:\t0000000000200000' cat "/proc/$(pidof shugartd)/status"
}

# The daemon shares a folder with it, and must leave its name there.
server_is_a_service() {
	disk 0 pc-720
	INSERTED=0 serve teac-fd235hf
	systemd-tmpfiles --create shugart.conf
	mkdir -p /etc/default
	echo OPTIONS=--write >/etc/default/shugart-serve-fd0
	systemctl start shugart-serve@fd0
	eventually 5 test -c "$PTY"
	systemd-analyze security --threshold 30 shugart-serve@fd0 >/dev/null
	systemctl restart shugartd
	sleep 6
	is "$(as_user gwclient "$PTY" start read 0 2 erase 220)" "hello/0 0/2/200 0"
	says "Permission denied" setpriv --reuid 1001 --regid 1001 --clear-groups gwclient "$PTY" hello
	systemctl stop shugart-serve@fd0
	[[ ! -e $PTY ]]
	as_user timeout 3 shugartctl serve >out || true
	says "serving /dev/fd0 on $PTY" cat out
}

# To find the disk's shape and its filesystem would outlast some clients' patience.
udev_waits_for_the_client() {
	local client
	fat_disk 0 pc-1440 LATER
	serve teac-fd235hf "model = teac-fd235hf"
	start_server
	gwclient "$PTY" start ask 20,3,34 1 run "sleep 9" &
	client=$!
	sleep 2
	insert 0
	sleep 5
	is "$(stat_of media) $(property SHUGART_MEDIA)" "present present"
	is "$(property SHUGART_PROBLEM)" "another program is working the drive"
	wait $client
	eventually 10 test -L /dev/disk/by-label/LATER
}

# With automount on. The disk is not mounted when the service ends, either.
archive_is_a_service() {
	mformat -C -i 0.img -f 180 -v BOXED ::
	disk 0 pc-180
	serve teac-fd235hf "model = teac-fd235hf" "cylinders = 40" "heads = 1" "automount = yes"
	systemctl start shugart-archive@fd0
	systemd-analyze security --threshold 30 shugart-archive@fd0 >/dev/null
	sleep 1
	insert 0
	eventually 40 grep -q 'Disk 0001 is archived: BOXED' /srv/floppies/shugart.log
	as_user cmp /srv/floppies/0001/disk.img 0.img
	systemctl stop shugart-archive@fd0
	sleep 10
	unmounted
	is "$(get_sim drive0/gates) $(systemctl show -P Result shugart-archive@fd0)" "0 success"
}

WIDE=pc-360,double-step
check "daemon: DISK CHANGE" life_of_a_disk pc-1440 teac-fd235hf "model = teac-fd235hf"
full "daemon: READY" life_of_a_disk pc-1200 "teac-fd55gfr LG I RY" "model = teac-fd55gfr" "straps = D1 LG I RY"
full "daemon: no pin 34" life_of_a_disk pc-180,double-step tandon-40 "model = tandon-40"
full "daemon: no configuration" life_of_a_disk pc-1440 teac-fd235hf
full "daemon: READY, with no configuration" life_of_a_disk $WIDE "teac-fd55fv RY E0"
full "daemon: a Gotek" life_of_a_disk pc-1440 gotek
full "daemon: steps that need the motor" life_of_a_disk pc-1440 "teac-fd235hf NEEDS-MOTOR"
full "daemon: so with a profile that has quiet steps" life_of_a_disk pc-1440 "teac-fd235hf NEEDS-MOTOR" \
	"model = teac-fd235hf"
full "daemon: a latch that needs a real step" life_of_a_disk pc-1440 "teac-fd235hf STICKY"
full "daemon: FD-55FV XT" life_of_a_disk $WIDE "teac-fd55fv XT E0" "model = teac-fd55fv" "straps = XT E0"
full "daemon: FZ-506" life_of_a_disk $WIDE "chinon-fz506 11 13" "model = chinon-fz506" "straps = 1 3 6 8 11 13"
check "daemon: a board without pin 34" on_board bbc-fdc polls_the_sensor
check "daemon: an empty drive is silent and dark" quiet_when_empty teac-fd235hf "model = teac-fd235hf"
full "daemon: an empty FZ-506 is too" quiet_when_empty "chinon-fz506 11 13" "model = chinon-fz506" "straps = 11 13"
full "daemon: an unconfigured FZ-506 is never stepped against its stop" quiet_when_empty "chinon-fz506 11 13"
full "daemon: an empty READY drive is too" quiet_when_empty "teac-fd55fv RY E0" "model = teac-fd55fv"
full "daemon: an empty drive with pin 34 unconfigured is too" quiet_when_empty "teac-fd55fv XT E0"
check "daemon: a disk is not sized before the profile is set" waits_for_its_profile
full "daemon: polling does not turn a disk" quiet_with_a_disk
full "daemon: automount is opt-in" mounts_only_if_asked
full "daemon: a swap between two polls" swaps_between_polls
# shellcheck disable=SC2016
check "daemon: a label stays text" label_stays_text '../$(>/x) ;' '/dev/disk/by-label/..\x2f\x24\x28\x3e\x2fx\x29\x20\x3b'
full "daemon: the label .. makes no link" label_stays_text .. ''
full "daemon: an Amiga disk is mounted" automounts amiga-880 affs Work affs_image 0 ffs 880 Work
full "daemon: so is one with OFS" automounts amiga-880 affs Work affs_image 0 ofs 880 Work
full "daemon: so is one of high density" automounts amiga-1760 affs Work affs_image 0 ffs 1760 Work
full "daemon: an 800K HFS disk is mounted" automounts mac-800 hfs Mac hfs_image 0 800 Mac
check "daemon: a 1.44M HFS disk is mounted, and its name is read as Mac OS Roman" \
	automounts pc-1440 hfs 'Café\x2f™' hfs_image 0 1440 $'Caf\x8e/\xaa'
full "daemon: an Amiga's label stays text, and its read-only mount goes with the disk" amiga_label_stays_text
FUSE="fuseblk.shugart ro"
check "daemon: an Amiga's disk mounts without affs" mounts_by_itself ofs "$FUSE" "Linux's affs does not mount it"
full "daemon: so does one with FFS" mounts_by_itself ffs "$FUSE"
check "daemon: an Atari's disk mounts" mounts_by_itself atari "vfat rw"
full "daemon: so does a PC-98's" mounts_by_itself pc98 "vfat rw"
full "daemon: DOS 1 mounts" mounts_by_itself dos1 "vfat ro" "Linux would change the program in its boot sector"
full "daemon: MSX-DOS 1 mounts" mounts_by_itself msx "$FUSE"
full "daemon: HFS mounts" mounts_by_itself hfs "hfs rw"
for kind in mfs prodos dfs adfs-l adfs-e kaypro d81; do
	full "daemon: $kind mounts through FUSE" mounts_by_itself $kind "$FUSE" "through FUSE, as Linux"
done
full "daemon: a disk with a bad first FAT mounts" mounts_with_a_bad_fat
full "daemon: FAT's names are in the configured code page" names_have_their_accents
check "daemon: a member of floppy can eject" user_ejects fat
full "daemon: also through FUSE" user_ejects dfs
check "daemon: events tell of the disk" events_tell_of_the_disk
full "daemon: the journal says why a disk is not mounted" says_why_it_is_not_mounted
check "daemon: a new label shows" a_new_label_shows
full "daemon: the manual's player" plays_the_named_file
full "daemon: the search for other filesystems costs a FAT disk nothing" \
	pc_probe_is_no_slower vfat fat_disk 0 pc-1440
full "daemon: strap profiles reach the kernel" reaches_the_kernel "teac-fd235hf " "generic " "tandon-40 DS1" \
	"teac-fd55gfr D1 LG I RY" "teac-fd55gfr U1 IU ML II DC2 E2" "teac-fd55gfr IS" "teac-fd55fv RY" \
	"teac-fd55fv XT U2" "teac-fd55fv RY HL IU" "teac-fd55fv RY HL U2 RE" "chinon-fz506 10 12" \
	"chinon-fz506 11 13" "chinon-fz506 12"
check "daemon: a bad file keeps the old settings" keeps_settings_on_a_bad_file
full "daemon: recalibration" recalibrates
full "daemon: polling leaves I/O alone" leaves_io_alone
check "daemon: killing it does no harm" survives_being_killed
check "daemon: the unit is hardened" unit_is_hardened
full "daemon: the server runs as a service" server_is_a_service
check "daemon: udev leaves a disk to the server's client" udev_waits_for_the_client
check "daemon: archive runs as a service" archive_is_a_service
