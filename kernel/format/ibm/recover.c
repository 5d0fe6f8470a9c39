// SPDX-License-Identifier: GPL-2.0
/* Decodes a failed field again, by ever more aggressive methods. */
#include "format/ibm/decode.h"

static const struct shugart_method methods[] = {
	{ SHUGART_STEP_GAIN, SHUGART_GAIN_DEFAULT },
	{ SHUGART_STEP_GAIN, 64 },
	{ SHUGART_STEP_GAIN, 128 },
	{ SHUGART_STEP_GAIN, 208 },
	{ SHUGART_STEP_SMOOTH, 16 },
	{ SHUGART_STEP_PEAK_SHIFT, 24, 24 },
	{ SHUGART_STEP_PEAK_SHIFT, 24, 52 },
	{ SHUGART_STEP_PEAK_SHIFT, 128, 32 },
	{ SHUGART_STEP_PEAK_SHIFT, 24, -28 },
	{ SHUGART_STEP_RUNTS, 24, 0, SHUGART_RUNTS_SINGLE },
	{ SHUGART_STEP_RUNTS, 24, 0, SHUGART_RUNTS_PAIRED },
	{ SHUGART_STEP_BOTH_ENDS, 48 },
	{ SHUGART_STEP_BOTH_ENDS, 128 },
	{ SHUGART_STEP_SMOOTH, 18, .search = true },
	{ SHUGART_STEP_SMOOTH, 30, .search = true },
	{ SHUGART_STEP_SEQUENCE, 24, .search = true },
	{ SHUGART_STEP_SEQUENCE, 128, .search = true },
	{ SHUGART_STEP_SYNC, SHUGART_GAIN_DEFAULT },
	{ SHUGART_STEP_SYNC, 64 },
	{ SHUGART_STEP_SYNC, 128 },
	{ SHUGART_STEP_SYNC, 208 },
};

static bool mends_sync(const struct shugart_method *method)
{
	return method->step == SHUGART_STEP_SYNC;
}

/* Aggressive methods can invent valid-looking data, so allow them fewer marginal pulses. */
static bool credible(enum shugart_step step, const struct shugart_field *field)
{
	static const u8 doubts_allowed[] = {
		[SHUGART_STEP_GAIN] = 12,      [SHUGART_STEP_SMOOTH] = 12,
		[SHUGART_STEP_PEAK_SHIFT] = 6, [SHUGART_STEP_RUNTS] = 6,
		[SHUGART_STEP_BOTH_ENDS] = 6,  [SHUGART_STEP_SEQUENCE] = 2,
		[SHUGART_STEP_SYNC] = 6,       [SHUGART_STEP_VOTE] = 3,
	};

	if (step != SHUGART_STEP_GAIN && field->violations)
		return false;
	/* A sync that decodes shows that the clock is right. Failing that, the gap must. */
	if (step == SHUGART_STEP_SYNC && !field->in_step)
		return false;
	return shugart_field_credible(field) && field->doubts <= doubts_allowed[step];
}

/* Returns true if the reading is believed, and counts it if it is a new one. */
static bool submit(struct shugart_attempt *attempt, enum shugart_step step,
		   const struct shugart_take *take, const u8 *payload,
		   const struct shugart_field *field)
{
	u16 syndrome;
	u32 i;

	if (attempt->candidates == SHUGART_CANDIDATES || !credible(step, field))
		return false;
	if (field->crc_ok)
		return true;

	syndrome = field->crc ^
		   shugart_ibm_field_crc(take->mode, field->mark, payload, take->length);
	for (i = 0; i < attempt->candidates; i++)
		if (attempt->tried[i] == syndrome)
			return false;
	attempt->tried[attempt->candidates++] = syndrome;
	return false;
}

/* A clock that has slipped may read a repeated byte as another, and only the gap shows it. */
static u32 count_flaws(const struct shugart_field *field)
{
	return 4 * field->violations + field->doubts + (field->in_step ? 0 : 32);
}

static bool right_mark(const struct shugart_take *take, u8 mark)
{
	return take->is_id ? shugart_ibm_mark_is_id(mark) : shugart_ibm_mark_is_data(mark);
}

static bool read_from(struct shugart_recovery *recovery, const struct shugart_take *take,
		      const struct shugart_method *method, struct shugart_flux flux,
		      struct shugart_pll pll, u8 *payload, struct shugart_field *field)
{
	struct shugart_decoder *decoder = &recovery->decoder;
	u32 cells = decoder->runs.lead + shugart_ibm_field_cells(take->length);

