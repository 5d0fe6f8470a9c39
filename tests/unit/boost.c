// SPDX-License-Identifier: GPL-2.0
/* The CPU's boost, against a stand-in for cpufreq, which no VM has. */
#include "unit.h"

#include <linux/cpufreq.h>

#include "drive/boost.h"

static struct cpufreq_policy *present;

struct cpufreq_policy *cpufreq_cpu_get(unsigned int cpu)
{
	if (present)
		present->references++;
	return present;
}

/* The kernel may free a policy that nobody holds, with the requests still on its list. */
void cpufreq_cpu_put(struct cpufreq_policy *policy)
{
	assert_int_equal(policy->constraints.requests, 0);
	policy->references--;
}

static void a_policy_is_held_while_it_has_the_request(void **state)
{
	static struct cpufreq_policy policy;
	struct shugart_boost boost = {};

	present = &policy;
	shugart_boost_get(&boost);
	shugart_boost_get(&boost);
	shugart_boost_put(&boost);
	assert_int_equal(policy.constraints.requests, 1);
	assert_int_equal(policy.references, 1);
	shugart_boost_put(&boost);
	assert_int_equal(policy.references, 0);
}

static void a_system_needs_no_cpufreq(void **state)
{
	struct shugart_boost boost = {};

	present = NULL;
	shugart_boost_get(&boost);
	assert_true(boost.latency.active);
	shugart_boost_put(&boost);
	assert_false(boost.latency.active);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(a_policy_is_held_while_it_has_the_request),
		TEST(a_system_needs_no_cpufreq),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
