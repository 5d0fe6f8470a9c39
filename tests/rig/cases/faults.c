// SPDX-License-Identifier: GPL-2.0
/* Faults at seeded random moments; tests/torture has the test itself. */
#include "os/block.h"
#include "rig.h"
#include "torture/torture.h"

#define FAULT_LIMIT_NS (120LL * NSEC_PER_SEC)

static struct thread *daemon_thread, *striker;
static bool daemon_is_killed;
static u32 poll_ms, strike_delay_us;
static size_t log_mark;

void pause_us(u32 us)
{
	fsleep(us);
}

void mark_log(void)
{
	log_mark = strlen(log_text());
}

bool logged_since_mark(const char *words)
{
	return strstr(log_text() + log_mark, words);
}

/* What Linux does at shugartd's request. */
static void poll_for_disks(void *unused)
{
	while (!daemon_is_killed) {
		struct gendisk *disk = gendisk_of(0);

		if (disk) {
			disk->references++;
			disk_check_media_change(disk);
			put_disk(disk);
		}
		pause_ms(poll_ms);
	}
}

static void strike(void *fault)
{
	pause_us(strike_delay_us);
	if (*(enum fault *)fault == UNBIND)
		platform_unbind();
	else
		daemon_is_killed = true;
}

void strike_later(enum fault fault, u32 delay_us)
{
	static enum fault coming;

	coming = fault;
	strike_delay_us = delay_us;
	striker = thread_start(strike, &coming);
}

void undo_strike(enum fault fault)
{
	thread_join(striker);
	if (fault == UNBIND) {
		platform_bind();
		return;
	}
	thread_join(daemon_thread);
	daemon_is_killed = false;
	daemon_thread = thread_start(poll_for_disks, NULL);
}

void load_image(u32 number, void *data)
{
	memcpy(data, image(number), TORTURE_DISK_BYTES);
}

u32 decode_surface(u32 number, void *data, const char **bad)
{
	*bad = decode(number, data);
	return disk_bytes(number);
}

/* @percent is this case's share of the number in FAULTS. It has at least @least. */
static void tortures(u32 percent, u32 least, const char *format, const char *model,
		     const char *properties)
{
	struct torture_plan plan = {
		.faults = max(setting("FAULTS", 0) * percent / 100, least),
		.seed = lrand48() + percent + least,
		.spi = get_sim("spi"),
		.no_pin34 = !sim.wiring.gpio[LINE_PIN34],
	};

	/* An Amiga's tracks are always written whole, and a Macintosh's may be by the SPI engine. */
	if (!strcmp(format, "amiga-880"))
		plan.track_blocks = 11;
	if (!strcmp(format, "mac-800") && plan.spi)
		plan.track_blocks = 12;
	clock_limit_ns += plan.faults * FAULT_LIMIT_NS;

	make_disk(0, format);
	make_disk(1, format);
	start(model, properties);
	poll_ms = strcmp(sysfs("profile/pin34"), "disk-change") ? 100 : 250;
	daemon_thread = thread_start(poll_for_disks, NULL);
	pause_ms(2000);
	torture(&plan);
}

SUITE(faults)
{
	check("faults on a 3.5-inch drive", tortures(30, 26, "pc-1440", MICRO, "datasheet"));
	full("faults on a drive with READY",
	     tortures(15, 40, "pc-1200", MINI " RY", "datasheet pin34=ready"));
	full("faults on a drive with no pin 34",
	     tortures(20, 40, WIDE_180, "tandon-40", "datasheet"));
	check("SPI: faults on a 3.5-inch drive",
	      on_spi(tortures(15, 14, "pc-1440", MICRO, "datasheet")));
	check("Amiga: faults", tortures(5, 13, "amiga-880", MICRO, "datasheet"));
	check("Mac: faults", tortures(5, 13, "mac-800", MICRO, "datasheet"));
	full("SPI: Amiga: faults", on_spi(tortures(5, 44, "amiga-880", MICRO, "datasheet")));
	full("SPI: Mac: faults", on_spi(tortures(5, 44, "mac-800", MICRO, "datasheet")));
}
