# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl ls and extract on image files, and what bad sectors are said to have hurt.

# shellcheck source=tests/selftests/volumes.sh
. "$TOP/tests/selftests/volumes.sh"

# three_files KIND: a.img gets them. Their sizes are whole records of CP/M's.
three_files() {
	head -c 21760 /dev/urandom >LETTER.DOC
	head -c 384 /dev/urandom >ALPHA.TXT
	head -c 5248 /dev/urandom >SUMS.WK1
	touch -d '1992-03-07 20:26' LETTER.DOC
	volume "$1" a.img LETTER.DOC ALPHA.TXT SUMS.WK1
}

# has FILE...: each is in the directory "x", and whole.
has() {
	local file found
	for file; do
		found=$(find_file x "$file")
		[[ $found != *.damaged ]] || die "$found"
		cmp "$file" "$found"
	done
}

# spoil KIND OFFSET...: a.bad is a.img with the sectors at those offsets bad.
spoil() { FORMAT=$(format_of "$1") BAD="${*:2}" mkimage checkpoint a.img a.bad; }

gives_its_files() {
	three_files "$1"
	exits 0 shugartctl extract a.img x
	has LETTER.DOC
	[[ $1 =~ ^[of]fs ]] || has ALPHA.TXT SUMS.WK1
	shugartctl ls --json a.img >listing
	is "$(jq -r '"\(.format) \(.filesystem)"' listing)" "${VOLUMES[$1]}"
	is "$(jq '.files[] | select(.path | test("LETTER")) | .size' listing)" 21760
	[[ $1 =~ kaypro|cpm8 ]] || is "$(jq -r .label listing)" WORK
	[[ ! $1 =~ fat|pc98|mfs|prodos|adfs ]] ||
		is "$(date -r "$(find_file x LETTER)" '+%F %R')" '1992-03-07 20:26'
}

