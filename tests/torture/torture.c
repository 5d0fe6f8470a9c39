// SPDX-License-Identifier: GPL-2.0
/*
 * Reads and writes /dev/fd0 with a fault set to strike at a random moment, and
 * keeps a model of what both disks must hold. A block
 * is in doubt from a write of it that fails until one that succeeds, unless the
 * fault was there before the write: that must leave the old data.
 *
 * Where the driver may rewrite a whole track for the sake of one block, a fault
 * that cuts such a write short may cost that track's other blocks, but only those
 * that the driver has logged and still has the data of.
 *
 * In the end the model is compared with both disks' surfaces, decoded without the driver.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fd.h>
#include <linux/fs.h>
#include <sys/ioctl.h>

#include "support/device-file.h"
#include "torture/torture.h"
#include "uapi/shugart.h"

#define BLOCK 512
#define BLOCKS (TORTURE_DISK_BYTES / BLOCK)
#define SPAN 144 /* blocks that are used; every seek costs time */
#define RUN_MAX 4
#define MAC_TRACK 12 /* blocks, in the outer zone */
#define TRACK_MAX 22

static const char *const names[FAULTS] = {
	"eject",
	"swap",
	"protect",
	"power",
	"lost steps",
	"bouncing index",
	"missing index",
	"stall",
	"failing transfers",
	"hanging transfers",
	"unbind",
	"killed daemon",
	"storm of stalls",
	"taken pin",
	"read-only device",
	"late transfers",
};

static const enum fault gpio_faults[] = { EJECT,  SWAP,	     PROTECT,  POWER,  LOST_STEPS,
					  BOUNCE, NO_INDEX,  STALL,    UNBIND, KILL_DAEMON,
					  STORM,  PIN_TAKEN, READ_ONLY };
/* The last few can cost the SPI engine a whole track, and are left out unless that is allowed. */
static const enum fault spi_faults[] = { TRANSFERS_FAIL, TRANSFERS_HANG, TRANSFERS_LATE, PIN_TAKEN,
					 READ_ONLY,	 LOST_STEPS,	 UNBIND,	 EJECT,
					 SWAP,		 PROTECT,	 POWER };
#define SPI_TRACK_FAULTS 4

struct model {
	u8 data[BLOCKS][BLOCK];
	u8 attempted[BLOCKS][BLOCK]; /* by the last write that failed */
	bool doubt[BLOCKS];
	bool lost[BLOCKS]; /* with its neighbour, and reported so */
	bool exposed[BLOCKS]; /* its track was being written when a fault struck */
};

static struct model disks[2];
static u8 buffer[TRACK_MAX][BLOCK] __attribute__((aligned(4096)));
static u32 inserted, acknowledged, refused, returned, losses;
static u32 track_blocks; /* 0 if no write may cost another block */
static u32 hand_us; /* the least time between two disks of a swap */

#define event(...) write_sim("drive0/event", __VA_ARGS__)

static u32 pick(u32 limit)
{
	return lrand48() % limit;
}

static void write_run(struct file *file, struct model *disk, u32 first, u32 count,
		      bool whole_or_not_at_all)
{
	u32 size = count * BLOCK;
	bool done;

	for (u32 i = 0; i < size; i++)
		((u8 *)buffer)[i] = pick(256);
	done = !file_write(file, buffer, first * BLOCK, size);
	for (u32 i = 0; i < count && (done || !whole_or_not_at_all); i++) {
		/* After two failures, too many outcomes are right to tell. */
		if (!done && disk->doubt[first + i])
			errx(2, "block %u was in doubt already", first + i);
		memcpy((done ? disk->data : disk->attempted)[first + i], buffer[i], BLOCK);
		disk->doubt[first + i] = !done;
		disk->lost[first + i] &= !done;
	}
	++*(done ? &acknowledged : &refused);
}

static bool allowed(const struct model *disk, u32 block, const u8 *data)
{
	return !memcmp(data, disk->data[block], BLOCK) ||
	       (disk->doubt[block] && !memcmp(data, disk->attempted[block], BLOCK));
}

static void read_run(struct file *file, const struct model *disk, u32 first, u32 count)
{
	if (file_read(file, buffer, first * BLOCK, count * BLOCK))
		return;
	for (u32 i = 0; i < count; i++, returned++)
		if (!allowed(disk, first + i, buffer[i]))
			errx(1, "block %u was read wrong", first + i);
}

static struct file *open_device(int flags)
{
	struct file *file;

	errno = -file_open(0, flags, &file);
	if (errno)
		err(1, "/dev/fd0");
	return file;
}

