// SPDX-License-Identifier: GPL-2.0
/* A step that the head loses must not put a write on another track, or between two. */
#include <linux/fd.h>

#include "rig.h"

static void lost_steps(void)
{
	pc_drive("pc-1440");
	at_track_0();
	event("lose-steps 2");
	writes(0, 360, 2);
	is(stat_of("seek_errors"), 1);
	intact(0);
}

static void format_after_a_lost_step(u32 from, u32 to, void (*make)(u32 disk, const char *format))
{
	make(0, "pc-1440");
	start(MICRO, "");
	is(try_open(O_RDONLY), 0);
	is(call(O_ACCMODE, SHUGART_SEEK, &from), 0);
	event("lose-steps 1");
	is(format_cylinder(to), 0);
	is(get_sim("drive0/cylinder"), to);
	is(stat_of("seek_errors"), 1);
	holds(strstr(ids(NULL, 2 * to), " 18"));
}

/*
 * The head stays on the cylinder that has just been formatted. The pauses vary what passes it
 * first, which at double density need not hold an ID.
 */
static void next_formats_lose_steps(bool high)
{
	struct floppy_struct pc_720 = { 1440, 9, 2, 80, .gap = 0x2a, .rate = 2 };
	const u32 first = 3, losses = 4;
	struct format_descr which = { .track = first };
	struct file *file;

	blank_disk(0, high ? "pc-1440" : "pc-720");
	start(MICRO, "");
	file = hold_open(O_RDWR);
	if (!high)
		is(file_ioctl(file, FDSETPRM, &pc_720), 0);
	is(file_ioctl(file, FDFMTBEG, NULL), 0);
	is(file_ioctl(file, FDFMTTRK, &which), 0);
	while (which.track++ < first + losses) {
		pause_ms(5 * which.track);
		event("lose-steps 1");
		is(file_ioctl(file, FDFMTTRK, &which), 0);
	}
	is(stat_of("seek_errors"), losses);
	for (u32 cylinder = first; cylinder <= first + losses; cylinder++)
		holds(strstr(ids(NULL, 2 * cylinder), high ? " 18" : " 9"));
}

static void flux_with_no_id_confirms_nothing(void)
{
	pc_drive("pc-1440");
	at_track_0();
	event("lose-steps 1");
	set_sim("stuck_off", BIT(LINE_READ));
	is(capture_turn(5), 0);
	set_sim("stuck_off", 0);
	is(format_cylinder(5), 0);
	is(get_sim("drive0/cylinder"), 5);
	is(stat_of("seek_errors"), 1);
}

/* One step off, the head still reads a track: the outer for -1, or the inner for 1. */
static void wide_disk(int misalignment, const char *model, const char *properties)
{
	add_drive(0, model, properties);
	set_sim("drive0/misaligned", misalignment);
	make_disk(0, WIDE_360);
	insert(0);
	bind_driver();
	at_track_0();
}

static void between_tracks(bool formats)
{
	wide_disk(1, MINI, "datasheet");
	event("lose-steps 1");
	reads(0, 180, 1);
	is(get_sim("drive0/cylinder"), 19);
	if (formats)
		is(format_cylinder(10), 0);
	else
		writes(0, 180, 1);
	is(get_sim("drive0/odd_gates"), 0);
	is(stat_of("seek_errors"), 1);
	is_text(decode(0, NULL), "");
}

static void between_tracks_0_and_1(void)
{
	wide_disk(-1, MINI, "datasheet");
	reads(0, 90, 1);
	event("lose-steps 1");
	writes(0, 0, 1);
	is(get_sim("drive0/odd_gates"), 0);
	intact(0);
}

/* The seek to cylinder 30 loses a step. Nothing can tell that before the write. */
static void write_goes_astray(u32 count)
{
	begin_write(540, count);
	until(get_sim("drive0/cylinder") > 10);
	event("lose-steps 1");
	holds(!write_ends_well());
	logged(1, "cylinder 30 may lie between two tracks");
}

/* The disk still counts as the same one. */
static void last_seek_loses_a_step(const char *model, const char *properties)
{
	struct file *file;
	u8 data[BLOCK];

	wide_disk(1, model, properties);
	file = hold_open(O_RDONLY | O_DIRECT);
	write_goes_astray(1);
	is(file_read(file, data, 540 * BLOCK, BLOCK), 0);
	reads(0, 541, 8);
}

static void one_side_goes_astray(void)
{
	wide_disk(1, MINI, "datasheet");
	write_goes_astray(18);
	is(get_sim("drive0/odd_gates"), 1);
}

SUITE(steps)
{
	check("lost steps do not misplace a write", lost_steps());
	check("a lost step does not misplace a format", format_after_a_lost_step(3, 9, make_disk));
	full("a lost step does not misplace track 0", format_after_a_lost_step(9, 0, blank_disk));
	check("a lost step does not misplace the next format", next_formats_lose_steps(true));
	check("a lost step does not misplace the next format at double density",
	      next_formats_lose_steps(false));
	full("flux with no ID does not vouch for a format", flux_with_no_id_confirms_nothing());
	check("a write does not go between two wide tracks", between_tracks(false));
	full("a format does not go between two wide tracks", between_tracks(true));
	full("a write to track 0 does not go beside it", between_tracks_0_and_1());
	full("a step that the last seek loses is reported",
	     last_seek_loses_a_step(MINI, "datasheet"));
	full("SPI: a step that the last seek loses is reported",
	     on_spi(last_seek_loses_a_step(MINI, "datasheet")));
	full("SPI: a step that the last seek loses is reported, with no DISK CHANGE",
	     on_spi(last_seek_loses_a_step(MINI " RY", "datasheet pin34=ready")));
	full("SPI: a lost step shows before the second side is written",
	     on_spi(one_side_goes_astray()));
}
