// SPDX-License-Identifier: GPL-2.0
/*
 * Tells whether the CPU has been held up, which no driver can be blamed for.
 * Besides the stalls that are injected, there is one whenever another core runs,
 * as QEMU's cores take turns on one clock.
 *
 * Idle time does not show all of those. It is counted in microseconds, and takes
 * in the way into and out of a halt, which is longer than a pulse. RCU's record
 * of a core changes within a few instructions of the halt itself.
 */
#include <linux/context_tracking_state.h>
#include <linux/smp.h>

#include "sim.h"

#ifndef CT_RCU_WATCHING
#define CT_RCU_WATCHING RCU_DYNTICKS_IDX
#endif

static DEFINE_PER_CPU(int, state_at_start);
static int timed_cpu;

static int state_of(int cpu)
{
	return atomic_read(per_cpu_ptr(&context_tracking.state, cpu));
}

/* Call before WRITE GATE or STEP is asserted. */
void sim_begin_timing(void)
{
	int cpu;

	timed_cpu = raw_smp_processor_id();
	for_each_online_cpu(cpu)
		per_cpu(state_at_start, cpu) = state_of(cpu);
}

bool sim_stalled(s64 now)
{
	int cpu;

	for_each_online_cpu(cpu) {
		int state = state_of(cpu);

		if (cpu != timed_cpu &&
		    (state & CT_RCU_WATCHING || state != per_cpu(state_at_start, cpu)))
			return true;
	}
	return now < sim.excused_until;
}

/*
 * QEMU 7 ends a core's turn when it sets its timer, and gives it no other until a timer fires
 * or the running core pauses. Beside a loop that polls READ DATA, a core would get no further
 * than the end of each tick's handler. It would never halt and stop its tick, as a real one does.
 */
void sim_let_other_cores_run(void)
{
	if (num_online_cpus() > 1 && !(sim.on_spi & BIT(LINE_READ)))
		cpu_relax();
}
