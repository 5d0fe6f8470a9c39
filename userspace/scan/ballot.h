/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A wrong reading can pass a weak checksum. So such a sector keeps all of its readings from flux,
 * and is good only while most of them agree. Each change to them updates its data and flags.
 */
#ifndef SHUGART_IMAGE_BALLOT_H
#define SHUGART_IMAGE_BALLOT_H

#include "common/sectors.h"

static inline bool checksum_is_weak(struct shugart_mode mode)
{
	return !mode_is_ibm(mode);
}

void ballot_cast(struct sector *sector, const u8 *data, const struct shugart_decoded *decoded,
		 bool recovered);
void ballot_merge(struct sector *sector, const struct sector *other);
void ballot_close(struct sector *sector);
void ballot_void(struct sector *sector);
u32 ballot_votes(const struct sector *sector);
bool ballot_is_settled(const struct sector *sector);
bool could_be_misread(const u8 *a, const u8 *b);

#endif
