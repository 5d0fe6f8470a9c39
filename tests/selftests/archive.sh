# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl archive, into the directory "box". daemon.sh has its service.

# shellcheck source=tests/selftests/volumes.sh
. "$(dirname "${BASH_SOURCE[0]}")/volumes.sh"

# Few tracks make a case quick.
SMALL=pc-180

start_archive() {
	WORDS=0
	start_until '^Put a disk in' shugartctl archive box
}

# end_archive SIGNAL STATUS
end_archive() {
	local status=0
	kill "-$1" "$SERVER" 2>/dev/null || true
	wait "$SERVER" || status=$?
	is $status "$2"
}

# archiving_drive ["MODEL STRAP..." [PROPERTY=VALUE]...]
archiving_drive() {
	drive 0 "${1:-teac-fd235hf}" "${@:2}"
	eject
	bind
	start_archive
}

# word TEXT: waits to be told to take the disk out, and does.
word() {
	await_prompt 'Take it out' $((++WORDS))
	says "$1" tail -n 1 box/shugart.log
	eject
}

# offer TEXT FORMAT [SIMDISK OPTION]...: a disk with 0.img.
offer() {
	disk 0 "${@:2}"
	insert 0
	word "$1"
}

small_drive() { archiving_drive teac-fd235hf datasheet cylinders=40 heads=1; }
record() { jq -r "$2" "box/$1/record.json"; }
folders() { (cd box && echo */); }
sums_hold() { (cd box && sha256sum --quiet --strict -c SHA256SUMS); }

# is_right FOLDER KIND IMAGE: against 0.img and LETTER.DOC. The master alone must give the disk too.
is_right() {
	is "$(record "$1" '"\(.format) \(.file) \(.bad) \(.drive.device)"')" "$(format_of "$2") $3 0 /dev/fd0"
	cmp LETTER.DOC "$(find_file "box/$1/files" LETTER)"
	shugartctl convert -F "box/$1/$3" image.img && cmp image.img 0.img
	shugartctl convert -F "box/$1/flux.scp" image.img && cmp image.img 0.img
	is "$(od -An -j5 -N1 -tu1 "box/$1/flux.scp" | xargs)" 2
	[[ ! -e box/$1/flux-again.scp ]]
	says "sectors good" head -n 3 "box/$1/health.svg"
}

a_box_of_disks() {
	local number=1 each
	random_file LETTER.DOC 21760
	random_file SUMS.WK1 5248
	archiving_drive
	volume fat 0.img LETTER.DOC SUMS.WK1
	offer 'Disk 0001 is archived: WORK (FAT), 1 of 2 files whole; 1 bad sector.' pc-1440 --bad-crc $((40 * 512))
	is "$(record 0001 '.file, (.hurt[] | .path, .offset)' | xargs)" "disk.imd LETTER.DOC 3584"
	cmp SUMS.WK1 box/0001/files/SUMS.WK1
	cmp -n 3584 LETTER.DOC box/0001/files/LETTER.DOC.damaged
	says "good: 17 of 18 sectors" shugartctl analyze box/0001/flux-again.scp
	for each in ofs:adf hfs:dc42 atari:st dfs:ssd kaypro:imd; do
		volume "${each%:*}" 0.img LETTER.DOC
		[[ $each != kaypro:* ]] || set -- --interleave 2
		offer "Disk 000$((++number)) is archived" "$(format_of "${each%:*}")" "$@"
		is_right 000$number "${each%:*}" "disk.${each#*:}"
	done
	blank_disk 1 pc-1440
	insert 1
	word "The disk is blank"
	insert 0
	word "This is disk 0006 again"
	end_archive TERM 1
	is "$(folders)" "0001/ 0002/ 0003/ 0004/ 0005/ 0006/"
	is "$(wc -l <box/disks.csv) $(grep -c '^<details' box/index.html) $(get_sim drive0/gates)" "7 6 0"
	sums_hold
}

