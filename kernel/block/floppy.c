// SPDX-License-Identifier: GPL-2.0
/* The geometry and formatting ioctls of <linux/fd.h>. */
#include <linux/fd.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "block/ioctl.h"

#define RATE_MASK 0x03
#define RATE_FM 0x80

/* What struct floppy_struct has in common for 32-bit and 64-bit programs. */
#define PARAMETERS_SIZE offsetofend(struct floppy_struct, fmt_gap)

/* The same ioctls with a 32-bit name pointer. */
#define NARROW(cmd) _IOC(_IOC_DIR(cmd), 2, _IOC_NR(cmd), PARAMETERS_SIZE + sizeof(u32))

struct set_call {
	struct floppy_struct parameters;
	bool keep; /* for later disks too */
};

struct format_call {
	struct format_descr which;
	u8 data[SHUGART_MAX_TRACK_BYTES];
};

/* By rate code: kbit/s, and the gap length that floppy.c gives its controller. */
static const u16 rates[] = { 500, 300, 250 };
static const u8 write_gaps[] = { 0x1b, 0x23, 0x2a };

/* Sizes are in units of 512 bytes, whatever the sectors hold. */
static void to_parameters(const struct shugart_medium_view *view, struct floppy_struct *parameters)
{
	const struct shugart_geometry *geometry = &view->geometry;
	const struct shugart_layout *layout = geometry->side;
	u8 rate = 0;

	while (rates[rate] != shugart_mode_class(layout->mode))
		rate++;

	memset(parameters, 0, sizeof(*parameters));
	parameters->size = view->bytes / SECTOR_SIZE;
	parameters->sect = shugart_layout_bytes(layout) / SECTOR_SIZE;
	parameters->head = geometry->heads;
	parameters->track = geometry->cylinders;
	parameters->stretch = FD_MKSECTBASE(layout->first);
	if (geometry->flags & SHUGART_DOUBLE_STEP)
		parameters->stretch |= FD_STRETCH;
	if (geometry->flags & SHUGART_SWAP_SIDES)
		parameters->stretch |= FD_SWAPSIDES;
	parameters->gap = write_gaps[rate];
	parameters->rate = rate | (layout->size_code + 6) % 8 << 3;
	if (layout->mode.encoding == SHUGART_FM)
		parameters->rate |= RATE_FM;
	parameters->spec1 = 0xcf;
	parameters->fmt_gap = view->gap_bytes;
}

static u32 count_sectors(const struct floppy_struct *parameters, u8 size_code,
			 const struct shugart_layout *found)
{
	u32 bytes = shugart_sector_bytes(size_code);
	u32 tracks = parameters->track * parameters->head;
	u32 exact = DIV_ROUND_CLOSEST(parameters->size * SECTOR_SIZE, tracks * bytes);

	/* mtools counts real sectors, of any size. */
	if (size_code == found->size_code && parameters->sect == found->sectors)
		return found->sectors;
	/* 26 sectors of 128 bytes are 6.5 units; only the total tells. */
	if (exact * bytes / SECTOR_SIZE == parameters->sect)
		return exact;
	return parameters->sect * SECTOR_SIZE / bytes;
}

/* Should FD_STRETCH be obeyed? mtools sets it for any disk of up to 41 tracks, in any drive. */
static bool double_steps(const struct shugart_unit *unit, const struct shugart_geometry *found)
{
	if (shugart_drive_profile(unit->drive)->cylinders <= SHUGART_WIDE_CYLINDERS)
		return false;
	return !found->cylinders || found->flags & SHUGART_DOUBLE_STEP ||
	       found->cylinders > SHUGART_WIDE_CYLINDERS;
}

static int set_parameters(struct shugart_unit *unit, void *arg)
{
	const struct set_call *call = arg;
	const struct floppy_struct *parameters = &call->parameters;
	struct shugart_geometry geometry = {}, found;
	bool fm = parameters->rate & RATE_FM;
	u8 size_code = FD_SIZECODE(parameters), side;

	/* The IDs on the disk, if there is one, fill in what is left open. */
	shugart_medium_ready_lazily(unit->medium);
	shugart_medium_found_geometry(unit->medium, &found);

	geometry.cylinders = parameters->track;
	geometry.heads = parameters->head;
	for (side = 0; side < geometry.heads; side++)
		geometry.side[side] = (struct shugart_layout){
			.mode = { rates[parameters->rate & RATE_MASK] >> fm, fm },
			.sectors = min_t(u32, U8_MAX,
					 count_sectors(parameters, size_code, found.side)),
			.size_code = size_code,
			.first = FD_SECTBASE(parameters),
			.head_id = side,
		};
	if (parameters->stretch & FD_STRETCH && double_steps(unit, &found))
		geometry.flags |= SHUGART_DOUBLE_STEP;
	if (parameters->stretch & FD_SWAPSIDES)
		geometry.flags |= SHUGART_SWAP_SIDES;
	return shugart_medium_set_user_geometry(unit->medium, &geometry, call->keep);
}

