// SPDX-License-Identifier: GPL-2.0
/*
 * Writes a track whose every sector is new, without reading it first. It is formatted with
 * the new data, from wherever the head is once one ID has shown it to be the right track.
 */
#include "track/channel.h"
#include "track/format.h"
#include "track/replace.h"

/* Go to @track, and read its next ID. SHUGART_NO_ID unless that is one of its own. */
static int confirm(struct shugart_channel *channel, const struct shugart_track_map *track,
		   struct shugart_header *header)
{
	const u8 size_code = shugart_track_size_code(track);
	struct shugart_id_search search;
	int err;

	shugart_drive_set_density(channel->drive, shugart_mode_is_high(track->mode));
	err = shugart_channel_seek(channel, track->position, track->head);
	if (err)
		return err;
	shugart_drive_settle(channel->drive);
	shugart_search_init(&search, channel, track->mode, size_code);
	search.duration_ns = 2 * shugart_sector_timing(track->mode, size_code).span_ns;
	search.first_only = true;
	err = shugart_search_next(&search);
	shugart_search_end(&search);
	if (err)
		return err;
	if (shugart_track_find(track, search.header.id) < 0)
		return SHUGART_NO_ID;

	channel->position.confirmed_at = search.ended_at;
	*header = search.header;
	return 0;
}

static int begin(struct shugart_channel *channel, const struct shugart_job *job,
		 struct shugart_job *whole)
{
	const struct shugart_format *format = shugart_format_for(job->track.mode);
	struct shugart_header header;
	int err;

	memset(whole, 0, sizeof(*whole));
	whole->track = job->track;
	whole->data = job->data;
	whole->checksums = job->checksums;
	err = confirm(channel, &whole->track, &header);
	if (err)
		return err;
	shugart_labels_take_id(&channel->labels, &whole->track, 0, &header);
	if (channel->labels.in_use)
		return SHUGART_NO_ID;

	if (format->prepare_track)
		format->prepare_track(&whole->track, 2, shugart_index_period(channel->drive));
	if (!channel->labels.logged)
		shugart_log(
			info, channel->log,
			"the disk has shown no labels or tags, so whole tracks are now written without reading theirs\n");
	channel->labels.logged = true;
	return 0;
}

/* As shugart_job_step(). If the track raises any doubt, the job goes on in the usual way. */
int shugart_replace_step(struct shugart_channel *channel, struct shugart_job *job)
{
	struct shugart_job *whole = &channel->controller->rewrite.check;
	struct shugart_header header;
	int err = 0;

	if (!job->passes)
		err = begin(channel, job, whole);
	else if (!shugart_position_confirmed(channel) ||
		 shugart_drive_position(channel->drive) != job->track.position)
		err = confirm(channel, &whole->track, &header);
	if (shugart_is_outcome(err)) {
		job->replaces = false;
		job->passes = 0;
		return SHUGART_AGAIN;
	}
	if (err)
		return err;

	job->passes++;
	whole->must_match = job->must_match;
	err = shugart_format_step(channel, whole);
	job->touched = whole->touched;
	if (!err) {
		job->good = job->write;
		job->write = 0;
	}
	return err;
}
