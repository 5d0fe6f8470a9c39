# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Copy-protected disks become flux that a drive can hold.
# Uses the helpers of images.sh, oddities.sh and kinds.sh.

# edsk "NUMBER SIZE_CODE IS_BAD FILE"...: a.edsk, of one track with the sectors in those files.
edsk() {
	local sector number code is_bad file
	printf 'Track-Info\r\n\0\0\0\0' >track
	bytes 0 0 1 2 2 $# 32 229 >>track
	for sector; do
		read -r number code is_bad file <<<"$sector"
		bytes 0 0 "$number" "$code" $((32 * is_bad)) $((32 * is_bad)) \
			$(($(wc -c <"$file") % 256)) $(($(wc -c <"$file") / 256))
	done >>track
	truncate -s 256 track
	for sector; do cat "${sector##* }"; done >>track
	truncate -s %256 track
	printf 'EXTENDED CPC DSK File\r\nDisk-Info\r\n' >a.edsk
	truncate -s 48 a.edsk
	bytes 1 1 0 0 $(($(wc -c <track) / 256)) >>a.edsk
	truncate -s 256 a.edsk
	cat track >>a.edsk
}

# fits_a_revolution GOOD ALL: a.edsk goes into an SCP file's 200 ms, and comes back with so many sectors.
fits_a_revolution() {
	shugartctl convert a.edsk a.scp >out 2>&1 || is $? 1
	fails grep "longer than" out
	is "$(od -An -tu4 -j692 -N4 a.scp | xargs)" 8000000
	says "$1 of $2 sectors" shugartctl convert a.scp b.edsk
}

every_size_on_one_track() {
	local number sectors=("0 0 0 first" "1 1 0 second")
	head -c 128 /dev/urandom >first
	head -c 256 /dev/urandom >second
	for number in {2..15}; do sectors+=("$number $number 1 second"); done
	edsk "${sectors[@]}"
	fits_a_revolution 2 16
	cmp -i 512:0 -n 384 b.edsk <(cat first second)
}

sector_of_8k() {
	head -c 6144 /dev/urandom >data
	edsk "1 6 1 data"
	fits_a_revolution 0 1
	cmp -i 512:0 -n 6000 b.edsk data
}

# Sector 1 has 4096 bytes, which are those of a track with sectors 2 and 3. Sector 4 comes after it.
good_sectors_within_a_good_one() {
	head -c 1024 /dev/urandom >inner
	head -c 1024 /dev/urandom >last
	cat inner inner >a.img
	shugartctl convert --format 1x1x2x1024,first=2 a.img a.imd
	mkimage dmk a.imd a.dmk
	dd if=a.dmk of=outer bs=1 skip=144 count=4096 status=none
	edsk "1 5 0 outer" "2 3 0 inner" "3 3 0 inner" "4 3 0 last"
	fits_a_revolution 4 4
	cmp -i 512 a.edsk b.edsk
}

# The second sector has three copies, which differ from byte 256 on.
weak_edsk() {
	head -c 512 /dev/urandom >data
	for _ in 1 2 3; do head -c 256 data && head -c 256 /dev/urandom; done >copies
	edsk "1 2 0 data" "2 2 1 copies" "3 2 0 data"
}

# The opcode for a byte of weak cells is F4, sent with its bits in reverse.
weak_cells() { tail -c +1025 "$1" | tr -cd '\057' | wc -c; }

weak_sector_goes_through_hfe() {
	weak_edsk
	exits 1 shugartctl convert a.edsk a.hfe
	fails grep weak out
	is "$(head -c 8 a.hfe)" HXCHFEV3
	holds "$(weak_cells a.hfe) >= 500 && $(weak_cells a.hfe) <= 516"
	exits 1 shugartctl convert a.hfe b.edsk
	says "2 of 3 sectors" cat out
	is "$(od -An -tu2 -j294 -N2 b.edsk | xargs)" 1536
	cmp -i 1024:0 -n 250 b.edsk data
	cmp -i 1536:0 -n 250 b.edsk data
	fails cmp -i 1024:1536 -n 512 b.edsk b.edsk
}

weak_bits_are_named() {
	local kind
	weak_edsk
	for kind in imd hfe1 scp; do
		exits 1 shugartctl convert --kind $kind a.edsk "made.$kind"
		says "cannot hold weak bits" cat out
	done
}

check "sectors of every size fit one track" every_size_on_one_track
check "a sector of 8K fits a revolution" sector_of_8k
check "good sectors may lie within a good one" good_sectors_within_a_good_one
check "a weak sector goes through HFE and back" weak_sector_goes_through_hfe
check "weak bits that are lost are named" weak_bits_are_named
