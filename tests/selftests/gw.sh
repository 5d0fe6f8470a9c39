# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl serve and captures, judged by Greaseweazle's own tool. Run it through
# tests/gw-test, which answers the VM's requests for the host.

# Each kind of disk: Greaseweazle's format, its image's extension and size, and the surface.
declare -A KIND=(
	[ibm]="ibm.1440 img 1474560 pc-1440"
	[amiga]="amiga.amigados adf 901120 amiga-880 --scatter"
	[mac]="mac.800 img 819200 mac-800 --scatter"
	[commodore]="commodore.1541 d64 196608 40x1x9x512,double-step --scatter"
	[apple]="apple2.appledos.140 do 143360 35x1x9x512,double-step --scatter"
	[northstar]="northstar.mfm.ss img 179200 35x1x9x512,double-step --holes 10 --rotate 5"
)

if [[ ${RIG:-} ]]; then
	# The case is on the host already, and so are its files.
	host() {
		case $1 in
		gw) "$GW" "${@:2}" 2>&1 ;;
		client) "$GW" "$3" --device "$PTY" "${@:4}" 2>&1 ;;
		*) "$@" ;;
		esac
	}
	send() { :; }
	fetch() { :; }
else
	exec 7<>/dev/vport0p1 8<>/dev/vport0p2

	host_status() {
		local line
		while IFS= read -r line <&7 && [[ $line != "status "* ]]; do
			echo "$line"
		done
		return "${line#status }"
	}

	host() {
		echo "$*" >&7
		host_status
	}

	send() {
		echo "take $1 $(wc -c <"$1")" >&7
		cat "$1" >&7
		host_status
	}

	fetch() {
		local size
		echo "give $1" >&7
		read -r size <&7
		dd bs="$size" count=1 iflag=fullblock status=none <&7 >"$1"
		host_status
	}
fi

# use KIND DRIVE...: a random image, here as 0.img and on the host as $IMAGE.
use() {
	local extension size
	read -r FORMAT extension size SURFACE PLACING <<<"${KIND[$1]}"
	IMAGE=disk.$extension
	COPY=copy.$extension
	random_file "$IMAGE" "$size"
	send "$IMAGE"
	cp "$IMAGE" 0.img
	drive 0 "${@:2}"
}

# Greaseweazle encodes the disk. A 48 tpi one has every other position of the surface.
# shellcheck disable=SC2086
insert_recorded() {
	local step=1
	[[ $SURFACE != *double-step ]] || step=2
	host gw convert --format "$FORMAT" --out-tracks step=$step "$IMAGE" flux.scp::revs=1 >log
	host simdisk from-scp "$SURFACE" surface flux.scp $PLACING
	fetch surface
	simdisk copy "$SURFACE" "$SIM/disk0/surface" surface
	insert 0
	bind
}

# serve_host [OPTION]...: QEMU's UART is slow, so it is used only if LINK is "uart". The other
# port is no terminal, so it is joined to the server's pseudo-terminal.
serve_host() {
	if [[ ${LINK:-} == uart ]]; then
		start_server --port /dev/ttyS1 "$@"
		return
	fi
	start_server "$@"
	[[ -z ${RIG:-} ]] || return 0
	exec 9<>"$PTY"
	dd bs=64k status=none <&8 >&9 &
	dd bs=64k status=none <&9 >&8 &
	trap 'killall -q dd || true' EXIT
}

# client ACTION ARGUMENT...: gw on the host, through the server. Its output is left in "out".
client() {
	local status=0
	if [[ -z ${RIG:-} ]]; then spin & fi
	host client "${LINK:-virtio}" "$1" ${FORMAT:+--format "$FORMAT"} "${@:2}" >out || status=$?
	[[ ${RIG:-} ]] || kill $!
	# gw's status does not show that the device refused something.
	! grep -q "Command Failed" out || status=1
	((status == 0)) || die "gw $1 failed: $(tail out)"
}

# all_at_once: the last run needed no second try at any track.
all_at_once() { fails grep -i 'retry\|warning' out; }

reads_back() {
	client read "$@" "$COPY"
	all_at_once
	fetch "$COPY"
	cmp "$COPY" 0.img
}

