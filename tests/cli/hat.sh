# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The HAT's netlist and EEPROM, without KiCad. wirings.sh holds the manual to the overlay, and
# "make board" holds the copper and the schematic to this netlist.

# shellcheck source=tests/cli/manual.sh
. "$TOP/tests/cli/manual.sh"

PCB=$TOP/hardware/shugart-hat.kicad_pcb

# read_netlist FILE: leaves "PART VALUE PAD NET" for each pad, in "pads".
read_netlist() {
	awk -F'"' '/^\t\t\(property "Reference"/ { part = $4 }
		/^\t\t\(property "Value"/ { value = $4; gsub(/ /, "_", value) }
		/^\t\t\(pad / { pad = $2 }
		/^\t\t\t\(net / { print part, value, pad, $2 }' "$1" >pads
}

# net PART PAD
net() { awk -v part="$1" -v pad="$2" '$1 == part && $3 == pad { print $4 }' pads; }

# joins PART PAD OTHER...: that is all on the pad's net. Another is like U1.3, or for a part with two
# ends, its value and what the other end is on, like 1k:GND.
joins() {
	local found
	found=$(awk -v net="$(net "$1" "$2")" -v self="$1.$2" 'NR == FNR { on[$1, $3] = $4; next }
		$4 == net && $1 "." $3 != self { print $1 ~ /^[RCF]/ ? $2 ":" on[$1, 3 - $3] : $1 "." $3 }' pads pads)
	is "$1.$2: $(sort <<<"$found" | xargs)" "$1.$2: $(printf '%s\n' "${@:3}" | sort | xargs)"
}

# The switch's commons are 2 and 5. WRITE joins them to 3 and 4, and READ ONLY to 1 and 6.
cable_side() {
	case $4 in
	24) joins "$2" "$3" SW1.3 && joins SW1 2 J2.24 && joins SW1 1 ;;
	28) joins "$2" "$3" SW1.5 1k:+5V && joins SW1 4 J2.28 && is "$(net SW1 6)" GND ;;
	*) joins "$2" "$3" "J2.$4" ${1:+1k:+5V} ;;
	esac
}

# matches_the_manual FILE
matches_the_manual() {
	local signal gpio header chip near far cable rows=0
	read_netlist "$1"
	while IFS='|' read -r signal gpio header chip near far cable; do
		is "$signal ${HEADER_GPIO[header]}" "$signal $gpio"
		grep -qE "^    description: Pins? .*\b$cable\b|^      Pins .*\b$cable\b" \
			<(grep -A 2 "^  $(line_of "$signal" | sed 's/^select./select/')-gpios:" \
				"$TOP/dts/bindings/shugart,floppy-bus.yaml")
		# An inverter's input is an odd pin, and its output the next towards pin 8.
		if [[ $chip == U3 ]]; then
			is "$signal $near" "$signal $((far < 7 ? far + 1 : far - 1))"
			joins J1 "$header" "330:$(net U3 "$near")"
			joins U3 "$near" "330:$(net J1 "$header")"
			cable_side input U3 "$far" "$cable"
		else
			is "$signal $far" "$signal $((near < 7 ? near + 1 : near - 1))"
			joins J1 "$header" "$chip.$near" 1k:GND
			cable_side '' "$chip" "$far" "$cable"
		fi
		rows=$((rows + 1))
	done < <(manual_rows "The reference circuit")
	is $rows 17
}

# notices PAD_OF_J2 NET: a board on which that pad has another net.
notices() {
	awk -v pad="\"$1\"" -v net="$2" '/^\t\t\(property "Reference"/ { j2 = /"J2"/ }
		/^\t\t\(pad / { here = j2 && $2 == pad } here && /^\t\t\t\(net / { $0 = "\t\t\t(net 1 \"" net "\")" } 1' \
		"$PCB" >wrong.kicad_pcb
	says "expected" matches_the_manual wrong.kicad_pcb
}

has_its_supplies() {
	local pad pin
	read_netlist "$PCB"
	for pad in J1:{2,4} U1:14 U2:14; do is "$pad $(net "${pad%:*}" "${pad#*:}")" "$pad +5V"; done
	for pad in J1:17 U3:14 U4:8; do is "$pad $(net "${pad%:*}" "${pad#*:}")" "$pad +3V3"; done
	for pad in J1:{6,9,14,20,25,30,34,39} J2:{1..33..2} U{1,2,3}:7 U3:13 U4:{1..4} J3:{2,3} JP1:2; do
		is "$pad $(net "${pad%:*}" "${pad#*:}")" "$pad GND"
	done
	joins J3 1 1.5A:+5V 100u:GND
	joins J3 4
	joins J1 27 U4.5 3.9k:+3V3
	joins J1 28 U4.6 3.9k:+3V3
	joins U4 7 JP1.1 1k:+3V3
	for pin in 3 5 8 10 13 23 24 26 37; do joins J1 $pin; done
	is "$(awk '$1 ~ /^U[123]/ { print $1, $2 }' pads | sort -u | xargs)" "U1 74LS06 U2 74LS06 U3 74LVC14A"
}

# crc BYTE...: bit by bit and unreflected, as Raspberry Pi's eeptools do it.
crc() {
	local byte bit state=0 result=0
	for byte in "$@" 0 0; do
		for bit in {0..7}; do
			state=$(((state << 1 | byte >> bit & 1) & 0xffff ^ (state >> 15) * 0x8005))
		done
	done
	for bit in {0..15}; do result=$((result << 1 | state >> bit & 1)); done
	echo $result
}

eeprom_names_the_overlay() {
	local bytes at=12 atom size starts=() gpio used=''
	"$TOP/build/bin/make-eeprom" >image
	read -ra bytes <<<"$(od -An -v -tu1 image | xargs)"
	is "$(crc {49..57})" $((0xbb3d))
	is "$(head -c 4 image) ${bytes[*]:4:8}" "R-Pi 1 0 3 0 ${#bytes[@]} 0 0 0"
	for atom in 0 1 2; do
		size=${bytes[at + 4]}
		is "${bytes[*]:at:8}" "$((atom + 1)) 0 $atom 0 $size 0 0 0"
		is "$(crc "${bytes[@]:at:size+6}")" $((bytes[at + size + 6] | bytes[at + size + 7] << 8))
		starts+=($((at + 8)))
		at=$((at + 8 + size))
	done
	is $at ${#bytes[@]}
	is "$(tail -c +$((starts[2] + 1)) image | head -c -2).dtbo" shugart.dtbo
	for gpio in {0..27}; do
		((bytes[starts[1] + 2 + gpio] == 0)) || used+="$gpio:${bytes[starts[1] + 2 + gpio]} "
	done
	is "$used" "$(manual_rows "The reference circuit" | cut -d'|' -f2 | sort -n | xargs printf '%s:128 ')"
	fails cmp -s image <("$TOP/build/bin/make-eeprom")
}

check "the HAT is wired as the manual says, pin for pin" matches_the_manual "$PCB"
check "a wrong net on it is noticed" notices 20 /DIRECTION
check "so is a WRITE GATE that goes round the switch" notices 24 /GATE_DRIVE
check "its supplies, its EEPROM and its spare pins" has_its_supplies
check "its EEPROM's image names the overlay" eeprom_names_the_overlay
