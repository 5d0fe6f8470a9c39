# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Sets the simulator up, changes disks, and checks what they hold.

SIM=/sys/kernel/config/shugart-sim
export PTY=/run/shugart/gw0
# Bytes of gap at high density in which the SPI engine cannot splice, so it writes whole tracks.
export NARROW=24

# The rig has a log of its own, and the programs and mounts that it can see are the host's.
if [[ ${RIG:-} ]]; then
	dmesg() { cat /dev/kmsg && if [[ $* == -c ]]; then echo >/dev/kmsg; fi; }
	PTY=$WORK/gw0
	end_leftovers() {
		while read -r server 2>/dev/null <"$WORK/case/server.pid" && kill "$server" 2>/dev/null; do
			sleep 0.3
		done
	}
else
	end_leftovers() {
		while killall -q shugartctl; do sleep 0.3; done
		umount /mnt 2>/dev/null
	}
fi

# set_sim FILE VALUE and get_sim FILE, where FILE is under the simulator's directory.
set_sim() { echo "${*:2}" >"$SIM/$1"; }
get_sim() { cat "$SIM/$1"; }

# What each board has of the lines that a case may need.
declare -A BOARD_HAS=([reference]="selects pin2 pin4 pin34" [bbc-fdc]="" [featherwing]="pin2 pin34")

board_has() { [[ " ${BOARD_HAS[$(<$SIM/wiring)]} " == *" $1 "* ]]; }

# needs LINE...: skips the case on a board that lacks one. "selects" is more than one of them.
needs() {
	local line
	for line; do
		board_has "$line" && continue
		echo "$(<$SIM/wiring) has no $line"
		exit "$SKIPPED"
	done
}

# needing LINE COMMAND...
needing() {
	needs "$1"
	"${@:2}"
}

# on_board WIRING COMMAND...
on_board() {
	set_sim wiring "$1"
	"${@:2}"
}

# stat_of NAME [DRIVE]
stat_of() { cat "/sys/block/fd${2:-0}/shugart/$1"; }

# drive NUMBER "MODEL STRAP..." [PROPERTY=VALUE]...: with no properties, the driver
# uses its generic profile. "datasheet" stands for the model's own figures.
drive() {
	(($1 == 0)) || needs selects
	set_sim "drive$1/model" "$2"
	set_sim "drive$1/properties" "${@:3}"
}

bind() {
	set_sim live 1
	[[ -b /dev/fd0 ]] || die "there is no /dev/fd0"
}

# event "ACTION VALUE" [DRIVE]
event() { set_sim "drive${2:-0}/event" "$1"; }

# stall_at MICROSECONDS NANOSECONDS [TURNS]: that long after the index, on the next three turns.
stall_at() {
	local turn
	for ((turn = 0; turn < ${3:-3}; turn++)); do
		event "@$((turn * 200000 + $1)) stall $2"
	done
}

# insert DISK [DRIVE] and eject [DRIVE] return when a hand would have finished.
insert() {
	eject "${2:-0}"
	event "insert $1" "${2:-0}"
	sleep 0.45
	# shellcheck disable=SC2046 # a list of words
	[[ -z ${WIRING:-} ]] || needs $(get_sim "drive${2:-0}/needs")
}

eject() {
	event eject "${1:-0}"
	sleep 0.45
}

as_user() { setpriv --reuid 1000 --regid 1000 --init-groups "$@"; }

random_file() { dd if=/dev/urandom of="$1" bs="$2" count=1 iflag=fullblock status=none; }

# stock_disk NUMBER FORMAT: a random disk that is made once for all cases, as that is slow.
stock_disk() {
	local stock=${WORK:-/tmp}/stock-$1-$2
	if [[ ! -e $stock.surface ]]; then
		random_file "$stock.img" "$(simdisk size "$2")"
		simdisk make "$2" "$stock.surface" "$stock.img"
	fi
	cp "$stock.img" "$1.img"
	simdisk copy "$2" "$SIM/disk$1/surface" "$stock.surface"
	printf '%s\n' "$2" "$stock.surface" "$stock.img" >"$1.format"
}

