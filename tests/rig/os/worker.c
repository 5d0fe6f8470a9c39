// SPDX-License-Identifier: GPL-2.0
/* Linux's kthread workers. */
#include "os/threads.h"

static void serve(void *arg)
{
	struct kthread_worker *worker = arg;

	while (!worker->stopping || !list_empty(&worker->queue)) {
		struct kthread_work *work =
			list_first_entry_or_null(&worker->queue, struct kthread_work, link);

		if (!work) {
			sleep_on(worker);
			continue;
		}
		list_del_init(&work->link);
		worker->running = work;
		work->run(work);
		worker->running = NULL;
		wake_all(work);
	}
}

struct kthread_worker *kthread_run_worker(unsigned int flags, const char *name)
{
	struct kthread_worker *worker = calloc(1, sizeof(*worker));

	INIT_LIST_HEAD(&worker->queue);
	worker->task = thread_start(serve, worker);
	return worker;
}

void kthread_destroy_worker(struct kthread_worker *worker)
{
	worker->stopping = true;
	wake_all(worker);
	thread_join(worker->task);
	free(worker);
}

void kthread_init_work(struct kthread_work *work, void (*run)(struct kthread_work *work))
{
	*work = (struct kthread_work){ .run = run };
	INIT_LIST_HEAD(&work->link);
}

void kthread_queue_work(struct kthread_worker *worker, struct kthread_work *work)
{
	if (!list_empty(&work->link))
		return;
	work->worker = worker;
	list_add_tail(&work->link, &worker->queue);
	wake_all(worker);
}

void kthread_cancel_work_sync(struct kthread_work *work)
{
	list_del_init(&work->link);
	while (work->worker && work->worker->running == work) {
		sleep_on(work);
		list_del_init(&work->link);
	}
}

static enum hrtimer_restart queue_delayed(struct hrtimer *timer)
{
	struct kthread_work *work = &container_of(timer, struct kthread_delayed_work, timer)->work;

	kthread_queue_work(work->worker, work);
	return HRTIMER_NORESTART;
}

void kthread_init_delayed_work(struct kthread_delayed_work *delayed,
			       void (*run)(struct kthread_work *work))
{
	kthread_init_work(&delayed->work, run);
	timer_init(&delayed->timer, queue_delayed);
}

/* Work that is waiting already keeps its time. */
void kthread_queue_delayed_work(struct kthread_worker *worker, struct kthread_delayed_work *delayed,
				unsigned long ms)
{
	if (!list_empty(&delayed->work.link) || !list_empty(&delayed->timer.link))
		return;
	delayed->work.worker = worker;
	timer_start(&delayed->timer, (s64)ms * NSEC_PER_MSEC);
}

/* The work may start its own timer again before it ends. */
void kthread_cancel_delayed_work_sync(struct kthread_delayed_work *delayed)
{
	hrtimer_cancel(&delayed->timer);
	kthread_cancel_work_sync(&delayed->work);
	hrtimer_cancel(&delayed->timer);
}
