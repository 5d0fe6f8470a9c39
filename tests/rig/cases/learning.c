// SPDX-License-Identifier: GPL-2.0
/* With no configuration, the driver finds out what kind of drive it has. */
#include <linux/fd.h>

#include "os/block.h"
#include "rig.h"

#define THREE_MODE MICRO " THREE-MODE"

static struct shugart_status status(void)
{
	struct shugart_status status = {};

	is(call(O_ACCMODE, SHUGART_GET_STATUS, &status), 0);
	return status;
}

/* Each of the disks in turn is read and written. @formats has a space between two. */
static void takes(const char *model, const char *formats)
{
	char *rest = strdupa(formats);
	u32 disk;

	add_drive(0, model, "");
	bind_driver();
	for (disk = 0; rest; disk++) {
		make_disk(disk, strsep(&rest, " "));
		insert(disk);
		exercise(disk);
		pause_ms(4000);
		writes(disk, 20, 1);
		intact(disk);
	}
	is(stat_of("rewrites"), 0);
}

static void learns(const char *field, const char *value, const char *model, const char *formats)
{
	takes(model, formats);
	is_text(sysfs(text("profile/%s", field)), value);
}

static void stated_profile_wins(void)
{
	make_disk(0, "pc-1200");
	start(MINI " RY", "pin34=disk-change");
	is(try_open(O_RDONLY), -ENOMEDIUM);
	logged(1, "needs pin34=ready");
	is_text(sysfs("profile/pin34"), "disk-change");
}

/* The profile can be set again as it was got, and nothing that was learned is lost by that. */
static void stated_profile_stays(void)
{
	struct shugart_profile profile = {};

	takes(MINI " RY", "pc-1200");
	is(call(O_ACCMODE, SHUGART_GET_PROFILE, &profile), 0);
	is(profile.pin34, SHUGART_PIN34_AUTO);
	is(call(O_ACCMODE, SHUGART_SET_PROFILE, &profile), 0);
	is(status().pin34, SHUGART_PIN34_READY);
	is(status().heads, 2);
}

/* It passes for READY, but must not be trusted to show a swap. */
static void pin34_is_shorted(void)
{
	struct file *file;

	set_sim("stuck_on", BIT(LINE_PIN34));
	blind_sensor();
	make_disk(1, "pc-1440");
	pc_drive("pc-1440");
	file = hold_open(O_RDWR | O_DIRECT);
	at_track_0();
	insert(1);
	is(dirty(file, 0, 1), -EIO);
	is(gates(), 0);
	file_close(file);

	set_sim("stuck_on", 0);
	reads(1, 0, 1);
	insert(0);
	reads(0, 0, 1);
	is_text(sysfs("profile/pin34"), "disk-change");
}

/* A Gotek's first image gives no index pulses, which makes its READY look like DISK CHANGE. */
static void ready_is_given_another_chance(void)
{
	make_disk(0, "pc-1440");
	add_drive(0, "gotek", "");
	event("index 2");
	insert(0);
	bind_driver();
	is(try_open(O_RDONLY), -ENOMEDIUM);
	event("index 0");
	exercise(0);
}

/* The disk has the hole for high density, so the drive speeds up as an inverted one would. */
static void three_mode_is_mistaken(void)
{
	make_disk(0, "pc-720");
	sim.disk[0]->high_density = true;
	make_disk(1, "pc-1440");
	start(THREE_MODE, "");
	reads(0, 0, 1);
	insert(1);
	exercise(1);
	is_text(sysfs("profile/pin2"), "three-mode");
}

static void stated_make_leaves_pin2_open(void)
{
	make_disk(0, WIDE_360);
	start("chinon-fz506 10 13 INVERTED WIDE-FILTER", "tpi=96 cylinders=80 speed-change-ms=500");
	exercise(0);
	is_text(sysfs("profile/pin2"), "low-is-high");
}

static void wrong_disk_in_a_short_drive(void)
{
	make_disk(0, "77x1x15x512 --360");
	start("tandon-40 WIDE-FILTER", "");
	set_sim("quiet", 1);
	is(try_open(O_RDONLY), 0);
	holds(get_sim("drive0/furthest") <= 41);
	holds(!(status().flags & SHUGART_STATUS_80_CYLINDERS));
	set_sim("drive0/violations", 0);
}

static void blank_disk_cannot_show_pin2(void)
{
	blank_disk(0, "pc-1200");
	start(MINI " LG DC", "");
	set_sim("quiet", 1);
	is(format_cylinder(0), -EIO);
	logged(1, "pin2 = low-is-high");
	set_sim("drive0/violations", 0);
}

/* A disk for 360 rpm stays one, whichever way a track of it is written. */
static void slowed_disk_is_formatted_as_such(void)
{
	pc_drive("pc-1200");
	is(format_cylinder(3), 0);
	writes(0, 3 * 30, 30);
	is_text(sysfs("shugart/format"), "pc-1200");
	intact(0);
}

