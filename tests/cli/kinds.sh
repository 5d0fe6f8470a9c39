# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Each kind of file: what it keeps, what it names as lost, and how it fails.
# Uses the helpers of images.sh and oddities.sh.

# make_kind KIND IMD: "made", whose name says nothing of its kind; or for KryoFlux, a directory.
make_kind() {
	case $1 in
	kryoflux) mkdir made && mkimage kryoflux "$2" made/track ;;
	td0* | msa | d88* | dmk) mkimage "$1" "$2" made ;;
	*) shugartctl convert --kind "$1" "$2" made || is $? 1 ;;
	esac
}

# The records of an ImageDisk file.
records() { tail -c +$(($(grep -abo -m 1 $'\032' "$1" | sed -n '1s/:.*//p') + 2)) "$1"; }

# comes_back KIND FORMAT
comes_back() {
	local size
	size=$(simdisk size "$2")
	{ head -c $((size / 2)) /dev/urandom && head -c 900 "$TOP/LICENSE"; } >a.img
	truncate -s "$size" a.img
	shugartctl convert --format "$2" a.img a.imd
	make_kind "$1" a.imd
	shugartctl convert made b.imd
	cmp <(records a.imd) <(records b.imd)
}

# One track: a plain sector, a deleted one, a bad one, one with no data, and the first's ID again.
marked_imd() {
	printf 'IMD 1.18: 04/07/2006 10:20:30\r\nAccounts\r\n\032' >a.imd
	bytes 5 0 0 5 2 1 2 3 4 1 2 65 4 66 6 67 0 2 68 >>a.imd
}

keeps_marks() {
	marked_imd
	make_kind "$1" a.imd
	exits 1 shugartctl convert made b.imd
	says "3 of 5 sectors" cat out
	cmp <(records a.imd) <(records b.imd)
}

# keeps_comment KIND [DATE]
keeps_comment() {
	marked_imd
	make_kind "$1" a.imd
	exits 1 shugartctl convert made b.imd
	is "$(sed -n 2p b.imd)" $'Accounts\r'
	says "${2:-}" head -n 1 b.imd
}

losses_are_named() {
	marked_imd
	exits 1 shugartctl convert --json a.imd a.img
	says 'cannot hold the comment "Accounts"' cat out
	says "cannot hold a duplicate ID, so 1 sector is left out" cat out
	says "cannot hold a deleted-data mark" cat out
	is "$(grep '^{' out | jq -c '[.good, .bad, .missing, (.warnings | length > 2)]')" '[2,2,1,true]'
	is "$(head -c 2 a.img)" AA
	says "cannot hold the comment" shugartctl convert a.imd a.edsk
	says "cannot hold the comment" shugartctl convert a.imd a.hfe
}

comment_is_kept_exactly() {
	imd 1 1
	{ printf 'IMD 1.18: 04/07/2006 10:20:30\r\n  Indented\n\n\351t\351 \n' && tail -c +11 a.imd; } >b.imd
	shugartctl convert b.imd a.scp
	shugartctl convert a.scp c.imd
	cmp b.imd c.imd
}

comment_stays_text() {
	imd 1 1
	{ printf 'IMD 1.18: x\e[2J\r\n' && tail -c +11 a.imd; } >b.imd
	exits 0 shugartctl convert b.imd b.img
	says "cannot hold the comment" cat out
	fails grep $'\e' out
	mkimage d88 b.imd a.d88
	poke a.d88 0 'a\0032\0005b'
	shugartctl convert a.d88 c.imd
	cmp <(records a.imd) <(records c.imd)
}

dual_boot_imd() {
	printf 'IMD 1.18\r\n\032' >a.imd
	{ record 0 0 2 1 0 1 && record 0 0 5 1 {1..9}; } >>a.imd
}

keeps_two_encodings() {
	dual_boot_imd
	make_kind "$1" a.imd
	exits 0 shugartctl convert made b.imd
	says "other programs may read only the last" cat out
	cmp <(records a.imd) <(records b.imd)
}

second_encoding_is_missed() {
	dual_boot_imd
	exits 1 shugartctl convert a.imd "$1"
	says "2 sectors are left out, starting with cylinder 0 head 0 FM sector 0" cat out
	says "9 of 11 sectors" cat out
}