# gw_reads KIND MODEL [OPTION]...
gw_reads() {
	local began
	use "$1" "$2" datasheet
	insert_recorded
	serve_host
	sleep 4
	began=$(now)
	reads_back "${@:3}"
	echo "note: figure|${ENGINE:-GPIO}: gw read of $FORMAT (emulated${RIG:+, on the rig})|$((($(now) - began + 999) / 1000))|s|${LIMIT:-}"
	holds "$(stat_of longest_irq_off_ns) <= 250000000"
}

# gw_writes KIND MODEL [OPTION]...: onto a blank disk, which turns a little fast.
gw_writes() {
	use "$1" "$2" datasheet
	blank_disk 0 "$SURFACE"
	set_sim drive0/speed_ppm 6000
	insert 0
	bind
	serve_host --write
	client write "${@:3}" "$IMAGE"
	says "All tracks verified" cat out
	sed -n 's/.*Retry/note: &/p' out
	holds "$(grep -c Retry out) <= 2"
	case $1 in
	ibm | amiga) intact 0 ;;
	*) reads_back "${@:3}" ;;
	esac
}

# gw_decodes_a_capture KIND MODEL [OPTION]...
gw_decodes_a_capture() {
	use "$1" "$2" datasheet
	insert_recorded
	shugartctl read "${@:3}" ours.scp || (($? == 1))
	send ours.scp
	exits 0 host gw convert --format "$FORMAT" ours.scp "$COPY"
	fetch "$COPY"
	cmp "$COPY" 0.img
}

# gw_decodes_a_copy KIND MODEL EXTENSION [OPTION]...: of flux whose sectors mean nothing to shugartctl.
# shellcheck disable=SC2086
gw_decodes_a_copy() {
	use "$1" "$2" datasheet
	blank_disk 0 "$SURFACE" $PLACING
	insert 0
	bind
	host gw convert --format "$FORMAT" "$IMAGE" "flux.$3" >log
	fetch "flux.${3%::*}"
	exits 0 shugartctl write "flux.${3%::*}"
	says "not verified" cat out
	serve_host
	reads_back "${@:4}"
}

refuses_a_capture_of_sector_holes() {
	use northstar "$WIDE" datasheet
	insert_recorded
	serve_host
	FORMAT='' client read --raw --hard-sectors --tracks c=0:h=0 holes.scp
	stop_server
	fetch holes.scp
	exits 2 shugartctl write holes.scp
	says "hard-sectored" cat out
	is "$(get_sim drive0/gates)" 0
}

leaves_out_a_mark_beyond_the_drive() {
	use commodore "$WIDE" datasheet cylinders=35
	blank_disk 0 "$SURFACE"
	insert 0
	bind
	host gw convert --format "$FORMAT" --tracks c=0,1,39 "$IMAGE" flux.scp >log
	fetch flux.scp
	exits 0 shugartctl write flux.scp
	says "cylinder 39 head 0: the drive has no such track" cat out
	is "$(get_sim drive0/gates)" 2
}

# From here on, Greaseweazle runs in the VM, on a few tracks.
gw() {
	if [[ ! -e /tmp/gw ]]; then
		host pack
		fetch gw.tar
		mkdir /tmp/gw && tar -xf gw.tar -C /tmp/gw && rm gw.tar
	fi
	/tmp/gw/tests/gw "$@"
}

# first_tracks_go_both_ways GW_OPTION...: to a server that lets clients write.
first_tracks_go_both_ways() {
	local some=(--format ibm.720 --tracks c=0 "$@")
	exits 0 gw read "${some[@]}" copy.img
	all_at_once
	cmp -n 9216 copy.img 0.img
	random_file new.img 9216
	dd if=new.img of=0.img conv=notrunc status=none
	exits 0 gw write "${some[@]}" 0.img
	says "All tracks verified" cat out
	intact 0
}

# The SPI engine polls INDEX every 100 us, which is 0.15 rpm.
measures_300_rpm() {
	local error=0.05
	[[ $ENGINE == GPIO ]] || error=0.2
	exits 0 gw rpm --device "$PTY"
	awk -v error=$error '$1 == "Rate:" && $2 > 300 - error && $2 < 300 + error { near = 1 }
		END { exit !near }' out || die "$(<out)"
}

