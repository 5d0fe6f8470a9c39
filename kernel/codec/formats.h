/* SPDX-License-Identifier: GPL-2.0 */
/* Disk formats that have a name. Others work too; these can be asked for. */
#ifndef SHUGART_FORMATS_H
#define SHUGART_FORMATS_H

#include "codec/geometry.h"

struct shugart_format {
	const char *name;
	struct shugart_mode mode; /* at 300 rpm, if double density */
	u8 cylinders, heads, sectors, size_code, first;
	bool zero_head_id; /* both sides call themselves side 0 */
	u16 rpm; /* 0 if either will do */
};

/* Ends with a NULL name. Of two with the same size, the likelier is first. */
extern const struct shugart_format shugart_formats[];

const struct shugart_format *shugart_format_by_name(const char *name);
const struct shugart_format *shugart_format_of(const struct shugart_geometry *geometry);
void shugart_format_geometry(const struct shugart_format *format,
			     struct shugart_geometry *geometry);
void shugart_format_track(const struct shugart_geometry *geometry, u32 number, u32 period_ns,
			  struct shugart_track *track);

#endif
