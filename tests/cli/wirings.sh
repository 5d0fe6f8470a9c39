# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Each board's wiring is the same in the overlay, the manual and the simulator. The suites
# then hold shugartctl to the simulator.

# shellcheck source=tests/cli/firmware.sh
. "$TOP/tests/cli/firmware.sh"
# shellcheck source=tests/cli/manual.sh
. "$TOP/tests/cli/manual.sh"

PI=bcm2711-rpi-4-b

# These print "LINE GPIO FLAGS" for each line, sorted. A flag of 1 is active low, and 16 a pull-up.
overlay_lines() {
	local property cells i
	for property in $(fdtget -p board.dtb $BUS | grep -e -gpios); do
		read -ra cells <<<"$(fdtget board.dtb $BUS "$property")"
		for ((i = 0; cells[i]; i += 3)); do
			[[ $property != select* ]] || property=select$((i / 3))
			echo "${property%-gpios} ${cells[i + 1]} ${cells[i + 2]}"
		done
	done | sort
}

# manual_lines HEADING
manual_lines() {
	local signal gpio header rest flags=0
	[[ $(manual_section "$1") != *"a low GPIO means asserted"* ]] || flags=1
	manual_rows "$1" | while IFS='|' read -r signal gpio header rest; do
		is "$signal ${HEADER_GPIO[header]}" "$signal $gpio"
		echo "$(line_of "$signal") $gpio $((flags | $([[ $rest == *pull-up* ]] && echo 16 || echo 0)))"
	done | sort
}

# simulator_lines BOARD
simulator_lines() {
	awk -v RS='[.]name = ' -v name="\"$1\"," '$1 == name {
		sub(/}.*/, "")
		split("READ:read-data WRITE:write-data GATE:write-gate PROTECT:write-protect PIN4:in-use", pairs)
		for (i in pairs) { split(pairs[i], pair, ":"); called[pair[1]] = pair[2] }
		pulled = match($0, /need_pull_up[^\n]*/) ? substr($0, RSTART, RLENGTH) : ""
		for (i = 1; i <= NF; i++) {
			if (split($i, word, /LINE_|]/) < 3)
				continue
			print word[2] in called ? called[word[2]] : tolower(word[2]), $(i + 2) + 0,
				/active_low = true/ + 16 * (pulled ~ word[2])
		}
	}' "$TOP/tests/sim/wirings.c" | sort
}

# all_agree BOARD HEADING LINES CABLE
all_agree() {
	apply $PI "board=$1"
	fits_the_binding
	overlay_lines >overlay
	is "$(wc -l <overlay) $(fdtget board.dtb $BUS shugart,cable)" "$3 $4"
	manual_lines "$2" >manual
	diff overlay manual
	simulator_lines "$1" | diff overlay -
}

# changes "SETTING..." "SETTING..." DIFFERENCE: what the second lot does to the first's lines.
changes() {
	# shellcheck disable=SC2086
	apply $PI $1 && overlay_lines >before && apply $PI $1 $2
	fits_the_binding
	is "$(overlay_lines | diff before - | grep '^[<>]' | xargs)" "$3"
}

every_pull_up() {
	local name settings=()
	for name in $(parameters | grep _pull_up); do settings+=("$name=true"); done
	apply $PI "${settings[@]}"
	is "$(overlay_lines | awk '$3 == 16 { print $1 }' | xargs)" "index pin34 read-data track0 write-protect"
}

takes_spi() {
	apply $PI "board=$1" engine=spi
	fits_the_binding
	is "$(fdtget board.dtb $BUS shugart,spi)" "$(fdtget board.dtb /soc/spi@7e204000/flux@0 phandle)"
	is "$(overlay_lines | awk '$2 >= 7 && $2 <= 11 { print $1, $2 }' | xargs)" "read-data 9 write-data 10"
}

refuses_unknown_boards() {
	says "no match for 'pcb'" apply $PI board=pcb
	exits 2 shugartctl wiring --board pcb
	says "reference, bbc-fdc or featherwing" cat out
	exits 2 shugartctl first-run --board bbc-fdc --pins step=2
	says "GPIO 2 is WRITE GATE" cat out
	is "$(ls)" "$(printf '%s\n' base.dtb my.dtbo out)"
}

check "the reference wiring is the same everywhere" all_agree reference "The reference circuit" 17 twisted
check "so is the FeatherWing's" all_agree featherwing FeatherWing 13 straight
check "so is bbc-fdc's" all_agree bbc-fdc bbc-fdc 11 straight
check "board=reference is the default" changes cable=twisted "board=bbc-fdc board=reference" ''
check "a board's lines can be moved" changes board=bbc-fdc "select0_pin=7 pin34_pin=26" \
	"> pin34 26 0 < select0 23 0 > select0 7 0"
check "lines can be absent" changes cable=twisted "density=off in_use=off pin34=off one_select=true" \
	"< density 12 0 < in-use 13 0 < pin34 25 0 < select1 18 0 < select2 19 0 < select3 16 0"
check "every input can be pulled up" every_pull_up
check "an input can be pulled up and active low" changes board=featherwing index_pull_up=active-low \
	"< index 4 1 > index 4 17"
check "bbc-fdc leaves SPI0 its pins" takes_spi bbc-fdc
check "so does the FeatherWing" takes_spi featherwing
check "an unknown board is refused" refuses_unknown_boards
