// SPDX-License-Identifier: GPL-2.0
/* Stalls at the worst moments, what they leave, and unsteady drives, on Amiga and Macintosh tracks. */
#include "rig.h"

/*
 * In a sector of ones, a pulse that a stall hides breaks no rule, and two keep its checksum
 * one time in 16. Each of these sectors has two or three. A read may fail, but not be wrong.
 */
static void hidden_pulses_give_no_wrong_sector(void)
{
	memset(image(0), 0xff, format_bytes("amiga-880"));
	pc_drive("amiga-880");
	at_track_0();
	storm(4000, 9000);
	can_read(0, 0, 6 * 11, 11);
	can_read(0, 0, 7 * 11, 11);
	storm(4000, 150000);
	reads(0, 110, 22);
}

/* The old sectors of a slow drive lie later than the new, so a write can end between two whole ones. */
static void cut_between_amiga_sectors_is_written_again(void)
{
	pc_drive("amiga-880");
	set_sim("drive0/speed_ppm", -10000);
	at_track_0();
	event("^156300 stall 5000");
	writes(0, 0, 1);
	is(gates(), 2);
	intact(0);
}

static void cut_track_is_written_again(const char *format, u32 sectors)
{
	pc_drive(text("%s --scatter", format));
	at_track_0();
	writes(0, 0, 4 * sectors);
	event("^70000 stall 5000");
	writes(0, 4 * sectors, sectors);
	/* Without DISK CHANGE, the disk may have to be proved and the track written once more. */
	holds(stat_of("rewrites") == 1 ||
	      (stat_of("rewrites") == 2 && !sim.wiring.gpio[LINE_PIN34]));
	intact(0);
}

/* What is left of the old track then has some of the IDs of the new. */
static void twins_of_a_cut_macintosh_track_are_not_written(void)
{
	pc_drive("mac-800 --twin 2560");
	cannot_write(0, 0, 1);
	logged(1, "two sectors have the same ID");
	is(gates(), 0);
}

/* Where the disk turns fastest, a sector at the usual rate would run into the next. */
static void macintosh_sectors_fit_in_a_fast_drive(void)
{
	pc_drive("mac-800");
	set_sim("drive0/speed_ppm", 15000);
	set_sim("drive0/wow_ppm", 30000);
	writes(0, 0, 12);
	intact(0);
}

static void lost_label_is_logged(const char *format, const char *fault)
{
	pc_drive(text("%s --labels %s %u", format, fault, 5 * BLOCK));
	writes(0, 5, 1);
	logged(1, "label or tags of cylinder 0 head 0 sector 5 cannot be read");
	intact(0);
}

SUITE(stalled)
{
	full("Amiga: pulses that stalls hide give no wrong sector",
	     hidden_pulses_give_no_wrong_sector());
	check("Amiga: a write that is cut between sectors is made again",
	      cut_between_amiga_sectors_is_written_again());
	full("Amiga: a track that is cut short is written again",
	     cut_track_is_written_again("amiga-880", 11));
	full("Mac: a track that is cut short is written again",
	     cut_track_is_written_again("mac-800", 12));
	full("Mac: two sectors with one ID are not written",
	     twins_of_a_cut_macintosh_track_are_not_written());
	full("Mac: sectors fit in a fast drive", macintosh_sectors_fit_in_a_fast_drive());
	full("Amiga: a label that is lost with its ID is logged",
	     lost_label_is_logged("amiga-880", "--no-id"));
	full("Mac: tags that cannot be read are logged",
	     lost_label_is_logged("mac-800", "--bad-crc"));
	full("SPI: Mac: tags that cannot be read are logged",
	     on_spi(lost_label_is_logged("mac-800", "--bad-crc")));
}
