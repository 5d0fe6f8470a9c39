// SPDX-License-Identifier: GPL-2.0
/*
 * Spares most of a revolution when a disk is overwritten from its start. A formatter puts the
 * sectors of every track at the same angles. Once whole revolutions have shown that for a side,
 * a glance at the next track confirms its cylinder and its layout, and the pattern gives the
 * places that were not seen. Anything unexpected means a whole revolution after all.
 */
#include "track/channel.h"

/* So many tracks in a row must have been seen to be alike, from end to end. */
#define ALIKE_TRACKS 2
/* By which a sector's angle may differ from the pattern's. */
#define TOLERANCE_NS (400 * NSEC_PER_USEC)
/* A glance lasts this fraction of a revolution, and must show so many IDs. */
#define GLANCE_SHARE 4
#define GLANCE_IDS 2

static struct shugart_pattern *pattern_of(const struct shugart_checklist *list)
{
	return &list->channel->patterns.of_head[list->track->head];
}

/* Is the track the next after the pattern's, and meant to have the same sectors? */
static bool follows_on(const struct shugart_checklist *list)
{
	const struct shugart_pattern *pattern = pattern_of(list);
	const struct shugart_track_map *track = list->track;

	return pattern->alike && track->position == pattern->position + 1 &&
	       shugart_mode_equal(track->mode, pattern->mode) && track->count == pattern->count &&
	       track->bytes == pattern->bytes;
}

/* How much later than in the pattern sector @slot lies, if it is at @angle_ns. */
static s32 offset_of(const struct shugart_checklist *list, u32 slot, u32 angle_ns)
{
	const struct shugart_splicer *splicer = &list->channel->controller->splicer;
	const s32 half = splicer->rotation.period_ns / 2;

	return (s32)shugart_turn_ns(&splicer->rotation, pattern_of(list)->angle_ns[slot],
				    angle_ns + half) -
	       half;
}

/*
 * A write must be able to start in any gap, or it would only wait for the one that suits it. And
 * it can spare but one gap, so no other may have room for a sector.
 */
static bool has_plain_gaps(const struct shugart_splicer *splicer)
{
	const struct shugart_places *places = &splicer->places;
	u32 roomy = 0, i;

	for (i = 0; i < places->track.count; i++)
		roomy += shugart_places_gap_is_roomy(places, i);
	return roomy <= 1 && shugart_usable_gaps(splicer) == shugart_track_all(&places->track);
}

/* Some or all of the checklist's track is about to be written. */
void shugart_pattern_begin(const struct shugart_checklist *list)
{
	struct shugart_patterns *patterns = &list->channel->patterns;
	const u32 position = list->track->position;

	patterns->swept = position <= patterns->swept ? position + 1 : 0;
}

/*
 * All of the checklist's track has been replaced, and its sectors had been seen at @angle_ns.
 * The controller's splicer has their places.
 */
void shugart_pattern_learn(const struct shugart_checklist *list, const u32 *angle_ns)
{
	const struct shugart_track_map *track = list->track;
	struct shugart_pattern *pattern = pattern_of(list);
	bool alike = follows_on(list);
	u32 slot;

	for (slot = 0; slot < track->count; slot++) {
		alike &= abs(offset_of(list, slot, angle_ns[slot])) <= TOLERANCE_NS;
		pattern->angle_ns[slot] = angle_ns[slot];
	}
	pattern->mode = track->mode;
	pattern->count = track->count;
	pattern->bytes = track->bytes;
	pattern->position = track->position;
	pattern->alike = alike ? pattern->alike + 1 : 1;
	if (!has_plain_gaps(&list->channel->controller->splicer))
		pattern->alike = 0;
}

/* As shugart_pattern_learn(), for a track that has only had a glance. */
void shugart_pattern_move_on(const struct shugart_checklist *list)
{
	pattern_of(list)->position = list->track->position;
}

/*
 * Is a glance enough, if all of the checklist's track is to be replaced? Labels must be read, and
 * a drive that pauses after a write cannot take one in two parts.
 */
bool shugart_pattern_applies(const struct shugart_checklist *list)
{
	return follows_on(list) && pattern_of(list)->alike >= ALIKE_TRACKS &&
	       list->channel->patterns.swept && !list->channel->patterns.disk_is_odd &&
	       !shugart_format_for(list->track->mode)->label_size &&
	       !shugart_drive_pauses(list->channel->drive);
}

/*
 * Compare the IDs that pass in a glance with the pattern. Returns SHUGART_NO_ID if they do not bear
 * it out, and otherwise 0 and the mean of their offsets from it.
 */
static int compare_ids(struct shugart_checklist *list, struct shugart_id_search *search,
		       s32 *mean_ns)
{
	const struct shugart_splicer *splicer = &list->channel->controller->splicer;
	s32 sum = 0, count = 0;
	ktime_t last = 0;
	int err;

	while (!(err = shugart_search_next(search))) {
		const int slot = shugart_track_find(list->track, search->header.id);
		const ktime_t began = search->ended_at - search->timing.header_ns;
		s32 offset;

		if (slot < 0)
			return SHUGART_NO_ID;
		offset = offset_of(list, slot, shugart_angle_at(&splicer->rotation, began));
		if (abs(offset) > TOLERANCE_NS)
			return SHUGART_NO_ID;
		last = search->ended_at;
		sum += offset;
		count++;
	}
	if (err != SHUGART_NO_ID || search->stalled || count < GLANCE_IDS)
		return err;
	list->channel->position.confirmed_at = last;
	*mean_ns = sum / count;
	return 0;
}

/**
 * shugart_pattern_glance() - find the sectors of a track from a part of a revolution
 * @list: gets the time of every ID, as if a revolution had shown them all
 *
 * Return: 0; SHUGART_NO_ID if the track may not be like the last; SHUGART_DISTURBED; or an error.
 */
int shugart_pattern_glance(struct shugart_checklist *list)
{
	struct shugart_channel *channel = list->channel;
	struct shugart_splicer *splicer = &channel->controller->splicer;
	const struct shugart_track_map *track = list->track;
	struct shugart_id_search search;
	s32 offset_ns;
	u32 slot;
	int err;

	shugart_drive_set_density(channel->drive, shugart_mode_is_high(track->mode));
	err = shugart_channel_seek(channel, track->position, track->head) ?:
		      shugart_drive_time_rotation(channel->drive);
	if (err)
		return err;
	shugart_drive_settle(channel->drive);
	shugart_splicer_init(splicer, channel, track);
	shugart_search_init(&search, channel, track->mode, shugart_track_size_code(track));
	search.duration_ns = splicer->rotation.period_ns / GLANCE_SHARE;
	err = compare_ids(list, &search, &offset_ns);
	shugart_search_end(&search);
	if (err)
		return err;

	/* The search may have seen a newer index pulse. */
	shugart_splicer_init(splicer, channel, track);
	for (slot = 0; slot < track->count; slot++) {
		list->found.id_at[slot] = splicer->rotation.origin +
					  pattern_of(list)->angle_ns[slot] + offset_ns +
					  search.timing.header_ns;
		list->found.id_delay_ns[slot] = search.delay_ns;
	}
	list->last.seen = shugart_track_all(track);
	return 0;
}
