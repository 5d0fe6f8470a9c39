// SPDX-License-Identifier: GPL-2.0
/* Puts an image's tracks on the disk. The driver reads back all the sectors that it writes. */
#include "device/private.h"

/* If the first this many tracks all fail, writing the rest would only wear the disk. */
#define HOPELESS_TRACKS 2

static int check_sectors(const struct writing *writing, const struct track *track)
{
	bool fast = shugart_mode_is_high(track->mode) &&
		    writing->device->status.flags & SHUGART_STATUS_96_TPI;
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_track_map plan;
	struct shugart_track view;

	if (track_to_kernel(track, &view, &plan, data))
		return -1;
	if (!writing->in_place &&
	    !track_lay_out(&plan, fast ? SHUGART_PERIOD_360_NS : shugart_mode_period(plan.mode)))
		return fail("the sectors do not fit on a track in this drive");
	return 0;
}

static int check_track(const struct writing *writing, u32 cylinder, u32 head)
{
	const struct track *track = writing->image->track[cylinder][head];
	const u32 lacking = shugart_mode_is_high(track->mode) ? SHUGART_DENSITIES_DOUBLE :
								SHUGART_DENSITIES_HIGH;

	if (head >= writing->heads && !writing->device->profile.heads)
		return fail("the drive has no such track: it reads the same side with either head");
	if (!is_within_drive(writing, cylinder, head))
		return fail("the drive has no such track");
	if (track->count && writing->device->profile.densities == lacking)
		return fail("the drive lacks that density");
	return writing->flux.source ? check_flux_track(writing, cylinder, head) :
				      check_sectors(writing, track);
}

/*
 * A write has failed. On a double-stepped disk it may have gone between two tracks, and into one
 * that has been verified. Fails if so, and otherwise returns 1.
 */
static int judge_failure(const struct writing *writing, u32 cylinder, u32 stray_writes)
{
	if (device_number(writing->device, "stray_writes") == stray_writes)
		return 1;
	return fail("the drive lost a step, so cylinder %u and its neighbours may be damaged; %s",
		    cylinder, "raise step-us and start again");
}

/* Write a track from its sectors. Returns 1 if it does not verify. */
static int write_sectors(const struct writing *writing, u32 cylinder, u32 head)
{
	struct track *track = writing->image->track[cylinder][head];
	struct device *device = writing->device;
	const struct shugart_disk_map *map = &device->shape.map;
	u8 data[SHUGART_MAX_TRACK_BYTES];
	struct shugart_format_track request = { .data = (unsigned long)data };
	struct shugart_track_map plan;
	u32 side = head ^ !!(map->flags & SHUGART_SWAP_SIDES);
	u32 stray_writes = device_number(device, "stray_writes");

	if (writing->in_place) {
		int result = device_write_sectors(device, cylinder * map->heads + side, track);

		if (result > 0)
			result = judge_failure(writing, cylinder, stray_writes);
		if (result <= 0)
			return result;
	}
	track_to_kernel(track, &request.track, &plan, data);
	request.track.position = cylinder * writing->stride;
	request.track.head = head;
	if (!device_call(device, SHUGART_FORMAT_TRACK, &request))
		return 0;
	return errno == EIO ? judge_failure(writing, cylinder, stray_writes) : -1;
}

static bool has_disputed_sector(const struct track *track)
{
	track_for_each(track, sector)
		if (sector->flags & SECTOR_DISPUTED)
			return true;
	return false;
}

/*
 * Write a track from its flux; returns 1 if it does not verify. Fall back on its sectors if the
 * flux is too worn to copy, or if its revolutions disagree, as a copy of one would pass for good.
 */
static int write_flux(struct writing *writing, u32 cylinder, u32 head, struct track *result)
{
	const struct track *track = writing->image->track[cylinder][head];
	u32 stray_writes = device_number(writing->device, "stray_writes");
	int bad = has_disputed_sector(track) ? 1 :
					       write_flux_track(writing, cylinder, head, result);

	if (bad < 0 && errno == EIO && judge_failure(writing, cylinder, stray_writes) < 0)
		return -1;
	if (bad <= 0 || check_sectors(writing, track))
		return bad;
	warning("cylinder %u head %u: its flux %s, so only its sectors are written", cylinder, head,
		has_disputed_sector(track) ? "differs from turn to turn" : "does not verify");
	bad = write_sectors(writing, cylinder, head);
	for (u32 i = 0; i < result->count; i++)
		result->sector[i].flags = bad ? SHUGART_SECTOR_BAD_CRC : 0;
	return bad;
}

