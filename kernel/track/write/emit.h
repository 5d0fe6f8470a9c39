/* SPDX-License-Identifier: GPL-2.0 */
/* Every write goes to the engine through here. */
#ifndef SHUGART_TRACK_EMIT_H
#define SHUGART_TRACK_EMIT_H

#include <linux/ktime.h>

#include "engine/transfer.h"
#include "format/format.h"

struct shugart_channel;

struct shugart_emitter {
	u32 steady_ns; /* of pulses that were sent on time since the last stall */
	ktime_t steady_at; /* when the last of them was */
	u32 gates; /* times that WRITE GATE has been opened */
	u32 lateness; /* times that a track was not ready to send when its time came */
};

struct shugart_encoder shugart_emit_encoder(struct shugart_channel *channel,
					    struct shugart_mode mode, u32 skip);
int shugart_emit(struct shugart_channel *channel, struct shugart_emission *emission);
bool shugart_emit_must_stop(void *drive);
int shugart_rehearse(struct shugart_channel *channel, struct shugart_mode mode, u32 write_ns,
		     u32 least_ns);

#endif
