// SPDX-License-Identifier: GPL-2.0
/* Disk formats, found from their IDs. */
#include "rig.h"

/* The driver gives the format's name, if it has one. */
static void found(const char *model, const char *format)
{
	make_disk(0, format);
	start(model, "datasheet");
	exercise(0);
	if (*format > '9')
		is_text(sysfs("shugart/format"), text("%.*s", (int)strcspn(format, ", "), format));
}

static void boot_sector_is_a_hint(void)
{
	fat_image(0, "-f 360", 1);
	fill_at_random(image(0) + 368640, 368640);
	pc_drive("pc-720");
	is(device_blocks(), 1440);
}

static void worn_outer_track(void)
{
	pc_drive("pc-1440 --unformatted 0");
	is(device_blocks(), 2880);
	reads(0, 18, 20);
}

static void narrow_tracks(void)
{
	make_disk(0, WIDE_360);
	start(MINI, "");
	at_track_0();
	logged(0, "narrow");
	writes(0, 0, 1);
	writes(0, 30, 1);
	logged(1, "narrow");
}

/* 77 tracks of 26 sectors of 128 bytes end in the middle of a block. */
static void half_a_block(void)
{
	make_disk(0, "77x1x26x128,fm --360");
	start(MINI, "datasheet");
	is(device_blocks(), 501);
	memset(image(0) + 500 * BLOCK + 256, 0, 256);
	reads(0, 500, 1);
}

/* The capacity tables of the datasheets. */
static void tables(void)
{
	static const char *const micro[] = { "32x128,fm", "32x256",   "18x256,fm", "10x512,fm",
					     "16x128,fm", "9x256,fm", "5x512,fm",  "16x256",
					     "5x1024",	  "10x1024" };
	static const char *const mini[] = { "77x2x26x128,fm", "77x2x26x256", "77x2x15x256,fm",
					    "77x2x8x512,fm",  "80x2x8x1024", "80x2x26x128,fm" };

	for (u32 i = 0; i < ARRAY_SIZE(micro); i++)
		full(text("FD-235HF table, %s", micro[i]), found(MICRO, text("80x2x%s", micro[i])));
	for (u32 i = 0; i < ARRAY_SIZE(mini); i++)
		full(text("FD-55GFR table, %s", mini[i]), found(MINI, text("%s --360", mini[i])));
	full("FD-55GFR table, 16x128 FM at 150 kbit/s", found(MINI, "80x2x16x128,fm"));
	full("FD-55GFR table, 16x256 at 300 kbit/s", found(MINI, "80x2x16x256"));
}

SUITE(formats)
{
	full("PC 160K", found(MINI, "pc-160,double-step"));
	full("PC 180K", found(MINI, WIDE_180));
	full("PC 320K", found(MINI, "pc-320,double-step"));
	check("DMF", found(MICRO, "dmf-1680 --interleave 2 --skew 3"));
	full("DMF with no interleave", found(MICRO, "dmf-1680"));
	full("Atari ST, 9 sectors and 82 cylinders", found(MICRO, "atari-738"));
	full("Atari ST, one side", found(MICRO, "atari-400"));
	full("Atari ST, 10 sectors", found(MICRO, "atari-800"));
	full("Atari ST, 10 sectors and 82 cylinders", found(MICRO, "atari-820 --no-index-mark"));
	full("Atari ST, 81 cylinders", found(MICRO, "81x2x10x512"));
	full("PC-98", found(MINI, "pc98-1232"));
	full("MSX, 80 cylinders and one side", found(MICRO, "msx-360"));
	full("MSX, 40 cylinders and two sides", found(MICRO, "pc-360"));
	check("Acorn DFS, 40 tracks at 150 kbit/s", found(MINI, "dfs-100,double-step"));
	full("Acorn DFS, 80 tracks", found(MICRO, "dfs-200"));
	full("Acorn DFS, two sides", found(MICRO, "dfs-400"));
	full("Acorn ADFS S", found(MINI, "adfs-160,double-step"));
	full("Acorn ADFS M", found(MICRO, "adfs-320"));
	full("Acorn ADFS L", found(MICRO, "adfs-640"));
	full("Acorn ADFS D", found(MICRO, "adfs-800"));
	full("Acorn ADFS F", found(MICRO, "adfs-1600"));
	tables();

	full("interleave and skew", found(MICRO, "pc-1440 --interleave 3 --skew 5"));
	full("numbering from 0x41", found(MICRO, "40x1x9x512,first=0x41"));
	full("side IDs that are all 0", found(MICRO, "pc-720,zero-head"));
	check("swapped side IDs", found(MICRO, "pc-1440,swap-sides"));
	check("deleted marks and a sector across the index",
	      found(MICRO, "pc-1440 --deleted --rotate 70"));
	check("an FM track 0", found(MINI, "77x2x26x256,track0=26x128 --360"));
	check("a last block that is half beyond the disk", half_a_block());
	check("a boot sector is only a hint", boot_sector_is_a_hint());
	check("a disk with no track 0 is still found", worn_outer_track());
	check("narrow tracks get one warning", narrow_tracks());
}
