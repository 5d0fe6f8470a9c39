// SPDX-License-Identifier: GPL-2.0
/* Carries out requests, and makes sure before each step that the disk is still the same one. */
#include "media/state.h"

/* Times in one job that the disk may need revalidating without a step getting done. */
#define DISTURBANCES 24

static int make_ready(struct shugart_medium *medium, enum shugart_operation operation)
{
	return operation == SHUGART_OP_WRITE_FLUX ? shugart_medium_ready_for_flux(medium) :
						    shugart_medium_ready(medium);
}

static int step(struct shugart_medium *medium, struct shugart_job *job,
		const struct shugart_request *request, const struct shugart_result *result)
{
	struct shugart_fingerprint *fingerprint = &medium->fingerprint;
	const u32 number = shugart_fingerprint_number(request->track);
	int err;

	/* Set the density first, so that a drive with two speeds spins up to the right one. */
	if (request->operation == SHUGART_OP_FORMAT || request->operation == SHUGART_OP_WRITE_FLUX)
		shugart_drive_set_density(medium->drive,
					  shugart_mode_is_high(request->track->mode));
	err = make_ready(medium, request->operation);
	if (err)
		return err;
	medium->claimed = true;
	if (request->operation != SHUGART_OP_READ && shugart_medium_try_pin2_for_write(medium))
		return SHUGART_DISTURBED;
	if (request->operation == SHUGART_OP_WRITE)
		err = shugart_medium_revalidate_track(medium, request->track);
	if (err)
		return err;

	err = shugart_job_step(job, shugart_medium_checksums(medium, request->track));
	if (result->wrote) {
		medium->contents_fresh = false;
		fingerprint->written = number;
		fingerprint->checked[number] = fingerprint->breaks;
	}
	if (err != SHUGART_OTHER_DISK)
		return err;
	/* The next step finds the drive stale, and says so. */
	shugart_medium_lost(medium);
	return SHUGART_DISTURBED;
}

static int run(struct shugart_medium *medium, const struct shugart_request *request,
	       bool double_step, struct shugart_result *result)
{
	struct shugart_job *job = shugart_job_begin(medium->channel, request, double_step, result);
	u32 disturbances = 0;
	int err;

	do {
		err = step(medium, job, request, result);
	} while (err == SHUGART_AGAIN ||
		 (err == SHUGART_DISTURBED && ++disturbances < DISTURBANCES));
	if (err == SHUGART_DISTURBED)
		err = shugart_fail(medium->log, -EIO,
				   "the disk will not stay put long enough to be recognised");
	if (err != SHUGART_BAD_SECTORS)
		shugart_report(medium->log, err);
	shugart_job_end(job);
	return err;
}

/*
 * Read or write sectors of a track of the map. Returns 0, SHUGART_BAD_SECTORS if only
 * those in result->good were done, or an error. Either way, the cause has been logged.
 */
int shugart_medium_run(struct shugart_medium *medium, const struct shugart_request *request,
		       struct shugart_result *result)
{
	const bool writes = request->operation == SHUGART_OP_WRITE;
	int err = run(medium, request, writes && medium->map.flags & SHUGART_DOUBLE_STEP, result);

	if (!err || err == SHUGART_BAD_SECTORS)
		shugart_medium_warn_of_shape(medium, request->track, result);
	return err;
}

/* Returns those of @sectors that the disk has as in @data. Make sure of the disk first. */
u64 shugart_medium_compare(struct shugart_medium *medium, struct shugart_track_map *track, u8 *data,
			   u64 sectors)
{
	const struct shugart_request request = { SHUGART_OP_COMPARE, track, data, sectors };
	struct shugart_result result;
	int err = shugart_medium_look(medium, &request, &result);

	if (err == SHUGART_OTHER_DISK)
		shugart_medium_lost(medium);
	return err ? 0 : result.good;
}

