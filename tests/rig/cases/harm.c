// SPDX-License-Identifier: GPL-2.0
/* A write that cannot succeed does not start, and one that is under way spoils nothing else. */
#include <linux/fd.h>
#include <linux/fs.h>

#include "rig.h"

static void pin_is_taken(void)
{
	pc_drive("pc-1440");
	writes(0, 0, 1);
	set_sim("stolen", BIT(LINE_WRITE));
	refused("WRITE DATA does not move", !can_write(0, 0, 1, 18));
	refused("WRITE DATA does not move", format_cylinder(1));
	set_sim("stolen", 0);
	writes(0, 1, 1);
	intact(0);
}

/* The first write has gone well a moment before. */
static void stall_storm(u32 stall_ns)
{
	pc_drive("pc-1440");
	writes(0, 0, 1);
	storm(stall_ns, 2000);
	refused("stalls too often", !can_write(0, 0, 1, 18));
	refused("stalls too often", format_cylinder(1));
	storm(0, 0);
	intact(0);
}

/* One sector is cut short. No other is begun, and that one is written once it can be. */
static void storm_during_a_write(void)
{
	pc_drive("pc-1440");
	at_track_0();
	begin_write(0, 18);
	until(gates() > 1);
	storm(5000, 2000);
	pause_ms(7000);
	holds(!strchr(decode(0, NULL), '\n'));
	storm(0, 0);
	write_ends_well();
	is_text(decode(0, NULL), "");
}

/* Sector 4 is cut short, and only the eightieth revolution or so can mend it. */
static void long_storm_after_a_write_began(void)
{
	pc_drive("pc-1440");
	at_track_0();
	stall_at(42000, 5000, 3);
	begin_write(3, 1);
	until(gates());
	storm(5000, 2000);
	pause_ms(16000);
	storm(0, 0);
	holds(write_ends_well());
	intact(0);
}

/* Sector 5 has been read, and a write of sector 4 runs on into it. */
static void stall_overruns_a_neighbour(void)
{
	struct file *file;
	u8 data[3 * BLOCK];

	pc_drive("pc-1440");
	at_track_0();
	file = hold_open(O_RDWR | O_DIRECT);
	is(file_read(file, data, 0, sizeof(data)), 0);
	stall_at(42000, 3000000, 3);
	is(dirty(file, 3, 1), 0);
	logged(1, "has lost sector 5 ");
	reads(0, 4, 1);
}

/* Sector 4 is spoiled turn after turn, and at last runs on into the verified sector 5. */
static void overrun_is_not_acknowledged(void)
{
	pc_drive("pc-1440");
	at_track_0();
	stall_at(42000, 5000, 4);
	stall_at(4 * 200000 + 42000, 3000000, 1);
	cannot_write(0, 3, 2);
	logged(1, "stalled with WRITE GATE open");
}

static void transfers_start_late(u32 late_us)
{
	pc_drive("pc-1440");
	writes(0, 0, 1);
	set_sim("spi_delay_us", late_us);
	refused("WRITE DATA does not move", !can_write(0, 0, 1, 1));
	set_sim("spi_delay_us", 0);
	intact(0);
}

/* The simulator's @fault strikes so many @times. The gate outlasts the pulses by @most_us. */
static void pulses_stop(const char *fault, u32 times, u32 most_us, const char *format)
{
	pc_drive(format);
	set_sim("quiet", 1);
	set_sim(fault, times);
	writes(0, 7, 1);
	is(get_sim(fault), 0);
	holds(get_sim("drive0/erased_us") <= most_us);
	set_sim("drive0/violations", 0);
	intact(0);
}

static void pulses_always_stop(const char *format)
{
	const char *bad;

	pc_drive(format);
	set_sim("quiet", 1);
	set_sim("spi_errors", 1000);
	cannot_write(0, 7, 1);
	set_sim("drive0/violations", 0);
	bad = decode(0, NULL);
	holds(!*bad || !strcmp(bad, "3584"));
}

