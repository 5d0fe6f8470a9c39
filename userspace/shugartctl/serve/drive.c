// SPDX-License-Identifier: GPL-2.0
/* The drive as a client sees it. The device is open, exclusively, only while one is using it. */
#include "shugartctl/serve/serve.h"

/* With no request for this long, the device is closed. */
#define SELECTED_SECONDS 30
#define DESELECTED_SECONDS 2
/* A write may overlap its own start by a revolution divided by this. */
#define OVERLAP_PARTS 50

static int refuse(const struct served_drive *drive, int code, const char *cause)
{
	errno = code;
	return fail("%s: %s", drive->device.path, cause);
}

/*
 * To open the device for writing has the disk identified, which can outlast a client's patience.
 * It does not while another file is working the drive directly, so have one do that.
 */
static int open_for_writing(struct device *device, const char *name, int flags)
{
	DEFINE_DEVICE(first);

	if (device_open(&first, name, IOCTL_ONLY) ||
	    device_call(&first, SHUGART_OPERATE, &(struct shugart_operate){}))
		return -1;
	return device_open(device, name, flags | O_RDWR);
}

/* O_EXCL fails if the disk is mounted, and keeps it from being. O_NONBLOCK allows for no disk. */
int served_open(struct served_drive *drive)
{
	const int flags = O_EXCL | O_NONBLOCK;
	struct device *device = &drive->device;
	int err, cause;

	drive->used_at = seconds();
	if (device->fd >= 0)
		return 0;
	err = drive->writable ? open_for_writing(device, drive->name, flags) : 0;
	if (!drive->writable || (err && errno == EROFS))
		err = device_open(device, drive->name, flags | IOCTL_ONLY);
	cause = errno;
	if (err)
		device_close(device);
	errno = cause;
	return err;
}

static int operate(struct served_drive *drive, u32 actions)
{
	struct shugart_operate request = { actions, drive->track.position };

	if (device_call(&drive->device, SHUGART_OPERATE, &request))
		return -1;
	drive->changed |= request.sensed & SHUGART_SENSED_STALE ||
			  (drive->has_generation && request.generation != drive->generation);
	drive->has_generation = true;
	drive->generation = request.generation;
	drive->sensed = request.sensed;
	if (!drive->writable || (fcntl(drive->device.fd, F_GETFL) & O_ACCMODE) == IOCTL_ONLY)
		drive->sensed |= SHUGART_SENSED_PROTECTED;
	return 0;
}

/* Do the SHUGART_OPERATE_* @actions, if any, and bring @sensed up to date. */
int served_operate(struct served_drive *drive, u32 actions)
{
	return served_open(drive) ?: operate(drive, actions);
}

static int check_same_disk(struct served_drive *drive)
{
	if (served_operate(drive, 0))
		return -1;
	return drive->changed ? refuse(drive, ESTALE, "the disk was changed while in use") : 0;
}

/* Returns 1 while there is more to record. With no index, only a stated length can be. */
int served_record(struct served_drive *drive, struct recording *recording)
{
	struct joiner *joiner = &recording->joiner;
	const bool is_first = !joiner->stream.length_ns;
	int more;

	if (is_first && check_same_disk(drive))
		return -1;
	if (is_first) {
		/* gw reads back only one revolution, as a Greaseweazle would start in the gap. */
		if (drive->wrote_uncued && recording->length_ns)
			recording->length_ns += drive->period_ns / 4;
		drive->wrote_uncued = false;
		recording->track = drive->track;
		recording->no_index = drive->no_index && recording->length_ns;
		joiner->period_ns = recording->no_index ? drive->period_ns : 0;
	}
	more = recording_step(&drive->device, recording);
	if (more < 0 && errno == ENOMEDIUM && is_first && recording->length_ns &&
	    !recording->no_index) {
		recording->no_index = true;
		more = recording_step(&drive->device, recording);
	}
	drive->used_at = seconds();
	if (more < 0)
		return -1;

	drive->no_index = recording->no_index && !joiner->stream.edges;
	/* On a track of noise, the period is only a guess. */
	if (!recording->no_index || !joiner->stream.rough_joins)
		drive->period_ns = joiner->period_ns;
	/* The driver may have taken a disk that gives no index for one that has left. */
	drive->has_generation &= !(is_first && recording->no_index);
	return more;
}

int served_check_writable(struct served_drive *drive)
{
	if (!drive->writable)
		return refuse(drive, EROFS, "this server is read-only; --write lets clients write");
	if (check_same_disk(drive))
		return -1;
	if (drive->sensed & SHUGART_SENSED_PROTECTED)
		return refuse(drive, EROFS, "the disk is write-protected, or the device read-only");
	return 0;
}

