// SPDX-License-Identifier: GPL-2.0
/* Finds out what is on a track of which nothing is known: its density, its mode and its IDs. */
#include "lib/sleep.h"
#include "track/channel.h"

/* So many captures with flux of one density show that a track is recorded. */
#define REGULAR_WINDOWS 2
#define SURVEY_TURNS 3
#define GLANCE_IDS 2
#define GLANCE_TRIES 2

/* As shugart_listen_for(), with one capture of SHUGART_LISTEN_NS. */
int shugart_listen_once(struct shugart_channel *channel, struct shugart_sight *sight)
{
	struct shugart_controller *controller = channel->controller;
	struct shugart_capture capture = {
		.flux = controller->window,
		.size = SHUGART_WINDOW_FLUX,
		.window_ns = SHUGART_LISTEN_NS,
	};
	int err;

	shugart_drive_settle(channel->drive);
	err = controller->engine->ops->capture(controller->engine, &capture);
	if (err)
		return err;
	if (shugart_recognise(&controller->decoder,
			      (struct shugart_flux){ capture.flux, capture.count },
			      shugart_index_period(channel->drive), sight))
		return 0;
	shugart_let_others_run(capture.start);
	return SHUGART_NO_ID;
}

/*
 * Wait for any ID to pass the head. SHUGART_NO_ID if none does within @ns; then
 * @sight has only the density, which is SHUGART_DENSITY_NONE for a blank track.
 */
int shugart_listen_for(struct shugart_channel *channel, u32 ns, struct shugart_sight *sight)
{
	u32 windows[SHUGART_DENSITY_HIGH + 1] = {};
	ktime_t deadline;

	shugart_drive_settle(channel->drive);
	deadline = ktime_add_ns(ktime_get(), ns);
	while (ktime_before(ktime_get(), deadline)) {
		int err = shugart_listen_once(channel, sight);

		if (err != SHUGART_NO_ID)
			return err;
		windows[sight->density]++;
	}

	/* A stretch of high density can pass for double density, but not the other way round. */
	if (windows[SHUGART_DENSITY_HIGH] >= REGULAR_WINDOWS)
		sight->density = SHUGART_DENSITY_HIGH;
	else if (windows[SHUGART_DENSITY_DOUBLE] >= REGULAR_WINDOWS)
		sight->density = SHUGART_DENSITY_DOUBLE;
	else
		sight->density = SHUGART_DENSITY_NONE;
	return SHUGART_NO_ID;
}

/* Go to a track, and listen for up to a whole revolution. */
int shugart_listen(struct shugart_channel *channel, u32 position, u32 head,
		   struct shugart_sight *sight)
{
	int err = shugart_channel_seek(channel, position, head);
	u32 period = shugart_index_period(channel->drive);

	*sight = (struct shugart_sight){};
	return err ?: shugart_listen_for(channel, period + period / 20, sight);
}

/*
 * If the engine has seams and no track has lately shown its gaps, guess them from two IDs. That
 * takes far less than the second revolution which seams at random would. The head has settled.
 */
static void guess_gaps(struct shugart_channel *channel, struct shugart_mode mode, u8 size_code)
{
	const u32 seamless_ns = shugart_abilities(channel)->seamless_ns;
	struct shugart_id_search search;
	ktime_t gap = 0;
	u32 span_ns;

	shugart_search_init(&search, channel, mode, size_code);
	span_ns = shugart_search_span(&search);
	search.duration_ns = span_ns * 5 / 2;
	if (search.format->starts_anywhere || shugart_gaps_known(&search) ||
	    seamless_ns > shugart_index_period(channel->drive) || seamless_ns < search.duration_ns)
		return;
	while (!shugart_search_next(&search)) {
		const ktime_t last = gap;

		gap = shugart_gap_after(&search);
		if (gap - last > span_ns && gap - last < span_ns * 5 / 4)
			shugart_gaps_spread(&search, gap, gap - last);
	}
	shugart_search_end(&search);
}

