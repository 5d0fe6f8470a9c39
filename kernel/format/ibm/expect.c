// SPDX-License-Identifier: GPL-2.0
/*
 * Recognises what a format fixes in advance, a sync or an ID, in flux that is too
 * distorted to decode. Pulses may have strayed, but none may be lost or added.
 * Nothing here looks at a sector's data.
 */
#include "format/ibm/decode.h"
#include "format/ibm/preamble.h"

/* A misfit is a sum of squared errors. This is one error of a whole cell. */
#define ONE_CELL (256 * 256)
#define NO_FIT U32_MAX

/* Legal data differs from three sync words in at least three pulses. */
#define SYNC_MISFIT_MAX (5 * ONE_CELL / 2)
/* Below this, no pulse is half a cell off, so there is nothing to mend. */
#define SYNC_MISFIT_MIN (ONE_CELL / 4)
/* For each interval of an ID. */
#define ID_MISFIT_MAX (ONE_CELL / 8)
/* Any other ID must fit worse by this much, and half as badly again. */
#define ID_MARGIN (3 * ONE_CELL)

/* An ID in FM, and enough gap to make any other as many intervals long. */
#define PATTERN_BYTES 12

struct pattern {
	u32 count;
	u8 cells[PATTERN_BYTES * SHUGART_CELLS_PER_BYTE]; /* of each interval */
};

/*
 * How far the pulses of @count intervals lie from those in @cells, on the steady clock
 * that fits them best. NO_FIT if that is beyond @limit, or the clock is not near @mode's.
 */
static u32 misfit(struct shugart_mode mode, const u16 *ns, const u8 *cells, u32 count, u32 limit)
{
	const s32 nominal = shugart_cell_ns(mode), pulses = count + 1;
	s64 sum_e = 0, sum_x = 0, sum_ee = 0, sum_xe = 0, sum_xx = 0;
	s32 time = 0, x = 0;
	u32 i;

	/* Least squares, for the error e in 256ths of a cell against the cell x. */
	for (i = 0; i < count; i++) {
		s32 e;

		time += ns[i];
		x += cells[i];
		if (abs(time - x * nominal) > (2 + x / 8) * nominal)
			return NO_FIT;
		e = (time - x * nominal) * 256 / nominal;
		sum_e += e;
		sum_x += x;
		sum_ee += e * e;
		sum_xe += x * e;
		sum_xx += x * x;
	}
	sum_ee -= div_s64(sum_e * sum_e, pulses);
	sum_xe -= div_s64(sum_x * sum_e, pulses);
	sum_xx -= div_s64(sum_x * sum_x, pulses);
	sum_ee -= div_s64(sum_xe * sum_xe, sum_xx ?: 1);
	return sum_ee > limit ? NO_FIT : max_t(s64, sum_ee, 0);
}

/**
 * shugart_ibm_mend_sync() - put the pulses of MFM's three sync words in their places
 * @mode: the recording
 * @ns: intervals from a field's start on, changed in place if they have those words
 * @count: how many
 *
 * The rest of the mark is left for the decoder to read.
 *
 * Return: whether they were there, and needed it.
 */
bool shugart_ibm_mend_sync(struct shugart_mode mode, u16 *ns, u32 count)
{
	/* The end of the preamble, A1 A1 A1, and the ones that every mark starts with. */
	static const u8 sync[] = { 2, 3, 4, 3, 4, 3, 2, 4, 3, 4, 3, 2, 4, 3, 4, 3, 2, 2, 2 };
	u32 best = SYNC_MISFIT_MAX, left = 0, span, i;
	u16 *found = NULL;

	if (mode.encoding != SHUGART_MFM)
		return false;
	for (i = 0; i <= SHUGART_PREAMBLE_LAG && i + ARRAY_SIZE(sync) <= count; i++) {
		u32 fit = misfit(mode, ns + i, sync, ARRAY_SIZE(sync), best);

		if (fit != NO_FIT) {
			best = fit;
			found = ns + i;
		}
	}
	if (!found || best < SYNC_MISFIT_MIN)
		return false;

	span = shugart_flux_ns(found, ARRAY_SIZE(sync));
	for (i = 0; i < ARRAY_SIZE(sync); i++)
		left += sync[i];
	for (i = 0; i < ARRAY_SIZE(sync); i++) {
		found[i] = span * sync[i] / left;
		span -= found[i];
		left -= sync[i];
	}
	return true;
}

