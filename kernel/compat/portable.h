/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel helpers that code shared with the host may use. */
#ifndef SHUGART_PORTABLE_H
#define SHUGART_PORTABLE_H

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/build_bug.h>
#include <linux/crc-itu-t.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/types.h>

#define SHUGART_FIELD_MAX 1024
#else
#include "common/kernel.h"

/* Image files may hold larger sectors than the block device serves. */
#define SHUGART_FIELD_MAX 8192
#endif

#include "uapi/shugart.h"

#endif
