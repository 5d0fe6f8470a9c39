// SPDX-License-Identifier: GPL-2.0
/* The ioctls for raw flux: their arguments, and the copies in and out. */
#include <linux/uaccess.h>

#include "block/ioctl.h"

static bool track_is_valid(struct shugart_flux_track track)
{
	return track.position < SHUGART_MAX_CYLINDERS && track.head < 2 &&
	       track.density <= SHUGART_FLUX_HIGH && !track.reserved;
}

static bool capture_is_valid(const struct shugart_capture_flux *request)
{
	if (request->flags == SHUGART_CAPTURE_ONE_TURN)
		return !request->length_ns;
	return request->length_ns && !(request->flags & ~SHUGART_CAPTURE_NO_INDEX);
}

static int call_capture(struct shugart_unit *unit, void *job)
{
	return shugart_report(unit->log, shugart_medium_capture(unit->medium, job));
}

int shugart_raw_capture(struct shugart_unit *unit, void __user *arg, void *space)
{
	struct shugart_capture_job *job = space;
	struct shugart_capture_flux *request = &job->request;
	int err;

	if (copy_from_user(request, arg, offsetof(struct shugart_capture_flux, count)))
		return -EFAULT;
	if (!track_is_valid(request->track) || !capture_is_valid(request))
		return -EINVAL;
	err = shugart_call(unit, call_capture, job);
	if (err)
		return err;
	if (copy_to_user(u64_to_user_ptr(request->intervals), job->flux,
			 request->count * sizeof(*job->flux)) ||
	    copy_to_user(arg, request, sizeof(*request)))
		return -EFAULT;
	return 0;
}

static int call_write(struct shugart_unit *unit, void *arg)
{
	struct shugart_raw_track *raw = arg;
	const char *why = raw->request.count ? shugart_raw_check(raw) : NULL;

	if (why)
		return shugart_report(unit->log, shugart_fail(unit->log, -EINVAL, why));
	if (shugart_unit_read_only(unit))
		return shugart_report(unit->log, shugart_unit_check_writable(unit));
	return shugart_medium_write_raw(unit->medium, raw);
}

int shugart_raw_write(struct shugart_unit *unit, void __user *arg, void *space)
{
	struct shugart_raw_track *raw = space;
	struct shugart_write_flux *request = &raw->request;

	if (copy_from_user(request, arg, sizeof(*request)))
		return -EFAULT;
	if (!track_is_valid(request->track) || request->reserved ||
	    request->flags &
		    ~(SHUGART_WRITE_CUED | SHUGART_WRITE_DOUBLE_STEP | SHUGART_WRITE_ONE_TURN) ||
	    (request->start_ns && !(request->flags & SHUGART_WRITE_CUED)) || !request->count ||
	    request->count > SHUGART_MAX_WRITE_FLUX)
		return -EINVAL;
	if (copy_from_user(shugart_raw_intervals(raw), u64_to_user_ptr(request->intervals),
			   request->count * sizeof(u16)))
		return -EFAULT;
	return shugart_call_alone(unit, call_write, raw);
}

int shugart_raw_erase(struct shugart_unit *unit, void __user *arg, void *space)
{
	struct shugart_raw_track *raw = space;
	struct shugart_erase_track request;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	if (!track_is_valid(request.track) || request.flags & ~SHUGART_WRITE_DOUBLE_STEP)
		return -EINVAL;
	raw->request.track = request.track;
	raw->request.flags = request.flags;
	raw->erase_ns = request.length_ns;
	return shugart_call_alone(unit, call_write, raw);
}
