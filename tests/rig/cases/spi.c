// SPDX-License-Identifier: GPL-2.0
/* The SPI engine, with each kind of disk, and on controllers that do not keep time. */
#include "rig.h"

/* With the narrowest pulses allowed. */
static void round_trip(const char *model, const char *format)
{
	set_sim("spi", 1);
	make_disk(0, format);
	start(model, "datasheet");
	set_sim("drive0/pulse_ns", 150);
	is_text(sysfs("shugart/engine"), "spi");
	exercise(0);
	is(stat_of("longest_irq_off_ns"), 0);
}

/* @most_bytes is the controller's limit for one transfer, or 0 for none. */
static void with_clock(u32 hz, u32 most_bytes, const char *model, const char *format)
{
	set_sim("spi_core_hz", hz);
	set_sim("spi_cap", most_bytes);
	round_trip(model, format);
}

static void as_pi5(void)
{
	set_sim("spi_rp1", 1);
	set_sim("spi_core_hz", 200000000);
	set_sim("spi_cap", 0);
}

#define on_pi5(call) (as_pi5(), on_spi(call))

static void gaps_in_mode_0(void)
{
	set_sim("spi_byte_gap", 2);
	with_clock(200000000, 0, MICRO, "pc-1440");
}

static void clock_changes_during_a_write(void)
{
	pc_drive("pc-1440");
	at_track_0();
	set_sim("quiet", 1);
	begin_write(0, 1);
	until(gates());
	set_sim("spi_true_hz", 250000000);
	holds(write_ends_well());
	set_sim("drive0/violations", 0);
	intact(0);
}

/* A clock that is found to be wrong is never trusted again, so load must not pass for that. */
static void busy_while_timed(void)
{
	set_sim("spi_late_us", 50);
	set_sim("spi_slow_long", 8);
	pc_drive("pc-1440");
	writes(0, 0, 1);
	intact(0);
}

static void starts_late(void)
{
	set_sim("spi_late_us", 900);
	pc_drive("pc-1440");
	set_sim("drive0/speed_ppm", 15000);
	set_sim("drive0/wow_ppm", 20000);
	writes(0, 0, 90);
	intact(0);
}

/* Short sectors, so that the blind time after a transfer hides whole ones. */
static void ends_late(void)
{
	make_disk(0, "80x2x40x128,rate=500");
	start(MICRO, "datasheet");
	at_track_0();
	set_sim("spi_slow_us", 20000);
	reads(0, 0, 120);
}

/* Each gap comes later than predicted, so a seam that is aimed at it cuts a sector short. */
static void disk_slows_down(void)
{
	u32 before;

	pc_drive("pc-720");
	at_track_0();
	set_sim("drive0/speed_ppm", -10000);
	before = stat_of("revolutions");
	reads(0, 0, 72);
	holds(stat_of("revolutions") - before <= 4 * 8);
}

/*
 * Each of these tracks has lost its last sector, which leaves a long stretch with no known gap
 * for a seam. The pauses make the reads begin at different angles.
 */
static void seam_spares_the_sector_after_a_scratch(void)
{
	const u32 first = 10, last = 39;

	fat_image(0, "-f 720", 600000);
	pc_drive(text("pc-720 --scratch --from %u --to %u", first * 9 * BLOCK, last * 9 * BLOCK));
	hold_open(O_RDONLY);
	at_track_0();
	for (u32 track = first; track <= last; track++) {
		const u32 before = stat_of("revolutions");

		pause_ms(track * 37 % 200);
		reads(0, track * 9, 8);
		is(stat_of("revolutions") - before, 1);
	}
}

/* The first tracks show how the sectors are spaced. Then @tracks may take @most revolutions. */
static void reads_foreign_tracks(const char *format, u32 sectors, u32 tracks, u32 most)
{
	u32 before;

	set_sim("spi_late_us", 50);
	pc_drive(text("%s --scatter", format));
	hold_open(O_RDONLY);
	reads(0, 0, 6 * sectors);
	before = stat_of("revolutions");
	reads(0, 6 * sectors, tracks * sectors);
	holds(stat_of("revolutions") - before <= most);
}

/* With no ones in the data, nothing but a header shows where a sector starts. */
static void reads_amiga_zeros(void)
{
	memset(image(0), 0, format_bytes("amiga-880"));
	reads_foreign_tracks("amiga-880", 11, 24, 26);
}

/* Most seams then miss their mark. That costs a revolution, but is not the disk's fault. */
static void seams_go_astray(const char *format, u32 sectors)
{
	set_sim("spi_slow_us", 800);
	reads_foreign_tracks(format, sectors, 24, 3 * 24);
	is(stat_of("read_errors"), 0);
}

/* The share of a track's intervals that are over 60 ns from whole cells, in percent. */
static u32 percent_shifted(u32 cylinder)
{
	const u32 per_cell = (1ULL << (32 - SIM_OFFSET_SHIFT)) / 200000;
	u32 last = 0, count = 0, shifted = 0;

	for (u32 i = 0; i < SIM_ARCS; i++) {
		const struct sim_arc *arc = &sim.disk[0]->arc[2 * cylinder][i];

		for (u32 n = 0; n < arc->count; n++, count++) {
			const u32 at = i << (SIM_ARC_SHIFT - SIM_OFFSET_SHIFT) | arc->offset[n];
			const u32 ns = (at - last) % per_cell * 1000 / per_cell;

			shifted += ns > 60 && ns < 940;
			last = at;
		}
	}
	return 100 * shifted / count;
}

