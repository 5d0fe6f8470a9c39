/* SPDX-License-Identifier: GPL-2.0 */
/* Writes a SuperCard Pro file a revolution at a time, as a drive gives them. */
#ifndef SHUGART_IMAGE_KINDS_SCP_H
#define SHUGART_IMAGE_KINDS_SCP_H

#include "image/image.h"

#define SCP_TRACKS 168

#define SCP_INDEXED 0x01
#define SCP_360_RPM 0x04

struct scp_header {
	char magic[3];
	u8 version, disk_type, revolutions, first, last, flags;
	u8 cell_bits, heads, resolution;
	__le32 checksum;
	__le32 track[SCP_TRACKS];
};

struct scp_turn {
	__le32 ticks, count;
	__le32 offset; /* from the track's header */
};

struct scp_track {
	char magic[3];
	u8 number;
	struct scp_turn turn[TURNS_MAX];
};

struct scp_writer {
	FILE *file;
	struct scp_header header;
	u32 size, sum;
	struct scp_track track; /* the one that is being written */
	u32 turns; /* that it has so far */
};

void scp_create(struct scp_writer *writer, FILE *file, u8 revolutions, u8 flags);
int scp_write_turn(struct scp_writer *writer, u32 cylinder, u32 head, const struct turn *turn);
int scp_finish(struct scp_writer *writer);

#endif