/* Returns 1 if the track does not verify. @result gets its IDs, marked bad if not on the disk. */
static int write_track(struct writing *writing, u32 cylinder, u32 head, struct track *result)
{
	const struct track *track = writing->image->track[cylinder][head];
	int bad = writing->flux.source ? 1 : write_sectors(writing, cylinder, head);

	track_for_each(track, sector)
		track_add(result, sector->id, 0)->flags = bad ? SHUGART_SECTOR_BAD_CRC : 0;
	return writing->flux.source ? write_flux(writing, cylinder, head, result) : bad;
}

/* Returns how many tracks there are to write, and gives @extent their bounds. */
static int check_tracks(const struct writing *writing, struct extent *extent)
{
	int count = 0;

	*extent = (struct extent){};
	image_for_each(writing->image, cylinder, head) {
		if (!is_to_write(writing, cylinder, head))
			continue;
		if (check_track(writing, cylinder, head))
			return fail("cylinder %u head %u: %s", cylinder, head, failure());
		extent->cylinders = cylinder + 1;
		extent->heads = max(extent->heads, head + 1);
		count++;
	}
	return count ?: fail("the image has no sectors");
}

/*
 * A formatted disk has shown the driver whether the drive has two heads. On any other, find_heads()
 * must write a mark. Try the first track before that: if it is refused, the disk is untouched.
 */
static int check_heads(struct writing *writing)
{
	const struct flux_writing flux = writing->flux;
	DEFINE_IMAGE(trial);

	if (writing->device->profile.heads ||
	    writing->device->status.media == SHUGART_MEDIA_FORMATTED)
		return 0;
	if (is_to_write(writing, 0, 0) && write_track(writing, 0, 0, image_track(&trial, 0, 0)) < 0)
		return -1;
	writing->flux = flux;
	return find_heads(writing);
}

/* Whatever can be known to fail does so before the disk is touched. Returns the tracks to write. */
static int plan_tracks(struct writing *writing)
{
	struct extent extent;
	int count;

	writing->positions = writing->device->profile.cylinders;
	writing->heads = writing->device->shape.heads;
	if (check_tracks(writing, &extent) < 0 ||
	    find_stop(writing, (extent.cylinders - 1) * writing->stride) ||
	    check_tracks(writing, &extent) < 0 || (extent.heads == 2 && check_heads(writing)))
		return -1;
	count = check_tracks(writing, &extent);

	image_for_each(writing->image, cylinder, head)
		if (count > 0 && writing->flux.source &&
		    !is_within_drive(writing, cylinder, head) &&
		    writing->image->track[cylinder][head]->unknown_format)
			warning("cylinder %u head %u: the drive has no such track, so it is left out",
				cylinder, head);
	return count;
}

/* @meant is the format that the disk is to have, or NULL for a file with IDs of its own. */
int write_disk(struct writing *writing, const struct shugart_disk_map *meant, const char *verb,
	       struct image *result)
{
	struct image *image = writing->image;
	struct progress progress = { verb, result, image_extent(image) };
	const int total = plan_tracks(writing);
	u32 failed = 0;
	int misleads;

	if (total < 0)
		return -1;
	progress.total = total;
	catch_interrupts();
	show_progress(writing->device, &progress);
	image_for_each(image, cylinder, head) {
		int bad;

		if (!is_to_write(writing, cylinder, head))
			continue;
		bad = interrupted() ? fail("interrupted") :
				      write_track(writing, cylinder, head,
						  image_track(result, cylinder, head));
		if (bad < 0)
			return fail("%s; %u of %u tracks were written", failure(),
				    progress.done - failed, progress.total);
		progress.done++;
		show_progress(writing->device, &progress);
		failed += bad;
		if (failed == HOPELESS_TRACKS && failed == progress.done)
			return fail("no track can be written: wrong density? dmesg has the cause");
	}
	if (writing->flux.unverified)
		warning("%u tracks have no sector that can be decoded here, so they are written but not verified",
			writing->flux.unverified);
	if (writing->flux.erased)
		warning("%u tracks are unformatted in the file, or too worn to tell, so they are erased",
			writing->flux.erased);
	misleads = settle_shape(writing, meant);
	if (misleads < 0)
		return -1;
	result->flawed = misleads || image->flawed;
	return 0;
}
