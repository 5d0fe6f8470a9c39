/* SPDX-License-Identifier: GPL-2.0 */
/* Any length of a track's flux, as one stream. */
#ifndef SHUGARTCTL_RECORD_H
#define SHUGARTCTL_RECORD_H

#include "flux/join.h"
#include "device/device.h"

/* It ends at the first of its two limits. Starts zeroed, but for what is asked. */
struct recording {
	struct shugart_flux_track track;
	bool no_index; /* the disk gives no index pulses */
	s64 length_ns; /* 0 for no limit */
	u32 edges; /* of INDEX; likewise */
	s64 linger_ns; /* after the last of them */

	struct joiner joiner;
	u32 edges_per_turn; /* 0 until a whole revolution has been seen */
	u32 spoilt; /* captures that were thrown away */
};

int recording_step(struct device *device, struct recording *recording);
s64 recording_end(const struct recording *recording);
int recording_run(struct device *device, struct recording *recording);
void recording_free(struct recording *recording);

#endif
