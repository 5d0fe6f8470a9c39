# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A file with a flaw gives what is sound in it, and part of a disk never passes for all of it.
# Uses the helpers of images.sh, oddities.sh and kinds.sh.

TRACK=4608

# small_kind KIND: "made" and a.img, whose first track is zeros.
small_kind() {
	{ head -c $TRACK /dev/zero && head -c $((3 * TRACK)) /dev/urandom; } >a.img
	shugartctl convert --format "$SMALL" a.img a.imd
	make_kind "$1" a.imd
}

# With nothing sound it is refused. Otherwise the sectors that it calls good are the first ones.
truncated() {
	local size status good
	small_kind "$1"
	cp made whole
	for size in 13 300 700 5000 $(($(wc -c <whole) - 700)); do
		head -c "$size" whole >made
		rm -f b.img
		status=0 good=0
		shugartctl convert --json --format "$SMALL" made b.img >report 2>out || status=$?
		if ((status == 2)); then
			fails test -e b.img
		else
			is $status 1
			good=$(jq .good report)
			cmp -n $((512 * good)) a.img b.img
		fi
	done
	says truncated cat out
	holds "$good >= 18"
}

# costs_first_track KIND CAUSE OFFSET BYTES
costs_first_track() {
	small_kind "$1"
	poke "$(find made -type f | sort | head -n 1)" "$3" "$4"
	exits 1 shugartctl convert --json --format "$SMALL" made b.img
	says "$2" cat out
	holds "$(grep '^{' out | jq .good) >= 27"
	cmp -i $TRACK a.img b.img
}

# A sector's record has an unknown type, and the next track's must be searched for.
imd_record() {
	imd 1 3
	shugartctl convert a.imd a.img
	poke a.imd $((11 + 32 + 14 + 6)) '\0077'
	exits 1 shugartctl convert a.imd b.img
	says "18 of 27" cat out
	cmp -n $TRACK a.img b.img
	cmp -i $((2 * TRACK)) a.img b.img
}

# The second record of cylinder 1 has other data in its first sector.
imd_track_twice() {
	imd 1 2
	record 1 0 >>a.imd
	exits 1 shugartctl convert a.imd a.img
	says "cylinder 1 head 0 is in the file twice" cat out
	says "18 of 18" cat out
	poke a.imd $((11 + 2 * 32 + 15)) x
	exits 1 shugartctl convert a.imd b.img
	says "17 of 18" cat out
}

d88_length() {
	small_kind d88
	poke made 703 '\0177'
	exits 0 shugartctl convert made b.img
	cmp a.img b.img
}

interrupted_dump() {
	small_files
	mkimage kryoflux a.imd track
	truncate -s -5000 track01.0.raw
	exits 1 shugartctl convert . b.img
	says "track01.0.raw is truncated" cat out
	cmp a.img b.img
	: >track00.1.raw
	exits 1 shugartctl convert . b.scp
	is "$(grep -c 'is truncated' out)" 2
	says "27 of 36" cat out
}

# ends_between_tracks KIND BYTES: without its last bytes, it has only whole tracks.
ends_between_tracks() {
	imd 1 3
	make_kind "$1" a.imd
	truncate -s "-$2" made
	exits 1 shugartctl convert made b.imd
	says truncated cat out
}

# Of random data, each track of an MSA file has its own bytes and their length.
split_msa() {
	mformat -C -i boot.img -f 720 ::
	{ head -c 512 boot.img && head -c $((737280 - 512)) /dev/urandom; } >a.img
	mkimage msa a.img a.msa
	head -c $((10 + 80 * (TRACK + 2))) a.msa >first.msa
	{ head -c 10 a.msa && tail -c $((80 * (TRACK + 2))) a.msa; } >second.msa
	poke first.msa 9 '\0047'
	poke second.msa 7 '\0050'
	exits 1 shugartctl convert first.msa first.st
	says "720 of 1440" cat out
	exits 1 shugartctl convert second.msa second.st
	exits 0 shugartctl convert first.msa second.msa b.st
	cmp a.img b.st
}

# cut_diskcopy SIZE GOOD
cut_diskcopy() {
	tagged 400K
	truncate -s "$1" a.dc42
	exits 1 shugartctl convert a.dc42 b.img
	says "truncated: it has $1 of the 419284" cat out
	says "$2 of 800" cat out
	cmp -n $(($2 * 512)) a.img b.img
}

diskcopy_with_half_the_tags() {
	head -c 800K /dev/urandom >a.img
	shugartctl convert --format mac-800 a.img a.dc42
	poke a.dc42 70 '\0045\0200'
	truncate -s -9600 a.dc42
	exits 0 shugartctl convert a.dc42 b.img
	says "has 9600 bytes of tags" cat out
	cmp a.img b.img
}

adf_sizes() {
	{ printf 'DOS\0' && head -c 901116 /dev/urandom; } >a.adf
	{ cat a.adf && head -c 16 /dev/zero; } >long.adf
	exits 0 shugartctl convert long.adf b.adf
	says "16 bytes after its last sector" cat out
	cmp a.adf b.adf
	head -c -11264 a.adf >short.adf
	exits 1 shugartctl convert short.adf c.adf
	says "1738 of 1760" cat out
	cmp -n 889856 a.adf c.adf
}

