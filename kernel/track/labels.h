/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps Amiga labels and Macintosh tags through writes, which bring none of their own. */
#ifndef SHUGART_TRACK_LABELS_H
#define SHUGART_TRACK_LABELS_H

#include "format/format.h"
#include "lib/log.h"
#include "track/job.h"

/* What is known of one disk's labels. Starts zeroed. */
struct shugart_labels {
	bool in_use; /* one has been seen that is not all zeros */
	bool logged; /* that tracks are replaced unread */
	u32 whole_tracks; /* that have been written with no pause between them */
	ktime_t written_at; /* when the last write ended */
};

void shugart_labels_take(struct shugart_labels *labels, struct shugart_track_map *track, u32 slot,
			 const struct shugart_label *label);
void shugart_labels_take_id(struct shugart_labels *labels, struct shugart_track_map *track,
			    u32 slot, const struct shugart_header *header);
void shugart_labels_plan(struct shugart_labels *labels, struct shugart_job *job);
void shugart_labels_lost(struct shugart_log *log, const struct shugart_track_map *track,
			 u64 sectors);
bool shugart_labels_give_up(struct shugart_log *log, struct shugart_job *job);
void shugart_labels_wrote(struct shugart_labels *labels, const struct shugart_job *job);

#endif
