// SPDX-License-Identifier: GPL-2.0
/*
 * Finds and reads Amiga sectors. Their checksum is the parity of 16 columns of bits, so
 * it catches any errors in different columns, and no two in the same one. A reading
 * therefore counts only if no column has two bits that the flux leaves in doubt.
 */
#include "format/amiga/amiga.h"

#define HEADER_CELLS (AMIGA_DATA_SUM * SHUGART_CELLS_PER_BYTE)
#define COLUMNS 16
/* Margins are from a pulse to the edge of its cell, in 256ths of a cell. */
#define MARGIN_MAX 128
#define MARGIN_STRAINED (MARGIN_MAX - SHUGART_STRAINED_ERROR)
/* If a bit is in doubt, it and any other of its column need this much between them. */
#define MARGIN_OF_PAIR 72
/* With more, pulses are likely to have gone so far into another cell that they look sound. */
#define FLAWS_MAX 4
#define MARGIN_OF_LAST_PERCENT 25

/* The two bits of a column that are most in doubt. */
struct column {
	u16 bit; /* the first of them */
	u8 margin[2];
};

struct doubts {
	u32 first; /* the first bit that the checksum covers */
	struct column column[COLUMNS];
};

static void doubt(struct doubts *doubts, u32 bit, u8 margin)
{
	struct column *column = &doubts->column[bit % COLUMNS];

	if (bit < doubts->first)
		return;
	if (bit == column->bit)
		column->margin[0] = min(column->margin[0], margin);
	else if (margin < column->margin[0])
		*column = (struct column){ bit, { margin, column->margin[0] } };
	else
		column->margin[1] = min(column->margin[1], margin);
}

/* The clock cells of word @i that break the rule. The sync before the first ends with a 1. */
static u16 wrong_clocks(const u16 *word, u32 i)
{
	return (word[i] & SHUGART_CLOCK_CELLS) ^
	       shugart_clocks(SHUGART_AMIGA, i ? word[i - 1] : 1, word[i]);
}

/* A wrong clock cell says that the bit on either side of it may be wrong. */
static void doubt_violations(const u16 *word, u32 words, struct doubts *doubts)
{
	u32 i, bit;

	for (i = 0; i < words; i++) {
		for (bit = 0; bit < 8; bit++) {
			if (!(wrong_clocks(word, i) & 0x8000 >> 2 * bit))
				continue;
			doubt(doubts, 8 * i + bit, 0);
			if (i || bit)
				doubt(doubts, 8 * i + bit - 1, 0);
		}
	}
}

/* If one pulse has gone missing, another may have: from between two ones, where that is legal. */
static void doubt_long_runs(const struct shugart_runs *runs, u32 count, struct doubts *doubts)
{
	u32 cells = 0, i;

	for (i = 0; i < count; i++) {
		cells += runs->cells[i];
		if (runs->cells[i] == 4 && cells % 2 == 0)
			doubt(doubts, cells / 2 - 2, MARGIN_STRAINED + 1);
	}
}

/* A pulse that moves by a cell changes one bit, unless that would break the rule. */
static void doubt_pulses(const struct shugart_runs *runs, u32 count, struct doubts *doubts)
{
	u32 cells = 0, i;

	for (i = 0; i < count; i++) {
		const u32 late = runs->error[i] > 0;

		cells += runs->cells[i];
		if (!runs->cells[i]) {
			doubt(doubts, cells / 2, 0);
			continue;
		}
		if (i + 1 < runs->count &&
		    (runs->cells[i + !late] >= 4 || runs->cells[i + late] <= 2))
			continue;
		/* Cell 2n is the clock before bit n, and the pulse is in cell @cells - 1. */
		if (cells + late >= 2)
			doubt(doubts, (cells + late - 2) / 2, MARGIN_MAX - abs(runs->error[i]));
	}
}

static u32 count_violations(const u16 *word, u32 words)
{
	u32 violations = 0, i;

	for (i = 0; i < words; i++)
		if (unlikely(wrong_clocks(word, i)))
			violations += hweight16(wrong_clocks(word, i));
	return violations;
}

/* Would the checksum have caught whatever is likely to be wrong from word @first up to @end? */
static bool is_credible(const struct shugart_decoder *decoder, u32 first, u32 end,
			const struct shugart_field *field)
{
	struct doubts doubts = { 8 * first };
	struct column *columns = doubts.column;
	u32 i;

	if (likely(!field->violations && !field->strained))
		return true;
	if (!field->in_step || field->violations + field->strained > FLAWS_MAX)
		return false;

	for (i = 0; i < COLUMNS; i++)
		columns[i] = (struct column){ U16_MAX, { MARGIN_MAX, MARGIN_MAX } };
	doubt_violations(decoder->cells.word, end, &doubts);
	if (field->violations)
		doubt_long_runs(&decoder->runs, field->end, &doubts);
	doubt_pulses(&decoder->runs, field->end, &doubts);
	for (i = 0; i < COLUMNS; i++)
		if (columns[i].margin[0] <= MARGIN_STRAINED &&
		    columns[i].margin[0] + columns[i].margin[1] < MARGIN_OF_PAIR)
			return false;
	return true;
}

static void take_block(const u16 *word, void *block, u32 length)
{
	u8 *byte = block;
	u32 i;

	for (i = 0; i < length / 2; i++) {
		u16 pair = (word[i] & SHUGART_DATA_CELLS) << 1 |
			   (word[i + length / 2] & SHUGART_DATA_CELLS);

		*byte++ = pair >> 8;
		*byte++ = pair;
	}
}

