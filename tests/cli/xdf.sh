# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Files of XDF disks. Uses the helpers of oddities.sh and kinds.sh.

# shellcheck source=tests/selftests/xdf-image.sh
. "$TOP/tests/selftests/xdf-image.sh"

# xdf_record CYLINDER HEAD NUMBER:BLOCK...: an ImageDisk track with a table of sizes, from a.img.
xdf_record() {
	local sector numbers=() sizes=()
	for sector in "${@:3}"; do
		numbers+=("${sector%:*}")
		sizes+=(0 $((1 << (${sector%:*} - 129))))
	done
	bytes 3 "$1" "$2" $(($# - 2)) 255 "${numbers[@]}" "${sizes[@]}"
	for sector in "${@:3}"; do
		bytes 1
		dd if=a.img skip=$((46 * $1 + ${sector#*:})) count=$((1 << (${sector%:*} - 130))) status=none
	done
}

# The blocks' places are those in fdutils' xdfcopy.
blocks_have_their_places() {
	head -c $XDF_BYTES /dev/urandom >a.img
	{
		printf 'IMD 1.18\r\n\032'
		xdf_record 1 0 131:0 130:22 132:2 134:24
		xdf_record 1 1 132:40 130:23 131:44 134:6
	} >a.imd
	exits 1 shugartctl convert a.imd b.img
	says "8 of 670 sectors (xdf-1840)" cat out
	cmp -i 23552 -n 23552 a.img b.img
}

# xdf_comes_back KIND
xdf_comes_back() {
	xdf_image a.img
	shugartctl convert --kind "$1" a.img made
	exits 0 shugartctl convert made b.xdf
	says "670 of 670 sectors (xdf-1840)" cat out
	cmp a.img b.xdf
	shugartctl extract made files
	cmp BIG.BIN files/BIG.BIN
}

bad_xdf_sector_hurts_its_file() {
	xdf_image a.img
	shugartctl convert a.img a.scp
	head -c 400 /dev/zero | tr '\0' '\001' |
		dd of=a.scp bs=1 seek=$(($(od -An -tu4 -j28 -N4 a.scp) + 100000)) conv=notrunc status=none
	exits 1 shugartctl convert a.scp b.img
	says "cylinder 1 head 1 sector 134" cat out
	says BIG.BIN cat out
}

check "XDF's blocks have their places" blocks_have_their_places
for kind in imd edsk scp hfe; do
	check "XDF comes back from $kind" xdf_comes_back $kind
done
check "a bad XDF sector hurts its file" bad_xdf_sector_hurts_its_file
