/* SPDX-License-Identifier: GPL-2.0 */
/* Follows the track under the head from one ID field to the next. */
#ifndef SHUGART_HUNT_H
#define SHUGART_HUNT_H

#include "block/bus.h"

/* How long to listen in one go. */
#define SHUGART_HUNT_WINDOW_NS (12 * NSEC_PER_MSEC)

struct shugart_sight {
	struct shugart_mode mode;
	struct shugart_id id;
	enum shugart_density density; /* of the flux, even if it has no ID */
};

struct shugart_hunt {
	struct shugart_unit *unit;
	struct shugart_mode mode;
	u8 size_code; /* expected */
	bool eager; /* listen all the time, as if any byte could start an ID */
	ktime_t deadline;
	u32 windows;

	struct shugart_header header; /* the last one found */
	ktime_t ended_at; /* when its CRC passed the head */

	/* From an engine that is not live. */
	bool recorded;
	struct shugart_flux following; /* that ID, up to any seam */
	bool stalled;
};

/* How long one sector takes to pass, without its gap. */
static inline u32 shugart_hunt_span(const struct shugart_hunt *hunt)
{
	return shugart_bytes_ns(hunt->mode, shugart_sector_span(hunt->mode, hunt->size_code));
}

/* hunt.c */
void shugart_hunt_init(struct shugart_hunt *hunt, struct shugart_unit *unit,
		       struct shugart_mode mode, u8 size_code);
int shugart_hunt_next(struct shugart_hunt *hunt);
u32 shugart_hunt_pitch(const struct shugart_hunt *hunt);

/* survey.c */
bool shugart_any_id(struct shugart_unit *unit, struct shugart_flux flux,
		    struct shugart_sight *sight);
int shugart_glance(struct shugart_unit *unit, u32 ns, struct shugart_sight *sight);
bool shugart_belongs_here(const struct shugart_unit *unit, struct shugart_id id);
int shugart_listen(struct shugart_unit *unit, struct shugart_sight *sight);
int shugart_survey(struct shugart_unit *unit, struct shugart_census *census);

#endif
