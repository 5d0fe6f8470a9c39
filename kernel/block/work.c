// SPDX-License-Identifier: GPL-2.0
/* How a unit's work gets to the bus's worker, and what is done between pieces of work. */
#include <linux/delay.h>

#include "block/unit.h"

#define IDLE_TICK_MS 250
#define UDEV_POLL_MS 50

struct call {
	struct kthread_work work;
	struct shugart_unit *unit;
	shugart_call_fn *fn;
	void *arg;
	int result;
	struct completion done;
};

/* Every piece of work ends here. A drive at rest has no timer running, unless it is watched. */
void shugart_work_finish(struct shugart_unit *unit)
{
	const bool watched = shugart_medium_needs_watching(unit->medium);
	const bool turning = shugart_drive_motor_on(unit->drive);

	shugart_unit_publish(unit);
	if (!turning)
		shugart_drive_deselect(unit->drive);
	if (turning || watched)
		kthread_queue_delayed_work(unit->work.worker, &unit->work.idle,
					   msecs_to_jiffies(watched ? SHUGART_PROTECT_POLL_MS :
								      IDLE_TICK_MS));
}

static void idle_work(struct kthread_work *work)
{
	struct shugart_unit *unit = container_of(work, struct shugart_unit, work.idle.work);
	struct shugart_drive *drive = unit->drive;

	if (shugart_drive_motor_on(drive) && shugart_drive_is_idle(drive))
		shugart_medium_stop_motor(unit->medium);
	if (shugart_drive_is_selected(drive) ||
	    (shugart_medium_needs_watching(unit->medium) && !shugart_drive_would_disturb(drive)))
		shugart_medium_sense(unit->medium);
	shugart_work_finish(unit);
}

static void call_work(struct kthread_work *work)
{
	struct call *call = container_of(work, struct call, work);

	call->unit->log->cause = NULL;
	call->result = shugart_outcome_errno(call->fn(call->unit, call->arg));
	shugart_work_finish(call->unit);
	complete(&call->done);
}

/* Once the worker has begun a call, even a killed caller waits, as the call uses its memory. */
static int call_locked(struct shugart_unit *unit, shugart_call_fn *fn, void *arg,
		       unsigned int state)
{
	struct call call = { .unit = unit, .fn = fn, .arg = arg, .result = -EINTR };

	if (!unit->work.worker)
		return -ENODEV;
	init_completion(&call.done);
	kthread_init_work(&call.work, call_work);
	kthread_queue_work(unit->work.worker, &call.work);
	wait_for_completion_state(&call.done, state);
	kthread_cancel_work_sync(&call.work);
	return call.result;
}

/*
 * Run @fn on the worker, and return its result. Returns -ENODEV once the bus is unbound,
 * and -EINTR if the caller is killed before its turn has come.
 */
int shugart_call(struct shugart_unit *unit, shugart_call_fn *fn, void *arg)
{
	int result = mutex_lock_killable(&unit->work.call_lock);

	if (result)
		return result;
	result = call_locked(unit, fn, arg, TASK_KILLABLE);
	mutex_unlock(&unit->work.call_lock);
	return result;
}

/* Make a call that must not be left out, even if the caller has been killed. */
void shugart_call_always(struct shugart_unit *unit, shugart_call_fn *fn, void *arg)
{
	mutex_lock(&unit->work.call_lock);
	call_locked(unit, fn, arg, TASK_UNINTERRUPTIBLE);
	mutex_unlock(&unit->work.call_lock);
}

/* Read-ahead and asynchronous I/O may be under way, and must end under the map they began with. */
static int call_drained(struct shugart_unit *unit, shugart_call_fn *fn, void *arg)
{
	unsigned int flags;
	int err;

	if (!disk_live(unit->disk))
		return -ENODEV;
	flags = shugart_freeze_queue(unit->disk->queue);
	err = shugart_call(unit, fn, arg);
	shugart_unfreeze_queue(unit->disk->queue, flags);
	return err;
}

/* In a script, one program's writes bring udev to the disk just as the next program begins. */
static int lock_when_udev_is_done(struct shugart_unit *unit)
{
	struct gendisk *disk = unit->disk;
	int err;

	while (!(err = mutex_lock_killable(&disk->open_mutex)) && disk_openers(disk) > 1 &&
	       shugart_udev_may_be_looking(unit)) {
		mutex_unlock(&disk->open_mutex);
		msleep(UDEV_POLL_MS);
	}
	return err;
}

static int call_alone(struct shugart_unit *unit, shugart_call_fn *fn, void *arg, bool drain)
{
	struct gendisk *disk = unit->disk;
	int err = lock_when_udev_is_done(unit);

	if (err)
		return err;
	if (disk_openers(disk) == 1) {
		err = sync_blockdev(disk->part0);
		if (!err)
			err = drain ? call_drained(unit, fn, arg) : shugart_call(unit, fn, arg);
		invalidate_bdev(disk->part0);
	} else {
		err = -EBUSY;
	}
	mutex_unlock(&disk->open_mutex);
	return err;
}

/* Make a call that changes what is in the device's blocks. Nobody else may have it open. */
int shugart_call_alone(struct shugart_unit *unit, shugart_call_fn *fn, void *arg)
{
	return call_alone(unit, fn, arg, false);
}

/* Make a call that changes where the device's blocks lie. Nobody else may have it open. */
int shugart_call_remap(struct shugart_unit *unit, shugart_call_fn *fn, void *arg)
{
	return call_alone(unit, fn, arg, true);
}

void shugart_work_attach(struct shugart_unit *unit, struct kthread_worker *worker)
{
	mutex_init(&unit->work.call_lock);
	unit->work.worker = worker;
	kthread_init_delayed_work(&unit->work.idle, idle_work);
}

static int stop_motor(struct shugart_unit *unit, void *unused)
{
	shugart_medium_stop_motor(unit->medium);
	return 0;
}

/* There must be no requests any more. Open files may remain. */
void shugart_work_detach(struct shugart_unit *unit)
{
	mutex_lock(&unit->work.call_lock);
	kthread_cancel_work_sync(&unit->queue.serve);
	call_locked(unit, stop_motor, NULL, TASK_UNINTERRUPTIBLE);
	kthread_cancel_delayed_work_sync(&unit->work.idle);
	unit->work.worker = NULL;
	mutex_unlock(&unit->work.call_lock);
}
