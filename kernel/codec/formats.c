// SPDX-License-Identifier: GPL-2.0
/* Disk formats that have a name. Others work too; these can be asked for. */
#include "codec/formats.h"

/* Name, mode, cylinders, heads, sectors, size code, first sector, side IDs all 0, rpm. */
const struct shugart_format shugart_formats[] = {
	{ "pc-1440", { 500, SHUGART_MFM }, 80, 2, 18, 2, 1, false, 300 },
	{ "pc-1200", { 500, SHUGART_MFM }, 80, 2, 15, 2, 1, false, 360 },
	{ "pc-720", { 250, SHUGART_MFM }, 80, 2, 9, 2, 1 },
	{ "pc-360", { 250, SHUGART_MFM }, 40, 2, 9, 2, 1 },
	{ "pc-320", { 250, SHUGART_MFM }, 40, 2, 8, 2, 1 },
	{ "pc-180", { 250, SHUGART_MFM }, 40, 1, 9, 2, 1 },
	{ "pc-160", { 250, SHUGART_MFM }, 40, 1, 8, 2, 1 },
	{ "dmf-1680", { 500, SHUGART_MFM }, 80, 2, 21, 2, 1, false, 300 },
	{ "pc98-1232", { 500, SHUGART_MFM }, 77, 2, 8, 3, 1, false, 360 },
	{ "msx-360", { 250, SHUGART_MFM }, 80, 1, 9, 2, 1 },
	{ "atari-400", { 250, SHUGART_MFM }, 80, 1, 10, 2, 1 },
	{ "atari-738", { 250, SHUGART_MFM }, 82, 2, 9, 2, 1 },
	{ "atari-800", { 250, SHUGART_MFM }, 80, 2, 10, 2, 1 },
	{ "atari-820", { 250, SHUGART_MFM }, 82, 2, 10, 2, 1 },
	{ "dfs-100", { 125, SHUGART_FM }, 40, 1, 10, 1, 0, true },
	{ "dfs-200", { 125, SHUGART_FM }, 80, 1, 10, 1, 0, true },
	{ "dfs-400", { 125, SHUGART_FM }, 80, 2, 10, 1, 0, true },
	{ "adfs-160", { 250, SHUGART_MFM }, 40, 1, 16, 1, 0 },
	{ "adfs-320", { 250, SHUGART_MFM }, 80, 1, 16, 1, 0 },
	{ "adfs-640", { 250, SHUGART_MFM }, 80, 2, 16, 1, 0 },
	{ "adfs-800", { 250, SHUGART_MFM }, 80, 2, 5, 3, 0 },
	{ "adfs-1600", { 500, SHUGART_MFM }, 80, 2, 10, 3, 0, false, 300 },
	{},
};

const struct shugart_format *shugart_format_by_name(const char *name)
{
	const struct shugart_format *format;

	for (format = shugart_formats; format->name; format++)
		if (!strcmp(format->name, name))
			return format;
	return NULL;
}

/* NULL if the geometry has no name. */
const struct shugart_format *shugart_format_of(const struct shugart_geometry *geometry)
{
	const struct shugart_layout *layout = geometry->side;
	struct shugart_mode mode = shugart_mode_at(layout->mode, SHUGART_PERIOD_300_NS);
	const struct shugart_format *format;

	for (format = shugart_formats; format->name; format++)
		if (shugart_mode_equal(format->mode, mode) &&
		    format->cylinders == geometry->cylinders && format->heads == geometry->heads &&
		    format->sectors == layout->sectors && format->size_code == layout->size_code &&
		    format->first == layout->first && !geometry->track0.sectors)
			return format;
	return NULL;
}

void shugart_format_geometry(const struct shugart_format *format, struct shugart_geometry *geometry)
{
	u8 side;

	*geometry = (struct shugart_geometry){
		.cylinders = format->cylinders,
		.heads = format->heads,
	};
	for (side = 0; side < format->heads; side++)
		geometry->side[side] = (struct shugart_layout){
			.mode = format->mode,
			.sectors = format->sectors,
			.size_code = format->size_code,
			.first = format->first,
			.head_id = format->zero_head_id ? 0 : side,
		};
}

/*
 * Describe track @number as it is best formatted. Where the gaps are too short
 * for a controller to get from one sector to the next, as on DMF, interleave.
 */
void shugart_format_track(const struct shugart_geometry *geometry, u32 number, u32 period_ns,
			  struct shugart_track *track)
{
	struct shugart_gaps gaps;

	shugart_geometry_track(geometry, number, track);
	if (!shugart_track_gaps(track->mode, track->sectors, track->size_code, period_ns, &gaps) &&
	    shugart_bytes_ns(track->mode, gaps.gap3) < 500 * NSEC_PER_USEC)
		shugart_track_interleave(track, 2, 0);
}
