// SPDX-License-Identifier: GPL-2.0
/* Another disk is known for one, and the same disk is not taken for another. */
#include <linux/fd.h>

#include "rig.h"

/* A drive with no pin 34. The device stays open, as under a mount. */
static struct file *open_tandon(const char *options)
{
	make_disk(0, text(WIDE_180 " %s", options));
	start("tandon-40", "datasheet");
	return hold_open(O_RDWR);
}

/* Left alone, a drive without DISK CHANGE has to prove the disk, and then goes on. */
static void same_disk_after_a_break(const char *format, const char *model, const char *properties)
{
	blind_sensor();
	make_disk(0, format);
	start(model, properties);
	hold_open(O_RDWR);
	writes(0, 0, 1);
	pause_ms(5000);
	insert(0);
	writes(0, 100, 1);
	intact(0);
}

/* Only the track that was last written tells them apart. */
static void copy_is_another_disk(void)
{
	struct file *file;

	blind_sensor();
	memcpy(image(1), image(0), format_bytes(WIDE_180));
	make_disk(1, WIDE_180);
	file = open_tandon("");
	writes(0, 100, 1);
	insert(1);
	holds(dirty(file, 101, 1) || file_sync(file));
	intact(1);
}

/* As on CP/M disks, the first tracks are alike: all but the last of those that are read. */
static void same_system_tracks(u32 blocks_read, u32 block_written)
{
	blind_sensor();
	memcpy(image(1), image(0), (size_t)(blocks_read - 9) * BLOCK);
	make_disk(1, WIDE_180);
	open_tandon("");
	reads(0, 0, blocks_read);
	insert(1);
	cannot_write(1, block_written, 1);
	is(gates(), 0);
}

static void no_stale_cache(void)
{
	make_disk(0, WIDE_360);
	make_disk(1, WIDE_360);
	start("teac-fd55fv XT E0", "datasheet pin34=none");
	reads(0, 0, 4);
	insert(1);
	reads(1, 0, 4);
}

/* One of the tracks that the disk is known by becomes unreadable. */
static void worn_track_is_no_change(void)
{
	open_tandon("");
	reads(0, 0, 27);
	make_disk(0, WIDE_180 " --unformatted 4608");
	pause_ms(4000);
	writes(0, 200, 1);
	logged(0, "changed while in use");
}

/* The two are met in either order, as the reads begin at different angles. */
static void twins_are_no_change(void)
{
	static const u32 pauses_ms[] = { 30, 70, 110, 150, 4000 };

	open_tandon("--twin 2048");
	is(read_blocks(0, O_RDONLY | O_DIRECT, image(0), 0, 1), 0);
	for (u32 i = 0; i < ARRAY_SIZE(pauses_ms); i++) {
		pause_ms(pauses_ms[i]);
		is(call(O_RDONLY, FDFLUSH, NULL), 0);
		reads(0, 0, 1);
	}
	writes(0, 200, 1);
	logged(0, "changed while in use");
}

static void stalls_are_no_change(void)
{
	open_tandon("");
	pause_ms(4000);
	storm(20000, 3000);
	cannot_read(0, 0, 1);
	storm(0, 0);
	writes(0, 200, 1);
}

static void blank_is_a_change(void)
{
	blind_sensor();
	blank_disk(1, WIDE_180);
	open_tandon("");
	insert(1);
	cannot_read(0, 0, 1);
	logged(1, "changed while in use");
}

/* It differs in one block, which has not been read. */
static void near_copy_is_a_change(u32 pause, const char *format, const char *model,
				  const char *properties)
{
	struct file *file;
	u8 data[BLOCK];

	memcpy(image(1), image(0), format_bytes(format));
	memset(image(1) + 190 * BLOCK, 0, BLOCK);
	make_disk(0, format);
	make_disk(1, format);
	start(model, properties);
	file = hold_open(O_RDWR);
	is(dirty(file, 240, 8), 0);
	pause_ms(pause);
	insert(1);
	holds(file_sync(file));
	holds(read_blocks(0, O_RDONLY, data, 190, 1));
	file_close(file);
	is(gates(), 0);
	reads(1, 190, 1);
}

