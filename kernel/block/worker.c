// SPDX-License-Identifier: GPL-2.0
/* The thread that owns a bus, and how work gets to it. */
#include <linux/cpumask.h>
#include <linux/sched.h>

#include "block/bus.h"

/* Drives take turns of this length; changing over can cost a second. */
#define TURN_MS 1500
#define IDLE_TICK_MS 250
#define REPEAT_FAULT_MS 5000

struct call {
	struct kthread_work work;
	struct shugart_unit *unit;
	shugart_call_fn *fn;
	void *arg;
	int result;
};

/* Log the cause of @err, unless it has just been logged. Returns @err. */
int shugart_report(struct shugart_unit *unit, int err)
{
	const char *fault = unit->drive.fault;

	if (!err)
		return 0;
	if (!fault)
		shugart_log(err_ratelimited, unit, "failed: %pe\n", ERR_PTR(err));
	else if (fault != unit->logged ||
		 ktime_ms_delta(ktime_get(), unit->logged_at) > REPEAT_FAULT_MS)
		shugart_log(err, unit, "%s\n", fault);
	unit->logged = fault;
	unit->logged_at = ktime_get();
	unit->drive.fault = NULL;
	return err;
}

/* Keep the motor running for another while. */
void shugart_unit_used(struct shugart_unit *unit)
{
	unit->used_at = ktime_get();
}

void shugart_unit_rest(struct shugart_unit *unit)
{
	shugart_drive_stop(&unit->drive);
	shugart_cache_drop(unit);
}

/* Every piece of work ends here. A drive at rest has no timer running. */
static void finish_work(struct shugart_unit *unit)
{
	if (!unit->drive.motor_on)
		shugart_drive_deselect(&unit->drive);
	else
		kthread_queue_delayed_work(unit->bus->worker, &unit->idle,
					   msecs_to_jiffies(IDLE_TICK_MS));
}

static void idle_work(struct kthread_work *work)
{
	struct shugart_unit *unit = container_of(work, struct shugart_unit, idle.work);
	struct shugart_drive *drive = &unit->drive;

	if (ktime_ms_delta(ktime_get(), unit->used_at) >= drive->profile.motor_idle_ms)
		shugart_unit_rest(unit);
	else if (drive->cable->selected == drive)
		shugart_media_sense(unit);
	finish_work(unit);
}

static void serve_work(struct kthread_work *work)
{
	struct shugart_unit *unit = container_of(work, struct shugart_unit, serve);
	ktime_t end = ktime_add_ms(ktime_get(), TURN_MS);

	while (!unit->bus->parked && shugart_request_step(unit)) {
		if (ktime_after(ktime_get(), end)) {
			kthread_queue_work(unit->bus->worker, work);
			break;
		}
	}
	finish_work(unit);
}

static void call_work(struct kthread_work *work)
{
	struct call *call = container_of(work, struct call, work);

	call->unit->drive.fault = NULL;
	call->result = call->fn(call->unit, call->arg);
	finish_work(call->unit);
}

/* Run @fn on the worker, and return its result, or -ENODEV once unbound. */
int shugart_call(struct shugart_unit *unit, shugart_call_fn *fn, void *arg)
{
	struct call call = { .unit = unit, .fn = fn, .arg = arg };

	mutex_lock(&unit->call_lock);
	if (unit->bus) {
		kthread_init_work(&call.work, call_work);
		kthread_queue_work(unit->bus->worker, &call.work);
		kthread_flush_work(&call.work);
	} else {
		call.result = -ENODEV;
	}
	mutex_unlock(&unit->call_lock);
	return call.result;
}

static int park(struct shugart_unit *unit, void *parked)
{
	unit->bus->parked = *(bool *)parked;
	shugart_unit_rest(unit);
	/* A drive that loses power may move its head when it gets it back. */
	unit->drive.position = SHUGART_POSITION_UNKNOWN;
	if (unit->bus->parked)
		return 0;

	unit->stats.resumes++;
	shugart_sysfs_notify(unit, "resumes");
	kthread_queue_work(unit->bus->worker, &unit->serve);
	return 0;
}

/* Stop every drive and hold back requests, or let them go again. */
void shugart_bus_park(struct shugart_bus *bus, bool parked)
{
	u32 i;

	for (i = 0; i < SHUGART_MAX_DRIVES; i++)
		if (bus->units[i])
			shugart_call(bus->units[i], park, &parked);
}

void shugart_worker_attach(struct shugart_unit *unit)
{
	mutex_init(&unit->call_lock);
	spin_lock_init(&unit->queue_lock);
	INIT_LIST_HEAD(&unit->queue);
	kthread_init_work(&unit->serve, serve_work);
	kthread_init_delayed_work(&unit->idle, idle_work);
}

static void stop_work(struct kthread_work *work)
{
	shugart_unit_rest(container_of(work, struct call, work)->unit);
}

/* There must be no requests any more. Open files may remain. */
void shugart_worker_detach(struct shugart_unit *unit)
{
	struct call call = { .unit = unit };

	mutex_lock(&unit->call_lock);
	kthread_cancel_work_sync(&unit->serve);
	kthread_init_work(&call.work, stop_work);
	kthread_queue_work(unit->bus->worker, &call.work);
	kthread_flush_work(&call.work);
	kthread_cancel_delayed_work_sync(&unit->idle);
	unit->bus = NULL;
	mutex_unlock(&unit->call_lock);
}

static void destroy_worker(void *worker)
{
	kthread_destroy_worker(worker);
}

/*
 * A Pi's devices interrupt core 0, and with a 32-bit kernel its USB FIQ runs on
 * core 1, where nothing masks it. A 64-bit Pi 3 has no core to spare them: it
 * passes their one interrupt line from core to core, the worker's included.
 */
static void avoid_interrupted_cores(struct task_struct *task)
{
	/* With only two cores, the FIQ is the worse neighbour. */
	const unsigned int worst_first[] = { IS_ENABLED(CONFIG_FIQ), !IS_ENABLED(CONFIG_FIQ) };
	cpumask_var_t cores;
	u32 i;

	if (!alloc_cpumask_var(&cores, GFP_KERNEL))
		return;
	cpumask_copy(cores, cpu_possible_mask);
	for (i = 0; i < ARRAY_SIZE(worst_first) && i + 1 < num_online_cpus(); i++)
		cpumask_clear_cpu(worst_first[i], cores);
	set_cpus_allowed_ptr(task, cores);
	free_cpumask_var(cores);
}

int shugart_worker_create(struct shugart_bus *bus)
{
	bus->worker = kthread_run_worker(0, "shugart");
	if (IS_ERR(bus->worker))
		return PTR_ERR(bus->worker);

	/* It has a fraction of a millisecond to wake before each sector. */
	sched_set_fifo(bus->worker->task);
	avoid_interrupted_cores(bus->worker->task);
	return devm_add_action_or_reset(bus->dev, destroy_worker, bus->worker);
}
