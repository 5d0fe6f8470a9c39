// SPDX-License-Identifier: GPL-2.0
/* The driver chooses its engine, and says why. */
#include "os/device.h"
#include "rig.h"

static void chooses(const char *board, const char *engine, const char *why)
{
	machine = board;
	set_sim("spi", 1);
	set_sim("spi_optional", 1);
	pc_drive("pc-1440");
	is_text(sysfs("shugart/engine"), engine);
	logged(1, text("using the %s engine: .*%s", engine, why));
	reads(0, 0, 20);
}

static void chooses_and_writes(const char *board, const char *engine, const char *why)
{
	chooses(board, engine, why);
	exercise(0);
}

/* A Pi 5 whose SPI controller will not write must still read. */
static void neither_writes(void)
{
	set_sim("read_ns", 1000);
	set_sim("spi_byte_gap", 1);
	chooses("brcm,bcm2712", "spi", "neither one can write");
	refused("pauses after each byte", !can_write(0, 0, 0, 1));
}

static void stated_engine_wins(void)
{
	machine = "brcm,bcm2711";
	set_sim("spi", 1);
	pc_drive("pc-1440");
	logged(1, "using the spi engine: the device tree says so");
}

static void pin_cannot_be_watched(void)
{
	set_sim("spi_hidden", 1);
	pc_drive("pc-1440");
	reads(0, 0, 20);
	refused("cannot be watched", !can_write(0, 0, 0, 1));
}

SUITE(engines)
{
	const bool is_64_bit = sizeof(long) == 8;

	check("a Pi 5 gets the SPI engine", chooses("brcm,bcm2712", "spi", "Pi 5"));
	check("a Pi Zero gets the SPI engine", chooses("brcm,bcm2835", "spi", "Zero"));
	check("a Pi 3 gets the SPI engine with a 64-bit kernel",
	      chooses("brcm,bcm2837", is_64_bit ? "spi" : "gpiolib",
		      is_64_bit ? "64-bit" : "fast"));
	check("a Pi 4 gets the GPIO engine", chooses_and_writes("brcm,bcm2711", "gpiolib", "fast"));
	check("a board with slow GPIO gets the SPI engine",
	      (set_sim("read_ns", 1000), chooses_and_writes("", "spi", "does not work")));
	check("a board whose SPI clock is wrong gets the GPIO engine",
	      (set_sim("spi_true_hz", 250000000),
	       chooses_and_writes("brcm,bcm2835", "gpiolib", "does not work")));
	check("an engine that only reads is better than none", neither_writes());
	check("a stated engine wins", stated_engine_wins());
	check("SPI: with no pin to watch, nothing is written", on_spi(pin_cannot_be_watched()));
}
