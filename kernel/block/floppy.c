// SPDX-License-Identifier: GPL-2.0
/* The geometry and formatting ioctls of <linux/fd.h>. */
#include <linux/fd.h>
#include <linux/uaccess.h>

#include "block/ioctl.h"
#include "codec/formats.h"

#define RATE_MASK 0x03
#define RATE_FM 0x80

/* What struct floppy_struct has in common for 32-bit and 64-bit programs. */
#define PARAMETERS_SIZE offsetofend(struct floppy_struct, fmt_gap)

/* The same ioctls with a 32-bit name pointer. */
#define NARROW(cmd) _IOC(_IOC_DIR(cmd), 2, _IOC_NR(cmd), PARAMETERS_SIZE + sizeof(u32))

struct set_call {
	struct floppy_struct parameters;
	bool for_good;
};

/* By rate code: kbit/s, and the gap length that floppy.c gives its controller. */
static const u16 rates[] = { 500, 300, 250 };
static const u8 write_gaps[] = { 0x1b, 0x23, 0x2a };

/* Sizes are in units of 512 bytes, whatever the sectors hold. */
static void to_parameters(const struct shugart_geometry *geometry, u32 period_ns,
			  struct floppy_struct *parameters)
{
	const struct shugart_layout *layout = geometry->side;
	struct shugart_gaps gaps = {};
	u8 rate = 0;

	while (rates[rate] != shugart_mode_class(layout->mode))
		rate++;
	shugart_track_gaps(layout->mode, layout->sectors, layout->size_code, period_ns, &gaps);