# A TRS-80's directory has the mark FA.
rare_marks() {
	printf 'IMD 1.18\r\n\032' >a.imd
	record 0 0 2 1 0 >>a.imd
	mkimage dmk a.imd a.dmk
	# The data mark, and the CRC that goes with it; each byte comes twice.
	poke a.dmk 236 '\0372\0372'
	poke a.dmk 750 '\0002\0002\0141\0141'
	shugartctl convert a.dmk a.scp
	exits 0 shugartctl convert --force a.scp a.imd
	says "cannot hold the data marks FA and F9" cat out
}

counts_are_the_same() {
	local name
	# Cylinder 1 is not in the file, 2 has lost an ID, and 3 is dead.
	printf 'IMD 1.18\r\n\032' >a.imd
	{ record 0 0 && record 2 0 5 2 1 2 3 4 6 7 8 9 && record 3 0 5 2 && record 4 0 && record 5 0; } >>a.imd
	for name in a.img b.imd a.edsk a.scp a.hfe; do
		exits 1 shugartctl convert --json a.imd $name
		is "$(grep '^{' out | jq -c '[.good, .bad, .missing]')" '[35,10,9]'
		[[ $name != a.img ]] || continue
		exits 1 shugartctl convert --force $name b.img
		cmp a.img b.img
	done
}

# spoiled KIND CAUSE OFFSET BYTES
spoiled() {
	head -c 18432 /dev/zero >a.img
	shugartctl convert --format "$SMALL" a.img a.imd
	make_kind "$1" a.imd
	poke "$(find made -type f | sort | head -n 1)" "$3" "$4"
	exits 2 shugartctl convert made b.imd
	says "$2" cat out
}

damaged_teledisk_sector_is_bad() {
	small_files
	mkimage td0 a.imd a.td0
	poke a.td0 100 'spoiled'
	exits 1 shugartctl convert a.td0 b.img
	says "1 sectors fail its own check" cat out
	cmp -i 512 a.img b.img
}

flux_is_kept() {
	small_files
	mkimage kryoflux a.imd track
	exits 0 shugartctl convert track*.raw b.scp
	is "$(od -An -j5 -N1 -tu1 b.scp)" "   3"
	shugartctl convert b.scp c.scp
	cmp b.scp c.scp
	exits 0 shugartctl convert b.scp b.hfe
	says "one revolution of each track" cat out
	fails grep "made anew" out
	is "$(head -c 8 b.hfe)" HXCPICFE
	shugartctl convert b.hfe b.img
	cmp a.img b.img
	exits 2 shugartctl convert --force track00.0.raw track01.1.raw
	says "one of the inputs" cat out
}

# Intervals of 2, 3 and 4 cells at random, as a protected track has.
spoil_cylinder_1() {
	head -c 25088 /dev/urandom | tr '\0-\377' '[\210*80][\222*80][\252*]' |
		dd of="$1" bs=512 seek=51 conv=notrunc status=none
}

unknown_flux() {
	imd 1 2
	shugartctl convert a.imd a.hfe
	spoil_cylinder_1 a.hfe
	exits 0 shugartctl convert a.hfe a.scp
	fails grep warning out
	exits 0 shugartctl convert a.scp b.hfe
	is "$(head -c 8 b.hfe)" HXCHFEV3
	exits 0 shugartctl convert b.hfe b.imd
	says "1 track has flux but no sector of a known format, starting with cylinder 1" cat out
}

mixed_rates_need_hfe3() {
	imd 1 2 1 0 3 2 {1..18}
	exits 2 shugartctl convert --kind hfe1 a.imd a.hfe
	says "needs --kind hfe3" cat out
	shugartctl convert a.imd a.hfe || true
	exits 0 shugartctl convert --format 1x1x9x512 a.hfe b.imd
	cmp <(records a.imd) <(records b.imd)
}

overfull_track() {
	printf 'IMD 1.18\r\n\032' >a.imd
	record 0 0 5 6 1 >>a.imd
	says "longer than a disk's" shugartctl convert a.imd a.hfe
	shugartctl convert a.hfe b.imd
	cmp <(records a.imd) <(records b.imd)
	exits 2 shugartctl convert --kind dsk a.imd a.dsk
	says "use .edsk" cat out
}

