# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartd under systemd and udev. The VM must have been booted with SYSTEMD=1.

# eventually SECONDS COMMAND...
eventually() {
	local end=$(($(now) + $1 * 1000))
	until "${@:2}"; do
		(($(now) < end)) || die "line ${BASH_LINENO[0]}: not within $1 s: ${*:2}"
		sleep 0.1
	done
}

events_are() { [[ $(grep -c 'change .*/fd0 ' events) == "$1" ]]; }
mounted() { grep -q ' /media/fd0 ' /proc/mounts; }
unmounted() { ! mounted; }
profile_is() { [[ $(cat "/sys/block/fd0/profile/$1") == "$2" ]]; }
recalibrations() { journalctl -q -u shugartd _PID="$(pidof shugartd)" | grep -c recalibrated; }
recalibrations_are() { [[ $(recalibrations) == "$1" ]]; }

# serve "SIMULATED MODEL AND STRAPS" SETTING...: udev starts the daemon.
serve() {
	systemctl stop shugartd media-fd0.mount 2>/dev/null || true
	systemctl reset-failed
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
	is "$(udevadm info --query symlink --root /dev/fd0 | tr ' ' '\n' | grep -v 'diskseq\|by-path')" "$2"
	[[ -z $2 || -L $2 ]]
	[[ ! -e /x ]]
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
			[[ $field == */name ]] || echo "${field##*/} = $(<"$field")"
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

WIDE=pc-360,double-step
check "daemon: DISK CHANGE" life_of_a_disk pc-1440 teac-fd235hf "model = teac-fd235hf"
check "daemon: READY" life_of_a_disk pc-1200 "teac-fd55gfr LG I RY" "model = teac-fd55gfr" "straps = D1 LG I RY"
check "daemon: no pin 34" life_of_a_disk pc-180,double-step tandon-40 "model = tandon-40"
full "daemon: no configuration" life_of_a_disk pc-1440 teac-fd235hf
full "daemon: a latch that needs a real step" life_of_a_disk pc-1440 "teac-fd235hf STICKY"
full "daemon: FD-55FV XT" life_of_a_disk $WIDE "teac-fd55fv XT E0" "model = teac-fd55fv" "straps = XT E0"
full "daemon: FZ-506" life_of_a_disk $WIDE "chinon-fz506 11 13" "model = chinon-fz506" "straps = 1 3 6 8 11 13"
check "daemon: an empty drive is silent and dark" quiet_when_empty teac-fd235hf "model = teac-fd235hf"
full "daemon: an empty FZ-506 is too" quiet_when_empty "chinon-fz506 11 13" "model = chinon-fz506" "straps = 11 13"
check "daemon: an unconfigured FZ-506 is never stepped against its stop" quiet_when_empty "chinon-fz506 11 13"
full "daemon: an empty READY drive is too" quiet_when_empty "teac-fd55fv RY E0" "model = teac-fd55fv"
check "daemon: an empty drive with pin 34 unconfigured is too" quiet_when_empty "teac-fd55fv XT E0"
check "daemon: a disk is not sized before the profile is set" waits_for_its_profile
full "daemon: polling does not turn a disk" quiet_with_a_disk
full "daemon: automount is opt-in" mounts_only_if_asked
full "daemon: a swap between two polls" swaps_between_polls
# shellcheck disable=SC2016
check "daemon: a label stays text" label_stays_text '../$(>/x) ;' '/dev/disk/by-label/..\x2f\x24\x28\x3e\x2fx\x29\x20\x3b'
full "daemon: the label .. makes no link" label_stays_text .. ''
check "daemon: strap profiles reach the kernel" reaches_the_kernel "teac-fd235hf " "generic " "tandon-40 DS1" \
	"teac-fd55gfr D1 LG I RY" "teac-fd55gfr U1 IU ML II DC2 E2" "teac-fd55gfr IS" "teac-fd55fv RY" \
	"teac-fd55fv XT U2" "teac-fd55fv RY HL IU" "teac-fd55fv RY HL U2 RE" "chinon-fz506 10 12" \
	"chinon-fz506 11 13" "chinon-fz506 12"
check "daemon: a bad file keeps the old settings" keeps_settings_on_a_bad_file
check "daemon: recalibration" recalibrates
full "daemon: polling leaves I/O alone" leaves_io_alone
check "daemon: killing it does no harm" survives_being_killed
check "daemon: the unit is hardened" unit_is_hardened
