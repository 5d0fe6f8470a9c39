// SPDX-License-Identifier: GPL-2.0
/* Records any length of a track's flux, as one stream that is joined from several captures. */
#include "device/device.h"

/* Each capture is this much longer than needed, as the spindle drifts. */
#define SPARE_NS (2 * NSEC_PER_MSEC)
/* A shorter capture may have nothing distinctive for a join to match. */
#define CAPTURE_MIN_NS (20 * NSEC_PER_MSEC)
/* Captures with more stalls than the driver can place are repeated this often. */
#define SPOILT_MAX 4

/* Where the stream is to end; INT64_MAX if that is not known yet. */
s64 recording_end(const struct recording *recording)
{
	const struct stream *stream = &recording->joiner.stream;
	const s64 end = recording->length_ns ?: INT64_MAX;

	if (!recording->edges || stream->edges < recording->edges)
		return end;
	return min(end, stream->edge_ns[recording->edges - 1] + recording->linger_ns);
}

static u32 length_to_capture(const struct recording *recording)
{
	const struct joiner *joiner = &recording->joiner;
	const struct stream *stream = &joiner->stream;
	s64 end = recording_end(recording);

	/* Allow one more pulse on a hard-sectored disk, as its index hole is off the pitch. */
	if (stream->edges < recording->edges && stream->edges && recording->edges_per_turn) {
		const s64 to_come =
			recording->edges - stream->edges + (recording->edges_per_turn > 1);

		end = min(end, stream->edge_ns[stream->edges - 1] + recording->linger_ns +
				       to_come * joiner->period_ns / recording->edges_per_turn);
	}
	if (joiner->stuck || end == INT64_MAX)
		return U32_MAX;
	return clamp_t(s64, end + SPARE_NS - stream->length_ns, CAPTURE_MIN_NS, U32_MAX);
}

static void count_edges_per_turn(struct recording *recording)
{
	const struct stream *stream = &recording->joiner.stream;
	const s64 turn_ns = recording->joiner.period_ns;
	u32 count = 0;

	if (recording->edges_per_turn || !stream->edges || stream->length_ns < turn_ns)
		return;
	while (count < stream->edges &&
	       stream->edge_ns[count] < stream->edge_ns[0] + turn_ns - SPARE_NS)
		count++;
	recording->edges_per_turn = count;
}

/* Returns 1 while there is more to capture. */
int recording_step(struct device *device, struct recording *recording)
{
	static u16 ns[SHUGART_MAX_FLUX];
	struct shugart_capture_flux request = {
		.intervals = (unsigned long)ns,
		.track = recording->track,
		.flags = recording->no_index ? SHUGART_CAPTURE_NO_INDEX : 0,
		.length_ns = length_to_capture(recording),
	};
	const struct stream *stream = &recording->joiner.stream;

	if (device_call(device, SHUGART_CAPTURE_FLUX, &request))
		return -1;
	if (request.stalls && recording->spoilt++ < SPOILT_MAX)
		return 1;
	joiner_add(&recording->joiner, &request, ns);
	count_edges_per_turn(recording);

	/* Stalls may leave no piece that is long enough, or hide the index on every turn. */
	if (!stream->count || (!recording->length_ns && !stream->edges)) {
		errno = EIO;
		if (recording->spoilt++ > 4 * SPOILT_MAX)
			return fail("%s: the CPU stalls too often to capture flux", device->path);
	}
	return stream->length_ns < recording_end(recording);
}