# The header names side 0. Entries count cylinders in the oldest files, and tracks in others.
scp_sides() {
	head -c 18432 /dev/urandom >a.img
	shugartctl convert --format "$1" a.img a.scp
	poke a.scp 10 '\0001'
	exits 0 shugartctl convert a.scp b.img
	says "names one side, but it has both" cat out
	cmp a.img b.img
}

oldest_scp() {
	# In that file, entry 1 is cylinder 1.
	printf 'IMD 1.18\r\n\032' >a.imd
	local entry
	for entry in 0 1 2 3; do
		bytes 5 $((entry / 2)) $((entry % 2 | 192)) 1 2 1 "$entry" 0 2 "$entry"
	done >>a.imd
	shugartctl convert a.imd a.scp || true
	poke a.scp 10 '\0001'
	exits 0 shugartctl convert a.scp a.img
	says "(4x1x1x512" cat out
}

dsk_suffix() {
	small_files
	shugartctl convert a.imd raw.dsk
	cmp a.img raw.dsk
	shugartctl convert --kind edsk a.imd a.dsk
	# Sector 1 gets a second reading, as a weak one has.
	poke a.dsk 286 '\0000\0004'
	poke a.dsk 294 '\0000\0000'
	exits 1 shugartctl convert a.dsk b.dsk
	cmp a.dsk b.dsk
	says "further readings of a sector" shugartctl convert a.dsk b.imd
}

double_steps_close_up() {
	STRIDE=2 imd 1 4
	shugartctl convert a.imd a.edsk
	is "$(od -An -j48 -N1 -tu1 a.edsk)" "   4"
}

several_disks() {
	small_files
	imd 1 1
	mkimage d88 a.imd first
	shugartctl convert --force --format "$SMALL" a.img a.imd
	mkimage d88 a.imd second
	cat first second >a.d88
	exits 0 shugartctl convert a.d88 b.img
	says "has 2 disks" cat out
	shugartctl convert --force --disk 2 a.d88 b.img
	cmp a.img b.img
	exits 2 shugartctl convert --force --disk 3 a.d88 b.img
	exits 2 shugartctl convert --force --disk 2 a.imd b.img
}

# Padded to the size of a raw image, and named as one.
contents_beat_the_name() {
	small_files
	mv a.scp b.imd
	shugartctl convert b.imd b.img
	cmp a.img b.img
	mkimage td0 a.imd c.img
	truncate -s 360K c.img
	shugartctl convert --force c.img b.img
	cmp a.img b.img
}

# foreign NAME SIZE OFFSET BYTES [OPTION]...
foreign() {
	truncate -s "$2" a.img
	poke a.img "$3" "$4"
	exits 2 shugartctl convert "${@:5}" a.img a.imd
	says "$1" cat out
}

track_of_another_encoding_is_missed() {
	local name
	imd 1 4
	shugartctl convert a.imd a.hfe
	spoil_cylinder_1 a.hfe
	for name in b.img b.imd b.edsk; do
		exits 1 shugartctl convert a.hfe $name
		says "27 of 36" cat out
	done
}

# The boot sector says one side, and a game has its data on the other.
msa_states_its_shape() {
	mformat -C -i boot.img -t 40 -h 1 -s 9 ::
	cat boot.img boot.img >a.img
	truncate -s 2560 a.img
	truncate -s 360K a.img
	shugartctl convert --format pc-360 a.img a.imd
	mkimage msa a.imd a.msa
	shugartctl convert a.msa b.st
	cmp a.img b.st
}

# A sector of 128 bytes, as a run of 16 patterns of 2^3 bytes.
teledisk_patterns() {
	head -c 128 /dev/zero >a.img
	shugartctl convert --format 1x1x1x128 a.img a.imd
	mkimage td0 a.imd a.td0
	truncate -s 22 a.td0
	bytes 11 0 2 3 16 0 0 0 0 0 0 0 0 255 >>a.td0
	says "1 of 1" shugartctl convert a.td0 b.img
}

