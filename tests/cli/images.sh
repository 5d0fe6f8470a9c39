# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl convert and analyze.

SMALL=2x2x9x512

# poke FILE OFFSET OCTAL_ESCAPES
poke() { printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }

small_files() {
	head -c 18432 /dev/urandom >a.img
	shugartctl convert --force --format $SMALL a.img a.imd
	shugartctl convert a.imd a.scp
}

goes_round() {
	head -c "$(simdisk size "$1")" /dev/urandom >a.img
	shugartctl convert --format "$1" a.img a.scp
	shugartctl convert a.scp a.IMD
	shugartctl convert a.IMD b.img
	cmp a.img b.img
}

# goes_through_flux FORMAT BYTES KIND: for the formats that ImageDisk cannot hold.
goes_through_flux() {
	head -c "$2" /dev/urandom >a.img
	shugartctl convert --format "$1" --kind "$3" a.img made
	exits 0 shugartctl convert --format "$1" --json made b.img
	cmp a.img b.img
	shugartctl convert --format "$(jq -r .format <(grep -v '^shugartctl' out))" --kind "$3" a.img again
	cmp made again
}

# wrong_format FORMAT CAUSE
wrong_format() {
	exits 2 shugartctl convert --format "$1" a.img a.scp
	says "$2" cat out
}

real_amiga() {
	exits 1 shugartctl convert "$TOP/../shared/flux/amiga_track.scp" a.adf
	says "11 of 1760 sectors (amiga-880)" cat out
	says cf651623e2eb8c4984cdcebca29d933e sha256sum <(head -c 5632 a.adf)
}

guesses_from_size_and_boot_sector() {
	truncate -s 360K a.img
	says "(pc-360)" shugartctl convert a.img a.imd
	mformat -i a.img -t 80 -h 1 -s 9 ::
	says "(msx-360)" shugartctl convert --force a.img a.imd
	truncate -s 1000 a.img
	exits 2 shugartctl convert a.img b.imd
	says "no known format has 1000 bytes" cat out
}

# By the specification: FM at 250, cylinder 1 head 1 with maps, four kinds of sector.
reads_every_kind_of_imd_record() {
	printf 'IMD 1.18: x\r\n\032\002\001\301\004\000' >a.imd
	printf '\003\001\004\002\011\011\011\011\000\000\000\000' >>a.imd
	printf '\002A\004B\006C\000' >>a.imd
	exits 1 shugartctl convert --json a.imd b.imd
	is "$(jq -c '[.good, .bad, [.bad_sectors[].sector]]' out)" '[2,2,[2,4]]'
	cmp <(tail -c 24 a.imd) <(tail -c 24 b.imd)
	exits 1 shugartctl convert a.imd a.scp
	exits 1 shugartctl convert a.scp c.imd
	cmp <(tail -c 24 a.imd) <(tail -c 24 c.imd)
}

damage_exits_1() {
	small_files
	head -c 400 /dev/zero | tr '\0' '\001' | dd of=a.scp bs=1 seek=6000 conv=notrunc status=none
	exits 1 shugartctl convert a.scp b.img
	says "checksum is wrong" cat out
	says "bad: cylinder 0 head 0 sector 1" cat out
	cmp -i 512 a.img b.img
	exits 1 shugartctl analyze --svg 'a.svg' a.scp
	says "Flux intervals" cat out
	xmllint --noout a.svg
}

# refuses SUFFIX CAUSE COMMAND...: the command spoils a.SUFFIX.
refuses() {
	small_files
	echo precious >b.imd
	"${@:3}"
	exits 2 shugartctl convert --force "a.$1" b.imd
	says "a.$1: " cat out
	says "$2" cat out
	is "$(cat b.imd) $(echo b.*)" "precious b.imd"
}

keeps_the_input() {
	small_files
	ln a.imd b.imd
	says "same file" shugartctl convert --force a.imd b.imd
	says "must end in" shugartctl convert a.imd b.txt
	says "No such file" shugartctl convert a.imd nowhere/b.img
	mkfifo fifo.imd
	says "not a regular file" shugartctl convert fifo.imd c.img
	says "not a regular file" shugartctl convert a.imd fifo.imd
}

names_stay_text() {
	small_files
	local name=$'<b>&"\e[2J\xff.scp'
	mv a.scp "$name"
	shugartctl analyze --json --svg a.svg "$name" | jq -e '.good == 36'
	xmllint --noout a.svg
	exits 2 shugartctl convert "x$name" b.imd
	fails grep $'\e' out
}

# real_capture NAME MINIMUM
real_capture() {
	local flux=$TOP/../shared/flux
	shugartctl convert "$flux/$1.scp" a.imd || is $? 1
	"$flux/score" "$flux/$1.sectors" a.imd | tee out
	holds "$(cut -d' ' -f1 out) >= $2"
}

for format in pc-160 dfs-100 3x2x18x512 3x2x21x512 3x2x8x1024 3x1x9x512,rate=300,first=0x41 \
	3x2x26x256,track0=26x128 3x2x9x512,swap-sides 3x2x16x128,fm,rate=150,zero-head \
	3x1x5x1024+1x512,first=0 3x2x8x1024,track0=26x128,track1=26x256:mfm; do
	check "$format goes round img, scp, imd and img" goes_round $format
done
for kind in scp hfe1 hfe3; do
	check "Amiga sectors go through $kind" goes_through_flux 2x2x11x512,amiga 22528 $kind
	check "Macintosh sectors go through $kind" goes_through_flux 2x2x12x512,mac 24576 $kind
done
check "so do an Amiga's at high density" goes_through_flux 1x2x22x512,amiga 22528 hfe
check "and at 360 rpm" goes_through_flux 1x2x11x512,amiga,rate=304 11264 scp
check "an Amiga's sectors have one size" wrong_format 80x2x5x1024,amiga "hold 512 bytes"
check "an Amiga has three rates" wrong_format amiga-880,rate=260 "data rate"
check "a Macintosh's zones are fixed" wrong_format 80x2x10x512,mac x12x512
check "and so are its IDs" wrong_format mac-800,first=1 "cannot be chosen"
check "a raw image's format is guessed" guesses_from_size_and_boot_sector
check "IMD keeps IDs and flags" reads_every_kind_of_imd_record
check "a bad sector exits with 1" damage_exits_1
check "an empty file is refused" refuses scp "empty" truncate -s 0 a.scp
check "another kind of file is refused" refuses scp "not a SuperCard Pro" poke a.scp 0 X
check "an SCP with no revolutions is refused" refuses scp "0 revolutions" poke a.scp 5 '\0000'
check "an SCP of over 4 GiB is refused" refuses scp "4 GiB" truncate -s 5G a.scp
check "an unknown IMD mode is refused" refuses imd "unknown mode 9" poke a.imd 55 '\0011'
check "an IMD padded to 1 GiB is refused" refuses imd "track records" truncate -s 1G a.imd
check "the input is never overwritten" keeps_the_input
check "file names stay text" names_stay_text
for capture in pc360:63 pc1440:36 fm77_2d:128 la_fm:10 bk0010_300k:10 hd20_damaged:31; do
	if [[ -e $TOP/../shared/flux/${capture%:*}.scp ]]; then
		check "the real capture ${capture%:*}" real_capture "${capture%:*}" "${capture#*:}"
	else
		skip "the real capture ${capture%:*}" "it is not here"
	fi
done
if [[ -e $TOP/../shared/flux/amiga_track.scp ]]; then
	check "the real capture amiga_track" real_amiga
else
	skip "the real capture amiga_track" "it is not here"
fi
