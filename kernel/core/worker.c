// SPDX-License-Identifier: GPL-2.0
/* The thread that owns a bus. */
#include <linux/cpumask.h>
#include <linux/sched.h>

#include "core/worker.h"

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

/* It lasts as long as @dev is bound. */
struct kthread_worker *shugart_worker_create(struct device *dev)
{
	struct kthread_worker *worker = kthread_run_worker(0, "shugart");
	int err;

	if (IS_ERR(worker))
		return worker;

	/* It has a fraction of a millisecond to wake before each sector. */
	sched_set_fifo(worker->task);
	avoid_interrupted_cores(worker->task);
	err = devm_add_action_or_reset(dev, destroy_worker, worker);
	return err ? ERR_PTR(err) : worker;
}