static void eject_during_a_write(void)
{
	pc_drive("pc-1440");
	at_track_0();
	event("+150000 eject");
	cannot_write(0, 0, 18);
	holds(gates() > 0);
	is(get_sim("outputs") & BIT(LINE_GATE), 0);
}

static void read_only_device(void)
{
	static const u8 zeros[BLOCK];
	struct shugart_format_track one_sector = {
		.data = (uintptr_t)zeros,
		.track = { .mode = { 500 }, .sectors = 1, .size_code = 2, .id = { { 0, 0, 1, 2 } } },
	};
	struct floppy_drive_struct state = {};
	struct file *file;

	pc_drive("pc-1440");
	file = hold_open(O_RDWR);
	is(dirty(file, 0, 8), 0);
	is(call(O_RDONLY, BLKROSET, &(int){ 1 }), 0);
	file_close(file);
	is(try_open(O_WRONLY), -EROFS);
	is(try_open(O_RDWR | O_NDELAY), -EROFS);
	is(call(O_ACCMODE, FDFMTBEG, NULL), -EROFS);
	is(call(O_ACCMODE, SHUGART_FORMAT_TRACK, &one_sector), -EROFS);
	is(call(O_RDONLY, FDPOLLDRVSTAT, &state), 0);
	is(state.flags & FD_DISK_WRITABLE, 0);
	is(gates(), 0);
	is(call(O_RDONLY, BLKROSET, &(int){ 0 }), 0);
	writes(0, 0, 1);
	intact(0);
}

/* The page cache writes 8 blocks here, and 32 with a Pi 5's pages. They reach two tracks. */
static void small_write(u32 pause)
{
	const char *before;
	struct file *file;

	pc_drive("pc-1440 --deleted");
	before = places(0);
	fill_at_random(image(0) + 20 * BLOCK, BLOCK);
	file = hold_open(O_RDWR);
	is(file_write(file, image(0) + 20 * BLOCK, 20 * BLOCK, BLOCK), 0);
	pause_ms(pause);
	file_close(file);
	is(gates() - stat_of("rewrites"), 1);
	is_text(places(0), before);
	intact(0);
}

SUITE(harm)
{
	check("WRITE DATA's pin is taken", pin_is_taken());
	full("SPI: WRITE DATA's pin is taken", on_spi(pin_is_taken()));
	check("a storm of stalls is refused", stall_storm(700));
	full("a storm of long stalls is refused", stall_storm(5000));
	full("a storm that begins during a write costs no sector", storm_during_a_write());
	full("a write that a long storm holds up is finished", long_storm_after_a_write_began());
	full("a neighbour that a long stall costs is kept", stall_overruns_a_neighbour());
	check("a write that harms a verified one is not acknowledged",
	      needing(LINE_PIN34, overrun_is_not_acknowledged()));
	check("SPI: transfers that start late", on_spi(transfers_start_late(30000)));
	full("SPI: transfers that start a little late", on_spi(transfers_start_late(1500)));
	check("SPI: one transfer fails", on_spi(pulses_stop("spi_errors", 1, 150, "pc-1440")));
	check("SPI: twelve transfers fail", on_spi(pulses_stop("spi_errors", 12, 150, "pc-1440")));
	full("SPI: twelve transfers of a whole track fail",
	     on_spi(pulses_stop("spi_errors", 12, 150, "pc-1440" NARROW)));
	full("SPI: transfers hang", on_spi(pulses_stop("spi_hangs", 3, 600, "pc-1440")));
	full("SPI: transfers that always fail spoil no neighbour",
	     on_spi(pulses_always_stop("pc-1440")));
	full("SPI: transfers of a whole track that always fail spoil no neighbour",
	     on_spi(pulses_always_stop("pc-1440" NARROW)));
	check("an eject ends a write", eject_during_a_write());
	check("a read-only device is never written", read_only_device());
	check("a small write leaves the rest of its page alone", small_write(0));
	full("a small write leaves the rest alone after the motor has stopped", small_write(5000));
	full("SPI: a small write leaves the page's other track alone", on_spi(small_write(0)));
}
