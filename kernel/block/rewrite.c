// SPDX-License-Identifier: GPL-2.0
/*
 * Writes sectors with an engine that cannot start on time for a single one. The
 * whole track is read, and laid down again with the new data in it, and with every
 * sector where it was.
 */
#include "block/bus.h"

static const char refusal[] =
	"not writing: the SPI engine rewrites whole tracks, and this one has sectors that would be lost";

/* The time from the index to the preamble of a sector's ID. */
static u32 place_of(const struct shugart_drive *drive, const struct shugart_job *held, u32 slot)
{
	struct shugart_mode mode = held->track.mode;
	ktime_t at =
		held->id_at[slot] - shugart_bytes_ns(mode, shugart_field_bytes(mode, IBM_ID_BYTES));
	s32 rest;

	div_s64_rem(at - drive->index_at, (s32)drive->period_ns, &rest);
	return rest < 0 ? rest + drive->period_ns : rest;
}

static u8 mark_flags(const struct shugart_job *held, u64 sector)
{
	return (held->deleted & sector ? SHUGART_SECTOR_DELETED : 0) |
	       (held->other_mark & sector ? SHUGART_SECTOR_OTHER_MARK : 0);
}

/* Put the held sectors and the new ones in the order that they have. */
static void merge(const struct shugart_drive *drive, const struct shugart_job *job,
		  const struct shugart_job *held, struct shugart_job *whole)
{
	const u32 size = shugart_sector_bytes(job->track.size_code);
	u32 slot, other;

	whole->track = job->track;
	for (slot = 0; slot < job->track.sectors; slot++) {
		bool replaced = job->write & BIT_ULL(slot);
		u64 key = (u64)place_of(drive, held, slot) << 8 | slot;
		u32 rank = 0;

		for (other = 0; other < job->track.sectors; other++)
			rank += ((u64)place_of(drive, held, other) << 8 | other) < key;
		whole->track.id[rank] = job->track.id[slot];
		whole->track.flags[rank] = mark_flags(held, BIT_ULL(slot));
		whole->place_ns[rank] = place_of(drive, held, slot);
		memcpy(shugart_job_sector(whole, rank), shugart_job_sector(job, slot), size);
		if (!replaced)
			whole->neighbours |= BIT_ULL(rank);
	}
	/* A write that fails at its start then spoils no neighbour. */
	whole->start_before = ~whole->neighbours;
}

/* Keep the neighbours that did not read back. */
static void rescue(struct shugart_unit *unit, const struct shugart_job *job,
		   const struct shugart_job *whole)
{
	u64 lost = 0;
	u32 rank;

	shugart_for_each_sector(rank, whole->neighbours & ~whole->good)
		lost |= BIT_ULL(shugart_track_find(&job->track, whole->track.id[rank]));
	shugart_rescue_keep(unit, job, lost);
}

/* Read the sectors that stay, and the IDs of those that are to be replaced. */
static int hold(struct shugart_unit *unit, const struct shugart_job *job, struct shugart_job *held)
{
	u32 slot;
	int err;

	*held = (struct shugart_job){
		.track = job->track,
		.data = unit->bus->scratch->held_data,
		.read = shugart_track_all(&job->track),
		.census = true,
	};
	shugart_for_each_sector(slot, job->write)
		held->track.flags[slot] = SHUGART_SECTOR_NO_DATA;
	err = shugart_job_run(unit, held);
	if (err == -EBADMSG || (!err && held->strangers))
		return shugart_report(unit, shugart_drive_fail(&unit->drive, -EIO, refusal));
	return err;
}

/* The sectors' places are only as exact as the period and the time of the index. */
static int time_rotation(struct shugart_drive *drive)
{
	if (drive->period_exact)
		return shugart_index_refresh(drive);
	shugart_drive_settle(drive);
	return shugart_index_measure(drive, 0);
}

/* As shugart_job_run(), for a job that only writes. It gets the neighbours' data too. */
int shugart_rewrite(struct shugart_unit *unit, struct shugart_job *job)
{
	struct shugart_scratch *scratch = unit->bus->scratch;
	struct shugart_job *held = &scratch->held, *whole = &scratch->whole;
	struct shugart_drive *drive = &unit->drive;
	u32 slot;
	int err;

	err = shugart_report(unit, time_rotation(drive)) ?: hold(unit, job, held);
	if (err)
		return err;
	*whole = (struct shugart_job){ .data = scratch->spare[1], .in_place = true };
	job->neighbours = shugart_track_all(&job->track) & ~job->write;
	shugart_for_each_sector(slot, job->neighbours)
		memcpy(shugart_job_sector(job, slot), shugart_job_sector(held, slot),
		       shugart_sector_bytes(job->track.size_code));
	merge(drive, job, held, whole);

	err = shugart_replace_track(unit, whole);
	job->touched = whole->touched;
	if (!err) {
		job->good = job->write;
		job->write = 0;
	} else if (whole->touched) {
		shugart_cache_drop(unit);
		rescue(unit, job, whole);
	}
	return err;
}