# disk NUMBER FORMAT [SIMDISK OPTION]...: holds NUMBER.img, made at random if need be.
disk() {
	if [[ ! -e $1.img && $* =~ ^[01]\ (pc-(1440|1200|720|(180|360),double-step)|amiga-880|mac-800)$ ]]; then
		stock_disk "$@"
		return
	fi
	[[ -e $1.img ]] || random_file "$1.img" "$(simdisk size "$2")"
	simdisk make "$2" "$SIM/disk$1/surface" "$1.img" "${@:3}"
	printf '%s\n' "$2" "${@:3}" >"$1.format"
}

blank_disk() {
	simdisk blank "$2" "$SIM/disk$1/surface" "${@:3}"
	printf '%s\n' "$2" "${@:3}" >"$1.format"
}

# fat_disk NUMBER FORMAT [LABEL]: with a file FILE.BIN that is like NUMBER.bin.
fat_disk() {
	mkfs.fat -C -n "${3:-DISK$1}" "$1.img" $(($(simdisk size "$2") / 1024)) >/dev/null
	random_file "$1.bin" 6000
	mcopy -i "$1.img" "$1.bin" ::FILE.BIN
	disk "$1" "$2"
}

# affs_image NUMBER ofs|ffs KILOBYTES LABEL and hfs_image NUMBER KILOBYTES LABEL make NUMBER.img,
# with a file FILE.BIN that is like NUMBER.bin.
affs_image() {
	random_file FILE.BIN 6000
	mkaffs "${@:2}" FILE.BIN >"$1.img"
	mv FILE.BIN "$1.bin"
}

hfs_image() {
	random_file "$1.bin" 6000
	head -c $(($2 * 1024)) /dev/zero >"$1.img"
	HOME=$PWD hformat -l "$3" "$1.img" >/dev/null
	HOME=$PWD hcopy -r "$1.bin" :FILE.BIN
}

# extract affs|hfs IMAGE NAME: copies that file here, without Linux's filesystem.
extract() {
	if [[ $1 == hfs ]]; then
		HOME=$PWD hmount "$2" >/dev/null
		HOME=$PWD hcopy -r ":$3" "$3"
	else
		unadf "$2" "$3"
	fi
}

# decode NUMBER: reads the disk's surface into NUMBER.now, without the driver.
decode() {
	local format
	mapfile -t format <"$1.format"
	simdisk read "${format[0]}" "$SIM/disk$1/surface" "$1.now" "${format[@]:1}"
}

# intact NUMBER: every sector is as NUMBER.img has it.
intact() {
	decode "$1" || die "line ${BASH_LINENO[0]}: disk $1 has the bad sectors above"
	cmp "$1.now" "$1.img"
}

# reads DISK BLOCK COUNT [DRIVE]: the driver returns what DISK.img holds there.
reads() {
	local range=(bs=$(($3 * 512)) skip=$(($2 * 512)) count=1 status=none)
	dd if="/dev/fd${4:-0}" of="got$1" iflag=direct,skip_bytes "${range[@]}" &&
		dd if="$1.img" iflag=skip_bytes "${range[@]}" | cmp - "got$1"
}

# Has the disk identified and turning, and the head on track 0. The first read may come from
# what identifying has read, and leave the head where the search for the disk's end did.
at_track_0() {
	reads 0 0 1
	reads 0 0 1
}

# writes DISK BLOCK COUNT [DRIVE]: of new random data, which DISK.img gets too.
writes() {
	local range=(if="new$1" bs=$(($3 * 512)) seek=$(($2 * 512)) conv=notrunc status=none)
	random_file "new$1" $(($3 * 512))
	dd of="/dev/fd${4:-0}" oflag=direct,seek_bytes "${range[@]}" &&
		dd of="$1.img" oflag=seek_bytes "${range[@]}"
}

# pc_drive [FORMAT [SIMDISK OPTION]...]: a 3.5-inch drive A with disk 0 in it.
pc_drive() {
	drive 0 teac-fd235hf
	disk 0 "${1:-pc-1440}" "${@:2}"
	insert 0
	bind
}

# bench_drive "MODEL STRAP..." FORMAT [NUMBER]: just switched on, with a protected disk.
bench_drive() {
	local number=${3:-0}
	drive "$number" "$1"
	disk 0 "$2"
	insert 0 "$number"
	event "protect 1" "$number"
	event "power 0" "$number"
	event "power 1" "$number"
}

