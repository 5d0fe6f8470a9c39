// SPDX-License-Identifier: GPL-2.0
/* Lays a whole track down, in one opening of WRITE GATE. */
#include "block/bus.h"

#define GATE_SLACK_NS (200 * NSEC_PER_USEC)
/* Starting later than this after the index would shift the track visibly. */
#define INDEX_SLACK_NS (500 * NSEC_PER_USEC)
/* Either side of a splice, for the error in the period and in the gate. */
#define SPLICE_MARGIN_NS (350 * NSEC_PER_USEC)
#define PREPARE_MIN_NS (4 * NSEC_PER_MSEC)
#define PREPARE_MAX_NS (64 * NSEC_PER_MSEC)

static const char no_room[] = "the sectors do not fit on a track in this drive";

static struct shugart_encoder new_encoder(struct shugart_unit *unit, struct shugart_mode mode)
{
	return (struct shugart_encoder){
		.mode = mode,
		.precomp_ns = shugart_drive_precomp(&unit->drive),
		.flux = unit->bus->scratch->flux,
		.size = SHUGART_MAX_FLUX,
	};
}

/* An engine that can start on time goes from index to index. */
static int from_index(struct shugart_unit *unit, const struct shugart_job *job,
		      struct shugart_emission *emission)
{
	const struct shugart_track *track = &job->track;
	struct shugart_encoder encoder = new_encoder(unit, track->mode);
	struct shugart_drive *drive = &unit->drive;
	struct shugart_gaps gaps;
	int count, err;

	if (shugart_track_gaps(track->mode, track->sectors, track->size_code, drive->period_ns,
			       &gaps))
		return shugart_drive_fail(drive, -EINVAL, no_room);
	/* Run on into the gap that was written first, to leave nothing old. */
	gaps.total += gaps.total / 1000;
	count = shugart_encode_track(&encoder, track, job->data, &gaps);
	if (count < 0)
		return count;

	shugart_drive_settle(drive);
	err = shugart_index_wait(drive);
	emission->count = count;
	emission->start = drive->index_at;
	emission->slack_ns = INDEX_SLACK_NS;
	return err;
}

/*
 * Encode a revolution that begins and ends in the gap before sector @first,
 * with filler on both sides. The gap at the index gives up @extra bytes to it.
 */
static int encode_from(struct shugart_encoder *encoder, const struct shugart_job *job,
		       struct shugart_gaps gaps, u32 first, u32 extra)
{
	const struct shugart_track *track = &job->track;
	const u8 filler = shugart_framing(track->mode)->filler;
	const u32 byte_ns = shugart_bytes_ns(track->mode, 1);
	u32 pitch = shugart_sector_span(track->mode, track->size_code) + gaps.gap3;
	u32 i;

	shugart_encode_bytes(encoder, filler,
			     (SHUGART_START_SLACK_NS + SPLICE_MARGIN_NS) / byte_ns);
	for (i = 0; i < track->sectors; i++) {
		u32 slot = (first + i) % track->sectors;

		if (!slot && i) {
			shugart_encode_bytes(encoder, filler,
					     gaps.total - gaps.lead - extra -
						     track->sectors * pitch);
			shugart_encode_lead(encoder, &gaps);
		}
		shugart_encode_sector(encoder, track, slot, job->data);
		shugart_encode_bytes(encoder, filler, gaps.gap3);
	}
	i = gaps.total + 2 * SHUGART_START_SLACK_NS / byte_ns;
	shugart_encode_bytes(encoder, filler, i - min(i, encoder->cells / IBM_CELLS_PER_BYTE));
	return shugart_encode_finish(encoder);
}

/*
 * An engine whose start is uncertain needs one gap long enough to absorb that.
 * Where the track has room to spare, that can be any gap, and the write need not
 * wait for the index; the sectors still land where a format would put them.
 */
