/* SPDX-License-Identifier: GPL-2.0 */
/* Disk formats that have a name. Others work too; these can be asked for. */
#ifndef SHUGART_NAMED_H
#define SHUGART_NAMED_H

#include "format/disk-map.h"

/* Only a disk that is exactly like it gets the name, and it is no evidence for the detector. */
#define SHUGART_NAMED_RARE 0x01
#define SHUGART_NAMED_SWAPPED 0x02 /* side 0 is under head 1 */
#define SHUGART_NAMED_NUMBERED_ON 0x04 /* side 1's numbers follow side 0's */
#define SHUGART_NAMED_FM_TRACK0 0x08 /* with sectors of 128 bytes */
#define SHUGART_NAMED_HALF_SECTOR 0x10 /* one more, of half the size, ends each track */
#define SHUGART_NAMED_ZONED 0x20 /* a Macintosh's: the mode and the sectors are its outer zone's */

struct shugart_named_format {
	const char *name;
	struct shugart_mode mode; /* at 300 rpm, if double density */
	u8 cylinders, heads, sectors, size_code, first;
	bool zero_head_id; /* both sides call themselves side 0 */
	u16 rpm; /* 0 if either will do */
	u8 flags; /* SHUGART_NAMED_* */
};

/* Ends with a NULL name. Of two with the same size, the likelier is first. */
extern const struct shugart_named_format shugart_named_formats[];

const struct shugart_named_format *shugart_named_find(const char *name);
const struct shugart_named_format *shugart_named_match(const struct shugart_disk_map *map);
const struct shugart_named_format *shugart_named_by_layout(
	const struct shugart_track_layout *layout, u32 cylinders, u32 heads);
void shugart_named_map(const struct shugart_named_format *format, struct shugart_disk_map *map);

#endif
