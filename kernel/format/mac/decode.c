// SPDX-License-Identifier: GPL-2.0
/* Finds and reads the Macintosh's ID and data fields. */
#include "format/mac/mac.h"
#include "format/mark.h"

/* A mark is too short to show the speed well, so the PLL has some pulling in to do. */
#define GAIN 48
/* With more, two errors may well be close enough together to cancel in the checksum. */
#define STRAINED_MAX 2

static u8 byte_at(const struct shugart_cells *cells, u32 i)
{
	return cells->word[i / 2] >> (i % 2 ? 0 : 8);
}

/* Nibble @i of a field. One that is not valid counts as a violation. */
static u8 take_nibble(const struct shugart_cells *cells, u32 i, struct shugart_field *field)
{
	u8 nibble = shugart_mac_nibble_of(byte_at(cells, i));

	field->violations += nibble == MAC_NO_NIBBLE;
	return nibble % 64;
}

/* The ID's checksum has only six bits, and a write goes by it alone. So nothing may be amiss. */
static u32 read_id(struct shugart_decoder *decoder, struct shugart_header *header)
{
	struct shugart_field field;
	u8 nibble[MAC_ID_NIBBLES], sum = 0;
	u32 i;

	if (shugart_pack(&decoder->runs, 1, MAC_ID_CELLS - 1, &decoder->cells, &field))
		return 0;
	for (i = 0; i < MAC_ID_NIBBLES; i++) {
		nibble[i] = take_nibble(&decoder->cells, i, &field);
		sum ^= nibble[i];
	}
	if (sum || field.violations || field.strained ||
	    byte_at(&decoder->cells, MAC_ID_NIBBLES) != MAC_TRAILER >> 8 ||
	    nibble[MAC_SIDE] & ~(MAC_SIDE_HEAD | MAC_SIDE_CYLINDER))
		return 0;

	header->id = (struct shugart_id){
		.cylinder = nibble[MAC_CYLINDER] + 64 * (nibble[MAC_SIDE] & MAC_SIDE_CYLINDER),
		.head = !!(nibble[MAC_SIDE] & MAC_SIDE_HEAD),
		.number = nibble[MAC_NUMBER],
		.size_code = SHUGART_BLOCK_SIZE_CODE,
	};
	header->place = nibble[MAC_NUMBER];
	header->label.bytes[SHUGART_LABEL_MAC_FORMAT] = nibble[MAC_FORMAT];
	return field.end;
}

static bool start_data(const struct shugart_sector_flux *from, u32 *at, struct shugart_pll *pll)
{
	const u32 limit = shugart_mac_ns(from->mode, MAC_MARK_LIMIT_CELLS);
	const struct shugart_flux near = {
		from->flux.ns,
		shugart_flux_within(from->flux, limit - min(limit, from->missed_ns)),
	};

	*at = 0;
	if (!shugart_find_mark(MAC_DATA_MARK, shugart_cell_ns(from->mode), near, at, pll))
		return false;
	if (pll->gain < GAIN)
		shugart_refine_lock(MAC_DATA_MARK, from->flux, *at, pll);
	return true;
}

/* Returns the nibble after the last. */
static u32 take_bytes(const struct shugart_cells *cells, u32 at, u8 *bytes, u32 length,
		      struct shugart_field *field)
{
	u32 tops = 0, i;

	for (i = 0; i < length; i++) {
		tops = (i % 3 ? tops : take_nibble(cells, at++, field)) << 2;
		bytes[i] = (tops & 0xc0) | take_nibble(cells, at++, field);
	}
	return at;
}

static int read_data(struct shugart_decoder *decoder, const struct shugart_header *header,
		     u8 *payload, struct shugart_decoded *decoded)
{
	u8 bytes[MAC_BYTES], sum[MAC_SUM_BYTES], recorded[MAC_SUM_BYTES];
	const struct shugart_cells *cells = &decoder->cells;
	struct shugart_field field;
	u32 at;
	int err;

	err = shugart_pack(&decoder->runs, 0, MAC_DATA_CELLS, &decoder->cells, &field);
	if (err)
		return err;
	/* The checksum does not cover the number, which is what ties the data to its ID. */
	field.violations = shugart_mac_nibble_of(byte_at(cells, 0)) != header->id.number;
	at = take_bytes(cells, 1, bytes, sizeof(bytes), &field);
	at = take_bytes(cells, at, recorded, sizeof(recorded), &field);
	field.in_step = byte_at(cells, at) == MAC_TRAILER >> 8;
	shugart_mac_scramble(bytes, true, sum);

	*decoded = (struct shugart_decoded){
		.found = true,
		.checksum_ok = !field.violations && !memcmp(sum, recorded, sizeof(sum)),
		.bad_trailer = !field.in_step || byte_at(cells, at + 1) != (MAC_TRAILER & 0xff),
		.margin = field.margin,
		.violations = field.violations,
		.end = field.end,
		.label = header->label,
	};
	decoded->good = decoded->checksum_ok &&
			field.strained <= (field.in_step ? STRAINED_MAX : 0);
	memcpy(decoded->label.bytes, bytes, MAC_TAG_BYTES);
	memcpy(payload, bytes + MAC_TAG_BYTES, SHUGART_BLOCK_BYTES);
	return 0;
}

static const struct shugart_method methods[] = {
	{ SHUGART_STEP_GAIN, GAIN },
	{ SHUGART_STEP_GAIN, SHUGART_GAIN_DEFAULT },
	{ SHUGART_STEP_GAIN, 128 },
	{ SHUGART_STEP_SMOOTH, 16 },
	{ SHUGART_STEP_PEAK_SHIFT, 24, 32 },
	{ SHUGART_STEP_PEAK_SHIFT, 24, 72 },
	{ SHUGART_STEP_PEAK_SHIFT, 24, -32 },
	{ SHUGART_STEP_RUNTS, GAIN, 0, SHUGART_RUNTS_SINGLE },
	{ SHUGART_STEP_RUNTS, GAIN, 0, SHUGART_RUNTS_PAIRED },
};

const struct shugart_reader shugart_mac_reader = {
	.id_mark = MAC_ID_MARK >> 1,
	.id_cells = MAC_ID_CELLS,
	.read_id = read_id,
	.undoes_peak_shift = true,
	.cells = MAC_DATA_CELLS,
	.methods = methods,
	.method_count = ARRAY_SIZE(methods),
	.start = start_data,
	.read = read_data,
};
