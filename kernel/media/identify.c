// SPDX-License-Identifier: GPL-2.0
/* Finds a disk's density, and then shows the detector the tracks that it asks for. */
#include "media/state.h"

/* In this many positions beyond those that a drive surely has, its head may be at its stop. */
#define OVERTRAVEL 4
#define RESTARTS 2

struct inspection {
	struct shugart_medium *medium;
	struct shugart_reach reach;
	bool stepping_checked; /* counting steps has shown that the disk is double-stepped */
	bool may_have_overshot;
	u32 restarts;
};

/* Find the disk's density from a few tracks. Returns SHUGART_NO_ID if none of them has an ID. */
int shugart_medium_scout(struct shugart_medium *medium, enum shugart_density *density)
{
	/* The outer tracks wear most, so one further in is tried too. */
	static const u8 positions[] = { 0, 2, 20 };
	int err = SHUGART_NO_ID;
	u32 i;

	*density = SHUGART_DENSITY_NONE;
	for (i = 0; i < ARRAY_SIZE(positions) && err == SHUGART_NO_ID; i++) {
		struct shugart_sight sight;

		err = shugart_listen(medium->channel, positions[i], 0, &sight);
		if (!err || !*density)
			*density = sight.density;
	}
	return err;
}

/* As shugart_medium_scout(), with pin 2 both ways. Leaves the drive at the disk's density. */
static int find_density(struct shugart_medium *medium, enum shugart_density *density)
{
	struct shugart_drive *drive = medium->drive;
	bool was_high = shugart_drive_high_density(drive);
	int err = shugart_medium_scout(medium, density);
	enum shugart_density other;

	if (err == SHUGART_NO_ID && shugart_drive_has_density(drive, !was_high) &&
	    shugart_drive_pin2_matters(drive)) {
		shugart_drive_set_density(drive, !was_high);
		err = shugart_medium_scout(medium, &other);
		/* The filter for high density can add pulses to a disk of double density. */
		if (!err || !*density || (other && was_high))
			*density = other;
	}
	if (*density)
		shugart_drive_set_density(drive, *density == SHUGART_DENSITY_HIGH);
	return err;
}

/* Look at a track as @detector needs. What is found is in medium->probe. */
static int look(struct shugart_medium *medium, struct shugart_detector *detector)
{
	const struct shugart_need *need = &detector->need;
	struct shugart_request request = { SHUGART_OP_SURVEY, &medium->probe };
	u32 period = shugart_index_period(medium->drive);
	struct shugart_contents *room;
	struct shugart_result result;
	int err;

	shugart_track_init(&medium->probe, need->mode, need->position, need->head);
	if (need->look == SHUGART_LOOK_GLANCE)
		return shugart_glance(medium->channel, &medium->probe, need->size_code,
				      period - min(need->margin_ns, period * 7 / 8));
	if (need->look != SHUGART_LOOK_DATA)
		return shugart_medium_look(medium, &request, &result);

	room = shugart_evidence_room(&detector->evidence);
	request.data = room->data;
	err = shugart_medium_look(medium, &request, &result);
	room->track = medium->probe;
	room->good = result.good;
	return err;
}

/* IDs of another cylinder may be the disk's own, or show a lost step. Only TRACK 00 can tell. */
static bool lost_a_step(struct inspection *inspection, const struct shugart_sample *sample,
			u32 position)
{
	bool past_sure = position >= inspection->reach.sure &&
			 position < inspection->reach.sure + OVERTRAVEL;
	bool fits_double_step = sample->cylinder * 2 == position;

	if (sample->layout.sectors && sample->cylinder == position)
		return false;
	inspection->may_have_overshot |= position >= inspection->reach.sure;
	if (!sample->layout.sectors || past_sure ||
	    (fits_double_step && inspection->stepping_checked) || inspection->restarts == RESTARTS)
		return false;
	inspection->stepping_checked = fits_double_step;
	if (!shugart_channel_count_steps(inspection->medium->channel))
		return true;
	/* No step was lost, so the disk's own IDs are odd. Counting takes a second, so stop it. */
	if (!fits_double_step)
		inspection->restarts = RESTARTS;
	return false;
}