/* Copy into @data whatever the detector has just read of @track. Returns those sectors. */
u64 shugart_medium_copy_detected(struct shugart_medium *medium,
				 const struct shugart_track_map *track, u8 *data)
{
	const struct shugart_contents *kept;
	u64 sectors = 0;
	u32 slot;

	kept = medium->contents_fresh ? shugart_evidence_contents(&medium->detector.evidence,
								  track->position, track->head) :
					NULL;
	if (!kept || !shugart_mode_equal(kept->track.mode, shugart_mode_unslowed(track->mode)))
		return 0;
	for (slot = 0; slot < track->count; slot++) {
		int from = shugart_track_find(&kept->track, track->sector[slot].id);

		if (from < 0 || !(kept->good & BIT_ULL(from)))
			continue;
		memcpy(data + track->sector[slot].offset,
		       kept->data + kept->track.sector[from].offset, track->sector[slot].size);
		sectors |= BIT_ULL(slot);
	}
	return sectors;
}

/* Returns those of @sectors that, by their checksums, last held what @data has for them. */
u64 shugart_medium_likely_same(struct shugart_medium *medium, const struct shugart_track_map *track,
			       const u8 *data, u64 sectors)
{
	const struct shugart_checksums *known =
		&medium->fingerprint.track[shugart_fingerprint_number(track)];
	u64 same = 0;
	u32 slot;

	shugart_for_each_sector(slot, sectors)
		if (shugart_checksums_match(known, &track->sector[slot],
					    data + track->sector[slot].offset))
			same |= BIT_ULL(slot);
	return same;
}

/* Format a track, or write raw flux on it. Errors have been reported. */
int shugart_medium_replace_track(struct shugart_medium *medium,
				 const struct shugart_request *request, bool double_step)
{
	const bool formats = request->operation == SHUGART_OP_FORMAT;
	struct shugart_result result;
	bool changes_speed;
	int err = 0;

	if (double_step)
		err = make_ready(medium, request->operation);
	else if (formats)
		err = shugart_medium_ready_lazily(medium);
	if (err)
		return shugart_report(medium->log, err);
	changes_speed = formats && shugart_medium_fit_new_track(medium, request->track);
	err = run(medium, request, double_step, &result);
	if (changes_speed && !result.wrote)
		shugart_medium_forget_shape(medium);
	if (result.wrote && medium->state.media >= SHUGART_MEDIA_PRESENT) {
		medium->state.formats[request->track->position][request->track->head]++;
		shugart_medium_drop_cache(medium);
		medium->state.map_epoch++;
		medium->reformatted = true;
		medium->wrote_raw |= request->operation == SHUGART_OP_WRITE_FLUX;
		medium->event_at_release = true;
		if (!medium->sketch.made)
			shugart_medium_set_media(medium, SHUGART_MEDIA_FORMATTED);
	}
	return result.astray ? -EIO : err;
}

/* Format a user's @track, with @data and labels as the ioctl has them. Errors are reported. */
int shugart_medium_format(struct shugart_medium *medium, const struct shugart_track *track,
			  u8 *data)
{
	struct shugart_track_map *new = &medium->new_track;
	const struct shugart_request request = { SHUGART_OP_FORMAT, new, data };
	u32 slot;

	if (shugart_track_from_uapi(new, track))
		return -EINVAL;
	for (slot = 0; slot < track->sectors && shugart_mode_has_labels(track->mode); slot++)
		new->sector[slot].label = ((struct shugart_label *)(data + new->bytes))[slot];
	return shugart_medium_replace_track(medium, &request,
					    track->position &&
						    track->id->cylinder * 2 == track->position);
}

/* Format a track as the map has it, with @data in it. Errors have been reported. */
int shugart_medium_format_mapped(struct shugart_medium *medium, u32 cylinder, u32 side, u8 *data)
{
	const struct shugart_request request = { SHUGART_OP_FORMAT, &medium->new_track, data };
	const struct shugart_disk_map *map = &medium->map;

	if (cylinder >= map->cylinders || side >= map->heads)
		return -EINVAL;
	medium->claimed = true;
	shugart_map_new_track(map, cylinder * map->heads + side,
			      shugart_index_period(medium->drive), request.track);
	return shugart_medium_replace_track(medium, &request, map->flags & SHUGART_DOUBLE_STEP);
}
