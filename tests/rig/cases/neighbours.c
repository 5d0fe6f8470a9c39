// SPDX-License-Identifier: GPL-2.0
/* The SPI engine rewrites a run of sectors or a whole track. The others stay, or are kept. */
#include "rig.h"

/* Sector 1 has the normal mark already. */
static void keeps_places(const char *format)
{
	const char *before;

	set_sim("spi_late_us", 50);
	pc_drive(text("%s --deleted --other-marks", format));
	before = places(0);
	writes(0, 0, 1);
	stayed(0, before, 200);
	intact(0);
}

static void keeps_places_after_late_reports(const char *format)
{
	late_reporting_drive(3, format);
	for (u32 block = 0; block < 18; block++) {
		const char *before = places(0);

		writes(0, block, 1);
		stayed(0, before, 450);
	}
	is(stat_of("rewrites"), 0);
	intact(0);
}

/* A flaw appears under sector 10 as the track is rewritten for the sake of sector 1. */
static void begin_write_onto_a_flaw(void)
{
	set_sim("drive0/flaw_us", 93000);
	begin_write(0, 1);
	until(gates());
	set_sim("drive0/flaw_length_us", 40);
}

/* A sector that was not to change fails to read back once. */
static void keeps_places_on_a_second_try(void)
{
	const char *before;

	set_sim("spi_late_us", 50);
	pc_drive("pc-1440" NARROW);
	before = places(0);
	begin_write_onto_a_flaw();
	until(gates() > 1 || !write_is_running());
	set_sim("drive0/flaw_length_us", 0);
	holds(write_ends_well());
	stayed(0, before, 400);
	intact(0);
}

/* Our own gaps would put the last sector there. */
static void spares_a_flaw_in_a_gap(void)
{
	pc_drive("pc-1440 --gap 108");
	set_sim("drive0/flaw_us", 186800);
	set_sim("drive0/flaw_length_us", 40);
	writes(0, 0, 1);
	writes(0, 0, 18);
	reads(0, 0, 18);
	is(stat_of("rescued"), 0);
}

static void lose_a_neighbour(void)
{
	pc_drive("pc-1440" NARROW);
	at_track_0();
	begin_write_onto_a_flaw();
	holds(!write_ends_well());
	logged(1, "has lost sector 10 .*shugartctl rescue");
	pause_ms(5000);
	reads(0, 1, 17);
}

static void lost_neighbour_can_be_written(void)
{
	lose_a_neighbour();
	set_sim("drive0/flaw_length_us", 0);
	writes(0, 9, 1);
	is(stat_of("rescued"), 0);
	reads(0, 1, 17);
}

/* The flaw passes, so the disk has the sector after all. */
static void lost_neighbour_needs_no_write(void)
{
	struct file *file;

	lose_a_neighbour();
	set_sim("drive0/flaw_length_us", 0);
	file = hold_open(O_RDWR);
	writes(0, 0, 1);
	is(file_write(file, image(0) + 9 * BLOCK, 9 * BLOCK, BLOCK), 0);
	is(file_sync(file), 0);
	is(stat_of("rescued"), 0);
}

static void eject_during_a_rewrite(void)
{
	u32 kept = 0;

	pc_drive("pc-1440" NARROW);
	at_track_0();
	begin_write(0, 1);
	until(gates());
	eject();
	holds(!write_ends_well());
	for (struct shugart_rescued sector = {}; !call(O_ACCMODE, SHUGART_GET_RESCUED, &sector);
	     sector.index++) {
		holds(!memcmp(sector.data, image(0) + sector.offset, BLOCK));
		kept |= BIT(sector.offset / BLOCK);
	}
	is(kept & ~1, GENMASK_ULL(17, 1));
}

static void keeps_ids_in_order(const char *options)
{
	const char *before;

	pc_drive(text("pc-1440 --interleave 5 --skew 3 --deleted %s", options));
	before = ids(NULL, 3);
	writes(0, 57, 2);
	writes(0, 54, 18);
	is_text(ids(NULL, 3), before);
	intact(0);
}

static void spares_a_track_it_cannot_hold(const char *fault)
{
	pc_drive(text("pc-1440" NARROW " %s 2048", fault));
	cannot_write(0, 6, 1);
	logged(1, "rewrites whole tracks");
	is(gates(), 0);
}

static void replaces_runs(const char *format, u32 block, u32 count, u32 runs, u32 most_ms)
{
	pc_drive(format);
	writes(0, block, count);
	is(gates(), runs);
	holds(get_sim("drive0/written_us") < most_ms * 1000);
	intact(0);
}

/* The sector at that byte is as bad as it was, and no other is. */
static void run_spares(const char *fault, const char *byte)
{
	pc_drive(text("pc-1440 %s %s", fault, byte));
	writes(0, 6, 1);
	holds(get_sim("drive0/written_us") < 12000);
	is_text(decode(0, NULL), byte);
	reads(0, 6, 1);
}

/* The stray is the last sector of the track. */
static void run_spares_a_stray(void)
{
	pc_drive("pc-720 --stray 10 --gap 44");
	writes(0, 0, 9);
	intact(0);
	is_text(ids("atari-800", 0), "1 2 3 4 5 6 7 8 9 10");
}

/* The other side has a long gap there. A read may start in that gap, but must not leave it out. */
static void stray_is_seen_from_any_angle(void)
{
	const u32 byte = 21 * 8 * BLOCK;

	pc_drive(text("80x2x8x512,rate=250 --stray 10 --from %u --to %u", byte, byte));
	hold_open(O_RDONLY);
	for (u32 ms = 0; ms < 400; ms += 13) {
		writes(0, 20 * 8, 8);
		pause_ms(ms);
		writes(0, 21 * 8, 8);
	}
	holds(strstr(ids("atari-800", 21), " 10"));
}

