/* SPDX-License-Identifier: GPL-2.0 */
/* Combines several revolutions' readings of a field, bit by bit. */
#ifndef SHUGART_VOTE_H
#define SHUGART_VOTE_H

#include "codec/field.h"

#define SHUGART_VOTE_BYTES (1 + SHUGART_FIELD_MAX + IBM_CRC_BYTES)

/* One revolution's best reading: mark, payload and CRC. */
struct shugart_ballot {
	u32 flaws; /* U32_MAX if there is no reading */
	struct shugart_cells cells;
};

struct shugart_tally {
	u32 ballots;
	s8 bit[SHUGART_VOTE_BYTES][8]; /* above zero for a 1 */
};

void shugart_vote(struct shugart_tally *tally, struct shugart_mode mode,
		  const struct shugart_ballot *ballot, u32 length);
void shugart_count_votes(const struct shugart_tally *tally, struct shugart_mode mode, u8 *payload,
			 u32 length, struct shugart_field *field);

#endif
