// SPDX-License-Identifier: GPL-2.0
/* When a disk is overwritten from its start, the SPI engine only glances at most tracks. */
#include "rig.h"

#define TRACKS 16
/* Each side has two tracks that are read from end to end first. */
#define FIRST_GLANCE 4

/* The revolutions that writing @tracks of @sectors takes, beyond two to write and verify each. */
static u32 extra_turns(u32 first, u32 tracks, u32 sectors)
{
	const u32 before = stat_of("revolutions");

	writes(0, first * sectors, tracks * sectors);
	return stat_of("revolutions") - before - 2 * tracks;
}

static void open_disk(const char *format)
{
	set_sim("spi_late_us", 50);
	pc_drive(format);
	hold_open(O_RDONLY);
	at_track_0();
}

static void takes_a_glance(const char *format, u32 sectors)
{
	const char *before;

	open_disk(format);
	before = places(TRACKS - 1);
	is(extra_turns(0, TRACKS, sectors), FIRST_GLANCE);
	stayed(TRACKS - 1, before, 200);
	intact(0);
}

static void reads_every_track(const char *format, u32 first, u32 sectors)
{
	open_disk(format);
	holds(extra_turns(first, TRACKS, sectors) >= TRACKS);
	intact(0);
}

/*
 * After 8 sectors there is room for the stray, but 9 must close up for it. The pause decides
 * which part of that track the glance sees.
 */
static void spares_a_stray(u32 sectors, u32 delay_ms)
{
	const u32 track = 2 * FIRST_GLANCE, byte = track * sectors * BLOCK;

	open_disk(text("80x2x%ux512,rate=250 --stray 10 --from %u --to %u", sectors, byte, byte));
	writes(0, 0, track * sectors);
	pause_ms(delay_ms);
	writes(0, track * sectors, sectors);
	intact(0);
	holds(strstr(ids("atari-800", track), " 10"));
}

static void loses_a_step(void)
{
	open_disk("pc-1440");
	begin_write(0, TRACKS * 18);
	until(get_sim("drive0/cylinder") == TRACKS / 4);
	event("lose-steps 1");
	holds(write_ends_well());
	is(stat_of("seek_errors"), 1);
	intact(0);
}

/* The fault strikes one of the two parts of a write that has spared a gap. */
static void transfer_fails(const char *fault, u32 delay_ms)
{
	open_disk("pc-1440");
	begin_write(0, TRACKS * 18);
	until(get_sim("drive0/cylinder") == TRACKS / 4);
	pause_ms(delay_ms);
	set_sim("quiet", 1);
	set_sim(fault, 1);
	holds(write_ends_well());
	is(get_sim(fault), 0);
	set_sim("drive0/violations", 0);
	intact(0);
}

SUITE(overwrite)
{
	check("SPI: overwriting a disk takes a glance at each track",
	      on_spi(takes_a_glance("pc-1440", 18)));
	full("SPI: a glance does for tracks that lie across the index",
	     on_spi(takes_a_glance("pc-720 --rotate 41 --interleave 2", 9)));
	check("SPI: a write that does not begin at track 0 reads each track first",
	      on_spi(reads_every_track("pc-1440", 20, 18)));
	full("SPI: a skewed disk is read before it is overwritten",
	     on_spi(reads_every_track("pc-1440 --skew 1", 0, 18)));
	full("SPI: DMF is read before it is overwritten",
	     on_spi(reads_every_track("dmf-1680", 0, 21)));
	for (u32 ms = 0; ms < 200; ms += 50) {
		check(text("SPI: overwriting spares a stray in the last gap, %u ms later", ms),
		      on_spi(spares_a_stray(8, ms)));
		full(text("SPI: overwriting spares a stray on a fuller track, %u ms later", ms),
		     on_spi(spares_a_stray(9, ms)));
	}
	check("SPI: a glance shows a lost step", on_spi(loses_a_step()));
	for (u32 ms = 80; ms < 280; ms += 60) {
		full(text("SPI: a transfer fails %u ms after a step of an overwrite", ms),
		     on_spi(transfer_fails("spi_errors", ms)));
		full(text("SPI: a transfer hangs %u ms after a step of an overwrite", ms),
		     on_spi(transfer_fails("spi_hangs", ms)));
	}
}
