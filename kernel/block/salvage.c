// SPDX-License-Identifier: GPL-2.0
/*
 * Decodes failed sectors again before the disk is turned again. There is no
 * time for that between two sectors, so their flux waits for the turn's end.
 */
#include "block/bus.h"
#include "block/trace.h"
#include "flux/line.h"

/* Call before each revolution. */
void shugart_salvage_begin(struct shugart_salvage *salvage, struct shugart_job *job)
{
	u32 i;

	if (salvage->owner != job || !job->passes)
		salvage->count = 0;
	for (i = 0; i < salvage->count; i++)
		salvage->casualty[i].take.length = 0;
	salvage->owner = job;
	salvage->used = 0;
}

void shugart_salvage_keep(struct shugart_salvage *salvage, u32 slot, struct shugart_flux flux,
			  u32 missed_ns)
{
	const struct shugart_track *track = &salvage->owner->track;
	struct shugart_casualty *casualty = salvage->casualty;
	u16 *copy = salvage->flux + salvage->used;

	while (casualty < salvage->casualty + salvage->count && casualty->slot != slot)
		casualty++;
	if (casualty == salvage->casualty + SHUGART_SALVAGE_SECTORS ||
	    flux.count > SHUGART_SALVAGE_FLUX - salvage->used)
		return;
	if (casualty == salvage->casualty + salvage->count) {
		memset(casualty, 0, sizeof(*casualty));
		casualty->slot = slot;
		salvage->count++;
	}

	memcpy(copy, flux.ns, flux.count * sizeof(*copy));
	salvage->used += flux.count;
	casualty->take = (struct shugart_take){
		.mode = track->mode,
		.flux = { copy, flux.count },
		.reach = shugart_mark_reach(track->mode, flux, missed_ns),
		.length = shugart_sector_bytes(track->size_code),
	};
}

void shugart_salvage_run(struct shugart_unit *unit, struct shugart_job *job)
{
	struct shugart_scratch *scratch = unit->bus->scratch;
	struct shugart_salvage *salvage = &scratch->salvage;
	u32 i;

	for (i = 0; i < salvage->count; i++) {
		struct shugart_casualty *casualty = &salvage->casualty[i];
		ktime_t began = ktime_get();
		struct shugart_field field;
		enum shugart_step step;

		if (!casualty->take.length)
			continue;
		step = shugart_recover(&salvage->recovery, &casualty->attempt, &casualty->take,
				       scratch->payload, &field);
		trace_shugart_recover(unit->number, &job->track, casualty->slot, step);
		if (step) {
			unit->stats.recoveries++;
			unit->stats.margin = 0;
			shugart_accept(unit, job, casualty->slot, scratch->payload, field.mark);
		}
		shugart_let_others_run(began);
	}
}
