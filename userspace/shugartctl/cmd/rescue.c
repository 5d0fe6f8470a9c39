// SPDX-License-Identifier: GPL-2.0
/* shugartctl rescue: the sectors that a write has cost, which the driver keeps in memory. */
#include <sys/stat.h>

#include "shugartctl/cmd/cmd.h"

/* The driver numbers disks anew each time that it is loaded, so find a name that is free. */
static int save(const struct shugart_rescued *sector, const char *directory, char path[PATH_MAX])
{
	DEFINE_OUTPUT(output);
	struct stat status;
	u32 copy = 0;

	if (mkdir(directory, 0777) && errno != EEXIST)
		return fail("%s: %m", directory);
	do {
		if (snprintf(path, PATH_MAX, "%s/disk%u-byte%u%s%.0u.bin", directory,
			     sector->generation, sector->offset, copy ? "-" : "", copy) >= PATH_MAX)
			return fail("the directory's name is too long");
		copy++;
	} while (!lstat(path, &status));

	if (output_open(&output, path, false))
		return -1;
	fwrite(sector->data, 1, shugart_sector_bytes(sector->id.size_code), output.file);
	return output_commit(&output);
}

static void print_sector(const struct device *device, const struct shugart_rescued *sector,
			 const char *path, bool json)
{
	const bool in_drive = sector->generation == device->status.generation;

	if (!json) {
		printf("%s: cylinder %u head %u sector %u of %s\n", path, sector->id.cylinder,
		       sector->id.head, sector->id.number,
		       in_drive ? "the disk in the drive" : "an earlier disk");
		return;
	}
	json_open(NULL, '{');
	json_string("file", path);
	json_number("offset", sector->offset);
	json_number("cylinder", sector->id.cylinder);
	json_number("head", sector->id.head);
	json_number("sector", sector->id.number);
	json_boolean("in_drive", in_drive);
	json_close();
}

int run_rescue(const struct options *options)
{
	struct saved {
		struct shugart_rescued sector;
		char path[PATH_MAX];
	} *saved __auto_free = NULL;
	DEFINE_DEVICE(device);
	u32 kept, count;

	if (device_open(&device, options->device, IOCTL_ONLY))
		return -1;
	kept = device_number(&device, "rescued");
	saved = must_calloc(kept + 1, sizeof(*saved));
	for (count = 0; count < kept && !device_get_rescued(&device, count, &saved[count].sector);
	     count++)
		if (save(&saved[count].sector, options->args[0], saved[count].path))
			return -1;
	if (count < kept)
		warning("%u of the %u sectors in memory are not saved; those of an earlier disk need sudo",
			kept - count, kept);

	if (options->json) {
		json_open(NULL, '{');
		json_open("sectors", '[');
	} else if (!kept) {
		puts("no sector has been lost");
	}
	for (u32 i = 0; i < count; i++)
		print_sector(&device, &saved[i].sector, saved[i].path, options->json);
	if (options->json) {
		json_close();
		json_close();
	}
	return count < kept ? STATUS_FLAWED : STATUS_OK;
}
