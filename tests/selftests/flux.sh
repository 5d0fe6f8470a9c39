# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Raw flux: its ioctls, and files of it to and from a drive.

TONE="write-flux 0 49000 4000"

# The second sector lies across the index. Each revolution must have them all by itself.
captures_every_turn_whole() {
	local sectors=${2:-18}
	pc_drive "1x1x${sectors}x512" --rotate 93
	exits 0 shugartctl read --format "1x1x${sectors}x512" --revolutions "$1" out.scp
	is "$(simdisk turns "1x1x${sectors}x512" out.scp | uniq -c | xargs)" "$1 $sectors"
	holds "$(stat_of longest_irq_off_ns) <= 250000000"
}

captures_filler_whole() {
	head -c 9216 /dev/zero >0.img
	captures_every_turn_whole 4
}

captures_through_stalls() {
	set_sim stall_ns 20000
	set_sim stall_every_us 70000
	captures_every_turn_whole 3
}

captures_without_an_index() {
	drive 0 tandon-40 datasheet
	disk 0 2x1x9x512,double-step --rotate 40
	set_sim drive0/speed_ppm 12000
	insert 0
	event "index 2"
	bind
	exits 2 shugartctl read out.scp
	exits 2 shugartctl read --no-index out.imd
	exits 0 shugartctl read --no-index --revolutions 1 out.scp
	shugartctl convert --format 2x1x9x512 out.scp out.img
	cmp out.img 0.img
}

captures_hard_sectors() {
	drive 0 tandon-40 datasheet
	disk 0 1x1x9x512,double-step --holes 10
	insert 0
	bind
	exits 0 shugartctl read --format 1x1x9x512 out.scp
	is "$(simdisk turns 1x1x9x512 out.scp | xargs)" "9 9"
}

# shellcheck disable=SC2086
validates_flux() {
	local request
	pc_drive pc-720
	for request in "0 0 4000" "0 250001 1000" "0 100 999" "0 100 65535" "0 53000 4000" "82 100 4000" \
		"0 100 4000 8" "0 100 4000 0 1" "0 100 4000 1 210000000"; do
		is "$request $(fdtool /dev/fd0 w write-flux $request || true)" "$request EINVAL"
	done
	says ERANGE fdtool /dev/fd0 w write-flux 0 100 4000 0 0 166666667
	says EINVAL fdtool /dev/fd0 r capture 0
	says EINVAL fdtool /dev/fd0 r capture 10 2
	says EINVAL fdtool /dev/fd0 r capture 0 3
	says EINVAL fdtool /dev/fd0 r capture 10 4
	is "$(fdtool32 /dev/fd0 r capture 10)" "200 ms"
	is "$(get_sim drive0/gates)" 0
}

# refuses ERRNO MODE: both a write and an erasure.
# shellcheck disable=SC2086
refuses() {
	says "$1" fdtool /dev/fd0 "$2" $TONE
	says "$1" fdtool /dev/fd0 "$2" erase 0
	is "$(get_sim drive0/gates)" 0
}

guards_raw_writes() {
	pc_drive pc-720
	refuses EPERM r
	exec 3</dev/fd0
	refuses EBUSY w
	exec 3<&-
	blockdev --setro /dev/fd0
	refuses EROFS 3
	blockdev --setrw /dev/fd0
	event "protect 1"
	refuses EROFS wn
	event "protect 0"
	set_sim stolen $((1 << 10))
	refuses EIO w
	set_sim stolen 0
	needs pin34
	eject
	refuses ENOMEDIUM wn
}

# shellcheck disable=SC2086
does_not_write_while_stalling() {
	pc_drive pc-720
	at_track_0
	set_sim stall_ns 3000
	set_sim stall_every_us 20000
	says EIO fdtool /dev/fd0 w $TONE
	is "$(get_sim drive0/gates)" 0
}

# erases FORMAT BLOCKS: a track has that many.
erases() {
	pc_drive "$1"
	reads 0 $(($2 * 4)) 1
	fdtool32 /dev/fd0 w erase 2
	fails reads 0 $(($2 * 4)) 1
	is "$(simdisk ids "$1" "$SIM/disk0/surface" 4)" ""
	is "$(decode 0 | wc -l)" "$2"
	holds "$(get_sim drive0/erased_us) <= 8"
}

an_erased_disk_is_blank() {
	drive 0 teac-fd235hf
	blank_disk 0 pc-720
	insert 0
	bind
	fdtool /dev/fd0 w erase 0
	says '"disk":"blank"' shugartctl status --json
}

erases_the_right_track_after_a_lost_step() {
	pc_drive pc-720
	at_track_0
	event "lose-steps 1"
	fdtool /dev/fd0 w erase 3
	is "$(simdisk ids pc-720 "$SIM/disk0/surface" 6)" ""
	is "$(decode 0 | wc -l)" 9
}

# copies_flux FORMAT [SIMDISK OPTION]...: through a capture, onto a disk that turns faster.
copies_flux() {
	drive 0 "${MODEL:-teac-fd235hf}" datasheet
	disk 0 "$@"
	insert 0
	bind
	shugartctl read --format "${1%,double-step}" --revolutions "${TURNS:-2}" out.scp
	cp 0.img 1.img
	blank_disk 1 "$1"
	insert 1
	set_sim drive0/speed_ppm 7000
	exits 0 shugartctl write out.scp
	says "wrote and verified" cat out
	fails grep "not verif" out
	intact 1
	is "$(simdisk ids "$1" "$SIM/disk1/surface" 0)" "$(simdisk ids "$1" "$SIM/disk0/surface" 0)"
}

