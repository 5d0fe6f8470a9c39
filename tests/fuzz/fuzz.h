/* SPDX-License-Identifier: GPL-2.0 */
/* What every fuzzer includes. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <assert.h>

#include "image/kind.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

#endif
