// SPDX-License-Identifier: GPL-2.0
/*
 * Makes sure that a disk which could not be watched is still the same one. Both entry points
 * return 0 if it is, SHUGART_DISTURBED if it is another or that is not yet known, or an error.
 */
#include "media/state.h"

/* Of the sectors that the disk is known by, one in this many must still be readable. */
#define MATCHES_ONE_IN 4

/*
 * Read the sectors of track @number that have checksums, into medium->probe. One that
 * differs counts as a disk change by itself, as do another cylinder's IDs. One that
 * cannot be read shows nothing, as tracks wear.
 */
static int read_again(struct shugart_medium *medium, u32 number, struct shugart_result *result)
{
	const struct shugart_checksums *known = &medium->fingerprint.track[number];
	struct shugart_request request = { SHUGART_OP_REREAD, &medium->probe, medium->data };
	int err;
	u32 i;

	shugart_track_init(request.track, known->mode, number / 2, number % 2);
	for (i = 0; i < known->count; i++)
		shugart_track_add(request.track, known->id[i]);
	request.sectors = shugart_track_all(request.track);
	err = shugart_medium_look(medium, &request, result);
	if (err && err != SHUGART_WRONG_CYLINDER)
		return err;
	if (err && !result->good)
		return SHUGART_OTHER_DISK;
	medium->fingerprint.checked[number] = medium->fingerprint.breaks;
	return 0;
}

static int conclude(struct shugart_medium *medium, int err)
{
	if (err)
		shugart_drive_end_watch(medium->drive);
	if (err != SHUGART_OTHER_DISK)
		return err;
	shugart_medium_lost(medium);
	return SHUGART_DISTURBED;
}

/* A blank disk has no fingerprint, so all that can be shown is that this one is blank too. */
static int still_blank(struct shugart_medium *medium)
{
	struct shugart_sight sight;
	int err = shugart_listen(medium->channel, 0, 0, &sight);

	if (err && err != SHUGART_NO_ID)
		return err;
	return sight.density ? SHUGART_OTHER_DISK : 0;
}

/* A disk in an unknown format must still have the same density, and IDs or none. */
static int still_unknown(struct shugart_medium *medium)
{
	struct shugart_sight sight;
	int err = shugart_medium_scout(medium, &sight);

	if (err && err != SHUGART_NO_ID)
		return err;
	return sight.density == medium->density && !!err == medium->lacks_ids ? 0 :
										SHUGART_OTHER_DISK;
}

static int compare_tracks(struct shugart_medium *medium, const u32 *numbers, u32 count)
{
	u32 known = 0, matched = 0, stalled = 0, i;

	for (i = 0; i < count; i++) {
		struct shugart_result result;
		int err = read_again(medium, numbers[i], &result);

		if (err)
			return err;
		known += medium->probe.count;
		matched += hweight64(result.good);
		stalled += medium->probe.count - hweight64(result.good | result.faulty);
	}
	if (matched * MATCHES_ONE_IN >= known)
		return 0;
	if ((matched + stalled) * MATCHES_ONE_IN >= known)
		return shugart_fail(medium->log, -EIO,
				    "the CPU stalls too often to recognise the disk");
	return SHUGART_OTHER_DISK;
}

int shugart_medium_revalidate(struct shugart_medium *medium)
{
	u32 numbers[SHUGART_FINGERPRINT_TRACKS];
	u32 count = shugart_fingerprint_choose(&medium->fingerprint, numbers);

	shugart_medium_drop_cache(medium);
	shugart_drive_begin_watch(medium->drive);
	medium->fingerprint.breaks++;
	if (count)
		return conclude(medium, compare_tracks(medium, numbers, count));
	/* Raw flux was written, or no sector was read, so the disk may be any other. */
	if (medium->wrote_raw || shugart_medium_found(medium)->cylinders ||
	    (medium->sketch.made && !medium->lacks_ids))
		return conclude(medium, SHUGART_OTHER_DISK);
	return conclude(medium, medium->density ? still_unknown(medium) : still_blank(medium));
}

/* Before a track is overwritten, nothing that was read there may have changed. */
int shugart_medium_revalidate_track(struct shugart_medium *medium,
				    const struct shugart_track_map *track)
{
	const struct shugart_fingerprint *fingerprint = &medium->fingerprint;
	u32 number = shugart_fingerprint_number(track);
	struct shugart_result result;

	if (!fingerprint->track[number].count ||
	    fingerprint->checked[number] == fingerprint->breaks)
		return 0;
	return conclude(medium, read_again(medium, number, &result));
}
