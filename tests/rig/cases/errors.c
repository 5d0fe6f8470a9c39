// SPDX-License-Identifier: GPL-2.0
/* Bad sectors and broken lines give errors that name their cause, and soon. */
#include "rig.h"

#define LONGEST_IRQ_OFF_NS 15000000

/* With no ID, the sector is left as a stray, which gets a line of its own. */
static void bad_sector(const char *fault, const char *cause, u32 strays)
{
	pc_drive(text("pc-1440 %s %u", fault, 40 * BLOCK));
	reads(0, 36, 4);
	promptly(4, cannot_read(0, 40, 1));
	cannot_read(0, 38, 6);
	reads(0, 41, 13);
	logged(2 + strays, "fd0");
	logged(strays, "has a sector 247");
	logged(2, text("cannot read cylinder 1 head 0 sector 5: %s", cause));
	holds(stat_of("longest_irq_off_ns") <= LONGEST_IRQ_OFF_NS);
}

static void rewriting_heals(void)
{
	pc_drive("pc-1440 --bad-crc 2048");
	writes(0, 4, 1);
	intact(0);
}

static void no_id_no_write(void)
{
	pc_drive("pc-1440 --no-id 2048");
	cannot_write(0, 3, 3);
	logged(1, "cannot write cylinder 0 head 0 sector 5: its ID is not found");
	is(gates(), 2);
}

static void write_that_does_not_take(void)
{
	pc_drive("pc-1440");
	set_sim("stuck_off", BIT(LINE_GATE));
	promptly(6, cannot_write(0, 4, 1));
	logged(1, "does not read back");
	holds(stat_of("rewrites") > 0);
	reads(0, 4, 1);
}

static void no_drive(void)
{
	bind_driver();
	promptly(3, is(try_open(O_RDONLY), -ENXIO));
	logged(1, "no drive answers");
}

/* The driver may fail, but must end and must do no harm. */
static void faulty_line(const char *fault, enum sim_line line)
{
	pc_drive("pc-1440");
	set_sim("quiet", 1);
	set_sim(fault, BIT(line));
	promptly(20, can_read(0, 0, 0, 2));
	holds(stat_of("longest_irq_off_ns") <= LONGEST_IRQ_OFF_NS);
	is(gates(), 0);
}

/* Each try steps inward to see TRACK 00 go off. The head must not creep to its stop by that. */
static void track0_sticks(u32 cylinder)
{
	make_disk(0, "pc-1440");
	start(MICRO, "datasheet");
	at_track_0();
	reads(0, cylinder * 36, 1);
	set_sim("stuck_on", BIT(LINE_TRACK0));
	for (u32 i = 0; i < 30; i++)
		is(call(O_ACCMODE, SHUGART_RECALIBRATE, NULL), -ENXIO);
	is(get_sim("drive0/cylinder"), cylinder);
}

SUITE(errors)
{
	static const u8 inputs[] = { LINE_INDEX, LINE_TRACK0, LINE_PROTECT, LINE_READ, LINE_PIN34 };
	static const char *const faults[] = { "stuck_on", "stuck_off", "noisy" };

	check("a bad CRC fails that sector alone", bad_sector("--bad-crc", "bad data CRC", 0));
	full("a missing data mark fails that sector alone",
	     bad_sector("--no-data", "no data mark", 0));
	full("a missing ID fails that sector alone",
	     bad_sector("--no-id", "its ID is not found", 1));
	check("a bad sector can be rewritten", rewriting_heals());
	full("SPI: a bad sector can be rewritten", on_spi(rewriting_heals()));
	check("a sector whose ID is not read is not written", no_id_no_write());
	check("a write that does not read back is rewritten, then fails",
	      needing(LINE_PIN34, write_that_does_not_take()));
	check("no drive gives ENXIO", no_drive());
	check("TRACK 00 that sticks does not walk the head inward", track0_sticks(2));
	check("TRACK 00 that sticks at the last cylinder keeps the head off its stop",
	      track0_sticks(79));
	check("noise on READ DATA does not hang", faulty_line("noisy", LINE_READ));
	for (u32 i = 0; i < ARRAY_SIZE(inputs); i++)
		for (u32 j = 0; j < ARRAY_SIZE(faults) - (inputs[i] == LINE_READ); j++)
			full(text("GPIO %u %s does no harm", inputs[i], faults[j]),
			     faulty_line(faults[j], inputs[i]));
}