	shugart_method_separate(recovery, method, take->mode, pll, flux, cells);
	return !shugart_ibm_read_field(take->mode, &decoder->runs, &decoder->cells, payload,
				       take->length, field) &&
	       right_mark(take, field->mark);
}

/* Returns false if this method finds no field at all. */
static bool apply(struct shugart_recovery *recovery, const struct shugart_take *take,
		  const struct shugart_method *method, u8 *payload, struct shugart_field *field)
{
	struct shugart_flux flux = take->flux, near = { recovery->flux };
	struct shugart_runs *runs = &recovery->decoder.runs;
	u32 most = take->reach + shugart_ibm_field_cells(take->length) /
					 (take->mode.encoding == SHUGART_FM ? 1 : 2);
	u32 reach_ns = shugart_flux_ns(take->flux.ns, take->reach);
	struct shugart_ibm_start start;
	u32 cursor = 0;

	flux.count = min(flux.count, most + most / 16);
	flux = shugart_method_filter(recovery, method, take->mode, flux);
	near.count = shugart_flux_within(flux, reach_ns);

	runs->lead = SHUGART_LEAD_CELLS;
	while (shugart_ibm_find_start(take->mode, near, &cursor, &start)) {
		if (mends_sync(method) &&
		    !shugart_ibm_mend_sync(take->mode, recovery->flux + start.at,
					   flux.count - start.at))
			continue;
		if (read_from(recovery, take, method, shugart_flux_from(flux, start.at),
			      method->step == SHUGART_STEP_SMOOTH ? start.steady : start.pll,
			      payload, field))
			return true;
	}

	/* The preamble may be what is damaged. Let the PLL find its own way. */
	if (method->gain < 2 * SHUGART_GAIN_DEFAULT || method->search || mends_sync(method))
		return false;
	runs->lead = reach_ns / shugart_cell_ns(take->mode);
	start.pll = (struct shugart_pll){ U32_MAX / shugart_cell_ns(take->mode) };
	return read_from(recovery, take, method, flux, start.pll, payload, field);
}

/**
 * shugart_ibm_recover() - try everything on one more pass of a field
 * @recovery: scratch space
 * @attempt: carries the field's earlier passes
 * @take: this pass
 * @payload: receives the bytes; on failure, the best guess if there is one
 * @field: likewise; its mark is 0 if there is no guess
 *
 * Return: the step that succeeded, or SHUGART_STEP_NONE.
 */
enum shugart_step shugart_ibm_recover(struct shugart_recovery *recovery,
				      struct shugart_attempt *attempt,
				      const struct shugart_take *take, u8 *payload,
				      struct shugart_field *field)
{
	struct shugart_ballot *best = &recovery->best;
	u32 words = 1 + take->length + IBM_CRC_BYTES, i;

	best->flaws = U32_MAX;
	for (i = 0; i < ARRAY_SIZE(methods); i++) {
		const struct shugart_method *method = &methods[i];
		u32 flaws;

		if ((mends_sync(method) && take->is_id) ||
		    !apply(recovery, take, method, payload, field))
			continue;
		if (submit(attempt, method->step, take, payload, field))
			return method->step;

		/* Votes go by violations, which these steps hide. */
		if (method->step == SHUGART_STEP_SEQUENCE || mends_sync(method))
			continue;
		flaws = count_flaws(field);
		if (flaws >= best->flaws)
			continue;
		best->flaws = flaws;
		memcpy(best->cells.word, recovery->decoder.cells.word,
		       words * sizeof(*best->cells.word));
	}

	if (best->flaws != U32_MAX)
		shugart_vote(&attempt->tally, take->mode, best, take->length);
	shugart_count_votes(&attempt->tally, payload, take->length, field);
	field->crc_ok = field->crc ==
			shugart_ibm_field_crc(take->mode, field->mark, payload, take->length);
	if (attempt->tally.ballots > 1 && right_mark(take, field->mark) &&
	    submit(attempt, SHUGART_STEP_VOTE, take, payload, field))
		return SHUGART_STEP_VOTE;
	if (attempt->tally.ballots && !right_mark(take, field->mark))
		field->mark = IBM_MARK_DATA;
	return SHUGART_STEP_NONE;
}
