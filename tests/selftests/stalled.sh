# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Stalls at the worst moments, what they leave, and unsteady drives, on Amiga and Macintosh tracks.

# In a sector of ones, a pulse that a stall hides breaks no rule, and two keep its checksum
# one time in 16. Each of these sectors has two or three.
hidden_pulses_give_no_wrong_sector() {
	local track
	head -c 901120 /dev/zero | tr '\0' '\377' >0.img
	pc_drive amiga-880
	at_track_0
	set_sim stall_ns 4000
	set_sim stall_every_us 9000
	for track in 6 7; do
		rm -f got
		dd if=/dev/fd0 of=got bs=5632 skip=$track count=1 iflag=direct || true
		is "$(tr -d '\377' <got | wc -c)" 0
	done
	set_sim stall_every_us 150000
	reads 0 110 22
}

# The old sectors of a slow drive lie later than the new, so a write can end between two whole ones.
a_cut_between_amiga_sectors_is_written_again() {
	pc_drive amiga-880
	set_sim drive0/speed_ppm -10000
	at_track_0
	event "^156300 stall 5000"
	writes 0 0 1
	# Under QEMU, a second core cuts more writes short.
	holds "$(get_sim drive0/gates) == 2 || ($(nproc) > 1 && $(get_sim drive0/gates) > 2)"
	intact 0
}

# cut_track_is_written_again FORMAT SECTORS: the fifth whole track, which is not read first.
cut_track_is_written_again() {
	pc_drive "$1" --scatter
	at_track_0
	writes 0 0 $((4 * $2))
	event "^70000 stall 5000"
	writes 0 $((4 * $2)) "$2"
	logged 1 'whole tracks are now written without reading'
	is "$(stat_of rewrites)" 1
	intact 0
}

# What is left of the old track then has some of the IDs of the new.
twins_of_a_cut_macintosh_track_are_not_written() {
	pc_drive mac-800 --twin $((5 * 512))
	fails writes 0 0 1
	logged 1 'two sectors have the same ID'
	is "$(get_sim drive0/gates)" 0
}

# Where the disk turns fastest, a sector at the usual rate would run into the next.
macintosh_sectors_fit_in_a_fast_drive() {
	pc_drive mac-800
	set_sim drive0/speed_ppm 15000
	set_sim drive0/wow_ppm 30000
	writes 0 0 12
	intact 0
}

a_lost_label_is_logged() {
	pc_drive "$1" --labels "$2" $((5 * 512))
	writes 0 5 1
	logged 1 'label or tags of cylinder 0 head 0 sector 5 cannot be read'
	intact 0
}

full "Amiga: pulses that stalls hide give no wrong sector" hidden_pulses_give_no_wrong_sector
check "Amiga: a write that is cut between sectors is made again" a_cut_between_amiga_sectors_is_written_again
full "Amiga: a track that is cut short is written again" cut_track_is_written_again amiga-880 11
full "Mac: a track that is cut short is written again" cut_track_is_written_again mac-800 12
full "Mac: two sectors with one ID are not written" twins_of_a_cut_macintosh_track_are_not_written
full "Mac: sectors fit in a fast drive" macintosh_sectors_fit_in_a_fast_drive
full "Amiga: a label that is lost with its ID is logged" a_lost_label_is_logged amiga-880 --no-id
full "Mac: tags that cannot be read are logged" a_lost_label_is_logged mac-800 --bad-crc
full "SPI: Mac: tags that cannot be read are logged" on_spi a_lost_label_is_logged mac-800 --bad-crc
