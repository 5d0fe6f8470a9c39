// SPDX-License-Identifier: GPL-2.0
/* The Macintosh's code: nibbles as cells, and the checksum that also scrambles the data. */
#include "format/mac/mac.h"

/*
 * By nibble: every byte that starts with a 1, has two 1s in a row after that, and has two
 * 0s in a row at most once. The marks D5 and AA are not among them.
 */
static const u8 cells_of[64] = {
	0x96, 0x97, 0x9a, 0x9b, 0x9d, 0x9e, 0x9f, 0xa6, 0xa7, 0xab, 0xac, 0xad, 0xae,
	0xaf, 0xb2, 0xb3, 0xb4, 0xb5, 0xb6, 0xb7, 0xb9, 0xba, 0xbb, 0xbc, 0xbd, 0xbe,
	0xbf, 0xcb, 0xcd, 0xce, 0xcf, 0xd3, 0xd6, 0xd7, 0xd9, 0xda, 0xdb, 0xdc, 0xdd,
	0xde, 0xdf, 0xe5, 0xe6, 0xe7, 0xe9, 0xea, 0xeb, 0xec, 0xed, 0xee, 0xef, 0xf2,
	0xf3, 0xf4, 0xf5, 0xf6, 0xf7, 0xf9, 0xfa, 0xfb, 0xfc, 0xfd, 0xfe, 0xff,
};

/* The reverse, by the low seven bits. Each is one too high, so that 0 is no nibble. */
static const u8 nibble_of[128] = {
	[0x16] = 1,  [0x17] = 2,  [0x1a] = 3,  [0x1b] = 4,  [0x1d] = 5,	 [0x1e] = 6,  [0x1f] = 7,
	[0x26] = 8,  [0x27] = 9,  [0x2b] = 10, [0x2c] = 11, [0x2d] = 12, [0x2e] = 13, [0x2f] = 14,
	[0x32] = 15, [0x33] = 16, [0x34] = 17, [0x35] = 18, [0x36] = 19, [0x37] = 20, [0x39] = 21,
	[0x3a] = 22, [0x3b] = 23, [0x3c] = 24, [0x3d] = 25, [0x3e] = 26, [0x3f] = 27, [0x4b] = 28,
	[0x4d] = 29, [0x4e] = 30, [0x4f] = 31, [0x53] = 32, [0x56] = 33, [0x57] = 34, [0x59] = 35,
	[0x5a] = 36, [0x5b] = 37, [0x5c] = 38, [0x5d] = 39, [0x5e] = 40, [0x5f] = 41, [0x65] = 42,
	[0x66] = 43, [0x67] = 44, [0x69] = 45, [0x6a] = 46, [0x6b] = 47, [0x6c] = 48, [0x6d] = 49,
	[0x6e] = 50, [0x6f] = 51, [0x72] = 52, [0x73] = 53, [0x74] = 54, [0x75] = 55, [0x76] = 56,
	[0x77] = 57, [0x79] = 58, [0x7a] = 59, [0x7b] = 60, [0x7c] = 61, [0x7d] = 62, [0x7e] = 63,
	[0x7f] = 64,
};

u8 shugart_mac_cells_of(u8 nibble)
{
	return cells_of[nibble % 64];
}

/* MAC_NO_NIBBLE if they are not a nibble's. */
u8 shugart_mac_nibble_of(u8 cells)
{
	return cells & 0x80 && nibble_of[cells & 0x7f] ? nibble_of[cells & 0x7f] - 1 :
							 MAC_NO_NIBBLE;
}

/*
 * The bytes are added to three sums in turn, each with the carry of the one before, and
 * each byte is recorded as its exclusive or with that one. Before every round, the third
 * sum is rotated, and its top bit is the carry.
 */
void shugart_mac_scramble(u8 bytes[MAC_BYTES], bool undo, u8 sum[MAC_SUM_BYTES])
{
	u32 total = 0, lane = 0, i;

	memset(sum, 0, MAC_SUM_BYTES);
	for (i = 0; i < MAC_BYTES; i++) {
		u8 before = bytes[i];

		if (!lane) {
			total = sum[2] << 1 | sum[2] >> 7;
			sum[2] = total;
		}
		bytes[i] ^= total;
		total = sum[lane] + (undo ? bytes[i] : before) + (total >> 8);
		sum[lane] = total;
		lane = lane == 2 ? 0 : lane + 1;
	}
}
