// SPDX-License-Identifier: GPL-2.0
/*
 * Copies a volume's files into a directory. Every name is used relative to an open directory, and
 * no symbolic link below the top is followed, so nothing outside is touched.
 */
#include <sys/stat.h>
#include <unistd.h>

#include "device/device.h"

#define CHUNK 65536
#define DAMAGED ".damaged"
/* A FAT, exFAT or Windows filesystem refuses these in a name, and may refuse those at its end. */
#define AWKWARD "\"*:<>?\\|"
#define AWKWARD_LAST AWKWARD ". "

/* A directory that is being filled. */
struct place {
	const struct fs_file *directory; /* NULL if the place is not in use */
	int fd;
	char *path; /* as it is saved, from the top and with a slash at its end; empty for the top */
};

static char *join(const char *first, const char *second)
{
	char *both = must_calloc(strlen(first) + strlen(second) + 1, 1);

	stpcpy(stpcpy(both, first), second);
	return both;
}

static char *without_awkward(const char *name)
{
	char *plain = must_calloc(strlen(name) + 1, 3), *out = plain;

	for (; *name; name++)
		out += sprintf(out,
			       strchr(name[1] ? AWKWARD : AWKWARD_LAST, *name) ? "%%%02X" : "%c",
			       *name);
	return plain;
}

static void set_date(int fd, const struct fs_file *file)
{
	const struct timespec times[2] = { { .tv_nsec = UTIME_OMIT }, { fs_time(file) } };

	if (times[1].tv_sec)
		futimens(fd, times);
}

/* Returns a descriptor for the new file or directory, or -1. */
static int create(const struct extraction *extraction, int parent, const char *name, bool directory)
{
	if (directory) {
		if (mkdirat(parent, name, 0777) && (errno != EEXIST || !extraction->may_replace))
			return -1;
		return openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	}
	if (extraction->may_replace)
		unlinkat(parent, name, 0);
	return openat(parent, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

/* Bad sectors get their best readings, and what is lost is zeros. */
static int copy_contents(struct fs_tree *tree, struct fs_file *file, bool is_whole, int fd)
{
	for (u32 done = 0; done < file->located;) {
		const u32 length = min_t(u32, file->located - done, CHUNK);
		u8 buffer[CHUNK];
		ssize_t written;

		/* An image file may fail now, although it could be read a moment ago. */
		if (!fs_read(tree, file, done, buffer, length) && is_whole) {
			errno = EIO;
			return -1;
		}
		written = write(fd, buffer, length);
		if (written < 0)
			return -1;
		done += written;
	}
	set_date(fd, file);
	return 0;
}

static char *name_to_save(struct fs_tree *tree, const struct fs_file *file, const char *damage)
{
	char *marked __auto_free = join(file->name, DAMAGED);

	return must_strdup(damage && !file->is_directory ?
				   fs_unused_name(tree, file->parent, marked) :
				   file->name);
}

/*
 * Make @file in @parent, under *@name or one like it. Returns a directory's descriptor, or else 0.
 * The file has been read already, so signals need not wait long.
 */
static int save(struct extraction *extraction, int parent, struct fs_file *file, bool is_whole,
		char **name)
{
	HOLD_SIGNALS(held);
	int fd = create(extraction, parent, *name, file->is_directory), err, cause;

	if (fd < 0 && (errno == EINVAL || errno == ENOENT)) {
		char *refused __auto_free = *name, *plain __auto_free = without_awkward(refused);

		*name = must_strdup(fs_unused_name(&extraction->volume->tree, file->parent, plain));
		fd = create(extraction, parent, *name, file->is_directory);
	}
	if (fd < 0 || file->is_directory)
		return fd;
	err = copy_contents(&extraction->volume->tree, file, is_whole, fd);
	if (!close(fd) && !err)
		return 0;
	cause = errno;
	unlinkat(parent, *name, 0);
	errno = cause;
	return -1;
}

static void count(struct extraction *extraction, struct fs_file *file, const char *damage)
{
	struct fs_tree *tree = &extraction->volume->tree;

	extraction->damaged += !!damage;
	if (file->is_directory || file->companion_of)
		return;
	extraction->files++;
	extraction->whole += !damage && !(file->companion && fs_damage(tree, file->companion));
}

/* Save one entry in @place. If it is a directory, @inner gets it. */
static int take_entry(struct extraction *extraction, const struct place *place,
		      struct fs_file *file, struct place *inner)
{
	char *path __auto_free = fs_path(file), *name __auto_free = NULL;
	char *saved_as __auto_free = NULL;
	struct fs_tree *tree = &extraction->volume->tree;
	const char *damage = fs_damage(tree, file);
	int fd;

	name = name_to_save(tree, file, damage);
	if (volume_check(extraction->volume))
		return -1;
	fd = save(extraction, place->fd, file, !damage, &name);
	if (fd < 0)
		return errno == EEXIST ?
			       fail("%s%s exists; --force replaces it", place->path, name) :
			       fail("%s%s: %m", place->path, name);
	saved_as = join(place->path, name);
	count(extraction, file, damage);
	extraction->show(extraction->context, &(struct saved_file){ file, path, saved_as, damage });
	if (file->is_directory)
		*inner = (struct place){ file, fd, join(saved_as, "/") };
	return 0;
}

static void leave(struct place *place)
{
	set_date(place->fd, place->directory);
	close(place->fd);
	free(place->path);
	*place = (struct place){};
}

static int take_all(struct extraction *extraction, int top)
{
	struct fs_tree *tree = &extraction->volume->tree;
	struct place places[FS_DEPTH_MAX + 2] = { { &tree->root, top, "" } };
	u32 depth = 0;
	int err = 0;

	fs_for_each(tree, file) {
		while (depth && places[depth].directory != file->parent)
			leave(&places[depth--]);
		err = take_entry(extraction, &places[depth], file, &places[depth + 1]);
		if (err)
			break;
		if (places[depth + 1].directory)
			depth++;
	}
	while (depth)
		leave(&places[depth--]);
	return err ?: volume_check(extraction->volume);
}

/* With these names free, nothing that is there can be in the way or be mixed with the new files. */
static int check_names_are_free(struct extraction *extraction, int top)
{
	struct fs_tree *tree = &extraction->volume->tree;

	for (const struct fs_file *file = fs_list(tree, &tree->root); file; file = file->next) {
		char *marked __auto_free = join(file->name, DAMAGED);
		const char *taken = faccessat(top, marked, F_OK, AT_SYMLINK_NOFOLLOW) ? file->name :
											marked;

		if (!faccessat(top, taken, F_OK, AT_SYMLINK_NOFOLLOW))
			return fail("%s exists; --force replaces it", taken);
	}
	return 0;
}

/* Fails if @directory is something else, so that a slip of the user's costs no time. */
int extraction_check(const char *directory)
{
	struct stat status;

	if (!stat(directory, &status) && !S_ISDIR(status.st_mode))
		return fail("%s is not a directory; the files go in the one that is named last",
			    directory);
	return 0;
}

/* @directory is made if it is not there, as are those above it. */
int extraction_run(struct extraction *extraction, const char *directory)
{
	int top, err;

	if (folder_make(directory))
		return -1;
	top = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (top < 0)
		return fail("%s: %m", directory);
	err = (!extraction->may_replace && check_names_are_free(extraction, top)) ||
	      take_all(extraction, top);
	close(top);
	if (err && !extraction->volume->error)
		return fail("%s: %s", directory, failure());
	return -err;
}
