// SPDX-License-Identifier: GPL-2.0
/*
 * One revolution of a job, as a controller chip would do it: read each ID field
 * as it comes, and then read or replace the data field behind it.
 */
#include "block/hunt.h"
#include "block/trace.h"

/* IDs in a row from another cylinder that show that the head is there. */
#define FOREIGN_IDS 3
/* What a write must leave of the next sector's preamble, in bytes. */
#define PREAMBLE_KEPT 4
/* About a sector's length at high density. */
#define REHEARSAL_NS (8 * NSEC_PER_MSEC)

static const char too_close[] = "the sectors lie too close together to rewrite one in this drive";

struct sweep {
	struct shugart_unit *unit;
	struct shugart_job *job;
	struct shugart_hunt hunt;
	u64 tried;
	bool steady; /* the CPU kept time in rehearsal, and has done since */
	/* Where in the scratch flux each sector's new data field starts. */
	u32 encoded[SHUGART_MAX_SECTORS + 1];
};

/* There is no time for this between an ID field and its data field. */
static int encode_sectors(struct sweep *sweep)
{
	const struct shugart_track *track = &sweep->job->track;
	u32 length = shugart_sector_bytes(track->size_code), used = 0, slot;

	for (slot = 0; slot < track->sectors; slot++) {
		struct shugart_encoder encoder = {
			.mode = track->mode,
			.precomp_ns = shugart_drive_precomp(&sweep->unit->drive),
			.flux = sweep->unit->bus->scratch->flux + used,
			.size = SHUGART_MAX_FLUX - used,
		};
		int count = 0;

		if (sweep->job->write & BIT_ULL(slot))
			count = shugart_encode_data(&encoder, shugart_job_sector(sweep->job, slot),
						    length);
		if (count < 0)
			return count;
		used += count;
		sweep->encoded[slot + 1] = used;
	}
	return 0;
}

static u32 measured_ns(const struct shugart_hunt *hunt, u32 bytes)
{
	return bytes * IBM_CELLS_PER_BYTE * hunt->header.cell_ns;
}

/* Bytes from an ID field to just past the end of its data field. */
static u32 usual_end(struct shugart_mode mode, u32 length)
{
	return shugart_framing(mode)->gap2 + shugart_field_bytes(mode, length) + 2;
}

/* Another drive may have written the field, later and slower. */
static u32 latest_end(struct shugart_mode mode, u32 length)
{
	return shugart_framing(mode)->mark_limit + length + length / 12 + 4;
}

/* A sector that a seam cuts short is no worse than one that a stall spoils. */
static void replay_sector(struct sweep *sweep, u32 slot)
{
	const struct shugart_hunt *hunt = &sweep->hunt;
	u32 bytes = shugart_sector_bytes(hunt->size_code);
	struct shugart_flux flux = hunt->following;

	flux.count = shugart_flux_within(flux, measured_ns(hunt, latest_end(hunt->mode, bytes)));
	shugart_judge(sweep->unit, sweep->job, slot, flux, 0,
		      hunt->stalled || (flux.count == hunt->following.count &&
					shugart_flux_ns(flux.ns, flux.count) <
						measured_ns(hunt, usual_end(hunt->mode, bytes))));
}

static int read_sector(struct sweep *sweep, u32 slot)
{
	const struct shugart_hunt *hunt = &sweep->hunt;
	const struct shugart_framing *framing = shugart_framing(hunt->mode);
	struct shugart_bus *bus = sweep->unit->bus;
	struct shugart_capture capture = {
		.flux = bus->scratch->window,
		.size = SHUGART_WINDOW_FLUX,
	};
	u32 bytes = shugart_sector_bytes(hunt->size_code);
	s64 left, missed;
	int err;

	/* Allowing for the worst costs the next sector, so only a retry does. */
	bytes = sweep->job->attempt ? latest_end(hunt->mode, bytes) :
				      usual_end(hunt->mode, bytes) + 6 + bytes / 32;
	left = hunt->ended_at + measured_ns(hunt, bytes) - ktime_get();
	if (left <= 0)
		return 0;

	capture.window_ns = left;
	err = bus->engine->ops->capture(bus->engine, &capture);
	if (err)
		return err;
	if (shugart_drive_disturbed(&sweep->unit->drive))
		return -EAGAIN;

	missed = clamp_t(s64, capture.start - hunt->ended_at, 0, NSEC_PER_SEC);
	shugart_judge(sweep->unit, sweep->job, slot,
		      (struct shugart_flux){ capture.flux, capture.count }, missed,
		      capture.stalls || missed > measured_ns(hunt, framing->gap2));
	return 0;
}

/* How long WRITE GATE may stay open before it harms the next sector. */
static s64 room_ns(const struct shugart_hunt *hunt)
{
	const struct shugart_framing *framing = shugart_framing(hunt->mode);
	u32 others = framing->gap2 + PREAMBLE_KEPT + framing->mark + IBM_ID_BYTES + IBM_CRC_BYTES;

	return (s64)shugart_hunt_pitch(hunt) - measured_ns(hunt, others);
}

