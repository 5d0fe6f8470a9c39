# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Files of disks that are not as regular as a raw image is.

bytes() {
	local escapes
	printf -v escapes '\\0%o' "$@"
	printf %b "$escapes"
}

# record CYLINDER HEAD [MODE SIZE_CODE SECTOR...]: an ImageDisk track, by default of a 360K
# disk. Each sector is filled with its number. STRIDE=2 puts it at twice its cylinder.
record() {
	(($# > 2)) || set -- "$1" "$2" 5 2 {1..9}
	local number cylinders=() sectors=()
	for number in "${@:5}"; do
		[[ -z ${STRIDE:-} ]] || cylinders+=("$1")
		sectors+=(2 "$number")
	done
	bytes "$3" $(($1 * ${STRIDE:-1})) $(($2 | (${STRIDE:-0} ? 128 : 0))) $(($# - 4)) "$4" "${@:5}" \
		"${cylinders[@]}" "${sectors[@]}"
}

# imd SIDES CYLINDERS [CYLINDER HEAD RECORD...]: a.imd, with that one track in place or added.
imd() {
	local cylinder head
	printf 'IMD 1.18\r\n\032' >a.imd
	for ((cylinder = 0; cylinder < $2; cylinder++)); do
		for ((head = 0; head < $1; head++)); do
			[[ "$cylinder $head" == "${3:-} ${4:-}" ]] || record $cylinder $head
		done
	done >>a.imd
	(($# == 2)) || record "${@:3}" >>a.imd
}

# majority_decides SIDES ODD_TRACK...
majority_decides() {
	imd "$1" 8
	shugartctl convert a.imd regular.img
	imd "$1" 8 "${@:2}"
	exits 0 shugartctl convert a.imd a.img
	says "have no place in a raw image" cat out
	cmp a.img regular.img
}

first_track_does_not_set_the_mode() {
	imd 2 8 0 1 2 0 1 2 3
	exits 1 shugartctl convert --json a.imd a.img
	is "$(grep '^{' out | jq -c '[.format, .bad]')" '["8x2x9x512,rate=250",9]'
}

# lost_sectors COUNT ODD_TRACK...
lost_sectors() {
	imd 1 40 "${@:2}"
	exits 1 shugartctl convert a.imd a.img
	says "$((360 - $1)) of 360 sectors (pc-180)" cat out
	exits 1 shugartctl analyze a.imd
	says "bad: cylinder $2 head 0" cat out
	exits 1 shugartctl convert a.imd b.imd
	says "$1 sectors that the other tracks have" cat out
}

stated_format() {
	imd 1 40
	shugartctl convert a.imd regular.img
	STRIDE=2 imd 1 40
	shugartctl convert --format pc-180 a.imd a.img
	cmp a.img regular.img
	exits 2 shugartctl convert --format dfs-100 a.imd b.img
	says "no sector fits" cat out
}

# Cylinder 0 has a sector of its own, with a bad CRC, as protection.
what_is_left_out_is_named_and_not_counted() {
	imd 2 40
	shugartctl convert a.imd regular.img
	bytes 5 0 0 1 1 66 6 0 >>a.imd
	exits 0 shugartctl convert a.imd a.img
	says "taken as pc-360: stray sectors are left out, such as cylinder 0 head 0 sector 66" cat out
	says "720 of 720 sectors" cat out
	cmp a.img regular.img
	says "stray sectors" jq .note <(shugartctl convert --force --json a.imd a.img)
}

# The line gives the format that brings the side back.
side_in_another_encoding() {
	local cylinder format
	printf 'IMD 1.18\r\n\032' >a.imd
	for ((cylinder = 0; cylinder < 40; cylinder++)); do
		record $cylinder 0 2 1 {0..9} && record $cylinder 1
	done >>a.imd
	exits 0 shugartctl convert a.imd a.img
	is "$(wc -c <a.img)" 102400
	format=$(sed -n 's/.*side 1 is left out.*"--format \(.*\)"/\1/p' out)
	says "760 of 760 sectors" shugartctl convert --force --format "$format" a.imd a.img
}

padding_is_ignored() {
	imd 1 2
	bytes 26 26 26 >>a.imd
	says "18 of 18" shugartctl convert a.imd a.img
	bytes 0 >>a.imd
	exits 1 shugartctl convert --force a.imd a.img
}

acorn_suffixes() {
	truncate -s 400K a.dsd a.img
	says "(dfs-400)" shugartctl convert a.dsd a.imd
	says "(atari-400)" shugartctl convert --force a.img a.imd
	truncate -s 200K a.dsd a.SSD
	says "(40x2x10x256,fm" shugartctl convert --force a.dsd a.imd
	says "(dfs-200)" shugartctl convert --force a.SSD a.imd
}

check "an extra sector does not shift a raw image" majority_decides 2 4 0 5 2 {1..10}
check "a leftover track does not add a side" majority_decides 1 3 1
check "a duplicator's mark does not add a cylinder" majority_decides 2 8 0 2 0 1
check "one FM track does not set its side's encoding" first_track_does_not_set_the_mode
check "a lost ID is reported" lost_sectors 1 7 0 5 2 1 2 3 4 6 7 8 9
check "a dead track is reported" lost_sectors 9 7 0 5 2
check "a dead last track is reported" lost_sectors 9 39 0 5 2
check "a stated format takes its stepping from the file" stated_format
check "what is left out is named, and not counted" what_is_left_out_is_named_and_not_counted
check "a side in another encoding can be had back" side_in_another_encoding
check "padding after an IMD file is ignored" padding_is_ignored
check "Acorn's suffixes choose the format" acorn_suffixes
