/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Geometries: their validation, and where an image's bytes lie on the disk.
 * Tracks are numbered in image order, cylinder * heads + side.
 */
#ifndef SHUGART_GEOMETRY_H
#define SHUGART_GEOMETRY_H

#include "codec/track.h"

#define SHUGART_MODES 6
#define SHUGART_MAX_TRACKS (2 * SHUGART_MAX_CYLINDERS)
/* The most that a 48 tpi disk or drive has. */
#define SHUGART_WIDE_CYLINDERS 42

extern const struct shugart_mode shugart_modes[SHUGART_MODES];

static inline bool shugart_mode_equal(struct shugart_mode a, struct shugart_mode b)
{
	return a.kbps == b.kbps && a.encoding == b.encoding;
}

/* The MFM rate that has the same flux density. */
static inline u32 shugart_mode_class(struct shugart_mode mode)
{
	return mode.encoding == SHUGART_FM ? 2 * mode.kbps : mode.kbps;
}

static inline bool shugart_mode_is_high(struct shugart_mode mode)
{
	return shugart_mode_class(mode) == 500;
}

/* The longest revolution that goes with this mode. */
static inline u32 shugart_mode_period(struct shugart_mode mode)
{
	return shugart_mode_class(mode) == 300 ? SHUGART_PERIOD_360_NS : SHUGART_PERIOD_300_NS;
}

static inline u32 shugart_layout_bytes(const struct shugart_layout *layout)
{
	return layout->sectors * shugart_sector_bytes(layout->size_code);
}

static inline u32 shugart_geometry_tracks(const struct shugart_geometry *geometry)
{
	return geometry->cylinders * geometry->heads;
}

static inline u32 shugart_geometry_stride(const struct shugart_geometry *geometry)
{
	return geometry->flags & SHUGART_DOUBLE_STEP ? 2 : 1;
}

struct shugart_mode shugart_mode_at(struct shugart_mode mode, u32 period_ns);
void shugart_geometry_set_period(struct shugart_geometry *geometry, u32 period_ns);
const char *shugart_geometry_check(const struct shugart_geometry *geometry);
const char *shugart_track_check(const struct shugart_track *track);

const struct shugart_layout *shugart_geometry_layout(const struct shugart_geometry *geometry,
						     u32 number);
u32 shugart_geometry_offset(const struct shugart_geometry *geometry, u32 number);
u32 shugart_geometry_bytes(const struct shugart_geometry *geometry);
u32 shugart_geometry_find(const struct shugart_geometry *geometry, u32 offset);
void shugart_geometry_track(const struct shugart_geometry *geometry, u32 number,
			    struct shugart_track *track);

#endif
