// SPDX-License-Identifier: GPL-2.0
/* Geometries: their validation, and where an image's bytes lie on the disk. */
#include "codec/geometry.h"

const struct shugart_mode shugart_modes[SHUGART_MODES] = {
	{ 500, SHUGART_MFM }, { 250, SHUGART_MFM }, { 300, SHUGART_MFM },
	{ 125, SHUGART_FM },  { 150, SHUGART_FM },  { 250, SHUGART_FM },
};

/* A double-density disk is a fifth faster in a drive that turns at 360 rpm. */
struct shugart_mode shugart_mode_at(struct shugart_mode mode, u32 period_ns)
{
	if (mode.kbps && period_ns && !shugart_mode_is_high(mode)) {
		mode.kbps = shugart_period_is_360(period_ns) ? 300 : 250;
		if (mode.encoding == SHUGART_FM)
			mode.kbps /= 2;
	}
	return mode;
}

void shugart_geometry_set_period(struct shugart_geometry *geometry, u32 period_ns)
{
	struct shugart_layout *side = geometry->side;

	side[0].mode = shugart_mode_at(side[0].mode, period_ns);
	side[1].mode = shugart_mode_at(side[1].mode, period_ns);
	geometry->track0.mode = shugart_mode_at(geometry->track0.mode, period_ns);
}

/* Even with no gaps, more than this cannot be on a track. */
static const char *check_sectors(struct shugart_mode mode, u32 sectors, u8 size_code)
{
	u32 bytes, i = 0;

	while (!shugart_mode_equal(mode, shugart_modes[i]))
		if (++i == SHUGART_MODES)
			return "the data rate does not go with the encoding";
	if (!sectors || sectors > SHUGART_MAX_SECTORS)
		return "a track holds 1 to 64 sectors";
	if (size_code > SHUGART_MAX_SIZE_CODE)
		return "a sector holds 128 to 1024 bytes";

	bytes = sectors * (shugart_sector_bytes(size_code) + 24);
	if (shugart_bytes_ns(mode, 1) > shugart_mode_period(mode) / bytes)
		return "the sectors do not fit on a track";
	return NULL;
}

static const char *check_layout(const struct shugart_layout *layout,
				const struct shugart_layout *usual)
{
	if (layout->first + layout->sectors > 256)
		return "sector numbers end at 255";
	if (shugart_mode_class(layout->mode) != shugart_mode_class(usual->mode))
		return "the tracks differ in density";
	return check_sectors(layout->mode, layout->sectors, layout->size_code);
}

static bool layout_is_set(const struct shugart_layout *layout)
{
	return memchr_inv(layout, 0, sizeof(*layout));
}

/* Returns NULL, or what is wrong. */
const char *shugart_geometry_check(const struct shugart_geometry *geometry)
{
	const struct shugart_layout *side = geometry->side;
	const char *why;

	if (geometry->reserved || geometry->flags & ~(SHUGART_DOUBLE_STEP | SHUGART_SWAP_SIDES))
		return "unknown flags";
	if (geometry->heads < 1 || geometry->heads > 2)
		return "a disk has 1 or 2 sides";
	if (!geometry->cylinders ||
	    geometry->cylinders * shugart_geometry_stride(geometry) > SHUGART_MAX_CYLINDERS)
		return "a disk has 1 to 84 cylinders, or 42 if double-stepped";
	if (geometry->heads == 1 && layout_is_set(&side[1]))
		return "a single-sided disk has no second layout";

	why = check_layout(&side[0], side);
	if (!why && geometry->heads == 2)
		why = check_layout(&side[1], side);
	if (!why && layout_is_set(&geometry->track0))
		why = check_layout(&geometry->track0, side);
	return why;
}

/* Returns NULL, or what is wrong. */
const char *shugart_track_check(const struct shugart_track *track)
{
	const u8 known = SHUGART_SECTOR_DELETED | SHUGART_SECTOR_BAD_CRC | SHUGART_SECTOR_NO_DATA;
	const char *why;
	int i;

	if (track->position >= SHUGART_MAX_CYLINDERS || track->head > 1)
		return "no such track";
	why = check_sectors(track->mode, track->sectors, track->size_code);
	for (i = 0; !why && i < track->sectors; i++) {
		if (track->flags[i] & ~known)
			why = "unknown flags";
		if (track->id[i].size_code != track->size_code)
			why = "the sectors differ in size";
		if (shugart_track_find(track, track->id[i]) != i)
			why = "two sectors have the same ID";
	}
	return why;
}

const struct shugart_layout *shugart_geometry_layout(const struct shugart_geometry *geometry,
						     u32 number)
{
	if (!number && geometry->track0.sectors)
		return &geometry->track0;
	return &geometry->side[geometry->heads == 2 ? number % 2 : 0];
}

/* Where track @number starts in the image. */
u32 shugart_geometry_offset(const struct shugart_geometry *geometry, u32 number)
{
	u32 second = geometry->heads == 2 ? number / 2 : 0;

	if (!number)
		return 0;
	return shugart_layout_bytes(shugart_geometry_layout(geometry, 0)) +
	       (number - second - 1) * shugart_layout_bytes(geometry->side) +
	       second * shugart_layout_bytes(&geometry->side[1]);
}

u32 shugart_geometry_bytes(const struct shugart_geometry *geometry)
{
	return shugart_geometry_offset(geometry, shugart_geometry_tracks(geometry));
}

/* The track that holds byte @offset; the number of tracks if none does. */
u32 shugart_geometry_find(const struct shugart_geometry *geometry, u32 offset)
{
	u32 low = 0, high = shugart_geometry_tracks(geometry);

	while (low < high) {
		u32 middle = (low + high + 1) / 2;

		if (shugart_geometry_offset(geometry, middle) <= offset)
			low = middle;
		else
			high = middle - 1;
	}
	return low;
}

/* Describe track @number, with its sectors in image order. */
void shugart_geometry_track(const struct shugart_geometry *geometry, u32 number,
			    struct shugart_track *track)
{
	const struct shugart_layout *layout = shugart_geometry_layout(geometry, number);
	u32 cylinder = number / geometry->heads, i;

	*track = (struct shugart_track){
		.mode = layout->mode,
		.position = cylinder * shugart_geometry_stride(geometry),
		.head = (number % geometry->heads) ^ !!(geometry->flags & SHUGART_SWAP_SIDES),
		.sectors = layout->sectors,
		.size_code = layout->size_code,
	};
	for (i = 0; i < layout->sectors; i++)
		track->id[i] = (struct shugart_id){ cylinder, layout->head_id, layout->first + i,
						    layout->size_code };
}
