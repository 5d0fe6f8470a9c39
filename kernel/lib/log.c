// SPDX-License-Identifier: GPL-2.0
/* One drive's messages. */
#include "lib/log.h"

#define REPEAT_MS 5000

/* Log the cause of @err, unless it has just been logged. Returns @err. */
int shugart_report(struct shugart_log *log, int err)
{
	if (!err)
		return 0;
	if (!log->cause)
		shugart_log(err_ratelimited, log, "failed: %pe\n",
			    ERR_PTR(shugart_outcome_errno(err)));
	else if (log->cause != log->logged ||
		 ktime_ms_delta(ktime_get(), log->logged_at) > REPEAT_MS)
		shugart_log(err, log, "%s\n", log->cause);
	log->logged = log->cause;
	log->logged_at = ktime_get();
	log->cause = NULL;
	return err;
}
