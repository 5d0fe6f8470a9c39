/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Time, threads and timers, on a virtual clock. There is one core: a thread runs until it
 * sleeps, and the clock then jumps to whatever is due next. So every run is the same.
 */
#ifndef RIG_OS_THREADS_H
#define RIG_OS_THREADS_H

#include "os/base.h"

typedef s64 ktime_t;
typedef u64 cycles_t;

#define KTIME_MAX S64_MAX

extern ktime_t clock_ns;
extern ktime_t clock_limit_ns; /* a case that gets this far has hung */

struct thread;

struct thread *thread_start(void (*run)(void *arg), void *arg);
bool thread_is_running(const struct thread *thread);
void thread_join(struct thread *thread);
void sleep_until(ktime_t time);
void sleep_on(const void *channel);
void wake_all(const void *channel);
_Noreturn void panic(const char *why);

/*
 * Work on one sector can hide the next from the driver, so it must take time here too. Each
 * byte of an IBM sector goes through the CRC, and the linker sends those calls here.
 */
u16 __real_crc_itu_t(u16 crc, const u8 *buffer, size_t length);
u16 __wrap_crc_itu_t(u16 crc, const u8 *buffer, size_t length);

/* Looking at a clock takes time, so a loop that waits for one ends. */
static inline cycles_t get_cycles(void)
{
	return clock_ns += 32;
}

static inline ktime_t ktime_get(void)
{
	return clock_ns += 64;
}

#define CONFIG_X86_TSC /* the counter's rate is known */
#define tsc_khz 1000000
#define ktime_get_raw ktime_get
#define ktime_get_mono_fast_ns() clock_ns
#define ktime_add_ns(time, ns) ((time) + (ns))
#define ktime_add_us(time, us) ((time) + (s64)(us)*NSEC_PER_USEC)
#define ktime_add_ms(time, ms) ((time) + (s64)(ms)*NSEC_PER_MSEC)
#define ktime_ms_delta(later, earlier) (((later) - (earlier)) / NSEC_PER_MSEC)
#define ktime_before(time, other) ((time) < (other))
#define ktime_after(time, other) ((time) > (other))

/* A jiffy is a millisecond. */
#define jiffies ((unsigned long)(clock_ns / NSEC_PER_MSEC))
#define msecs_to_jiffies(ms) (ms)

#define barrier() (clock_ns += 2)
#define cpu_relax() (clock_ns += 100)
#define ndelay(ns) (clock_ns += (ns))
#define udelay(us) ndelay((us)*NSEC_PER_USEC)
#define fsleep(us) sleep_until(ktime_add_us(clock_ns, us))
#define usleep_range(least, most) fsleep(least)
#define msleep(ms) sleep_until(ktime_add_ms(clock_ns, ms))

enum { TASK_IDLE, TASK_KILLABLE, TASK_UNINTERRUPTIBLE };

#define set_current_state(state)
#define schedule_hrtimeout(time, mode) sleep_until(*(time))

/* Nothing interrupts a thread, so these only see to it that none sleeps within them. */
typedef int spinlock_t, arch_spinlock_t;

extern int atomic_depth;

#define __ARCH_SPIN_LOCK_UNLOCKED 0
#define arch_spin_lock(lock)
#define arch_spin_unlock(lock)
#define spin_lock_init(lock)
#define spin_lock_irq(lock) (atomic_depth++)
#define spin_unlock_irq(lock) (atomic_depth--)
#define spin_lock_irqsave(lock, flags) local_irq_save(flags)
#define spin_unlock_irqrestore(lock, flags) local_irq_restore(flags)
#define local_irq_save(flags) ((flags) = atomic_depth++)
#define local_irq_restore(flags) (atomic_depth = (flags))
#define raw_local_irq_save local_irq_save
#define raw_local_irq_restore local_irq_restore

struct mutex {
	bool held;
};

#define mutex_init(mutex) ((mutex)->held = false)
#define mutex_lock_killable(mutex) (mutex_lock(mutex), 0)
void mutex_lock(struct mutex *mutex);
void mutex_unlock(struct mutex *mutex);

struct completion {
	bool done;
};

#define init_completion(completion) ((completion)->done = false)
#define reinit_completion init_completion
#define completion_done(completion) ((completion)->done)
#define wait_for_completion_state(completion, state) wait_for_completion(completion)
void wait_for_completion(struct completion *completion);
void complete(struct completion *completion);

enum hrtimer_restart { HRTIMER_NORESTART, HRTIMER_RESTART };

struct hrtimer {
	enum hrtimer_restart (*function)(struct hrtimer *timer);
	ktime_t expires;
	struct list_head link; /* among those that are running */
};

#define hrtimer_setup(timer, handler, clock, mode) timer_init(timer, handler)
#define hrtimer_start(timer, ns, mode) timer_start(timer, ns)
#define hrtimer_forward_now(timer, ns) ((timer)->expires = clock_ns + (ns))
#define hrtimer_cancel(timer) list_del_init(&(timer)->link)
void timer_init(struct hrtimer *timer, enum hrtimer_restart (*function)(struct hrtimer *timer));
void timer_start(struct hrtimer *timer, s64 ns);

struct kthread_worker {
	struct thread *task;
	struct list_head queue;
	struct kthread_work *running;
	bool stopping;
};

struct kthread_work {
	void (*run)(struct kthread_work *work);
	struct kthread_worker *worker; /* that it was last queued on */
	struct list_head link;
};

struct kthread_delayed_work {
	struct kthread_work work;
	struct hrtimer timer;
};

struct kthread_worker *kthread_run_worker(unsigned int flags, const char *name);
void kthread_destroy_worker(struct kthread_worker *worker);
void kthread_init_work(struct kthread_work *work, void (*run)(struct kthread_work *work));
void kthread_init_delayed_work(struct kthread_delayed_work *delayed,
			       void (*run)(struct kthread_work *work));
void kthread_queue_work(struct kthread_worker *worker, struct kthread_work *work);
void kthread_queue_delayed_work(struct kthread_worker *worker, struct kthread_delayed_work *delayed,
				unsigned long ms);
void kthread_cancel_work_sync(struct kthread_work *work);
void kthread_cancel_delayed_work_sync(struct kthread_delayed_work *delayed);

#endif
