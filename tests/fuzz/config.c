// SPDX-License-Identifier: GPL-2.0
#include "config/config.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct config config;

	if (config_parse("fuzz", data, size, &config)) {
		for (const char *byte = failure(); *byte; byte++)
			assert(*byte >= ' ' && *byte <= '~');
		return 0;
	}
	for (u32 i = 0; i < SHUGART_MAX_DRIVES; i++)
		assert(!config.drive[i].has_profile ||
		       !shugart_profile_check(&config.drive[i].profile));
	return 0;
}
