// SPDX-License-Identifier: GPL-2.0
/* Turns separated flux into the bytes of one ID or data field. */
#include "format/ibm/decode.h"

#define FM_MARK_START 0xaaf5 /* the last zeros and half of any FM mark */
#define BLOCK_CELLS 64

struct packer {
	const struct shugart_runs *runs;
	u16 *word;
	u32 next; /* run */
	u32 cells; /* packed so far */
	u32 worst, strained, doubts;
};

/*
 * Would the code also allow pulse @i in the cell that it nearly fell into? If
 * not, an error there would show as a violation.
 */
static bool could_move(const struct shugart_runs *runs, u32 i)
{
	u32 late = runs->error[i] > 0;

	return i + 1 == runs->count || (runs->cells[i + !late] < 4 && runs->cells[i + late] > 2);
}

/* Add @block, the BLOCK_CELLS cells up to cell @end, to its words. */
static void put_block(struct packer *packer, u32 end, u64 block)
{
	u16 *word = packer->word + end / SHUGART_CELLS_PER_BYTE;

	word[-4] |= block >> 48;
	word[-3] |= block >> 32;
	word[-2] |= block >> 16;
	word[-1] |= block;
}

/* Take note of how far off centre the pulses from @packer's next up to @end are. */
static void weigh(struct packer *packer, u32 end)
{
	const struct shugart_runs *runs = packer->runs;
	u8 worst = 0, shortest = U8_MAX;
	size_t i;

	/* Nearly always there is no runt and no doubt, and this is all. */
	for (i = packer->next; i < end; i++) {
		worst = max_t(u8, worst, abs(runs->error[i]));
		shortest = min(shortest, runs->cells[i]);
	}
	if (likely(shortest && worst < SHUGART_STRAINED_ERROR)) {
		packer->worst = max_t(u32, packer->worst, worst);
		return;
	}

	for (i = packer->next; i < end; i++) {
		u32 error = abs(runs->error[i]);

		if (!runs->cells[i]) {
			packer->strained++;
			continue;
		}
		packer->worst = max(packer->worst, error);
		if (error >= SHUGART_STRAINED_ERROR) {
			packer->strained++;
			packer->doubts += could_move(runs, i);
		}
	}
}

/* Pack every pulse of the first @words words; false if the flux ends first. */
static bool pack(struct packer *packer, u32 words)
{
	const struct shugart_runs *runs = packer->runs;
	const u32 limit = words * SHUGART_CELLS_PER_BYTE;
	const size_t count = runs->count;
	u32 cells = packer->cells, end = round_up(cells + 1, BLOCK_CELLS);
	u64 block = 0;
	size_t i;

	for (i = packer->next; i < count && cells + runs->cells[i] <= limit; i++) {
		if (unlikely(!runs->cells[i]))
			continue;
		cells += runs->cells[i];
		if (unlikely(cells > end)) {
			put_block(packer, end, block);
			end = round_up(cells, BLOCK_CELLS);
			block = 0;
		}
		block |= BIT_ULL(-cells % BLOCK_CELLS);
	}
	put_block(packer, end, block);
	weigh(packer, i);
	packer->next = i;
	packer->cells = cells;
	return i < count || cells == limit;
}

/*
 * One sync word is enough to find the byte boundary. Like a controller, take
 * the others for sync by their data bits alone.
 */
static int find_mark(struct shugart_mode mode, struct packer *packer)
{
	const struct shugart_runs *runs = packer->runs;
	bool fm = mode.encoding == SHUGART_FM;
	u32 seen = 0x5555, cells = 0;
	int at = 0;

	while ((u16)seen != (fm ? FM_MARK_START : IBM_MFM_SYNC)) {
		u32 run;

		if (packer->next == runs->count || cells > runs->lead)
			return SHUGART_NO_MARK;
		run = runs->cells[packer->next++];
		seen = seen << min(run, 16U) | 1;
		cells += run;
	}
	if (fm) {
		packer->word[0] = (FM_MARK_START & 0xff) << 8;
		packer->cells = 8;
	}
	if (!pack(packer, 3))
		return SHUGART_NO_MARK;
	if (fm)
		return shugart_gather(packer->word[0] >> 1) == IBM_FM_MARK_CLOCK ? 0 :
										   SHUGART_NO_MARK;
	while (at < 2 && shugart_gather(packer->word[at]) == IBM_MFM_SYNC_BYTE)
		at++;
	return at;
}

