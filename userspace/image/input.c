// SPDX-License-Identifier: GPL-2.0
/* An image file that is being read. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "image/kind.h"

#define CHUNK 65536

/* Open a regular file for reading. Fails with NULL. */
FILE *open_regular(const char *path)
{
	/* O_NONBLOCK keeps a FIFO from waiting for a writer. */
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	FILE *file = fd < 0 ? NULL : fdopen(fd, "rb");
	struct stat status;

	if (!file)
		return fail_null("%m");
	if (!fstat(fd, &status) && S_ISREG(status.st_mode))
		return file;
	describe_failure("not a regular file");
	fclose(file);
	errno = EINVAL;
	return NULL;
}

/* Open another file of the input's set. Fails with NULL, and with ENOENT if there is none. */
FILE *input_open_sibling(const struct input *input, const char *path)
{
	for (u32 i = 0; i < input->member_count; i++) {
		FILE *file;

		if (strcmp(input->members[i].name, path) != 0)
			continue;
		file = fdopen(dup(fileno(input->members[i].file)), "rb");
		if (!file)
			return fail_null("%m");
		rewind(file);
		return file;
	}
	errno = ENOENT;
	return input->member_count ? NULL : open_regular(path);
}

bool same_file(const char *a, const char *b)
{
	struct stat first, second;

	return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

/* @suffixes is like ".img .ima", or NULL. */
bool has_suffix(const char *path, const char *suffixes)
{
	const char *own = strrchr(path, '.');

	while (own && suffixes && *suffixes) {
		size_t length = strcspn(suffixes, " ");

		if (length == strlen(own) && !strncasecmp(own, suffixes, length))
			return true;
		suffixes += length + !!suffixes[length];
	}
	return false;
}

/* Learn the size and the first bytes. It keeps the options, and leaves @file at its start. */
int input_begin(struct input *input, FILE *file, const char *path)
{
	input->file = file;
	input->path = path;
	if (fseeko(file, 0, SEEK_END))
		return fail("cannot seek in it: %m");
	input->size = ftello(file);
	if (!input->size)
		return fail("the file is empty");
	memset(input->head, 0, sizeof(input->head));
	if (input_read_at(input, 0, input->head, min_t(u64, input->size, sizeof(input->head))))
		return -1;
	rewind(file);
	return 0;
}

/* Read on from where the last read ended. */
int input_take(struct input *input, void *buffer, size_t size)
{
	if (fread(buffer, 1, size, input->file) == size)
		return 0;
	return ferror(input->file) ? fail("cannot read it: %m") :
				     fail("the file is truncated: it ends inside a track");
}

int input_read_at(struct input *input, u64 offset, void *buffer, size_t size)
{
	if (offset + size > input->size)
		return fail("the file is truncated: it has %llu bytes and refers to byte %llu",
			    input->size, offset + size);
	if (fseeko(input->file, (off_t)offset, SEEK_SET))
		return fail("cannot seek in it: %m");
	return input_take(input, buffer, size);
}

/* Is the rest of the file one byte over and over? */
bool input_is_filler_from(struct input *input, u64 offset)
{
	u8 buffer[CHUNK];
	int filler = -1;

	for (; offset < input->size; offset += CHUNK) {
		size_t size = min_t(u64, input->size - offset, CHUNK);

		if (input_read_at(input, offset, buffer, size))
			return false;
		filler = filler < 0 ? *buffer : filler;
		if (memchr_inv(buffer, filler, size))
			return false;
	}
	return true;
}

/* Copy the whole file. The caller finds errors in writing with ferror(). */
int input_copy(struct input *input, FILE *to)
{
	u8 buffer[CHUNK];

	for (u64 offset = 0; offset < input->size; offset += CHUNK) {
		size_t size = min_t(u64, input->size - offset, CHUNK);

		if (input_read_at(input, offset, buffer, size))
			return -1;
		fwrite(buffer, 1, size, to);
	}
	return 0;
}

static bool read_bytes(void *context, u32 offset, void *buffer, u32 length)
{
	struct input *input = context;

	if ((u64)offset + length <= sizeof(input->head))
		return memcpy(buffer, input->head + offset, length);
	memset(buffer, 0, length);
	return !input_read_at(input, offset, buffer, length);
}

/* A raw image as a disk for the filesystems to read. */
struct fs_disk input_as_disk(struct input *input)
{
	return (struct fs_disk){ read_bytes, input, min_t(u64, input->size, U32_MAX) };
}

/* The part of a file that a filesystem is looked for in. */
struct volume_place {
	struct input *input;
	u32 offset;
};

static bool read_place(void *context, u32 offset, void *buffer, u32 length)
{
	const struct volume_place *place = context;

	return read_bytes(place->input, place->offset + offset, buffer, length);
}

/* If the file is a raw image, does a volume of @fs start at @offset? */
bool input_has_volume(struct input *input, u32 offset, const struct filesystem *fs,
		      struct fs_volume *volume)
{
	struct volume_place place = { input, offset };
	const u64 size = input->size - min_t(u64, input->size, offset);
	const struct fs_disk disk = { read_place, &place, min_t(u64, size, U32_MAX) };

	return fs_recognise(fs, &disk, volume);
}

/* If the file is a raw image in the format of @map, has it the CP/M that is usual there? */
bool input_has_cpm(struct input *input, const struct shugart_disk_map *map)
{
	const struct fs_disk disk = { read_bytes, input, shugart_map_bytes(map), map };
	DEFINE_TREE(tree);

	return fs_open_as(&tree, &cpm_fs, &disk, (struct fs_options){});
}
