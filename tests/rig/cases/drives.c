// SPDX-License-Identifier: GPL-2.0
/* Each drive and strap: read, write and swap, with no rule broken. */
#include <linux/fd.h>

#include "rig.h"

#define HD_DD "pc-1200", WIDE_360
#define DD "pc-720", WIDE_360
#define DUAL " speed-change-ms=400"

static void strapped(const char *format, const char *second_format, const char *model,
		     const char *properties)
{
	struct file *file;

	make_disk(0, format);
	make_disk(1, second_format);
	start(model, text("datasheet %s", properties));
	reads(0, 2, 3);
	writes(0, 100, 2);
	file = hold_open(O_RDWR);
	is(dirty(file, 0, 8), 0);
	insert(1);
	file_close(file);
	reads(1, 0, 2);
	writes(1, 60, 1);
	intact(0);
	intact(1);
}

static void hard_sectored(const char *model, const char *properties, u32 holes)
{
	blank_disk(0, text("pc-720 --holes %u", holes));
	start(model, properties);
	is(format_cylinder(0), 0);
	holds(stat_of("period_ns") / 1000000 == 199 || stat_of("period_ns") / 1000000 == 200);
	is_text(ids("pc-720", 1), "1 2 3 4 5 6 7 8 9");
	writes(0, 3, 2);
	reads(0, 3, 2);
}

static void tandon_stops_at_39(void)
{
	make_disk(0, WIDE_180);
	start("tandon-40", "datasheet");
	exercise(0);
	is(call(O_ACCMODE, FDSETPRM, &(struct floppy_struct){ 720, 9, 1, 80, .rate = 2 }), -EINVAL);
	is(call(O_ACCMODE, FDSETPRM, &(struct floppy_struct){ 720, 9, 2, 40, .rate = 2 }), -EINVAL);
	is(capture_turn(40), -EINVAL);
}

static void shows_its_profile(void)
{
	add_drive(0, MINI " RY", "datasheet pin34=ready");
	bind_driver();
	is_text(sysfs("profile/name"), "device-tree");
	is_text(sysfs("profile/pin34"), "ready");
	is_text(sysfs("profile/step-us"), "3000");
	is_text(sysfs("profile/cylinders"), "80");
}

/* The read is of side 1, after a step inward. */
static void releases_every_line_at_rest(void)
{
	const u32 lines = BIT(LINE_DIRECTION) | BIT(LINE_SIDE);

	pc_drive("pc-1440");
	at_track_0();
	reads(0, 5 * 36 + 18, 1);
	is(get_sim("outputs") & lines, lines);
	pause_ms(4000);
	is(get_sim("outputs"), 0);
}

static void stream(void *tracks)
{
	struct file *file = hold_open(O_RDONLY | O_DIRECT);
	u8 data[18 * BLOCK];

	for (u32 track = 0; track < *(u32 *)tracks; track++) {
		is(file_read(file, data, track * sizeof(data), sizeof(data)), 0);
		holds(!memcmp(data, image(0) + track * sizeof(data), sizeof(data)));
	}
	file_close(file);
}

static void read_and_write(void *arg)
{
	const u32 drive = *(u32 *)arg;

	holds(can_read(drive, drive, 0, 4));
	holds(can_write(drive, drive, 50, 2));
}

/* Drive 0 streams @tracks while the others read and write; they must be done first. */
static void together(u32 tracks, u32 drives)
{
	static u32 numbers[] = { 0, 1, 2, 3 };
	struct thread *users[ARRAY_SIZE(numbers)];

	for (u32 i = 0; i < drives; i++)
		insert_in(i, i);
	bind_driver();
	at_track_0();
	users[0] = thread_start(stream, &tracks);
	for (u32 i = 1; i < drives; i++)
		users[i] = thread_start(read_and_write, &numbers[i]);
	for (u32 i = 1; i < drives; i++)
		thread_join(users[i]);
	holds(thread_is_running(users[0]));
	thread_join(users[0]);
	for (u32 i = 0; i < drives; i++)
		intact(i);
}

static void two_drives(void)
{
	add_drive(0, MICRO, "");
	add_drive(1, MINI, "");
	make_disk(0, "pc-1440");
	make_disk(1, "pc-1200");
	together(30, 2);
}

