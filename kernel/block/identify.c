// SPDX-License-Identifier: GPL-2.0
/* Finds a disk's density, layout, stepping and size from its ID fields. */
#include "block/hunt.h"

/* Far enough in to tell single from double stepping. */
#define INNER_POSITION 2
/* Tried when the outer tracks, which wear most, have nothing. */
#define LAST_RESORT_POSITION 20

/* Offsets in a boot sector. */
#define FAT_SECTOR_SIZE 11
#define FAT_TOTAL_SECTORS 19

enum { OUTER, LOWER, UPPER, ONE_TRACK };

static bool has_head(const struct shugart_unit *unit, u32 head)
{
	return head < (unit->drive.profile.heads ?: 2);
}

static int go_to(struct shugart_unit *unit, u32 position, u32 head)
{
	int err = shugart_job_locate(unit, position, head);

	shugart_drive_settle(&unit->drive);
	return err;
}

/* Find the density of any track at all. -ETIMEDOUT if none of them has an ID. */
int shugart_scout(struct shugart_unit *unit, enum shugart_density *density)
{
	static const u8 positions[] = { 0, INNER_POSITION, LAST_RESORT_POSITION };
	int err = -ETIMEDOUT;
	u32 i;

	*density = SHUGART_DENSITY_NONE;
	for (i = 0; i < ARRAY_SIZE(positions) && err == -ETIMEDOUT; i++) {
		struct shugart_sight sight = {};

		err = go_to(unit, positions[i], 0) ?: shugart_listen(unit, &sight);
		if (!err || !*density)
			*density = sight.density;
	}
	return err;
}

/* As shugart_scout(), with pin 2 both ways. Leaves the drive at the disk's density. */
static int find_density(struct shugart_unit *unit, enum shugart_density *density)
{
	struct shugart_drive *drive = &unit->drive;
	bool was_high = drive->high_density;
	int err = shugart_scout(unit, density);
	enum shugart_density other;

	/* Pin 2 also switches the read filters of 5.25-inch drives. */
	if (err == -ETIMEDOUT && shugart_drive_has_density(drive, !was_high) &&
	    drive->profile.pin2 != SHUGART_PIN2_NONE && !drive->single_speed) {
		drive->high_density = !was_high;
		err = shugart_scout(unit, &other);
		/* The filter for high density can add pulses to a disk of double density. */
		if (!err || !*density || (other && was_high))
			*density = other;
	}
	if (*density)
		drive->high_density = *density == SHUGART_DENSITY_HIGH;
	return err;
}

/* Add one track's IDs to @census, and leave them in census[ONE_TRACK] too. */
static int count_track(struct shugart_unit *unit, u32 position, u32 head,
		       struct shugart_census *census)
{
	struct shugart_census *track = &unit->bus->scratch->census[ONE_TRACK];
	int err;

	if (!has_head(unit, head))
		return 0;
	err = go_to(unit, position, head) ?: shugart_survey(unit, track);
	if (!err)
		shugart_census_merge(census, track);
	return err;
}

/* Returns -ETIMEDOUT if there are no usable IDs. */
static int find_layout(struct shugart_unit *unit, struct shugart_geometry *geometry)
{
	struct shugart_census *census = unit->bus->scratch->census;
	u32 position = INNER_POSITION, cylinder;
	int err;

	memset(census, 0, ONE_TRACK * sizeof(*census));
	err = count_track(unit, 0, 0, &census[OUTER]);
	if (!err)
		err = count_track(unit, 0, 1, &census[UPPER]);
	if (!err)
		err = count_track(unit, position, 0, &census[LOWER]);
	if (!err && !census[LOWER].total) {
		position = LAST_RESORT_POSITION;
		err = count_track(unit, position, 0, &census[LOWER]);
	}
	if (!err && !census[UPPER].total)
		err = count_track(unit, position, 1, &census[UPPER]);
	if (err)
		return err;

	cylinder = census[LOWER].total ? shugart_census_cylinder(&census[LOWER]) : position;
	if (cylinder * 2 == position)
		geometry->flags |= SHUGART_DOUBLE_STEP;
	if (!shugart_census_geometry(&census[OUTER], &census[LOWER], &census[UPPER], geometry))
		return -ETIMEDOUT;
	return 0;
}

/* Read track @number as well as one revolution allows. */
static int sample_track(struct shugart_unit *unit, const struct shugart_geometry *geometry,
			u32 number, u8 *data, u64 *good)
{
	struct shugart_job *job = &unit->bus->scratch->probe;
	int err;

	*job = (struct shugart_job){ .data = data };
	shugart_geometry_track(geometry, number, &job->track);
	job->read = shugart_track_all(&job->track);
	memset(data, 0, SHUGART_MAX_TRACK_BYTES);
	err = shugart_job_pass(unit, job);
	*good = job->good;
	return err == -ESPIPE ? 0 : err;
}

/*
 * A one-headed drive ignores SIDE, and shows the same track twice. To take that
 * for two sides would have writes to one destroy the other.
 */
static int drop_mirrored_side(struct shugart_unit *unit, struct shugart_geometry *geometry)
{
	const struct shugart_layout *side = geometry->side;
	u8(*data)[SHUGART_MAX_TRACK_BYTES] = unit->bus->scratch->spare;
	u32 size = shugart_sector_bytes(side->size_code), slot;
	u32 number = geometry->track0.sectors ? 2 : 0;
	u64 good[2];
	int err;

	if (unit->drive.profile.heads || memcmp(side, side + 1, sizeof(*side)))
		return 0;
	err = sample_track(unit, geometry, number, data[0], &good[0]);
	if (!err)
		err = sample_track(unit, geometry, number + 1, data[1], &good[1]);
	if (err)
		return err;

	shugart_for_each_sector(slot, good[0] & good[1])
		if (memcmp(data[0] + (size_t)slot * size, data[1] + (size_t)slot * size, size))
			return 0;
	geometry->heads = 1;
	geometry->side[1] = (struct shugart_layout){};
	return 0;
}

