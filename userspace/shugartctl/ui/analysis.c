// SPDX-License-Identifier: GPL-2.0
/* Counts where a disk's flux intervals lie, for the pictures of its health. */
#include "shugartctl/ui/ui.h"

/* A flux_viewer, whose context is the analysis. */
void analysis_view(void *context, u32 cylinder, u32 head, const struct turn *turn)
{
	struct spectrum *spectrum = must_calloc(1, sizeof(*spectrum));
	struct analysis *analysis = context;
	u64 total = 0, ns = 0;

	for (u32 i = 0; i < turn->flux.count; i++)
		total += turn->flux.ns[i];
	spectrum->period_ns = turn->period_ns ?: min_t(u64, total + 1, TURN_NS_MAX);
	for (u32 i = 0; i < turn->flux.count && ns < spectrum->period_ns; i++) {
		u32 bin = min((turn->flux.ns[i] + BIN_NS / 2) / BIN_NS, BINS - 1);
		u16 *count = &spectrum->count[ns * SLICES / spectrum->period_ns][bin];

		*count += *count < U16_MAX;
		analysis->histogram[bin]++;
		ns += turn->flux.ns[i];
	}
	free(analysis->track[cylinder][head]);
	analysis->track[cylinder][head] = spectrum;
}

/* Show all but the rarest intervals, up to the next whole microsecond beyond them. */
static u32 bins_to_show(const u64 *histogram)
{
	const u32 per_us = NSEC_PER_USEC / BIN_NS;
	u64 total = 0, beyond = 0;
	u32 bin = BINS;

	for (u32 i = 0; i < BINS; i++)
		total += histogram[i];
	while (bin && (beyond += histogram[bin - 1]) <= total / 2000)
		bin--;
	return total ? min_t(u32, (bin + per_us * 3 / 2) / per_us * per_us, BINS) : 0;
}

static u32 sickness(const struct track *track)
{
	static const u32 weights[HEALTHS] = { 0, 0, 100, 1000, 10000 };
	u32 sum = 0, margin = 100;

	track_for_each(track, sector) {
		sum += weights[sector_health(sector)];
		margin = min_t(u32, margin, sector->margin);
	}
	return 1 + sum + 100 - margin;
}

/* Choose the intervals to show, and the worst track. */
void analysis_conclude(struct analysis *analysis)
{
	u32 worst = 0;

	analysis->bins = bins_to_show(analysis->histogram);
	image_for_each_at(analysis->image, cylinder, head, track) {
		u32 score = sickness(track);

		if (score > worst) {
			worst = score;
			analysis->cylinder = cylinder;
			analysis->head = head;
		}
	}
}

void analysis_free(struct analysis *analysis)
{
	for (u32 i = 0; i < 2 * IMAGE_CYLINDERS; i++)
		free(analysis->track[i / 2][i % 2]);
}