	memset(parameters, 0, sizeof(*parameters));
	parameters->size = shugart_geometry_bytes(geometry) / SECTOR_SIZE;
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
	parameters->fmt_gap = gaps.gap3;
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

/* mtools asks for it on any disk of 41 tracks or fewer, whatever the drive. */
static bool double_steps(const struct shugart_unit *unit)
{
	const struct shugart_geometry *found = &unit->found;

	if (unit->drive.profile.cylinders <= SHUGART_WIDE_CYLINDERS)
		return false;
	return !found->cylinders || found->flags & SHUGART_DOUBLE_STEP ||
	       found->cylinders > SHUGART_WIDE_CYLINDERS;
}

/* What floppy_struct cannot say stays as it is on the disk. */
static void keep_oddities(struct shugart_geometry *geometry, const struct shugart_geometry *found)
{
	const struct shugart_layout *side = geometry->side;
	u32 i;

	if (geometry->flags & SHUGART_SWAP_SIDES ||
	    shugart_mode_is_high(side->mode) != shugart_mode_is_high(found->side->mode) ||
	    side->mode.encoding != found->side->mode.encoding ||
	    memcmp(&side->sectors, &found->side->sectors,
		   offsetof(struct shugart_layout, head_id) -
			   offsetof(struct shugart_layout, sectors)))
		return;
	for (i = 0; i < min(geometry->heads, found->heads); i++)
		geometry->side[i] = found->side[i];
	geometry->track0 = found->track0;
	geometry->flags |= found->flags & SHUGART_SWAP_SIDES;
}

static int set_parameters(struct shugart_unit *unit, void *arg)
{
	const struct set_call *call = arg;
	const struct floppy_struct *parameters = &call->parameters;
	struct shugart_statement statement = { .for_good = call->for_good };
	struct shugart_geometry *geometry = &statement.geometry;
	bool fm = parameters->rate & RATE_FM;
	u8 size_code = FD_SIZECODE(parameters), side;

	/* The IDs on the disk, if there is one, fill in what is left open. */
	shugart_media_check(unit);

	geometry->cylinders = parameters->track;
	geometry->heads = parameters->head;
	for (side = 0; side < geometry->heads; side++)
		geometry->side[side] = (struct shugart_layout){
			.mode = { rates[parameters->rate & RATE_MASK] >> fm, fm },
			.sectors = min_t(u32, U8_MAX,
					 count_sectors(parameters, size_code, unit->found.side)),
			.size_code = size_code,
			.first = FD_SECTBASE(parameters),
			.head_id = side,
		};
	if (parameters->stretch & FD_STRETCH && double_steps(unit))
		geometry->flags |= SHUGART_DOUBLE_STEP;
	if (parameters->stretch & FD_SWAPSIDES)
		geometry->flags |= SHUGART_SWAP_SIDES;
	keep_oddities(geometry, &unit->found);
	return shugart_state_geometry(unit, &statement);
}

/* Only whether they can be translated; shugart_geometry_check() judges. */
static bool translatable(const struct floppy_struct *parameters)
{
	return parameters->track && parameters->track <= U8_MAX && parameters->head &&
	       parameters->head <= 2 && parameters->sect <= U8_MAX && parameters->size &&
	       parameters->size <= (parameters->sect + 1) * parameters->head * parameters->track &&
	       !(parameters->stretch & ~(FD_STRETCH | FD_SWAPSIDES | FD_SECTBASEMASK)) &&
	       (parameters->rate & RATE_MASK) < ARRAY_SIZE(rates) &&
	       !(parameters->rate & (FD_2M | FD_PERP));
}

static int set_ioctl(struct shugart_unit *unit, bool for_good, void __user *arg)
{
	struct set_call call = { .for_good = for_good };

	if (copy_from_user(&call.parameters, arg, PARAMETERS_SIZE))
		return -EFAULT;
	if (!translatable(&call.parameters))
		return -EINVAL;
	return shugart_call_alone(unit, set_parameters, &call);
}

static int get_parameters(struct shugart_unit *unit, void *parameters)
{
	struct shugart_geometry geometry;
	int err = shugart_get_geometry(unit, &geometry);

	if (!err)
		to_parameters(&geometry, unit->drive.period_ns, parameters);
	return err;
}

static int get_ioctl(struct shugart_unit *unit, size_t size, void __user *arg)
{
	struct floppy_struct parameters;
	int err = shugart_call(unit, get_parameters, &parameters);

	if (err)
		return err;
	return copy_to_user(arg, &parameters, size) ? -EFAULT : 0;
}

static int begin_format(struct shugart_unit *unit, void *unused)
{
	return shugart_report(unit, shugart_media_ready(unit) ?: shugart_media_writable(unit));
}

static int format(struct shugart_unit *unit, void *arg)
{
	const struct shugart_geometry *geometry = &unit->geometry;
	const struct format_descr *which = arg;
	u8 *data = unit->bus->scratch->spare[1];
	struct shugart_track track;
	int err = begin_format(unit, NULL);

	if (err)
		return err;
	if (which->track >= geometry->cylinders || which->head >= geometry->heads)
		return -EINVAL;

	/* From here on, the disk cannot be replaced by another unnoticed. */
	unit->claimed = true;
	shugart_format_track(geometry, which->track * geometry->heads + which->head,
			     unit->drive.period_ns, &track);
	memset(data, FD_FILL_BYTE, SHUGART_MAX_TRACK_BYTES);
	if (geometry->flags & SHUGART_DOUBLE_STEP)
		shugart_warn_narrow(unit);
	return shugart_format(unit, &track, data);
}

static int flush(struct shugart_unit *unit, void *unused)
{
	shugart_cache_drop(unit);
	return 0;
}

static int format_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg)
{
	struct format_descr which;

	if (cmd == FDFMTBEG)
		return shugart_call_alone(unit, begin_format, NULL);
	if (cmd == FDFMTEND)
		return shugart_call_alone(unit, flush, NULL);
	if (copy_from_user(&which, arg, sizeof(which)))
		return -EFAULT;
	return shugart_call_alone(unit, format, &which);
}

static int control_ioctl(struct shugart_unit *unit, unsigned int cmd, void __user *arg)
{
	struct shugart_statement none = {};
	int err;

	switch (_IOC_NR(cmd)) {
	case _IOC_NR(FDSETPRM):
		return set_ioctl(unit, false, arg);
	case _IOC_NR(FDDEFPRM):
		return set_ioctl(unit, true, arg);
	case _IOC_NR(FDCLRPRM):
		return shugart_call_alone(unit, shugart_state_geometry, &none);
	case _IOC_NR(FDRESET):
		/* No controller ever needs it, so only "always" does anything. */
		if ((unsigned long)arg != FD_RESET_ALWAYS)
			return 0;
		return shugart_call(unit, shugart_recalibrate, NULL);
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
	    cmd == NARROW(FDDEFPRM) || cmd == FDCLRPRM || cmd == FDRESET || cmd == FDFLUSH)
		return shugart_may_control(mode) ? control_ioctl(unit, cmd, arg) : -EPERM;
	return shugart_floppy_status_ioctl(unit, cmd, arg);
}
