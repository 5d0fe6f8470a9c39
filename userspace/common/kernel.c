// SPDX-License-Identifier: GPL-2.0
/* Host stand-ins for the kernel helpers that the shared sources use. */
#include "common/kernel.h"

const void *memchr_inv(const void *start, int value, size_t length)
{
	for (const u8 *byte = start; length--; byte++)
		if (*byte != value)
			return byte;
	return NULL;
}

/* x^16 + x^12 + x^5 + 1, a byte at a time. */
u16 crc_itu_t(u16 crc, const u8 *buffer, size_t length)
{
	while (length--) {
		u8 top = crc >> 8 ^ *buffer++;

		top ^= top >> 4;
		crc = crc << 8 ^ top << 12 ^ top << 5 ^ top;
	}
	return crc;
}
