// SPDX-License-Identifier: GPL-2.0
/* Writes SuperCard Pro files, a track at a time. */
#include <endian.h>

#include "image/scp.h"

#define SCP_VERSION 0x24
#define SCP_OTHER_DISK 0x80

void scp_create(struct scp_writer *writer, FILE *file, u8 revolutions, u8 flags)
{
	*writer = (struct scp_writer){
		.file = file,
		.header = {
			.magic = { 'S', 'C', 'P' },
			.version = SCP_VERSION,
			.disk_type = SCP_OTHER_DISK,
			.revolutions = revolutions,
			.first = U8_MAX,
			.flags = flags | SCP_INDEXED | SCP_FOREIGN,
		},
		.size = sizeof(writer->header),
	};
}

static void put(struct scp_writer *writer, u32 offset, const void *bytes, size_t size)
{
	fseeko(writer->file, offset, SEEK_SET);
	fwrite(bytes, 1, size, writer->file);
	writer->sum += scp_sum(bytes, size);
}

/* Rounding errors carry over to the next interval. Returns the word count. */
static u32 to_words(struct shugart_flux flux, u16 *words)
{
	u32 count = 0, ns = SCP_TICK_NS / 2;

	for (u32 i = 0; i < flux.count; i++) {
		u32 ticks;

		ns += flux.ns[i];
		ticks = ns / SCP_TICK_NS;
		if (flux.ns[i] == SHUGART_NO_PULSE || !(ticks % 65536))
			continue;
		ns %= SCP_TICK_NS;
		for (; ticks > U16_MAX; ticks -= 65536)
			words[count++] = 0;
		words[count++] = htobe16(ticks);
	}
	return count;
}

/* @turns has as many as the file has revolutions. */
int scp_write_track(struct scp_writer *writer, u32 cylinder, u32 head, const struct turn *turns)
{
	struct scp_header *header = &writer->header;
	u32 entry = cylinder * 2 + head, base = writer->size;
	struct scp_track track = { { 'T', 'R', 'K' }, entry };
	u32 size = offsetof(struct scp_track, turn) + header->revolutions * sizeof(*track.turn);

	if (entry >= SCP_TRACKS)
		return fail("an SCP file ends at cylinder %d", SCP_TRACKS / 2 - 1);

	writer->size += size;
	for (u32 i = 0; i < header->revolutions; i++) {
		u16 *words __auto_free = must_calloc(turns[i].flux.count, sizeof(*words));
		u32 count = to_words(turns[i].flux, words);

		if (count > (U32_MAX - writer->size) / sizeof(*words))
			return fail("an SCP file holds at most 4 GiB");
		track.turn[i] = (struct scp_turn){ htole32(turns[i].period_ns / SCP_TICK_NS),
						   htole32(count), htole32(writer->size - base) };
		put(writer, writer->size, words, count * sizeof(*words));
		writer->size += count * sizeof(*words);
	}
	put(writer, base, &track, size);

	if (cylinder > SHUGART_WIDE_CYLINDERS)
		header->flags |= SCP_96_TPI;
	header->track[entry] = htole32(base);
	header->first = min_t(u8, header->first, entry);
	header->last = max_t(u8, header->last, entry);
	return ferror(writer->file) ? fail("%m") : 0;
}

int scp_finish(struct scp_writer *writer)
{
	struct scp_header *header = &writer->header;

	header->checksum = htole32(writer->sum + scp_sum(header->track, sizeof(header->track)));
	put(writer, 0, header, sizeof(*header));
	return ferror(writer->file) ? fail("%m") : 0;
}
