// SPDX-License-Identifier: GPL-2.0
/* Captures one revolution of raw flux. */
#include "block/hunt.h"
#include "flux/line.h"

#define TRIES 4
#define LEAD_NS (2 * NSEC_PER_MSEC)
/* Less than half the pitch of a hard-sectored disk's holes. */
#define EDGE_TOLERANCE_NS (2 * NSEC_PER_MSEC)

static const char no_turn[] =
	"cannot capture a whole turn: the index is unsteady, or READ DATA is noise";

static bool find_edge(const struct shugart_capture *capture, s64 expected, u32 *edge_ns)
{
	u32 i;

	for (i = 0; i < capture->edges; i++) {
		*edge_ns = capture->edge_ns[i];
		if (abs(*edge_ns - expected) < EDGE_TOLERANCE_NS)
			return true;
	}
	return false;
}

/* The first index pulse that there is still time to get ready for. */
static int predict_index(struct shugart_drive *drive, ktime_t *index)
{
	int err = 0;

	if (!drive->period_exact)
		err = shugart_index_measure(drive, 0);
	else if (ktime_get() - drive->index_at > 3LL * drive->period_ns)
		err = shugart_index_wait(drive);

	*index = drive->index_at;
	while (*index < ktime_get() + LEAD_NS)
		*index += drive->period_ns;
	return err;
}

static int capture_turn(struct shugart_unit *unit, struct shugart_read_flux *request, u16 *flux)
{
	struct shugart_engine *engine = unit->bus->engine;
	struct shugart_drive *drive = &unit->drive;
	struct shugart_capture capture = {
		.flux = flux,
		.size = SHUGART_MAX_FLUX,
		.want_index = true,
	};
	u32 *edge = request->index_ns;
	ktime_t index;
	int err;

	shugart_drive_settle(drive);
	err = predict_index(drive, &index);
	if (err)
		return err;

	/* The extra quarter turn completes a sector that crosses the index. */
	capture.window_ns = LEAD_NS + drive->period_ns + drive->period_ns / 4;
	shugart_sleep_until(index - LEAD_NS);
	err = engine->ops->capture(engine, &capture);
	if (err)
		return err;
	unit->stats.revolutions++;
	unit->bus->worked_at = ktime_get();

	if (shugart_drive_disturbed(drive) ||
	    !find_edge(&capture, index - capture.start, &edge[0]) ||
	    !find_edge(&capture, edge[0] + drive->period_ns, &edge[1])) {
		drive->period_exact = false;
		return -EAGAIN;
	}
	shugart_drive_sighting(drive);
	drive->index_at = capture.start + edge[1];
	drive->period_ns = edge[1] - edge[0];
	request->count = capture.count;
	request->stalls = capture.stalls;
	request->seams = capture.seams;
	return 0;
}

/*
 * Nothing else checks the IDs in raw flux, and a step may have been lost. One
 * look is enough for each seek, but only the right ID confirms the head's place.
 */
static bool seems_astray(struct shugart_unit *unit, struct shugart_flux flux)
{
	struct shugart_sight sight;

	if (shugart_head_confirmed(unit) || !(unit->found.cylinders || unit->stated.cylinders) ||
	    ktime_after(unit->flux_checked_at, unit->drive.stepped_at))
		return false;
	unit->flux_checked_at = ktime_get();
	if (!shugart_any_id(unit, flux, &sight))
		return false;
	if (!shugart_belongs_here(unit, sight.id))
		return true;
	unit->confirmed_at = ktime_get();
	return false;
}

int shugart_read_flux(struct shugart_unit *unit, struct shugart_read_flux *request, u16 *flux)
{
	bool doubted = false;
	u32 tries;
	int err;

	for (tries = 0; tries < TRIES; tries++) {
		err = shugart_media_ready(unit);
		if (err)
			return err;
		unit->claimed = true;
		unit->drive.high_density = shugart_mode_is_high(unit->geometry.side->mode);
		err = shugart_job_locate(unit, request->position, request->head);
		if (!err)
			err = capture_turn(unit, request, flux);
		if (err == -EAGAIN)
			continue;
		if (err)
			return err;
		if (!seems_astray(unit, (struct shugart_flux){ flux, request->count }) || doubted)
			return 0;
		doubted = true;
		shugart_seek_error(unit);
	}
	return shugart_drive_fail(&unit->drive, -EIO, no_turn);
}
