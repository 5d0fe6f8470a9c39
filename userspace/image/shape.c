// SPDX-License-Identifier: GPL-2.0
/* The regular geometry that most of an image's tracks have, and where they fall short. */
#include "codec/census.h"
#include "codec/formats.h"
#include "image/image.h"

/* A side with fewer tracks than one in this many of the other's is left over. */
#define RARE 4
/* Dead cylinders at the end that a named format may make up for. */
#define DEAD_END 3

struct survey {
	struct shugart_census outer, head[2], track;
	struct shugart_mode mode[2];
	u32 tracks[2];
	u32 single, twice; /* tracks whose IDs fit each stepping */
	u32 last_single, last_twice;
};

/* Track 0 has no vote, as it may differ anyway. */
static struct shugart_mode usual_mode(const struct image *image, u32 side)
{
	u32 votes[SHUGART_MODES] = {}, best = 0;

	image_for_each(image, position, head) {
		const struct track *track = image->track[position][head];

		for (u32 i = 0; i < SHUGART_MODES && head == side && (position || head); i++) {
			if (shugart_mode_equal(track->mode, shugart_modes[i]))
				votes[i] += track->count;
			if (votes[i] > votes[best])
				best = i;
		}
	}
	return shugart_modes[best];
}

static void survey_track(struct survey *survey, const struct track *track, u32 position, u32 head)
{
	bool outer = !position && !head;
	u32 cylinder;

	if (!outer && !shugart_mode_equal(track->mode, survey->mode[head]))
		return;
	memset(&survey->track, 0, sizeof(survey->track));
	for (u32 i = 0; i < track->count; i++)
		shugart_census_add(&survey->track, track->mode, track->sector[i].id);
	if (!survey->track.total)
		return;
	shugart_census_merge(outer ? &survey->outer : &survey->head[head], &survey->track);
	survey->tracks[head]++;

	cylinder = shugart_census_cylinder(&survey->track);
	if (cylinder == position) {
		survey->single++;
		survey->last_single = cylinder;
	}
	if (cylinder * 2 == position) {
		survey->twice++;
		survey->last_twice = cylinder;
	}
}

static void include_dead_end(const struct image *image, struct shugart_geometry *geometry)
{
	struct shugart_geometry longer = *geometry;

	while (!shugart_format_of(&longer)) {
		u32 position = longer.cylinders++ * shugart_geometry_stride(geometry);

		if (longer.cylinders > geometry->cylinders + DEAD_END ||
		    position >= SHUGART_MAX_CYLINDERS || !image->track[position][0])
			return;
	}
	*geometry = longer;
}

int image_geometry(const struct image *image, struct shugart_geometry *geometry)
{
	struct survey *survey __auto_free = must_calloc(1, sizeof(*survey));
	bool twice;
	const char *why;

	survey->mode[0] = usual_mode(image, 0);
	survey->mode[1] = usual_mode(image, 1);
	image_for_each(image, position, head)
		survey_track(survey, image->track[position][head], position, head);
	if (survey->tracks[1] * RARE < survey->tracks[0])
		survey->head[1] = (struct shugart_census){};

	twice = survey->twice > survey->single;
	*geometry = (struct shugart_geometry){
		.cylinders = 1 + (twice ? survey->last_twice : survey->last_single),
		.flags = twice ? SHUGART_DOUBLE_STEP : 0,
	};
	if (!(survey->single + survey->twice) ||
	    !shugart_census_geometry(&survey->outer, &survey->head[0], &survey->head[1], geometry))
		return fail("no sectors that a raw image could hold");
	include_dead_end(image, geometry);
	why = shugart_geometry_check(geometry);
	return why ? fail("the tracks do not make a raw image: %s", why) : 0;
}

/* Give @track the sectors of @plan that it lacks, as bad ones. */
void track_add_missing(struct track *track, const struct shugart_track *plan)
{
	if (!track->count)
		track->mode = plan->mode;
	for (u32 slot = 0; slot < plan->sectors; slot++)
		if (!track_find(track, plan->id[slot]))
			track_add(track, plan->id[slot], plan->size_code);
}

/* The same for every track that the image has at all. */
void image_add_missing(struct image *image, const struct shugart_geometry *geometry)
{
	for (u32 number = 0; number < shugart_geometry_tracks(geometry); number++) {
		struct shugart_track plan;

		shugart_geometry_track(geometry, number, &plan);
		if (image->track[plan.position][plan.head])
			track_add_missing(image->track[plan.position][plan.head], &plan);
	}
}

/* How many sectors that would add. */
u32 image_count_missing(const struct image *image, const struct shugart_geometry *geometry)
{
	u32 count = 0;

	for (u32 number = 0; number < shugart_geometry_tracks(geometry); number++) {
		struct shugart_track plan;
		struct track *track;

		shugart_geometry_track(geometry, number, &plan);
		track = image->track[plan.position][plan.head];
		for (u32 slot = 0; track && slot < plan.sectors; slot++)
			count += !track_find(track, plan.id[slot]);
	}
	return count;
}