/* Returns 1 if either side of @cylinder has this disk's IDs, or else 0. */
static int has_cylinder(struct shugart_unit *unit, const struct shugart_geometry *geometry,
			u32 cylinder)
{
	const struct shugart_layout *layout = geometry->side;
	u32 position = cylinder * shugart_geometry_stride(geometry), head;
	struct shugart_hunt hunt;
	int err = 0;

	if (position >= unit->drive.profile.cylinders)
		return 0;
	for (head = 0; head < geometry->heads; head++) {
		err = go_to(unit, position, head);
		shugart_hunt_init(&hunt, unit, layout->mode, layout->size_code);
		while (!err) {
			err = shugart_hunt_next(&hunt);
			if (!err && hunt.header.id.cylinder == cylinder &&
			    hunt.header.id.size_code == layout->size_code)
				return 1;
		}
		if (err != -ETIMEDOUT)
			return err;
	}
	return 0;
}

/* Does a FAT boot sector say that the disk has 40 cylinders or fewer? */
static int boot_sector_says_40(struct shugart_unit *unit, const struct shugart_geometry *geometry)
{
	const u8 *boot = unit->bus->scratch->spare[0];
	u64 good;
	u32 total;
	int err;

	err = sample_track(unit, geometry, 0, unit->bus->scratch->spare[0], &good);
	if (err)
		return err;
	total = get_unaligned_le16(boot + FAT_TOTAL_SECTORS);
	return get_unaligned_le16(boot + FAT_SECTOR_SIZE) == 512 && total &&
	       total <= 40 * geometry->side->sectors;
}

static int count_double_density(struct shugart_unit *unit, const struct shugart_geometry *geometry)
{
	const struct shugart_layout *layout = geometry->side;
	int cylinders, found;

	if (geometry->flags & SHUGART_DOUBLE_STEP)
		return 40;
	/* An unknown one-headed drive may well end at cylinder 39. */
	if (!unit->drive.profile.tpi && geometry->heads == 1) {
		found = boot_sector_says_40(unit, geometry);
		if (found)
			return found < 0 ? found : 40;
	}
	found = has_cylinder(unit, geometry, 40) ?: has_cylinder(unit, geometry, 41);
	if (found <= 0) {
		/* If the drive has no such tracks, its head is now astray. */
		if (!unit->drive.profile.tpi)
			unit->drive.position = SHUGART_POSITION_UNKNOWN;
		return found ?: 40;
	}

	/*
	 * Only the Atari ST's formats commonly go beyond 80, and no drive that
	 * turns at 360 rpm is specified to.
	 */
	if (layout->size_code != 2 || layout->sectors < 9 ||
	    (!unit->drive.profile.tpi && !unit->drive.single_speed))
		return 80;
	for (cylinders = 80; cylinders < 82; cylinders++) {
		found = has_cylinder(unit, geometry, cylinders);
		if (found <= 0)
			break;
	}
	return found < 0 ? found : cylinders;
}

/* Every guess here saves a seek across the disk and back on each mount. */
static int count_cylinders(struct shugart_unit *unit, const struct shugart_geometry *geometry)
{
	const struct shugart_layout *layout = geometry->side;
	int found;

	if (!shugart_mode_is_high(layout->mode))
		return count_double_density(unit, geometry);
	if (geometry->flags & SHUGART_DOUBLE_STEP)
		return 40;
	if (layout->mode.encoding == SHUGART_MFM && layout->size_code == 2)
		return 80;
	/* The rest descend from 8-inch formats. */
	found = has_cylinder(unit, geometry, 77) ?: has_cylinder(unit, geometry, 78);
	if (found < 0)
		return found;
	return found ? 80 : 77;
}

/* Without DISK CHANGE, the disk will be recognised by its first cylinder. */
static int remember(struct shugart_unit *unit, const struct shugart_geometry *geometry)
{
	u32 number;
	int err = 0;
	u64 good;

	if (shugart_drive_reports_change(&unit->drive))
		return 0;
	for (number = 0; number < 2 && !err; number++)
		err = sample_track(unit, geometry, number, unit->bus->scratch->spare[0], &good);
	return err;
}

/* Sets unit->found, which has no cylinders if the disk is blank or in an unknown format. */
int shugart_identify(struct shugart_unit *unit)
{
	struct shugart_geometry geometry = {};
	struct shugart_drive *drive = &unit->drive;
	enum shugart_density density;
	int err, cylinders;

	shugart_media_forget(unit);
	drive->watched_at = ktime_get();
	err = find_density(unit, &density);
	unit->lacks_ids = err == -ETIMEDOUT;
	if (!err)
		err = find_layout(unit, &geometry);
	geometry.cylinders = 2;
	if (err == -ETIMEDOUT || (!err && shugart_geometry_check(&geometry))) {
		unit->unknown_format = density;
		return 0;
	}

	if (!err)
		err = drop_mirrored_side(unit, &geometry) ?: remember(unit, &geometry);
	if (err)
		return err;
	cylinders = count_cylinders(unit, &geometry);
	if (cylinders < 0)
		return cylinders;

	geometry.cylinders =
		min_t(u32, cylinders,
		      DIV_ROUND_UP(drive->profile.cylinders, shugart_geometry_stride(&geometry)));
	unit->found = geometry;
	return 0;
}
