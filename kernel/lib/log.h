/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One drive's messages. A failure may be harmless, as when a poll finds no disk,
 * so its cause is only noted; whoever hands it to a user has it logged.
 */
#ifndef SHUGART_LIB_LOG_H
#define SHUGART_LIB_LOG_H

#include <linux/device.h>
#include <linux/ktime.h>

#include "lib/outcome.h"

struct shugart_log {
	struct device *dev; /* whose name starts each line */
	u32 number; /* the drive's, for tracepoints */
	const char *cause; /* of the last failure */
	const char *logged; /* the last cause that was, so as not to repeat it */
	ktime_t logged_at;
};

#define shugart_log(level, log, format, ...) dev_##level((log)->dev, format, ##__VA_ARGS__)

static inline int shugart_fail(struct shugart_log *log, int err, const char *cause)
{
	log->cause = cause;
	return err;
}

int shugart_report(struct shugart_log *log, int err);

#endif
