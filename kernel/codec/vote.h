/* SPDX-License-Identifier: GPL-2.0 */
/* Combines several revolutions' readings of a field, bit by bit. */
#ifndef SHUGART_VOTE_H
#define SHUGART_VOTE_H

#include "codec/field.h"

/* A mark before the payload, and two bytes of checksum after it. */
#define SHUGART_VOTE_EXTRA 3
#define SHUGART_VOTE_BYTES (SHUGART_FIELD_MAX + SHUGART_VOTE_EXTRA)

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
void shugart_count_votes(const struct shugart_tally *tally, u8 *payload, u32 length,
			 struct shugart_field *field);

#endif
