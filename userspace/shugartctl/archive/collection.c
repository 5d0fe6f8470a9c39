// SPDX-License-Identifier: GPL-2.0
/* The collection's folders, their numbers and its log. */
#include <dirent.h>
#include <sys/file.h>

#include "shugartctl/archive/private.h"

#define DISKS_MAX 999999

struct path path_in(const char *folder, const char *name)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), "%.63s/%.31s", folder, name);
	return path;
}

struct path place_folder(struct place place)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), place.reading > 1 ? "%04u/reading-%u" : "%04u",
		 place.disk, place.reading);
	return path;
}

struct path place_path(struct place place, const char *name)
{
	return path_in(place_folder(place).text, name);
}

/* The log marks a collection. Without it, a file with the name of one of ours is the user's own. */
static int check_names_are_ours(const char *directory)
{
	static const char *const names[] = { TABLE, PAGE, SUMS };

	for (u32 i = 0; i < ARRAY_SIZE(names) && !name_is_taken(LOG); i++)
		if (name_is_taken(names[i]))
			return fail("%s has a file %s, but no " LOG ", so it is not a collection",
				    directory, names[i]);
	return 0;
}

/* @directory becomes the working directory, and is made if need be. */
int collection_enter(const char *directory)
{
	int fd;

	if (folder_make(directory))
		return -1;
	if (chdir(directory))
		return fail("%s: %m", directory);
	if (check_names_are_ours(directory))
		return -1;
	fd = open(LOG, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	return fd < 0 ? fail("%s: %m", directory) : close(fd);
}

/* Returns a descriptor, whose closing ends the lock. */
int collection_lock(void)
{
	const int fd = open(".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	flock(fd, LOCK_EX);
	return fd;
}

static u32 disk_number(const char *name)
{
	const unsigned long number = strtoul(name, NULL, 10);

	return number <= DISKS_MAX && !strcmp(name, place_folder((struct place){ number }).text) ?
		       number :
		       0;
}

static int is_disk(const struct dirent *entry)
{
	return disk_number(entry->d_name) != 0;
}

static int by_number(const struct dirent **a, const struct dirent **b)
{
	return (int)disk_number((*a)->d_name) - (int)disk_number((*b)->d_name);
}

/* The latest reading of each disk, in order. Returns how many. The caller frees *@latest. */
int collection_list(struct place **latest)
{
	struct dirent **names __auto_free = NULL;
	const int count = scandir(".", &names, is_disk, by_number);

	if (count < 0)
		return fail("cannot list the collection: %m");
	*latest = must_calloc(count, sizeof(**latest));
	for (int i = 0; i < count; i++) {
		struct place next = { disk_number(names[i]->d_name), 2 };

		while (name_is_taken(place_folder(next).text))
			next.reading++;
		(*latest)[i] = (struct place){ next.disk, next.reading - 1 };
		free(names[i]);
	}
	return count;
}

/* A line that cannot be written, as on a full disk, has been printed all the same. */
void collection_log(const char *text)
{
	FILE *log = fopen(LOG, "ae");
	const time_t now = time(NULL);
	char date[32];

	if (!log)
		return;
	strftime(date, sizeof(date), "%F %T", localtime(&now));
	fprintf(log, "%s  %s\n", date, text);
	fclose(log);
}

/* Fails with NULL. */
FILE *file_create(const char *folder, const char *name)
{
	return fopen(path_in(folder, name).text, "w+bxe") ?: fail_null("%s: %m", name);
}

/* Close a file, and fail if any write to it has. */
int file_finish(FILE *file, const char *name)
{
	const bool failed = fflush(file) || ferror(file);

	if (failed)
		describe_failure("%s: %m", name);
	return fclose(file) && !failed ? fail("%s: %m", name) : -failed;
}