dsk_quirks() {
	imd 1 3
	shugartctl convert --kind dsk a.imd a.dsk
	poke a.dsk 48 '\0002'
	says "tracks beyond the 2 cylinders" shugartctl convert a.dsk b.imd
	poke a.dsk 48 '\0004'
	truncate -s +4864 a.dsk
	shugartctl convert --force a.dsk b.imd
	cmp <(records a.imd) <(records b.imd)
}

# The second track has a bad sector.
dsk_without_rates() {
	printf 'IMD 1.18\r\n\032' >a.imd
	{ record 0 0 3 2 {1..15} && record 1 0 3 2 {1..15}; } >>a.imd
	poke a.imd 81 '\0006'
	exits 1 shugartctl convert a.imd a.edsk
	poke a.edsk 274 '\0000'
	poke a.edsk $((274 + 7936)) '\0000'
	exits 1 shugartctl convert a.edsk b.imd
	cmp <(records a.imd) <(records b.imd)
}

# Its size leaves the header out, and its one sector's length is 0.
d88_quirks() {
	head -c 256 /dev/urandom >a.img
	shugartctl convert --format 1x1x1x256 a.img a.imd
	mkimage d88 a.imd a.d88
	poke a.d88 702 '\0000\0000'
	shugartctl convert a.d88 b.img
	cmp a.img b.img
	small_files
	mkimage d88 a.imd a.d88
	poke a.d88 28 '\0100\0112'
	shugartctl convert --force a.d88 b.img
	cmp a.img b.img
}

# Its IDs count tracks, as a one-sided disk's would, but name both sides.
d88_with_odd_ids() {
	local track
	printf 'IMD 1.18\r\n\032' >a.imd
	for track in 0 1 2 3; do
		bytes 5 $((track / 2)) $((track % 2 | 128)) 1 1 1 $track 2 $track
	done >>a.imd
	shugartctl convert a.imd canonical.imd || true
	mkimage d88 a.imd a.d88
	shugartctl convert a.d88 b.imd || true
	cmp <(records canonical.imd) <(records b.imd)
}

# tagged SIZE: a.img with an HFS volume's signature and name, and a.dc42 with tags too.
tagged() {
	head -c "$1" /dev/urandom >a.img
	poke a.img 1024 BD
	poke a.img 1060 '\04Disk'
	LABELS=1 mkimage diskcopy a.img a.dc42
}

tags_go_through_flux() {
	tagged 400K
	exits 0 shugartctl convert a.dc42 a.hfe
	fails grep warning out
	is "$(head -c 8 a.hfe)" HXCHFEV3
	shugartctl convert a.hfe b.image
	cmp a.dc42 b.image
	exits 0 shugartctl convert b.image b.img
	says "cannot hold a label or tags, so 800 sectors" cat out
	cmp a.img b.img
	# A raw image has no tags, and contradicts none.
	shugartctl convert a.img a.dc42 c.diskcopy
	cmp a.dc42 c.diskcopy
}

diskcopy_of_mfm() {
	head -c 720K /dev/urandom >a.img
	shugartctl convert --kind diskcopy a.img made
	is "$(wc -c <made) $(od -An -tx1 -j80 -N4 made)" "737364  02 22 01 00"
	exits 0 shugartctl convert made b.img
	is "$(cat out)" "converted 1440 of 1440 sectors (pc-720)"
	cmp a.img b.img
	says "states its own, pc-720" shugartctl convert --format pc-360 made c.img
	truncate -s 880K a.adf
	exits 2 shugartctl convert a.adf a.dc42
	says "the disk is amiga-880; use .adf" cat out
}

format_byte_is_kept() {
	tagged 800K
	local pair
	for pair in 044:24 226:22 002:22; do
		poke a.dc42 81 "\\0${pair%:*}"
		shugartctl convert --force a.dc42 b.dc42
		is "$(od -An -tx1 -j81 -N1 b.dc42)" " ${pair#*:}"
	done
}

diskcopy_checksums() {
	truncate -s 400K a.img
	shugartctl convert --format mac-400 a.img a.dc42
	# The first sector's tags do not count.
	poke a.dc42 409695 x
	exits 0 shugartctl convert a.dc42 b.dc42
	poke a.dc42 409696 x
	exits 1 shugartctl convert --force a.dc42 b.dc42
	says "fails its tag checksum" cat out
	poke b.dc42 84 x
	exits 1 shugartctl convert b.dc42 b.img
	says "fails its data checksum" cat out
	is "$(head -c 1 b.img)" x
}

