/* SPDX-License-Identifier: GPL-2.0 */
/* Volume names, which come from the disk and may hold any byte. */
#ifndef SHUGART_PROBE_LABEL_H
#define SHUGART_PROBE_LABEL_H

#include "common/kernel.h"

void label_print(const u8 *name, u8 length, const char *charset);

#endif
