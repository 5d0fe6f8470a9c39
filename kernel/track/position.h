/* SPDX-License-Identifier: GPL-2.0 */
/* Whether the head is where the drive thinks it is. Steps get lost, and nothing says so. */
#ifndef SHUGART_TRACK_POSITION_H
#define SHUGART_TRACK_POSITION_H

#include <linux/ktime.h>

#include "lib/flux.h"
#include "lib/units.h"

struct shugart_channel;

struct shugart_position {
	u32 stride; /* steps to a cylinder of this disk; 0 if it has no known IDs */
	ktime_t confirmed_at; /* when an ID last showed the head to be in its place */
	ktime_t flux_checked_at; /* when raw flux was last searched for such an ID */
	bool uncounted; /* there has been a write since the head's steps were last counted */
	bool wrote_astray; /* and the head then turned out not to be in its place */
	bool warned_narrow;
};

bool shugart_position_confirmed(const struct shugart_channel *channel);
bool shugart_position_fits(const struct shugart_channel *channel, struct shugart_id id);
bool shugart_flux_seems_astray(struct shugart_channel *channel, struct shugart_flux flux);
void shugart_position_lost(struct shugart_channel *channel);

#endif