static void set_lasting(enum fault fault, bool on)
{
	int read_only = on;
	struct file *file;

	if (fault == STORM) {
		write_sim("stall_ns", "%u", 700 + pick(5000));
		write_sim("stall_every_us", "%u", on ? 500 + pick(2000) : 0);
	}
	if (fault == PIN_TAKEN)
		write_sim("stolen", "%u", on << 10);
	if (fault == TRANSFERS_LATE)
		write_sim("spi_delay_us", "%u", on ? 1200 + pick(30000) : 0);
	if (fault == TRANSFERS_FAIL || fault == TRANSFERS_HANG)
		write_sim(fault == TRANSFERS_FAIL ? "spi_errors" : "spi_hangs", "%u",
			  on ? 1 + pick(14) : 0);
	if (fault != READ_ONLY)
		return;
	file = open_device(O_ACCMODE);
	if (file_ioctl(file, BLKROSET, &read_only))
		errx(2, "BLKROSET failed");
	file_close(file);
}

static bool is_outside(enum fault fault)
{
	return fault == UNBIND || fault == KILL_DAEMON;
}

static void arm(enum fault fault, u32 delay_us)
{
	if (fault == EJECT || fault == SWAP)
		event("+%u eject", delay_us);
	if (fault == SWAP)
		event("+%u insert %u", delay_us + hand_us + pick(100000), inserted ^= 1);
	if (fault == PROTECT)
		event("+%u protect 1", delay_us);
	if (fault == POWER)
		event("+%u power 0", delay_us);
	if (fault == LOST_STEPS)
		event("+%u lose-steps %u", delay_us / 64, 1 + pick(2));
	if (fault == BOUNCE || fault == NO_INDEX)
		event("+%u index %u", delay_us / 64, fault == BOUNCE ? 1 : 2);
	for (u32 i = 0; fault == STALL && i < 12; i++)
		event("+%u stall %u", pick(2 * delay_us + 1), 2000 + pick(300000));
	set_lasting(fault, true);
	if (is_outside(fault))
		strike_later(fault, delay_us);
}

static void repair(enum fault fault, u32 delay_us)
{
	pause_us(2 * delay_us + hand_us + 120000);
	if (fault == EJECT)
		event("insert %u", inserted);
	if (is_outside(fault))
		undo_strike(fault);
	set_lasting(fault, false);
	event("power 1");
	event("protect 0");
	event("index 0");
	event("lose-steps 0");
	/* For the hand to finish, and after an index fault for the motor to stop. */
	pause_us(900000);
}

static u32 settled_run(const struct model *disk, u32 count)
{
	for (;;) {
		u32 first = pick(SPAN - count), i = 0;

		while (i < count && !disk->doubt[first + i])
			i++;
		if (i == count)
			return first;
	}
}

/* A Macintosh's track that has lost an ID must be formatted first, as the manual says. */
static bool has_lost_a_mac_id(void)
{
	return track_blocks == MAC_TRACK && logged_since_mark("without its ID");
}

/* What was not reported as lost must still be there, and a track with losses must be writable. */
static void settle_track(struct file *file, struct model *disk, u32 first)
{
	bool lost = false;

	for (u32 i = first; i < first + track_blocks; i++) {
		u32 before = returned;

		disk->exposed[i] = false;
		lost |= disk->lost[i];
		if (disk->lost[i] || disk->doubt[i])
			continue;
		read_run(file, disk, i, 1);
		if (returned == before)
			errx(1, "block %u is unreadable, and was not reported as lost", i);
	}
	if (!lost)
		return;
	memset(disk->doubt + first, 0, track_blocks);
	write_run(file, disk, first, track_blocks, false);
	if (disk->doubt[first] && has_lost_a_mac_id()) {
		struct format_descr which = { 0, first / MAC_TRACK % 2, first / MAC_TRACK / 2 };

		if (file_ioctl(file, FDFMTTRK, &which))
			errx(1, "the track of block %u cannot be formatted", first);
		memset(disk->doubt + first, 0, track_blocks);
		write_run(file, disk, first, track_blocks, false);
	}
	if (disk->doubt[first])
		errx(1, "the track of block %u cannot be written after a fault", first);
}

/* Whatever was left in doubt must be writable again. */
static void settle_doubts(struct file *file, struct model *disk)
{
	for (u32 first = 0; first < SPAN; first++)
		if (disk->exposed[first])
			settle_track(file, disk, first);
	for (u32 first = 0, end; first < SPAN; first = end + 1) {
		for (end = first; disk->doubt[end]; end++)
			disk->doubt[end] = false;
		if (end > first)
			write_run(file, disk, first, end - first, false);
		/* The write that was cut short may have cost no more than its own sector's ID. */
		if (disk->doubt[first] && has_lost_a_mac_id()) {
			disk->lost[first] = true;
			settle_track(file, disk, first - first % track_blocks);
		}
		if (disk->doubt[first])
			errx(1, "block %u cannot be written after a fault", first);
	}
}

static void expose_tracks(struct model *disk, u32 first, u32 count)
{
	for (u32 i = first - first % track_blocks; i < first + count; i += track_blocks)
		memset(disk->exposed + i, true, track_blocks);
}

static bool cuts_writes_short(enum fault fault)
{
	return fault == EJECT || fault == SWAP || fault == PROTECT || fault == POWER ||
	       fault == TRANSFERS_FAIL || fault == TRANSFERS_HANG;
}

