// SPDX-License-Identifier: GPL-2.0
/*
 * Disks that have been reformatted, protected or scratched, or are not one grid.
 * tests/unit/detect.c has the rules; these show that the driver gathers the evidence.
 */
#include "rig.h"

#define MIXED "80x1x5x1024+1x512,first=0"
#define TRACK (9 * BLOCK)

/* The driver logs one line about the shape, which has @message; or none if that is NULL. */
static void shaped(const char *model, const char *message, const char *format)
{
	make_disk(0, format);
	start(model, "");
	exercise(0);
	logged(!!message, text("taken as.*%s.*to override", message ?: ""));
}

static void shaped_over_a_pc_disk(const char *message, const char *format)
{
	make_disk(0, "pc-720");
	fill_at_random(image(0), disk_bytes(0));
	shaped(MICRO, message, text("%s --over", format));
}

static void scratched(void)
{
	pc_drive("msx-360 --scratch --to 20000");
	is(device_blocks(), 720);
	reads(0, 9, 8);
	cannot_read(0, 17, 1);
	reads(0, 45, 9);
}

static void dead_ring(void)
{
	pc_drive(text("pc-720 --dead --from %u --to %u", 78 * TRACK, 87 * TRACK));
	is(device_blocks(), 1440);
	reads(0, 1430, 10);
}

static void eleven_sectors_of_zeros(void)
{
	memset(image(0), 0, (size_t)1760 * BLOCK);
	pc_drive("80x2x11x512 --tight --interleave 2");
	is(device_blocks(), 1760);
	reads(0, 100, 44);
	is(stat_of("read_errors"), 0);
}

static void later_stray_is_reported(void)
{
	pc_drive(text("pc-720 --stray 10 --from %u --to %u", 20 * TRACK, 23 * TRACK));
	reads(0, 0, 9);
	logged(0, "left out");
	reads(0, 180, 36);
	logged(1, "cylinder 1[01] head . has a sector 10");
}

static void later_cylinder_is_reported(void)
{
	fat_image(0, "-f 1440", 30000);
	pc_drive("82x2x18x512");
	reads(0, 0, 1);
	holds(get_sim("drive0/cylinder") <= 2);
	is(device_blocks(), 2880);
	reads(0, 2879, 1);
	logged(1, "cylinder 80 is formatted too");
}

static void lose_steps_soon(void *unused)
{
	until(stat_of("revolutions") > 3);
	event("lose-steps 2");
}

static void step_lost_while_sizing(void)
{
	struct thread *hand;

	pc_drive("77x2x9x512");
	hand = thread_start(lose_steps_soon, NULL);
	is(device_blocks(), 1386);
	thread_join(hand);
	is(stat_of("seek_errors"), 1);
}

/* Reading a sector hides the next ID, except at the index. Each time the disk is at another angle. */
static void short_gaps_hide_no_sectors(void)
{
	pc_drive("dmf-1680 --interleave 2 --no-index-mark --gap 12");
	for (u32 turn = 0; turn < 8; turn++) {
		is(device_blocks(), 3360);
		eject();
		pause_ms(300);
		insert(0);
		pause_ms(300 + turn * 12);
	}
}

/* Without DISK CHANGE, an unconfigured drive may have only 40 cylinders, so no more are tried. */
SUITE(used)
{
	check("35 tracks over a PC's format",
	      shaped_over_a_pc_disk("another format", "35x1x18x256"));
	full("FM with short gaps over a PC's format",
	     shaped_over_a_pc_disk("side 1 is left out", "dfs-200 --gap 14"));
	full("FM over a PC's format", shaped_over_a_pc_disk("side 1 is left out", "dfs-200"));
	full("double steps over a PC's format", shaped_over_a_pc_disk(NULL, WIDE_360));
	full("a stray sector on track 0", shaped(MICRO, "stray sectors", "pc-720 --stray 12"));
	full("42 cylinders", needing(LINE_PIN34, shaped(MICRO, NULL, "42x2x9x512")));
	full("77 cylinders of 512-byte sectors", shaped(MINI, NULL, "77x2x15x512 --360"));
	full("82 cylinders at high density", shaped(MICRO, NULL, "82x2x18x512"));
	check("21 sectors are not taken for every other one", short_gaps_hide_no_sectors());
	check("mixed sizes", shaped(MICRO, NULL, MIXED));
	full("SPI: mixed sizes", on_spi(shaped(MICRO, NULL, MIXED)));
	check("a cylinder 0 that differs on both sides",
	      shaped(MINI, NULL, "77x2x8x1024,track0=26x128,track1=26x256:mfm --360"));
	full("SPI: a cylinder 0 that differs on side 1",
	     on_spi(shaped(MICRO, NULL, "80x2x5x1024,track1=16x256:mfm")));
	full("a scratch through the outer tracks", scratched());
	full("a dead ring", needing(LINE_PIN34, dead_ring()));
	check("eleven sectors of zeros", eleven_sectors_of_zeros());
	full("SPI: eleven sectors of zeros", on_spi(eleven_sectors_of_zeros()));
	full("a stray sector further in is reported when it is met", later_stray_is_reported());
	check("a cylinder beyond the filesystem is reported when it is met",
	      needing(LINE_PIN34, later_cylinder_is_reported()));
	full("a lost step does not change the size", step_lost_while_sizing());
}
