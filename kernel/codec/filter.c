// SPDX-License-Identifier: GPL-2.0
/* Undoes, before the PLL sees it, some of what worn media do to flux. */
#include "codec/filter.h"

static u32 shortest_ns(struct shugart_mode mode)
{
	return shugart_cell_ns(mode) << shugart_mode_is_mfm(mode);
}

/* Copy @flux to @out, which may be where it is. Returns the new count. */
u32 shugart_drop_runts(struct shugart_mode mode, enum shugart_runts runts, struct shugart_flux flux,
		       u16 *out)
{
	const u32 runt = runts ? shortest_ns(mode) * 9 / 16 : 0;
	u32 count = 0, carry = 0, i;

	for (i = 0; i < flux.count; i++) {
		carry += flux.ns[i];
		if (carry >= runt) {
			out[count++] = min_t(u32, carry, U16_MAX);
			carry = 0;
		} else if (runts == SHUGART_RUNTS_PAIRED && count) {
			carry += out[--count];
		}
	}
	return count;
}

/**
 * shugart_undo_peak_shift() - move each pulse towards its nearer neighbour
 * @mode: the recording
 * @share: by this many 256ths of the difference; negative for a disk that was
 *	written with too much precompensation
 * @ns: intervals, changed in place
 * @count: how many
 *
 * Reversals further apart than one and a half shortest intervals hardly feel
 * each other, so longer intervals count as that.
 */
void shugart_undo_peak_shift(struct shugart_mode mode, s32 share, u16 *ns, u32 count)
{
	const s32 far = (s32)shortest_ns(mode) * 7 / 4;
	s32 moved = 0;
	u32 i;

	for (i = 0; share && i + 1 < count; i++) {
		s32 before = min_t(s32, ns[i], far);
		s32 after = min_t(s32, ns[i + 1], far);
		s32 move = (before - after) * share / 256;

		ns[i] = clamp_t(s32, ns[i] + move - moved, 0, U16_MAX);
		moved = move;
	}
}