/* Take note of what the driver says that it has lost from the disk of @generation. */
static void collect_losses(struct model *disk, u32 generation, enum fault fault)
{
	struct file *file = open_device(O_ACCMODE);
	struct shugart_rescued kept;
	u32 before = losses;
	int end;

	for (u32 i = 0;; i++) {
		u32 block;

		kept = (struct shugart_rescued){ .index = i };
		end = file_ioctl(file, SHUGART_GET_RESCUED, &kept);
		if (end)
			break;
		if (kept.generation != generation)
			continue;
		block = kept.offset / BLOCK;
		if (block >= BLOCKS || !disk->exposed[block] || !cuts_writes_short(fault))
			errx(1, "block %u is lost for no reason", block);
		if (!allowed(disk, block, kept.data))
			errx(1, "block %u is kept with the wrong data", block);
		disk->lost[block] = true;
		losses++;
	}
	if (end != -ENOENT)
		errx(2, "SHUGART_GET_RESCUED: %s", strerror(-end));
	if (losses > before && !logged_since_mark("shugartctl rescue"))
		errx(1, "blocks are lost, and the log does not say so");
	file_close(file);
}

static void one_fault(enum fault fault)
{
	struct file *file = open_device(O_RDWR | O_DIRECT | O_EXCL);
	struct model *disk = &disks[inserted];
	bool writes = pick(3);
	u32 count = 1 + pick(RUN_MAX), first, delay_us;
	struct shugart_status status;

	if (file_ioctl(file, SHUGART_IDENTIFY, &status))
		errx(1, "the disk cannot be identified");
	settle_doubts(file, disk);
	first = settled_run(disk, count);
	/* A track is read before it is written. */
	delay_us = pick(!writes ? 230000 : track_blocks ? 700000 : 420000);
	if (writes && track_blocks)
		expose_tracks(disk, first, count);
	mark_log();
	/* The index matters when the motor starts. */
	if (fault == BOUNCE || fault == NO_INDEX)
		pause_us(3500000);

	arm(fault, delay_us);
	if (writes)
		write_run(file, disk, first, count, fault >= STORM);
	else
		read_run(file, disk, first, count);
	/* By now the fault has struck, and the file may be another disk's. */
	pause_us(delay_us);
	read_run(file, disk, first, count);
	file_close(file);
	repair(fault, delay_us);
	if (track_blocks)
		collect_losses(disk, status.generation, fault);
}

static void check_surface(u32 number)
{
	static u8 now[BLOCKS][BLOCK];
	const struct model *disk = &disks[number];
	bool bad[BLOCKS] = {};
	const char *list;
	char *end;
	u32 blocks = decode_surface(number, now, &list) / BLOCK;

	for (; *list; list = end + strspn(end, "\n"))
		bad[strtoul(list, &end, 10) / BLOCK] = true;
	for (u32 i = 0; i < blocks; i++)
		if (bad[i] ? !disk->doubt[i] && !disk->lost[i] : !allowed(disk, i, now[i]))
			errx(1, "disk %u: block %u is %s", number, i,
			     bad[i] ? "unreadable" : "wrong");
}

/* Disk 0 is in drive 0, and disk 1 is at hand. It exits if the driver does wrong. */
void torture(const struct torture_plan *plan)
{
	const enum fault *kinds = plan->spi ? spi_faults : gpio_faults;
	u32 kind_count = plan->spi ? ARRAY_SIZE(spi_faults) : ARRAY_SIZE(gpio_faults);

	assert(plan->track_blocks <= TRACK_MAX);
	track_blocks = plan->track_blocks;
	/*
	 * Without DISK CHANGE, a swap is sure to be seen only if it takes 0.6 s, of which a
	 * drive's start takes 0.5.
	 */
	hand_us = plan->no_pin34 ? 100000 : 30000;
	/* While the CPU writes a whole track, it can look at no line. No hand is quicker than that. */
	if (track_blocks && !plan->spi)
		hand_us = 220000;
	if (plan->spi && !track_blocks)
		kind_count -= SPI_TRACK_FAULTS;
	for (u32 i = 0; i < ARRAY_SIZE(disks); i++)
		load_image(i, disks[i].data);
	srand48(plan->seed);

	/* No gate can be shut within the datasheets' 8 us of a transfer's failure. */
	write_sim("quiet", "%d", plan->spi);
	for (u32 i = 0; i < plan->faults; i++) {
		enum fault fault = kinds[i % kind_count];

		printf("fault %u: %s\n", i, names[fault]);
		fflush(stdout);
		one_fault(fault);
	}
	if (plan->spi)
		write_sim("drive0/violations", "0");

	for (u32 i = 0; i < ARRAY_SIZE(disks); i++)
		check_surface(i);
	printf("note: %u faults, %u writes acknowledged, %u refused, %u blocks read, %u rescued\n",
	       plan->faults, acknowledged, refused, returned, losses);
}