static void slowed_disk_takes_another_format(const char *model)
{
	struct floppy_struct pc_1440 = { 2880, 18, 2, 80, .gap = 0x1b };

	make_disk(0, "pc-1200");
	start(model, "");
	reads(0, 0, 1);
	is(call(O_ACCMODE, FDSETPRM, &pc_1440), 0);
	is(format_cylinder(0), 0);
	is_text(ids("pc-1440", 1), "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18");
}

static void blank_disk_stays_at_300_rpm(void)
{
	blank_disk(0, "pc-1440");
	start(THREE_MODE, "");
	is(device_blocks(), 2880);
	is(format_cylinder(0), 0);
	is_text(ids("pc-1440", 1), "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18");
}

/* An Acorn's two sides have the same IDs, and may have the same data. */
static void one_head_is_not_proved(void)
{
	const u32 track_bytes = 10 * 256;

	fill_at_random(image(0), format_bytes("dfs-400"));
	memcpy(image(0) + track_bytes, image(0), track_bytes);
	pc_drive("80x2x10x256,fm,first=0,zero-head");
	is(try_open(O_RDONLY), 0);
	is(status().heads, 1);
	make_disk(1, "pc-720");
	insert(1);
	exercise(1);
	is(status().heads, 2);
}

/* A write changes what both heads seem to read, so the disk still has one side afterwards. */
static void one_head_writes_track_0(void)
{
	make_disk(0, "35x1x9x512,double-step");
	start("tandon-40", "");
	writes(0, 3, 1);
	eject();
	pause_ms(1000);
	insert(0);
	is(device_blocks(), 35 * 9);
	reads(0, 0, 18);
	intact(0);
}

/* A disk with no IDs shows how far it goes, and the head goes no further than @furthest. */
static void travel(const char *model, const char *format, u32 positions, u32 furthest)
{
	struct shugart_shape shape = {};

	make_disk(0, text("%s --foreign", format));
	start(model, "");
	set_sim("quiet", 1);
	is(call(O_RDONLY, SHUGART_GET_SHAPE, &shape), 0);
	is(shape.positions, positions);
	is(get_sim("drive0/furthest"), furthest);
	/* The simulated Tandon ends at cylinder 39, where most drives of its kind go on to 41. */
	holds(get_sim("drive0/violations") <= (positions == 40 ? 2 : 0));
	set_sim("drive0/violations", 0);
}

/* With no pin 34 to vouch for the disk through its first long pause, that write is made again. */
static void has_no_needless_rewrite(void)
{
	holds(stat_of("rewrites") <= (status().pin34 == SHUGART_PIN34_NONE));
}

static void gotek_pauses(const char *straps, u32 drain_us, const char *format)
{
	make_disk(0, format);
	start(text("gotek %s", straps), "");
	set_sim("drive0/drain_us", drain_us);
	exercise(0);
	writes(0, 108, 36);
	/* With the SPI engine, these are two runs on one track. */
	hold_open(O_RDWR);
	for (u32 block = 400; block < 420; block += 5)
		writes(0, block, 2);
	intact(0);
	is(stat_of("retries"), 0);
	has_no_needless_rewrite();
	holds(status().flags & SHUGART_STATUS_PAUSES);
}

/* The page cache writes both blocks at once, and the first write moves the second's place. */
static void gotek_takes_two_runs(void)
{
	struct file *file;

	make_disk(0, "pc-1440");
	start("gotek", "");
	file = hold_open(O_RDWR);
	for (u32 block = 720; block < 736; block += 14) {
		is(dirty(file, block, 1), 0);
		memset(image(0) + block * BLOCK, 0, BLOCK);
	}
	is(file_sync(file), 0);
	is(gates(), 2);
	intact(0);
}

static void gotek_formats(void)
{
	make_disk(0, "pc-1440");
	start("gotek", "");
	set_sim("drive0/drain_us", 270000);
	is(format_cylinder(5), 0);
	has_no_needless_rewrite();
}

static void steps_with_the_motor_off(const char *model, bool needs_motor)
{
	struct shugart_operate seek = { SHUGART_OPERATE_SEEK, 30 };

	needs(LINE_PIN34); /* or else the first poll starts the motor */
	make_disk(0, "pc-1440");
	start(model, "");
	is(call(O_ACCMODE, SHUGART_OPERATE, &seek), 0);
	is(get_sim("drive0/cylinder"), 30);
	pause_ms(4000);
	seek.position = 10;
	is(call(O_ACCMODE, SHUGART_OPERATE, &seek), 0);
	is(get_sim("drive0/cylinder"), 10);
	is(get_sim("drive0/spin_ups") > 0, needs_motor);
	is(!!(status().flags & SHUGART_STATUS_STEPS_NEED_MOTOR), needs_motor);
}