static void swap_under_dirty_pages(const char *format, const char *model)
{
	struct file *file;
	u8 data[BLOCK];

	make_disk(0, format);
	make_disk(1, format);
	start(model, "");
	file = hold_open(O_RDWR);
	is(dirty(file, 0, 16), 0);
	insert(1);
	holds(file_sync(file));
	holds(read_blocks(0, O_RDONLY, data, 0, 1));
	holds(dirty(file, 16, 16));
	file_close(file);
	reads(1, 0, 4);
	logged(1, "changed while in use");
	is(gates(), 0);
}

/* The steps of the seek clear DISK CHANGE. */
static void swap_during_a_seek(void)
{
	pc_drive("pc-1440");
	make_disk(1, "pc-1440");
	at_track_0();
	event("+200000 insert 1");
	cannot_write(0, 2800, 1);
	is(gates(), 0);
}

/* The engine waits for up to a revolution for its place. The disk leaves ever later. */
static void swap_before_the_gate_opens(void)
{
	const char *format = "2x2x11x512,amiga";

	make_disk(1, format);
	pc_drive(format);
	for (u32 us = 200000; !gates(); us += 20000) {
		insert(0);
		at_track_0();
		event("+%u eject", us);
		event("+%u insert 1", us + 30000);
		cannot_write(0, 4, 1);
	}
	intact(1);
}

static void dead_pin34(void)
{
	set_sim("stuck_off", BIT(LINE_PIN34));
	swap_under_dirty_pages(WIDE_360, MINI);
}

/* A reversed plug holds pin 34 on. That it was once on does not show that it works. */
static void pin34_was_stuck(void)
{
	struct file *file;

	make_disk(0, WIDE_360);
	make_disk(1, WIDE_360);
	set_sim("stuck_on", BIT(LINE_PIN34));
	start("teac-fd55fv XT E0", "pin34=disk-change");
	cannot_read(0, 0, 1);
	pause_ms(1000);
	set_sim("stuck_on", 0);
	file = hold_open(O_RDWR);
	is(dirty(file, 0, 8), 0);
	insert(1);
	file_close(file);
	is(gates(), 0);
}

SUITE(swaps)
{
	check("the same disk is proved after a break",
	      same_disk_after_a_break(WIDE_180, "tandon-40", "datasheet"));
	full("the same disk is proved after READY drops",
	     same_disk_after_a_break("pc-1200", MINI " RY", "datasheet pin34=ready"));
	check("an earlier copy is another disk", copy_is_another_disk());
	check("a directory after the system tracks tells disks apart", same_system_tracks(27, 200));
	full("a track that was read is checked before it is written", same_system_tracks(72, 70));
	check("no stale cache without pin 34", no_stale_cache());
	check("a worn track is not a disk change", worn_track_is_no_change());
	full("two sectors with one ID are not a disk change", twins_are_no_change());
	full("stalls are not a disk change", stalls_are_no_change());
	full("a blank disk is a disk change", blank_is_a_change());
	check("a near copy is a disk change, by WRITE PROTECT",
	      near_copy_is_a_change(4000, WIDE_180, "tandon-40", "datasheet"));
	check("a near copy is a disk change in a 3.5-inch drive whose motor runs",
	      near_copy_is_a_change(0, "pc-720", MICRO, "pin34=none"));
	check("dirty pages stay off the next disk", swap_under_dirty_pages("pc-1440", MICRO));
	check("SPI: dirty pages stay off the next disk",
	      on_spi(swap_under_dirty_pages("pc-1440", MICRO)));
	full("Amiga: a swap", swap_under_dirty_pages("amiga-880", MICRO));
	full("SPI: Amiga: a swap", on_spi(swap_under_dirty_pages("amiga-880", MICRO)));
	full("Mac: a swap", swap_under_dirty_pages("mac-800", MICRO));
	full("SPI: Mac: a swap", on_spi(swap_under_dirty_pages("mac-800", MICRO)));
	check("a swap during a seek is noticed", swap_during_a_seek());
	check("SPI: a swap just before the gate opens is noticed",
	      needing(LINE_PIN34, on_spi(swap_before_the_gate_opens())));
	check("a swap is noticed with pin 34 broken", dead_pin34());
	check("a swap is noticed after pin 34 was stuck on",
	      needing(LINE_PIN34, pin34_was_stuck()));
}