static int write_sector(struct sweep *sweep, u32 slot)
{
	const struct shugart_hunt *hunt = &sweep->hunt;
	struct shugart_unit *unit = sweep->unit;
	struct shugart_job *job = sweep->job;
	u32 bytes = shugart_write_bytes(hunt->mode, shugart_sector_bytes(hunt->size_code));
	struct shugart_emission emission = {
		.flux = unit->bus->scratch->flux + sweep->encoded[slot],
		.count = sweep->encoded[slot + 1] - sweep->encoded[slot],
		.cell_ns = 500000 / shugart_mode_class(hunt->mode),
		.start = hunt->ended_at + measured_ns(hunt, shugart_framing(hunt->mode)->gap2),
		.slack_ns = shugart_bytes_ns(hunt->mode, 1),
	};
	int err;

	if (shugart_bytes_ns(hunt->mode, bytes) > room_ns(hunt))
		return shugart_drive_fail(&unit->drive, -EIO, too_close);
	err = shugart_media_writable(unit);
	if (err)
		return err;

	err = shugart_emit(unit, &emission);
	trace_shugart_write(unit->number, &job->track, slot, err);
	if (emission.opened) {
		shugart_ledger_forget(unit->ledger, &job->track, slot);
		unit->stats.rewrites += !!(job->touched & BIT_ULL(slot));
		job->touched |= BIT_ULL(slot);
		job->cut_short |= BIT_ULL(slot);
		sweep->steady &= !err;
		if (emission.open_ns > room_ns(hunt)) {
			job->overran = true;
			job->verify |= job->good;
			job->good = 0;
			shugart_cache_drop(unit);
			shugart_log(crit, unit,
				    "the CPU stalled with WRITE GATE open: the sector after %u on cylinder %u head %u may be damaged\n",
				    hunt->header.id.number, hunt->header.id.cylinder,
				    job->track.head);
		}
		shugart_drive_settle(&unit->drive);
	}
	if (err)
		return err == -ETIME ? 0 : err;
	job->cut_short &= ~BIT_ULL(slot);
	job->write &= ~BIT_ULL(slot);
	job->verify |= BIT_ULL(slot);
	return 0;
}

/* A sector that is lost already has nothing to lose by another try. */
static bool may_write(const struct sweep *sweep, u64 sector)
{
	return shugart_hunt_pitch(&sweep->hunt) && !sweep->job->differs &&
	       (sweep->steady || sweep->job->cut_short & sector);
}

static int rehearse(struct sweep *sweep)
{
	const struct shugart_job *job = sweep->job;
	u32 bytes =
		shugart_write_bytes(job->track.mode, shugart_sector_bytes(job->track.size_code));
	int err;

	if (!(job->write & ~job->cut_short))
		return 0;
	err = shugart_rehearse(sweep->unit, job->track.mode,
			       shugart_bytes_ns(job->track.mode, bytes), REHEARSAL_NS);
	sweep->steady = !err;
	return job->cut_short ? 0 : err;
}

/* After a sector that differs from the ledger, one with the same ID may yet match it. */
static u64 wanted(const struct sweep *sweep)
{
	const struct shugart_job *job = sweep->job;

	return (shugart_job_pending(job) | job->ahead) & (~sweep->tried | job->differs);
}

static int visit(struct sweep *sweep, u32 slot)
{
	struct shugart_job *job = sweep->job;
	u64 sector = BIT_ULL(slot);

	/* The same ID again, but not a turn later, is another sector. */
	if (job->seen & sector &&
	    sweep->hunt.ended_at - job->id_at[slot] < sweep->unit->drive.period_ns * 15LL / 16) {
		job->strangers++;
		job->twice |= sector;
	}
	job->seen |= sector;
	job->id_at[slot] = sweep->hunt.ended_at;
	sweep->unit->confirmed_at = sweep->hunt.ended_at;
	if (!(sector & wanted(sweep)) || (job->write & sector && !may_write(sweep, sector)))
		return 0;

	sweep->tried |= sector;
	if (job->write & sector)
		return write_sector(sweep, slot);
	if (job->track.flags[slot] & SHUGART_SECTOR_NO_DATA) {
		job->read &= ~sector;
		job->verify &= ~sector;
		job->good |= sector;
		return 0;
	}
	if (sweep->unit->bus->engine->live)
		return read_sector(sweep, slot);
	replay_sector(sweep, slot);
	return 0;
}

/* Returns -ESPIPE if the head turns out to be on another cylinder. */
int shugart_sweep(struct shugart_unit *unit, struct shugart_job *job)
{
	struct sweep sweep = { .unit = unit, .job = job };
	const struct shugart_track *track = &job->track;
	struct shugart_hunt *hunt = &sweep.hunt;
	u32 foreign = 0, strangers = 0;
	int err;

	err = encode_sectors(&sweep) ?: rehearse(&sweep);
	shugart_drive_settle(&unit->drive);
	shugart_hunt_init(hunt, unit, track->mode, track->size_code);
	hunt->eager = job->attempt % 2;
	hunt->windows = job->passes;

	while (!err && (job->census || wanted(&sweep))) {
		int slot;

		err = shugart_hunt_next(hunt);
		if (err)
			break;
		slot = shugart_track_find(track, hunt->header.id);
		if (slot >= 0)
			err = visit(&sweep, slot);
		else if (hunt->header.id.cylinder != track->id[0].cylinder && !job->seen &&
			 ++foreign == FOREIGN_IDS)
			err = -ESPIPE;
		else
			strangers++;
	}
	if (job->seen)
		job->strangers += strangers;
	/* An ID that a late transfer may have hidden says nothing about the disk. */
	if (!hunt->stalled)
		job->failed |= shugart_job_pending(job) & ~job->seen;
	return err == -ETIMEDOUT ? 0 : err;
}
