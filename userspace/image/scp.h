/* SPDX-License-Identifier: GPL-2.0 */
/*
 * SuperCard Pro files: a header, a table of tracks, and for each track some
 * revolutions of big-endian 16-bit intervals. Read one revolution at a time.
 */
#ifndef SHUGART_SCP_H
#define SHUGART_SCP_H

#include <stdio.h>

#include "codec/separator.h"
#include "common/error.h"

#define SCP_TRACKS 168
#define SCP_TICK_NS 25
#define SCP_TURN_FLUX 500000 /* the most intervals in one revolution */
#define SCP_TURN_NS NSEC_PER_SEC

struct scp_header {
	char magic[3];
	u8 version, disk_type, revolutions, first, last, flags;
	u8 cell_bits, heads, resolution;
	__le32 checksum;
	__le32 track[SCP_TRACKS];
};

#define SCP_INDEXED 0x01
#define SCP_96_TPI 0x02
#define SCP_360_RPM 0x04
#define SCP_WRITABLE 0x10 /* and so without a checksum */
#define SCP_EXTENDED 0x40
#define SCP_FOREIGN 0x80 /* not from a SuperCard Pro */

struct scp_turn {
	__le32 ticks, count;
	__le32 offset; /* from the track's header */
};

struct scp_track {
	char magic[3];
	u8 number;
	struct scp_turn turn[U8_MAX];
};

struct scp_reader {
	FILE *file;
	u64 size;
	struct scp_header header;
	bool one_sided; /* entries count cylinders, as in the oldest files */
	bool bad_checksum;
};

struct scp_writer {
	FILE *file;
	struct scp_header header;
	u32 size, sum;
};

/* A revolution from its index pulse on. The flux may run past the next. */
struct turn {
	struct shugart_flux flux;
	u32 period_ns;
};

u32 scp_sum(const void *bytes, size_t size);

int scp_open(struct scp_reader *reader, FILE *file);
bool scp_place(const struct scp_reader *reader, u32 entry, u32 *cylinder, u32 *head);
int scp_read_turn(struct scp_reader *reader, u32 entry, u32 revolution, u16 *ns, struct turn *turn);

void scp_create(struct scp_writer *writer, FILE *file, u8 revolutions, u8 flags);
int scp_write_track(struct scp_writer *writer, u32 cylinder, u32 head, const struct turn *turns);
int scp_finish(struct scp_writer *writer);

#endif
