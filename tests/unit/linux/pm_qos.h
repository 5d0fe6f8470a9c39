/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header, so that tests/unit/boost.c can run on the host. */
#ifndef TESTS_LINUX_PM_QOS_H
#define TESTS_LINUX_PM_QOS_H

#include "common/kernel.h"

#define FREQ_QOS_MIN 1

struct freq_constraints {
	u32 requests;
};

struct freq_qos_request {
	struct freq_constraints *attached_to;
};

struct pm_qos_request {
	bool active;
};

static inline void freq_qos_add_request(struct freq_constraints *constraints,
					struct freq_qos_request *request, int type, s32 value)
{
	request->attached_to = constraints;
	constraints->requests++;
}

static inline bool freq_qos_request_active(const struct freq_qos_request *request)
{
	return request->attached_to;
}

static inline void freq_qos_remove_request(struct freq_qos_request *request)
{
	request->attached_to->requests--;
	request->attached_to = NULL;
}

static inline void cpu_latency_qos_add_request(struct pm_qos_request *request, s32 value)
{
	request->active = true;
}

static inline void cpu_latency_qos_remove_request(struct pm_qos_request *request)
{
	request->active = false;
}

#endif