# A bad sector costs the bytes that are named, and no others.
names_the_hurt_bytes() {
	local start length
	three_files "$1"
	printf 'FIND ME!' | overwrite LETTER.DOC 10280
	volume "$1" a.img LETTER.DOC ALPHA.TXT SUMS.WK1
	spoil "$1" "$(LC_ALL=C grep -oba 'FIND ME!' a.img | cut -d: -f1)"
	exits 1 shugartctl extract a.bad x
	says "DAMAGED: " grep LETTER out
	[[ $1 =~ ^[of]fs ]] || has ALPHA.TXT SUMS.WK1
	exits 1 shugartctl ls a.bad
	says DAMAGED grep LETTER out

	exits 1 shugartctl analyze --json a.bad
	read -r start length < <(jq -r '[.hurt[] | select(.what == "the file" and (.path | test("LETTER")))] |
		"\(.[0].offset) \(map(.length) | add)"' out)
	holds "$start <= 10280 && $start + $length > 10280 && $length <= 1024"
	cmp -n "$start" LETTER.DOC "$(find x -name 'LETTER*.damaged')"
	cmp -i $((start + length)) LETTER.DOC "$(find x -name 'LETTER*.damaged')"
}

# survives KIND OFFSET...: the filesystem has what was in those sectors elsewhere too.
survives() {
	three_files "$1"
	spoil "$@"
	exits 0 shugartctl extract a.bad x
	has LETTER.DOC
}

odd_layout_is_doubted() {
	three_files fat
	rm a.img
	fat_volume a.img "-f 1440 -r 10" LETTER.DOC
	spoil fat 0
	exits 1 shugartctl extract a.bad x
	says "LETTER.DOC: the volume's layout is in doubt" cat out
}

convert_names_each_kind_of_place() {
	three_files fat
	mmd -i a.img ::INNER
	spoil fat 0 1024 6144 $((33 * 512)) $((34 * 512)) $((88 * 512)) 1000000
	exits 1 shugartctl convert a.bad b.imd
	is "$(grep ^hurt out)" "hurt: cylinder 0 head 0 sector 1: the boot sector
hurt: cylinder 0 head 0 sector 3: the first FAT
hurt: cylinder 0 head 0 sector 13: the second FAT
hurt: cylinder 0 head 1 sector 16 to 17: the file /LETTER.DOC, bytes 0 to 1023
hurt: cylinder 2 head 0 sector 17: the directory /INNER
hurt: cylinder 54 head 0 sector 10: free space, or a file that is lost"
	spoil fat 1000000
	says "sector 10: free space"$'\n' shugartctl convert --force a.bad b.imd
}

guesses_when_both_fats_are_bad() {
	three_files fat
	spoil fat 512 5120
	exits 1 shugartctl extract a.bad x
	says "LETTER.DOC: the list of its blocks cannot be read, so they were guessed" cat out
	cmp LETTER.DOC x/LETTER.DOC.damaged
	has ALPHA.TXT
}

takes_the_fat_whose_chain_fits() {
	three_files fat
	printf '\x05\x50\x00' | overwrite a.img 521
	exits 0 shugartctl extract a.img x
	has LETTER.DOC
	printf '\x05\x50\x00' | overwrite a.img 5129
	exits 1 shugartctl extract --force a.img x
	says "LETTER.DOC: its blocks go round in a circle" cat out
	has ALPHA.TXT SUMS.WK1
}

an_absurd_size_costs_its_own_file() {
	three_files fat
	printf '\xff\xff\xff\xff' | overwrite a.img $((19 * 512 + 32 + 28))
	exits 1 shugartctl extract a.img x
	cmp -n 21760 LETTER.DOC x/LETTER.DOC.damaged
	is "$(stat -c %s x/LETTER.DOC.damaged)" $((43 * 512))
	has ALPHA.TXT SUMS.WK1
}

# zeros_are_noticed KIND OFFSET: ddrescue leaves them where a sector was bad.
zeros_are_noticed() {
	three_files "$1"
	repeat_byte '\0' 256 | overwrite a.img "$2"
	exits 1 shugartctl extract a.img x
	says DAMAGED cat out
}

a_blank_boot_sector_leaves_the_layout_to_be_checked() {
	three_files fat
	rm a.img
	fat_volume a.img "-f 1440 -r 7" LETTER.DOC
	repeat_byte '\0' 512 | overwrite a.img 0
	shugartctl extract a.img x
	has LETTER.DOC
}

# reorder IMAGE TRACK_BYTES TRACK...: prints those tracks.
reorder() {
	local track
	for track in "${@:3}"; do dd if="$1" bs="$2" skip="$track" count=1 status=none; done
}

adfs_l_in_any_image() {
	three_files adfs-l
	reorder a.img 4096 {0..158..2} {1..159..2} >by-side.img
	shugartctl extract by-side.img x
	has LETTER.DOC SUMS.WK1
	repeat_byte N 128 >>a.img
	shugartctl extract --force a.img x
	has LETTER.DOC SUMS.WK1
}

cpm_86_goes_out_and_back() {
	local cylinder
	head -c 200064 /dev/urandom >LARGE.DAT
	printf '%s\n' 'diskdef plain' ' seclen 512' ' tracks 80' ' sectrk 8' ' blocksize 2048' \
		' maxdir 64' ' boottrk 1' ' os 2.2' end >diskdefs
	cpm_volume plain.img plain 327680 LARGE.DAT
	for cylinder in {0..39}; do reorder plain.img 4096 "$cylinder" $((79 - cylinder)); done >a.img
	shugartctl extract a.img x
	has LARGE.DAT
}

a_directory_in_itself_ends() {
	three_files fat
	mmd -i a.img ::INNER ::INNER/LOOP
	printf '\x39\x00' | overwrite a.img $((88 * 512 + 64 + 26))
	exits 1 shugartctl extract a.img x
	says "INNER/LOOP/: it leads back" cat out
	has LETTER.DOC
}

fat_names() {
	export LC_ALL=C.UTF-8
	echo one >"Résumé für Åsa, 日本語.doc"
	echo two >lower.txt
	echo three >XXA.TXT
	volume fat a.img R* lower.txt XXA.TXT
	LC_ALL=C sed -i 's/XXA     TXT/\x95\x5cA     TXT/' a.img
	shugartctl extract a.img x
	cmp R* x/R*
	is "$(cd x && printf '%s|' *)" "$(printf '%s|' R*)lower.txt|ò\\A.TXT|"
	says 表A.TXT shugartctl ls --codepage cp932 a.img
	exits 2 shugartctl ls --codepage 12 a.img
	says "iconv has no code page 12" cat out
}

an_atari_may_use_one_side_of_two() {
	local track
	three_files fat
	rm a.img
	fat_volume a.img "-t 80 -h 1 -s 9 -L 5" LETTER.DOC
	for track in {0..79}; do
		dd if=a.img bs=4608 skip="$track" count=1 status=none
		repeat_byte '\366' 4608
	done >b.st
	shugartctl extract b.st x
	has LETTER.DOC
}

finds_an_ofs_file_without_its_entry() {
	three_files ofs
	spoil ofs $((882 * 512))
	exits 1 shugartctl extract a.bad x
	cmp LETTER.DOC x/lost-882.damaged
}

finds_amiga_files_without_the_root() {
	three_files ffs
	spoil ffs $((880 * 512))
	exits 1 shugartctl extract a.bad x
	has LETTER.DOC
}

an_ofs_checksum_shows_damage_in_an_adf() {
	three_files ofs
	printf 'changed!' | overwrite a.img $((890 * 512 + 100))
	exits 1 shugartctl extract a.img x
	says "fails its checksum" cat out
}

keeps_forks() {
	head -c 3000 /dev/urandom >LETTER.DOC.rsrc
	three_files "$1"
	shugartctl extract a.img x
	is "$(od -An -v -tx1 -N 50 x/._LETTER.DOC | tr -d ' \n')" \
		"0005160700020000$(printf %032d 0)0002000000090000003200000020000000020000005200000bb8"
	is "$(od -An -c -j 50 -N 8 x/._LETTER.DOC | xargs)" "$2"
	cmp -i 82:0 x/._LETTER.DOC LETTER.DOC.rsrc
	says "21760+3000" shugartctl ls a.img
}

# Deleting every other file leaves room only in pieces, more than a file's entry can list.
hfs_in_pieces() {
	local i
	export HOME=$PWD
	head -c 30000 /dev/urandom >part
	volume hfs a.img part
	hmkdir :Folder
	for i in {1..25}; do hcopy -r part ":Folder:$i"; done
	for i in {1..25..2}; do hdel ":Folder:$i"; done
	head -c 300000 /dev/urandom >LARGE
	hcopy -r LARGE $':Caf\x8e/1'
	shugartctl extract a.img x
	cmp LARGE x/Café:1
	cmp part x/Folder/24
}

prodos_tree_with_holes() {
	{ head -c 1000 /dev/urandom && head -c 140000 /dev/zero && head -c 9000 /dev/urandom; } >LARGE
	volume prodos a.img LARGE
	shugartctl extract a.img x
	has LARGE
}

keeps_acorn_addresses() {
	three_files dfs-2
	shugartctl extract a.img x
	is "$(<x/side0/LETTER.inf)" '$.LETTER FFFF1900 FFFF8023 00005500 00'
	cmp SUMS.WK1 x/side1/SUMS
	three_files adfs-e
	shugartctl extract a.img y
	is "$(<y/SUB/SUMS.WK1.inf)" 'SUMS/WK1 FFFFFD43 BAEC9660 00001480 03'
}

cpm_by_name() {
	head -c 40064 /dev/urandom >LARGE.DAT
	printf '%s\n' 'diskdef own' ' seclen 256' ' tracks 50' ' sectrk 4' ' blocksize 1024' \
		' maxdir 32' ' skewtab 0,2,1,3' ' boottrk 1' ' os 2.2' end >diskdefs
	repeat_byte '\345' 51200 >a.img
	cpmcp -f own -T raw a.img LARGE.DAT 3:
	exits 2 shugartctl ls a.img
	shugartctl extract --cpm own a.img x
	cmp LARGE.DAT x/user3/LARGE.DAT
	exits 2 shugartctl ls --cpm none a.img
	says "none is in neither ./diskdefs nor" cat out
}

# finds_cpm DEFINITION FORMAT
finds_cpm() {
	head -c 40064 /dev/urandom >LARGE.DAT
	sed '/libdsk/d' /etc/cpmtools/diskdefs >diskdefs
	cpm_volume a.img "$1" "$(simdisk size "$2")" LARGE.DAT
	shugartctl convert --format "$2" a.img a.imd
	says "CP/M ($1)" shugartctl extract a.imd x
	has LARGE.DAT
}

replaces_nothing_unasked() {
	three_files fat
	mmd -i a.img ::INNER
	mcopy -i a.img ALPHA.TXT ::INNER
	mkdir x outside
	echo mine | tee x/SUMS.WK1 >outside/ALPHA.TXT
	exits 2 shugartctl extract a.img x
	says "SUMS.WK1 exists; --force replaces it" cat out
	is "$(ls x)" SUMS.WK1

	ln -s ../outside/ALPHA.TXT x/ALPHA.TXT
	ln -s ../outside x/INNER
	exits 2 shugartctl extract --force a.img x
	has SUMS.WK1 ALPHA.TXT
	is "$(<outside/ALPHA.TXT)" mine
}

a_hurt_file_takes_no_other_name() {
	three_files fat
	mcopy -i a.img ALPHA.TXT ::LETTER.DOC.damaged
	spoil fat $((40 * 512))
	exits 1 shugartctl extract --json a.bad x
	cmp ALPHA.TXT x/LETTER.DOC.damaged
	is "$(jq -r '.files[] | select(.damage) | .saved_as' out)" 'LETTER.DOC.damaged~1'
}

a_full_disk_leaves_no_part_of_a_file() {
	three_files fat
	(trap '' XFSZ && ulimit -f 10 && exits 2 shugartctl extract --json a.img x)
	says "LETTER.DOC: File too large" jq -r .error <(grep '^{' out)
	is "$(ls x)" ''
}

says_what_it_cannot_read() {
	head -c 737280 /dev/urandom >a.img
	exits 2 shugartctl extract a.img x
	says "a.img: it has no filesystem that Shugart reads" cat out
	[[ ! -e x ]]
	exits 2 shugartctl extract a.img
	says "a.img is not a directory" cat out
}

reads_half_an_image() {
	three_files fat
	truncate -s 40000 a.img
	exits 1 shugartctl extract a.img x
	has LETTER.DOC ALPHA.TXT
	says "SUMS.WK1: it has blocks beyond the end of the disk" cat out
}

for kind in $(printf '%s\n' "${!VOLUMES[@]}" | sort); do
	check "$kind: gives its files" gives_its_files "$kind"
done
for kind in fat ofs ffs hfs mfs prodos dfs-2 adfs-l adfs-e cpm8 d81; do
	check "$kind: a bad sector's bytes are named" names_the_hurt_bytes $kind
done
check "FAT survives its boot sector and first FAT" survives fat 0 512
check "so does an Atari's" survives atari 0 512
check "with its boot sector bad, a FAT of an odd layout is not passed off as whole" odd_layout_is_doubted
check "HFS survives its header" survives hfs 1024
check "AmigaDOS survives its boot block" survives ofs 0
check "ADFS survives its first map" survives adfs-e 0
check "convert names each kind of place" convert_names_each_kind_of_place
check "with both FATs bad, a file is guessed and marked" guesses_when_both_fats_are_bad
check "of two FATs, the one whose chain fits is taken" takes_the_fat_whose_chain_fits
check "an absurd size costs its own file" an_absurd_size_costs_its_own_file
check "zeros in a ProDOS directory are noticed" zeros_are_noticed prodos 1067
check "so are those in a Commodore's file" zeros_are_noticed d81 2560
check "a blank boot sector leaves the layout to be checked" a_blank_boot_sector_leaves_the_layout_to_be_checked
check "ADFS L, by side or with bytes after it" adfs_l_in_any_image
check "CP/M-86 goes out and back" cpm_86_goes_out_and_back
check "a directory that is in itself ends" a_directory_in_itself_ends
check "FAT's long names and code pages" fat_names
check "an Atari may use one side of two" an_atari_may_use_one_side_of_two
check "an OFS file is found without its entry" finds_an_ofs_file_without_its_entry
check "an Amiga's files are found without the root" finds_amiga_files_without_the_root
check "an OFS checksum shows damage in an .adf" an_ofs_checksum_shows_damage_in_an_adf
check "MFS keeps forks and types" keeps_forks mfs "T E X T t t x t"
check "so does ProDOS" keeps_forks prodos "p 006 0 p d o s"
check "an HFS file in many pieces" hfs_in_pieces
check "a ProDOS tree with holes" prodos_tree_with_holes
check "Acorn's addresses are kept" keeps_acorn_addresses
check "CP/M by a name from diskdefs" cpm_by_name
for pair in kpiv:kaypro-400 osb1sssd:osborne-100 osborne1:osborne-200 cpcdata:amstrad-data \
	cpcsys:amstrad-system pcw:pc-180 cf2dd:pc-720 ibmpc-514ss:pc-160 ibmpc-514ds:pc-320; do
	check "CP/M is found on ${pair#*:}" finds_cpm "${pair%:*}" "${pair#*:}"
done
check "extract replaces nothing unasked, and follows no link" replaces_nothing_unasked
check "a hurt file takes no other's name" a_hurt_file_takes_no_other_name
check "a full disk leaves no part of a file" a_full_disk_leaves_no_part_of_a_file
check "what has no files gets a reason" says_what_it_cannot_read
check "half an image gives the files that it has" reads_half_an_image