static u32 lowest_slot(const struct shugart_track_map *track)
{
	u32 lowest = 0, slot;

	for (slot = 1; slot < track->count; slot++)
		if (track->sector[slot].id.number < track->sector[lowest].id.number)
			lowest = slot;
	return lowest;
}

/* Does a sector seem to be missing? Numbers that start at 2 lack the first. */
static bool numbers_have_holes(const struct shugart_track_map *track)
{
	u32 first = track->sector[lowest_slot(track)].id.number, slot;

	for (slot = 0; slot < track->count; slot++)
		if (track->sector[slot].id.number - first >= track->count)
			return true;
	return first == 2;
}

/* Where gaps are short, reading one sector's data hides the next one's ID. */
static bool ids_are_far_apart(const struct shugart_checklist *list)
{
	const struct shugart_track_map *track = list->track;
	const ktime_t *id_at = list->found.id_at;
	u32 long_gaps = 0, slot;

	for (slot = 1; slot < track->count; slot++) {
		u32 span = shugart_sector_timing(track->mode, track->sector[slot - 1].id.size_code)
				   .span_ns;

		long_gaps += shugart_may_hide_sector(id_at[slot] - id_at[slot - 1], span);
	}
	/* One long gap is to be expected, at the index. */
	return long_gaps > 1;
}

static bool needs_another_turn(const struct shugart_checklist *list, bool far_apart)
{
	const struct shugart_track_map *track = list->track;
	bool first = list->turns == 1;

	if (list->last.stalled ||
	    (first && (!track->count || numbers_have_holes(track) || far_apart)))
		return true;
	if (track->position || !list->data)
		return false;
	/* Cylinder 0 is worth more trouble, as its first sectors say what the disk is. */
	return first ? list->last.paused || list->todo.ahead :
		       list->todo.ahead & BIT_ULL(lowest_slot(track));
}

/*
 * Add the sectors that are found to the checklist's track, which gets their mode. If there is
 * a buffer, those that are easily read are read too.
 */
int shugart_survey(struct shugart_checklist *list)
{
	struct shugart_channel *channel = list->channel;
	struct shugart_track_map *track = list->track;
	struct shugart_sight sight;
	bool far_apart;
	u8 size_code;
	int err = shugart_listen(channel, track->position, track->head, &sight);

	if (err)
		return err == SHUGART_NO_ID ? 0 : err;
	track->mode = sight.mode;
	size_code = min_t(u8, sight.id.size_code, SHUGART_MAX_SIZE_CODE);
	guess_gaps(channel, track->mode, size_code);
	do {
		shugart_drive_keep_watch(channel->drive);
		err = shugart_read_revolution(list, size_code);
		if (track->count)
			size_code = shugart_track_size_code(track);
		/* The search may have slept past IDs, by the pitch of a track with fewer. */
		far_apart = ids_are_far_apart(list);
		if (far_apart)
			shugart_pitch_doubt(&channel->pitch);
	} while (!err && list->turns < SURVEY_TURNS && needs_another_turn(list, far_apart));
	return err;
}

/* Add to @track the first two IDs in its mode that pass within @ns. */
int shugart_glance(struct shugart_channel *channel, struct shugart_track_map *track, u8 size_code,
		   u32 ns)
{
	int err = shugart_channel_seek(channel, track->position, track->head);
	struct shugart_id_search search;
	u32 tries = 0;

	if (err)
		return err;
	shugart_drive_settle(channel->drive);
	do {
		shugart_search_init(&search, channel, track->mode, size_code);
		search.duration_ns = ns;
		while (track->count < GLANCE_IDS && !(err = shugart_search_next(&search)))
			shugart_track_add(track, search.header.id);
		shugart_search_end(&search);
	} while (err == SHUGART_NO_ID && !track->count && search.stalled && ++tries < GLANCE_TRIES);
	return err == SHUGART_NO_ID ? 0 : err;
}
