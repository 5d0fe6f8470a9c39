// SPDX-License-Identifier: GPL-2.0
/* Shugart's own ioctls: permissions, and the copies in and out. */
#include <linux/compat.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "block/control.h"
#include "block/floppy.h"
#include "block/ioctl.h"
#include "block/raw.h"

struct format_call {
	struct shugart_format_track request;
	u8 data[SHUGART_MAX_TRACK_BYTES];
};

static int get(struct shugart_unit *unit, shugart_call_fn *fn, void __user *arg, size_t size)
{
	void *result = kzalloc(size, GFP_KERNEL);
	int err = result ? shugart_call(unit, fn, result) : -ENOMEM;

	if (!err && copy_to_user(arg, result, size))
		err = -EFAULT;
	kfree(result);
	return err;
}

static int exchange(struct shugart_unit *unit, shugart_call_fn *fn, void __user *arg, size_t size)
{
	void *request = memdup_user(arg, size);
	int err;

	if (IS_ERR(request))
		return PTR_ERR(request);
	err = shugart_call(unit, fn, request);
	if (!err && copy_to_user(arg, request, size))
		err = -EFAULT;
	kfree(request);
	return err;
}

static int set_profile(struct shugart_unit *unit, void __user *arg)
{
	struct shugart_profile profile;

	/* A wrong profile can drive the head into its stop. */
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (copy_from_user(&profile, arg, sizeof(profile)))
		return -EFAULT;
	return shugart_call(unit, shugart_set_profile, &profile);
}

static int set_map(struct shugart_unit *unit, void __user *arg)
{
	struct shugart_disk_map *map = memdup_user(arg, sizeof(*map));
	int err;

	if (IS_ERR(map))
		return PTR_ERR(map);
	err = shugart_call_remap(unit, shugart_set_map, map);
	kfree(map);
	return err;
}

static int seek(struct shugart_unit *unit, u32 __user *arg)
{
	u32 position;

	return get_user(position, arg) ?: shugart_call(unit, shugart_seek, &position);
}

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

static int call_format(struct shugart_unit *unit, void *arg)
{
	struct format_call *call = arg;

	if (shugart_unit_read_only(unit))
		return shugart_report(unit->log, shugart_unit_writable(unit));
	return shugart_medium_format(unit->medium, &call->request.track, call->data);
}

static int take_format(struct format_call *call, void __user *arg)
{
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
	return 0;
}

static int format_track(struct shugart_unit *unit, void __user *arg)
{
	struct format_call *call = kvzalloc(sizeof(*call), GFP_KERNEL);
	int err;

	if (!call)
		return -ENOMEM;
	err = take_format(call, arg) ?: shugart_call_alone(unit, call_format, call);
	kvfree(call);
	return err;
}

int shugart_ioctl(struct block_device *bdev, blk_mode_t mode, unsigned int cmd,
		  unsigned long address)
{
	struct shugart_unit *unit = bdev->bd_disk->private_data;
	void __user *arg = (void __user *)address;

	switch (cmd) {
	case SHUGART_GET_STATUS:
		return get(unit, shugart_get_status, arg, _IOC_SIZE(cmd));
	case SHUGART_IDENTIFY:
		return get(unit, shugart_get_identity, arg, _IOC_SIZE(cmd));
	case SHUGART_MEASURE:
		return get(unit, shugart_get_speed, arg, _IOC_SIZE(cmd));
	case SHUGART_GET_PROFILE:
		return get(unit, shugart_get_profile, arg, _IOC_SIZE(cmd));
	case SHUGART_SET_PROFILE:
		return set_profile(unit, arg);
	case SHUGART_GET_SHAPE:
		return get(unit, shugart_get_shape, arg, _IOC_SIZE(cmd));
	case SHUGART_SET_MAP:
		return shugart_may_control(mode) ? set_map(unit, arg) : -EPERM;
	case SHUGART_RECALIBRATE:
		return shugart_may_control(mode) ? shugart_call(unit, shugart_recalibrate, NULL) :
						   -EPERM;
	case SHUGART_SEEK:
		return shugart_may_control(mode) ? seek(unit, arg) : -EPERM;
	case SHUGART_FORMAT_TRACK:
		return shugart_may_write(mode) ? format_track(unit, arg) : -EPERM;
	case SHUGART_CAPTURE_FLUX:
		return shugart_may_read(mode) ? shugart_raw_capture(unit, arg) : -EPERM;
	case SHUGART_WRITE_FLUX:
		return shugart_may_write(mode) ? shugart_raw_write(unit, arg) : -EPERM;
	case SHUGART_ERASE_TRACK:
		return shugart_may_write(mode) ? shugart_raw_erase(unit, arg) : -EPERM;
	case SHUGART_OPERATE:
		return shugart_may_read(mode) ? operate(unit, mode, arg) : -EPERM;
	case SHUGART_GET_BAD_SECTORS:
		return exchange(unit, shugart_get_bad_sectors, arg, _IOC_SIZE(cmd));
	case SHUGART_GET_RESCUED:
		if (!shugart_may_read(mode))
			return -EPERM;
		return exchange(unit,
				capable(CAP_SYS_ADMIN) ? shugart_get_any_rescued :
							 shugart_get_rescued,
				arg, _IOC_SIZE(cmd));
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
