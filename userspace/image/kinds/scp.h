/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of a SuperCard Pro file, and its writer. */
#ifndef SHUGART_IMAGE_KINDS_SCP_H
#define SHUGART_IMAGE_KINDS_SCP_H

#include "image/image.h"

#define SCP_TRACKS 168
#define SCP_VERSION 0x24
#define SCP_OTHER_DISK 0x80
#define SCP_TICK_NS 25

#define SCP_INDEXED 0x01
#define SCP_96_TPI 0x02
#define SCP_360_RPM 0x04
#define SCP_WRITABLE 0x10 /* such a file has no checksum */
#define SCP_FOOTER 0x20
#define SCP_EXTENDED 0x40
#define SCP_FOREIGN 0x80 /* not from a SuperCard Pro */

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

struct scp_footer {
	__le32 drive[3], user, program, comment; /* offsets of strings, or 0 */
	__le64 created, modified;
	u8 program_version, hardware_version, firmware_version, revision;
	char magic[4];
};

struct scp_writer {
	FILE *file;
	struct scp_header header;
	u32 size, sum;
	u32 whole_size; /* up to the end of the last whole track */
	struct scp_track track; /* the one that is being written */
	u32 turns; /* that it has so far */
};

void scp_create(struct scp_writer *writer, FILE *file, u8 revolutions, u8 flags);
int scp_write_turn(struct scp_writer *writer, u32 cylinder, u32 head, const struct turn *turn);
int scp_save(struct scp_writer *writer);
bool scp_file_is_empty(const char *path);
int scp_resume(struct scp_writer *writer);
int scp_finish(struct scp_writer *writer);
int scp_write(FILE *file, struct flux_source *flux, const struct image *image);
u32 scp_sum_from(FILE *file, u32 offset);

static inline bool scp_has_track(const struct scp_writer *writer, u32 cylinder, u32 head)
{
	return 2 * cylinder + head < SCP_TRACKS && writer->header.track[2 * cylinder + head];
}

static inline bool scp_is_empty(const struct scp_writer *writer)
{
	return writer->whole_size == sizeof(writer->header);
}

#endif
