/* SPDX-License-Identifier: GPL-2.0 */
/* /etc/shugart.conf. */
#ifndef SHUGART_CONFIG_H
#define SHUGART_CONFIG_H

#include "config/model.h"

#define CONFIG_PATH "/etc/shugart.conf"

enum automount { AUTOMOUNT_NO, AUTOMOUNT_YES, AUTOMOUNT_READ_ONLY };

extern const char *const automount_names[];

struct drive_config {
	bool present; /* the file has a section for it */
	bool has_profile; /* and that says what the drive is */
	struct shugart_profile profile;
	u32 poll;
	u32 automount;
	u32 codepage; /* of FAT's short names; 0 for the likeliest */
};

struct config {
	struct drive_config drive[SHUGART_MAX_DRIVES];
};

void config_defaults(struct config *config);
int config_parse(const char *name, const void *bytes, size_t size, struct config *config);
int config_load(const char *path, struct config *config);
u32 config_codepage(int number);

#endif
