# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The overlay and each of its parameters, on the mainline Pi 3 and Pi 4 trees.

# shellcheck source=tests/cli/firmware.sh
. "$TOP/tests/cli/firmware.sh"

reference_wiring() {
	apply "$1"
	fits_the_binding
	local gpio line
	gpio=$(fdtget board.dtb /soc/gpio@7e200000 phandle)
	for line in density:12 in-use:13 index:4 motor:20 direction:21 step:22 write-data:10 \
		write-gate:23 track0:5 write-protect:6 read-data:9 side:24 pin34:25; do
		is "$(fdtget board.dtb $BUS "${line%:*}-gpios")" "$gpio ${line#*:} 0"
	done
	is "$(fdtget board.dtb $BUS select-gpios)" "$gpio 17 0 $gpio 18 0 $gpio 19 0 $gpio 16 0"
	is "$(fdtget -d none board.dtb $BUS/drive@0 status $BUS/drive@1 status | xargs)" "none disabled"
}

# All at once, each with a value of its own, which must turn up in its own place.
every_parameter() {
	local name settings=(cable=straight) pin=0 cells line index
	local -A expected
	for name in $(parameters); do
		case $name in
		engine | cable | board | density | in_use | pin34 | one_select | *_pull_up) continue ;;
		fd?) expected[$name]=on ;;
		fd?_pin34) expected[$name]=ready ;;
		fd?_pin2) expected[$name]=low-is-high ;;
		fd?_cylinders) expected[$name]=4${name:2:1} ;;
		fd?_step_us) expected[$name]=400${name:2:1} ;;
		*_pin) expected[$name]=$((pin += 1)) ;;
		*_active_low) expected[$name]=1 ;;
		*) die "no test for $name" ;;
		esac
		settings+=("$name=${expected[$name]}")
		grep -qF "\`$(sed 's/^fd[0-3]/fdN/; s/.*_pin$/LINE_pin/; s/.*_active/LINE_active/' <<<"$name")" \
			"$TOP/docs/overlay.md"
	done
	apply "$1" "${settings[@]}"
	fits_the_binding

	is "$(fdtget board.dtb $BUS shugart,cable)" straight
	for name in "${!expected[@]}"; do
		line=${name%_pin} && line=${line%_active_low} && line=${line//_/-}
		if [[ $name == fd? ]]; then
			is "$(fdtget board.dtb "$BUS/drive@${name:2}" status)" okay
		elif [[ $name == fd* ]]; then
			is "$(fdtget board.dtb "$BUS/drive@${name:2:1}" "shugart,${line:4}")" "${expected[$name]}"
		else
			index=1
			[[ $name == *_pin ]] || index=2
			[[ $line != select? ]] || { index=$((index + 3 * ${line:6})) && line=select; }
			read -ra cells <<<"$(fdtget board.dtb $BUS "$line-gpios")"
			is "$name ${cells[index]}" "$name ${expected[$name]}"
		fi
	done
}

# offers_spi ENGINE: the bus, and not the controller, has SPI0's pins.
offers_spi() {
	local spi=/soc/spi@7e204000
	is "$(fdtget board.dtb $BUS shugart,engine $BUS pinctrl-names $spi status $spi/spidev@0 status $spi pinctrl-0 | xargs)" \
		"$1 spi okay disabled"
	is "$(fdtget board.dtb $BUS shugart,spi $BUS pinctrl-0)" \
		"$(fdtget board.dtb $spi/flux@0 phandle /soc/gpio@7e200000/shugart-spi phandle)"
}

# with_spi ENGINE BOARD SETTING...
with_spi() {
	apply "${@:2}"
	fits_the_binding
	offers_spi "$1"
}

# without_spi BOARD SETTING...
without_spi() {
	apply "$@"
	is "$(fdtget -d none board.dtb $BUS shugart,spi /soc/spi@7e204000 status | xargs)" "none disabled"
}

mainline_needs_no_alias() {
	fdtoverlay -i "$TOP"/build/kernels/6.12-arm64/usr/lib/linux-image-*/broadcom/"$1.dtb" -o board.dtb \
		"$TOP/build/shugart-mainline.dtbo"
	offers_spi auto
}

# It would hide the board's own, which raspi-config sets.
has_no_parameter_spi() {
	says "unknown parameter spi" apply "$1" spi=off
}

engine_refuses_nonsense() {
	says "no match for 'dma'" apply "$1" engine=dma
}

binding_refuses_nonsense() {
	apply "$1" fd0_step_us=1
	(fits_the_binding) && die "a step time of 1 us passed"
	says "less than the minimum" cat out
}

for board in bcm2837-rpi-3-b bcm2711-rpi-4-b; do
	check "$board: the reference wiring" reference_wiring $board
	check "$board: every parameter" every_parameter $board
	check "$board: the driver chooses the engine" with_spi auto $board
	check "$board: engine=spi" with_spi spi $board engine=gpio engine=spi
	check "$board: the overlay for mainline trees" mainline_needs_no_alias $board
done
for settings in engine=gpio "engine=spi engine=gpio" read_data_pin=26 write_data_pin=26; do
	# shellcheck disable=SC2086
	check "$settings leaves SPI0 alone" without_spi bcm2837-rpi-3-b $settings
done
check "spi is not a parameter of the overlay" has_no_parameter_spi bcm2837-rpi-3-b
check "an unknown engine is refused" engine_refuses_nonsense bcm2837-rpi-3-b
check "the binding refuses nonsense" binding_refuses_nonsense bcm2837-rpi-3-b