# Each of the 40 tracks takes three revolutions, and only the bad one takes more.
passes_once() {
	local hash
	small_drive
	disk 0 $SMALL --bad-crc 20480
	insert 0
	# With two cores, each look for the prompt would cost a revolution or two.
	sleep 35
	word "1 bad sector"
	is "$(shugartctl analyze -j box/0001/flux-again.scp | jq '.good + .bad')" 9
	holds "$(stat_of revolutions) < 40 * 3 + 30"
	is "$(get_sim drive0/gates)" 0
	sums_hold
	# Stored disks are recognised by this hash: of the ID, the marks, the label and the data.
	hash=$({ printf '\0\0\1\2' && head -c 17 /dev/zero && head -c 512 0.img; } | sha256sum)
	is "$(head -n 1 box/0001/sectors.txt)" "0 0 1 ${hash:0:16} 1"
}

a_better_reading_adds() {
	small_drive
	offer "1 bad sector" $SMALL --bad-crc 20480
	cp box/0001/SHA256SUMS first
	offer "This is disk 0001 again" $SMALL --bad-crc 20480
	offer "Disk 0001 has a further reading" $SMALL --bad-crc 51200
	is "$(record 0001/reading-2 .bad) $(folders)" "0 0001/"
	shugartctl convert -f $SMALL "box/0001/reading-2/$(record 0001/reading-2 .file)" image.img
	cmp image.img 0.img
	(cd box/0001 && sha256sum --quiet -c ../../first)
	says '1,"0001/reading-2/","good"' cat box/disks.csv
	says 0001/flux.scp cat box/SHA256SUMS
	sums_hold
	offer "This is disk 0001 again" $SMALL
	offer "Disk 0001 has a further reading" $SMALL --bad-crc 1024
}

one_sector_makes_another_disk() {
	small_drive
	offer "Disk 0001" $SMALL
	echo changed | overwrite 0.img 100000
	offer "Disk 0002 is archived" $SMALL
	rm box/0002/flux.scp
	offer "Disk 0003 is archived" $SMALL
}

# Nothing shows that two such disks are the same.
an_unknown_format_is_kept_each_time() {
	small_drive
	offer "Disk 0001 is archived: files cannot be extracted, as it is in an unknown format" $SMALL --foreign
	offer "Disk 0002 is archived" $SMALL --foreign
	is "$(record 0002 '.unknown_tracks, .file' | xargs)" "40 disk.hfe"
	says '"unchecked"' cat box/disks.csv
}

# A protected disk has such a track, which its image must keep.
one_track_of_an_unknown_format() {
	small_drive
	offer "9 bad sectors; 1 track" $SMALL --foreign --from 92160 --to 92160
	is "$(record 0001 '.unknown_tracks, .file' | xargs)" "1 disk.hfe"
	says "1 track has flux but no sector" shugartctl convert box/0001/disk.hfe image.imd
}

# keeps_only_partial_flux SECTORS: at least so many.
keeps_only_partial_flux() {
	is "$(cd box/unfinished-* && echo *) $(wc -l <box/disks.csv)" "flux.scp.partial ${ROWS:-1}"
	holds "$(shugartctl analyze -j box/unfinished-*/flux.scp.partial | jq .good) >= $1"
}

# The rig's programs have the host's clock, so there a kill leaves no track.
goes_on_after() {
	local before
	small_drive
	disk 0 $SMALL
	insert 0
	sleep 15
	case $1 in
	eject) eject && word "NOT archived" && end_archive TERM 1 ;;
	ctrl-c) end_archive INT 2 ;;
	kill) end_archive KILL 137 ;;
	esac
	keeps_only_partial_flux 100
	eject
	start_archive
	says "has a part of a disk" cat server.log
	before=$(stat_of revolutions)
	insert 0
	word "Disk 0001 is archived"
	holds "$(stat_of revolutions) - $before < 40 * 3"
	is "$(folders)" 0001/
	shugartctl convert -f $SMALL box/0001/flux.scp image.img 2>warnings
	cmp image.img 0.img
	fails grep checksum warnings
}

