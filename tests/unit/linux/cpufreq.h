/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header, so that tests/unit/boost.c can run on the host. */
#ifndef TESTS_LINUX_CPUFREQ_H
#define TESTS_LINUX_CPUFREQ_H

#include <linux/pm_qos.h>

#define raw_smp_processor_id() 0

struct cpufreq_policy {
	struct freq_constraints constraints;
	struct {
		u32 max_freq;
	} cpuinfo;
	u32 references;
};

struct cpufreq_policy *cpufreq_cpu_get(unsigned int cpu);
void cpufreq_cpu_put(struct cpufreq_policy *policy);

#endif
