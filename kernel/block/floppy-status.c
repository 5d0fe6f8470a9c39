// SPDX-License-Identifier: GPL-2.0
/* The ioctls of <linux/fd.h> that describe a drive as a PC's would be. */
#include <linux/compat.h>
#include <linux/fd.h>
#include <linux/uaccess.h>

#include "block/ioctl.h"

enum { CMOS_360K = 1, CMOS_1200K, CMOS_720K, CMOS_1440K };

struct snapshot {
	bool poll;
	struct shugart_status status;
	struct shugart_profile profile;
};

static int take_snapshot(struct shugart_unit *unit, void *arg)
{
	struct snapshot *snapshot = arg;

	snapshot->profile = *shugart_drive_profile(unit->drive);
	/* An unknown drive's type shows only in how it turns. */
	if (snapshot->poll || (!snapshot->profile.tpi && !shugart_index_period(unit->drive)))
		shugart_medium_ready_lazily(unit->medium);
	return shugart_get_status(unit, &snapshot->status);
}

static u8 cmos_type(const struct snapshot *snapshot)
{
	const struct shugart_profile *profile = &snapshot->profile;

	if (profile->cylinders <= SHUGART_WIDE_CYLINDERS)
		return CMOS_360K;
	if (profile->densities == SHUGART_DENSITIES_DOUBLE)
		return CMOS_720K;
	if (snapshot->status.flags & SHUGART_STATUS_96_TPI)
		return CMOS_1200K;
	return CMOS_1440K;
}

static void fill_name(const struct snapshot *snapshot, char *name)
{
	static const char *const names[] = {
		[CMOS_360K] = "d360",
		[CMOS_1200K] = "h1200",
		[CMOS_720K] = "D720",
		[CMOS_1440K] = "H1440",
	};

	strscpy(name, names[cmos_type(snapshot)], sizeof(floppy_drive_name));
}

static void fill_params(const struct snapshot *snapshot, struct floppy_drive_params *params)
{
	const struct shugart_profile *profile = &snapshot->profile;

	params->cmos = (signed char)cmos_type(snapshot);
	params->max_dtr = profile->densities == SHUGART_DENSITIES_DOUBLE ? 250 : 500;
	params->hlt = profile->settle_us / USEC_PER_MSEC;
	params->srt = profile->step_us;
	params->spinup = msecs_to_jiffies(profile->spin_up_ms);
	params->spindown = msecs_to_jiffies(profile->motor_idle_ms);
	params->rps = params->cmos == CMOS_1200K ? 6 : 5;
	params->tracks = profile->cylinders;
	if (profile->pin34 == SHUGART_PIN34_READY || profile->pin34 == SHUGART_PIN34_NONE)
		params->flags = FD_BROKEN_DCL;
}

static void fill_state(const struct snapshot *snapshot, struct shugart_unit *unit,
		       struct floppy_drive_struct *state)
{
	const struct shugart_status *status = &snapshot->status;

	if (status->media < SHUGART_MEDIA_PRESENT)
		state->flags = FD_DISK_CHANGED | FD_DISK_NEWCHANGE | FD_VERIFY;
	else if (!(status->flags & SHUGART_STATUS_PROTECTED) && !shugart_unit_read_only(unit))
		state->flags = FD_DISK_WRITABLE;
	state->track = (short)status->position;
	state->generation = (int)status->generation;
	state->fd_ref = (int)disk_openers(unit->disk);
	state->fd_device = (int)unit->number;
	state->last_checked = jiffies;
}

/* The 32-bit forms, which Linux defines in its own floppy driver and not in a header. */
struct params32 {
	s8 cmos;
	u32 max_dtr, hlt, hut, srt, spinup, spindown;
	u8 spindown_offset, select_delay, rps, tracks;
	u32 timeout;
	u8 interleave_sect;
	struct floppy_max_errors max_errors;
	s8 flags, read_track;
	s16 autodetect[FD_AUTODETECT_SIZE];
	s32 checkfreq, native_format;
};

struct state32 {
	u32 flags, dates[3];
	s16 probed_format, track, maxblock, maxtrack;
	s32 generation, keep_data, fd_ref, fd_device;
	u32 last_checked, dmabuf;
	s32 bufblocks;
};

struct controller32 {
	s32 spec1, spec2, dtr;
	u8 version, dor;
	u32 address, bits, driver_version;
	u8 track[4];
};

union reply {
	floppy_drive_name name;
	struct floppy_drive_params params;
	struct floppy_drive_struct state;
	struct floppy_fdc_state controller;
	struct params32 params32;
	struct state32 state32;
	struct controller32 controller32;
};

static void narrow_params(union reply *reply)
{
	struct floppy_drive_params wide = reply->params;
	struct params32 *narrow = &reply->params32;

	memset(reply, 0, sizeof(*reply));
	narrow->cmos = wide.cmos;
	narrow->max_dtr = wide.max_dtr;
	narrow->hlt = wide.hlt;
	narrow->srt = wide.srt;
	narrow->spinup = wide.spinup;
	narrow->spindown = wide.spindown;
	narrow->rps = wide.rps;
	narrow->tracks = wide.tracks;
	narrow->flags = (s8)wide.flags;
}

static void narrow_state(union reply *reply)
{
	struct floppy_drive_struct wide = reply->state;

	reply->state32 = (struct state32){
		.flags = wide.flags,
		.track = wide.track,
		.generation = wide.generation,
		.fd_ref = wide.fd_ref,
		.fd_device = wide.fd_device,
		.last_checked = wide.last_checked,
	};
}

static size_t narrow_size(unsigned int cmd)
{
	switch (cmd) {
	case FDGETDRVPRM:
		return sizeof(struct params32);
	case FDGETFDCSTAT:
		return sizeof(struct controller32);
	case FDGETDRVTYP:
		return sizeof(floppy_drive_name);
	default:
		return sizeof(struct state32);
	}
}

/* The native form of @cmd, or 0 if it is not one of these ioctls. */
static unsigned int recognise(unsigned int cmd)
{
	static const unsigned int known[] = {
		FDGETDRVTYP, FDGETDRVPRM, FDGETDRVSTAT, FDPOLLDRVSTAT, FDGETFDCSTAT,
	};
	u32 i;

	for (i = 0; i < ARRAY_SIZE(known); i++)
		if (cmd == known[i] ||
		    cmd == _IOC(_IOC_READ, 2, _IOC_NR(known[i]), narrow_size(known[i])))
			return known[i];
	return 0;
}

int shugart_floppy_status_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg)
{
	unsigned int native = recognise(cmd);
	struct snapshot snapshot = { .poll = native == FDPOLLDRVSTAT };
	bool narrow = cmd != native;
	union reply reply;
	int err;

	if (!native)
		return -ENOTTY;
	err = shugart_call(unit, take_snapshot, &snapshot);
	if (err)
		return err;

	memset(&reply, 0, sizeof(reply));
	if (native == FDGETDRVTYP) {
		fill_name(&snapshot, reply.name);
	} else if (native == FDGETDRVPRM) {
		fill_params(&snapshot, &reply.params);
		if (narrow)
			narrow_params(&reply);
	} else if (native != FDGETFDCSTAT) {
		fill_state(&snapshot, unit, &reply.state);
		if (narrow)
			narrow_state(&reply);
	} else if (narrow) {
		reply.controller32.driver_version = FD_DRIVER_VERSION;
	} else {
		reply.controller.driver_version = FD_DRIVER_VERSION;
	}
	return copy_to_user(arg, &reply, _IOC_SIZE(cmd)) ? -EFAULT : 0;
}
