// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the CPU fast and wakeful while a disk turns. A GPIO read takes nearly
 * twice as long at the idle clock, and a change of clock stalls the CPU.
 */
#include <linux/cpufreq.h>

#include "drive/boost.h"

#define WAKE_LATENCY_US 20

void shugart_boost_get(struct shugart_boost *boost)
{
	if (boost->users++)
		return;
	cpu_latency_qos_add_request(&boost->latency, WAKE_LATENCY_US);

	/* Looked up each time, as cpufreq may load later than this module. */
	boost->policy = cpufreq_cpu_get(raw_smp_processor_id());
	if (boost->policy)
		freq_qos_add_request(&boost->policy->constraints, &boost->frequency, FREQ_QOS_MIN,
				     (s32)boost->policy->cpuinfo.max_freq);
}

void shugart_boost_put(struct shugart_boost *boost)
{
	if (--boost->users)
		return;
	if (freq_qos_request_active(&boost->frequency))
		freq_qos_remove_request(&boost->frequency);
	if (boost->policy)
		cpufreq_cpu_put(boost->policy);
	cpu_latency_qos_remove_request(&boost->latency);
}
