/* SPDX-License-Identifier: GPL-2.0 */
/* What a check of the board has found, one subject at a time. */
#ifndef SHUGARTCTL_FINDINGS_H
#define SHUGARTCTL_FINDINGS_H

#include "shugartctl/cmd/cmd.h"

enum verdict { FINE, NOTE, FAULT };

struct findings {
	bool json;
	u32 faults;
};

void findings_begin(struct findings *findings, const struct options *options);
__printf(4, 5) void finding(struct findings *findings, enum verdict verdict, const char *subject,
			    const char *format, ...);
int findings_end(struct findings *findings, const char *configuration);

#endif
