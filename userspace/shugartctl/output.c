// SPDX-License-Identifier: GPL-2.0
/* Output that appears whole or not at all. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shugartctl/files.h"

int output_check_map(const char *path, const struct kind *kind, const struct shugart_disk_map *map)
{
	return kind_check_map(kind, map) ? fail("%s: %s", path, failure()) : 0;
}

int output_open(struct output *output, const char *path)
{
	mode_t mask = umask(0);
	struct stat status;
	int fd;

	umask(mask);
	if (!stat(path, &status) && !S_ISREG(status.st_mode))
		return fail("%s: not a regular file", path);
	if (!stat(path, &status) && access(path, W_OK))
		return fail("%s: %m", path);
	if (snprintf(output->temporary, sizeof(output->temporary), "%s.unfinished-XXXXXX", path) >=
	    sizeof(output->temporary))
		return fail("the output's name is too long");

	fd = mkostemp(output->temporary, O_CLOEXEC);
	output->file = fd < 0 ? NULL : fdopen(fd, "w+b");
	if (!output->file)
		return fail("%s: %m", path);
	fchmod(fd, 0666 & ~mask);
	return 0;
}

/* @path need not be the name that it was opened for. */
int output_commit(struct output *output, const char *path)
{
	FILE *file = output->file;

	if (fflush(file) || ferror(file) || fsync(fileno(file)) || rename(output->temporary, path))
		return fail("%s: %m", path);
	output->file = NULL;
	fclose(file);
	return 0;
}

void output_abandon(struct output *output)
{
	if (!output->file)
		return;
	fclose(output->file);
	unlink(output->temporary);
	output->file = NULL;
}
