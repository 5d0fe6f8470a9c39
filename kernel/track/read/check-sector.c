// SPDX-License-Identifier: GPL-2.0
/* Decodes captured data fields, and decides what each means for its job. */
#include "lib/sleep.h"
#include "lib/trace.h"
#include "track/channel.h"
#include "track/read/check-sector.h"

#define MARK_FLAGS (SHUGART_SECTOR_DELETED | SHUGART_SECTOR_OTHER_MARK)

/* Take @payload as the sector's data, unless it casts doubt on which disk this is. */
static void accept(struct shugart_channel *channel, struct shugart_job *job, u32 slot,
		   const struct shugart_decoded *decoded)
{
	const u8 *payload = channel->controller->payload;
	struct shugart_sector *sector = &job->track.sector[slot];
	u64 bit = BIT_ULL(slot);

	if (!shugart_checksums_note(job->checksums, &job->track, slot, payload) &&
	    job->must_match) {
		job->differs |= bit;
		job->failed |= bit;
		return;
	}
	if (job->verify & bit ||
	    (job->once & bit && !memcmp(shugart_job_sector(job, slot), payload, sector->size)))
		job->once &= ~bit;
	else
		job->once |= bit;
	/* If it is read for its label alone, the buffer has its new data. */
	if (!(job->unlabelled & bit))
		memcpy(shugart_job_sector(job, slot), payload, sector->size);
	if (!(job->verify & bit))
		sector->flags = decoded->flags;
	sector->label = decoded->label;
	job->read &= ~bit;
	job->ahead &= ~bit;
	job->verify &= ~bit;
	job->unlabelled &= ~bit;
	job->failed &= ~bit;
	job->differs &= ~bit;
	job->good |= bit & ~job->write;
}

/* Only what the plain decoder reads back counts, as other drives have no more. */
static bool verifies(const struct shugart_job *job, u32 slot, const u8 *payload,
		     const struct shugart_decoded *decoded)
{
	const struct shugart_sector *sector = &job->track.sector[slot];
	const bool same_marks = decoded->flags == (sector->flags & MARK_FLAGS) &&
				!memcmp(&decoded->label, &sector->label,
					shugart_format_for(job->track.mode)->label_size);

	return decoded->checksum_ok == !(sector->flags & SHUGART_SECTOR_BAD_CRC) &&
	       (job->any_mark || same_marks) && !decoded->bad_trailer &&
	       !memcmp(payload, shugart_job_sector(job, slot), sector->size);
}

/**
 * shugart_check_sector() - decode a data field, and move its sector on
 * @channel: the drive
 * @job: has the sector to read or to verify
 * @slot: which sector
 * @from: what followed its ID
 * @stalled: the engine may have missed pulses
 */
void shugart_check_sector(struct shugart_channel *channel, struct shugart_job *job, u32 slot,
			  const struct shugart_sector_flux *from, bool stalled)
{
	const struct shugart_track_map *track = &job->track;
	struct shugart_controller *controller = channel->controller;
	struct shugart_decoded decoded;
	u64 bit = BIT_ULL(slot);
	bool good;
	int err;

	err = shugart_format_for(track->mode)
		      ->decode_sector(&controller->decoder, from, controller->payload, &decoded);
	good = !err && (job->verify & bit ? verifies(job, slot, controller->payload, &decoded) :
					    decoded.good);
	trace_shugart_read(channel->log->number, track->position, track->head,
			   track->sector[slot].id.number, good, stalled, decoded.margin,
			   decoded.violations);
	if (shugart_format_for(track->mode)->blind_to_losses && !err)
		job->wary |= stalled || decoded.lost_pulses;
	if (good) {
		channel->stats.margin = min(channel->stats.margin, decoded.margin);
		job->plain |= bit;
		if (job->every_id)
			job->data_end_ns[slot] =
				from->missed_ns + shugart_flux_ns(from->flux.ns, decoded.end);
		accept(channel, job, slot, &decoded);
		return;
	}
	if (stalled)
		return;

	job->failed |= bit;
	if (err == SHUGART_NO_MARK)
		job->no_data |= bit;
	if (!(job->verify & bit)) {
		shugart_failed_keep(&controller->failed, slot, from);
		return;
	}

	/* Reading again does less harm than writing again. */
	if (job->suspect & bit) {
		job->verify &= ~bit;
		job->write |= bit;
	}
	job->suspect ^= bit;
}

/* Decode the sectors that failed in this revolution again, before the disk is turned again. */
void shugart_recover_sectors(struct shugart_channel *channel, struct shugart_job *job)
{
	const struct shugart_track_map *track = &job->track;
	struct shugart_controller *controller = channel->controller;
	struct shugart_failed_sectors *failed = &controller->failed;
	u32 i;

	for (i = 0; i < failed->count; i++) {
		struct shugart_failed_sector *sector = &failed->sector[i];
		struct shugart_decoded decoded;
		ktime_t began = ktime_get();
		enum shugart_step step;

		if (!sector->from.size)
			continue;
		step = shugart_format_for(track->mode)
			       ->recover_sector(&failed->recovery, &sector->attempt, &sector->from,
						controller->payload, &decoded);
		trace_shugart_recover(channel->log->number, track->position, track->head,
				      track->sector[sector->slot].id.number, step);
		if (step) {
			channel->stats.recoveries++;
			channel->stats.margin = 0;
			accept(channel, job, sector->slot, &decoded);
		}
		shugart_let_others_run(began);
	}
}

/*
 * Call after a revolution, with the sectors that were to be @read and those that were @good
 * before it. A wary job takes back those that it has just read for the first time.
 */
void shugart_doubt_sectors(struct shugart_job *job, u64 read, u64 good)
{
	const u64 again = job->wary ? job->once & job->good & ~good : 0;
	u32 slot;

	shugart_for_each_sector(slot, again)
		shugart_checksums_forget(job->checksums, &job->track.sector[slot]);
	job->good &= ~again;
	job->read |= again & read;
	job->ahead |= again & ~read;
}
