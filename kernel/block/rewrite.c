// SPDX-License-Identifier: GPL-2.0
/*
 * Writes sectors with an engine that cannot start on time for a single one. The
 * whole track is read, and laid down again with the new data in it.
 */
#include "block/bus.h"

static const char refusal[] =
	"not writing: the SPI engine rewrites whole tracks, and this one has sectors that would be lost";

/* The time from the index to a sector's ID. */
static u32 angle_of(const struct shugart_drive *drive, ktime_t id_at)
{
	s32 rest;

	div_s64_rem(id_at - drive->index_at, (s32)drive->period_ns, &rest);
	return rest < 0 ? rest + drive->period_ns : rest;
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
		u64 key = (u64)angle_of(drive, held->id_at[slot]) << 8 | slot;
		u32 place = 0;

		for (other = 0; other < job->track.sectors; other++)
			place += ((u64)angle_of(drive, held->id_at[other]) << 8 | other) < key;
		whole->track.id[place] = job->track.id[slot];
		whole->track.flags[place] =
			!replaced && held->deleted & BIT_ULL(slot) ? SHUGART_SECTOR_DELETED : 0;
		memcpy(shugart_job_sector(whole, place),
		       shugart_job_sector(replaced ? job : held, slot), size);
	}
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

/* As shugart_job_run(), for a job that only writes. */
int shugart_rewrite(struct shugart_unit *unit, struct shugart_job *job)
{
	struct shugart_scratch *scratch = unit->bus->scratch;
	struct shugart_job *held = &scratch->held, *whole = &scratch->whole;
	int err = hold(unit, job, held);

	if (err)
		return err;
	*whole = (struct shugart_job){ .data = scratch->spare[1] };
	merge(&unit->drive, job, held, whole);

	err = shugart_replace_track(unit, whole, true);
	job->touched = whole->touched;
	if (!err) {
		job->good = job->write;
		job->write = 0;
	} else if (whole->touched) {
		shugart_cache_drop(unit);
		shugart_log(crit, unit,
			    "cylinder %u head %u was not rewritten whole: any of its sectors may be lost\n",
			    job->track.id->cylinder, job->track.head);
	}
	return err;
}