static u32 take_sum(const u16 *word)
{
	u8 sum[AMIGA_SUM_BYTES];

	take_block(word, sum, sizeof(sum));
	return get_unaligned_be32(sum);
}

/* Returns false unless the header's words pass their checksum, and make sense. */
static bool take_header(const u16 *word, struct shugart_header *header)
{
	struct amiga_info info;

	take_block(word + AMIGA_INFO, &info, sizeof(info));
	take_block(word + AMIGA_LABEL, header->label.bytes, AMIGA_LABEL_BYTES);
	header->id = (struct shugart_id){ info.track / 2, info.track % 2, info.number,
					  SHUGART_BLOCK_SIZE_CODE };
	header->place = info.to_gap;
	return info.version == AMIGA_VERSION && info.number < AMIGA_SECTORS_MAX &&
	       take_sum(word + AMIGA_HEADER_SUM) ==
		       (shugart_amiga_sum((const u8 *)&info, sizeof(info)) ^
			shugart_amiga_sum(header->label.bytes, AMIGA_LABEL_BYTES));
}

static u32 read_header(struct shugart_decoder *decoder, struct shugart_header *header)
{
	struct shugart_field field;

	if (shugart_pack(&decoder->runs, 0, HEADER_CELLS, &decoder->cells, &field) ||
	    !take_header(decoder->cells.word, header))
		return 0;
	field.violations = count_violations(decoder->cells.word, AMIGA_DATA_SUM);
	/* A clock that had slipped would not have read the odd half of the checksum as zeros. */
	field.in_step = true;
	return is_credible(decoder, 0, AMIGA_DATA_SUM, &field) ? field.end : 0;
}

static bool start_data(const struct shugart_sector_flux *from, u32 *at, struct shugart_pll *pll)
{
	if (from->missed_ns || !from->header.cell_ns)
		return false;
	pll->freq = U32_MAX / from->header.cell_ns;
	pll->phase = from->header.phase;
	*at = 0;
	return true;
}

/* The 64 cells after the data, which the runs from @next on have; 0 if they end first. */
static u64 cells_after(const struct shugart_decoder *decoder, u32 next)
{
	const struct shugart_runs *runs = &decoder->runs;
	int left = 64 + (int)__ffs64(decoder->cells.word[AMIGA_END - 1] | 0x8000);
	u64 cells = 0;

	for (; next < runs->count && left > 0; next++) {
		left -= runs->cells[next];
		if (left >= 0 && left < 64)
			cells |= BIT_ULL(left);
	}
	return left > 0 ? 0 : cells;
}

/*
 * A clock that slips turns zeros into ones, breaks no rule, and may well keep the checksum.
 * The next sync shows that there was no slip, and the zeros before it nearly do. The last
 * sector may have neither, so then no pulse may be anywhere near another cell.
 */
static bool shows_no_slip(const struct shugart_decoder *decoder, struct shugart_field *field)
{
	const u64 after = cells_after(decoder, field->end);
	struct amiga_info info;

	take_block(decoder->cells.word + AMIGA_INFO, &info, sizeof(info));
	field->in_step = (u32)after == AMIGA_MARK;
	if (field->in_step || (after && !(after >> 48 & SHUGART_DATA_CELLS)))
		return true;
	return (info.to_gap <= 1 || !after) && field->margin >= MARGIN_OF_LAST_PERCENT;
}

static int read_data(struct shugart_decoder *decoder, const struct shugart_header *header,
		     u8 *payload, struct shugart_decoded *decoded)
{
	const u16 *word = decoder->cells.word;
	struct shugart_field field;
	bool good;
	int err;

	err = shugart_pack(&decoder->runs, 0, AMIGA_END * SHUGART_CELLS_PER_BYTE, &decoder->cells,
			   &field);
	if (err)
		return err;
	take_block(word + AMIGA_DATA, payload, SHUGART_BLOCK_BYTES);
	field.crc_ok = take_sum(word + AMIGA_DATA_SUM) ==
		       shugart_amiga_sum(payload, SHUGART_BLOCK_BYTES);
	field.violations = count_violations(word, AMIGA_END);
	good = field.crc_ok && shows_no_slip(decoder, &field) &&
	       is_credible(decoder, AMIGA_DATA_SUM, AMIGA_END, &field);
	*decoded = (struct shugart_decoded){
		.found = true,
		.checksum_ok = field.crc_ok,
		.good = good,
		.lost_pulses = (!field.crc_ok || field.violations) && !field.strained,
		.margin = field.margin,
		.violations = field.violations,
		.end = field.end,
		.label = header->label,
	};
	return 0;
}

/* Each of these leaves every pulse with a true margin. docs/recovery.md says why no other does. */
static const struct shugart_method methods[] = {
	{ SHUGART_STEP_GAIN, SHUGART_GAIN_DEFAULT },
	{ SHUGART_STEP_GAIN, 64 },
	{ SHUGART_STEP_SMOOTH, 16 },
};

const struct shugart_reader shugart_amiga_reader = {
	.id_mark = AMIGA_MARK,
	.id_cells = HEADER_CELLS,
	.read_id = read_header,
	.cursor_at_mark = true,
	.cells = AMIGA_SPAN * SHUGART_CELLS_PER_BYTE,
	.methods = methods,
	.method_count = ARRAY_SIZE(methods),
	.start = start_data,
	.read = read_data,
};
