/* SPDX-License-Identifier: GPL-2.0 */
/*
 * As much of Linux as the driver and the simulator use, for a host program. It is included
 * ahead of each of their files, whose own <linux/...> headers are then empty.
 */
#ifndef RIG_OS_H
#define RIG_OS_H

#include "os/base.h"
#include "os/block.h"
#include "os/device.h"
#include "os/gpio.h"
#include "os/settings.h"
#include "os/spi.h"
#include "os/threads.h"

/* The interfaces here are the newest, so the driver's adapters have nothing to do. */
#define HAVE_BD_MAPPING
#define HAVE_BDEV_FLAGS
#define HAVE_BLK_MODE_T
#define HAVE_FREEZE_FLAGS
#define HAVE_GETGEO_DISK
#define HAVE_GPIO_SET_INT
#define HAVE_HRTIMER_SETUP
#define HAVE_KTHREAD_RUN_WORKER
#define HAVE_LINUX_UNALIGNED
#define HAVE_QUEUE_LIMITS_ARG
#define HAVE_REMOVE_VOID
#include "compat/compat.h"

#endif
