/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls for raw flux. Their callers have checked the permissions. */
#ifndef SHUGART_BLOCK_RAW_H
#define SHUGART_BLOCK_RAW_H

#include "block/unit.h"

int shugart_raw_capture(struct shugart_unit *unit, void __user *arg);
int shugart_raw_write(struct shugart_unit *unit, void __user *arg);
int shugart_raw_erase(struct shugart_unit *unit, void __user *arg);

#endif
