/* SPDX-License-Identifier: GPL-2.0 */
/* Arithmetic on the UAPI's modes, IDs and sizes, for every layer. */
#ifndef SHUGART_LIB_UNITS_H
#define SHUGART_LIB_UNITS_H

#include "compat/portable.h"

#define SHUGART_PERIOD_300_NS 200000000
#define SHUGART_PERIOD_360_NS 166666667

/* The cylinders that the two kinds of drive are sure to have. */
#define SHUGART_SHORT_DRIVE 40
#define SHUGART_LONG_DRIVE 80
/* The most that a 48 tpi disk or drive has. */
#define SHUGART_WIDE_CYLINDERS 42

/* Sets @slot to each bit of a mask of sectors in turn. */
#define shugart_for_each_sector(slot, mask) \
	for (u64 _left = (mask); _left && ((slot) = __ffs64(_left), 1); _left &= _left - 1)

static inline bool shugart_period_is_360(u32 period_ns)
{
	return period_ns && period_ns < (SHUGART_PERIOD_300_NS + SHUGART_PERIOD_360_NS) / 2;
}

static inline bool shugart_mode_equal(struct shugart_mode a, struct shugart_mode b)
{
	return a.kbps == b.kbps && a.encoding == b.encoding;
}

/*
 * A high-density disk for 360 rpm gives five sixths of its rate in a drive that turns at 300. Only
 * tracks that are being read or written have such a mode. Maps and files have the disk's own.
 */
#define SHUGART_SLOWED_KBPS 417

static inline bool shugart_mode_is_ibm_at(struct shugart_mode mode, u32 mfm_kbps)
{
	return mode.encoding <= SHUGART_FM &&
	       mode.kbps == mfm_kbps >> (mode.encoding == SHUGART_FM);
}

static inline bool shugart_mode_is_slowed(struct shugart_mode mode)
{
	return shugart_mode_is_ibm_at(mode, SHUGART_SLOWED_KBPS);
}

static inline struct shugart_mode shugart_mode_slowed(struct shugart_mode mode)
{
	if (shugart_mode_is_ibm_at(mode, 500))
		mode.kbps = SHUGART_SLOWED_KBPS >> (mode.encoding == SHUGART_FM);
	return mode;
}

static inline struct shugart_mode shugart_mode_unslowed(struct shugart_mode mode)
{
	if (shugart_mode_is_slowed(mode))
		mode.kbps = 500 >> (mode.encoding == SHUGART_FM);
	return mode;
}

/* The rate of IBM's MFM on the same kind of disk, at the same speed. */
static inline u32 shugart_mode_class(struct shugart_mode mode)
{
	mode = shugart_mode_unslowed(mode);
	switch (mode.encoding) {
	case SHUGART_FM:
		return 2 * mode.kbps;
	case SHUGART_AMIGA:
		return mode.kbps - mode.kbps % 50;
	case SHUGART_MAC:
		return 250;
	default:
		return mode.kbps;
	}
}

/* Does it have clock cells only between two zeros? */
static inline bool shugart_mode_is_mfm(struct shugart_mode mode)
{
	return mode.encoding == SHUGART_MFM || mode.encoding == SHUGART_AMIGA;
}

static inline bool shugart_mode_has_labels(struct shugart_mode mode)
{
	return mode.encoding == SHUGART_AMIGA || mode.encoding == SHUGART_MAC;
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

/* A double-density disk is a fifth faster at 360 rpm. A Macintosh's fits no such drive. */
static inline struct shugart_mode shugart_mode_at(struct shugart_mode mode, u32 period_ns)
{
	if (mode.kbps && period_ns && !shugart_mode_is_high(mode) && mode.encoding != SHUGART_MAC) {
		mode.kbps = shugart_period_is_360(period_ns) ? 300 : 250;
		if (mode.encoding == SHUGART_FM)
			mode.kbps /= 2;
		if (mode.encoding == SHUGART_AMIGA)
			mode.kbps += mode.kbps / 75;
	}
	return mode;
}

/* In 256ths of a nanosecond. GCR has one cell for each bit, and the others have two. */
static inline u32 shugart_cell_length(struct shugart_mode mode)
{
	return (mode.encoding == SHUGART_MAC ? 256 * 1000000 : 256 * 500000) / mode.kbps;
}

static inline u32 shugart_cell_ns(struct shugart_mode mode)
{
	return shugart_cell_length(mode) >> 8;
}

/* Engines count FM in cells of MFM, which are half as long at the same density. */
static inline u32 shugart_class_cell_ns(struct shugart_mode mode)
{
	return shugart_cell_ns(mode) >> (mode.encoding == SHUGART_FM);
}

static inline u32 shugart_bytes_ns(struct shugart_mode mode, u32 bytes)
{
	return bytes * (8000000 / mode.kbps);
}

static inline u32 shugart_sector_bytes(u8 size_code)
{
	return 128U << size_code;
}

static inline u32 shugart_layout_bytes(const struct shugart_layout *layout)
{
	return layout->sectors * shugart_sector_bytes(layout->size_code);
}

static inline bool shugart_id_equal(struct shugart_id a, struct shugart_id b)
{
	return !memcmp(&a, &b, sizeof(a));
}

/* Steps from one cylinder to the next. */
static inline u32 shugart_map_stride(const struct shugart_disk_map *map)
{
	return map->flags & SHUGART_DOUBLE_STEP ? 2 : 1;
}

static inline u32 shugart_map_tracks(const struct shugart_disk_map *map)
{
	return map->cylinders * map->heads;
}

#endif
