// SPDX-License-Identifier: GPL-2.0
/* What has been seen of a disk whose shape is to be found. */
#include "format/detect/evidence.h"

void shugart_evidence_init(struct shugart_evidence *evidence, struct shugart_reach reach)
{
	memset(evidence->sample, 0, sizeof(evidence->sample));
	evidence->reach = reach;
	evidence->kept = 0;
}

static bool same_track(struct shugart_id a, struct shugart_id b)
{
	return a.cylinder == b.cylinder && a.head == b.head;
}

/* An ID with the cylinder and head that most of them have. */
static struct shugart_id commonest_id(const struct shugart_track_map *track)
{
	struct shugart_id best = {};
	u32 most = 0, i, j;

	for (i = 0; i < track->count; i++) {
		u32 count = 0;

		for (j = 0; j < track->count; j++)
			count += same_track(track->sector[i].id, track->sector[j].id);
		if (count > most) {
			most = count;
			best = track->sector[i].id;
		}
	}
	return best;
}

static void insert_by_number(struct shugart_track_layout *layout, struct shugart_id id)
{
	u32 at = layout->sectors;

	if (shugart_layout_find(layout, id.number, id.size_code) >= 0)
		return;
	for (; at && layout->sector[at - 1].number > id.number; at--)
		layout->sector[at] = layout->sector[at - 1];
	layout->sector[at].number = id.number;
	layout->sector[at].size_code = id.size_code;
	layout->sectors++;
}

/* Record the IDs that @look found. For SHUGART_LOOK_DATA, @track is that of the room. */
void shugart_evidence_add(struct shugart_evidence *evidence, enum shugart_look look,
			  const struct shugart_track_map *track)
{
	struct shugart_sample *sample = &evidence->sample[track->position][track->head];
	struct shugart_id usual = commonest_id(track);
	u32 slot;

	*sample = (struct shugart_sample){ .look = look, .cylinder = usual.cylinder };
	shugart_layout_init(&sample->layout, track->mode, usual.head);
	for (slot = 0; slot < track->count; slot++) {
		struct shugart_id id = track->sector[slot].id;

		if (same_track(id, usual) && id.size_code <= SHUGART_MAX_SIZE_CODE) {
			insert_by_number(&sample->layout, id);
		} else {
			sample->has_others = true;
			sample->other_number = id.number;
		}
	}
	if (look == SHUGART_LOOK_DATA)
		evidence->kept++;
}

/* Add what @known has of a track. Returns false if that has not had such a @look. */
bool shugart_evidence_recall(struct shugart_evidence *evidence,
			     const struct shugart_evidence *known, enum shugart_look look,
			     u32 position, u32 head)
{
	if (known->sample[position][head].look < look)
		return false;
	evidence->sample[position][head] = known->sample[position][head];
	evidence->sample[position][head].look = look;
	if (look == SHUGART_LOOK_DATA)
		evidence->contents[evidence->kept++] =
			*shugart_evidence_contents(known, position, head);
	return true;
}

/* Where to put the data that the detector has asked for. */
struct shugart_contents *shugart_evidence_room(struct shugart_evidence *evidence)
{
	return &evidence->contents[evidence->kept];
}

/* NULL unless that track's data has been added. */
const struct shugart_contents *shugart_evidence_contents(const struct shugart_evidence *evidence,
							 u32 position, u32 head)
{
	const struct shugart_contents *contents = evidence->contents;

	for (; contents < evidence->contents + evidence->kept; contents++)
		if (contents->track.position == position && contents->track.head == head)
			return contents;
	return NULL;
}
