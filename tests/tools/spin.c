// SPDX-License-Identifier: GPL-2.0
/*
 * QEMU skips the time in which the VM is idle, so a program on the host would always seem
 * too late. While this runs, that time passes at about its real rate. QEMU's own way to do
 * that, sleep=on, adds the host's delays to every timer.
 */
#include <err.h>
#include <sched.h>

int main(void)
{
	if (sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){}))
		err(1, "SCHED_IDLE");
	/* QEMU takes about 5 ns for a jump, and no time for the rest. */
	for (;;)
		asm volatile("nop; nop; nop; nop");
}
