/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A third of a test's time goes into polling READ DATA, and most polls fall between
 * two edges. These repeat the last level. They take as many instructions as one
 * that works it out, so the driver samples no faster, but the instructions are
 * NOPs, which QEMU counts and does not have to run.
 */
#ifndef SIM_STEADY_H
#define SIM_STEADY_H

#include "sim.h"

#define SIM_STEADY_NOPS 92 /* matched on 6.12, where a whole poll takes 222 ns */

#ifdef CONFIG_X86_TSC
#define SIM_COUNTER_KHZ tsc_khz
#else
#define SIM_COUNTER_KHZ 0 /* not known, so no level is kept */
#endif

/* READ DATA stays at @level for @ns, from no earlier than counter value @from. */
static inline void sim_steady_keep(bool level, cycles_t from, s64 ns)
{
	sim.steady.level = level;
	sim.steady.until = ns > 0 ? from + div_u64(ns * SIM_COUNTER_KHZ, NSEC_PER_MSEC) : 0;
}

static inline void sim_steady_forget(void)
{
	sim.steady.until = 0;
}

static __always_inline bool sim_steady_holds(cycles_t now)
{
	if (now >= sim.steady.until)
		return false;
	asm volatile(".rept %c0; nop; .endr" : : "i"(SIM_STEADY_NOPS));
	return true;
}

#endif
