/* SPDX-License-Identifier: GPL-2.0 */
/* The thread that owns a bus. */
#ifndef SHUGART_CORE_WORKER_H
#define SHUGART_CORE_WORKER_H

#include <linux/device.h>
#include <linux/kthread.h>

struct kthread_worker *shugart_worker_create(struct device *dev);

#endif
