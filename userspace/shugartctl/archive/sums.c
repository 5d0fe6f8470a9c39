// SPDX-License-Identifier: GPL-2.0
/* SHA-256 sums, as sha256sum prints them. A name has no line break, so it needs no escapes. */
#include <fts.h>
#include <nettle/base16.h>
#include <nettle/sha2.h>

#include "shugartctl/archive/private.h"

#define SUM_DIGITS BASE16_ENCODE_LENGTH((size_t)SHA256_DIGEST_SIZE)
#define NAME_COLUMN (SUM_DIGITS + 2)

static int by_name(const FTSENT **a, const FTSENT **b)
{
	return strcmp((*a)->fts_name, (*b)->fts_name);
}

/* Sets errno if it fails. */
static bool sum_file(const char *path, char *hex)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	u8 buffer[1 << 16], digest[SHA256_DIGEST_SIZE];
	struct sha256_ctx hash;
	ssize_t size;

	if (fd < 0)
		return false;
	sha256_init(&hash);
	while ((size = read(fd, buffer, sizeof(buffer))) > 0)
		sha256_update(&hash, size, buffer);
	close(fd);
	sha256_digest(&hash, sizeof(digest), digest);
	base16_encode_update(hex, sizeof(digest), digest);
	return !size;
}

static int add_sum(FILE *sums, const FTSENT *entry, const char *name)
{
	char hex[SUM_DIGITS + 1] = "";

	if (entry->fts_info == FTS_D || entry->fts_info == FTS_DP || !strcmp(name, SUMS))
		return 0;
	if (entry->fts_pathlen >= PATH_MAX - PLACE_SIZE) {
		warning("%s has no sum, as its path is too long for sha256sum", entry->fts_name);
		return 0;
	}
	errno = entry->fts_errno;
	if (entry->fts_info != FTS_F || !sum_file(entry->fts_accpath, hex))
		return fail("%s: %m", name);
	fprintf(sums, "%s  %s\n", hex, name);
	return 0;
}

/* Of every file in @folder, as it is read back. */
int sums_write(const char *folder)
{
	FILE *sums = file_create(folder, SUMS);
	const FTSENT *entry;
	int err = 0;
	FTS *walk;

	if (!sums)
		return -1;
	walk = fts_open((char *[]){ (char *)folder, NULL }, FTS_PHYSICAL, by_name);
	while (walk && !err && (entry = fts_read(walk)))
		if (entry->fts_level)
			err = add_sum(sums, entry, entry->fts_path + strlen(folder) + 1);
	if (!err && errno)
		err = fail("%s: %m", folder);
	if (walk)
		fts_close(walk);
	return file_finish(sums, SUMS) ?: err;
}

/* Add the sums of one reading to those of the whole collection. */
void sums_gather(FILE *all, struct place place)
{
	char *line __auto_free = NULL;
	const struct path folder = place_folder(place);
	FILE *own = fopen(path_in(folder.text, SUMS).text, "re");
	size_t size;

	if (!own) {
		warning("%s/" SUMS ": %m", folder.text);
		return;
	}
	while (getline(&line, &size, own) > (ssize_t)NAME_COLUMN) {
		fwrite(line, 1, NAME_COLUMN, all);
		fputs(folder.text, all);
		putc('/', all);
		fputs(line + NAME_COLUMN, all);
	}
	fclose(own);
}
