// SPDX-License-Identifier: GPL-2.0
/* Sets the simulator up, changes disks and injects faults, through the same files as in the VM. */
#include "os/settings.h"
#include "rig.h"

#define BOOT_NS (10LL * NSEC_PER_SEC)
#define HAND_MS 450

void reset_board(void)
{
	srand48(setting("SEED", 0));
	clock_ns = BOOT_NS + lrand48() % NSEC_PER_SEC;
	clock_limit_ns = CASE_LIMIT_NS;
	sim.random = lrand48();
	modules_load();
	write_sim("wiring", "%s", getenv("WIRING") ?: "reference");
	set_sim("spi_core_hz", 400000000);
	set_sim("spi_rp1", 0);
	set_sim("spi_cap", 65532);
	set_sim("spi_late_us", 200);
}

/* The driver has broken none of a datasheet's rules, even as it goes. */
void board_is_sound(void)
{
	set_sim("live", 0);
	for (u32 i = 0; i < SIM_DRIVES; i++)
		is(get_sim(text("drive%u/violations", i)), 0);
}

void write_sim(const char *path, const char *format, ...)
{
	char value[SIM_TEXT];
	va_list args;

	va_start(args, format);
	vsnprintf(value, sizeof(value), format, args);
	va_end(args);
	if (configfs_store(path, value) < 0)
		panic(text("%s does not take \"%s\"", path, value));
}

void set_sim(const char *path, int value)
{
	write_sim(path, "%d", value);
}

int get_sim(const char *path)
{
	return strtol(configfs_show(path), NULL, 10);
}

/* Skips the case on a board that lacks @line. */
void needs(enum sim_line line)
{
	if (!sim.wiring.gpio[line])
		skip(text("%s has no %s", sim.wiring.name,
			  line == LINE_DENSITY ? "pin2" :
			  line == LINE_PIN4    ? "pin4" :
			  line == LINE_PIN34   ? "pin34" :
						 "selects"));
}

/*
 * @model is followed by its straps. With no @properties, the driver uses its generic profile;
 * a first word "datasheet" stands for the model's own figures.
 */
void add_drive(u32 number, const char *model, const char *properties)
{
	if (number)
		needs(LINE_SELECT1);
	write_sim(text("drive%u/model", number), "%s", model);
	write_sim(text("drive%u/properties", number), "%s", properties);
}

void bind_driver(void)
{
	set_sim("live", 1);
	holds(!try_open(O_ACCMODE));
}

/* This and the two below return when a hand would have finished. */
void insert_in(u32 drive, u32 disk)
{
	const char *lines;

	write_sim(text("drive%u/event", drive), "eject");
	pause_ms(HAND_MS);
	write_sim(text("drive%u/event", drive), "insert %u", disk);
	pause_ms(HAND_MS);

	lines = configfs_show(text("drive%u/needs", drive));
	if (strstr(lines, "pin2"))
		needs(LINE_DENSITY);
	if (strstr(lines, "pin4"))
		needs(LINE_PIN4);
}

void insert(u32 disk)
{
	insert_in(0, disk);
}

void eject(void)
{
	event("eject");
	pause_ms(HAND_MS);
}

/* WRITE PROTECT misses every swap, so that only the disks' contents can tell them apart. */
void blind_sensor(void)
{
	set_sim("stuck_off", BIT(LINE_PROTECT));
}

/* Stalls the CPU for @ns, @us after the index, on each of the next @turns. */
void stall_at(u32 us, u32 ns, u32 turns)
{
	for (u32 turn = 0; turn < turns; turn++)
		event("@%u stall %u", turn * 200000 + us, ns);
}

/* With 0 for @every_us, the storm ends. */
void storm(u32 ns, u32 every_us)
{
	set_sim("stall_ns", ns);
	set_sim("stall_every_us", every_us);
}

/* Drive 0, with disk 0 in it and the driver bound. */
void start(const char *model, const char *properties)
{
	add_drive(0, model, properties);
	insert(0);
	bind_driver();
}

/* A 3.5-inch drive with no configuration, and a new disk 0. */
void pc_drive(const char *format)
{
	make_disk(0, format);
	start(MICRO, "");
}

/* The end of one SPI transfer in so many is reported late, so its sectors seem to lie later. */
void late_reporting_drive(u32 one_in, const char *format)
{
	set_sim("spi_late_us", 50);
	pc_drive(format);
	at_track_0();
	set_sim("spi_slow_us", 1100);
	set_sim("spi_slow_one_in", one_in);
}
