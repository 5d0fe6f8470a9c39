# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Amiga and Macintosh disks. tests/foreign-test runs this suite: it brings disks that
# Greaseweazle has encoded, and has that decode what "judged" leaves for it.

declare -A TRACK_BLOCKS=([amiga-880]=11 [amiga-1760]=22 [mac-400]=12 [mac-800]=12)
# Where each zone after the first starts, in blocks of one side.
ZONES=(192 368 528 672)

# load FORMAT SURFACE: disk 0, which holds 0.img, goes into a drive with no configuration.
load() {
	cp 0.img 0.old
	printf '%s\n' "$1" "$2" 0.old >0.format
	simdisk copy "$1" "$SIM/disk0/surface" "$2"
	drive 0 teac-fd235hf
	insert 0
	bind
}

# their_disk FORMAT: it has a filesystem, and its tracks start at any angle.
their_disk() {
	cp "$WORK/gw-$1.img" 0.img || die "run this suite through tests/foreign-test"
	load "$1" "$WORK/gw-$1.surface"
}

# our_disk FORMAT [SIMDISK OPTION]...
our_disk() {
	[[ -e 0.img ]] || random_file 0.img "$(simdisk size "$1")"
	simdisk make "$1" 0.surface 0.img "${@:2}"
	load "$1" 0.surface
}

# Disk 0 is as 0.img has it. Greaseweazle is to say the same of each track that has changed.
judged() {
	local folder format offset size
	intact 0
	mapfile -t format <0.format
	folder=$WORK/save/$(($(find "$WORK/save/" -name sums | wc -l) + 1))
	mkdir -p "$folder"
	echo "$CASE_NAME" >"$folder/name"
	echo "${format[0]}" >"$folder/format"
	simdisk to-scp "${format[0]}" "$SIM/disk0/surface" "$folder/flux.scp" "${format[1]}" >tracks
	while read -r offset size; do
		echo "$offset $size $(dd if=0.img skip=$((offset / 512)) count=$((size / 512)) status=none | md5sum)"
	done <tracks >"$folder/sums"
	echo "note: for Greaseweazle: $(wc -l <tracks) tracks"
}

# changed_tracks COUNT: so many were left for Greaseweazle.
changed_tracks() { is "$(wc -l <tracks)" "$1"; }

# irqs_were_let_in FORMAT: after a Macintosh's sector, or an Amiga's revolution and a quarter.
irqs_were_let_in() {
	local limit_ms=250
	[[ $1 != mac-* ]] || limit_ms=32
	(($(get_sim spi) == 0)) || limit_ms=0
	holds "$(stat_of longest_irq_off_ns) <= $limit_ms * 1000000"
}

# mounts FORMAT TYPE
mounts() {
	their_disk "$1"
	random_file new.bin 3000
	mount -t "$2" /dev/fd0 /mnt
	cmp /mnt/FILE.BIN "$WORK/FILE.BIN"
	cp new.bin /mnt/NEW.BIN
	umount /mnt
	decode 0
	extract "$2" 0.now NEW.BIN
	cmp NEW.BIN new.bin
	cp 0.now 0.img
	judged
}

# For a kernel without affs. unadf takes a name in /dev for a hard disk, which it cannot read.
unadf_reads_the_device() {
	their_disk amiga-880
	ln -s /dev/fd0 floppy.adf
	says FILE.BIN unadf -lr floppy.adf
	unadf floppy.adf
	cmp FILE.BIN "$WORK/FILE.BIN"
	is "$(get_sim drive0/gates)" 0
}

