// SPDX-License-Identifier: GPL-2.0
/* Replaces data fields behind their IDs, as a controller chip does. */
#include "lib/trace.h"
#include "track/channel.h"

/* About a sector's length at high density. */
#define REHEARSAL_NS (8 * NSEC_PER_MSEC)

static const char too_close[] = "the sectors lie too close together to rewrite one in this drive";
static const char twins[] =
	"not writing: two sectors have the same ID, so the track must be formatted again";

/* In a fast drive, a sector at the usual rate may not fit its place, so raise the rate a little. */
static struct shugart_mode fitting_mode(const struct shugart_channel *channel,
					const struct shugart_track_map *track)
{
	const u8 size_code = shugart_track_size_code(track);
	const struct shugart_timing timing = shugart_sector_timing(track->mode, size_code);
	const u32 pitch_ns = shugart_pitch_ns(&channel->pitch, track->mode, size_code);
	const u32 needed_ns = timing.data_start_ns + timing.write_ns + timing.header_needs_ns;
	const u32 most = shugart_format_for(track->mode)->speed_up_percent;
	struct shugart_mode mode = track->mode;
	u32 percent = 0;

	/* A hundredth is kept for a place where the disk turns faster still. */
	while (pitch_ns && percent < most && needed_ns / (100 + percent) > pitch_ns / 101)
		percent++;
	mode.kbps += mode.kbps * percent / 100;
	return mode;
}

static int encode(struct shugart_field_writes *writes, const struct shugart_checklist *list)
{
	const struct shugart_track_map *track = list->track;
	const u32 longest_ns = shugart_sector_timing(track->mode, SHUGART_MAX_SIZE_CODE).write_ns;
	u32 used = 0, slot;

	writes->mode = fitting_mode(list->channel, track);
	writes->start[0] = 0;
	for (slot = 0; slot < track->count; slot++) {
		struct shugart_encoder encoder =
			shugart_emit_encoder(list->channel, writes->mode, longest_ns);
		int count = 0;

		encoder.flux += used;
		encoder.size -= used;
		if (writes->sectors & BIT_ULL(slot))
			count = shugart_format_for(track->mode)
					->encode_sector(&encoder, &track->sector[slot],
							shugart_slot_data(list, slot));
		if (count < 0)
			return count;
		used += count;
		writes->start[slot + 1] = used;
	}
	return 0;
}

/* Encode and rehearse, for which there is no time between an ID and its data field. */
int shugart_fields_prepare(struct shugart_field_writes *writes,
			   const struct shugart_checklist *list)
{
	const struct shugart_track_map *track = list->track;
	int err;

	writes->steady = false;
	writes->sectors = list->todo.write & ~list->todo.label;
	if (list->found.twins & list->todo.write &&
	    shugart_format_for(track->mode)->starts_anywhere)
		return shugart_fail(list->channel->log, -EIO, twins);
	err = writes->sectors ? encode(writes, list) : 0;
	if (err || !(writes->sectors & ~list->written.cut_short))
		return err;
	err = shugart_rehearse(list->channel, track->mode,
			       shugart_sector_timing(track->mode, shugart_track_size_code(track))
				       .write_ns,
			       REHEARSAL_NS);
	writes->steady = !err;
	/* A sector that is half written is tried even if the rehearsal has failed. */
	return list->written.cut_short ? 0 : err;
}

/*
 * May the sector whose ID has just passed be written now? After a stall, only one that is
 * already half written may, as it has nothing to lose.
 */
bool shugart_field_is_ready(const struct shugart_field_writes *writes,
			    const struct shugart_id_search *search,
			    const struct shugart_checklist *list, u32 slot)
{
	return writes->sectors & BIT_ULL(slot) && shugart_search_pitch(search) &&
	       !list->last.differs && (writes->steady || list->written.cut_short & BIT_ULL(slot));
}

/* How long WRITE GATE may stay open before it harms the next sector. */
static s64 room_ns(const struct shugart_id_search *search)
{
	return (s64)shugart_search_pitch(search) -
	       shugart_search_ns(search,
				 search->timing.data_start_ns + search->timing.header_needs_ns);
}

/* Any sector may have been the next, so those that were good are verified again. */
static void note_overrun(struct shugart_checklist *list, u32 slot)
{
	list->written.overran = true;
	list->todo.verify |= list->good;
	list->good = 0;
	shugart_log(crit, list->channel->log,
		    "the CPU stalled with WRITE GATE open: the sector after %u on cylinder %u head %u may be damaged\n",
		    list->track->sector[slot].id.number, shugart_track_cylinder(list->track),
		    list->track->head);
}

/* Write the sector whose ID @search has just found. If the CPU is late, it stays to be written. */
int shugart_write_field(struct shugart_field_writes *writes, struct shugart_id_search *search,
			struct shugart_checklist *list, u32 slot)
{
	struct shugart_channel *channel = search->channel;
	struct shugart_emission emission = {
		.flux = channel->controller->flux + writes->start[slot],
		.count = writes->start[slot + 1] - writes->start[slot],
		.cell_ns = shugart_class_cell_ns(search->mode),
		.start = search->ended_at + shugart_search_ns(search, search->timing.data_start_ns),
		.slack_ns = shugart_bytes_ns(search->mode, 1),
	};
	u64 bit = BIT_ULL(slot);
	int err;

	if (mult_frac(search->timing.write_ns, search->mode.kbps, writes->mode.kbps) >
	    room_ns(search))
		return shugart_fail(channel->log, -EIO, too_close);
	err = shugart_channel_check_writable(channel);
	if (err)
		return err;

	err = shugart_emit(channel, &emission);
	trace_shugart_write(channel->log->number, list->track->position, list->track->head,
			    search->header.id.number, shugart_outcome_errno(err));
	if (emission.opened) {
		shugart_note_sectors_written(list, bit);
		list->written.cut_short |= bit;
		writes->steady &= !err;
		if (emission.open_ns > room_ns(search))
			note_overrun(list, slot);
		search->deadline += shugart_pause_wait(channel);
	}
	if (err)
		return err == SHUGART_TOO_LATE ? 0 : err;
	list->written.cut_short &= ~bit;
	list->todo.write &= ~bit;
	list->todo.verify |= bit;
	return 0;
}
