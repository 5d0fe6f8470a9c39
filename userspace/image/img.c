// SPDX-License-Identifier: GPL-2.0
/* Raw images: every sector's data in order, as /dev/fdN has it, and no more. */
#include <sys/stat.h>

#include "codec/census.h"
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

/* Go by the size, and among formats of one size by the boot sector. */
int img_guess(FILE *file, struct shugart_geometry *geometry)
{
	const struct shugart_format *choice = NULL;
	long long size;

	if (file_size(file, &size))
		return -1;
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

struct survey {
	struct shugart_census outer, head[2], track;
	u32 single, twice; /* tracks whose IDs fit each stepping */
	u32 last_single, last_twice;
};

static void survey_track(struct survey *survey, const struct track *track, u32 position, u32 head)
{
	u32 cylinder;

	memset(&survey->track, 0, sizeof(survey->track));
	for (u32 i = 0; i < track->count; i++)
		shugart_census_add(&survey->track, track->mode, track->sector[i].id);
	if (!survey->track.total)
		return;
	shugart_census_merge(position || head ? &survey->head[head] : &survey->outer,
			     &survey->track);

	cylinder = shugart_census_cylinder(&survey->track);
	if (cylinder == position) {
		survey->single++;
		survey->last_single = cylinder;
	}
	if (cylinder * 2 == position) {
		survey->twice++;
		survey->last_twice = cylinder;
	}
}

/* The geometry that most of the image's IDs fit. */
int image_geometry(const struct image *image, struct shugart_geometry *geometry)
{
	struct survey *survey __auto_free = must_calloc(1, sizeof(*survey));
	bool twice;
	const char *why;

	image_for_each(image, position, head)
		survey_track(survey, image->track[position][head], position, head);

	twice = survey->twice > survey->single;
	*geometry = (struct shugart_geometry){
		.cylinders = 1 + (twice ? survey->last_twice : survey->last_single),
		.flags = twice ? SHUGART_DOUBLE_STEP : 0,
	};
	if (!(survey->single + survey->twice) ||
	    !shugart_census_geometry(&survey->outer, &survey->head[0], &survey->head[1], geometry))
		return fail("no sectors that a raw image could hold");
	why = shugart_geometry_check(geometry);
	return why ? fail("the tracks do not make a raw image: %s", why) : 0;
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