works_on_the_pseudo_terminal() {
	pc_drive pc-720
	start_server
	says "Write Protected" gw erase --device "$PTY" --tracks c=0
	measures_300_rpm
	stop_server
	start_server --write
	first_tracks_go_both_ways --device "$PTY"
	first_tracks_go_both_ways --device "$PTY" --fake-index 300rpm
	gw erase --device "$PTY" --tracks c=1:h=0
	is "$(decode 0 | wc -l)" 9
	gw erase --device "$PTY" --tracks c=2:h=0 --hfreq
	is "$(decode 0 | wc -l)" 18
}

# The kernel's dummy controller is both ends of the cable. gw is not told where to look.
works_on_the_gadget() {
	pc_drive pc-720
	modprobe -a dummy_hcd cdc-acm
	modprobe g_serial iProduct=Shugart-gw-compat
	sleep 2
	start_server --write --port /dev/ttyGS0
	stty -F /dev/ttyACM0 raw -echo
	gwclient /dev/ttyACM0 start ask 8,4,1,1 0 send 160,160,160
	is "$(gwclient /dev/ttyACM0 start) $(get_sim drive0/gates)" "hello/0 0"
	first_tracks_go_both_ways
	echo 0 >/sys/bus/usb/devices/1-1/authorized
	sleep 2
	echo 1 >/sys/bus/usb/devices/1-1/authorized
	sleep 3
	first_tracks_go_both_ways
}

MICRO=teac-fd235hf
MINI=teac-fd55gfr
WIDE=tandon-40
for ENGINE in GPIO SPI; do
	engine=()
	[[ $ENGINE == GPIO ]] || engine=(on_spi)
	LIMIT=135 check "$ENGINE: gw reads 1.44M" "${engine[@]}" gw_reads ibm $MICRO
	check "$ENGINE: gw reads an Amiga's disk" "${engine[@]}" gw_reads amiga $MICRO
	check "$ENGINE: gw reads a 1541's" "${engine[@]}" gw_reads commodore $MINI --tracks step=2
	check "$ENGINE: gw reads an Apple II's" "${engine[@]}" gw_reads apple $WIDE
	LINK=uart check "$ENGINE: gw reads a North Star's, through a UART" in_linux "${engine[@]}" gw_reads northstar $WIDE --hard-sectors
	check "$ENGINE: gw writes 1.44M" "${engine[@]}" gw_writes ibm $MICRO
	check "$ENGINE: gw writes an Amiga's disk" "${engine[@]}" gw_writes amiga $MICRO
	check "$ENGINE: gw writes a 1541's" "${engine[@]}" gw_writes commodore $MINI --tracks step=2
	check "$ENGINE: gw writes an Apple II's" "${engine[@]}" gw_writes apple $WIDE
	check "$ENGINE: gw decodes a capture of an Amiga's disk" "${engine[@]}" gw_decodes_a_capture amiga $MICRO
	check "$ENGINE: gw decodes a capture of a 1541's" "${engine[@]}" gw_decodes_a_capture commodore $WIDE
	check "$ENGINE: gw decodes a capture of a Macintosh's" "${engine[@]}" gw_decodes_a_capture mac $MICRO
	check "$ENGINE: gw decodes a capture of an Apple II's" "${engine[@]}" gw_decodes_a_capture apple $WIDE
	check "$ENGINE: gw decodes a capture of a North Star's" "${engine[@]}" gw_decodes_a_capture northstar $WIDE
	check "$ENGINE: gw reads a 1541's flux that shugartctl wrote" "${engine[@]}" gw_decodes_a_copy commodore $WIDE scp
	check "$ENGINE: gw works on the pseudo-terminal" in_linux "${engine[@]}" works_on_the_pseudo_terminal
done
check "gw reads a North Star's flux that shugartctl wrote" gw_decodes_a_copy northstar $WIDE scp --hard-sectors
check "gw reads an Apple II's HFE file that shugartctl wrote" gw_decodes_a_copy apple $WIDE hfe::version=3
check "flux that is cued by sector holes is not written" refuses_a_capture_of_sector_holes
check "an unknown track beyond the drive's end is left out" leaves_out_a_mark_beyond_the_drive
check "gw works on the USB gadget, and after the host has dropped it" in_linux works_on_the_gadget