# on_spi COMMAND...
on_spi() {
	set_sim spi 1
	"$@"
}

on_pi5() {
	set_sim spi_rp1 1
	set_sim spi_core_hz 200000000
	set_sim spi_cap 0
	on_spi "$@"
}

# round_trip MODEL FORMAT [SIMDISK OPTION]...
round_trip() {
	drive 0 "$1"
	disk 0 "${@:2}"
	insert 0
	bind
	exercise 0
}

# exercise DISK [DRIVE]: across the first track's end, and at the disk's.
exercise() {
	local blocks=$((($(wc -c <"$1.img") + 511) / 512))
	is "$(blockdev --getsz "/dev/fd${2:-0}")" $blocks
	reads "$1" 3 17 "${2:-0}"
	writes "$1" 7 3 "${2:-0}"
	writes "$1" $((blocks - 3)) 2 "${2:-0}"
	reads "$1" $((blocks - 4)) 3 "${2:-0}"
	intact "$1"
}

# swap_under_dirty_pages FORMAT DRIVE...
swap_under_dirty_pages() {
	drive 0 "${@:2}"
	disk 0 "$1"
	disk 1 "$1"
	insert 0
	bind
	exec 3<>/dev/fd0
	head -c 8192 /dev/zero >&3
	insert 1
	sync
	fails dd if=/dev/fd0 of=/dev/null count=1
	fails dd if=/dev/zero bs=8k count=1 >&3
	exec 3>&-
	reads 1 0 4
	logged 1 'changed while in use'
	is "$(get_sim drive0/gates)" 0
}

# launch COMMAND...: it runs on as $SERVER, until the case ends.
launch() {
	# The command may be slow to start, and an earlier one's log must not pass for its own.
	: >server.log
	"$@" >>server.log 2>&1 &
	SERVER=$!
	echo $SERVER >server.pid
}

# start_until PATTERN COMMAND...: for a line that comes before the command reads a disk.
start_until() {
	launch "${@:2}"
	until grep -q "$1" server.log; do
		kill -0 $SERVER || die "$(<server.log)"
		sleep 0.1
	done
}

# await_prompt TEXT TIMES: until so many lines of the command's log begin with TEXT. Under QEMU each
# look stalls a capture on another core, so there is time for a second try between two looks.
await_prompt() {
	local end=$(($(now) + 400000))
	until (($(grep -c "^$1" server.log) == $2)); do
		kill -0 "$SERVER" || die "it has ended without '$1': $(<server.log)"
		(($(now) < end)) || die "no '$1': $(<server.log)"
		sleep 2
	done
}

# start_server [OPTION]...
start_server() { start_until ^serving shugartctl serve ${RIG:+--link "$PTY"} "$@"; }

stop_server() {
	kill "$SERVER"
	wait "$SERVER"
}

# logged COUNT PATTERN
logged() {
	[[ $(dmesg | grep -cE "$2") == "$1" ]] ||
		die "line ${BASH_LINENO[0]}: expected $1 log lines with '$2'"
}

reset_board() {
	local name
	end_leftovers
	set_sim live 0
	# What happened while the last board went counts against the next case.
	LEFTOVER=$(dmesg | grep -E 'BUG:|WARNING:|Oops')
	for name in straight stuck_on stuck_off inverted noisy reversed read_ns stall_every_us quiet \
		stolen spi spi_optional spi_owns_pins spi_true_hz spi_byte_gap spi_errors spi_hangs spi_delay_us \
		spi_hidden spi_slow_us spi_slow_one_in; do
		set_sim $name 0
	done
	set_sim wiring "${WIRING:-reference}"
	set_sim strict 1
	set_sim spi_core_hz 400000000
	set_sim spi_rp1 0
	set_sim spi_cap 65532
	set_sim spi_late_us 200
	for name in 0 1 2 3; do
		set_sim drive$name/model ''
	done
	dmesg -c >/dev/null
}

board_is_sound() {
	local number
	for number in 0 1 2 3; do
		is "$(get_sim drive$number/violations)" 0
	done
	is "$(dmesg | grep -E 'BUG:|WARNING:|Oops|rcu.*stall|lockup|blocked for more|turning off the lock')${LEFTOVER:-}" ''
}
