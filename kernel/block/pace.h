/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps a program that writes to /dev/fdN within a few tracks of the disk. */
#ifndef SHUGART_BLOCK_PACE_H
#define SHUGART_BLOCK_PACE_H

#include <linux/blkdev.h>
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/workqueue.h>

#include "lib/units.h"

#define SHUGART_BARRIER_BYTES PAGE_ALIGN(SZ_16K)
#define SHUGART_BARRIERS (SHUGART_MAX_TRACKS * SHUGART_MAX_TRACK_BYTES / SHUGART_BARRIER_BYTES)

/* It belongs to @work while that is queued, and otherwise to whoever holds the open_mutex. */
struct shugart_pace {
	struct gendisk *disk;
	struct delayed_work work;
	struct folio *barrier[SHUGART_BARRIERS]; /* locked and empty; NULL where there is none */
};

void shugart_pace_init(struct shugart_pace *pace, struct gendisk *disk);
void shugart_pace_start(struct shugart_pace *pace);
void shugart_pace_stop(struct shugart_pace *pace);

#endif
