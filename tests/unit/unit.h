/* SPDX-License-Identifier: GPL-2.0 */
/* What every unit test includes. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>
#undef fail /* the project has its own */

#include "../support/medium.h"

#define MFM(kbps) ((struct shugart_mode){ kbps, SHUGART_MFM })
#define FM(kbps) ((struct shugart_mode){ kbps, SHUGART_FM })

#define assert_contains(text, part) assert_string_equal(strstr(text, part) ? (part) : (text), part)

static inline int seed(void **state)
{
	random_seed(1);
	return 0;
}

/* Each test starts from the same seed, whichever ran before it. */
#define TEST(name) cmocka_unit_test_setup(name, seed)

#endif