diskcopy_does_not_add_up() {
	tagged 400K
	local offset bytes cause
	while read -r offset bytes cause; do
		cp a.dc42 b.dc42
		poke b.dc42 "$offset" "$bytes"
		exits 2 shugartctl convert b.dc42 b.img
		says "$cause" cat out
	done <<-'END'
		64 \0377 only disks of 400K
		80 \01 header says mac-800
		82 \02 not a DiskCopy 4.2 file
	END
	fails test -e b.img
}

diskcopy_name() {
	tagged 400K
	is "$(head -c 5 a.dc42)" $'\4Disk'
	poke a.dc42 0 '\0377a\033[2J\0251"'
	exits 0 shugartctl convert a.dc42 b.img
	says 'the comment "a?[2J' cat out
	shugartctl convert --force --json a.dc42 b.img | jq -e '.good == 800'
	shugartctl convert a.dc42 b.dc42
	cmp -i 1 a.dc42 b.dc42
}

# The data fork has 419,284 bytes, and the resource fork 256.
diskcopy_in_macbinary() {
	tagged 400K
	truncate -s 128 a.bin
	poke a.bin 1 '\01a'
	poke a.bin 83 '\0\06\0145\0324\0\0\01\0'
	cat a.dc42 >>a.bin
	truncate -s +300 a.bin
	exits 0 shugartctl convert a.bin b.dc42
	fails grep warning out
	cmp a.dc42 b.dc42
	poke a.bin 210 x
	exits 2 shugartctl convert --force a.bin b.dc42
	says MacBinary cat out
}

# labelled FORMAT BYTES: a.img, and a.resume with labels too.
labelled() {
	head -c "$2" /dev/urandom >a.img
	LABELS=1 FORMAT=$1 mkimage checkpoint a.img a.resume
}

amiga_labels() {
	labelled 1x2x11x512,amiga 11264
	shugartctl convert a.resume a.scp
	shugartctl convert a.scp a.hfe
	exits 0 shugartctl convert --format 1x2x11x512,amiga a.hfe b.adf
	says "cannot hold a label or tags, so 22 sectors" cat out
	cmp a.img b.adf
	exits 0 shugartctl analyze --svg a.svg a.hfe
	says ">10</text>" cat a.svg
}

# Cylinder 1 is an Amiga's, with IDs that the PC's format has too.
two_machines() {
	head -c 16896 /dev/zero | tr '\0' a >a.adf
	shugartctl convert --format 3x1x11x512,amiga --kind hfe1 a.adf amiga.hfe
	imd 1 3
	shugartctl convert a.imd a.hfe
	dd if=amiga.hfe of=a.hfe bs=512 skip=52 seek=51 count=49 conv=notrunc status=none
	exits 1 shugartctl convert a.hfe b.imd
	says "cannot hold an Amiga's or a Macintosh's tracks" cat out
	says "18 of" cat out
	exits 1 shugartctl convert --format 3x1x9x512 a.hfe b.img
	fails grep -q a b.img
	exits 1 shugartctl convert --format 3x1x11x512,amiga a.hfe b.adf
	# The PC's track is shorter, and cuts the last sector off. Its own hold the bytes 1 to 9.
	says "bad: cylinder 1 head 0 sector 10" cat out
	is "$(tr -cd '\1-\11' <b.adf | wc -c)" 0
	cmp -n 5632 b.adf /dev/zero
	cmp -i 11264 -n 5632 b.adf /dev/zero
	cmp -i 5632 -n 5120 a.adf b.adf
}

damaged_checkpoint() {
	labelled 1x1x12x512,mac 6144
	head -c 3000 a.resume >short
	says truncated shugartctl convert short b.img
	poke a.resume 28 '\011'
	exits 2 shugartctl convert a.resume b.img
	says "record is damaged" cat out
}

for kind in hfe1 hfe3 dsk edsk kryoflux td0 td0-lzw td0-lzhuf d88 dmk; do
	check "$kind comes back, with FM and MFM" comes_back $kind 3x2x26x256,track0=26x128
	check "$kind keeps marks, errors and duplicates" keeps_marks $kind
