/* SPDX-License-Identifier: GPL-2.0 */
/* Where a write of a track's flux is to begin and end. */
#ifndef SHUGART_IMAGE_SPLICE_H
#define SHUGART_IMAGE_SPLICE_H

#include "flux/loop.h"

u32 splice_choose(const struct loop *loop, const struct shugart_format *format);

#endif
