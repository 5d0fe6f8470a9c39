// SPDX-License-Identifier: GPL-2.0
/* Replaces data fields behind their IDs, as a controller chip does. */
#include "lib/trace.h"
#include "track/channel.h"
#include "track/write/data-field.h"

/* About a sector's length at high density. */
#define REHEARSAL_NS (8 * NSEC_PER_MSEC)

static const char too_close[] = "the sectors lie too close together to rewrite one in this drive";
static const char twins[] =
	"not writing: two sectors have the same ID, so the track must be formatted again";

/* In a fast drive, a sector at the usual rate may be longer than its place on the disk. */
static struct shugart_mode fitting_mode(const struct shugart_channel *channel,
					const struct shugart_track_map *track)
{
	const u8 size_code = shugart_track_size_code(track);
	const struct shugart_timing timing = shugart_sector_timing(track->mode, size_code);
	const u32 pitch_ns = shugart_pitch_ns(&channel->pitch, track->mode, size_code);
	const u32 needed_ns = timing.data_start_ns + timing.write_ns + timing.header_needs_ns;
	const u32 most = shugart_format_for(track->mode)->speed_up_percent;
	struct shugart_mode mode = track->mode;
	u32 percent = 0;

	/* A hundredth is kept for a place where the disk turns faster still. */
	while (pitch_ns && percent < most && needed_ns / (100 + percent) > pitch_ns / 101)
		percent++;
	mode.kbps += mode.kbps * percent / 100;
	return mode;
}

static int encode(struct shugart_sector_writes *writes, struct shugart_channel *channel,
		  const struct shugart_job *job)
{
	const struct shugart_track_map *track = &job->track;
	u32 used = 0, slot;

	writes->mode = fitting_mode(channel, track);
	writes->encoded[0] = 0;
	for (slot = 0; slot < track->count; slot++) {
		struct shugart_encoder encoder = shugart_emit_encoder(channel, writes->mode, used);
		int count = 0;

		if (writes->sectors & BIT_ULL(slot))
			count = shugart_format_for(track->mode)
					->encode_sector(&encoder, &track->sector[slot],
							shugart_job_sector(job, slot));
		if (count < 0)
			return count;
		used += count;
		writes->encoded[slot + 1] = used;
	}
	return 0;
}

/* Encode and rehearse, for which there is no time between an ID and its data field. */
int shugart_writes_prepare(struct shugart_sector_writes *writes, struct shugart_channel *channel,
			   const struct shugart_job *job)
{
	const struct shugart_track_map *track = &job->track;
	int err;

	writes->steady = false;
	writes->sectors = job->write & ~job->unlabelled;
	if (job->twice & job->write && shugart_format_for(track->mode)->starts_anywhere)
		return shugart_fail(channel->log, -EIO, twins);
	err = writes->sectors ? encode(writes, channel, job) : 0;
	if (err || !(writes->sectors & ~job->cut_short))
		return err;
	err = shugart_rehearse(channel, track->mode,
			       shugart_sector_timing(track->mode, shugart_track_size_code(track))
				       .write_ns,
			       REHEARSAL_NS);
	writes->steady = !err;
	return job->cut_short ? 0 : err;
}

/* After a stall, only a sector that is already half written has nothing to lose by a try. */
bool shugart_writes_allow(const struct shugart_sector_writes *writes,
			  const struct shugart_id_search *search, const struct shugart_job *job,
			  u32 slot)
{
	return writes->sectors & BIT_ULL(slot) && shugart_search_pitch(search) && !job->differs &&
	       (writes->steady || job->cut_short & BIT_ULL(slot));
}

/* How long WRITE GATE may stay open before it harms the next sector. */
static s64 room_ns(const struct shugart_id_search *search)
{
	return (s64)shugart_search_pitch(search) -
	       shugart_search_ns(search,
				 search->timing.data_start_ns + search->timing.header_needs_ns);
}

static void note_overrun(struct shugart_channel *channel, struct shugart_job *job, u32 slot)
{
	job->overran = true;
	job->verify |= job->good;
	job->good = 0;
	shugart_log(crit, channel->log,
		    "the CPU stalled with WRITE GATE open: the sector after %u on cylinder %u head %u may be damaged\n",
		    job->track.sector[slot].id.number, shugart_track_cylinder(&job->track),
		    job->track.head);
}

/* Write the sector whose ID @search has just found. If the CPU is late, it stays to be written. */
int shugart_write_sector(struct shugart_sector_writes *writes,
			 const struct shugart_id_search *search, struct shugart_job *job, u32 slot)
{
	struct shugart_channel *channel = search->channel;
	struct shugart_emission emission = {
		.flux = channel->controller->flux + writes->encoded[slot],
		.count = writes->encoded[slot + 1] - writes->encoded[slot],
		.cell_ns = shugart_class_cell_ns(search->mode),
		.start = search->ended_at + shugart_search_ns(search, search->timing.data_start_ns),
		.slack_ns = shugart_bytes_ns(search->mode, 1),
	};
	u64 bit = BIT_ULL(slot);
	int err;

	if (mult_frac(search->timing.write_ns, search->mode.kbps, writes->mode.kbps) >
	    room_ns(search))
		return shugart_fail(channel->log, -EIO, too_close);
	err = shugart_channel_writable(channel);
	if (err)
		return err;

	err = shugart_emit(channel, &emission);
	trace_shugart_write(channel->log->number, job->track.position, job->track.head,
			    search->header.id.number, shugart_outcome_errno(err));
	if (emission.opened) {
		shugart_checksums_forget(job->checksums, &job->track.sector[slot]);
		channel->stats.rewrites += !!(job->touched & bit);
		job->touched |= bit;
		job->cut_short |= bit;
		writes->steady &= !err;
		if (emission.open_ns > room_ns(search))
			note_overrun(channel, job, slot);
		shugart_drive_settle(channel->drive);
	}
	if (err)
		return err == SHUGART_TOO_LATE ? 0 : err;
	job->cut_short &= ~bit;
	job->write &= ~bit;
	job->verify |= bit;
	return 0;
}