done
check "msa comes back" comes_back msa 3x2x11x512
check "a one-sided d88 comes back" comes_back d88-one-sided 3x1x16x256
check "a long LZHUF stream comes back" comes_back td0-lzhuf pc-180
check "11 sectors come back from flux" comes_back scp 2x1x11x512
check "mixed sizes come back in their order" comes_back edsk 2x1x2x1024+1x512+1x1024
check "scp keeps the comment and the date" keeps_comment scp "04/07/2006 10:20:30"
check "td0 gives its comment and date" keeps_comment td0 "04/07/1991 10:20:30"
check "d88 gives its name" keeps_comment d88
for kind in imd scp hfe1 d88 dmk; do
	check "$kind keeps FM and MFM on one track" keeps_two_encodings $kind
done
check "a second encoding is missed in a raw image" second_encoding_is_missed a.img
check "a second encoding is missed in a DSK file" second_encoding_is_missed a.edsk
check "the mark FA is kept in flux, and named elsewhere" rare_marks
check "what an output cannot hold is named" losses_are_named
check "a comment is kept byte for byte" comment_is_kept_exactly
check "a comment stays text" comment_stays_text
check "counts are the same for every output" counts_are_the_same
check "flux to flux keeps the flux" flux_is_kept
check "flux of another format is kept or named" unknown_flux
check "tracks of two rates need HFE 3" mixed_rates_need_hfe3
check "a track that is too full is made longer" overfull_track
check "an SCP header that names one side is not believed" scp_sides "$SMALL"
check "nor if both sides have the same IDs" scp_sides "$SMALL,zero-head"
check "the oldest SCP files count cylinders" oldest_scp
check ".dsk is raw, unless the input is Amstrad's" dsk_suffix
check "a DSK file has no double steps" double_steps_close_up
check "a D88 file may have several disks" several_disks
check "a Teledisk sector that fails its check is bad" damaged_teledisk_sector_is_bad
check "an HFE with too many cylinders is refused" spoiled hfe1 "limits are 128" 9 '\0377'
check "an HFE with no rate is refused" spoiled hfe1 "0 kbit/s" 12 '\0000\0000'
check "a DSK with three sides is refused" spoiled edsk "3 sides" 49 '\0003'
check "a DMK of an RX02 disk is refused" spoiled dmk "RX02" 4 '\0040'
check "a track with flux and no IDs is missed" track_of_another_encoding_is_missed
check "an MSA file's header beats its boot sector" msa_states_its_shape
check "Teledisk's patterns may be powers of two" teledisk_patterns
check "a DSK file may have more or fewer tracks than it says" dsk_quirks
check "a DSK file with no rates has one for the disk" dsk_without_rates
check "a D88 file's sizes may be left out" d88_quirks
check "a D88 file's side IDs count" d88_with_odd_ids
check "contents beat the name" contents_beat_the_name
check "IPF is refused by name" foreign IPF 720K 0 'CAPS\0000\0000\0000\0014'
check "STX is refused, even with a format" foreign STX 720K 0 'RSY\0000' --format pc-720
check "ATR is refused by name" foreign ATR 360K 0 '\0226\0002\0200\0026\0200\0000'
check "an Apple II's small disk is refused by name" foreign "Apple II" 140K 0 x
check "an Amiga's disk is no ImageDisk file" foreign "use .adf" 880K 0 DOS
check "nor is a Macintosh's" foreign "use .img, .dc42" 800K 1024 BD
check "a truncated ADF is refused" foreign "may be truncated" 500K 0 DOS
check "DiskCopy's tags go through flux" tags_go_through_flux
check "DiskCopy holds MFM disks" diskcopy_of_mfm
check "DiskCopy's format byte is kept, if a disk can have it" format_byte_is_kept
check "DiskCopy's checksums are checked" diskcopy_checksums
check "a DiskCopy file that does not add up is refused" diskcopy_does_not_add_up
check "DiskCopy's name stays text" diskcopy_name
check "DiskCopy is read inside MacBinary" diskcopy_in_macbinary
check "an Amiga's labels are kept in flux, and named elsewhere" amiga_labels
check "a disk for two machines gives either's sectors" two_machines
check "a damaged checkpoint is refused" damaged_checkpoint