another_disk_is_not_joined_to_a_part() {
	small_drive
	disk 0 $SMALL
	insert 0
	sleep 12
	eject
	word "NOT archived"
	echo changed | overwrite 0.img 30000
	offer "Disk 0001 is archived" $SMALL
	shugartctl convert -f $SMALL box/0001/flux.scp image.img
	cmp image.img 0.img
	ROWS=2 keeps_only_partial_flux 100
}

# goes_on_after_a_full_filesystem KILOBYTES
goes_on_after_a_full_filesystem() {
	mkdir box
	mount -t tmpfs -o "size=$1k" box box
	trap 'umount -l box' EXIT
	small_drive
	disk 0 $SMALL
	insert 0
	wait "$SERVER" || is $? 2
	says "No space left on device; what has been read is in unfinished-" cat server.log
	keeps_only_partial_flux 50
	mount -o remount,size=20m box
	start_archive
	word "Disk 0001 is archived"
	end_archive TERM 0
	sums_hold
}

text_stays_text() {
	local root=$((5 * 512)) # its first entry is the label, and its second the file
	mformat -C -i 0.img -f 180 -v LABELLED ::
	echo text >a
	mcopy -i 0.img a ::A
	printf '<B>&"\\\033 TXT' | overwrite 0.img $((root + 32))
	printf '=1+1,"<i>  ' | overwrite 0.img $root
	small_drive
	offer "Disk 0001" $SMALL
	says ',"'\''=1+1,""<i>",' cat box/disks.csv
	says '=1+1,&#34;&#60;i&#62;' cat box/index.html
	says '&#60;B&#62;&#38;&#34;\%1B.TXT' cat box/index.html
	sums_hold
}

# WRITE PROTECT is on with such a disk and without one.
finds_protected_disks() {
	local number
	small_drive
	for number in 1 2; do
		rm -f 0.img
		disk 0 $SMALL
		sleep 25
		event "insert 0"
		event "protect 1"
		word "Disk 000$number is archived"
		is "$(record 000$number .write_protected)" true
	done
}

# As a power cut in the first seconds leaves it.
a_part_with_no_track_is_removed() {
	mkdir -p box/unfinished-abcdef
	{ head -c 688 /dev/zero && echo TRK; } >box/unfinished-abcdef/flux.scp.partial
	small_drive
	is "$(folders)" '*/'
}

keeps_to_a_collection() {
	pc_drive
	mkdir box
	echo mine >box/index.html
	exits 2 shugartctl archive box
	says "box has a file index.html, but no shugart.log, so it is not a collection" cat out
	is "$(cat box/*)" mine
}

# A spoiled ID hides its sector from the driver.
read_falls_back_on_flux() {
	pc_drive $SMALL --no-sync 20480
	fails reads 0 40 1
	shugartctl read copy.img
	cmp copy.img 0.img
}

full "archive: a box of disks" a_box_of_disks
full "archive: a box of disks, in Linux" in_linux a_box_of_disks
check "archive: the disk passes once" passes_once
full "archive: with the SPI engine too" on_spi passes_once
check "archive: a better reading adds to the first" a_better_reading_adds
check "archive: one sector makes another disk" one_sector_makes_another_disk
full "archive: an unknown format is kept each time" an_unknown_format_is_kept_each_time
check "archive: one track of an unknown format" one_track_of_an_unknown_format
check "archive: goes on after an eject" goes_on_after eject
full "archive: goes on after Ctrl-C" goes_on_after ctrl-c
full "archive: goes on after a kill" in_linux goes_on_after kill
check "archive: another disk is not joined to a part" another_disk_is_not_joined_to_a_part
check "archive: goes on after its filesystem was full" in_linux goes_on_after_a_full_filesystem 2000
check "archive: text stays text" text_stays_text
full "archive: finds protected disks" finds_protected_disks
check "archive: also without pin 34" on_board bbc-fdc finds_protected_disks
check "archive: a part with no track is removed" a_part_with_no_track_is_removed
check "archive: leaves other files alone" keeps_to_a_collection
check "read falls back on flux" read_falls_back_on_flux
