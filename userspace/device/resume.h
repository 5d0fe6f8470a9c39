/* SPDX-License-Identifier: GPL-2.0 */
/* What makes it safe to go on from an earlier run of "shugartctl read". */
#ifndef SHUGARTCTL_RESUME_H
#define SHUGARTCTL_RESUME_H

#include "device/read-disk.h"

bool checkpoint_covers(const struct image *checkpoint, const char *path, const struct kind *kind);
int resume_check_disk(struct reading *reading, const struct options *options);

#endif
