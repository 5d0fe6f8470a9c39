// SPDX-License-Identifier: GPL-2.0
/* Reads a whole disk into an image, by sectors or by flux. */
#include "shugartctl/reading.h"

#define CHECKPOINT_SECONDS 10

bool disk_has_layout(const struct device *device)
{
	return device->status.media == SHUGART_MEDIA_FORMATTED ||
	       device->status.flags & SHUGART_STATUS_STATED;
}

/* With no layout, flux is still worth having, from every track of the drive. */
void reading_plan(const struct device *device, u32 number, struct shugart_track *plan)
{
	shugart_geometry_track(&device->status.geometry, number, plan);
	if (!disk_has_layout(device))
		plan->sectors = 0;
}

static bool is_complete(const struct track *track)
{
	for (u32 i = 0; i < track->count; i++)
		if (!sector_is_good(&track->sector[i]))
			return false;
	return track->count;
}

int reading_track(struct reading *reading, u32 number, struct image *image)
{
	struct shugart_track plan;
	struct track *track;

	reading_plan(reading->device, number, &plan);
	track = image_track(image, plan.id->cylinder, plan.head);
	if (is_complete(track) && track->count >= plan.sectors)
		return 0;
	if (reading->capture.scanner)
		return device_capture(reading->device, &plan, &reading->capture, track);
	return device_read_sectors(reading->device, number, track);
}

int save_imd(const struct image *image, const char *path)
{
	DEFINE_OUTPUT(output);

	if (output_open(&output, path))
		return -1;
	imd_write(output.file, image);
	return output_commit(&output, path);
}

int reading_run(struct reading *reading, const struct options *options, const char *verb)
{
	const struct shugart_geometry *geometry = &reading->device->status.geometry;
	struct progress progress = {
		.verb = verb,
		.image = reading->image,
		.extent = { geometry->cylinders, geometry->heads, geometry->side->sectors },
		.total = shugart_geometry_tracks(geometry),
	};
	double saved = seconds();
	int err = 0;

	catch_interrupts();
	progress_begin(&progress, options);
	for (u32 number = 0; number < progress.total && !err; number++) {
		err = interrupted() ? fail("interrupted") :
				      reading_track(reading, number, reading->image);
		progress_show(&progress, number + !err);
		if (err || !reading->checkpoint || seconds() < saved + CHECKPOINT_SECONDS)
			continue;
		err = save_imd(reading->image, reading->checkpoint);
		saved = seconds();
	}
	return err;
}

/* Count the good sectors of @a that @b has too, and mark those that differ. */
u32 image_compare(struct image *a, struct image *b, bool absent_differs, u32 *different)
{
	u32 compared = 0;

	*different = 0;
	image_for_each(a, cylinder, head) {
		struct track *track = a->track[cylinder][head];

		for (u32 i = 0; i < track->count; i++) {
			struct sector *mine = &track->sector[i];
			const struct sector *other = track_find(b->track[cylinder][head], mine->id);
			bool comparable = other && sector_is_good(other);

			if (!sector_is_good(mine) || (!comparable && !absent_differs))
				continue;
			compared++;
			if (comparable && !memcmp(mine->data, other->data, sector_bytes(mine)))
				continue;
			mine->flags |= SHUGART_SECTOR_BAD_CRC;
			++*different;
		}
	}
	return compared;
}

int disk_require_layout(const struct device *device)
{
	if (disk_has_layout(device))
		return 0;
	return fail("%s: the disk is %s; state a format with --format, or read it to an .scp file",
		    device->path,
		    device->status.flags & SHUGART_STATUS_UNKNOWN_FORMAT ? "in an unknown format" :
									   "blank");
}

/* Capture the whole disk for analysis. */
int capture_disk(const struct options *options, struct source *source)
{
	DEFINE_DEVICE(device);
	struct reading reading = {
		&device,
		&source->image,
		{ .revolutions = options->revolutions ?: 1,
		  .view = source->view,
		  .context = source->context },
	};
	int err = device_open_disk(&device, options);

	reading.capture.scanner = scanner_create();
	err = err ?: reading_run(&reading, options, "Reading");
	scanner_destroy(reading.capture.scanner);
	return err;
}
