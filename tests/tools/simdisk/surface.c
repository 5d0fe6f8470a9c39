// SPDX-License-Identifier: GPL-2.0
/* Flux onto the surface and off it. */
#include "simdisk.h"

struct sim_surface surface;

/* The same on every run, and unrelated to the next track's. */
static u32 scattered_ns(u32 number)
{
	unsigned short seed[3] = { number, number * number, 0x5eed };

	nrand48(seed);
	return nrand48(seed) % period_ns;
}

void magnetise(const struct shugart_track_map *track, struct shugart_flux flux)
{
	const u64 per_ns = (1ULL << 56) / period_ns;
	u32 number = track->position * 2 + track->head;
	u64 ns = (u64)period_ns * setting[ROTATE] / 100;

	if (setting[SCATTER])
		ns = scattered_ns(number);
	memset(surface.arc[number], 0, sizeof(*surface.arc));
	surface.recorded[number] = flux.count > 0;
	for (u32 i = 0; i < flux.count; i++) {
		u32 angle = (ns += flux.ns[i]) * per_ns >> 24;
		struct sim_arc *arc = &surface.arc[number][angle >> SIM_ARC_SHIFT];
		u16 offset = angle >> SIM_OFFSET_SHIFT, at = arc->count++;

		for (; at && arc->offset[at - 1] > offset; at--)
			arc->offset[at] = arc->offset[at - 1];
		arc->offset[at] = offset;
	}
}

/* From the index on. The next call overwrites the result. */
struct shugart_flux sense(const struct shugart_track_map *track, u32 quarter_turns)
{
	static u16 flux[2 * SIM_ARCS * SIM_ARC_PULSES];
	const struct sim_arc *arcs = surface.arc[track->position * 2 + track->head];
	u32 count = 0;
	u64 last = 0;

	for (u64 a = 0; a < SIM_ARCS * quarter_turns / 4; a++) {
		const struct sim_arc *arc = &arcs[a % SIM_ARCS];

		for (u32 i = 0; i < arc->count; i++) {
			u64 ns = (a << SIM_ARC_SHIFT | arc->offset[i] << SIM_OFFSET_SHIFT) *
					 period_ns >>
				 32;

			flux[count++] = min_t(u64, ns - last, U16_MAX);
			last = ns;
		}
	}
	return (struct shugart_flux){ flux, count };
}

bool is_unchanged(u32 number, const struct sim_surface *old)
{
	struct shugart_track_map track;

	shugart_map_track(&map, number, &track);
	number = track.position * 2 + track.head;
	return old && !memcmp(surface.arc[number], old->arc[number], sizeof(*old->arc));
}
