// SPDX-License-Identifier: GPL-2.0
/* Decides what a captured data field means for its job. */
#include "block/bus.h"
#include "block/trace.h"

/* Take @payload as the sector's data, unless it casts doubt on which disk this is. */
void shugart_accept(struct shugart_unit *unit, struct shugart_job *job, u32 slot, const u8 *payload,
		    u8 mark)
{
	u64 sector = BIT_ULL(slot);

	if (!shugart_ledger_note(unit->ledger, &job->track, slot, payload) &&
	    !shugart_drive_reports_change(&unit->drive)) {
		job->differs |= sector;
		job->failed |= sector;
		return;
	}
	memcpy(shugart_job_sector(job, slot), payload, shugart_sector_bytes(job->track.size_code));
	job->read &= ~sector;
	job->ahead &= ~sector;
	job->verify &= ~sector;
	job->failed &= ~sector;
	job->differs &= ~sector;
	job->good |= sector;
	if (shugart_mark_is_deleted(mark))
		job->deleted |= sector;
	if (mark != IBM_MARK_DATA && mark != IBM_MARK_DELETED)
		job->other_mark |= sector;
}

/* Only what the plain decoder reads back counts, as other drives have no more. */
static bool verifies(const struct shugart_job *job, u32 slot, const u8 *payload,
		     const struct shugart_field *field)
{
	u8 flags = job->track.flags[slot];

	return field->crc_ok == !(flags & SHUGART_SECTOR_BAD_CRC) &&
	       (job->any_mark || field->mark == shugart_flags_mark(flags)) &&
	       !memcmp(payload, shugart_job_sector(job, slot),
		       shugart_sector_bytes(job->track.size_code));
}

/**
 * shugart_judge() - decode a data field, and move its sector on
 * @unit: the drive
 * @job: has the sector to read or to verify
 * @slot: which sector
 * @flux: what followed its ID field
 * @missed_ns: the time between the ID field and @flux
 * @stalled: the CPU may have missed pulses
 */
void shugart_judge(struct shugart_unit *unit, struct shugart_job *job, u32 slot,
		   struct shugart_flux flux, u32 missed_ns, bool stalled)
{
	struct shugart_scratch *scratch = unit->bus->scratch;
	struct shugart_field field = {};
	u64 sector = BIT_ULL(slot);
	bool good;
	int err;

	err = shugart_read_data(&scratch->decoder, job->track.mode, flux, missed_ns,
				scratch->payload, shugart_sector_bytes(job->track.size_code),
				&field);
	if (job->verify & sector)
		good = !err && verifies(job, slot, scratch->payload, &field);
	else
		good = !err && shugart_field_good(&field);
	trace_shugart_read(unit->number, &job->track, slot, good, stalled, &field);
	if (good) {
		unit->stats.margin = min(unit->stats.margin, field.margin);
		shugart_accept(unit, job, slot, scratch->payload, field.mark);
		return;
	}
	if (stalled)
		return;

	job->failed |= sector;
	if (err == -ENOENT)
		job->no_data |= sector;
	if (!(job->verify & sector)) {
		shugart_salvage_keep(&scratch->salvage, slot, flux, missed_ns);
		return;
	}

	/* Reading again does less harm than writing again. */
	if (job->suspect & sector) {
		job->verify &= ~sector;
		job->write |= sector;
	}
	job->suspect ^= sector;
}