/* Random data has a shift in most of its intervals. The profile asks for it from cylinder 40 on. */
static void precompensates(u32 sectors, bool has_room)
{
	make_disk(0, "pc-1440");
	start(MICRO, "");
	writes(0, 39 * 36, sectors);
	writes(0, 40 * 36, sectors);
	is(percent_shifted(39), 0);
	if (has_room)
		holds(percent_shifted(40) >= 2 * sectors);
	else
		is(percent_shifted(40), 0);
	intact(0);
}

static void sector_longer_than_a_transfer(void)
{
	pc_drive("80x2x2x1024,fm");
	cannot_read(0, 0, 1);
	logged(1, "longer than an SPI transfer");
}

/* The transfer starts a little early or late, so the gate may shut in any of the last intervals. */
static void raw_flux_ends_in_long_intervals(void)
{
	u16 ns[2000];
	struct shugart_write_flux request = { .intervals = (uintptr_t)ns, .count = ARRAY_SIZE(ns) };
	struct file *file;

	for (u32 i = 0; i < ARRAY_SIZE(ns); i++)
		ns[i] = i < ARRAY_SIZE(ns) / 2 ? 4000 : 8250;
	pc_drive("pc-720");
	file = hold_open(O_RDWR);
	set_sim("spi_late_us", 200);
	for (u32 i = 0; i < 200; i++)
		is(file_ioctl(file, SHUGART_WRITE_FLUX, &request), 0);
	is(get_sim("drive0/violations"), 0);
}

SUITE(spi)
{
	static const char *const formats[] = { "pc-720",       "dmf-1680",  "atari-820",
					       "adfs-800",     "adfs-1600", "80x2x32x128,fm",
					       "80x2x5x512,fm" };

	check("SPI: FM", round_trip(MICRO, "dfs-200"));
	full("SPI: 360K at 300 kbit/s", round_trip(MINI, WIDE_360));
	for (u32 i = 0; i < ARRAY_SIZE(formats); i++)
		full(text("SPI: %s", formats[i]), round_trip(MICRO, formats[i]));
	full("SPI: 1.2M", round_trip(MINI, "pc-1200"));
	full("SPI: PC-98", round_trip(MINI, "pc98-1232"));
	full("SPI: an FM track 0", round_trip(MINI, "77x2x26x256,track0=26x128 --360"));
	full("SPI: a sector across the index", round_trip(MICRO, "pc-1440 --rotate 70"));
	full("SPI: Tandon", round_trip("tandon-40", WIDE_180));
	full("SPI: a core at 250 MHz", with_clock(250000000, 65532, MICRO, "pc-1440"));
	full("SPI: a core at 500 MHz", with_clock(500000000, 65532, MINI, WIDE_360));
	check("SPI: a Pi 5's controller", on_pi5(round_trip(MINI, WIDE_360)));
	full("SPI: a Pi 5's controller at high density", on_pi5(round_trip(MICRO, "pc-1440")));
	full("SPI: a controller that does not say what its limit is",
	     with_clock(200000000, 0, MICRO, "pc-1440"));
	check("SPI: gaps that only mode 0 has", gaps_in_mode_0());
	full("SPI: a clock that changes during a write", on_spi(clock_changes_during_a_write()));
	check("SPI: a few late transfers are not taken for a slow clock",
	      on_spi(busy_while_timed()));
	check("SPI: late starts", on_spi(starts_late()));
	full("SPI: late ends", needing(LINE_PIN34, on_spi(ends_late())));
	check("SPI: seams do not cut the same sectors on every turn", on_spi(disk_slows_down()));
	check("SPI: a seam does not cut the sector after a scratch",
	      on_spi(seam_spares_the_sector_after_a_scratch()));
	check("SPI: WRITE GATE does not shut in an interval that is a little too long",
	      on_spi(raw_flux_ends_in_long_intervals()));
	check("SPI: an Amiga track takes one revolution",
	      on_spi(reads_foreign_tracks("amiga-880", 11, 24, 26)));
	check("SPI: a Macintosh track takes one revolution",
	      on_spi(reads_foreign_tracks("mac-800", 12, 24, 26)));
	full("SPI: an Amiga track of zeros takes one revolution", on_spi(reads_amiga_zeros()));
	full("SPI: an Amiga track with labels takes two revolutions",
	     on_spi(reads_foreign_tracks("amiga-880 --labels", 11, 24, 2 * 24 + 2)));
	check("SPI: an Amiga track with labels takes one revolution on a Pi 5",
	      on_pi5(reads_foreign_tracks("amiga-880 --labels", 11, 24, 24)));
	check("SPI: long seams on an Amiga disk", on_spi(seams_go_astray("amiga-880", 11)));
	full("SPI: long seams on a Macintosh disk", on_spi(seams_go_astray("mac-800", 12)));
	check("SPI: a short run is precompensated", on_spi(precompensates(5, true)));
	check("SPI: a whole track has no room for that", on_spi(precompensates(18, false)));
	check("SPI: a Pi 5 precompensates a whole track", on_pi5(precompensates(18, true)));
	full("SPI: a sector that no transfer can hold", on_spi(sector_longer_than_a_transfer()));
}