scp_number() { od -An -tu4 -j "$1" -N 4 out.scp; }

# copies_the_sound_turn REVOLUTION PERCENT: of two, that one is spoiled that far from the index.
# A sector lies across the index, so the first write has about half of each revolution.
copies_the_sound_turn() {
	local track turn word
	drive 0 teac-fd235hf datasheet
	disk 0 1x1x9x512 --rotate 55
	insert 0
	bind
	shugartctl read --format 1x1x9x512 --revolutions 2 out.scp
	track=$(scp_number 16)
	turn=$((track + 4 + 12 * $1))
	word=$(($(scp_number $((turn + 4))) * $2 / 100))
	printf '\0\310%.0s' {1..300} |
		dd of=out.scp bs=1 seek=$((track + $(scp_number $((turn + 8))) + 2 * word)) conv=notrunc status=none
	cp 0.img 1.img
	blank_disk 1 1x1x9x512
	insert 1
	exits 0 shugartctl write out.scp
	fails grep "not verif" out
	intact 1
}

# The second revolution is from a disk whose third sector has other data, with a good checksum.
disputed_flux_is_not_copied() {
	local format=1x1x11x512,amiga track size number
	pc_drive $format
	shugartctl read --format $format --revolutions 2 first.scp
	cp 0.img 1.img
	dd if=/dev/urandom of=1.img seek=2 count=1 conv=notrunc
	disk 1 $format
	insert 1
	shugartctl read --format $format --revolutions 2 out.scp
	track=$(scp_number 16) size=$(wc -c <first.scp)
	for number in "$(scp_number $((track + 16)))" "$(scp_number $((track + 20)))" \
		$(($(scp_number $((track + 24))) + size)); do
		printf %b "$(printf '\\%03o' $((number & 255)) $((number >> 8 & 255)) $((number >> 16 & 255)) $((number >> 24)))"
	done | dd of=first.scp bs=1 seek=$((track + 16)) conv=notrunc
	cat first.scp out.scp >both.scp

	blank_disk 1 $format
	insert 1
	exits 0 shugartctl write both.scp
	says "differs from turn to turn" cat out
	is "$(decode 1)" 1024
}

# The flaw is where a sector goes, by flux and by sectors alike.
notices_flux_that_does_not_verify() {
	drive 0 teac-fd235hf
	blank_disk 0 1x1x9x512
	insert 0
	bind
	random_file 0.img 4608
	shugartctl convert --format 1x1x9x512 0.img 0.scp
	set_sim drive0/flaw_us 10000
	set_sim drive0/flaw_length_us 200
	exits 1 shugartctl write 0.scp
	says "does not verify" cat out
}

check "each captured turn has every sector" captures_every_turn_whole 3
check "SPI: each captured turn has every sector" on_spi captures_every_turn_whole 3
full "a single captured turn has every sector" captures_every_turn_whole 1
full "SPI: a hundred captured turns have every sector" on_spi captures_every_turn_whole 100 9
full "a captured track of zeros has every sector" captures_filler_whole
full "SPI: a captured track of zeros has every sector" on_spi captures_filler_whole
full "stalls in a capture are filled from another turn" captures_through_stalls
full "a disk with no index is captured" captures_without_an_index
full "SPI: a disk with no index is captured" on_spi captures_without_an_index
full "a hard-sectored disk is captured" captures_hard_sectors
full "SPI: a hard-sectored disk is captured" on_spi captures_hard_sectors
check "raw flux is validated" in_linux validates_flux
check "raw writes make every check" in_linux guards_raw_writes
full "raw flux is not written while the CPU stalls" does_not_write_while_stalling
full "a track is erased" in_linux erases pc-720 9
full "SPI: a track is erased" in_linux on_spi erases pc-1440 18
full "an erased disk is blank" an_erased_disk_is_blank
full "a lost step does not misplace an erasure" erases_the_right_track_after_a_lost_step
full "flux is copied with a sector across the index" copies_flux 1x2x18x512 --rotate 93
check "SPI: flux is copied with a sector across the index" on_spi copies_flux 1x1x9x512 --rotate 93
full "flux is copied from a single revolution" eval "TURNS=1 copies_flux 1x2x9x512 --rotate 93"
full "SPI: high-density flux is copied" on_spi copies_flux 1x2x18x512 --rotate 93
full "an Amiga's flux is copied" copies_flux 1x2x11x512,amiga --scatter --labels
full "SPI: an Amiga's flux is copied" on_spi copies_flux 1x2x11x512,amiga --scatter
full "a Macintosh's flux is copied" copies_flux 1x2x12x512,mac --scatter
full "SPI: a Macintosh's flux is copied" on_spi copies_flux 1x2x12x512,mac --scatter
full "flux is double-stepped" eval "MODEL=teac-fd55gfr copies_flux 3x1x9x512,double-step"
full "flux is copied in a drive with no DISK CHANGE" eval "MODEL=tandon-40 copies_flux 3x1x9x512,double-step --rotate 50"
full "flux is copied from the last revolution if the first is spoiled" copies_the_sound_turn 0 75
full "flux is copied from the first revolution if the last is spoiled" copies_the_sound_turn 1 20
check "an Amiga sector whose revolutions disagree is not written as a good one" disputed_flux_is_not_copied
full "flux that does not verify is reported" notices_flux_that_does_not_verify
