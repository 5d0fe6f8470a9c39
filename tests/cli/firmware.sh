# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Applies the overlay and its parameters by the published rules of the Pi's firmware.

OVERLAY=$TOP/build/shugart.dtbo
export BUS=/floppy-bus

parameters() { fdtget -p "$OVERLAY" /__overrides__; }

# The overlay's nodes, by phandle.
NODES=()
find_nodes() {
	local child
	NODES[$(fdtget -d 0 "$OVERLAY" "$1" phandle)]=$1
	for child in $(fdtget -l "$OVERLAY" "$1"); do find_nodes "${1%/}/$child"; done
}
find_nodes /
unset 'NODES[0]'

# As the firmware reads a switch; it refuses any other word.
is_on() {
	[[ $1 =~ ^(on|yes|true|y|1|off|no|false|n|0)$ ]] || die "invalid override value '$1'"
	[[ $1 =~ ^(on|yes|true|y|1)$ ]]
}

# look_up VALUE "KEY=RESULT,...": an empty key is the default.
look_up() {
	[[ ,$2, =~ ,$1=([^,]*), || ,$2, =~ ,=([^,]*), ]] || die "no match for '$1'"
	echo "${BASH_REMATCH[1]}"
}

# switch_fragments "[+-=!]NUMBER..." VALUE
switch_fragments() {
	local rest=$1 states=(__dormant__ __overlay__) on=0
	[[ $1 != *[=!]* ]] || ! is_on "$2" || on=1
	while [[ $rest =~ ^([-+=!])([0-9]+)(.*) ]]; do
		case ${BASH_REMATCH[1]} in
		+) FRAGMENT[BASH_REMATCH[2]]=__overlay__ ;;
		-) FRAGMENT[BASH_REMATCH[2]]=__dormant__ ;;
		=) FRAGMENT[BASH_REMATCH[2]]=${states[on]} ;;
		*) FRAGMENT[BASH_REMATCH[2]]=${states[!on]} ;;
		esac
		rest=${BASH_REMATCH[3]}
	done
}

# Gives each fragment's body the name that FRAGMENT has for it. The firmware leaves the body's own
# phandle out when it merges it; fdtoverlay would not.
rename_fragments() {
	local number body
	for number in $(fdtget -l my.dtbo / | sed -n 's/^fragment@//p'); do
		body=$(fdtget -l my.dtbo "/fragment@$number")
		fdtput -d my.dtbo "/fragment@$number/$body" phandle 2>/dev/null || true
		[[ ${FRAGMENT[number]:-$body} != "$body" ]] || continue
		dtc -q my.dtbo | sed "/fragment@$number {/,/$body/s/$body/${FRAGMENT[number]}/
			s|@$number/$body|@$number/${FRAGMENT[number]}|g" |
			dtc -q -o my.dtbo.new -O dtb && mv my.dtbo.new my.dtbo
	done
}

# set_parameter NAME VALUE: changes my.dtbo. The declaration is phandles and strings.
set_parameter() {
	local bytes cells letter node target value
	read -ra bytes <<<"$(fdtget -t bu "$OVERLAY" /__overrides__ "$1")"
	((${#bytes[@]})) || die "unknown parameter $1"
	while ((${#bytes[@]})); do
		node=${NODES[bytes[3]]:-} target='' value=$2
		for ((bytes[3] = 4; bytes[bytes[3]]; bytes[3]++)); do
			printf -v letter '\\x%x' "${bytes[bytes[3]]}"
			target+=${letter@E}
		done
		bytes=("${bytes[@]:bytes[3]+1}")
		if [[ $target =~ ^(.*)\{(.*)\}$ ]]; then
			target=${BASH_REMATCH[1]}
			value=$(look_up "$2" "${BASH_REMATCH[2]}") || exit
		fi

		if [[ -z $node ]]; then
			switch_fragments "$target" "$value"
		elif [[ $target == name ]]; then
			FRAGMENT[${node//[^0-9]/}]=$value
		elif [[ $target == status ]]; then
			fdtput -t s my.dtbo "$node" status "$(is_on "$value" && echo okay || echo disabled)"
		elif [[ $target == *:* ]]; then
			read -ra cells <<<"$(fdtget -t u -d 0 my.dtbo "$node" "${target%:*}")"
			cells[${target#*:} / 4]=$value
			fdtput -t u my.dtbo "$node" "${target%:*}" "${cells[@]}"
		else
			fdtput -t s my.dtbo "$node" "$target" "$value"
		fi
	done
}

# apply BOARD [NAME=VALUE]...: makes board.dtb.
apply() {
	cp "$TOP"/build/kernels/6.12-arm64/usr/lib/linux-image-*/broadcom/"$1.dtb" base.dtb
	cp "$OVERLAY" my.dtbo
	local setting FRAGMENT=()
	for setting in "${@:2}"; do
		set_parameter "${setting%=*}" "${setting#*=}"
	done
	rename_fragments
	# Raspberry Pi OS's trees have this alias, and engine=gpio must do without it.
	[[ $* == *engine=gpio ]] || fdtput -t s base.dtb /aliases spi0 /soc/spi@7e204000
	fdtoverlay -i base.dtb -o board.dtb my.dtbo
}

fits_the_binding() {
	(cd "$TOP/dts/bindings" && dt-mk-schema -j .) >schema.json
	dt-validate -s schema.json -l shugart board.dtb >out 2>&1
	is "$(grep -E 'floppy-bus|flux@' out)" ''
}
