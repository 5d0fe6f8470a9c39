// SPDX-License-Identifier: GPL-2.0
/* How the detector's steps get at the evidence, and ask for more. */
#include "format/detect/steps.h"

/* The sample of that track, which becomes the need if it has not had such a look. */
const struct shugart_sample *shugart_detect_ask(struct shugart_detector *detector, u32 position,
						u32 head, enum shugart_look look)
{
	const struct shugart_evidence *evidence = &detector->evidence;
	const struct shugart_sample *sample = &evidence->sample[position][head];

	if (look == SHUGART_LOOK_DATA && evidence->kept == SHUGART_CONTENTS_MAX)
		look = SHUGART_LOOK_IDS;
	if (sample->look < look && !detector->need.look && position < evidence->reach.limit &&
	    head < (evidence->reach.heads ?: 2))
		detector->need = (struct shugart_need){ look, position, head };
	return sample;
}

/* The sample of @cylinder under @head, or NULL unless it has IBM IDs of that cylinder. */
const struct shugart_sample *shugart_detect_sample(const struct shugart_detector *detector,
						   u32 cylinder, u32 head)
{
	u32 position = cylinder * shugart_map_stride(&detector->result.map);
	const struct shugart_sample *sample;

	if (position >= SHUGART_MAX_CYLINDERS)
		return NULL;
	sample = &detector->evidence.sample[position][head];
	if (shugart_shape_is_fixed(sample->layout.mode))
		return NULL;
	return sample->layout.sectors && sample->cylinder == cylinder ? sample : NULL;
}

/* Ask for a track's data. Returns false if there is none yet, or no room for it. */
bool shugart_detect_data(struct shugart_detector *detector, u32 position, u32 head,
			 struct shugart_track_data *data)
{
	const struct shugart_contents *contents;

	if (position >= SHUGART_MAX_CYLINDERS)
		return false;
	shugart_detect_ask(detector, position, head, SHUGART_LOOK_DATA);
	contents = shugart_evidence_contents(&detector->evidence, position, head);
	if (contents)
		*data = (struct shugart_track_data){ &contents->track, contents->data,
						     contents->good };
	return contents;
}

/* The head that @side of the map is under. */
u32 shugart_detect_head(const struct shugart_detector *detector, u32 side)
{
	return side ^ !!(detector->result.map.flags & SHUGART_SWAP_SIDES);
}
