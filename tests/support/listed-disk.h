/* SPDX-License-Identifier: GPL-2.0 */
/* A disk that is a list of sectors, for the tests of the detector. */
#ifndef TESTS_LISTED_DISK_H
#define TESTS_LISTED_DISK_H

#include "image/image.h"

#define BLOCK 512

extern const struct shugart_reach micro; /* a 3.5-inch drive */
extern struct image disk;
/* The image that record() puts on the disk. */
extern u8 bytes[SHUGART_MAX_TRACKS * SHUGART_MAX_TRACK_BYTES];

struct shugart_disk_map parse(const char *text);
struct track *wipe(u32 position, u32 head);
void new_disk(void);
void record(const char *spec);
void put16(u32 offset, u16 value);
void boot_sector(u32 cylinders, u32 heads, u32 sectors, u32 fat_size);
void fat(u32 cylinders, u32 heads, u32 sectors, u32 fat_size, u8 media);
void show(struct shugart_detector *detector);

#endif
