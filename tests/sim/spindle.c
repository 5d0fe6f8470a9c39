// SPDX-License-Identifier: GPL-2.0
/* The turning disk: speed, readiness, head loading and the index holes. */
#include <linux/math64.h>

#include "sim.h"

#define SPEED_CHANGE (400 * MS)
#define SPEED_READY (600 * MS)
#define SEEK_MASK (17 * MS)
#define PRE_READY (200 * MS) /* an index pulse before READY */
#define WOW_CYCLES 3 /* in each turn */
#define PPM 1000000

bool sim_high_density(const struct sim_drive *drive)
{
	const struct sim_spec *spec = &drive->spec;

	if (spec->micro)
		return drive->disk && drive->disk->high_density;
	if (!spec->does_high || !spec->does_double)
		return spec->does_high;
	return drive->in.density == spec->low_is_high;
}

/* An emulator's disk goes on from where it is now, @ns from now at the earliest. */
void sim_stand_still(struct sim_drive *drive, s64 now, s64 ns)
{
	if (!drive->spec.emulator || now + ns <= drive->at.resume)
		return;
	drive->stood_ns += now + ns - max(now, drive->at.resume);
	drive->at.resume = now + ns;
}

/* Call when anything has changed. */
void sim_spindle_update(struct sim_drive *drive, s64 now)
{
	const struct sim_spec *spec = &drive->spec;
	const struct sim_inputs *in = &drive->in;
	bool lamp = (spec->lamp_select && in->select) || (spec->lamp_pin4 && in->pin4);
	bool turning = (in->motor || spec->emulator || (spec->lamp_spins && lamp)) && drive->disk &&
		       !drive->unpowered;

	if (!turning) {
		drive->at.spin = NEVER;
	} else if (drive->at.spin == NEVER) {
		drive->at.spin = max(now, drive->at.slid);
		drive->spin_ups += in->motor;
	}

	if ((spec->load_needs_select && !in->select) || (spec->load_needs_pin4 && !in->pin4))
		drive->at.load = NEVER;
	else if (drive->at.load == NEVER)
		drive->at.load = now;
	drive->reader.refresh_at = 0;
}

bool sim_at_speed(const struct sim_drive *drive, s64 now)
{
	return now - drive->at.spin >= drive->spec.start && now - drive->at.speed >= SPEED_CHANGE;
}

/* A hard-sectored disk never makes a drive ready. */
bool sim_ready(const struct sim_drive *drive, s64 now)
{
	return now - drive->at.spin >= drive->spec.ready && !drive->disk->holes &&
	       (!drive->spec.speed_resets_ready || now - drive->at.speed >= SPEED_READY);
}

bool sim_head_loaded(const struct sim_drive *drive, s64 now)
{
	const struct sim_spec *spec = &drive->spec;

	return !spec->load_solenoid ||
	       (now - drive->at.load >= spec->load &&
		now - drive->at.spin >= spec->ready - PRE_READY + spec->load);
}

/* Does the drive hold back INDEX or READ DATA? */
bool sim_masked(const struct sim_drive *drive, s64 now, bool until_ready)
{
	return now < drive->at.spin || now < drive->at.resume ||
	       (until_ready && !sim_ready(drive, now)) ||
	       (drive->spec.mask_seek && now - drive->at.step < SEEK_MASK);
}

/**
 * sim_angle() - where the disk is
 * @drive: the drive
 * @now: the time
 * @period: receives how long a turn would take at this instant's speed
 *
 * The wow is a triangle wave in speed, and so a chain of parabolas in angle.
 *
 * Return: turns, times 2^32.
 */
u64 sim_angle(const struct sim_drive *drive, s64 now, u32 *period)
{
	const struct sim_spec *spec = &drive->spec;
	bool fast = spec->micro ? spec->three_mode && drive->in.density && sim_high_density(drive) :
				  spec->does_high && (!spec->dual_speed || sim_high_density(drive));
	u32 mean = div_u64((fast ? 166666667ULL : 200000000ULL) * PPM, PPM + drive->speed_ppm);
	s64 phase, swing, wow = drive->wow_ppm;
	u32 rest;
	u64 angle;

	if (!sim_at_speed(drive, now))
		mean += mean / 3;
	angle = div_u64_rem(now - drive->stood_ns, mean, &rest) << 32;
	angle += div_u64((u64)rest << 32, mean);

	phase = (s32)((u32)angle * WOW_CYCLES); /* from -1 to 1, times 2^31 */
	swing = phase * (BIT_ULL(31) - abs(phase));
	*period = div_u64((u64)mean * PPM, PPM + wow - (2 * wow * abs(phase) >> 31));
	return angle + div_s64((swing >> 31) * wow, PPM * WOW_CYCLES);
}

bool sim_index(const struct sim_drive *drive, s64 now)
{
	u32 period, angle, holes;
	s64 since;

	if (drive->index == INDEX_MISSING || sim_masked(drive, now, drive->spec.mask_index))
		return false;

	angle = sim_angle(drive, now, &period);
	since = (s64)((u64)angle * period >> 32);
	holes = drive->disk->holes;
	if (holes && since >= drive->spec.index_width)
		since = (s64)((u64)(u32)(angle * holes + BIT(31)) * (period / holes) >> 32);
	if (drive->index == INDEX_BOUNCING && since < 2 * drive->spec.index_width)
		return sim_random(2);
	return since < drive->spec.index_width;
}
