// SPDX-License-Identifier: GPL-2.0
/* Image files by name, and output that appears whole or not at all. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shugartctl/files.h"

int file_kind(const char *path, enum file_kind *kind)
{
	static const char *const raw[] = {
		".img", ".ima", ".raw", ".bin", ".dsk", ".st",
		".ssd", ".dsd", ".adl", ".hdm", ".flp", ".vfd",
	};
	const char *suffix = strrchr(path, '.') ?: "";

	*kind = !strcasecmp(suffix, ".scp") ? FILE_SCP :
		!strcasecmp(suffix, ".imd") ? FILE_IMD :
					      FILE_IMG;
	for (u32 i = 0; i < ARRAY_SIZE(raw); i++)
		if (*kind != FILE_IMG || !strcasecmp(suffix, raw[i]))
			return 0;
	return fail("%s: the name must end in .img, .imd or .scp", path);
}

bool same_file(const char *a, const char *b)
{
	struct stat first, second;

	return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

static int load_scp(struct source *source, FILE *file)
{
	struct scp_reader reader;

	if (scp_open(&reader, file))
		return -1;
	if (reader.bad_checksum)
		fputs("shugartctl: warning: the SCP file's checksum is wrong; each sector is still checked\n",
		      stderr);
	return scp_to_image(&reader, &source->image, source->view, source->context);
}

static int load_img(struct source *source, FILE *file, const char *path,
		    const struct shugart_disk_map *format)
{
	if (format)
		source->map = *format;
	else if (img_guess(file, strrchr(path, '.') ?: "", &source->map))
		return -1;
	/* In an image, a track's place is its cylinder. */
	source->map.flags &= ~SHUGART_DOUBLE_STEP;
	return img_read(file, &source->map, &source->image);
}

static int load(struct source *source, FILE *file, const char *path,
		const struct shugart_disk_map *format)
{
	struct stat status;

	if (fstat(fileno(file), &status) || !S_ISREG(status.st_mode))
		return fail("not a regular file");
	if (!status.st_size)
		return fail("the file is empty");
	if (source->kind == FILE_SCP)
		return load_scp(source, file);
	if (source->kind == FILE_IMD)
		return imd_read(file, &source->image);
	return load_img(source, file, path, format);
}

/* @source->kind must be set. @format, which may be NULL, is for a raw image. */
int source_load(struct source *source, const char *path, const struct shugart_disk_map *format)
{
	/* Not to wait for a writer if it is a FIFO. */
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), err;
	FILE *file = fd < 0 ? NULL : fdopen(fd, "rb");

	if (!file)
		return fail("%s: %m", path);
	err = load(source, file, path, format);
	fclose(file);
	return err ? fail("%s: %s", path, failure()) : 0;
}

/* Find the map of an image that came from flux or from an ImageDisk file. */
int source_detect(struct source *source)
{
	struct shugart_detected result;

	if (image_detect(&source->image, &result))
		return -1;
	source->map = result.map;
	shugart_detect_describe(&result, "--format", source->note);
	return 0;
}

void source_free(struct source *source)
{
	image_free(&source->image);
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
