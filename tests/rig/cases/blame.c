// SPDX-License-Identifier: GPL-2.0
/* What the CPU has missed uses up none of a sector's tries, and is not blamed on the disk. */
#include "rig.h"

/* When the sector of @block on track 0 begins, in microseconds after the index. */
static u32 sector_us(u32 block)
{
	char *rest = (char *)places(0);

	while (*rest) {
		const u32 number = strtoul(rest, &rest, 10), us = strtoul(rest, &rest, 10);

		if (number == block + 1)
			return us;
		rest = strchrnul(rest, '\n');
	}
	holds(!"the sector is on the track");
	return 0;
}

/* The sector of @block cannot be read until end_flaw_after(). */
static void begin_flaw(u32 block)
{
	set_sim("drive0/flaw_us", sector_us(block) + 3000);
	set_sim("drive0/flaw_length_us", 200);
}

static void end_flaw_after(u32 turns)
{
	const u32 revolutions = stat_of("revolutions") + turns;

	while (stat_of("revolutions") < revolutions)
		pause_ms(1);
	set_sim("drive0/flaw_length_us", 0);
}

static void end_flaw_late(void *unused)
{
	end_flaw_after(6);
}

static void stalls_hide_an_id(void)
{
	pc_drive("pc-1440");
	at_track_0();
	stall_at(sector_us(9) - 300, 600000, 14);
	reads(0, 9, 1);
	is(stat_of("retries"), 0);
}

/* Reading one sector hides the next one's ID. */
static void tight_track_needs_no_retry(void)
{
	pc_drive("80x2x11x512 --tight");
	reads(0, 110, 44);
	is(stat_of("retries"), 0);
}

/* Checking one sector hides the next one's ID, and stalls spoil two neighbours for four turns. */
static void tight_track_is_formatted_once(void)
{
	pc_drive("80x2x11x512 --tight");
	at_track_0();
	for (u32 turn = 1; turn <= 4; turn++) {
		event("^%u stall 30000", turn * 200000 + 82000);
		event("^%u stall 30000", turn * 200000 + 100000);
	}
	is(format_cylinder(0), 0);
	is(gates(), 2); /* one for each side */
}

/* A retry listens to a bad sector for so long that it misses the next ID. */
static void bad_sector_does_not_cost_the_next(u32 block)
{
	pc_drive(text("pc-1440 --gap 12 --bad-crc %u", block * BLOCK));
	at_track_0();
	begin_flaw(block + 1);
	thread_start(end_flaw_late, NULL);
	cannot_read(0, block, 2);
	logged(1, "bad data CRC .1 failed");
}

static void missing_id_after_a_bad_sector_is_given_up(void)
{
	pc_drive(text("pc-1440 --gap 12 --bad-crc %u --no-id %u", 40 * BLOCK, 41 * BLOCK));
	at_track_0();
	promptly(5, cannot_read(0, 40, 2));
	logged(1, "sector 5: bad data CRC .2 failed");
}

/* On each turn after the write, a stall spoils the same sector. */
static void stalls_spoil_a_read_back(void)
{
	pc_drive("amiga-880");
	at_track_0();
	for (u32 turn = 1; turn <= 14; turn++)
		event("^%u stall 50000", 100000 + turn * 200000);
	writes(0, 0, 11);
	is(gates(), 1);
	intact(0);
}

/*
 * The first revolution misses a sector that a run can do without. Then transfers come so late
 * that the gaps are too short for a run, and the whole track needs that sector after all.
 */
static void run_becomes_a_whole_track(void)
{
	late_reporting_drive(0, "pc-1440 --gap 56");
	set_sim("spi_slow_us", 400);
	begin_flaw(16);
	begin_write(5, 1);
	end_flaw_after(1);
	set_sim("spi_slow_long", 4);
	holds(write_ends_well());
	intact(0);
}

/* Block @first starts a track and a page. The track's second page has a bad sector. */
static void refused_track_is_not_worn(const char *format, u32 first)
{
	struct file *file;
	u32 revolutions;

	pc_drive(text("%s --bad-crc %u", format, (first + 9) * BLOCK));
	file = hold_open(O_RDWR);
	holds(dirty(file, first, 8) || file_sync(file));
	logged(1, "would be lost");
	revolutions = stat_of("revolutions");
	holds(dirty(file, first, 8) || file_sync(file));
	is(stat_of("revolutions"), revolutions);
	is(gates(), 0);

	/* A write that replaces the bad sector loses nothing, and mends the track. */
	memset(image(0) + (size_t)first * BLOCK, 0, (size_t)16 * BLOCK);
	holds(!dirty(file, first + 8, 8) && !file_sync(file));
	holds(!dirty(file, first, 8) && !file_sync(file));
	intact(0);
}

SUITE(blame)
{
	check("an ID that stalls hide uses up no try", stalls_hide_an_id());
	check("a tight track is read with no retry", tight_track_needs_no_retry());
	check("a tight track is not formatted again for IDs that verifying it hides",
	      tight_track_is_formatted_once());
	for (u32 block = 2; block < 16; block += 4)
		full(text("retries of bad sector %u do not cost the next", block + 1),
		     bad_sector_does_not_cost_the_next(block));
	full("a missing ID after a bad sector is given up",
	     missing_id_after_a_bad_sector_is_given_up());
	check("Amiga: a read-back that stalls spoil is repeated, and not the write",
	      needing(LINE_PIN34, stalls_spoil_a_read_back()));
	check("SPI: a run that stops being possible becomes a whole track",
	      on_spi(run_becomes_a_whole_track()));
	check("Amiga: a refused track is not read again for each write",
	      refused_track_is_not_worn("amiga-880", 440));
	full("SPI: a refused track is not read again for each write",
	     on_spi(refused_track_is_not_worn("pc-1440" NARROW, 432)));
}
