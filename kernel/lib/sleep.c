// SPDX-License-Identifier: GPL-2.0
/* Waiting on the clock. */
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "lib/sleep.h"

void shugart_sleep_until(ktime_t deadline)
{
	while (ktime_before(ktime_get(), deadline)) {
		set_current_state(TASK_IDLE);
		schedule_hrtimeout(&deadline, HRTIMER_MODE_ABS);
	}
}
