// SPDX-License-Identifier: GPL-2.0
/* Applies one method of recovery to a field's flux. */
#include "codec/recovery.h"

/* Returns a filtered copy of as much of @flux as a field can have. */
struct shugart_flux shugart_method_filter(struct shugart_recovery *recovery,
					  const struct shugart_method *method,
					  struct shugart_mode mode, struct shugart_flux flux)
{
	flux.count = min_t(u32, flux.count, SHUGART_RUNS_MAX);
	flux.count = shugart_drop_runts(mode, method->runts, flux, recovery->flux);
	shugart_undo_peak_shift(mode, method->peak_shift, recovery->flux, flux.count);
	return (struct shugart_flux){ recovery->flux, flux.count };
}

void shugart_method_separate(struct shugart_recovery *recovery, const struct shugart_method *method,
			     struct shugart_mode mode, struct shugart_pll pll,
			     struct shugart_flux flux, u32 cells)
{
	pll.gain = method->gain;
	if (method->search)
		shugart_separate_sequence(recovery, mode, pll, flux, cells);
	else if (method->step == SHUGART_STEP_BOTH_ENDS)
		shugart_separate_both_ends(recovery, pll, flux, cells);
	else
		shugart_separate(&pll, flux, cells, &recovery->decoder.runs);
	if (method->step == SHUGART_STEP_SMOOTH)
		shugart_smooth(recovery, flux);
}
