# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What format a raw image is taken to be in. Uses the helpers of images.sh and oddities.sh.

# put FILE OFFSET BYTE...
put() { bytes "${@:3}" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }

# boot FILE TOTAL SECTORS HEADS [SIZE]
boot() {
	local size=${5:-512}
	put "$1" 11 $((size % 256)) $((size / 256))
	put "$1" 19 $(($2 % 256)) $(($2 / 256)) 0 0 0 "$3" 0 "$4" 0
}

# catalogue FILE OFFSET TOTAL [LENGTH]: Acorn's, with one file of that length from sector 2.
catalogue() {
	local length=${4:-0}
	put "$1" $(($2 + 261)) 8 $(($3 / 256)) $(($3 % 256)) 0 0 0 0 $((length % 256)) $((length / 256)) 0 2
}

# settled FILE FORMAT: with no warning.
settled() {
	exits 0 shugartctl convert --force "$1" a.imd
	is "$(sed 's/.*sectors //' out)" "($2)"
}

# doubted FILE FORMAT OTHER
doubted() {
	exits 0 shugartctl convert --force "$1" a.imd
	says "($2)" cat out
	says "--format${3:+ $3}" cat out
}

# by_boot_sector SIZE FORMAT BOOT_ARGUMENT...
by_boot_sector() {
	truncate -s "$1" a.img
	boot a.img "${@:3}"
	settled a.img "$2"
}

