// SPDX-License-Identifier: GPL-2.0
/* Decoding and recovery for a format whose checksum is too weak for guesswork. */
#include "format/reader.h"

#define CYLINDERS_MAX 128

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

/* As a format's recover_sector(). If all fails, the best guess is the plain decoder's. */
enum shugart_step shugart_reader_recover(const struct shugart_reader *reader,
					 struct shugart_recovery *recovery,
					 const struct shugart_sector_flux *from, u8 *payload,
					 struct shugart_decoded *decoded)
{
	struct shugart_sector_flux filtered = *from;
	u32 i, at;

	for (i = 1; i < reader->method_count && from->size == SHUGART_BLOCK_BYTES; i++) {
		const struct shugart_method *method = &reader->methods[i];
		struct shugart_flux flux = { from->flux.ns, min(from->flux.count, reader->cells) };
		struct shugart_pll pll = {};

		filtered.flux = shugart_method_filter(recovery, method, from->mode, flux);
		if (!reader->start(&filtered, &at, &pll))
			continue;
		shugart_method_separate(recovery, method, from->mode, pll,
					shugart_flux_from(filtered.flux, at), reader->cells);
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
