// SPDX-License-Identifier: GPL-2.0
/*
 * The folder of a disk that is not yet in the collection. While nobody works on it, it holds only
 * the flux, under names that say that it is partial. Whoever works on it has a lock on it.
 */
#include <glob.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "shugartctl/archive/private.h"

#define PREFIX "unfinished-"

static const char *const flux_names[][2] = { { FLUX PARTIAL, FLUX },
					     { FLUX_AGAIN PARTIAL, FLUX_AGAIN } };

/* Give the flux its final names, or take them back. */
static int rename_flux(const char *folder, bool final)
{
	for (u32 i = 0; i < ARRAY_SIZE(flux_names); i++)
		if (rename(path_in(folder, flux_names[i][!final]).text,
			   path_in(folder, flux_names[i][final]).text) &&
		    errno != ENOENT)
			return fail("%s: %m", flux_names[i][final]);
	return 0;
}

/* Remove what has been made from the flux. Returns false, with the folder gone, if it has no flux. */
static bool tidy(const char *folder)
{
	static const char *const made[] = { RECORD, SUMS, FINGERPRINT, PICTURE, LISTING, FILES };
	glob_t images = {};

	for (u32 i = 0; i < ARRAY_SIZE(made); i++)
		folder_remove(path_in(folder, made[i]).text);
	glob(path_in(folder, "disk.*").text, 0, NULL, &images);
	for (size_t i = 0; i < images.gl_pathc; i++)
		unlink(images.gl_pathv[i]);
	globfree(&images);
	rename_flux(folder, false);
	for (u32 i = 0; i < ARRAY_SIZE(flux_names); i++)
		if (scp_file_is_empty(path_in(folder, *flux_names[i]).text))
			unlink(path_in(folder, *flux_names[i]).text);
	return rmdir(folder);
}

/* Returns a descriptor, or -1 if another program has the folder. */
static int lock_folder(const char *folder)
{
	const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);

	if (fd < 0 || !flock(fd, LOCK_EX | LOCK_NB))
		return fd;
	close(fd);
	return -1;
}

static int list_folders(glob_t *folders)
{
	return glob(PREFIX "??????", 0, NULL, folders);
}

/* Tidy what a power cut has left, and say what waits to be finished. */
void unfinished_survey(void)
{
	glob_t folders = {};

	list_folders(&folders);
	for (size_t i = 0; i < folders.gl_pathc; i++) {
		int lock __attribute__((cleanup(close_lock))) = lock_folder(folders.gl_pathv[i]);

		if (lock >= 0 && tidy(folders.gl_pathv[i]))
			printf("%s has a part of a disk. Put that disk in to finish it.\n",
			       folders.gl_pathv[i]);
	}
	globfree(&folders);
}

static int take_folder(struct entry *entry, const char *folder)
{
	entry->lock = lock_folder(folder);
	if (entry->lock < 0)
		return -1;
	snprintf(entry->folder, sizeof(entry->folder), "%s", folder);
	return 0;
}

/* Returns 1 if @entry now has a folder that an earlier run began of this disk. */
static int find_earlier(struct entry *entry)
{
	glob_t folders = {};
	int found = 0;

	list_folders(&folders);
	for (size_t i = 0; i < folders.gl_pathc && !found; i++) {
		if (take_folder(entry, folders.gl_pathv[i]))
			continue;
		if (tidy(entry->folder))
			found = master_goes_on_from(&entry->master,
						    path_in(entry->folder, FLUX PARTIAL).text);
		if (found <= 0)
			unfinished_leave(entry);
	}
	globfree(&folders);
	return found;
}

/* Give @entry the folder that was begun of its disk, or else a new one. */
int unfinished_find(struct entry *entry)
{
	const int found = find_earlier(entry);
	char folder[] = PREFIX "XXXXXX";

	if (found)
		return min(found, 0);
	/* mkdtemp() finds a free name, but would keep the folder from other users. */
	entry->is_fatal = !mkdtemp(folder) || rmdir(folder) || mkdir(folder, 0777) ||
			  take_folder(entry, folder);
	return entry->is_fatal ? fail("cannot make a folder: %m") : 0;
}

/* Everything is on the medium before the folder gets its number. */
int unfinished_publish(struct entry *entry)
{
	const struct path to = place_folder(entry->place);

	if (rename_flux(entry->folder, true) || sums_write(entry->folder))
		return -1;
	if (syncfs(entry->lock) || rename(entry->folder, to.text))
		return fail("%s: %m", to.text);
	*entry->folder = '\0';
	return syncfs(entry->lock) ? fail("%s: %m", to.text) : 0;
}

/* A folder that has not got its number keeps its flux alone. */
void unfinished_leave(struct entry *entry)
{
	if (*entry->folder)
		tidy(entry->folder);
	*entry->folder = '\0';
	close_lock(&entry->lock);
	entry->lock = -1;
}
