// SPDX-License-Identifier: GPL-2.0
/*
 * Decodes captured data fields, and ticks their sectors off. There is no time for recovery
 * between two sectors, so the flux of those that fail is kept until the revolution is over.
 */
#include "lib/sleep.h"
#include "lib/trace.h"
#include "track/channel.h"

#define MARK_FLAGS (SHUGART_SECTOR_DELETED | SHUGART_SECTOR_OTHER_MARK)

/* Where DISK CHANGE cannot be relied on, other data than before is the sign of another disk. */
static bool must_match_checksums(const struct shugart_checklist *list)
{
	return list->scope != SHUGART_SCOPE_SURVEY &&
	       !shugart_drive_reports_change(list->channel->drive);
}

/* Take the controller's payload as the sector's data, unless it casts doubt on the disk. */
static void accept(struct shugart_checklist *list, u32 slot, const struct shugart_decoded *decoded)
{
	const u8 *payload = list->channel->controller->payload;
	struct shugart_sector *sector = &list->track->sector[slot];
	struct shugart_todo *todo = &list->todo;
	u8 *data = shugart_slot_data(list, slot);
	u64 bit = BIT_ULL(slot);

	if (!shugart_checksums_note(list->checksums, list->track, slot, payload) &&
	    must_match_checksums(list)) {
		list->last.differs |= bit;
		list->last.failed |= bit;
		return;
	}
	if (todo->verify & bit ||
	    (list->found.read_once & bit && !memcmp(data, payload, sector->size)))
		list->found.read_once &= ~bit;
	else
		list->found.read_once |= bit;
	/* If the sector is read for its label alone, the buffer has its new data. */
	if (!(todo->label & bit))
		memcpy(data, payload, sector->size);
	if (!(todo->verify & bit))
		sector->flags = decoded->flags;
	sector->label = decoded->label;
	todo->read &= ~bit;
	todo->ahead &= ~bit;
	todo->verify &= ~bit;
	todo->label &= ~bit;
	list->last.failed &= ~bit;
	list->last.differs &= ~bit;
	list->good |= bit & ~todo->write;
}

static bool verifies(const struct shugart_checklist *list, u32 slot, const u8 *payload,
		     const struct shugart_decoded *decoded)
{
	const struct shugart_sector *sector = &list->track->sector[slot];
	const bool same_marks = decoded->flags == (sector->flags & MARK_FLAGS) &&
				!memcmp(&decoded->label, &sector->label,
					shugart_format_for(list->track->mode)->label_size);

	return decoded->checksum_ok == !(sector->flags & SHUGART_SECTOR_BAD_CRC) &&
	       (list->any_mark || same_marks) && !decoded->bad_trailer &&
	       !memcmp(payload, shugart_slot_data(list, slot), sector->size);
}

static void keep_for_recovery(struct shugart_failed_sectors *failed, u32 slot,
			      const struct shugart_sector_flux *from)
{
	struct shugart_failed_sector *sector = failed->sector;
	u16 *copy = failed->flux + failed->used;

	while (sector < failed->sector + failed->count && sector->slot != slot)
		sector++;
	if (sector == failed->sector + SHUGART_FAILED_SECTORS ||
	    from->flux.count > SHUGART_FAILED_FLUX - failed->used)
		return;
	if (sector == failed->sector + failed->count) {
		memset(sector, 0, sizeof(*sector));
		sector->slot = slot;
		failed->count++;
	}

	memcpy(copy, from->flux.ns, from->flux.count * sizeof(*copy));
	failed->used += from->flux.count;
	sector->from = *from;
	sector->from.flux.ns = copy;
}

/* Decode what followed the ID of a sector. If @stalled, the engine may have missed pulses. */
void shugart_check_sector(struct shugart_checklist *list, u32 slot,
			  const struct shugart_sector_flux *from, bool stalled)
{
	const struct shugart_track_map *track = list->track;
	const struct shugart_format *format = shugart_format_for(track->mode);
	struct shugart_channel *channel = list->channel;
	struct shugart_controller *controller = channel->controller;
	const u64 bit = BIT_ULL(slot);
	const bool verify = list->todo.verify & bit;
	struct shugart_decoded decoded;
	int err = format->decode_sector(&controller->decoder, from, controller->payload, &decoded);
	bool good = !err &&
		    (verify ? verifies(list, slot, controller->payload, &decoded) : decoded.good);

	trace_shugart_read(channel->log->number, track->position, track->head,
			   track->sector[slot].id.number, good, stalled, decoded.margin,
			   decoded.violations);
	if (format->blind_to_losses && !err)
		list->found.loses_pulses |= stalled || decoded.lost_pulses;
	if (good) {
		channel->stats.margin = min(channel->stats.margin, decoded.margin);
		list->found.plain |= bit;
		if (list->scope != SHUGART_SCOPE_WANTED)
			list->found.data_end_ns[slot] =
				from->missed_ns + shugart_flux_ns(from->flux.ns, decoded.end);
		accept(list, slot, &decoded);
		return;
	}
	if (stalled)
		return;

	list->last.failed |= bit;
	if (err == SHUGART_NO_MARK)
		list->found.no_data |= bit;
	/* A write must read back without recovery, which other controllers do not have. */
	if (!verify)
		keep_for_recovery(&controller->failed, slot, from);
}

/* Call before each revolution. A checklist's votes carry over from one to the next. */
void shugart_recovery_begin(struct shugart_checklist *list)
{
	struct shugart_failed_sectors *failed = &list->channel->controller->failed;
	u32 i;

	if (failed->owner != list || !list->turns)
		failed->count = 0;
	for (i = 0; i < failed->count; i++)
		failed->sector[i].from.size = 0;
	failed->owner = list;
	failed->used = 0;
}

/* Try harder to decode the sectors that failed in this revolution, before reading them again. */
void shugart_recover_sectors(struct shugart_checklist *list)
{
	const struct shugart_track_map *track = list->track;
	const struct shugart_format *format = shugart_format_for(track->mode);
	struct shugart_channel *channel = list->channel;
	struct shugart_failed_sectors *failed = &channel->controller->failed;
	u32 i;

	for (i = 0; i < failed->count; i++) {
		struct shugart_failed_sector *sector = &failed->sector[i];
		struct shugart_decoded decoded;
		ktime_t began = ktime_get();
		enum shugart_step step;

		if (!sector->from.size)
			continue;
		step = format->recover_sector(&failed->recovery, &sector->attempt, &sector->from,
					      channel->controller->payload, &decoded);
		trace_shugart_recover(channel->log->number, track->position, track->head,
				      track->sector[sector->slot].id.number, step);
		if (step) {
			channel->stats.recoveries++;
			channel->stats.margin = 0;
			accept(list, sector->slot, &decoded);
		}
		shugart_let_others_run(began);
	}
}