/* Each write moves its sector by the error in the timing, which must not add up to harm. */
static void run_does_not_drift(void)
{
	pc_drive("pc-1440 --gap 60");
	for (u32 round = 0; round < 40; round++)
		writes(0, 7, 1);
	is(gates(), 40);
	is(stat_of("rewrites"), 0);
	intact(0);
}

/* A write of one sector takes 10 ms. This one's gate shuts late, on the ID of the next sector. */
static void stall_as_the_gate_shuts(void)
{
	set_sim("quiet", 1);
	event("^10000 stall 4000000");
}

static void run_overruns_and_is_mended(void)
{
	pc_drive("pc-1440");
	at_track_0();
	stall_as_the_gate_shuts();
	writes(0, 3, 1);
	set_sim("drive0/violations", 0);
	holds(get_sim("drive0/written_us") > 20000);
	is(stat_of("rescued"), 0);
	intact(0);
}

/* The sector after the run goes bad once it is in the cache, and then loses its ID. */
static void run_overruns_a_cached_sector(void)
{
	struct file *file;
	u8 data[18 * BLOCK];

	pc_drive("2x2x18x512");
	at_track_0();
	file = hold_open(O_RDWR | O_DIRECT);
	is(file_read(file, data, 0, sizeof(data)), 0);
	make_disk(0, "2x2x18x512 --bad-crc 2048");
	stall_as_the_gate_shuts();
	is(dirty(file, 3, 1), 0);
	set_sim("drive0/violations", 0);
	logged(1, "may have cost the ID of sector 5");
	is(stat_of("rescued"), 1);
	reads(0, 4, 1);
}

static void run_after_late_reports(void)
{
	const char *before;

	late_reporting_drive(4, "pc-1440");
	before = ids(NULL, 0);
	for (u32 block = 0; block < 36; block++)
		writes(0, block % 18, 1);
	is_text(ids(NULL, 0), before);
	is(stat_of("rewrites"), 0);
	intact(0);
}

static void runs(void)
{
	check("SPI: one sector is replaced alone", on_spi(replaces_runs("pc-1440", 7, 1, 1, 12)));
	check("SPI: interleaved sectors are replaced run by run",
	      on_spi(replaces_runs("pc-1440 --interleave 2", 0, 4, 4, 48)));
	full("SPI: a run across two tracks", on_spi(replaces_runs("pc-720", 7, 4, 2, 90)));
	full("SPI: a run across the index",
	     on_spi(replaces_runs("pc-1440 --rotate 70", 4, 3, 2, 36)));
	full("SPI: a run in FM", on_spi(replaces_runs("dfs-200", 1, 1, 1, 46)));
	full("SPI: a run of mixed sizes",
	     on_spi(replaces_runs("80x1x5x1024+1x512,first=0", 8, 3, 1, 60)));
	check("SPI: a run is written beside a bad sector", on_spi(run_spares("--bad-crc", "3584")));
	full("SPI: a run is written beside a lost ID", on_spi(run_spares("--no-id", "2560")));
	check("SPI: a stray sector is seen wherever the read begins",
	      on_spi(stray_is_seen_from_any_angle()));
	full("SPI: a run leaves a stray sector alone", on_spi(run_spares_a_stray()));
	full("SPI: a sector that is written often stays between its neighbours",
	     on_spi(run_does_not_drift()));
	check("SPI: a neighbour that a late gate costs is written again",
	      on_spi(run_overruns_and_is_mended()));
	check("SPI: a neighbour that only the cache has is kept in memory",
	      on_spi(run_overruns_a_cached_sector()));
	full("SPI: a run is not placed by a transfer that is reported late",
	     on_spi(run_after_late_reports()));
}

SUITE(neighbours)
{
	runs();
	full("SPI: IDs keep their order", on_spi(keeps_ids_in_order("")));
	full("SPI: IDs keep their order in a whole track", on_spi(keeps_ids_in_order(NARROW)));
	check("SPI: a track with a bad sector is left alone",
	      on_spi(spares_a_track_it_cannot_hold("--bad-crc")));
	full("SPI: a track with a lost ID is left alone",
	     on_spi(spares_a_track_it_cannot_hold("--no-id")));
	check("SPI: sectors keep their places and marks",
	      on_spi(keeps_places("pc-1440 --gap 108 --interleave 2")));
	full("SPI: sectors keep their places with small gaps",
	     on_spi(keeps_places("pc-1440 --gap 30 --rotate 41")));
	full("SPI: sectors keep their places on DMF", on_spi(keeps_places("dmf-1680")));
	full("SPI: sectors keep their places in FM",
	     on_spi(keeps_places("80x1x5x512,fm --gap 30")));
	full("SPI: sectors keep their places on a second try",
	     on_spi(keeps_places_on_a_second_try()));
	full("SPI: late reports do not move a run",
	     on_spi(keeps_places_after_late_reports("2x2x18x512 --gap 84")));
	full("SPI: late reports do not move the sectors of a whole track",
	     on_spi(keeps_places_after_late_reports("2x2x18x512" NARROW)));
	full("SPI: a flaw in a gap stays there", on_spi(spares_a_flaw_in_a_gap()));
	check("SPI: a lost neighbour is served until it is written",
	      on_spi(lost_neighbour_can_be_written()));
	full("SPI: a lost neighbour is served until the disk proves to have it",
	     on_spi(lost_neighbour_needs_no_write()));
	full("SPI: an eject during a rewrite loses no neighbour", on_spi(eject_during_a_rewrite()));
}
