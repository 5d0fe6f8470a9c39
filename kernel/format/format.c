// SPDX-License-Identifier: GPL-2.0
/* The list of formats, and the questions that are put to all of them. */
#include "format/format.h"

/* No sector's ID, marks and checksums take fewer bytes. */
#define SECTOR_OVERHEAD_MIN 24

const struct shugart_format *const shugart_formats[] = {
	&shugart_ibm_format,
	&shugart_amiga_format,
	&shugart_mac_format,
	NULL,
};

/* NULL if no format has this mode. */
const struct shugart_format *shugart_format_for(struct shugart_mode mode)
{
	u32 i, j;

	mode = shugart_mode_unslowed(mode);
	for (i = 0; shugart_formats[i]; i++)
		for (j = 0; j < shugart_formats[i]->mode_count; j++)
			if (shugart_mode_equal(shugart_formats[i]->modes[j], mode))
				return shugart_formats[i];
	return NULL;
}

/* Find an ID of a high-density disk for 360 rpm that turns at 300. */
static bool recognise_slowed(struct shugart_decoder *decoder, struct shugart_flux flux,
			     struct shugart_sight *sight)
{
	const struct shugart_format *format = &shugart_ibm_format;
	struct shugart_header header;
	u32 i, cursor = 0;

	for (i = 0; i < format->mode_count; i++) {
		sight->mode = shugart_mode_slowed(format->modes[i]);
		if (shugart_mode_is_slowed(sight->mode) &&
		    format->search->has_mode(decoder, flux, sight->mode) &&
		    format->find_header(decoder, sight->mode, flux, &cursor, &header)) {
			sight->id = header.id;
			return true;
		}
	}
	return false;
}

/*
 * Find the first ID in @flux, whatever its format and mode. If there is none, only
 * the density is set, for a disk that turns in @period_ns.
 */
bool shugart_recognise(struct shugart_decoder *decoder, struct shugart_flux flux, u32 period_ns,
		       struct shugart_sight *sight)
{
	struct shugart_header header;
	u32 i;

	for (i = 0; shugart_formats[i]; i++) {
		u32 cursor = 0;

		if (!shugart_formats[i]->recognise(decoder, flux, &sight->mode) ||
		    !shugart_formats[i]->find_header(decoder, sight->mode, flux, &cursor, &header))
			continue;
		sight->id = header.id;
		sight->density = shugart_mode_is_high(sight->mode) ? SHUGART_DENSITY_HIGH :
								     SHUGART_DENSITY_DOUBLE;
		return true;
	}
	sight->density = shugart_flux_density(flux, period_ns);
	return sight->density == SHUGART_DENSITY_HIGH && !shugart_period_is_360(period_ns) &&
	       recognise_slowed(decoder, flux, sight);
}

/* Could a track hold @sectors with @bytes in all, even with no gaps? NULL, or why not. */
const char *shugart_check_capacity(struct shugart_mode mode, u32 sectors, u32 bytes)
{
	if (!shugart_format_for(mode) || shugart_mode_is_slowed(mode))
		return "the data rate does not go with the encoding";
	if (!sectors || sectors > SHUGART_MAX_SECTORS)
		return "a track holds 1 to 64 sectors";
	if (bytes > SHUGART_MAX_TRACK_BYTES ||
	    shugart_bytes_ns(mode, bytes + sectors * SECTOR_OVERHEAD_MIN) >
		    shugart_mode_period(mode))
		return "the sectors do not fit on a track";
	return NULL;
}

/* Can a sector in @mode, which must be some format's, have @id and @flags? NULL, or why not. */
const char *shugart_check_id(struct shugart_mode mode, struct shugart_id id, u8 flags)
{
	const struct shugart_format *format = shugart_format_for(mode);

	return format->check_sector ? format->check_sector(id, flags) : NULL;
}
