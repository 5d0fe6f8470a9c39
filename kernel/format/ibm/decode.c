// SPDX-License-Identifier: GPL-2.0
/* Finds and reads ID and data fields in captured flux. */
#include "codec/filter.h"
#include "format/ibm/decode.h"
#include "format/ibm/preamble.h"

/* A preamble's first intervals may belong to the gap or to a write splice. */
#define PREAMBLE_SKIP 4
#define FIT_MIN 16

/*
 * Lock on the @fit intervals before @end. If a write splice has left a step in
 * them, fewer lie on a line far better; with mere jitter they do not.
 */
static void lock(struct shugart_ibm_start *start, const u16 *end, u32 fit)
{
	u32 worst = shugart_pll_lock(&start->pll, end - fit, fit);
	struct shugart_pll shorter = start->pll;

	start->steady = start->pll;
	for (fit /= 2; fit >= FIT_MIN && worst > SHUGART_CELL / 3; fit /= 2) {
		u32 error = shugart_pll_lock(&shorter, end - fit, fit);

		if (2 * error < worst) {
			start->pll = shorter;
			worst = error;
		}
	}
}

/* Look from *@cursor on for the end of a preamble, and move past it. */
bool shugart_ibm_find_start(struct shugart_mode mode, struct shugart_flux flux, u32 *cursor,
			    struct shugart_ibm_start *start)
{
	const u32 longest = shugart_ibm_framing(mode)->preamble * 8 * 2 / 3;
	struct shugart_ibm_preamble preamble;
	u32 i, fit;

	shugart_ibm_preamble_init(&preamble, mode);
	for (i = *cursor; i < flux.count; i++) {
		u32 run = shugart_ibm_preamble_feed(&preamble, flux.ns[i]);

		if (!run)
			continue;
		fit = min(run - SHUGART_PREAMBLE_LAG - PREAMBLE_SKIP, longest);
		start->at = i - SHUGART_PREAMBLE_LAG;
		start->pll.gain = SHUGART_GAIN_DEFAULT;
		lock(start, flux.ns + start->at, fit);
		*cursor = i + 1;
		return true;
	}
	*cursor = flux.count;
	return false;
}

static int read_field(struct shugart_decoder *decoder, struct shugart_mode mode,
		      struct shugart_flux flux, struct shugart_ibm_start start, u8 *payload,
		      u32 length, struct shugart_field *field)
{
	int err;

	decoder->runs.lead = SHUGART_LEAD_CELLS;
	shugart_separate(&start.pll, shugart_flux_from(flux, start.at),
			 SHUGART_LEAD_CELLS + shugart_ibm_field_cells(length), &decoder->runs);
	err = shugart_ibm_read_field(mode, &decoder->runs, &decoder->cells, payload, length, field);
	if (!err)
		field->end += start.at;
	return err;
}

/*
 * Read the field at @start as an ID. It is so short that a few ways can be
 * tried before its data field comes. If it is some other field, or a bad one,
 * @field has its mark; 0 if there is none.
 */
bool shugart_ibm_read_id(struct shugart_decoder *decoder, struct shugart_mode mode,
			 struct shugart_flux flux, struct shugart_ibm_start start,
			 struct shugart_id *id, struct shugart_field *field)
{
	static const struct {
		u8 gain;
		s8 peak_shift;
	} ways[] = { { SHUGART_GAIN_DEFAULT }, { 80 }, { 176 }, { 32, 48 }, { 128, 28 } };
	struct shugart_flux copy = {
		decoder->id_flux,
		min_t(u32, flux.count - start.at, SHUGART_ID_FLUX),
	};
	u8 mark = 0;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(ways) && !shugart_ibm_mark_is_data(mark); i++) {
		start.pll.gain = ways[i].gain;
		memcpy(decoder->id_flux, flux.ns + start.at, copy.count * sizeof(u16));
		shugart_undo_peak_shift(mode, ways[i].peak_shift, decoder->id_flux, copy.count);
		if (read_field(decoder, mode, copy, (struct shugart_ibm_start){ 0, start.pll },
			       (u8 *)id, IBM_ID_BYTES, field))
			continue;
		field->end += start.at;
		mark = field->mark;
		if (shugart_ibm_mark_is_id(mark) && shugart_field_good(field))
			return true;
	}
	field->mark = mark;
	return false;
}

/* Look from *@cursor on for a sound ID field, and move past it. */
bool shugart_ibm_find_id(struct shugart_decoder *decoder, struct shugart_mode mode,
			 struct shugart_flux flux, u32 *cursor, struct shugart_header *header)
{
	struct shugart_ibm_start start;
	struct shugart_field field;

	while (shugart_ibm_find_start(mode, flux, cursor, &start)) {
		if (!shugart_ibm_read_id(decoder, mode, flux, start, &header->id, &field))
			continue;
		*header = (struct shugart_header){ header->id, shugart_pll_cell_ns(&start.pll) };
		*cursor = field.end;
		return true;
	}
	return false;
}

/* Is there an ID field in @flux that is recorded in @mode? */
bool shugart_ibm_has_mode(struct shugart_decoder *decoder, struct shugart_flux flux,
			  struct shugart_mode mode)
{
	u32 nominal = shugart_cell_ns(mode), cursor = 0;
	struct shugart_header header;

	/* 250 and 300 kbit/s are close enough to decode each other. */
	while (shugart_ibm_find_id(decoder, mode, flux, &cursor, &header))
		if (header.cell_ns <= nominal + nominal / 10 &&
		    header.cell_ns >= nominal - nominal / 12)
			return true;
	return false;
}

/* Find the mode of any ID field in @flux. */
bool shugart_ibm_find_mode(struct shugart_decoder *decoder, struct shugart_flux flux,
			   struct shugart_mode *mode)
{
	u32 i;

	for (i = 0; i < IBM_MODES; i++) {
		if (shugart_ibm_has_mode(decoder, flux, shugart_ibm_modes[i])) {
			*mode = shugart_ibm_modes[i];
			return true;
		}
	}
	return false;
}

/*
 * How many intervals of @flux lie close enough to an ID field, which ended
 * @missed_ns before it, for a data mark there to be that sector's own.
 */
u32 shugart_ibm_mark_reach(struct shugart_mode mode, struct shugart_flux flux, u32 missed_ns)
{
	u32 limit = shugart_bytes_ns(mode, shugart_ibm_framing(mode)->mark_limit);

	return shugart_flux_within(flux, limit - min(limit, missed_ns));
}

/**
 * shugart_ibm_read_data() - decode a sector's data field, once and plainly
 * @decoder: scratch space
 * @mode: the recording
 * @flux: what followed the sector's ID field
 * @missed_ns: the time between that field and @flux
 * @payload: receives @length bytes
 * @length: the sector's size
 * @field: says whether to believe them
 *
 * Return: as shugart_ibm_read_field().
 */
int shugart_ibm_read_data(struct shugart_decoder *decoder, struct shugart_mode mode,
			  struct shugart_flux flux, u32 missed_ns, u8 *payload, u32 length,
			  struct shugart_field *field)
{
	struct shugart_flux near = { flux.ns, shugart_ibm_mark_reach(mode, flux, missed_ns) };
	struct shugart_ibm_start start;
	u32 cursor = 0;

	while (shugart_ibm_find_start(mode, near, &cursor, &start)) {
		int err = read_field(decoder, mode, flux, start, payload, length, field);

		if (err != SHUGART_NO_MARK)
			return shugart_ibm_mark_is_data(field->mark) ? err : SHUGART_NO_MARK;
	}
	return SHUGART_NO_MARK;
}
