/* SPDX-License-Identifier: GPL-2.0 */
/* Host stand-ins for the kernel helpers that the shared sources use. */
#ifndef SHUGART_HOST_KERNEL_H
#define SHUGART_HOST_KERNEL_H

#include <assert.h>
#include <endian.h>
#include <errno.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX 0xff
#define U16_MAX 0xffff
#define U32_MAX 0xffffffffU
#define NSEC_PER_USEC 1000L
#define NSEC_PER_MSEC 1000000L
#define NSEC_PER_SEC 1000000000L

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define BIT(n) (1UL << (n))
#define BIT_ULL(n) (1ULL << (n))
#define DIV_ROUND_UP(n, d)            \
	({                            \
		__auto_type _d = (d); \
		((n) + _d - 1) / _d;  \
	})
#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)
#define be32_to_cpu be32toh
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define __printf(a, b) __attribute__((__format__(printf, a, b)))
#define __packed __attribute__((__packed__))

#define min(a, b)                                  \
	({                                         \
		__auto_type _min_a = (a);          \
		__auto_type _min_b = (b);          \
		_min_a < _min_b ? _min_a : _min_b; \
	})
#define max(a, b)                                  \
	({                                         \
		__auto_type _max_a = (a);          \
		__auto_type _max_b = (b);          \
		_max_a > _max_b ? _max_a : _max_b; \
	})
#define round_up(value, power_of_2) ((((value)-1) | ((power_of_2)-1)) + 1)
#define clamp(value, low, high) min(max(value, low), high)
#define min3(a, b, c) min_t(__typeof__(a), a, (b) < (c) ? (b) : (c))
#define swap(a, b)                       \
	({                               \
		__auto_type _swap = (a); \
		(a) = (b);               \
		(b) = _swap;             \
	})
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define clamp_t(type, value, low, high) min_t(type, max_t(type, value, low), high)

static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

static inline s64 div_s64(s64 dividend, s32 divisor)
{
	return dividend / divisor;
}

static inline unsigned int hweight16(u16 word)
{
	return __builtin_popcount(word);
}

static inline unsigned int hweight32(u32 word)
{
	return __builtin_popcount(word);
}

static inline unsigned int hweight64(u64 word)
{
	return __builtin_popcountll(word);
}

static inline int fls(u32 word)
{
	return word ? 32 - __builtin_clz(word) : 0;
}

static inline unsigned int __fls(u32 word)
{
	return 31 - __builtin_clz(word);
}

static inline unsigned int __ffs64(u64 word)
{
	return __builtin_ctzll(word);
}

static inline u16 get_unaligned_le16(const void *bytes)
{
	const u8 *byte = bytes;

	return byte[0] | byte[1] << 8;
}

static inline u32 get_unaligned_le24(const void *bytes)
{
	return get_unaligned_le16(bytes) | ((const u8 *)bytes)[2] << 16;
}

static inline u32 get_unaligned_le32(const void *bytes)
{
	return get_unaligned_le24(bytes) | (u32)((const u8 *)bytes)[3] << 24;
}

static inline u16 get_unaligned_be16(const void *bytes)
{
	return __builtin_bswap16(get_unaligned_le16(bytes));
}

static inline u32 get_unaligned_be32(const void *bytes)
{
	return __builtin_bswap32(get_unaligned_le32(bytes));
}

static inline u8 bitrev8(u8 byte)
{
	byte = byte >> 4 | byte << 4;
	byte = (byte & 0xcc) >> 2 | (byte & 0x33) << 2;
	return (byte & 0xaa) >> 1 | (byte & 0x55) << 1;
}

const void *memchr_inv(const void *start, int value, size_t length);
u16 crc_itu_t(u16 crc, const u8 *buffer, size_t length);

#endif
