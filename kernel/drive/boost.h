/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the CPU fast and wakeful while a disk turns. */
#ifndef SHUGART_BOOST_H
#define SHUGART_BOOST_H

#include <linux/pm_qos.h>

struct cpufreq_policy;

struct shugart_boost {
	unsigned int users;
	struct cpufreq_policy *policy; /* held for as long as @frequency is attached to it */
	struct freq_qos_request frequency;
	struct pm_qos_request latency;
};

void shugart_boost_get(struct shugart_boost *boost);
void shugart_boost_put(struct shugart_boost *boost);

#endif