/* The intervals from the first pulse of the mark on. The count ends with the CRC. */
static void id_pattern(struct shugart_mode mode, struct shugart_id id, struct pattern *pattern)
{
	u16 crc = shugart_ibm_field_crc(mode, IBM_MARK_ID, (const u8 *)&id, IBM_ID_BYTES);
	u8 bytes[PATTERN_BYTES] = {
		IBM_MARK_ID, id.cylinder, id.head, id.number, id.size_code, crc >> 8, crc,
	};
	const u32 field = 1 + IBM_ID_BYTES + IBM_CRC_BYTES;
	u32 count = 0, run = 0, i, cell;
	u16 word = 0;

	memset(bytes + field, shugart_ibm_framing(mode)->filler, PATTERN_BYTES - field);
	memset(pattern, 0, sizeof(*pattern));
	for (i = 0; i < PATTERN_BYTES; i++) {
		u16 data = shugart_spread(bytes[i]);

		word = data | shugart_clocks(mode.encoding, word, data);
		if (!i && mode.encoding == SHUGART_FM)
			word = data | shugart_spread(IBM_FM_MARK_CLOCK) << 1;
		for (cell = SHUGART_CELLS_PER_BYTE; cell--;) {
			bool pulse = word >> cell & 1;

			if (pulse && run)
				pattern->cells[count++] = run;
			run = pulse ? 1 : run + !!run;
		}
		if (i < field)
			pattern->count = count;
	}
}

/* Does any ID that differs from @id in one byte, and so in its CRC, come near its @fit? */
static bool has_rival(struct shugart_mode mode, struct shugart_id id, const u16 *ns, u32 count,
		      u32 fit)
{
	struct pattern pattern;
	u32 byte, change;

	for (byte = 0; byte < IBM_ID_BYTES; byte++) {
		/* A wrong size needs no margin, as the data's CRC would fail. */
		bool is_size = byte == offsetof(struct shugart_id, size_code);
		u32 limit = fit + (is_size ? 0 : max_t(u32, fit / 2, ID_MARGIN));

		for (change = 1; change <= U8_MAX; change++) {
			struct shugart_id rival = id;

			((u8 *)&rival)[byte] ^= change;
			id_pattern(mode, rival, &pattern);
			if (misfit(mode, ns, pattern.cells, count, limit) != NO_FIT)
				return true;
		}
	}
	return false;
}

/**
 * shugart_ibm_match_id() - look for an ID field that is expected, but does not decode
 * @mode: the recording
 * @id: what the sectors around it say that it is
 * @flux: from the earliest place at which its mark can start
 * @reach: the mark starts within this many intervals
 *
 * The preamble and the sync may be in any state. The mark, the ID and its CRC must
 * fit the flux, and far better than those of any other sector, cylinder or head.
 *
 * Return: the interval after the field, or 0 if it is not there beyond doubt.
 */
u32 shugart_ibm_match_id(struct shugart_mode mode, struct shugart_id id, struct shugart_flux flux,
			 u32 reach)
{
	u32 found = U32_MAX, best, i;
	struct pattern pattern;

	id_pattern(mode, id, &pattern);
	/* FM's cell is the whole of its shortest interval, and MFM's is half. */
	best = pattern.count * ID_MISFIT_MAX / (mode.encoding == SHUGART_FM ? 4 : 1);
	for (i = 0; i < reach && i + pattern.count <= flux.count; i++) {
		u32 fit = misfit(mode, flux.ns + i, pattern.cells, pattern.count, best);

		if (fit != NO_FIT) {
			best = fit;
			found = i;
		}
	}
	if (found == U32_MAX || has_rival(mode, id, flux.ns + found, pattern.count, best))
		return 0;
	return found + pattern.count;
}
