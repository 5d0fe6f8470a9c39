// SPDX-License-Identifier: GPL-2.0
/* Finds the image among the files of a zip file. */
#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <fnmatch.h>

#include "image/unpack/packed.h"

#define LIBRARY "libarchive.so.13"
#define ENTRIES_MAX 10000
#define SMALLEST_DISK 80000

/* With the libraries that it needs, libarchive takes longer to load than most commands to run. */
static void *library;
#define CALL(function, ...) (((__typeof__(&function))dlsym(library, #function))(__VA_ARGS__))

struct unpacking {
	struct input *input;
	struct archive *archive;
	u32 images; /* so far; a set of streams counts as one */
	char names[256]; /* of the first of those, for a message */
};

static const char *error_of(struct archive *archive)
{
	return CALL(archive_error_string, archive) ?: "it is damaged";
}

static int read_entry(void *archive, void *buffer, u32 size)
{
	const int done = (int)CALL(archive_read_data, archive, buffer, size);

	return done < 0 ? fail("%s", error_of(archive)) : done;
}

static bool is_stream(const char *name)
{
	return !fnmatch(STREAM_NAME, name, FNM_CASEFOLD);
}

/* A Macintosh adds a file "._NAME" beside each, and programs are often called .bin. */
static bool is_image(const char *base, struct archive_entry *entry)
{
	if (has_suffix(base, ".bin .raw") && !is_stream(base) &&
	    CALL(archive_entry_size, entry) < SMALLEST_DISK)
		return false;
	return *base != '.' && has_image_suffix(base);
}

/* Take the entry if it is the image that is wanted, or a stream of the set that is. */
static int take_entry(struct unpacking *unpacking, struct archive_entry *entry, char **set)
{
	const char *name = CALL(archive_entry_pathname, entry) ?: "";
	const u32 wanted = unpacking->input->options.disk ?: 1;
	const char *base = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
	const size_t prefix = strlen(name) - strlen("00.0.raw"), used = strlen(unpacking->names);

	if (!is_image(base, entry))
		return 0;
	if (!is_stream(base) || !*set || strlen(*set) != strlen(name) ||
	    strncmp(*set, name, prefix) != 0) {
		free(*set);
		*set = is_stream(base) ? must_strdup(name) : NULL;
		snprintf(unpacking->names + used, sizeof(unpacking->names) - used, "%s%u is %s",
			 used ? ", " : "", ++unpacking->images, base);
	}
	if (unpacking->images != wanted)
		return 0;
	return input_add_member(unpacking->input, name, read_entry, unpacking->archive);
}

static int take_entries(struct unpacking *unpacking)
{
	char *set __auto_free = NULL;
	struct archive_entry *entry;

	for (u32 count = 0; count < ENTRIES_MAX; count++) {
		const int result = CALL(archive_read_next_header, unpacking->archive, &entry);

		if (result == ARCHIVE_EOF)
			return 0;
		if (result < ARCHIVE_WARN)
			return fail("it cannot be unpacked: %s", error_of(unpacking->archive));
		if (CALL(archive_entry_filetype, entry) == AE_IFREG &&
		    take_entry(unpacking, entry, &set))
			return -1;
	}
	return fail("it has more than %d files", ENTRIES_MAX);
}

static int check_choice(const struct unpacking *unpacking)
{
	const struct input *input = unpacking->input;

	if (!unpacking->images)
		return fail("none of the files in it has the suffix of a disk's image");
	if (unpacking->images > 1 && (!input->options.disk || !input->member_count))
		return fail("it has %u images, and --disk chooses one: %s", unpacking->images,
			    unpacking->names);
	return input->member_count ? 0 : fail("it has one image");
}

int unpack_zip(struct input *input)
{
	struct unpacking unpacking = { input };
	int err;

	library = library ?: dlopen(LIBRARY, RTLD_LAZY);
	if (!library)
		return fail("to unpack it needs %s", dlerror());
	unpacking.archive = CALL(archive_read_new);
	CALL(archive_read_support_format_zip, unpacking.archive);
	rewind(input->file);
	if (CALL(archive_read_open_FILE, unpacking.archive, input->file))
		err = fail("it cannot be unpacked: %s", error_of(unpacking.archive));
	else
		err = take_entries(&unpacking) ?: check_choice(&unpacking);
	CALL(archive_read_free, unpacking.archive);
	/* --disk has chosen among the members, and is not for the file inside. */
	input->options.disk = 0;
	return err;
}
