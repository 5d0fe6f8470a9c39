/* SPDX-License-Identifier: GPL-2.0 */
/* How a unit's work gets to the bus's worker. */
#ifndef SHUGART_BLOCK_WORK_H
#define SHUGART_BLOCK_WORK_H

#include <linux/kthread.h>
#include <linux/mutex.h>

struct shugart_unit;

struct shugart_work {
	/* Held across shugart_call(), so that unbinding can clear @worker. */
	struct mutex call_lock;
	struct kthread_worker *worker;
	struct kthread_delayed_work idle;
};

typedef int shugart_call_fn(struct shugart_unit *unit, void *arg);

void shugart_work_attach(struct shugart_unit *unit, struct kthread_worker *worker);
void shugart_work_detach(struct shugart_unit *unit);
void shugart_work_finish(struct shugart_unit *unit);
int shugart_call(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);
void shugart_call_always(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);
int shugart_call_alone(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);
int shugart_call_remap(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);

#endif
