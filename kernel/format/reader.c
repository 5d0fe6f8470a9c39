// SPDX-License-Identifier: GPL-2.0
/* Decoding and recovery for a format whose checksum is too weak for guesswork. */
#include "format/mark.h"
#include "format/reader.h"

#define CYLINDERS_MAX 128
/* The longest ID has a pulse in every other cell of 24 words, and a mark before that. */
#define ID_INTERVALS 216
#define ID_GAIN 48

/* An ID is so short that a few ways can be tried before its data field comes. */
static const struct shugart_method id_methods[] = {
	{ SHUGART_STEP_GAIN, ID_GAIN },	     { SHUGART_STEP_GAIN, 16 },	 { SHUGART_STEP_GAIN, 32 },
	{ SHUGART_STEP_PEAK_SHIFT, 24, 52 }, { SHUGART_STEP_GAIN, 128 },
};

/* Read the ID whose mark ends at interval @at. Returns the intervals used after that, or 0. */
static u32 read_id(const struct shugart_reader *reader, struct shugart_decoder *decoder,
		   const struct shugart_method *method, struct shugart_mode mode,
		   struct shugart_flux flux, u32 at, struct shugart_pll pll,
		   struct shugart_header *header)
{
	const u32 mark = hweight32(reader->id_mark) - 1;
	u16 ns[ID_INTERVALS];
	const struct shugart_flux copy = { ns, mark + min3(flux.count - at, reader->id_cells,
							   ID_INTERVALS - mark) };
	u32 cells = 0, used, i;

	memcpy(ns, flux.ns + at - mark, copy.count * sizeof(*ns));
	shugart_undo_peak_shift(mode, method->peak_shift, ns, copy.count);
	pll.gain = method->gain;
	if (pll.gain < ID_GAIN)
		shugart_refine_lock(reader->id_mark, copy, mark, &pll);
	*header = (struct shugart_header){ .phase = pll.phase };
	shugart_separate(&pll, shugart_flux_from(copy, mark), reader->id_cells, &decoder->runs);
	used = reader->read_id(decoder, header);
	for (i = 0; i < used; i++)
		cells += decoder->runs.cells[i];
	header->cell_ns = shugart_flux_ns(ns + mark, used) / (cells ?: 1);
	return used;
}

/* As a format's find_header(). */
bool shugart_reader_find_header(const struct shugart_reader *reader,
				struct shugart_decoder *decoder, struct shugart_mode mode,
				struct shugart_flux flux, u32 *cursor,
				struct shugart_header *header)
{
	struct shugart_pll pll = {};
	u32 used, i;

	while (shugart_find_mark(reader->id_mark, shugart_cell_ns(mode), flux, cursor, &pll)) {
		for (i = 0; i < ARRAY_SIZE(id_methods); i++) {
			if (id_methods[i].peak_shift && !reader->undoes_peak_shift)
				continue;
			used = read_id(reader, decoder, &id_methods[i], mode, flux, *cursor, pll,
				       header);
			if (!used)
				continue;
			*cursor += reader->cursor_at_mark ? 0 : used;
			return true;
		}
	}
	return false;
}

/* As a format's decode_sector(). */
int shugart_reader_decode(const struct shugart_reader *reader, struct shugart_decoder *decoder,
			  const struct shugart_sector_flux *from, u8 *payload,
			  struct shugart_decoded *decoded)
{
	struct shugart_pll pll = { .gain = reader->methods->gain };
	u32 at;
	int err;

	*decoded = (struct shugart_decoded){};
	if (from->size != SHUGART_BLOCK_BYTES || !reader->start(from, &at, &pll))
		return SHUGART_NO_MARK;
	shugart_separate(&pll, shugart_flux_from(from->flux, at), reader->cells, &decoder->runs);
	err = reader->read(decoder, &from->header, payload, decoded);
	decoded->end += at;
	return err;
}

/* The mean square of how far the pulses are off centre. */
static u32 scatter(const struct shugart_runs *runs)
{
	u32 sum = 0, i;

	for (i = 0; i < runs->count; i++)
		sum += runs->error[i] * runs->error[i];
	return sum / (runs->count ?: 1);
}

/* As a format's recover_sector(). If all fails, the best guess is the plain decoder's. */
enum shugart_step shugart_reader_recover(const struct shugart_reader *reader,
					 struct shugart_recovery *recovery,
					 const struct shugart_sector_flux *from, u8 *payload,
					 struct shugart_decoded *decoded)
{
	struct shugart_sector_flux filtered = *from;
	u32 plain = U32_MAX, i, at;

	if (!shugart_reader_decode(reader, &recovery->decoder, from, payload, decoded))
		plain = scatter(&recovery->decoder.runs);
	for (i = 1; i < reader->method_count && from->size == SHUGART_BLOCK_BYTES; i++) {
		const struct shugart_method *method = &reader->methods[i];
		struct shugart_flux flux = { from->flux.ns, min(from->flux.count, reader->cells) };
		struct shugart_pll pll = { .gain = method->gain };

		filtered.flux = shugart_method_filter(recovery, method, from->mode, flux);
		if (!reader->start(&filtered, &at, &pll))
			continue;
		shugart_method_separate(recovery, method, from->mode, pll,
					shugart_flux_from(filtered.flux, at), reader->cells);
		/* To undo a shift that is not there would move misplaced pulses out of doubt. */
		if (method->peak_shift && scatter(&recovery->decoder.runs) > plain / 4 * 3)
			continue;
		if (!reader->read(&recovery->decoder, &from->header, payload, decoded) &&
		    decoded->good)
			return method->step;
	}
	shugart_reader_decode(reader, &recovery->decoder, from, payload, decoded);
	return decoded->good ? SHUGART_STEP_GAIN : SHUGART_STEP_NONE;
}

/* As a format's check_sector(), if it has sectors of one size, from 0 up to @numbers. */
const char *shugart_check_block(struct shugart_id id, u8 flags, u32 numbers)
{
	if (id.size_code != SHUGART_BLOCK_SIZE_CODE)
		return "Amiga and Macintosh sectors hold 512 bytes";
	if (id.cylinder >= CYLINDERS_MAX || id.head > 1 || id.number >= numbers)
		return "an Amiga or Macintosh sector cannot have that ID";
	if (flags & (SHUGART_SECTOR_DELETED | SHUGART_SECTOR_OTHER_MARK))
		return "Amiga and Macintosh sectors have only one data mark";
	return NULL;
}
