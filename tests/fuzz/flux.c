// SPDX-License-Identifier: GPL-2.0
/*
 * The input damages a sound sector, three bytes to each change, so that every
 * run gets as far as the separators. Its first byte picks the mode and size.
 */
#include "../support/medium.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static struct shugart_recovery recovery;
	static struct shugart_attempt attempt;
	static struct specimen specimen;
	struct shugart_field field;
	struct shugart_take take;
	struct shugart_mode mode;
	u8 payload[256];
	u32 at = 0;

	if (!size)
		return 0;
	random_seed(data[0]);
	specimen_make(&specimen, shugart_ibm_modes[data[0] % IBM_MODES], 128 << (data[0] >> 7));
	for (size_t i = 1; i + 3 <= size; i += 3) {
		at = (at + data[i]) % specimen.count;
		specimen.clean[at] = data[i + 1] << 8 | data[i + 2];
	}
	take = (struct shugart_take){ specimen.mode,
				      { specimen.clean, specimen.count },
				      .length = specimen.length };
	if (size % 3 == 0)
		take.flux.count = at;
	take.reach = shugart_ibm_mark_reach(take.mode, take.flux, 0);

	shugart_ibm_find_mode(&recovery.decoder, take.flux, &mode);
	memset(&attempt, 0, sizeof(attempt));
	if (shugart_ibm_recover(&recovery, &attempt, &take, payload, &field))
		assert(field.crc ==
		       shugart_ibm_field_crc(take.mode, field.mark, payload, take.length));
	return 0;
}
