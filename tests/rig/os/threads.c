// SPDX-License-Identifier: GPL-2.0
/* Each thread is one of the host's. Only one runs at a time: it wakes the next, and then waits. */
#include <pthread.h>
#include <semaphore.h>

#include "os/threads.h"

#define WAKE_NS (3 * NSEC_PER_USEC)

struct thread {
	struct list_head link; /* among those that have not ended */
	pthread_t host;
	sem_t turn;
	ktime_t wake_at;
	const void *channel; /* that it sleeps on, if any */
	void (*run)(void *arg);
	void *arg;
};

ktime_t clock_ns, clock_limit_ns;
int atomic_depth;

static struct list_head threads, timers;
static struct thread first, *current = &first;

static void __attribute__((constructor)) adopt_first_thread(void)
{
	INIT_LIST_HEAD(&threads);
	INIT_LIST_HEAD(&timers);
	sem_init(&first.turn, 0, 0);
	list_add_tail(&first.link, &threads);
}

static struct thread *earliest_thread(void)
{
	struct thread *thread, *earliest = &first;

	list_for_each_entry(thread, &threads, link)
		if (thread->wake_at < earliest->wake_at)
			earliest = thread;
	return earliest;
}

/* Fires the first timer that is due by @time. Returns false if there is none. */
static bool fire_timer(ktime_t time)
{
	struct hrtimer *timer, *earliest = NULL;

	list_for_each_entry(timer, &timers, link)
		if (timer->expires <= time && (!earliest || timer->expires < earliest->expires))
			earliest = timer;
	if (!earliest)
		return false;
	clock_ns = max(clock_ns, earliest->expires);
	list_del_init(&earliest->link);
	if (earliest->function(earliest) == HRTIMER_RESTART)
		list_add_tail(&earliest->link, &timers);
	return true;
}

/* Moves the clock on until a thread wakes, which becomes the current one. */
static struct thread *choose_thread(void)
{
	do {
		current = earliest_thread();
	} while (fire_timer(min(current->wake_at, clock_limit_ns)));
	if (current->wake_at > clock_limit_ns)
		panic("the case has hung");
	clock_ns = max(clock_ns, current->wake_at) + WAKE_NS;
	return current;
}

static void wait_for_turn(struct thread *thread)
{
	while (sem_wait(&thread->turn))
		assert(errno == EINTR);
}

void sleep_until(ktime_t time)
{
	struct thread *self = current;

	if (atomic_depth)
		panic("a thread sleeps with interrupts off");
	self->wake_at = max(time, clock_ns);
	if (choose_thread() == self)
		return;
	sem_post(&current->turn);
	wait_for_turn(self);
}

/* Until somebody calls wake_all() with the same address. */
void sleep_on(const void *channel)
{
	current->channel = channel;
	sleep_until(KTIME_MAX);
}

void wake_all(const void *channel)
{
	struct thread *thread;

	list_for_each_entry(thread, &threads, link) {
		if (thread->channel != channel)
			continue;
		thread->channel = NULL;
		thread->wake_at = clock_ns;
	}
}

static void *run_thread(void *arg)
{
	struct thread *self = arg;

	wait_for_turn(self);
	self->run(self->arg);
	list_del_init(&self->link);
	wake_all(self);
	sem_post(&choose_thread()->turn);
	return NULL;
}

/* It first runs when the caller sleeps. */
struct thread *thread_start(void (*run)(void *arg), void *arg)
{
	struct thread *thread = malloc(sizeof(*thread));

	*thread = (struct thread){ .wake_at = clock_ns, .run = run, .arg = arg };
	sem_init(&thread->turn, 0, 0);
	list_add_tail(&thread->link, &threads);
	if (pthread_create(&thread->host, NULL, run_thread, thread))
		panic("cannot start a thread");
	return thread;
}

bool thread_is_running(const struct thread *thread)
{
	return !list_empty(&thread->link);
}

void thread_join(struct thread *thread)
{
	while (thread_is_running(thread))
		sleep_on(thread);
	pthread_join(thread->host, NULL);
	free(thread);
}

void mutex_lock(struct mutex *mutex)
{
	while (mutex->held)
		sleep_on(mutex);
	mutex->held = true;
}

void mutex_unlock(struct mutex *mutex)
{
	mutex->held = false;
	wake_all(mutex);
}

void wait_for_completion(struct completion *completion)
{
	while (!completion->done)
		sleep_on(completion);
	completion->done = false;
}

void complete(struct completion *completion)
{
	completion->done = true;
	wake_all(completion);
}

void timer_init(struct hrtimer *timer, enum hrtimer_restart (*function)(struct hrtimer *timer))
{
	timer->function = function;
	INIT_LIST_HEAD(&timer->link);
}

void timer_start(struct hrtimer *timer, s64 ns)
{
	timer->expires = clock_ns + ns;
	list_move_tail(&timer->link, &timers);
}