static inline u8 take_byte(struct shugart_mode mode, const u16 *word, u32 *violations)
{
	u16 wrong = (*word & SHUGART_CLOCK_CELLS) ^ shugart_clocks(mode.encoding, word[-1], *word);

	if (unlikely(wrong))
		*violations += hweight16(wrong);
	return shugart_gather(*word);
}

/* Is @word one of those that are written with clocks missing? */
static bool is_mark(struct shugart_mode mode, u16 word)
{
	u8 clock = shugart_gather(word >> 1), byte = shugart_gather(word);

	if (mode.encoding == SHUGART_MFM)
		return word == IBM_MFM_SYNC || word == IBM_MFM_INDEX_SYNC;
	if (clock == IBM_FM_INDEX_CLOCK)
		return byte == IBM_MARK_INDEX;
	return clock == IBM_FM_MARK_CLOCK && byte >= IBM_MARK_DELETED && byte <= IBM_MARK_ID;
}

/*
 * Copy protection puts marks inside data, and a controller reads straight through
 * them. Damage could imitate one, but would leave other traces too. So the missing
 * clocks are excused only if nothing else at all is amiss in the @count words.
 */
static void excuse_marks(struct shugart_mode mode, const u16 *word, u32 count,
			 struct shugart_field *field)
{
	u32 others = 0, i;

	for (i = 0; i < count; i++) {
		if (is_mark(mode, word[i]))
			field->has_marks = true;
		else
			take_byte(mode, word + i, &others);
	}
	if (!others && !field->strained && field->in_step)
		field->violations = 0;
}

/* Controllers end a field with a gap byte or with FF. A slip would turn it. */
static bool gap_follows(struct shugart_mode mode, struct packer *packer, u32 word)
{
	u8 byte;

	if (!pack(packer, word + 1))
		return false;
	byte = shugart_gather(packer->word[word]);
	return byte == shugart_ibm_framing(mode)->filler || byte == 0xff;
}

/**
 * shugart_ibm_read_field() - read the field that starts in some runs
 * @mode: the recording
 * @runs: from within the last bytes of the preamble on
 * @cells: receives the mark's word, then those of the payload and the CRC
 * @payload: receives @length bytes, whether or not the CRC holds
 * @length: at most SHUGART_FIELD_MAX
 * @field: receives the mark and what speaks for and against the bytes
 *
 * Return: 0, SHUGART_NO_MARK or SHUGART_FLUX_ENDS.
 */
int shugart_ibm_read_field(struct shugart_mode mode, const struct shugart_runs *runs,
			   struct shugart_cells *cells, u8 *payload, u32 length,
			   struct shugart_field *field)
{
	const u32 words = 1 + length + IBM_CRC_BYTES;
	struct packer packer = { .runs = runs, .word = cells->word };
	u16 *word = cells->word;
	u32 violations = 0, i;
	int skip;

	memset(word, 0, (words + 3) * sizeof(*word));
	skip = find_mark(mode, &packer);
	if (skip < 0)
		return skip;
	field->mark = shugart_gather(word[skip]);
	if (field->mark < IBM_MARK_DELETED)
		return SHUGART_NO_MARK;
	if (!pack(&packer, skip + words))
		return SHUGART_FLUX_ENDS;

	word += skip;
	for (i = 0; i < length; i++)
		payload[i] = take_byte(mode, ++word, &violations);
	field->crc = take_byte(mode, word + 1, &violations) << 8;
	field->crc |= take_byte(mode, word + 2, &violations);
	field->crc_ok = field->crc == shugart_ibm_field_crc(mode, field->mark, payload, length);
	field->violations = violations;
	field->strained = packer.strained;
	field->doubts = packer.doubts;
	field->margin = (128 - packer.worst) * 100 / 128;
	field->end = packer.next;
	field->in_step = gap_follows(mode, &packer, skip + words);
	field->has_marks = false;
	if (unlikely(violations) && field->crc_ok)
		excuse_marks(mode, cells->word + skip + 1, words - 1, field);
	memmove(cells->word, cells->word + skip, words * sizeof(*word));
	return 0;
}
