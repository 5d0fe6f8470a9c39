# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugartctl copy. Disk 0 is the original.

# start_copy [OPTION]...: returns once the original has been read.
start_copy() {
	launch shugartctl copy "$@"
	asked_for_a_disk 1
}

# asked_for_a_disk TIMES
asked_for_a_disk() { await_prompt 'Take the disk out' "$1"; }

original() {
	mkfs.fat -C -g 1/9 0.img 180 >/dev/null
	random_file FILE.BIN 40000
	mcopy -i 0.img FILE.BIN ::
	drive 0 teac-fd235hf datasheet cylinders=40 heads=1
	disk 0 pc-180 "$@"
	insert 0
}

is_copy() {
	cp 0.img 1.img
	cp 0.format 1.format
	intact 1
}

with_one_drive() {
	original
	blank_disk 1 pc-180
	bind
	start_copy
	insert 1
	wait "$SERVER"
	is_copy
	intact 0
}

# The original comes back, then a disk that is in use, and then a blank.
waits_for_a_disk_that_will_do() {
	original
	disk 2 pc-160
	blank_disk 1 pc-180
	bind
	start_copy
	insert 0
	asked_for_a_disk 2
	says "this may be the original" cat server.log
	insert 2
	asked_for_a_disk 3
	says "--force overwrites it" cat server.log
	is "$(get_sim drive0/gates)" 0
	insert 1
	wait "$SERVER"
	is_copy
}

force_spares_the_original() {
	original
	disk 1 pc-160
	bind
	start_copy --force
	insert 0
	asked_for_a_disk 2
	is "$(get_sim drive0/gates)" 0
	insert 1
	wait "$SERVER"
	is_copy
}

# second_drive [PROPERTY]...
second_drive() {
	drive 1 teac-fd235hf datasheet "$@"
	insert 1 1
	bind
}

with_two_drives() {
	original --interleave 2
	disk 1 pc-160
	second_drive cylinders=40 heads=1
	exits 2 shugartctl copy fd0 fd1
	says "--force overwrites it" cat out
	exits 2 shugartctl copy fd1
	is "$(get_sim drive1/gates)" 0
	exits 0 shugartctl copy --force fd0 fd1
	is_copy
	is "$(simdisk ids pc-180 "$SIM/disk1/surface" 3)" "$(simdisk ids pc-180 "$SIM/disk0/surface" 3)"
	is "$(get_sim drive0/gates)" 0
}

bad_sector_stays_bad() {
	original --bad-crc 30720
	blank_disk 1 pc-180
	second_drive cylinders=40 heads=1
	exits 1 shugartctl copy fd0 fd1
	says "359 of 360" cat out
	says FILE.BIN cat out
	exits 1 shugartctl verify -d fd1
	says "cylinder 6 head 0 sector 7" cat out
}

# copies_whole FORMAT
copies_whole() {
	drive 0 teac-fd235hf
	disk 0 "$1"
	insert 0
	blank_disk 1 "$1"
	second_drive
	exits 0 shugartctl copy fd0 fd1
	is_copy
}

check "copy with one drive" with_one_drive
check "copy waits for a disk that it may overwrite" waits_for_a_disk_that_will_do
check "copy --force spares the original" force_spares_the_original
check "copy with two drives" with_two_drives
check "a bad sector is bad in the copy too" bad_sector_stays_bad
for format in pc-1440 amiga-880 mac-400; do
	full "copy of $format" copies_whole $format
done