# inner_cylinders FORMAT BYTES OFFSET: the capture lacks cylinders 0 to 63, which end at OFFSET.
inner_cylinders() {
	head -c "$2" /dev/urandom >a.img
	shugartctl convert --format "$1" a.img a.scp
	dd if=/dev/zero of=a.scp bs=4 seek=4 count=128 conv=notrunc status=none
	exits 1 shugartctl convert a.scp b.img
	says "($1)" cat out
	cmp -i "$3" a.img b.img
}

# In all revolutions but the last, some of the first sector's pulses are others.
clean_revolution_at_last() {
	local turn start
	head -c $TRACK /dev/urandom >a.img
	shugartctl convert --format 1x1x9x512 a.img a.imd
	TURNS=20 mkimage kryoflux a.imd track
	shugartctl convert . a.scp
	for ((turn = 0; turn < 19; turn++)); do
		start=$(od -An -tu4 -j $((700 + 12 * turn)) -N4 a.scp)
		head -c 400 /dev/zero | tr '\0' '\001' |
			dd of=a.scp bs=1 seek=$((688 + start + 5000)) conv=notrunc status=none
	done
	says "9 of 9" shugartctl convert a.scp b.img
	cmp a.img b.img
}

# An HP's tracks have sectors 0 to 15, and a short 17.
no_sector_is_invented() {
	local cylinder
	printf 'IMD 1.18\r\n\032' >a.imd
	for cylinder in {0..7}; do
		record "$cylinder" 0 5 1 {0..15} && record "$cylinder" 0 5 0 17
	done >>a.imd
	exits 0 shugartctl convert a.imd a.img
	is "$(wc -c <a.img)" $((8 * 4096))
	says "have no place in a raw image" cat out
}

track_numbered_otherwise() {
	imd 1 8 1 0 5 2 {21..29}
	exits 0 shugartctl convert a.imd a.img
	says "other sector numbers than the rest" cat out
	is "$(od -An -tu1 -j $((TRACK + 512)) -N1 a.img | xargs) $(wc -c <a.img)" "22 $((8 * TRACK))"
	exits 0 shugartctl convert a.imd b.imd
	says "other sector numbers than the rest" shugartctl convert b.imd b.img
}

short_sector_is_not_missing() {
	imd 1 8 0 0 5 2 {2..9}
	record 0 0 5 1 1 10 >>a.imd
	exits 0 shugartctl convert a.imd b.imd
	exits 1 shugartctl convert a.imd b.img
}

for kind in imd scp hfe1 hfe3 dsk edsk td0 td0-lzw td0-lzhuf d88 dmk msa; do
	check "a truncated $kind gives what it has" truncated $kind
done
check "a wild offset costs its SCP track" costs_first_track scp "truncated" 19 '\0177'
check "a misplaced SCP track costs itself" costs_first_track scp "does not lead" 691 '\0007'
check "a huge revolution costs its track" costs_first_track scp "more than 500000" 699 '\0177'
check "an unknown HFE opcode costs its track" costs_first_track hfe3 "opcode FF" 1100 '\0377'
check "a wrong size costs its DSK track" costs_first_track edsk "has a wrong size" 52 '\0022'
check "an MSA run that is too long is cut" costs_first_track msa "last run goes past" 14 '\0377'
check "a wrong length costs its MSA track" costs_first_track msa "does not fit its data" 10 '\0002'
check "a damaged Teledisk track costs itself" costs_first_track td0 "fails its CRC" 13 '\0005'
check "a wrong size and length cost their D88 track" costs_first_track d88 "runs past" 691 '\05\011\0\0\0\0\0\0\0\0\0\0\0177'
check "a stream that has lost bytes costs its track" costs_first_track kryoflux "stream is damaged" 68 '\0077'
check "a damaged ImageDisk record costs its track" imd_record
check "a track that is there twice is merged" imd_track_twice
check "a D88 length that the ID corrects costs nothing" d88_length
check "an interrupted KryoFlux dump gives what it has" interrupted_dump
check "a DSK file that ends between tracks is flawed" ends_between_tracks edsk 4864
check "a DMK file that ends between tracks is flawed" ends_between_tracks dmk 6400
check "an MSA file that ends between tracks is flawed" ends_between_tracks msa 38
check "a Teledisk file with no end mark is flawed" ends_between_tracks td0 4
check "the parts of a split MSA file are whole only together" split_msa
check "a DiskCopy file that ends in its data gives what it has" cut_diskcopy 409600 799
check "a DiskCopy file that ends in its tags gives its data" cut_diskcopy 419283 800
check "a DiskCopy file may have half its tags" diskcopy_with_half_the_tags
check "an ADF may have a few bytes more or a cylinder less" adf_sizes
check "an Amiga's inner cylinders are read alone" inner_cylinders amiga-880 880K $((64 * 11264))
check "a Macintosh's inner cylinders are read alone" inner_cylinders mac-400 400K $((672 * 512))
check "a clean revolution is taken after 19 bad ones" clean_revolution_at_last
check "a number that no track has is not missing" no_sector_is_invented
check "a track that is only numbered otherwise is kept" track_numbered_otherwise
check "a short sector is missing only from a raw image" short_sector_is_not_missing
