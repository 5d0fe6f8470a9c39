# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl serve, as FloppyBridge needs it: soon, and quietly.

PATIENCE_MS=4800

# answers_in_time "MODEL STRAP..." disk|blank_disk FORMAT [SIMDISK OPTION]...
answers_in_time() {
	local began
	drive 0 "$1"
	"$2" 0 "${@:3}"
	insert 0
	bind
	start_server --write
	began=$(now)
	says "hello/0 0 0/2/" gwclient "$PTY" start ask 2,3,20 0 read 0 2
	holds "$(now) - $began < $PATIENCE_MS"
}

# keeps_unidentified_disks_apart [STEP]...: the client takes those before the swap.
# Nothing says that the disk has left, so the server must go by what it has read of it.
keeps_unidentified_disks_apart() {
	local swap="echo eject >$SIM/drive0/event; sleep 0.5; echo insert 1 >$SIM/drive0/event; sleep 1"
	drive 0 "teac-fd55fv XT E0"
	disk 0 "${SCRATCHED[@]}"
	disk 1 "${SCRATCHED[@]}"
	set_sim stuck_off $((1 << 6))
	insert 0
	bind
	start_server --write
	gwclient "$PTY" start read 0 2 run "grep -q present /sys/block/fd0/shugart/media" "$@" run "$swap" erase 220 >out
	is "$(awk '{ print $2, $3, $NF }' out)" "0/2/200 ran 2"
	is "$(get_sim drive0/gates)" 0
}

# polls_quietly "MODEL STRAP..." FORMAT
polls_quietly() {
	local polls=() _
	drive 0 "$1"
	disk 0 "$2"
	bind
	start_server --write
	for _ in {1..20}; do polls+=(ask "22,2" 0 ask "20,3,34" 1 run "sleep 0.25"); done
	says " 0/0 ran" gwclient "$PTY" start "${polls[@]:0:8}" run "echo 0 >$SIM/drive0/steps" "${polls[@]}"
	is "$(get_sim drive0/steps)" 0
	gwclient "$PTY" start "${polls[@]:0:8}" \
		run "echo insert 0 >$SIM/drive0/event; echo protect 1 >$SIM/drive0/event" "${polls[@]}" >out
	is "$(awk '{ print $(NF - 1) }' out)" 0/1
}

SCRATCHED=(pc-720 --scratch --from 0 --to 400000)
check "serve does not wait for a scratched disk" answers_in_time teac-fd235hf disk "${SCRATCHED[@]}"
full "SPI: serve does not wait for a scratched disk" on_spi answers_in_time teac-fd235hf disk "${SCRATCHED[@]}"
full "nor in a drive with two speeds" answers_in_time "teac-fd55gfr I RY" disk pc-360,double-step --scratch --from 0 --to 200000
full "nor for a blank one" answers_in_time "teac-fd55gfr I RY" blank_disk pc-720
full "SPI: nor for a blank one" on_spi answers_in_time "teac-fd55gfr I RY" blank_disk pc-720
full "nor for a blank 3.5-inch one" answers_in_time teac-fd235hf blank_disk pc-1440
full "nor for a blank one at 360 rpm" answers_in_time teac-fd55gfr blank_disk pc-1200
full "nor for one with no IDs" answers_in_time "teac-fd55fv RY" disk pc-720 --foreign
check "serve keeps two disks apart that it has not identified" keeps_unidentified_disks_apart
full "also when it has closed the device meanwhile" keeps_unidentified_disks_apart run "sleep 35"
check "a client's polls do not step an empty drive" needing pin34 polls_quietly teac-fd235hf pc-720
full "nor an empty 5.25-inch one" needing pin34 polls_quietly "chinon-fz506 11 13" pc-1200
