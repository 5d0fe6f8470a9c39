// SPDX-License-Identifier: GPL-2.0
/* Shows the detector the tracks that it asks for, and learns of the drive from them. */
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

/* Look at a track as @detector needs. What is found is in medium->probe. */
static int look(struct shugart_medium *medium, struct shugart_detector *detector)
{
	const struct shugart_need *need = &detector->need;
	struct shugart_request request = { SHUGART_OP_SURVEY, &medium->probe };
	u32 period = shugart_index_period(medium->drive);
	struct shugart_contents *room;
	struct shugart_result result;
	int err;

	shugart_track_init(&medium->probe, shugart_medium_mode(medium, need->mode), need->position,
			   need->head);
	if (need->look == SHUGART_LOOK_GLANCE)
		return shugart_glance(medium->channel, &medium->probe, need->size_code,
				      period - min(need->margin_ns, period * 7 / 8));
	if (need->look != SHUGART_LOOK_DATA)
		return shugart_medium_look(medium, &request, &result);

	room = shugart_evidence_room(&detector->evidence);
	request.data = room->data;
	err = shugart_medium_look(medium, &request, &result);
	room->track = medium->probe;
	room->track.mode = shugart_mode_unslowed(room->track.mode);
	room->good = result.good;
	return err;
}

/* IDs of another cylinder may be the disk's own, or show a lost step. Only TRACK 00 can tell. */
static bool lost_a_step(struct inspection *inspection, const struct shugart_sample *sample,
			u32 position)
{
	bool past_sure = position >= SHUGART_LONG_DRIVE ||
			 (position >= inspection->reach.sure &&
			  position < inspection->reach.sure + OVERTRAVEL);
	bool fits_double_step = sample->cylinder * 2 == position;

	if (sample->layout.sectors && sample->cylinder == position)
		return false;
	inspection->may_have_overshot |= position >=
					 min_t(u32, inspection->reach.sure, SHUGART_LONG_DRIVE);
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
	const ktime_t began = ktime_get();
	int err;

	/* If pin 2 is inverted, it is a 5.25-inch drive, which may end at cylinder 79. */
	if (need->position >= SHUGART_LONG_DRIVE && !shugart_drive_end_pin2_trial(medium->drive))
		return SHUGART_DISTURBED;
	err = look(medium, detector);
	if (err)
		return err;
	if (medium->probe.count && shugart_mode_period(medium->probe.mode) == SHUGART_PERIOD_300_NS)
		shugart_drive_pass_pin2_trial(medium->drive, began);
	medium->probe.mode = shugart_mode_unslowed(medium->probe.mode);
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

static void learn_of_drive(struct shugart_medium *medium)
{
	const struct shugart_detector *detector = &medium->detector;
	u32 position;

	if (detector->result.findings & BIT(SHUGART_FOUND_SIDE_MIRRORED))
		shugart_drive_learn_heads(medium->drive, 1);
	for (position = 0; position < SHUGART_MAX_CYLINDERS; position++) {
		const struct shugart_sample *side = detector->evidence.sample[position];
		const bool in_place = side->cylinder == position || side->cylinder * 2 == position;

		if (!side->layout.sectors)
			continue;
		if (side[1].layout.sectors && side[1].layout.head_id != side->layout.head_id)
			shugart_drive_learn_heads(medium->drive, 2);
		if (in_place &&
		    position >
			    (shugart_mode_is_high(side->layout.mode) ? 0 : SHUGART_WIDE_CYLINDERS))
			shugart_drive_learn_long_travel(medium->drive);
	}
}

/* Returns SHUGART_TOO_LATE if any track but the first is needed after @deadline. */
static int detect(struct shugart_medium *medium, ktime_t deadline)
{
	const struct shugart_profile *profile = shugart_drive_profile(medium->drive);
	const struct shugart_travel travel = shugart_drive_travel(medium->drive);
	struct shugart_detector *detector = &medium->detector;
	struct inspection inspection = {
		.medium = medium,
		.reach = { travel.sure, travel.possible, profile->cylinders, profile->heads },
	};
	int err = 0;
	u32 looks;

	shugart_evidence_init(&detector->evidence, inspection.reach);
	for (looks = 0; !err && !shugart_detect(detector); looks++)
		err = looks && ktime_after(ktime_get(), deadline) ?
			      SHUGART_TOO_LATE :
			      show_track(&inspection, detector);
	end_inspection(&inspection);
	if ((!err || err == SHUGART_TOO_LATE) && !shugart_drive_end_pin2_trial(medium->drive))
		err = SHUGART_DISTURBED;
	if (err) {
		memset(&detector->result, 0, sizeof(detector->result));
		return err;
	}
	learn_of_drive(medium);
	if (detector->result.map.cylinders)
		shugart_forecast_init(&medium->forecast, detector);
	return 0;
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

/* There is no time for the disk's shape, but raw writes must know if it is double-stepped. */
static int make_sketch(struct shugart_medium *medium)
{
	struct shugart_sketch *sketch = &medium->sketch;
	u32 position;

	for (position = 2; position <= 4 && !medium->lacks_ids && !sketch->stride; position += 2) {
		struct shugart_sight sight;
		int err = shugart_listen(medium->channel, position, 0, &sight);

		if (err && err != SHUGART_NO_ID)
			return err;
		if (!err && (sight.id.cylinder == position || sight.id.cylinder == position / 2))
			sketch->stride = position / sight.id.cylinder;
	}
	sketch->made = true;
	shugart_channel_set_stride(medium->channel, sketch->stride);
	return 0;
}

/*
 * Sets the medium's state to formatted or blank, unless it fails. If that would take longer than
 * until @deadline, the state stays as it is, and the medium gets a sketch.
 */
int shugart_medium_identify(struct shugart_medium *medium, ktime_t deadline)
{
	const struct shugart_detected *result = &medium->detector.result;
	const bool hurried = deadline != KTIME_MAX;
	enum shugart_density density;
	int err;

	shugart_medium_forget_shape(medium);
	shugart_fingerprint_clear(&medium->fingerprint);
	shugart_drive_begin_watch(medium->drive);
	err = shugart_medium_find_density(medium, hurried, &density);
	medium->density = density;
	medium->lacks_ids = err == SHUGART_NO_ID;
	/*
	 * A change of speed is a break in the watch. A swap during it costs nothing if the disk has
	 * no user yet, or if there are no IDs after it either, which is all that a check could show.
	 */
	if (!medium->claimed || (medium->lacks_ids && !density))
		shugart_drive_begin_watch(medium->drive);
	if (!err)
		err = detect(medium, deadline);
	else if (medium->lacks_ids && hurried)
		err = SHUGART_TOO_LATE;
	else if (medium->lacks_ids && density && shugart_medium_travel_is_open(medium))
		err = shugart_medium_find_travel(medium);
	if (err == SHUGART_TOO_LATE)
		return make_sketch(medium);
	if (err && err != SHUGART_NO_ID)
		return err;

	WRITE_ONCE(medium->state.unknown_format, !result->map.cylinders && density);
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
