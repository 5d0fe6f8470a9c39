// SPDX-License-Identifier: GPL-2.0
/*
 * Every write goes to the engine through here. One that a stall cuts short leaves
 * neither the old data nor the new, so where the CPU times the pulses, it first
 * has to show with WRITE GATE shut that it can.
 */
#include "lib/advice.h"
#include "lib/sleep.h"
#include "track/channel.h"

#define CHUNK_NS (2 * NSEC_PER_MSEC)
/* The CPU must keep time for three times a write's length, or for its length and this much. */
#define EXTRA_MAX_NS (100 * NSEC_PER_MSEC)
/* Earlier writes and rehearsals count until there has been this long a pause. */
#define STEADY_MS 1000
#define STALLS_MAX 16
#define STALL_PAUSE_NS (10 * NSEC_PER_MSEC)

static const char stalling[] =
	"not writing: the CPU stalls too often to finish; stop other work, or " SHUGART_USE_SPI;
static const char pin_taken[] =
	"not writing: WRITE DATA does not move; its pin is shorted, or another driver has taken it";

/* An encoder for up to @length_ns of the track under the head. */
struct shugart_encoder shugart_emit_encoder(struct shugart_channel *channel,
					    struct shugart_mode mode, u32 length_ns)
{
	struct shugart_engine *engine = channel->controller->engine;
	const u32 wanted_ns = shugart_mode_is_mfm(mode) ? shugart_drive_precomp(channel->drive) : 0;

	return (struct shugart_encoder){
		.mode = mode,
		.precomp_ns = engine->ops->precomp(engine, shugart_class_cell_ns(mode), length_ns,
						   wanted_ns),
		.flux = channel->controller->flux,
		.size = SHUGART_MAX_FLUX,
	};
}

/*
 * Returns as the engine's emit(), with two changes. Where the CPU makes the pulses, a lack of them
 * is final, and gives -EIO. Elsewhere, a transfer that fails may well start on the next try, so
 * it gives SHUGART_NO_PULSES.
 */
int shugart_emit(struct shugart_channel *channel, struct shugart_emission *emission)
{
	struct shugart_emitter *emitter = &channel->controller->emitter;
	struct shugart_engine *engine = channel->controller->engine;
	int err = engine->ops->emit(engine, emission);

	if (emission->opened) {
		channel->stats.writes++;
		shugart_drive_note_write(channel->drive);
		shugart_pause_expect(channel, emission->open_ns);
		channel->position.wrote_since_count = true;
	}
	if (emission->open_ns) {
		emitter->steady_ns =
			err ? 0 : min_t(u32, emitter->steady_ns + emission->open_ns, NSEC_PER_SEC);
		emitter->steady_at = ktime_get();
	}
	if (err == SHUGART_NO_PULSES && engine->can.cpu_timed)
		return shugart_fail(channel->log, -EIO, pin_taken);
	if (err && err != -ESHUTDOWN && !shugart_is_outcome(err) && !engine->can.cpu_timed)
		return SHUGART_NO_PULSES;
	return err;
}

/* An emission's @abort, with the drive as its context. */
bool shugart_emit_must_stop(void *drive)
{
	shugart_drive_note_turning(drive);
	return shugart_drive_disturbed(drive) || shugart_drive_protected(drive);
}

/**
 * shugart_rehearse() - find out whether a write could be finished
 * @channel: the drive
 * @mode: how it would be recorded
 * @write_ns: how long it would take
 * @least_ns: how long to rehearse even if recent writes went well
 *
 * Return: 0, or an error whose cause is yet to be reported.
 */
int shugart_rehearse(struct shugart_channel *channel, struct shugart_mode mode, u32 write_ns,
		     u32 least_ns)
{
	const u32 needed = write_ns + min_t(u32, 2 * write_ns, EXTRA_MAX_NS);
	const u32 cell_ns = shugart_class_cell_ns(mode), count = CHUNK_NS / (2 * cell_ns);
	struct shugart_controller *controller = channel->controller;
	struct shugart_emitter *emitter = &controller->emitter;
	u32 stalls = 0;

	if (!shugart_abilities(channel)->cpu_timed)
		return 0;
	if (ktime_ms_delta(ktime_get(), emitter->steady_at) > STEADY_MS)
		emitter->steady_ns = 0;
	emitter->steady_ns = min(emitter->steady_ns, needed - min(needed, least_ns));
	memset16(controller->window, 2 * cell_ns, count);

	while (emitter->steady_ns < needed) {
		struct shugart_emission emission = {
			.flux = controller->window,
			.count = count,
			.cell_ns = cell_ns,
			.slack_ns = shugart_bytes_ns(mode, 1),
			.rehearsal = true,
		};
		int err = shugart_emit(channel, &emission);

		if (err && err != SHUGART_TOO_LATE)
			return err;
		if (err && ++stalls == STALLS_MAX)
			return shugart_fail(channel->log, -EIO, stalling);
		if (err)
			shugart_sleep_ns(STALL_PAUSE_NS);
		else
			shugart_let_others_run(emission.start);
		shugart_drive_keep_watch(channel->drive);
	}
	return 0;
}

/* WRITE GATE has been opened on @sectors, however the write ended. */
void shugart_note_sectors_written(struct shugart_checklist *list, u64 sectors)
{
	shugart_checksums_forget(list->checksums, list->track, sectors);
	list->channel->stats.rewrites += !!(list->written.sectors & sectors);
	list->written.gates++;
	list->written.sectors |= sectors;
	list->good &= ~sectors;
}

/* WRITE GATE has been opened on the whole track, so nothing that was known of it still holds. */
void shugart_note_track_written(struct shugart_checklist *list)
{
	shugart_checksums_clear(list->checksums);
	shugart_channel_forget_layout(list->channel);
	list->channel->stats.revolutions++;
	list->channel->stats.rewrites += !!list->written.gates;
	list->written.gates++;
	list->written.sectors = shugart_track_all(list->track);
	list->good = 0;
	list->last.seen = 0;
}
