// SPDX-License-Identifier: GPL-2.0
/* Raw images: every sector's data in order, as /dev/fdN has it, and no more. */
#include <sys/stat.h>

#include "codec/formats.h"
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
static bool boot_sector_agrees(FILE *file, const struct shugart_format *format)
{
	u8 boot[28];
	bool whole = fread(boot, 1, sizeof(boot), file) == sizeof(boot);

	rewind(file);
	return whole && boot[24] == format->sectors && !boot[25] && boot[26] == format->heads &&
	       !boot[27];
}

/* Acorn's images say by their suffix how many sides they have. */
static bool guess_acorn(const char *suffix, long long size, struct shugart_geometry *geometry)
{
	bool two_sides = !strcasecmp(suffix, ".dsd");

	if (!two_sides && strcasecmp(suffix, ".ssd") != 0)
		return false;
	shugart_format_geometry(shugart_format_by_name(two_sides ? "dfs-400" : "dfs-200"),
				geometry);
	if (size <= shugart_geometry_bytes(geometry) / 2)
		geometry->cylinders /= 2;
	return true;
}

/* Go by the size, and among formats of one size by the boot sector. */
int img_guess(FILE *file, const char *suffix, struct shugart_geometry *geometry)
{
	const struct shugart_format *choice = NULL;
	long long size;

	if (file_size(file, &size))
		return -1;
	if (guess_acorn(suffix, size, geometry))
		return 0;
	for (const struct shugart_format *format = shugart_formats; format->name; format++) {
		shugart_format_geometry(format, geometry);
		if (shugart_geometry_bytes(geometry) == size &&
		    (!choice || boot_sector_agrees(file, format)))
			choice = format;
	}
	if (!choice)
		return fail("no known format has %lld bytes; state one with --format", size);
	shugart_format_geometry(choice, geometry);
	return 0;
}

/* A freshly formatted disk. Tracks go by cylinder, whatever the stepping. */
void image_fill(struct image *image, const struct shugart_geometry *geometry, u8 byte)
{
	for (u32 number = 0; number < shugart_geometry_tracks(geometry); number++) {
		struct shugart_track plan;
		struct track *track;

		shugart_format_track(geometry, number, shugart_mode_period(geometry->side->mode),
				     &plan);
		track = image_track(image, plan.id->cylinder, plan.head);
		track->mode = plan.mode;
		for (u32 i = 0; i < plan.sectors; i++) {
			struct sector *sector = track_add(track, plan.id[i], plan.size_code);

			memset(sector->data, byte, sector_bytes(sector));
			sector->flags = 0;
		}
	}
}

int img_read(FILE *file, const struct shugart_geometry *geometry, struct image *image)
{
	long long size;

	if (file_size(file, &size))
		return -1;
	if (size != shugart_geometry_bytes(geometry))
		return fail("wrong size: it has %lld bytes and the format has %u", size,
			    shugart_geometry_bytes(geometry));

	image_fill(image, geometry, 0);
	for (u32 number = 0; number < shugart_geometry_tracks(geometry); number++) {
		struct shugart_track plan;
		struct track *track;

		shugart_geometry_track(geometry, number, &plan);
		track = image->track[plan.id->cylinder][plan.head];
		for (u32 i = 0; i < plan.sectors; i++)
			if (!fread(track_find(track, plan.id[i])->data,
				   shugart_sector_bytes(plan.size_code), 1, file))
				return fail("cannot read it to the end");
	}
	return 0;
}

/* A bad sector gets its best reading, and an absent one zeros. */
struct img_losses img_write(FILE *file, const struct image *image,
			    const struct shugart_geometry *geometry)
{
	static const u8 zeros[128 << SHUGART_MAX_SIZE_CODE];
	struct img_losses losses = {};
	u32 bad;

	image_count(image, &losses.left_out, &bad);
	losses.left_out += bad;
	for (u32 number = 0; number < shugart_geometry_tracks(geometry); number++) {
		struct shugart_track plan;

		shugart_geometry_track(geometry, number, &plan);
		for (u32 i = 0; i < plan.sectors; i++) {
			const struct sector *sector =
				track_find(image->track[plan.position][plan.head], plan.id[i]);

			fwrite(sector ? sector->data : zeros, shugart_sector_bytes(plan.size_code),
			       1, file);
			losses.absent += !sector;
			losses.left_out -= !!sector;
		}
	}
	return losses;
}
