/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps Amiga labels and Macintosh tags through writes, which bring none of their own. */
#ifndef SHUGART_TRACK_LABELS_H
#define SHUGART_TRACK_LABELS_H

#include "format/format.h"
#include "lib/log.h"
#include "track/job.h"

void shugart_labels_take_id(struct shugart_track_map *track, u32 slot,
			    const struct shugart_header *header);
void shugart_labels_lost(struct shugart_log *log, const struct shugart_track_map *track,
			 u64 sectors);
bool shugart_labels_give_up(struct shugart_log *log, struct shugart_job *job);

#endif
