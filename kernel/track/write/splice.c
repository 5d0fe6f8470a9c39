// SPDX-License-Identifier: GPL-2.0
/*
 * Writes that begin and end in a gap, for an engine whose start is uncertain. The flux may start
 * at any time within a window, and WRITE GATE opens by the clock at the end of that window. So
 * the sectors land as much behind their earliest place as the flux was late.
 */
#include "lib/trace.h"
#include "track/channel.h"

/*
 * The time to get a track's flux ready, and again to make bits of it for an engine with a grain.
 * It doubles each time that a write finds it too short.
 */
#define PREPARE_NS (4 * NSEC_PER_MSEC)
#define PREPARE_DOUBLINGS 4
/* The time needed beyond the engine's window, for the margin before the sectors and to wake up. */
#define AHEAD_NS (1500 * NSEC_PER_USEC)
/* WRITE GATE opens again this long before the sector after a spared gap can start. */
#define REOPEN_NS (500 * NSEC_PER_USEC)

static s32 error_ns(const struct shugart_splicer *splicer, u32 ns)
{
	return div_s64((s64)ns * splicer->error_ppm, 1000000);
}

static u32 to_engine(const struct shugart_splicer *splicer, u32 ns)
{
	return ns - error_ns(splicer, ns - error_ns(splicer, ns));
}

static u32 from_engine(const struct shugart_splicer *splicer, u32 ns)
{
	return ns + error_ns(splicer, ns);
}

/* Start with no sectors, and with the rotation as the drive knows it now. */
void shugart_splicer_init(struct shugart_splicer *splicer, struct shugart_channel *channel,
			  const struct shugart_track_map *track)
{
	struct shugart_engine *engine = channel->controller->engine;

	splicer->channel = channel;
	splicer->rotation.origin = shugart_index_last(channel->drive);
	splicer->rotation.period_ns = shugart_index_period(channel->drive);
	splicer->error_ppm = engine->ops->error_ppm(engine, shugart_class_cell_ns(track->mode));
	shugart_places_init(&splicer->places, track,
			    to_engine(splicer, splicer->rotation.period_ns));
}

/* As shugart_places_add(), with times as they pass on the disk. */
void shugart_splicer_add(struct shugart_splicer *splicer, const struct shugart_track_map *track,
			 u32 slot, u32 angle_ns, u32 length_ns)
{
	shugart_places_add(&splicer->places, track, slot, to_engine(splicer, angle_ns),
			   to_engine(splicer, length_ns));
}

/* Give @run to @splice if it comes by sooner than splice->at, with time to get its flux ready. */
void shugart_splice_take_sooner(const struct shugart_splicer *splicer,
				struct shugart_splice *splice, struct shugart_run run)
{
	const struct shugart_channel *channel = splicer->channel;
	const u32 stages = shugart_abilities(channel)->grain_ns ? 2 : 1;
	u32 prepare_ns = stages * (u32)PREPARE_NS << channel->controller->emitter.late_starts;
	u32 angle = from_engine(splicer, shugart_places_start(&splicer->places, run.first));
	ktime_t at = ktime_get() + shugart_abilities(channel)->start_limit_ns + AHEAD_NS +
		     mult_frac(prepare_ns, run.count, splicer->places.track.count);

	at += shugart_turn_ns(&splicer->rotation, shugart_angle_at(&splicer->rotation, at), angle);
	if (ktime_before(at, splice->at)) {
		splice->at = at;
		splice->run = run;
	}
}

static int encode(struct shugart_splicer *splicer, const u8 *data, struct shugart_splice *splice,
		  struct shugart_encoder *encoder)
{
	const struct shugart_mode mode = splicer->places.track.mode;
	const u32 limit = shugart_abilities(splicer->channel)->start_limit_ns;
	int used = shugart_places_arrange(&splicer->places, splice->run, splice->room_ns,
					  splice->window_ns + splice->margin_ns, &splicer->encoded);
	u32 length_ns;

