/* SPDX-License-Identifier: GPL-2.0 */
/* Volume names, which come from the disk and may hold any byte. */
#ifndef SHUGART_PROBE_LABEL_H
#define SHUGART_PROBE_LABEL_H

#include "common/kernel.h"

enum charset { CHARSET_LATIN_1, CHARSET_MAC_ROMAN };

void label_print(const u8 *name, u32 length, enum charset charset);

#endif