static void pins(void)
{
	check("READY is found out",
	      needing(LINE_PIN34, learns("pin34", "ready", "teac-fd55fv RY E0", "pc-720 pc-720")));
	check("so is DISK CHANGE",
	      needing(LINE_PIN34, learns("pin34", "disk-change", MICRO, "pc-720")));
	check("a stated profile wins", needing(LINE_PIN34, stated_profile_wins()));
	check("what is learned is not stated", needing(LINE_PIN34, stated_profile_stays()));
	check("a shorted pin 34 hides no swap", needing(LINE_PIN34, pin34_is_shorted()));
	check("an inverted pin 2 is found out",
	      learns("pin2", "low-is-high", MINI " LG DC", "pc-1200 pc-720"));
	check("an inverted pin 2 with two speeds is found out before a write",
	      needing(LINE_DENSITY,
		      learns("pin2", "low-is-high", MINI " LG I RY", "pc-720 pc-1200")));
	full("so it is when the profile states the make",
	     needing(LINE_DENSITY, stated_make_leaves_pin2_open()));
	full("a format that fails for pin 2 names the line",
	     needing(LINE_DENSITY, blank_disk_cannot_show_pin2()));
	check("READY is given another chance",
	      needing(LINE_PIN34, ready_is_given_another_chance()));
	check("a head that needs pin 4 is found out",
	      learns("head-load", "select-and-pin4", "teac-fd55fv XT E0 HL", "pc-720"));
	check("a drive that needs wide steps", takes(MICRO " WIDE-STEP", "pc-1440"));
	check("a drive that steps only with its motor on",
	      steps_with_the_motor_off(MICRO " NEEDS-MOTOR", true));
	check("other drives step without it", steps_with_the_motor_off(MICRO, false));
	check("one head is never taken as proved", one_head_is_not_proved());
	check("a drive with one head writes track 0", one_head_writes_track_0());
}

static void disks_for_360_rpm(void)
{
	check("three-mode: 1.44M after 720K", takes(THREE_MODE, "pc-720 pc-1440 pc-720"));
	check("three-mode: a PC-98's disk, and then a PC's",
	      needing(LINE_DENSITY,
		      learns("pin2", "three-mode", THREE_MODE, "pc98-1232 pc-1440 pc-1200")));
	full("SPI: three-mode", on_spi(takes(THREE_MODE, "pc-720 pc-1200 pc-1440")));
	check("three-mode: a blank disk is for 300 rpm", blank_disk_stays_at_300_rpm());
	full("three-mode: a 1.2M disk becomes a 1.44M",
	     slowed_disk_takes_another_format(THREE_MODE));
	check("three-mode: it does not pass for an inverted drive for long",
	      needing(LINE_DENSITY, three_mode_is_mistaken()));
	check("a drive with two speeds finds a 1.2M disk at the lower",
	      takes(MINI " I DC WIDE-FILTER", "pc-720 pc-1200"));
	full("a 1.2M disk in a 40-track drive", wrong_disk_in_a_short_drive());
	check("a disk for 360 rpm at 300", takes(MICRO, "pc98-1232 pc-1440"));
	check("SPI: a disk for 360 rpm at 300", on_spi(takes(MICRO, "pc-1200")));
	full("a disk for 360 rpm at 300, with an FM track 0",
	     (pc_drive("77x2x26x256,track0=26x128 --360"), exercise(0)));
	check("a disk for 360 rpm is formatted as one", slowed_disk_is_formatted_as_such());
	full("a 1.2M disk becomes a 1.44M", slowed_disk_takes_another_format(MICRO));
}

SUITE(learning)
{
	pins();
	disks_for_360_rpm();
	check("no IDs, on 40 cylinders", travel("tandon-40", WIDE_180, 40, 40));
	check("no IDs, on 80 cylinders", travel("teac-fd55fv XT E0", "pc-720", 80, 44));
	full("no IDs, on a 35-track disk", travel("teac-fd55fv XT E0", "35x1x9x512", 40, 41));
	full("no IDs, on 42 double steps",
	     travel("teac-fd55fv XT E0", "40x1x9x512,double-step", 80, 44));

	check("Gotek: a write is no retry", gotek_pauses("", 30000, "pc-1440"));
	check("SPI: Gotek: a write is no retry", on_spi(gotek_pauses("", 30000, "pc-1440")));
	full("Gotek: a slow stick", gotek_pauses("", 270000, "pc-720"));
	full("SPI: Gotek: a slow stick", on_spi(gotek_pauses("", 270000, "pc-1440")));
	full("Gotek: a quick stick, and DISK CHANGE", gotek_pauses("JC", 8000, "pc-1440"));
	full("Gotek: an Amiga's disk", gotek_pauses("", 30000, "amiga-880"));
	check("SPI: Gotek: two runs on a track", on_spi(gotek_takes_two_runs()));
	check("Gotek: formatting", gotek_formats());
	full("SPI: Gotek: formatting", on_spi(gotek_formats()));
}