/* Can @parameters be turned into a geometry? Whether that suits the drive is checked later. */
static bool translatable(const struct floppy_struct *parameters)
{
	return parameters->track && parameters->track <= U8_MAX && parameters->head &&
	       parameters->head <= 2 && parameters->sect <= U8_MAX && parameters->size &&
	       parameters->size <= (parameters->sect + 1) * parameters->head * parameters->track &&
	       !(parameters->stretch & ~(FD_STRETCH | FD_SWAPSIDES | FD_SECTBASEMASK)) &&
	       (parameters->rate & RATE_MASK) < ARRAY_SIZE(rates) &&
	       !(parameters->rate & (FD_2M | FD_PERP));
}

static int set_ioctl(struct shugart_unit *unit, bool keep, void __user *arg)
{
	struct set_call call = { .keep = keep };

	if (copy_from_user(&call.parameters, arg, PARAMETERS_SIZE))
		return -EFAULT;
	/* mtools describes a disk of DOS 1 as 2M with sectors of 128 bytes, which no disk is. */
	if (call.parameters.rate & FD_2M && !FD_SIZECODE(&call.parameters))
		call.parameters.rate &= ~(FD_2M | FD_SIZECODEMASK);
	if (!translatable(&call.parameters))
		return -EINVAL;
	return shugart_call_remap(unit, set_parameters, &call);
}

static int get_ioctl(struct shugart_unit *unit, size_t size, void __user *arg)
{
	struct floppy_struct parameters;
	struct shugart_medium_view view;
	int err = shugart_call(unit, shugart_get_view, &view);

	if (err)
		return err;
	to_parameters(&view, &parameters);
	return copy_to_user(arg, &parameters, size) ? -EFAULT : 0;
}

static int format(struct shugart_unit *unit, void *arg)
{
	struct format_call *call = arg;

	return shugart_begin_format(unit, NULL) ?:
		       shugart_medium_format_mapped(unit->medium, call->which.track,
						    call->which.head, call->data);
}

static int flush(struct shugart_unit *unit, void *unused)
{
	shugart_medium_drop_cache(unit->medium);
	shugart_cache_allow_retries(unit->cache);
	return 0;
}

/* The disk comes out by hand. It is safe to take once the lamp is off. */
static int eject(struct shugart_unit *unit, void *unused)
{
	shugart_medium_eject(unit->medium);
	return 0;
}

static int withdraw(struct shugart_unit *unit, void *unused)
{
	shugart_medium_clear_user_map(unit->medium);
	return 0;
}

static int format_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg)
{
	struct format_call *call;
	int err = -EFAULT;

	if (cmd == FDFMTBEG)
		return shugart_call_alone(unit, shugart_begin_format, NULL);
	if (cmd == FDFMTEND)
		return shugart_call_alone(unit, flush, NULL);

	call = kvmalloc(sizeof(*call), GFP_KERNEL);
	if (!call)
		return -ENOMEM;
	memset(call->data, FD_FILL_BYTE, sizeof(call->data));
	if (!copy_from_user(&call->which, arg, sizeof(call->which)))
		err = shugart_call_alone(unit, format, call);
	kvfree(call);
	return err;
}

static int control_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg)
{
	int err;

	switch (_IOC_NR(cmd)) {
	case _IOC_NR(FDSETPRM):
		return set_ioctl(unit, false, arg);
	case _IOC_NR(FDDEFPRM):
		return set_ioctl(unit, true, arg);
	case _IOC_NR(FDCLRPRM):
		return shugart_call_remap(unit, withdraw, NULL);
	case _IOC_NR(FDRESET):
		/* There is no controller that could need a reset, so only "always" recalibrates. */
		if ((unsigned long)arg != FD_RESET_ALWAYS)
			return 0;
		return shugart_call(unit, shugart_recalibrate, NULL);
	case _IOC_NR(FDEJECT):
		return sync_blockdev(unit->disk->part0) ?: shugart_call(unit, eject, NULL);
	default:
		err = sync_blockdev(unit->disk->part0);
		invalidate_bdev(unit->disk->part0);
		return shugart_call(unit, flush, NULL) ?: err;
	}
}

int shugart_floppy_ioctl(struct shugart_unit *unit, blk_mode_t mode, unsigned int cmd,
			 void __user *arg)
{
	if (cmd == FDGETPRM || cmd == NARROW(FDGETPRM))
		return get_ioctl(unit, _IOC_SIZE(cmd), arg);
	if (cmd == FDFMTBEG || cmd == FDFMTTRK || cmd == FDFMTEND)
		return shugart_may_write(mode) ? format_ioctl(unit, cmd, arg) : -EPERM;
	if (cmd == FDSETPRM || cmd == NARROW(FDSETPRM) || cmd == FDDEFPRM ||
	    cmd == NARROW(FDDEFPRM) || cmd == FDCLRPRM || cmd == FDRESET || cmd == FDFLUSH ||
	    cmd == FDEJECT)
		return shugart_may_control(mode) ? control_ioctl(unit, cmd, arg) : -EPERM;
	return shugart_floppy_status_ioctl(unit, cmd, arg);
}
