// SPDX-License-Identifier: GPL-2.0
/*
 * Captures all of a disk for keeping: one pass for every track, and then more revolutions of those
 * with bad sectors. What is in either file when that is cut short is not captured again.
 */
#include <unistd.h>

#include "device/private.h"

#define REVOLUTIONS 2
#define REVOLUTIONS_AGAIN 8
#define REVOLUTIONS_TO_COMPARE 3
/* So few tracks of an unknown format may only be worn. More are a format of the disk's own. */
#define WORN_TRACKS_MAX 8

static struct master *master_of(struct disk_reading *reading)
{
	return container_of(reading, struct master, reading);
}

/* The caller may then give the reading's capture a viewer. @master must start zeroed. */
int master_begin(struct master *master, struct device *device, struct image *image)
{
	master->reading = (struct disk_reading){ device, image, { scanner_create() } };
	device_widen_reach(device);
	return reading_cover_everything(&master->reading);
}

static int find_recording(struct disk_reading *reading, u32 number, const struct visit *visit)
{
	struct glimpse glimpse;

	if (device_glimpse(reading->device, visit->plan.position, visit->plan.head, &glimpse))
		return -1;
	return glimpse.recorded;
}

/* Returns 1 if no track holds anything. The driver has looked at only a few. */
int master_is_blank(struct master *master)
{
	const struct device *device = master->reading.device;
	int found;

	if (!device_seems_blank(device))
		return 0;
	found = reading_visit(&master->reading, "Searching", find_recording);
	return found < 0 ? -1 : !found;
}

struct comparison {
	struct disk_reading reading; /* of the disk that is in the drive now */
	struct pooled_flux earlier;
	struct flux_decoder *decoder;
	struct likeness known, found;
};

/* Returns 1 if the track shows another disk, or cannot show that it is the same. */
static int compare_track(struct disk_reading *reading, u32 number, const struct visit *visit)
{
	struct comparison *comparison = container_of(reading, struct comparison, reading);
	struct track **now = &reading->image->track[visit->cylinder][visit->plan.head];
	DEFINE_IMAGE(image);
	struct track *known = image_track(&image, 0, 0);

	if (flux_decode_pooled(comparison->decoder, &comparison->earlier, 1, visit->cylinder,
			       visit->plan.head, known) < 0 ||
	    known->unknown_format)
		return 1;
	if (!known->turns)
		return 0;
	if (shugart_period_is_360(known->period_ns) !=
	    shugart_period_is_360(reading->device->status.period_ns))
		return 1;
	if (!*now && device_capture(reading->device, visit, &reading->capture,
				    image_track(reading->image, visit->cylinder, visit->plan.head)))
		return -1;
	track_likeness(known, known, &comparison->known);
	track_likeness(known, *now, &comparison->found);
	return comparison->found.different || (!known->count && track_count_good(*now));
}

/*
 * Returns 1 if the unfinished file at @path is of this disk; the image then has its sectors. Two
 * disks may differ in one sector alone, so all that the file has is read again, but only once round.
 */
int master_goes_on_from(struct master *master, const char *path)
{
	struct flux_decoder *decoder __auto_free = flux_decoder_create();
	struct disk_reading *reading = &master->reading;
	struct comparison comparison = { *reading, .decoder = decoder };
	DEFINE_SOURCE(earlier);
	int result;

	if (source_open(&earlier, path, (struct input_options){}) || source_open_flux(&earlier))
		return 0;
	comparison.earlier = (struct pooled_flux){ earlier.flux, 1 };
	comparison.reading.image = &master->sample;
	comparison.reading.capture = (struct capture){ reading->capture.scanner,
						       REVOLUTIONS_TO_COMPARE,
						       .in_any_order = true };
	result = reading_visit(&comparison.reading, "Comparing", compare_track);
	if (result || !likeness_convinces(comparison.known, comparison.found))
		return min(result, 0);
	if (flux_to_image(earlier.flux, reading->image, reading->capture.view,
			  reading->capture.context))
		return fail("%s: %s", path, failure());
	return 1;
}

/* The file is written out a track at a time, so that saving it does not keep the disk waiting. */
static int save_now_and_then(struct master *master)
{
	struct scp_writer *scp = master->reading.capture.scp;

	sync_file_range(fileno(scp->file), 0, 0, SYNC_FILE_RANGE_WRITE);
	if (seconds() < master->saved_at + CHECKPOINT_SECONDS)
		return 0;
	master->saved_at = seconds();
	master->file_failed = scp_save(scp);
	return -master->file_failed;
}

