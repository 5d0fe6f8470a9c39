/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Drive profiles. One table names, bounds and spells every field for the device
 * tree, sysfs and the configuration file alike.
 */
#ifndef SHUGART_PROFILE_H
#define SHUGART_PROFILE_H

#include "compat/portable.h"

#define SHUGART_PROFILE_FIELDS 19

struct shugart_profile_field {
	const char *name;
	u32 offset;
	u32 min, max;
	const char *const *words; /* for each value, if it is not a quantity */
};

extern const struct shugart_profile_field shugart_profile_fields[SHUGART_PROFILE_FIELDS];
extern const struct shugart_profile shugart_generic_profile;

static inline u32 shugart_profile_get(const struct shugart_profile *profile,
				      const struct shugart_profile_field *field)
{
	return *(const u32 *)((const u8 *)profile + field->offset);
}

static inline void shugart_profile_set(struct shugart_profile *profile,
				       const struct shugart_profile_field *field, u32 value)
{
	*(u32 *)((u8 *)profile + field->offset) = value;
}

const char *shugart_profile_check(const struct shugart_profile *profile);

#endif