	if (used < 0)
		return used;
	if (!splice->gate_ns)
		splice->gate_ns = splice->margin_ns + from_engine(splicer, used) +
				  splice->window_ns + SHUGART_GATE_SLACK_NS +
				  shugart_bytes_ns(mode, 2);
	/* However early the flux starts, it must outlast the gate. */
	length_ns = splice->window_ns + to_engine(splicer, splice->gate_ns) + limit;
	*encoder = shugart_emit_encoder(splicer->channel, mode, length_ns);
	return shugart_format_for(mode)->encode_track(encoder, &splicer->encoded, data, length_ns);
}

/* From the start of the flux to the end of the data of its sector @i. */
static u32 end_of(const struct shugart_splicer *splicer, u32 i)
{
	const struct shugart_track_map *encoded = &splicer->encoded;
	const struct shugart_sector *sector = &encoded->sector[i];
	const u32 span_ns = shugart_sector_timing(encoded->mode, sector->id.size_code).span_ns;

	return from_engine(splicer,
			   sector->angle_ns + span_ns + shugart_bytes_ns(encoded->mode, 2));
}

/* The flux starts no later than WRITE GATE opens, and no more than a window sooner. */
static void spare_gap(const struct shugart_splicer *splicer, const struct shugart_splice *splice,
		      struct shugart_emission *emission)
{
	const u32 next_ns = from_engine(splicer, splicer->encoded.sector[splice->spared].angle_ns);

	emission->shut_from_ns = end_of(splicer, splice->spared - 1) + SHUGART_GATE_SLACK_NS;
	emission->shut_until_ns = next_ns - splice->window_ns - REOPEN_NS;
}

/* The seams of the revolution that reads a whole track back can be aimed at its new gaps. */
void shugart_splice_expect_gaps(const struct shugart_splicer *splicer,
				const struct shugart_splice *splice)
{
	struct shugart_gap_times *gaps = &splicer->channel->last_gap_times;
	const ktime_t flux_at = splice->at - splice->margin_ns - splice->window_ns;

	for (gaps->count = 0; gaps->count < splice->run.count; gaps->count++)
		gaps->at[gaps->count] = flux_at + end_of(splicer, gaps->count);
}

/* Write the run that @splice has. Returns as shugart_emit(), or SHUGART_DISTURBED. */
int shugart_splice(struct shugart_splicer *splicer, const u8 *data, struct shugart_splice *splice)
{
	const struct shugart_track_map *track = &splicer->places.track;
	struct shugart_channel *channel = splicer->channel;
	struct shugart_emitter *emitter = &channel->controller->emitter;
	struct shugart_encoder encoder = {};
	int err, count = encode(splicer, data, splice, &encoder);
	struct shugart_emission emission = {
		.flux = encoder.flux,
		.count = count,
		.cell_ns = shugart_class_cell_ns(track->mode),
		.precompensated = encoder.precomp_ns,
		.start = splice->at - splice->margin_ns -
			 min(shugart_abilities(channel)->start_delay_ns, splice->window_ns),
		.slack_ns = SHUGART_GATE_SLACK_NS,
		.lead_ns = splice->window_ns,
		.gate_ns = splice->gate_ns,
		.abort = shugart_emit_must_stop,
		.context = channel->drive,
	};

	if (count < 0)
		return shugart_fail(channel->log, -EINVAL, SHUGART_NO_ROOM);
	if (splice->spared)
		spare_gap(splicer, splice, &emission);
	shugart_drive_settle(channel->drive);
	if (shugart_abilities(channel)->cpu_timed)
		shugart_drive_watch_until(channel->drive, emission.start - SHUGART_WRITE_WAKE_NS);
	if (shugart_drive_disturbed(channel->drive))
		return SHUGART_DISTURBED;

	err = shugart_emit(channel, &emission);
	trace_shugart_write(channel->log->number, track->position, track->head,
			    track->sector[splice->run.first].id.number, shugart_outcome_errno(err));
	splice->opened = emission.opened;
	splice->overran = emission.open_ns > splice->gate_ns + SHUGART_GATE_SLACK_NS;
	if (!emission.opened && err == SHUGART_TOO_LATE && emitter->late_starts < PREPARE_DOUBLINGS)
		emitter->late_starts++;
	return err;
}
