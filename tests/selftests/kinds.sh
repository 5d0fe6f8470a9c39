# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Each kind of image file, to and from a drive.

# blank_with_image FORMAT [PROPERTY=VALUE]...: a blank disk in the drive, and 0.img and 0.imd for it.
blank_with_image() {
	drive 0 teac-fd235hf "${@:2}"
	blank_disk 0 "$1"
	insert 0
	bind
	random_file 0.img "$(simdisk size "$1")"
	shugartctl convert --format "$1" 0.img 0.imd
}

# writes_kind KIND FORMAT
writes_kind() {
	blank_with_image "$2"
	case $1 in
	kryoflux) mkdir made && mkimage kryoflux 0.imd made/track ;;
	td0* | msa | d88 | dmk) mkimage "$1" 0.imd made ;;
	*) shugartctl convert --kind "$1" 0.imd made ;;
	esac
	exits 0 shugartctl write made
	intact 0
	exits 0 shugartctl verify --format "$2" made
}

# reads_kind FILE
reads_kind() {
	pc_drive 2x2x18x512 --interleave 2
	shugartctl read --format 2x2x18x512 "$1"
	shugartctl convert "$1" out.img
	cmp out.img 0.img
}

# A DMK track with one FM sector of zeros, whose mark is FA as in a TRS-80's directory.
writes_the_rare_mark() {
	blank_with_image 1x1x1x256,fm
	printf 'IMD 1.18\r\n\032\002\000\000\001\001\001\002\000' >0.imd
	mkimage dmk 0.imd 0.dmk
	printf '\372\372' | dd of=0.dmk bs=1 seek=236 conv=notrunc status=none
	printf '\002\002\141\141' | dd of=0.dmk bs=1 seek=750 conv=notrunc status=none
	exits 0 shugartctl write 0.dmk
	exits 0 shugartctl read --format 1x1x1x256,fm back.imd
	says "cannot hold the data marks FA and F9" cat out
}

writes_nothing_in_part() {
	blank_with_image 1x1x9x512
	printf 'IMD 1.18\r\n\032\005\000\000\002\002\001\001\002A\002B' >twice.imd
	says "two sectors have the same ID" shugartctl write twice.imd
	printf 'IMD 1.18\r\n\032\002\000\000\001\001\000\002A\005\000\000\001\001\001\002B' >both.imd
	says "in one encoding" shugartctl write both.imd
	{ printf 'RSY\0' && head -c 1474556 /dev/zero; } >pasti.img
	says "STX" shugartctl write pasti.img
	is "$(get_sim drive0/gates)" 0
}

# The second time the disk has the format, but no room to write one sector by itself.
rewrites_eleven_sectors() {
	blank_with_image 2x2x11x512
	exits 0 shugartctl write --format 2x2x11x512 0.img
	shugartctl set-format 2x2x11x512
	random_file 0.img 22528
	exits 0 shugartctl write --format 2x2x11x512 0.img
	intact 0
}

# Zeros near a sector's end look like a preamble, just before the next ID's short one.
eleven_sectors_with_false_preambles() {
	local sector after
	blank_with_image 2x2x11x512
	for ((sector = 0; sector < 44; sector++)); do
		after=$((sector % 16 + 1))
		head -c $((506 - after)) /dev/zero | tr '\0' m
		head -c 6 /dev/zero
		head -c $after /dev/zero | tr '\0' m
	done >0.img
	exits 0 shugartctl write --format 2x2x11x512 0.img
	intact 0
	exits 0 shugartctl read --format 2x2x11x512 back.img
	cmp back.img 0.img
}

# lone_sectors_are_written FORMAT: each track has one gap to start in, which is just after the index.
lone_sectors_are_written() {
	blank_with_image "$1" pin34=none
	says "wrote and verified" shugartctl write --format "$1" 0.img
	intact 0
}

# The write waits most of a turn for sector 0, and no other track would prove the disk afterwards.
lone_amiga_track_is_rewritten() {
	drive 0 teac-fd235hf pin34=none
	disk 0 1x1x11x512,amiga
	insert 0
	bind
	shugartctl set-format 1x1x11x512,amiga
	random_file 0.img 5632
	dd if=0.img of=/dev/fd0 bs=64k conv=fsync
	intact 0
}

# Work on one sector hides the next one's ID. Stalls spoil two neighbours for four turns.
eleven_sectors_are_verified_through_stalls() {
	local turn angle
	blank_with_image 1x1x11x512
	for turn in 1 2 3 4; do
		for angle in 82000 100000; do
			event "^$((turn * 200000 + angle)) stall 30000"
		done
	done
	exits 0 shugartctl write --format 1x1x11x512 0.img
	# Under QEMU, a second core cuts writes short. On the rig, nproc counts the host's cores.
	[[ -z ${RIG:-} && $(nproc) -gt 1 ]] || is "$(get_sim drive0/gates)" 1
	intact 0
}

spi_cannot_format_eleven_sectors() {
	set_sim spi 1
	blank_with_image 2x2x11x512
	exits 2 shugartctl write --format 2x2x11x512 0.img
	is "$(get_sim drive0/gates)" 0
}

# The file has only the disk's first sector, behind another with the same ID.
verifies_against_duplicates() {
	pc_drive 1x1x18x512
	{ printf 'IMD 1.18\r\n\032\003\000\000\002\002\001\001\002A\001' && head -c 512 0.img; } >twice.imd
	exits 1 shugartctl verify --format 1x1x18x512 twice.imd
	says "cylinder 0 head 0 sector 2 3" cat out
}

# It is padded to the disk's format only if that is its own.
writes_a_short_ssd() {
	{ head -c 262 /dev/zero && printf '\001\220' && head -c 900 /dev/urandom; } >a.ssd
	drive 0 teac-fd235hf
	disk 0 dfs-100
	disk 1 pc-720
	insert 1
	bind
	says "add --force or --format dfs-100" shugartctl write a.ssd
	is "$(get_sim drive0/gates)" 0
	insert 0
	exits 0 shugartctl write a.ssd
	cp a.ssd 0.img
	truncate -s 100K 0.img
	intact 0
}

check "write takes HFE" writes_kind hfe1 1x2x9x512
for kind in hfe3 dsk edsk scp kryoflux td0-lzhuf d88 dmk; do
	full "write takes $kind" writes_kind $kind 2x2x9x512
done
full "write takes MSA, with 11 sectors" writes_kind msa 2x2x11x512
full "read to extended DSK" reads_kind out.edsk
full "read to HFE" reads_kind out.hfe
full "the data mark FA is written" writes_the_rare_mark
full "what a drive cannot write is refused before it starts" writes_nothing_in_part
full "write pads a short .ssd" writes_a_short_ssd
full "verify takes either of two sectors with one ID" verifies_against_duplicates
full "a disk of 11 sectors is written twice" rewrites_eleven_sectors
check "11 sectors are found whatever their data" eleven_sectors_with_false_preambles
check "lone sectors are written with no DISK CHANGE" lone_sectors_are_written 2x1x1x512
full "lone sectors of high density are written with no DISK CHANGE" lone_sectors_are_written 2x2x1x512,rate=500
check "an Amiga's track is rewritten with no DISK CHANGE" lone_amiga_track_is_rewritten
check "11 sectors that stalls spoil are read again, not written again" eleven_sectors_are_verified_through_stalls
full "SPI: 11 sectors are refused before the gate opens" spi_cannot_format_eleven_sectors
