/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decoding and recovery for a format whose checksum is too weak for guesswork. Each
 * reading comes from one pass of the field, and the format says whether to believe it.
 */
#ifndef SHUGART_FORMAT_READER_H
#define SHUGART_FORMAT_READER_H

#include "format/format.h"

/* The only size that such formats have. */
#define SHUGART_BLOCK_SIZE_CODE 2
#define SHUGART_BLOCK_BYTES 512

/**
 * struct shugart_reader - how one format reads its fields
 * @id_mark: as shugart_find_mark() takes it
 * @id_cells: to separate after that
 * @read_id: turn decoder->runs into an ID and a label. Returns how many runs they took, or
 *	0 unless they are sound.
 * @cursor_at_mark: the data field is read from the ID's mark on, as it has none of its own
 * @undoes_peak_shift: it is safe to do so in an ID
 * @cells: to separate, from a data field's start
 * @methods: those that are safe with its checksum; the first is the plain decoder's
 * @method_count: how many
 * @start: find the interval at which that starts, and lock the PLL there, whose gain is set
 * @read: turn decoder->runs into bytes. Returns 0 or SHUGART_FLUX_ENDS.
 */
struct shugart_reader {
	u32 id_mark, id_cells;
	u32 (*read_id)(struct shugart_decoder *decoder, struct shugart_header *header);
	bool cursor_at_mark, undoes_peak_shift;

	u32 cells;
	const struct shugart_method *methods;
	u32 method_count;
	bool (*start)(const struct shugart_sector_flux *from, u32 *at, struct shugart_pll *pll);
	int (*read)(struct shugart_decoder *decoder, const struct shugart_header *header,
		    u8 *payload, struct shugart_decoded *decoded);
};

bool shugart_reader_find_header(const struct shugart_reader *reader,
				struct shugart_decoder *decoder, struct shugart_mode mode,
				struct shugart_flux flux, u32 *cursor,
				struct shugart_header *header);
int shugart_reader_decode(const struct shugart_reader *reader, struct shugart_decoder *decoder,
			  const struct shugart_sector_flux *from, u8 *payload,
			  struct shugart_decoded *decoded);
enum shugart_step shugart_reader_recover(const struct shugart_reader *reader,
					 struct shugart_recovery *recovery,
					 const struct shugart_sector_flux *from, u8 *payload,
					 struct shugart_decoded *decoded);
const char *shugart_check_block(struct shugart_id id, u8 flags, u32 numbers);

#endif