/* Measure the period, as a client may write before it has read anything. */
static int time_disk(struct served_drive *drive)
{
	struct recording recording = { drive->track, .length_ns = NSEC_PER_MSEC };
	int err = drive->period_ns && !drive->no_index ? 0 :
							 recording_step(&drive->device, &recording);

	drive->period_ns = recording.joiner.period_ns ?: drive->period_ns;
	joiner_free(&recording.joiner);
	return min(err, 0);
}

/* The intervals of the pulses after @from_ns, up to @to_ns. Returns how many, or -1. */
static int take_intervals(const struct pulses *pulses, u32 from_ns, u32 to_ns, u16 *ns)
{
	u32 count = 0;

	for (u32 i = 0; i < pulses->count && pulses->at_ns[i] <= to_ns; i++) {
		u32 interval = pulses->at_ns[i] - from_ns;

		if (pulses->at_ns[i] <= from_ns)
			continue;
		if (count + interval / SHUGART_NO_PULSE >= SHUGART_MAX_WRITE_FLUX)
			return -1;
		count = flux_append(ns, count, interval);
		from_ns = pulses->at_ns[i];
	}
	return (int)count;
}

static int change_disk(struct served_drive *drive, unsigned long request, void *arg)
{
	int err = device_call(&drive->device, request, arg);

	drive->wrote = true;
	drive->used_at = seconds();
	if (err && errno == ERANGE)
		return fail("%s; set the density first, as with gw's --densel", failure());
	return err;
}

/*
 * Clients send up to two revolutions, so as to start at the index and end in a gap. Only
 * the last one would stay on the disk, and only that is written.
 */
int served_write(struct served_drive *drive, const struct pulses *pulses, struct placing placing)
{
	static u16 ns[SHUGART_MAX_WRITE_FLUX];
	struct shugart_write_flux request = { (unsigned long)ns, drive->track };
	u32 from_ns, to_ns;
	int count;

	if (!pulses->count)
		return 0;
	if (time_disk(drive))
		return -1;
	to_ns = pulses->at_ns[pulses->count - 1];
	if (placing.to_index)
		to_ns = min(to_ns, drive->period_ns);
	from_ns = to_ns - min(to_ns, drive->period_ns + drive->period_ns / OVERLAP_PARTS);
	count = take_intervals(pulses, from_ns, to_ns, ns);
	if (count <= 0)
		return count ? refuse(drive, EINVAL, "the flux to write has too many pulses") : 0;

	request.count = count;
	request.period_ns = drive->period_ns;
	/* A write that is to end at the index may as well start there. */
	if (placing.cued || placing.to_index) {
		request.flags = SHUGART_WRITE_CUED |
				(placing.to_index ? SHUGART_WRITE_ONE_TURN : 0);
		request.start_ns = ((u64)placing.cue_ns + from_ns) % drive->period_ns;
	}
	drive->wrote_uncued = !request.flags;
	return change_disk(drive, SHUGART_WRITE_FLUX, &request);
}

int served_erase(struct served_drive *drive, u64 length_ns)
{
	struct shugart_erase_track request = { drive->track,
					       .length_ns = min_t(u64, length_ns, U32_MAX) };

	return length_ns ? change_disk(drive, SHUGART_ERASE_TRACK, &request) : 0;
}

static void forget_disk(struct served_drive *drive)
{
	device_close(&drive->device);
	drive->has_generation = false;
	drive->changed = false;
	drive->no_index = false;
	drive->wrote = false;
	drive->period_ns = 0;
}

/* The client has been told that the disk has changed, or has finished with the old one. */
void served_accept_change(struct served_drive *drive)
{
	if (drive->changed)
		forget_disk(drive);
}

/* A new client may have another disk. */
void served_greet(struct served_drive *drive)
{
	forget_disk(drive);
	drive->change_is_read = false;
	drive->change_is_shown = false;
	drive->track.density = SHUGART_FLUX_AUTO;
}

/* The head stays where it is, as it would on a Greaseweazle. */
void served_reset(struct served_drive *drive)
{
	served_greet(drive);
	drive->selected = false;
	drive->motor = false;
}

/* Keep the motor on, which lets the driver see a change of disk, or close an idle device. */
bool served_tick(void *context, double moved_at)
{
	struct served_drive *drive = context;
	const double idle = seconds() - max(drive->used_at, moved_at);

	if (drive->device.fd < 0)
		return false;
	if (drive->motor && idle < SERVED_MOTOR_SECONDS) {
		operate(drive, SHUGART_OPERATE_MOTOR);
	} else if (!drive->selected && idle > DESELECTED_SECONDS) {
		/* A change of disk stays noted until the client asks about it. */
		device_close(&drive->device);
	} else if (idle > SELECTED_SECONDS) {
		/* Once it is closed, the driver no longer knows a disk that has been written. */
		drive->changed |= drive->wrote;
		device_close(&drive->device);
	}
	return drive->device.fd >= 0;
}
