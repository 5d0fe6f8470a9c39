// SPDX-License-Identifier: GPL-2.0
/* Makes and removes whole folders. */
#include <ftw.h>
#include <unistd.h>

#include "common/process.h"

/* Make the folder if it is not there, and those above it. */
int folder_make(const char *path)
{
	char *part __auto_free = must_strdup(path);
	size_t end = 0;

	do {
		end += strspn(path + end, "/");
		end += strcspn(path + end, "/");
		part[end] = '\0';
		if (access(part, F_OK) && mkdir(part, 0777))
			return fail("%s: %m", part);
		part[end] = path[end];
	} while (path[end]);
	return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

/* With all that is in it. No symbolic link is followed. */
void folder_remove(const char *path)
{
	nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}
