// SPDX-License-Identifier: GPL-2.0
/* A disk's dates. Its machine knew no time zones, so they are those of the clock on the wall. */
#include "fs/private.h"

/* Returns 0 if there is no such time. */
s64 fs_date(u32 year, u32 month, u32 day, u32 hour, u32 minute, u32 second)
{
	struct tm time = { second, minute, hour, day, month - 1, year - 1900 };

	if (!month || month > 12 || !day || hour > 23 || minute > 59 || second > 59)
		return 0;
	return max_t(s64, timegm(&time), 0);
}

/* Returns false if @file has no date, or one that this system cannot hold. */
bool fs_wall_clock(const struct fs_file *file, struct tm *parts)
{
	const time_t seconds = file->modified;

	return seconds && seconds == file->modified && gmtime_r(&seconds, parts);
}

/* When the clock here showed the file's date, or 0. */
time_t fs_time(const struct fs_file *file)
{
	struct tm parts;

	if (!fs_wall_clock(file, &parts))
		return 0;
	parts.tm_isdst = -1;
	return max_t(time_t, mktime(&parts), 0);
}