/* Add what @detector needs to its evidence. If a step was lost, all evidence is thrown away. */
static int show_track(struct inspection *inspection, struct shugart_detector *detector)
{
	struct shugart_medium *medium = inspection->medium;
	struct shugart_evidence *evidence = &detector->evidence;
	const struct shugart_need *need = &detector->need;
	int err = look(medium, detector);

	if (err)
		return err;
	shugart_evidence_add(evidence, need->look, &medium->probe);
	if (!lost_a_step(inspection, &evidence->sample[need->position][need->head], need->position))
		return 0;
	*inspection = (struct inspection){ medium, inspection->reach,
					   .restarts = inspection->restarts + 1 };
	/* A disk that is in use needs its fingerprint, so only this track's checksums go then. */
	if (medium->state.media == SHUGART_MEDIA_PRESENT)
		shugart_fingerprint_clear(&medium->fingerprint);
	else
		shugart_checksums_clear(shugart_medium_checksums(medium, &medium->probe));
	shugart_evidence_init(evidence, inspection->reach);
	return 0;
}

/* If the head may have hit its stop, its place is no longer known. */
static void end_inspection(const struct inspection *inspection)
{
	if (inspection->may_have_overshot)
		shugart_drive_forget_position(inspection->medium->drive);
}

static int detect(struct shugart_medium *medium)
{
	const struct shugart_profile *profile = shugart_drive_profile(medium->drive);
	const struct shugart_travel travel = shugart_drive_travel(medium->drive);
	struct shugart_detector *detector = &medium->detector;
	struct inspection inspection = {
		.medium = medium,
		.reach = { travel.sure, travel.possible, profile->cylinders, profile->heads },
	};
	int err = 0;

	shugart_evidence_init(&detector->evidence, inspection.reach);
	while (!err && !shugart_detect(detector))
		err = show_track(&inspection, detector);
	end_inspection(&inspection);
	if (err)
		memset(&detector->result, 0, sizeof(detector->result));
	else if (detector->result.map.cylinders)
		shugart_forecast_init(&medium->forecast, detector);
	return err;
}

/* Complete medium->forecast for @write. That seldom needs a look at the disk. */
int shugart_medium_forecast(struct shugart_medium *medium, struct shugart_write write)
{
	struct inspection inspection = { medium, medium->detector.evidence.reach };
	int err = 0;

	shugart_forecast_begin(&medium->forecast, &medium->detector, write);
	while (!err && !shugart_forecast(&medium->forecast, &medium->detector, write))
		err = show_track(&inspection, &medium->forecast.trial);
	end_inspection(&inspection);
	return err;
}

/* Sets the medium's state to formatted or blank, unless it fails. */
int shugart_medium_identify(struct shugart_medium *medium)
{
	const struct shugart_detected *result = &medium->detector.result;
	enum shugart_density density;
	int err;

	shugart_medium_forget_shape(medium);
	shugart_fingerprint_clear(&medium->fingerprint);
	shugart_drive_begin_watch(medium->drive);
	err = find_density(medium, &density);
	medium->lacks_ids = err == SHUGART_NO_ID;
	if (!err)
		err = detect(medium);
	if (err && !medium->lacks_ids)
		return err;

	if (!result->map.cylinders) {
		medium->density = density;
		WRITE_ONCE(medium->state.unknown_format, density != SHUGART_DENSITY_NONE);
	}
	shugart_detect_describe(result, "shugartctl set-format", medium->note);
	if (*medium->note && !medium->user_map.cylinders)
		shugart_log(warn, medium->log, "%s%s\n", medium->note,
			    result->conflict ? "; it is read-only until then" : "");
	shugart_medium_set_media(medium, result->map.cylinders ? SHUGART_MEDIA_FORMATTED :
								 SHUGART_MEDIA_BLANK);
	shugart_medium_choose_map(medium);
	medium->contents_fresh = result->map.cylinders;
	return 0;
}