# by_bytes FILE SIZE FORMAT [OFFSET "BYTE..."]...
by_bytes() {
	local file=$1 format=$3
	truncate -s "$2" "$file"
	for (( ; $# > 3; )); do
		# shellcheck disable=SC2086
		put "$file" "$4" $5
		shift 2
	done
	settled "$file" "$format"
}

# not_ibm FILE SIZE FORMAT [OFFSET TEXT]: found with no warning, and written back the same.
not_ibm() {
	truncate -s "$2" "$1"
	(($# == 3)) || poke "$1" "$4" "$5"
	exits 0 shugartctl convert --kind raw "$1" "b$1"
	is "$(sed 's/.*sectors //' out)" "($3)"
	cmp "$1" "b$1"
}

shared_size() {
	truncate -s "$1" a.img
	doubted a.img "$2" "$3"
}

boot_sector_of_another_disk() {
	truncate -s 360K a.img
	boot a.img 1440 9 2
	doubted a.img pc-360 msx-360
	says "may be truncated" cat out
	truncate -s 300000 a.img
	exits 2 shugartctl convert --force a.img a.imd
	says "boot sector describes 737280" cat out
}

short_ssd() {
	truncate -s 1212 a.ssd
	catalogue a.ssd 0 "$1" 700
	settled a.ssd "$2"
	cp a.ssd a.img
	settled a.img "$2"
	shugartctl convert --format "$2" a.ssd b.img
	cmp -n 1212 a.ssd b.img
	is "$(wc -c <b.img)" $(($1 * 256))
	exits 2 shugartctl convert --force --format pc-720 a.ssd b.img
}

cut_through_a_file() {
	truncate -s 1000 a.ssd
	catalogue a.ssd 0 800 700
	exits 1 shugartctl convert a.ssd a.imd
	says "bad: cylinder 0 head 0 sector 3 4" cat out
}

two_sides() {
	head -c 409600 /dev/zero | tr '\0' a >a.ssd
	catalogue a.ssd 0 800
	catalogue a.ssd 204800 800
	settled a.ssd dfs-400
	shugartctl convert a.imd a.dsd
	cmp -n 2560 -i 204800:2560 a.ssd a.dsd
	cp a.dsd b.ssd
	shugartctl convert b.ssd b.dsd
	cmp a.dsd b.dsd
	exits 2 shugartctl convert a.dsd c.ssd
	says "--format dfs-200" cat out
	truncate -s 6000 a.dsd
	settled a.dsd dfs-400
}

# sides_in_turn FILE SECTORS
sides_in_turn() {
	truncate -s $(($2 * 256 + 512)) "$1"
	catalogue "$1" 0 "$2" 1
	catalogue "$1" $(($2 * 256)) "$2"
	shugartctl convert "$1" b.dsd
	is "$(wc -c <b.dsd)" $(($2 * 512))
	cmp -n 512 -i $(($2 * 256)):2560 "$1" b.dsd
}

# The first 40 sectors of format L are in use.
short_adfs() {
	truncate -s 10K a.adl
	put a.adl 0 40
	put a.adl 252 0 10 0 0 216 9
	put a.adl 510 3 0 0 72 117 103 111
	exits 1 shugartctl convert a.adl a.imd
	says "truncated" cat out
	cp a.adl a.adf
	doubted a.adf adfs-640 ''
	truncate -s 18K a.adl
	settled a.adl adfs-640
}

# The disc record of format F, in an image that ends where an Amiga's does.
short_adfs_f() {
	truncate -s 880K a.adf
	put a.adf 3520 10 10 2
	put a.adf 3536 0 0 25
	doubted a.adf adfs-1600 ''
}

one_side_as_dsd() {
	head -c 102400 /dev/urandom >a.ssd
	shugartctl convert a.ssd a.dsd
	cmp -n 2560 -i 2560:5120 a.ssd a.dsd
	is "$(wc -c <a.dsd)" 204800
}

format_is_not_recorded() {
	truncate -s 180K a.img
	shugartctl convert --format amstrad-data a.img a.imd
	says "to open this one, use --format amstrad-data" shugartctl convert a.imd b.img
	shugartctl convert --force --format pc-180 a.img a.imd
	exits 0 shugartctl convert --force a.imd b.img
	fails grep warning out
}

# Side 0 calls itself 1, as on a disk that was copied from the back of another.
side_id_is_given_back() {
	local cylinder format
	printf 'IMD 1.18\r\n\032' >a.imd
	for cylinder in 0 1 2; do
		bytes 5 $cylinder 64 2 2 1 2 1 1 2 7 2 8
	done >>a.imd
	format=$(shugartctl convert --json a.imd a.img | jq -r .format)
	shugartctl convert --format "$format" a.img b.imd
	cmp <(records a.imd) <(records b.imd)
}

check "a boot sector gives 81 cylinders" by_boot_sector 810K 81x2x10x512,rate=250 1620 10 2
check "a boot sector need not count spare cylinders" by_boot_sector 820K atari-820 1600 10 2
check "a boot sector gives 8 sectors" by_boot_sector 640K 80x2x8x512,rate=250 1280 8 2
check "a boot sector gives large sectors" by_boot_sector 1440K 80x2x9x1024,rate=500 1440 9 2 1024
check "a boot sector gives 20 sectors" by_boot_sector 1600K 80x2x20x512,rate=500 3200 20 2
check "a boot sector of a larger disk is a warning" boot_sector_of_another_disk
check "a media byte gives one side" by_bytes a.dsk 360K msx-360 512 "248 255 255" 1536 "248 255 255"
check "ADFS is told from a PC's disk" by_bytes a.img 320K adfs-320 252 "0 5" 513 "72 117 103 111"
check "a short ADFS image is padded, if its map allows" short_adfs
check "ADFS E is told from an Atari's disk" by_bytes a.adf 800K adfs-800 4 "10 5 2" 20 "0 128 12"
check "an Amiga's disk is known by its boot block" not_ibm a.img 880K amiga-880 0 DOS
check "or by .adf" not_ibm a.adf 880K amiga-880
check "at high density too" not_ibm a.adf 1760K amiga-1760
check "and with spare cylinders" not_ibm a.adf 902K 82x2x11x512,amiga,rate=253 0 DOS
check "ADFS is told from an Amiga's disk of the same size" short_adfs_f
check "an Atari's disk is told from an Amiga's" by_bytes a.adf 880K atari-880 11 "0 2" 19 "224 6" 24 "11 0 2 0"
check "880K is shared" shared_size 880K atari-880 amiga-880
check "HFS is a Macintosh's" not_ibm a.dsk 800K mac-800 1024 BD
check "MFS is a Macintosh's" not_ibm a.image 400K mac-400 1024 '\0322\0327'
check "ProDOS is recorded like a Macintosh's" not_ibm a.img 800K mac-800 1024 '\0\0\03\0\0365'
check "HFS at high density is MFM" by_bytes a.image 1440K pc-1440 1024 "66 68"
check "a short TR-DOS image is padded" by_bytes a.img 4K trdos-640 2274 "1 22 0 0 0 16"
check "a padded TR-DOS image keeps its size" by_bytes a.trd 640K trdos-160 2274 "1 25 0 0 0 16"
check "a disk's title is no signature" by_bytes a.ssd 100K dfs-100 0 "83 67 80" 262 "1 144"
check "a file's name is no signature" by_bytes a.trd 640K trdos-640 0 "83 73 78 67 76 65 73 82" \
	2274 "1 22 0 0 0 16"
check "a 1581 is known by its header" by_bytes a.img 800K commodore-1581 399360 "40 3 68"
check "an Ensoniq is known by its ID" by_bytes a.img 800K ensoniq-800 517 10 550 "73 68"
check "OS-9 gives its sides" by_bytes a.dsk 360K tandy-360 1 "5 160 18" 16 "3 0 18"
check "a padded .ssd has one side" by_bytes a.ssd 250K dfs-200 262 "3 32"
check "a suffix breaks a tie" by_bytes a.st 360K msx-360
check "a suffix does not beat the size" by_bytes a.ssd 720K pc-720 700000 1
check "a size that one format has needs no suffix" by_bytes disk 256256 8inch-sssd
check "200K is shared" shared_size 200K dfs-200 osborne-200
check "800K is shared" shared_size 800K atari-800 akai-800
check "a short .ssd of 80 tracks is padded" short_ssd 800 dfs-200
check "a short .ssd of 40 tracks is padded" short_ssd 400 dfs-100
check "an .ssd that ends inside a file has bad sectors" cut_through_a_file
check "two sides of DFS, in turn or interleaved" two_sides
check "two sides of 40 tracks in turn" sides_in_turn a.ssd 400
check "two sides in turn, in a .dsd" sides_in_turn a.dsd 800
check "one side as a .dsd gets a second" one_side_as_dsd
check "a raw image that will be taken for another says so" format_is_not_recorded
check "an unusual side ID can be given back" side_id_is_given_back