static int from_next_gap(struct shugart_unit *unit, const struct shugart_job *job,
			 struct shugart_emission *emission)
{
	const struct shugart_track *track = &job->track;
	const u32 byte_ns = shugart_bytes_ns(track->mode, 1);
	const u32 splice = (SHUGART_START_SLACK_NS + 2 * SPLICE_MARGIN_NS) / byte_ns;
	struct shugart_encoder encoder = new_encoder(unit, track->mode);
	struct shugart_engine *engine = unit->bus->engine;
	struct shugart_drive *drive = &unit->drive;
	s32 ppm = engine->ops->error_ppm(engine, emission->cell_ns);
	u32 first = 0, period, pitch, spare, extra;
	struct shugart_gaps gaps;
	ktime_t earliest, index;
	int err;

	shugart_drive_settle(drive);
	if (ktime_get() - drive->index_at > 2LL * drive->period_ns) {
		err = shugart_index_wait(drive);
		if (err)
			return err;
	}

	/* In the time of cells that are @ppm too long. */
	period = drive->period_ns - (s32)(drive->period_ns / 1000) * ppm / 1000;
	if (shugart_track_gaps(track->mode, track->sectors, track->size_code,
			       period - splice * byte_ns, &gaps))
		return shugart_drive_fail(drive, -EINVAL, no_room);
	gaps.total = period / byte_ns;
	pitch = shugart_sector_span(track->mode, track->size_code) + gaps.gap3;
	spare = gaps.total - gaps.lead - track->sectors * pitch;
	extra = splice - min(splice, gaps.gap3);

	earliest = ktime_get() + SHUGART_START_SLACK_NS + unit->bus->prepare_ns;
	for (index = drive->index_at;; first = 0, index += drive->period_ns) {
		do {
			emission->start = index - SPLICE_MARGIN_NS +
					  (s64)(gaps.lead + first * pitch) * byte_ns;
		} while (emission->start < earliest && extra <= gaps.lead / 2 && extra <= spare &&
			 ++first < track->sectors);
		if (emission->start >= earliest)
			break;
	}

	encoder.precomp_ns = 0;
	err = encode_from(&encoder, job, gaps, first, extra);
	emission->count = max(err, 0);
	emission->lead_ns = SHUGART_START_SLACK_NS;
	emission->gate_ns = drive->period_ns;
	emission->slack_ns = GATE_SLACK_NS;
	return min(err, 0);
}

static bool disturbed(void *drive)
{
	shugart_drive_sighting(drive);
	return shugart_drive_disturbed(drive) || shugart_drive_protected(drive);
}

/*
 * Write @job's track under the head. Returns -EAGAIN if it is to be tried again,
 * and marks every sector as touched if the old track is gone.
 */
int shugart_lay_track(struct shugart_unit *unit, struct shugart_job *job)
{
	struct shugart_bus *bus = unit->bus;
	struct shugart_drive *drive = &unit->drive;
	struct shugart_emission emission = {
		.flux = bus->scratch->flux,
		.cell_ns = 500000 / shugart_mode_class(job->track.mode),
		.abort = disturbed,
		.context = drive,
	};
	int err;

	bus->prepare_ns = max_t(u32, bus->prepare_ns, PREPARE_MIN_NS);
	err = bus->engine->live ? from_index(unit, job, &emission) :
				  from_next_gap(unit, job, &emission);
	/* Once the old track is gone, a doubtful write is better than none. */
	if (!err && !job->touched)
		err = shugart_media_writable(unit);
	if (err)
		return err;
	if (shugart_drive_disturbed(drive))
		return -EAGAIN;

	err = bus->engine->ops->emit(bus->engine, &emission);
	if (emission.opened) {
		shugart_drive_wrote(drive);
		shugart_ledger_forget_track(unit->ledger, &job->track);
		unit->pitch = (struct shugart_pitch){};
		unit->stats.revolutions++;
		unit->stats.rewrites += !!job->touched;
		job->touched = shugart_track_all(&job->track);
	} else if (bus->prepare_ns < PREPARE_MAX_NS) {
		bus->prepare_ns *= 2;
	}
	/* With the old track gone, no fault of the engine is a reason to give up. */
	if (err == -ETIME || (err && err != -ESHUTDOWN && job->touched))
		return -EAGAIN;
	return err;
}