# travels DISK_COMMAND FORMAT [SIMDISK OPTION]...: across a track's end and each zone's, to the disk's.
travels() {
	"$@"
	local edge edges=("${TRACK_BLOCKS[$2]}") blocks=$(($(wc -c <0.img) / 512))
	for edge in "${ZONES[@]}"; do
		[[ $2 != mac-* ]] || edges+=($((edge * blocks / 800)))
	done
	reads 0 0 1
	is "$(stat_of format) $(blockdev --getsz /dev/fd0)" "$2 $blocks"
	for edge in "${edges[@]}"; do
		writes 0 $((edge - 1)) 2
		reads 0 $((edge - 2)) 4
	done
	writes 0 $((blocks - 1)) 1
	reads 0 $((blocks - 3)) 3
	irqs_were_let_in "$2"
	judged
	changed_tracks $((2 * ${#edges[@]} + 1))
}

# in_a_poor_drive SPEED_PPM FORMAT: with wow and jitter too.
in_a_poor_drive() {
	their_disk "$2"
	set_sim drive0/speed_ppm "$1"
	set_sim drive0/wow_ppm 5000
	set_sim drive0/jitter_ns 150
	reads 0 0 60
	writes 0 5 30
	writes 0 1400 3
	judged
}

# labels FORMAT: of the first eight tracks.
labels() {
	local track
	for track in 0 1 2 3 4 5 6 7; do
		simdisk labels "$1" "$SIM/disk0/surface" $track | sort -n
	done
}

# keeps_labels FORMAT PATTERN SIMDISK_OPTION...: through one sector, and then whole tracks.
# Each label must match PATTERN.
keeps_labels() {
	local blocks=${TRACK_BLOCKS[$1]}
	our_disk "$1" --scatter "${@:3}"
	labels "$1" >before
	is "$(grep -cE " $2\$" before)" $((8 * blocks))
	writes 0 4 1
	writes 0 "$blocks" $((6 * blocks))
	labels "$1" | cmp - before
	judged
	changed_tracks 7
}

# keeps_inner_labels FORMAT: the first six tracks, which the write passes first, have none.
keeps_inner_labels() {
	local blocks=${TRACK_BLOCKS[$1]}
	our_disk "$1" --scatter --labels --from $((6 * blocks * 512))
	labels "$1" >before
	is "$(grep -cE " $FILLED{12}" before)" $((2 * blocks))
	writes 0 0 $((8 * blocks))
	labels "$1" | cmp - before
	judged
}

# The write ends within a track, whose other sectors must stay.
writes_many_tracks() {
	their_disk "$1"
	writes 0 0 $((8 * ${TRACK_BLOCKS[$1]} + 3))
	reads 0 0 $((9 * ${TRACK_BLOCKS[$1]}))
	judged
	changed_tracks 9
}

one_side_of_two() {
	cp "$WORK/gw-mac-800.surface" 0.surface
	travels our_disk mac-400 --over
}

# load_blank FORMAT
load_blank() {
	simdisk blank "$1" 0.surface
	head -c "$(simdisk size "$1")" /dev/zero | tr '\0' x >0.img
	load "$1" 0.surface
}

# A new track holds one byte throughout.
formats_a_blank() {
	load_blank "$1"
	shugartctl format --format "$1"
	insert 0
	dd if=/dev/fd0 of=filler count=1 iflag=direct status=none
	is "$(stat_of format)" "$1"
	head -c "$(simdisk size "$1")" /dev/zero | tr '\0' "\\$(od -An -N1 -to1 filler | tr -d ' ')" >0.img
	writes 0 100 1
	judged
	changed_tracks 160
}

# writes_an_image FORMAT FILE: onto a blank disk.
writes_an_image() {
	load_blank "$1"
	cp "$WORK/gw-$1.img" "$2"
	cp "$2" 0.img
	shugartctl write "$2"
	judged
	changed_tracks 160
}

is_write_protected() {
	their_disk "$1"
	event "protect 1"
	says EROFS fdtool /dev/fd0 w
	fails dd if=/dev/zero of=/dev/fd0 count=1 oflag=direct,nonblock
	says read-only mount -t "$2" /dev/fd0 /mnt
	cmp /mnt/FILE.BIN "$WORK/FILE.BIN"
	umount /mnt
	is "$(get_sim drive0/gates)" 0
}

# loses_steps FORMAT BLOCKS: a whole track too must not go to the wrong cylinder.
loses_steps() {
	their_disk "$1"
	at_track_0
	event "lose-steps 2"
	writes 0 $((20 * ${TRACK_BLOCKS[$1]})) "$2"
	is "$(stat_of seek_errors)" 1
	judged
	changed_tracks 1
}

loses_steps_among_whole_tracks() {
	their_disk "$1"
	writes 0 0 $((6 * ${TRACK_BLOCKS[$1]}))
	event "lose-steps 1"
	writes 0 $((6 * ${TRACK_BLOCKS[$1]})) $((2 * ${TRACK_BLOCKS[$1]}))
	is "$(stat_of seek_errors)" 1
	judged
	changed_tracks 8
}

# with_a_bad_sector FORMAT: block 40 gives EIO, and those around it do not.
with_a_bad_sector() {
	our_disk "$1" --scatter --bad-crc $((40 * 512))
	reads 0 36 4
	says "Input/output error" dd if=/dev/fd0 of=/dev/null skip=40 count=1 iflag=direct
	reads 0 41 8
	logged 1 "cannot read cylinder 1 head 1 sector $((40 % ${TRACK_BLOCKS[$1]}))"
	irqs_were_let_in "$1"
}

# To write the track would turn a bad sector into a wrong one, or take its last chance away.
spares_a_bad_amiga_track() {
	with_a_bad_sector amiga-880
	fails writes 0 38 1
	is "$(get_sim drive0/gates)" 0
	writes 0 40 1
	judged
}

writes_beside_a_bad_mac_sector() {
	with_a_bad_sector mac-800
	writes 0 38 1
	is "$(decode 0)" $((40 * 512))
	writes 0 40 1
	judged
}

# The disk leaves ever later, until it does so with the gate open.
ejected_during_a_track() {
	their_disk amiga-880
	local delay offset before kept
	for ((delay = 800000; $(get_sim drive0/gates) == 0 && delay < 2000000; delay += 120000)); do
		insert 0
		at_track_0
		before=$(stat_of rescued)
		event "+$delay eject"
		fails writes 0 4 1
	done
	is "$(get_sim drive0/gates) $(($(stat_of rescued) - before))" "1 10"
	logged $((before / 10 + 1)) 'cylinder 0 head 0 has lost .*shugartctl rescue'
	shugartctl rescue kept
	for offset in 0 1 2 3 5 6 7 8 9 10; do
		for kept in kept/disk*-byte$((offset * 512)).bin; do
			dd if=0.img skip=$offset count=1 status=none | cmp - "$kept"
		done
	done
	decode 0 >bad || true
	is "$(awk '$1 >= 11 * 512' bad)" ''
	cmp -i $((11 * 512)) 0.now 0.img
}

# both LEVEL LEVEL_ON_SPI NAME COMMAND...: a case for each engine, as "check" or "full".
both() {
	"$1" "$3" "${@:4}"
	"$2" "SPI: $3" on_spi "${@:4}"
}

FILLED='([1-9a-f].|0[1-9a-f])'
both check full "Amiga: affs mounts, and takes a file" in_linux mounts amiga-880 affs
both check full "Mac: hfs mounts, and takes a file" in_linux mounts mac-800 hfs
check "Amiga: unadf lists and extracts from the device" in_linux unadf_reads_the_device
both full check "Amiga: a round trip" travels their_disk amiga-880
both full check "Mac: a round trip through the zones" travels their_disk mac-800
both full full "Amiga: tracks that start at the index" travels our_disk amiga-880
both full full "Amiga: tracks that start with any sector" travels our_disk amiga-880 --scatter --skew 4
both full full "Amiga: high density" travels our_disk amiga-1760 --scatter
both full full "Mac: tracks that start at the index" travels our_disk mac-800
both full full "Mac: 400K" travels our_disk mac-400 --scatter
both full full "Mac: 400K over an 800K disk" one_side_of_two
both check full "Amiga: labels outlast writes" keeps_labels amiga-880 "$FILLED{16}" --labels
both check full "Mac: tags outlast writes" keeps_labels mac-800 "$FILLED{12}24000000" --labels --format-byte 36
both check full "Amiga: labels that only inner tracks have outlast writes" keeps_inner_labels amiga-880
both check full "Mac: tags that only inner tracks have outlast writes" keeps_inner_labels mac-800
both full full "Mac: the format byte alone outlasts writes" keeps_labels mac-800 '0{24}24000000' --format-byte 36
both full full "Amiga: a track with a bad sector is left alone" spares_a_bad_amiga_track
both full full "Mac: a sector is written beside a bad one" writes_beside_a_bad_mac_sector
both full full "Amiga: what an eject costs is kept" ejected_during_a_track
for kind in Amiga:amiga-880:affs:disk.adf Mac:mac-800:hfs:disk.img; do
	IFS=: read -r name format type file <<<"$kind"
	both full full "$name: many whole tracks" writes_many_tracks "$format"
	both full full "$name: a slow drive" in_a_poor_drive -15000 "$format"
	both full full "$name: a fast drive" in_a_poor_drive 15000 "$format"
	both full full "$name: write protection" in_linux is_write_protected "$format" "$type"
	both full full "$name: lost steps before a sector" loses_steps "$format" 1
	both full full "$name: lost steps before a track" loses_steps "$format" "${TRACK_BLOCKS[$format]}"
	both full full "$name: lost steps among whole tracks" loses_steps_among_whole_tracks "$format"
	both full full "$name: a whole disk is formatted" formats_a_blank "$format"
	both full full "$name: a whole disk is written from an image" writes_an_image "$format" "$file"
done
