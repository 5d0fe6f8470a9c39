// SPDX-License-Identifier: GPL-2.0
/* Looks at a track of which nothing is known. */
#include "block/hunt.h"
#include "flux/line.h"

/* It takes more than one to tell that a track is recorded. */
#define REGULAR_WINDOWS 2

/* Find the first ID in @flux, whatever its mode. */
bool shugart_any_id(struct shugart_unit *unit, struct shugart_flux flux,
		    struct shugart_sight *sight)
{
	struct shugart_decoder *decoder = &unit->bus->scratch->decoder;
	struct shugart_header header;
	u32 cursor = 0;

	if (!shugart_find_mode(decoder, flux, &sight->mode) ||
	    !shugart_find_id(decoder, sight->mode, flux, &cursor, &header))
		return false;
	sight->id = header.id;
	return true;
}

/*
 * Wait for any ID to pass the head. -ETIMEDOUT if none does within @ns; then
 * @sight has only the density, which is SHUGART_DENSITY_NONE for a blank track.
 */
int shugart_glance(struct shugart_unit *unit, u32 ns, struct shugart_sight *sight)
{
	ktime_t deadline = ktime_add_ns(ktime_get(), ns);
	struct shugart_bus *bus = unit->bus;
	u32 windows[SHUGART_DENSITY_HIGH + 1] = {};

	while (ktime_before(ktime_get(), deadline)) {
		struct shugart_capture capture = {
			.flux = bus->scratch->window,
			.size = SHUGART_WINDOW_FLUX,
			.window_ns = SHUGART_HUNT_WINDOW_NS,
		};
		int err = bus->engine->ops->capture(bus->engine, &capture);
		struct shugart_flux flux = { capture.flux, capture.count };

		if (err)
			return err;
		if (shugart_any_id(unit, flux, sight)) {
			sight->density = shugart_mode_is_high(sight->mode) ? SHUGART_DENSITY_HIGH :
									     SHUGART_DENSITY_DOUBLE;
			return 0;
		}
		windows[shugart_flux_density(flux, unit->drive.period_ns)]++;
		shugart_let_others_run(capture.start);
	}

	/* A stretch of high density may have no short intervals, but not the reverse. */
	if (windows[SHUGART_DENSITY_HIGH] >= REGULAR_WINDOWS)
		sight->density = SHUGART_DENSITY_HIGH;
	else if (windows[SHUGART_DENSITY_DOUBLE] >= REGULAR_WINDOWS)
		sight->density = SHUGART_DENSITY_DOUBLE;
	else
		sight->density = SHUGART_DENSITY_NONE;
	return -ETIMEDOUT;
}

/* A glance that lasts a whole revolution. */
int shugart_listen(struct shugart_unit *unit, struct shugart_sight *sight)
{
	u32 period = unit->drive.period_ns;

	return shugart_glance(unit, period + period / 20, sight);
}

/* Would the disk, as it was found, have @id under the head? */
bool shugart_belongs_here(const struct shugart_unit *unit, struct shugart_id id)
{
	const struct shugart_geometry *geometry = unit->found.cylinders ? &unit->found :
									  &unit->geometry;
	int stride = shugart_geometry_stride(geometry);

	/* Between two wide tracks, a narrow head may pick up either. */
	return abs(id.cylinder * stride - unit->drive.position) < stride;
}

/* Count the IDs of the track under the head. */
int shugart_survey(struct shugart_unit *unit, struct shugart_census *census)
{
	struct shugart_hunt hunt;
	struct shugart_sight sight;
	struct shugart_id first;
	u32 seen;
	int err;

	memset(census, 0, sizeof(*census));
	err = shugart_listen(unit, &sight);
	if (err)
		return err == -ETIMEDOUT ? 0 : err;

	/* The largest size allows time enough for any; the first ID corrects it. */
	shugart_hunt_init(&hunt, unit, sight.mode, SHUGART_MAX_SIZE_CODE);
	for (seen = 0; seen < U8_MAX; seen++) {
		err = shugart_hunt_next(&hunt);
		if (err || (seen && shugart_id_equal(hunt.header.id, first)))
			break;
		if (!seen)
			first = hunt.header.id;
		hunt.size_code = min_t(u8, hunt.header.id.size_code, SHUGART_MAX_SIZE_CODE);
		shugart_census_add(census, sight.mode, hunt.header.id);
	}
	return err == -ETIMEDOUT ? 0 : err;
}
