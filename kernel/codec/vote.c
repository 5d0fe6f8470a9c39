// SPDX-License-Identifier: GPL-2.0
/* Combines several revolutions' readings of a field, bit by bit. */
#include "codec/vote.h"

#define FULL_VOTE 4
#define VOTE_LIMIT 100
/* After a slip, every byte is wrong but only some break the clock rule. */
#define NEIGHBOURHOOD 4

static bool broken(struct shugart_mode mode, const u16 *word, u32 i)
{
	return i && (word[i] & SHUGART_CLOCK_CELLS) !=
			    shugart_clocks(mode.encoding, word[i - 1], word[i]);
}

/* A byte with a violation has no say, and one near a violation has little. */
static s32 weight(struct shugart_mode mode, const u16 *word, u32 i, u32 words)
{
	u32 first = i - min_t(u32, i, NEIGHBOURHOOD), near = 0, j;

	if (broken(mode, word, i))
		return 0;
	for (j = first; j < min_t(u32, i + NEIGHBOURHOOD + 1, words); j++)
		near += broken(mode, word, j);
	return near > 1 ? 0 : FULL_VOTE >> near;
}

void shugart_vote(struct shugart_tally *tally, struct shugart_mode mode,
		  const struct shugart_ballot *ballot, u32 length)
{
	const u32 words = length + SHUGART_VOTE_EXTRA;
	u32 i, bit;

	tally->ballots++;
	for (i = 0; i < words; i++) {
		s32 say = weight(mode, ballot->cells.word, i, words);
		u8 byte = shugart_gather(ballot->cells.word[i]);

		for (bit = 0; bit < 8; bit++) {
			s8 *votes = &tally->bit[i][bit];

			*votes = (s8)clamp_t(s32, *votes + (byte >> bit & 1 ? say : -say),
					     -VOTE_LIMIT, VOTE_LIMIT);
		}
	}
}

static u8 count_byte(const s8 *votes, struct shugart_field *field)
{
	s32 narrowest = VOTE_LIMIT;
	u32 bit;
	u8 byte = 0;

	for (bit = 0; bit < 8; bit++) {
		byte |= (votes[bit] > 0) << bit;
		narrowest = min_t(s32, narrowest, abs(votes[bit]));
	}
	field->violations += !narrowest;
	field->doubts += narrowest < FULL_VOTE;
	return byte;
}

/*
 * The reading that most revolutions agree on. In @field, a violation is a byte
 * with a tied bit, and a doubt one that less than one clean reading decided. The
 * checksum is left for the format to test.
 */
void shugart_count_votes(const struct shugart_tally *tally, u8 *payload, u32 length,
			 struct shugart_field *field)
{
	u32 i;

	*field = (struct shugart_field){ .in_step = true };
	field->mark = count_byte(tally->bit[0], field);
	for (i = 0; i < length; i++)
		payload[i] = count_byte(tally->bit[1 + i], field);
	field->crc = count_byte(tally->bit[1 + length], field) << 8;
	field->crc |= count_byte(tally->bit[2 + length], field);
}
