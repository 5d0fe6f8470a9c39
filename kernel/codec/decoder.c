// SPDX-License-Identifier: GPL-2.0
/* Finds and reads ID and data fields in captured flux. */
#include "codec/decoder.h"
#include "codec/geometry.h"
#include "codec/preamble.h"

/* A preamble's first intervals may belong to the gap or to a write splice. */
#define PREAMBLE_SKIP 4

/* Look from *@cursor on for the end of a preamble, and move past it. */
bool shugart_find_start(struct shugart_mode mode, struct shugart_flux flux,
			u32 *cursor, struct shugart_start *start)
{
	const u32 longest = shugart_framing(mode)->preamble * 8 * 2 / 3;
	struct shugart_preamble preamble;
	u32 i, fit;

	shugart_preamble_init(&preamble, mode);
	for (i = *cursor; i < flux.count; i++) {
		u32 run = shugart_preamble_feed(&preamble, flux.ns[i]);

		if (!run)
			continue;
		fit = min(run - SHUGART_PREAMBLE_LAG - PREAMBLE_SKIP, longest);
		start->at = i - SHUGART_PREAMBLE_LAG;
		start->pll.gain = SHUGART_GAIN_DEFAULT;
		shugart_pll_lock(&start->pll, flux.ns + start->at - fit, fit);
		*cursor = i + 1;
		return true;
	}
	*cursor = flux.count;
	return false;
}

static int read_field(struct shugart_decoder *decoder, struct shugart_mode mode,
		      struct shugart_flux flux, struct shugart_start start,
		      u8 *payload, u32 length, struct shugart_field *field)
{
	int err;

	shugart_separate(&start.pll, shugart_flux_from(flux, start.at),
			 length * IBM_CELLS_PER_BYTE +
				 SHUGART_FIELD_EXTRA_CELLS,
			 &decoder->runs);
	err = shugart_field_frame(mode, &decoder->runs, &decoder->cells,
				  payload, length, field);
	if (!err)
		field->end += start.at;
	return err;
}

/* Look from *@cursor on for a sound ID field, and move past it. */
bool shugart_find_id(struct shugart_decoder *decoder, struct shugart_mode mode,
		     u32 gain, struct shugart_flux flux, u32 *cursor,
		     struct shugart_header *header)
{
	struct shugart_start start;
	struct shugart_field field;

	while (shugart_find_start(mode, flux, cursor, &start)) {
		start.pll.gain = gain;
		if (read_field(decoder, mode, flux, start, (u8 *)&header->id,
			       IBM_ID_BYTES, &field))
			continue;
		if (!shugart_mark_is_id(field.mark) || !field.crc_ok ||
		    field.violations > 1)
			continue;
		header->cell_ns = shugart_pll_cell_ns(&start.pll);
		header->end = field.end;
		*cursor = field.end;
		return true;
	}
	return false;
}

/* Find the mode of any ID field in @flux. */
bool shugart_find_mode(struct shugart_decoder *decoder,
		       struct shugart_flux flux, struct shugart_mode *mode)
{
	struct shugart_header header;
	u32 i, cursor;

	for (i = 0; i < SHUGART_MODES; i++) {
		u32 nominal = shugart_cell_ns(shugart_modes[i]);

		/* 250 and 300 kbit/s are close enough to decode each other. */
		for (cursor = 0; shugart_find_id(decoder, shugart_modes[i],
						 SHUGART_GAIN_DEFAULT, flux,
						 &cursor, &header);) {
			if (header.cell_ns > nominal + nominal / 10 ||
			    header.cell_ns < nominal - nominal / 12)
				continue;
			*mode = shugart_modes[i];
			return true;
		}
	}
	return false;
}

/*
 * How many intervals of @flux lie close enough to an ID field, which ended
 * @missed_ns before it, for a data mark there to be that sector's own.
 */
u32 shugart_mark_reach(struct shugart_mode mode, struct shugart_flux flux,
		       u32 missed_ns)
{
	u32 limit = shugart_bytes_ns(mode, shugart_framing(mode)->mark_limit);
	u32 i;

	for (i = 0; i < flux.count && missed_ns + flux.ns[i] < limit; i++)
		missed_ns += flux.ns[i];
	return i;
}

/**
 * shugart_read_data() - decode a sector's data field, once and plainly
 * @decoder: scratch space
 * @mode: the recording
 * @flux: what followed the sector's ID field
 * @missed_ns: the time between that field and @flux
 * @payload: receives @length bytes
 * @length: the sector's size
 * @field: says whether to believe them
 *
 * Return: as shugart_field_frame().
 */
int shugart_read_data(struct shugart_decoder *decoder, struct shugart_mode mode,
		      struct shugart_flux flux, u32 missed_ns, u8 *payload,
		      u32 length, struct shugart_field *field)
{
	struct shugart_flux near = {
		flux.ns, shugart_mark_reach(mode, flux, missed_ns)
	};
	struct shugart_start start;
	u32 cursor = 0;

	while (shugart_find_start(mode, near, &cursor, &start)) {
		int err = read_field(decoder, mode, flux, start, payload,
				     length, field);

		if (err != -ENOENT)
			return shugart_mark_is_data(field->mark) ? err :
								   -ENOENT;
	}
	return -ENOENT;
}
