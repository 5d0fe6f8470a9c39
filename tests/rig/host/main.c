// SPDX-License-Identifier: GPL-2.0
/*
 * run COMMAND...: runs a command, for which /dev/fdN, its files in sysfs, the simulator's in
 * configfs, the kernel's log and the length of a sleep are the rig's.
 *
 * The virtual clock moves only while all the command's processes wait. So they take no time
 * to compute, however slow or busy the host is.
 */
#include <err.h>

#include "host/host.h"

#define CALL_US 10
#define CALLS 64

/* Each call has a thread, since it may wait for the disk or the clock. */
static struct served {
	struct thread *thread;
	struct seccomp_notif call;
} calls[CALLS];

static u32 unanswered;

static bool is_in_progress(const struct served *slot)
{
	return slot->thread && thread_is_running(slot->thread);
}

static bool is_being_served(pid_t pid)
{
	for (const struct served *slot = calls; slot < calls + CALLS; slot++)
		if (is_in_progress(slot) && (pid_t)slot->call.pid == pid)
			return true;
	return false;
}

static void serve_call(void *arg)
{
	const struct seccomp_notif *call = arg;

	user_process = call->pid;
	answer(call, serve(call));
	unanswered--;
	wake_all(&unanswered);
}

static void begin_call(const struct seccomp_notif *call)
{
	struct served *slot = calls;

	while (is_in_progress(slot))
		holds(++slot < calls + CALLS);
	if (slot->thread)
		thread_join(slot->thread);
	slot->call = *call;
	slot->thread = thread_start(serve_call, &slot->call);
	unanswered++;
	fsleep(CALL_US);
}

int main(int argc, char **argv)
{
	int wait_ms = 0;

	if (argc < 2)
		errx(2, "usage: run COMMAND...");
	reset_board();
	start_command(argv + 1);
	for (;;) {
		struct seccomp_notif call;

		if (next_call(&call, wait_ms)) {
			user_process = call.pid;
			close_abandoned_files();
			if (concerns_the_rig(&call))
				begin_call(&call);
			else
				answer(&call, NOT_OURS);
			wait_ms = unanswered ? 0 : -1;
		} else if (command_is_computing(is_being_served)) {
			wait_ms = 1;
		} else if (unanswered) {
			sleep_on(&unanswered);
			wait_ms = 1;
		} else {
			wait_ms = -1;
		}
	}
}
