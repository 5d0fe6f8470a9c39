// SPDX-License-Identifier: GPL-2.0
/* Raw images: every sector's data in order, as /dev/fdN has it, and no more. */
#include <sys/stat.h>

#include "format/named.h"
#include "image/image.h"

static int file_size(FILE *file, long long *size)
{
	struct stat status;

	if (fstat(fileno(file), &status))
		return fail("%m");
	*size = status.st_size;
	return S_ISREG(status.st_mode) ? 0 : fail("not a regular file");
}

/* Does a FAT boot sector at the start of @file describe @format? */
static bool boot_sector_agrees(FILE *file, const struct shugart_named_format *format)
{
	u8 boot[28];
	bool whole = fread(boot, 1, sizeof(boot), file) == sizeof(boot);

	rewind(file);
	return whole && boot[24] == format->sectors && !boot[25] && boot[26] == format->heads &&
	       !boot[27];
}

/* Acorn's images say by their suffix how many sides they have. */
static bool guess_acorn(const char *suffix, long long size, struct shugart_disk_map *map)
{
	bool two_sides = !strcasecmp(suffix, ".dsd");

	if (!two_sides && strcasecmp(suffix, ".ssd") != 0)
		return false;
	shugart_named_map(shugart_named_find(two_sides ? "dfs-400" : "dfs-200"), map);
	if (size <= shugart_map_bytes(map) / 2)
		map->cylinders /= 2;
	return true;
}

/* Go by the size, and among formats of one size by the boot sector. */
int img_guess(FILE *file, const char *suffix, struct shugart_disk_map *map)
{
	const struct shugart_named_format *choice = NULL;
	long long size;

	if (file_size(file, &size))
		return -1;
	if (guess_acorn(suffix, size, map))
		return 0;
	for (const struct shugart_named_format *format = shugart_named_formats; format->name;
	     format++) {
		shugart_named_map(format, map);
		if (shugart_map_bytes(map) == size && (!choice || boot_sector_agrees(file, format)))
			choice = format;
	}
	if (!choice)
		return fail("no known format has %lld bytes; state one with --format", size);
	shugart_named_map(choice, map);
	return 0;
}

/* A freshly formatted disk. Tracks go by cylinder, whatever the stepping. */
void image_fill(struct image *image, const struct shugart_disk_map *map, u8 byte)
{
	for (u32 number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_track_map plan;
		struct track *track;

		shugart_map_new_track(map, number, shugart_mode_period(shugart_map_mode(map)),
				      &plan);
		track = image_track(image, shugart_track_cylinder(&plan), plan.head);
		track->mode = plan.mode;
		for (u32 i = 0; i < plan.count; i++) {
			struct sector *sector =
				track_add(track, plan.sector[i].id, plan.sector[i].id.size_code);

			memset(sector->data, byte, sector_bytes(sector));
			sector->flags = 0;
		}
	}
}

int img_read(FILE *file, const struct shugart_disk_map *map, struct image *image)
{
	long long size;

	if (file_size(file, &size))
		return -1;
	if (size != shugart_map_bytes(map))
		return fail("wrong size: it has %lld bytes and the format has %u", size,
			    shugart_map_bytes(map));

	image_fill(image, map, 0);
	for (u32 number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_track_map plan;
		struct track *track;

		shugart_map_track(map, number, &plan);
		track = image->track[shugart_track_cylinder(&plan)][plan.head];
		for (u32 i = 0; i < plan.count; i++)
			if (!fread(track_find(track, plan.sector[i].id)->data, plan.sector[i].size,
				   1, file))
				return fail("cannot read it to the end");
	}
	return 0;
}

/* A bad sector gets its best reading, and an absent one zeros. */
struct img_losses img_write(FILE *file, const struct image *image,
			    const struct shugart_disk_map *map)
{
	static const u8 zeros[128 << SHUGART_MAX_SIZE_CODE];
	struct img_losses losses = {};
	u32 bad;

	image_count(image, &losses.left_out, &bad);
	losses.left_out += bad;
	for (u32 number = 0; number < shugart_map_tracks(map); number++) {
		struct shugart_track_map plan;

		shugart_map_track(map, number, &plan);
		for (u32 i = 0; i < plan.count; i++) {
			const struct sector *sector =
				track_find(image->track[plan.position][plan.head],
					   plan.sector[i].id);

			fwrite(sector ? sector->data : zeros, plan.sector[i].size, 1, file);
			losses.absent += !sector;
			losses.left_out -= !!sector;
		}
	}
	return losses;
}