static int take_track(struct disk_reading *reading, u32 number, const struct visit *visit)
{
	struct track *track = reading->image->track[visit->cylinder][visit->plan.head];

	if (!track)
		return reading_track(reading, number, visit) ?:
							       save_now_and_then(master_of(reading));
	if (track_keeps_to(track, &visit->plan))
		track_add_missing(track, &visit->plan);
	return 0;
}

static bool wants_more(const struct image *image, const struct track *track)
{
	track_for_each(track, sector)
		if (!sector_is_good(sector) || !ballot_is_settled(sector))
			return true;
	return track->unknown_format && image_count_unknown(image) <= WORN_TRACKS_MAX;
}

/* A track of an unknown format gets none, so that an image of flux keeps it as it is. */
static void add_missing_sectors(struct image *image)
{
	image_add_missing(image, false);
	image_for_each_track(image, track)
		while (track->unknown_format && track->count)
			track_remove(track, 0);
}

/* Its sectors are left for the caller to merge, with those of any other reading. */
static int take_track_again(struct disk_reading *reading, u32 number, const struct visit *visit)
{
	const struct track *track = reading->image->track[visit->cylinder][visit->plan.head];
	struct capture capture = reading->capture;
	DEFINE_IMAGE(unused);

	if (!track || !wants_more(reading->image, track) ||
	    scp_has_track(capture.scp, visit->cylinder, visit->plan.head))
		return 0;
	capture.view = NULL;
	return device_capture(reading->device, visit, &capture, image_track(&unused, 0, 0)) ?:
		       save_now_and_then(master_of(reading));
}

static int fill_file(struct master *master, const char *verb, track_visitor *visitor)
{
	char *cause __auto_free = NULL;
	struct scp_writer *scp = master->reading.capture.scp;

	master->saved_at = seconds();
	master->file_failed = scp_resume(scp);
	if (master->file_failed)
		return -1;
	if (!reading_visit(&master->reading, verb, visitor)) {
		master->file_failed = scp_save(scp) || scp_finish(scp) ||
				      (fflush(scp->file) && fail("%m"));
		return -master->file_failed;
	}
	cause = must_strdup(failure());
	master->file_failed |= ferror(scp->file);
	master->file_failed |= !!scp_save(scp);
	return fail("%s", cause);
}

/* A file that gets no track is removed. */
static int make_pass(struct master *master, const char *path, u32 revolutions, const char *verb,
		     track_visitor *visitor)
{
	const bool fast = shugart_period_is_360(master->reading.device->status.period_ns);
	const int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
	FILE *file = fd < 0 ? NULL : fdopen(fd, "r+b");
	struct scp_writer scp;
	int err;

	master->file_failed = !file;
	if (!file)
		return fail("%s: %m", path);
	scp_create(&scp, file, revolutions, fast ? SCP_360_RPM : 0);
	master->reading.capture.scp = &scp;
	master->reading.capture.revolutions = revolutions;
	err = fill_file(master, verb, visitor);
	master->reading.capture.scp = NULL;
	fclose(file);
	if (scp_is_empty(&scp))
		unlink(path);
	return err && master->file_failed ? fail("%s: %s", path, failure()) : err;
}

/* The image gets the sectors of the first file, and the disk's map. */
int master_take(struct master *master, const char *path, const char *again_path)
{
	struct disk_reading *reading = &master->reading;
	struct image *image = reading->image;
	struct shugart_detected detected;
	bool is_whole = true;

	if (make_pass(master, path, REVOLUTIONS, "Reading", take_track))
		return -1;
	if (device_has_layout(reading->device)) {
		image->map = reading->device->shape.map;
		warn_of_shape(reading->device->shape.note);
		if (reading->range.stride > 1)
			image->map.flags &= ~SHUGART_DOUBLE_STEP;
	} else if (!image_detect(image, &detected)) {
		image->map = detected.map;
	}
	add_missing_sectors(image);
	image_for_each_track(image, track)
		is_whole &= !wants_more(image, track);
	return is_whole ? 0 :
			  make_pass(master, again_path, REVOLUTIONS_AGAIN, "Rereading",
				    take_track_again);
}

/* Call when the image has every reading that there is. */
void master_conclude(struct master *master)
{
	add_missing_sectors(master->reading.image);
	image_for_each_track(master->reading.image, track)
		distrust_lone_readings(track);
	warn_of_slow_zones(master->reading.image);
}

void master_free(struct master *master)
{
	free(master->reading.capture.scanner);
	image_free(&master->sample);
}
