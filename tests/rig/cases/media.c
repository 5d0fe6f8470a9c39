// SPDX-License-Identifier: GPL-2.0
/* What is said of a disk comes from the disk, and is not guessed. */
#include "rig.h"

/* As "ddrescue -d -r" asks for it. */
static void each_retry_turns_the_disk(void)
{
	struct file *file;
	u8 data[BLOCK];

	pc_drive("pc-1440 --bad-crc 2048");
	file = hold_open(O_RDONLY | O_DIRECT);
	for (u32 i = 0; i < 3; i++) {
		const u32 before = stat_of("revolutions");

		is(file_read(file, data, 4 * BLOCK, BLOCK), -EIO);
		holds(stat_of("revolutions") - before >= 8);
	}
}

/* A filesystem asks the page cache for a bad sector again and again, and keeps the device open. */
static void given_up_sector_is_not_worn(void)
{
	struct file *file;
	u8 data[8 * BLOCK];

	pc_drive("pc-1440 --bad-crc 2048");
	file = hold_open(O_RDONLY);
	is(file_read(file, data, 0, sizeof(data)), -EIO);
	is(file_read(file, data, 0, sizeof(data)), -EIO);
	pause_ms(4000); /* for the motor to stop */
	is(file_read(file, data, 0, sizeof(data)), -EIO);
	is(stat_of("read_errors"), 1);

	/* A direct read tries the disk again, and so does the next user. */
	cannot_read(0, 4, 1);
	is(stat_of("read_errors"), 2);
	file_close(file);
	is(read_blocks(0, O_RDONLY, data, 0, 8), -EIO);
	is(stat_of("read_errors"), 3);
}

static void given_up_sector_can_be_mended(void)
{
	u8 data[8 * BLOCK];

	pc_drive("pc-1440 --bad-crc 2048");
	hold_open(O_RDONLY);
	is(read_blocks(0, O_RDONLY, data, 0, 8), -EIO);
	writes(0, 4, 1);
	is(read_blocks(0, O_RDONLY, data, 0, 8), 0);
	holds(!memcmp(data, image(0), sizeof(data)));
}

/* That cylinder reads only after a step outward (-1) or inward (1). */
static void offset_track(u32 cylinder, int side)
{
	set_sim("drive0/offset_cylinder", cylinder);
	set_sim("drive0/offset_side", side);
}

static void open_at_track_0(const char *model, const char *properties)
{
	start(model, properties);
	hold_open(O_RDONLY);
	at_track_0();
}

/* Each takes two retries, so neither is read by way of the recalibration. */
static void retry_comes_from_the_other_side(void)
{
	make_disk(0, "pc-1440");
	open_at_track_0(MICRO, "");
	offset_track(3, -1);
	reads(0, 3 * 36, 2);
	offset_track(2, 1);
	reads(0, 2 * 36, 2);
	is(stat_of("retries"), 4);
}

static void retry_stays_within(const char *model, const char *properties, const char *format,
			       u32 last_position)
{
	fat_disk(0, format);
	open_at_track_0(model, properties);
	offset_track(last_position, -1);
	cannot_read(0, disk_bytes(0) / BLOCK - 1, 1);
	offset_track(0, 1);
	cannot_read(0, 1, 1);
	is(stat_of("seek_errors"), 0);
}

static void retry_keeps_to_double_steps(void)
{
	make_disk(0, WIDE_360);
	open_at_track_0(MINI, "");
	offset_track(6, -1);
	reads(0, 3 * 18, 2);
	writes(0, 4 * 18, 2);
	is(get_sim("drive0/odd_gates"), 0);
	intact(0);
}

static void write_does_not_turn_back(void)
{
	make_disk(0, "pc-1440");
	open_at_track_0(MICRO, "");
	offset_track(3, -1);
	cannot_write(0, 3 * 36, 1);
	is(gates(), 0);
}

/* A capture after the motor has stopped must find the density again, and put it on pin 2. */
static void unknown_format(const char *model, const char *properties, const char *format, bool pin2)
{
	struct shugart_status status = {};

	make_disk(0, text("%s --foreign", format));
	start(model, properties);
	hold_open(O_RDONLY);
	is(call(O_RDONLY, SHUGART_IDENTIFY, &status), 0);
	holds(status.flags & SHUGART_STATUS_UNKNOWN_FORMAT);
	is_text(sysfs("shugart/media"), "unknown-format");
	cannot_read(0, 0, 1);
	logged(1, "unknown format");
	logged(0, "blank");
	pause_ms(4000);
	is(capture_turn(2), 0);
	is(get_sim("outputs") >> LINE_DENSITY & 1, pin2);
}

static void noise_is_blank(void)
{
	blank_disk(0, "pc-720");
	start(MINI, "");
	is(try_open(O_RDONLY), 0);
	is_text(sysfs("shugart/media"), "blank");
}

/* The drive cannot write the density that the capture asks for. */
static void capture_leaves_writes_alone(void)
{
	make_disk(0, "pc-1440");
	start(MICRO, "datasheet densities=high");
	hold_open(O_RDONLY);
	is(capture(20, SHUGART_FLUX_DOUBLE), 0);
	writes(0, 40, 1);
	intact(0);
}

SUITE(media)
{
	full("each retry of a bad sector turns the disk", each_retry_turns_the_disk());
	check("the page cache does not wear out a bad sector", given_up_sector_is_not_worn());
	check("a sector that was given up reads once it is written",
	      given_up_sector_can_be_mended());
	check("a retry comes to the track from the other side", retry_comes_from_the_other_side());
	full("SPI: a retry comes from the other side", on_spi(retry_comes_from_the_other_side()));
	full("a retry stays within a drive that may have 40 cylinders",
	     retry_stays_within("tandon-40", "", WIDE_180, 39));
	full("a retry stays within the cylinder limit",
	     retry_stays_within(MINI, "datasheet", "pc-1200", 79));
	full("a retry keeps to double steps", retry_keeps_to_double_steps());
	full("a retry of a write does not turn back", write_does_not_turn_back());
	full("SPI: a retry of a write does not turn back", on_spi(write_does_not_turn_back()));
	check("an unknown format of double density",
	      unknown_format("chinon-fz506 11 13", "datasheet", "pc-720", true));
	full("an unknown format in a drive that reads it at either density",
	     unknown_format(MINI " DC", "datasheet", WIDE_360, true));
	full("an unknown format of high density, with no DISK CHANGE",
	     unknown_format(MINI " RY", "datasheet pin34=ready", "pc-1200", false));
	full("noise is blank", noise_is_blank());
	check("a capture at another density does not stop writes", capture_leaves_writes_alone());
}
