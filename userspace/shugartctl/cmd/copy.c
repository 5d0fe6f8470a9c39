// SPDX-License-Identifier: GPL-2.0
/* shugartctl copy. The whole disk is read before the other is touched. */
#include "shugartctl/cmd/cmd.h"

#define FLUX_REVOLUTIONS 3
/* To tell the original from another disk, so many of its tracks are compared. */
#define SAMPLED_TRACKS 8

struct copying {
	const struct options *options;
	const char *from, *to;
	struct image original;
	struct hurts hurts;
	FILE *file; /* has the original: as sectors, or as flux if its format is unknown */
};

static int read_tracks(struct copying *copying, struct device *device)
{
	struct scanner *scanner __auto_free = scanner_create();
	struct disk_reading reading = { device,
					&copying->original,
					{ scanner, reading_revolutions(device) } };
	struct scp_writer scp;

	if (!device_has_layout(device)) {
		scp_create(&scp, copying->file, FLUX_REVOLUTIONS,
			   shugart_period_is_360(device->status.period_ns) ? SCP_360_RPM : 0);
		reading.capture = (struct capture){ scanner, FLUX_REVOLUTIONS, &scp };
	}
	device_widen_reach(device);
	if (reading_cover_everything(&reading) || reading_run(&reading, "Reading"))
		return -1;
	if (reading.capture.scp ?
		    scp_finish(&scp) :
		    kind_write(&checkpoint_kind, copying->file, &copying->original, NULL))
		return -1;
	return fflush(copying->file) || ferror(copying->file) ? fail("a temporary file: %m") : 0;
}

static int read_original(struct copying *copying)
{
	DEFINE_DEVICE(device);

	copying->file = tmpfile();
	if (!copying->file)
		return fail("cannot make a temporary file: %m");
	device.show_progress = copying->options->show_progress;
	if (device_open_disk(&device, copying->from, NULL))
		return -1;
	if (device_seems_blank(&device))
		return fail("%s: the disk is blank", device.path);
	if (read_tracks(copying, &device))
		return -1;
	find_hurts(copying->from, &copying->original, &copying->hurts);
	return 0;
}

/* Returns 1 if tracks from all over the disk have what the original's have. */
static int seems_original(const struct copying *copying, struct device *device)
{
	struct scanner *scanner __auto_free = scanner_create();
	DEFINE_IMAGE(sample);
	struct disk_reading reading = { device, &sample, { scanner, 1 } };
	struct likeness likeness = {};
	u32 tracks;

	if (!device_has_layout(device))
		return !image_count(&copying->original);
	reading_cover_map(&reading);
	tracks = reading.range.cylinders * reading.range.heads;
	for (u32 i = 0; i < SAMPLED_TRACKS && !likeness.different; i++) {
		if (reading_fetch(&reading, i * tracks / SAMPLED_TRACKS))
			return -1;
		image_for_each_at(&sample, cylinder, head, track)
			track_likeness(copying->original.track[cylinder][head], track, &likeness);
	}
	return !likeness.different && (likeness.same || likeness.same_filler);
}

/* Fails unless the disk in that drive may be overwritten. */
static int check_target(const struct copying *copying, bool may_be_original)
{
	char question[PATH_MAX + SHUGART_SPEC_SIZE + 64];
	DEFINE_DEVICE(device);
	int is_original = 0;

	if (device_open_disk(&device, copying->to, NULL))
		return -1;
	if (device.status.flags & SHUGART_STATUS_PROTECTED)
		return fail("%s: the disk is write-protected", device.path);
	if (device_seems_blank(&device))
		return 0;
	if (may_be_original)
		is_original = seems_original(copying, &device);
	if (is_original)
		return is_original < 0 ?
			       -1 :
			       fail("%s: this may be the original; if it is not, format it first",
				    device.path);
	if (copying->options->force)
		return 0;
	snprintf(question, sizeof(question), "The disk in %s is %s. Overwrite it?", device.path,
		 device_has_layout(&device) ? spec_of(&device.shape.map) : "in an unknown format");
	if (can_ask())
		return ask_yes(question) ? 0 : fail("%s: the disk is left as it is", device.path);
	return fail("%s: the disk is not blank; --force overwrites it", device.path);
}

/* A disk that will not do costs no second reading of the original. */
static int swap_disks(const struct copying *copying, struct hold *hold)
{
	for (;;) {
		hold_stop_motor(hold);
		fputs("Take the disk out, and put in one for the copy.\n", stderr);
		fflush(stderr);
		if (hold_wait(hold, false) <= 0 || hold_wait(hold, true) <= 0)
			return interrupted() ? fail("interrupted") : -1;
		if (!check_target(copying, true))
			return 0;
		fprintf(stderr, "shugartctl: %s\n", failure());
	}
}

/* The look after the reading makes the hold forget any change from before it. */
static int read_and_swap(struct copying *copying, struct hold *hold)
{
	return read_original(copying) || hold_look(hold) < 0 ? -1 : swap_disks(copying, hold);
}

/* Leaves the right disk in the second drive. That drive cannot be mounted meanwhile. */
static int prepare(struct copying *copying)
{
	const bool one_drive = volume_drive_number(copying->from) ==
			       volume_drive_number(copying->to);
	DEFINE_HOLD(hold);
	int err;

	if (hold_take(&hold, copying->to))
		return -1;
	if (one_drive)
		err = read_and_swap(copying, &hold);
	else
		err = check_target(copying, false) ?: read_original(copying);
	hold_stop_motor(&hold);
	return err;
}

static int write_copy(struct copying *copying)
{
	const struct options *options = copying->options;
	DEFINE_DEVICE(device);
	DEFINE_SOURCE(source);
	DEFINE_IMAGE(result);
	struct outcome outcome = { "copied and verified", &result, .hurts = &copying->hurts };
	FILE *file = copying->file;

	copying->file = NULL;
	device.show_progress = options->show_progress;
	if (source_open_file(&source, file, "the original") ||
	    device_write_file(&device, copying->to, &source, &result))
		return -1;
	image_for_each_at(&source.image, cylinder, head, track) {
		struct track *written = result.track[cylinder][head];

		for (u32 i = 0; written && i < written->count; i++)
			if (!sector_is_good(&track->sector[i]))
				written->sector[i].flags = SHUGART_SECTOR_BAD_CRC;
	}
	return report(options->json, &outcome);
}

int run_copy(const struct options *options)
{
	struct copying copying = { options, options->device, options->device };
	int status;

	if (options->count == 1)
		return fail("name both drives, or neither: shugartctl copy fd0 fd1");
	if (options->count) {
		copying.from = options->args[0];
		copying.to = options->args[1];
	}
	status = prepare(&copying) ?: write_copy(&copying);
	if (copying.file)
		fclose(copying.file);
	image_free(&copying.original);
	hurts_free(&copying.hurts);
	return status;
}
