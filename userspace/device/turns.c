// SPDX-License-Identifier: GPL-2.0
/* Successive revolutions of a track in the drive, each from the index. */
#include "device/private.h"
#include "drive/holes.h"

#define TAIL_NS (50 * NSEC_PER_MSEC)

/*
 * A hard-sectored disk's index hole is midway between two sectors' holes. A revolution starts
 * at the second of those, as Greaseweazle's do, so that no sector lies across its end.
 */
static bool is_first_sector(const struct stream *stream, u32 edge)
{
	const s64 *at = stream->edge_ns + edge - 1;

	return edge >= 3 && at[-1] - at[-2] < SHUGART_HOLE_PITCH_MAX_NS &&
	       4 * (at[0] - at[-1]) < 3 * (at[-1] - at[-2]);
}

/* The times of the first @wanted index pulses that the stream has. Returns how many. */
static u32 list_indexes(const struct device *device, const struct recording *recording,
			s64 *index_ns, u32 wanted)
{
	const bool hard = device->status.flags & SHUGART_STATUS_HARD_SECTORED;
	const struct joiner *joiner = &recording->joiner;
	const struct stream *stream = &joiner->stream;
	u32 count = 0;

	for (; recording->no_index && joiner->period_ns && count < wanted; count++)
		index_ns[count] = (s64)count * joiner->period_ns;
	for (u32 edge = 0; edge < stream->edges && count < wanted; edge++)
		if (!hard || is_first_sector(stream, edge))
			index_ns[count++] = stream->edge_ns[edge];
	return count;
}

/* Go on until the stream has @wanted index pulses and the tail after them. */
static int record_indexes(struct device *device, struct recording *recording, s64 *index_ns,
			  u32 wanted)
{
	const struct joiner *joiner = &recording->joiner;
	const s64 limit = (wanted + 4LL) * SHUGART_PERIOD_300_NS;

	recording->length_ns = limit;
	for (;;) {
		u32 found;

		if (recording_step(device, recording) < 0)
			return -1;
		found = list_indexes(device, recording, index_ns, wanted);
		if (found)
			recording->length_ns = index_ns[found - 1] + TAIL_NS +
					       (s64)(wanted - found) * joiner->period_ns;
		if (found == wanted && joiner->stream.length_ns >= recording->length_ns)
			return 0;
		if (joiner->stream.length_ns > limit)
			return fail("%s: cannot capture a whole turn: the index is unsteady",
				    device->path);
	}
}

/* Take the intervals that end by @until_ns off the front of @rest, which starts at *@at_ns. */
static struct shugart_flux take_until(struct shugart_flux *rest, s64 *at_ns, s64 until_ns)
{
	struct shugart_flux taken = { rest->ns, shugart_flux_within(*rest, until_ns - *at_ns) };

	*at_ns += shugart_flux_ns(taken.ns, taken.count);
	*rest = shugart_flux_from(*rest, taken.count);
	return taken;
}

int turns_take(struct device *device, struct shugart_flux_track track, u32 count,
	       struct turns *turns)
{
	struct recording *recording = &turns->recording;
	s64 index_ns[TURNS_TAKEN_MAX + 1] = {}, at_ns = 0;
	struct shugart_flux rest;

	turns_free(turns);
	*recording = (struct recording){ .track = track, .no_index = device->no_index };
	if (record_indexes(device, recording, index_ns, count + 1))
		return -1;
	/* Mending moves the index pulses, so list them again. */
	scan_mend_tones(&recording->joiner.stream);
	list_indexes(device, recording, index_ns, count + 1);

	rest = (struct shugart_flux){ recording->joiner.stream.ns, recording->joiner.stream.count };
	take_until(&rest, &at_ns, index_ns[0]);
	for (u32 i = 0; i < count; i++)
		turns->turn[i] = (struct turn){ take_until(&rest, &at_ns, index_ns[i + 1]),
						index_ns[i + 1] - index_ns[i] };
	turns->tail = take_until(&rest, &at_ns, index_ns[count] + TAIL_NS);
	turns->count = count;
	return 0;
}

void turns_scan(const struct turns *turns, struct scanner *scanner, struct track *track)
{
	const u16 *end = turns->tail.ns + turns->tail.count;

	scanner_begin(scanner, track);
	for (const struct turn *turn = turns->turn; turn < turns->turn + turns->count; turn++) {
		const u32 left = end - turn->flux.ns;

		scanner_feed(scanner,
			     (struct shugart_flux){ turn->flux.ns,
						    min(left, turn->flux.count + SCAN_OVERLAP) },
			     turn->flux.count, true);
	}
	scanner_end(scanner);
}

void turns_free(struct turns *turns)
{
	joiner_free(&turns->recording.joiner);
}
