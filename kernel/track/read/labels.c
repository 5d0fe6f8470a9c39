// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps Amiga labels and Macintosh tags through writes, which bring none of their own.
 * Any sector of any disk may have one, so every write reads them first.
 */
#include "track/read/labels.h"

/* The sector's ID has been read, which may have only a part of the label. */
void shugart_labels_take_id(struct shugart_track_map *track, u32 slot,
			    const struct shugart_header *header)
{
	const struct shugart_format *format = shugart_format_for(track->mode);
	struct shugart_label label = header->label;

	if (format->label_in_data)
		memcpy(label.bytes, track->sector[slot].label.bytes, format->label_size);
	track->sector[slot].label = label;
}

/* Say that @sectors, if there are any, are written without their old labels. */
void shugart_labels_lost(struct shugart_log *log, const struct shugart_track_map *track,
			 u64 sectors)
{
	if (sectors)
		shugart_log(warn, log,
			    "the label or tags of cylinder %u head %u sector %u cannot be read, and are written as zeros (%u on this track)\n",
			    shugart_track_cylinder(track), track->head,
			    track->sector[__ffs64(sectors)].id.number, (u32)hweight64(sectors));
}

/* A bad sector is mended by writing it, so stop waiting for its label. True if there was one. */
bool shugart_labels_give_up(struct shugart_log *log, struct shugart_job *job)
{
	const u64 lost = job->unlabelled & job->seen & job->failed & ~job->differs;

	job->unlabelled &= ~lost;
	shugart_labels_lost(log, &job->track, lost);
	return lost;
}
