// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps Amiga labels and Macintosh tags through writes, which bring none of their own. So a
 * write reads them first. That takes a third revolution, which a copy of a whole image is
 * spared once the disk has shown that it makes no use of them.
 */
#include "track/labels.h"

/* Whole tracks in a row that are read first in any case. */
#define SAMPLE_TRACKS 4
#define PAUSE_MS 2000

/* The sector has @label on the disk. */
void shugart_labels_take(struct shugart_labels *labels, struct shugart_track_map *track, u32 slot,
			 const struct shugart_label *label)
{
	track->sector[slot].label = *label;
	labels->in_use |= !shugart_label_is_blank(shugart_format_for(track->mode), label);
}

/* Its ID has been read, which may have only a part of the label. */
void shugart_labels_take_id(struct shugart_labels *labels, struct shugart_track_map *track,
			    u32 slot, const struct shugart_header *header)
{
	const struct shugart_format *format = shugart_format_for(track->mode);
	struct shugart_label label = header->label;

	if (format->label_in_data)
		memcpy(label.bytes, track->sector[slot].label.bytes, format->label_size);
	shugart_labels_take(labels, track, slot, &label);
}

/* Decide what must be read before @job can write. */
void shugart_labels_plan(struct shugart_labels *labels, struct shugart_job *job)
{
	const struct shugart_format *format = shugart_format_for(job->track.mode);

	if (ktime_ms_delta(ktime_get(), labels->written_at) > PAUSE_MS)
		labels->whole_tracks = 0;
	job->unlabelled = format->label_in_data ? job->write : 0;
	job->replaces = format->starts_anywhere && job->write == shugart_track_all(&job->track) &&
			!labels->in_use && labels->whole_tracks >= SAMPLE_TRACKS;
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

/* Call when @job has written all that it was to. */
void shugart_labels_wrote(struct shugart_labels *labels, const struct shugart_job *job)
{
	labels->whole_tracks += job->good == shugart_track_all(&job->track);
	labels->written_at = ktime_get();
}
