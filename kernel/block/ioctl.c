// SPDX-License-Identifier: GPL-2.0
/* Shugart's own ioctls: permissions, and the copies in and out. */
#include <linux/compat.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "block/ioctl.h"

struct format_call {
	struct shugart_format_track request;
	u8 data[SHUGART_MAX_TRACK_BYTES];
};

static int call_format(struct shugart_unit *unit, void *arg)
{
	struct format_call *call = arg;

	if (shugart_unit_read_only(unit))
		return shugart_report(unit->log, shugart_unit_check_writable(unit));
	return shugart_medium_format(unit->medium, &call->request.track, call->data);
}

static int format_track(struct shugart_unit *unit, void __user *arg, void *space)
{
	struct format_call *call = space;
	const struct shugart_track *track = &call->request.track;
	u32 bytes = 0, i;

	if (copy_from_user(&call->request, arg, sizeof(call->request)))
		return -EFAULT;
	for (i = 0; i < min_t(u32, track->sectors, SHUGART_MAX_SECTORS); i++)
		bytes += shugart_sector_bytes(
			min_t(u8, track->id[i].size_code, SHUGART_MAX_SIZE_CODE));
	if (shugart_mode_has_labels(track->mode))
		bytes += track->sectors * sizeof(struct shugart_label);
	if (bytes > sizeof(call->data))
		return -EINVAL;
	if (copy_from_user(call->data, u64_to_user_ptr(call->request.data), bytes))
		return -EFAULT;
	return shugart_call_alone(unit, call_format, call);
}

static int with_space(struct shugart_unit *unit, void __user *arg, shugart_ioctl_fn *fn,
		      size_t size)
{
	void *space = kvzalloc(size, GFP_KERNEL);
	int err = space ? fn(unit, arg, space) : -ENOMEM;

	kvfree(space);
	return err;
}

/* Have the worker run @fn on a copy of the argument, which goes in and out as @cmd says. */
static int relay(struct shugart_unit *unit, unsigned int cmd, void __user *arg, shugart_call_fn *fn)
{
	const size_t size = _IOC_SIZE(cmd);
	void *copy = kzalloc(size, GFP_KERNEL);
	int err;

	if (!copy)
		return -ENOMEM;
	if (_IOC_DIR(cmd) & _IOC_WRITE && copy_from_user(copy, arg, size))
		err = -EFAULT;
	else if (cmd == SHUGART_SET_MAP)
		err = shugart_call_remap(unit, fn, copy);
	else
		err = shugart_call(unit, fn, copy);
	if (!err && _IOC_DIR(cmd) & _IOC_READ && copy_to_user(arg, copy, size))
		err = -EFAULT;
	kfree(copy);
	return err;
}

/* Whoever may read may start the motor, but not move the head. */
static int operate(struct shugart_unit *unit, blk_mode_t mode, void __user *arg)
{
	struct shugart_operate request;
	int err;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	if (request.actions & ~SHUGART_OPERATE_MOTOR && !shugart_may_control(mode))
		return -EPERM;
	err = shugart_call(unit, shugart_operate, &request);
	return !err && copy_to_user(arg, &request, sizeof(request)) ? -EFAULT : err;
}

int shugart_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
		  unsigned long address)
{
	const bool reader = shugart_may_read(mode), writer = shugart_may_write(mode);
	const size_t capture = sizeof(struct shugart_capture_job);
	const size_t raw = sizeof(struct shugart_raw_track);
	const size_t format = sizeof(struct format_call);
	struct shugart_unit *unit = bdev->bd_disk->private_data;
	void __user *arg = (void __user *)address;
	shugart_call_fn *fn;

	switch (cmd) {
	case SHUGART_GET_STATUS:
		return relay(unit, cmd, arg, shugart_get_status);
	case SHUGART_IDENTIFY:
		return relay(unit, cmd, arg, shugart_get_identity);
	case SHUGART_MEASURE:
		return relay(unit, cmd, arg, shugart_get_speed);
	case SHUGART_GET_PROFILE:
		return relay(unit, cmd, arg, shugart_get_profile);
	case SHUGART_GET_SHAPE:
		return relay(unit, cmd, arg, shugart_get_shape);
	case SHUGART_GET_BAD_SECTORS:
		return relay(unit, cmd, arg, shugart_get_bad_sectors);
	case SHUGART_SET_PROFILE:
		/* A wrong profile can drive the head into its stop. */
		return capable(CAP_SYS_ADMIN) ? relay(unit, cmd, arg, shugart_set_profile) : -EPERM;
	case SHUGART_SET_MAP:
		return shugart_may_control(mode) ? relay(unit, cmd, arg, shugart_set_map) : -EPERM;
	case SHUGART_SEEK:
		return shugart_may_control(mode) ? relay(unit, cmd, arg, shugart_seek) : -EPERM;
	case SHUGART_RECALIBRATE:
		return shugart_may_control(mode) ? shugart_call(unit, shugart_recalibrate, NULL) :
						   -EPERM;
	case SHUGART_FORMAT_TRACK:
		return writer ? with_space(unit, arg, format_track, format) : -EPERM;
	case SHUGART_WRITE_FLUX:
		return writer ? with_space(unit, arg, shugart_raw_write, raw) : -EPERM;
	case SHUGART_ERASE_TRACK:
		return writer ? with_space(unit, arg, shugart_raw_erase, raw) : -EPERM;
	case SHUGART_CAPTURE_FLUX:
		return reader ? with_space(unit, arg, shugart_raw_capture, capture) : -EPERM;
	case SHUGART_OPERATE:
		return reader ? operate(unit, mode, arg) : -EPERM;
	case SHUGART_GET_RESCUED:
		if (!reader)
			return -EPERM;
		fn = capable(CAP_SYS_ADMIN) ? shugart_get_any_rescued : shugart_get_rescued;
		return relay(unit, cmd, arg, fn);
	default:
		return shugart_floppy_ioctl(unit, mode, cmd, arg);
	}
}

#ifdef CONFIG_COMPAT
/* Structures that differ for 32-bit programs have ioctl numbers of their own. */
int shugart_compat_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
			 unsigned long arg)
{
	return shugart_ioctl(bdev, mode, cmd, (unsigned long)compat_ptr(arg));
}
#endif
