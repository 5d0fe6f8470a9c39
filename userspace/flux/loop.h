/* SPDX-License-Identifier: GPL-2.0 */
/* A revolution of a file's flux, which runs on into the next with no pulse lost or doubled. */
#ifndef SHUGART_IMAGE_LOOP_H
#define SHUGART_IMAGE_LOOP_H

#include "flux/flux.h"

struct loop {
	struct turn turn; /* at the start of @ns */
	u32 count; /* with the next revolution */
	u16 ns[2 * TURN_FLUX_MAX];
};

int loop_read(struct flux_source *source, u32 choice, u32 turns, struct loop *loop);

#endif