static void four_drives(void)
{
	set_sim("straight", 1);
	add_drive(0, MICRO, "datasheet");
	add_drive(1, MINI " I RY", "datasheet pin34=ready" DUAL);
	add_drive(2, "chinon-fz506 11 13", "datasheet");
	add_drive(3, "tandon-40", "datasheet");
	make_disk(0, "pc-1440");
	make_disk(1, WIDE_360);
	make_disk(2, "pc-1200");
	make_disk(3, WIDE_180);
	together(70, 4);
}

static void teac_fd55gfr(void)
{
	full("FD-55GFR DC", strapped(HD_DD, MINI " DC", ""));
	full("FD-55GFR DC2 II U1, 720K", strapped("pc-720", "pc-1200", MINI " DC2 II U1", ""));
	full("FD-55GFR LG", strapped(HD_DD, MINI " LG DC", "pin2=low-is-high"));
	check("FD-55GFR LG I RY",
	      strapped(HD_DD, MINI " LG I RY", "pin2=low-is-high pin34=ready" DUAL));
	full("FD-55GFR I DC", strapped(WIDE_360, "pc-1200", MINI " I DC", DUAL));
	full("FD-55GFR IS RY", strapped(HD_DD, MINI " IS RY", "pin34=ready" DUAL));
	full("FD-55GFR IS DC E2", strapped(HD_DD, MINI " IS DC E2", DUAL));
	full("FD-55GFR RY E2", strapped(HD_DD, MINI " RY E2", "pin34=ready"));
	full("FD-55GFR IU U0 ML", strapped(HD_DD, MINI " DC IU U0 ML", "in-use=yes"));
	full("FD-55GFR IU U1 ML", strapped(HD_DD, MINI " RY IU U1 ML", "in-use=yes pin34=ready"));
	full("FD-55GFR U0 U1", strapped(HD_DD, MINI " DC U0 U1", ""));
}

static void teac_fd55fv(void)
{
	full("FD-55FV loads on select",
	     strapped(DD, "teac-fd55fv RY E0 IU", "pin34=ready in-use=yes"));
	full("FD-55FV loads on motor",
	     strapped(DD, "teac-fd55fv RY E0 U2", "pin34=ready head-load=motor"));
	check("FD-55FV XT loads on select and pin 4",
	      strapped(DD, "teac-fd55fv XT E0 HL", "pin34=none head-load=select-and-pin4"));
	full("FD-55FV loads on pin 4",
	     strapped(DD, "teac-fd55fv RY E0 U2 HL", "pin34=ready head-load=pin4"));
	full("FD-55FV E2 RE, no E0", strapped(DD, "teac-fd55fv RY E2 RE", "pin34=ready"));
	full("FD-55FV XT E2 ML, no E0", strapped(DD, "teac-fd55fv XT E2 ML", "pin34=none"));
	check("FD-55FV finds the index among 16 sector holes",
	      hard_sectored("teac-fd55fv RY E0", "datasheet pin34=ready", 16));
	full("FD-55FV finds the index among 10 sector holes",
	     hard_sectored("teac-fd55fv XT E0", "datasheet pin34=none", 10));
}

static void chinon_fz506(void)
{
	full("FZ-506 dual speed, READY", strapped(HD_DD, "chinon-fz506 10 12", "pin34=ready" DUAL));
	full("FZ-506 dual speed, pin 2 inverted",
	     strapped(HD_DD, "chinon-fz506 10 13 INVERTED", "pin2=low-is-high" DUAL));
	check("FZ-506 as in a PC/AT", strapped(HD_DD, "chinon-fz506 11 13", ""));
	full("FZ-506 high density only", strapped("pc-1200", "pc98-1232", "chinon-fz506 12",
						  "pin34=ready densities=high pin2=none"));
}

SUITE(drives)
{
	check("FD-235HF", strapped("pc-1440", "pc-720", MICRO, ""));
	teac_fd55gfr();
	teac_fd55fv();
	chinon_fz506();
	check("Tandon", strapped(WIDE_180, "pc-160,double-step", "tandon-40", ""));
	check("Tandon is never stepped past cylinder 39", tandon_stops_at_39());
	check("sysfs shows the profile", needing(LINE_PIN34, shows_its_profile()));
	check("a drive at rest has every line released", releases_every_line_at_rest());
	check("two drives on a twisted cable", two_drives());
	full("four drives on a straight cable", four_drives());
}
