/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting on the clock. */
#ifndef SHUGART_LIB_SLEEP_H
#define SHUGART_LIB_SLEEP_H

#include <linux/ktime.h>

void shugart_sleep_until(ktime_t deadline);

static inline void shugart_sleep_ns(u32 ns)
{
	shugart_sleep_until(ktime_add_ns(ktime_get(), ns));
}

/* The worker has real-time priority, and may be on the only core. */
static inline void shugart_let_others_run(ktime_t busy_since)
{
	shugart_sleep_ns((u32)(ktime_get() - busy_since) / 16);
}

#endif
