// SPDX-License-Identifier: GPL-2.0
/* Reads SuperCard Pro files. All of the structure is checked at the start. */
#include <endian.h>

#include "image/scp.h"

/* Some programs point several revolutions at one copy of the flux. */
#define SHARING_MAX 8
#define CHUNK 16384

u32 scp_sum(const void *bytes, size_t size)
{
	const u8 *byte = bytes;
	u32 sum = 0;

	/* A sum that fits in 16 bits lets a vector take twice as many bytes. */
	for (; size >= 256; size -= 256, byte += 256) {
		u16 part = 0;

		for (u32 i = 0; i < 256; i++)
			part += byte[i];
		sum += part;
	}
	while (size--)
		sum += *byte++;
	return sum;
}

static int read_at(struct scp_reader *reader, u64 offset, void *buffer, size_t size)
{
	if (offset + size > reader->size)
		return fail("the file is truncated: it has %llu bytes and refers to byte %llu",
			    reader->size, offset + size);
	if (fseeko(reader->file, (off_t)offset, SEEK_SET) ||
	    fread(buffer, 1, size, reader->file) != size)
		return fail("cannot read it: %m");
	return 0;
}

static u32 tick_ns(const struct scp_reader *reader)
{
	return SCP_TICK_NS * (reader->header.resolution + 1);
}

static int check_track(struct scp_reader *reader, u32 entry, u64 *total)
{
	u64 offset = le32toh(reader->header.track[entry]);
	u32 turns = reader->header.revolutions;
	struct scp_track track;

	if (read_at(reader, offset, &track,
		    offsetof(struct scp_track, turn) + turns * sizeof(*track.turn)))
		return -1;
	if (memcmp(track.magic, "TRK", 3) != 0 || track.number != entry)
		return fail("the table's entry for track %u does not lead to that track", entry);

	for (const struct scp_turn *turn = track.turn; turns--; turn++) {
		u64 count = le32toh(turn->count);
		u64 end = offset + le32toh(turn->offset) + 2 * count;

		if (count > SCP_TURN_FLUX ||
		    (u64)le32toh(turn->ticks) * tick_ns(reader) > SCP_TURN_NS)
			return fail("track %u has a revolution of more than %d intervals or one second",
				    entry, SCP_TURN_FLUX);
		if (count && end > reader->size)
			return fail("the file is truncated: track %u ends at byte %llu of %llu",
				    entry, end, reader->size);
		*total += 2 * count;
	}
	return 0;
}

static int check_sum(struct scp_reader *reader)
{
	u8 buffer[65536];
	u32 sum = 0;
	size_t size;

	if (!reader->header.checksum || reader->header.flags & SCP_WRITABLE)
		return 0;
	fseeko(reader->file, offsetof(struct scp_header, track), SEEK_SET);
	while ((size = fread(buffer, 1, sizeof(buffer), reader->file)))
		sum += scp_sum(buffer, size);
	reader->bad_checksum = sum != le32toh(reader->header.checksum);
	return ferror(reader->file) ? fail("cannot read it: %m") : 0;
}

static int read_header(struct scp_reader *reader)
{
	struct scp_header *header = &reader->header;
	u32 data = U32_MAX;

	if (reader->size < 3 || read_at(reader, 0, header->magic, 3) ||
	    memcmp(header->magic, "SCP", 3) != 0)
		return fail("not a SuperCard Pro file");
	if (read_at(reader, 0, header, sizeof(*header)))
		return -1;
	if (header->flags & SCP_EXTENDED)
		return fail("an image of a hard disk or a tape");
	if (header->cell_bits && header->cell_bits != 16)
		return fail("intervals of %u bits; only 16 are supported", header->cell_bits);
	if (!header->revolutions || header->heads > 2)
		return fail("the header has %u revolutions and side code %u", header->revolutions,
			    header->heads);

	/* Older files have a shorter table, which the first track follows. */
	for (u32 i = 0; i < SCP_TRACKS; i++) {
		if (offsetof(struct scp_header, track) + i * sizeof(u32) >= data)
			header->track[i] = 0;
		if (header->track[i])
			data = min(data, le32toh(header->track[i]));
	}
	return 0;
}

int scp_open(struct scp_reader *reader, FILE *file)
{
	const struct scp_header *header = &reader->header;
	bool parity[2] = {};
	u64 total = 0;

	*reader = (struct scp_reader){ .file = file };
	if (fseeko(file, 0, SEEK_END))
		return fail("cannot seek in it: %m");
	reader->size = ftello(file);
	if (reader->size > U32_MAX)
		return fail("larger than the format's limit of 4 GiB");
	if (read_header(reader))
		return -1;

	for (u32 entry = 0; entry < SCP_TRACKS; entry++) {
		if (!header->track[entry])
			continue;
		if (check_track(reader, entry, &total))
			return -1;
		parity[entry % 2] = true;
	}
	if (!parity[0] && !parity[1])
		return fail("the file has no tracks");
	if (total > SHARING_MAX * reader->size)
		return fail("the tracks overlap: they claim %llu bytes of a file of %llu", total,
			    reader->size);
	reader->one_sided = header->heads && parity[0] && parity[1];
	return check_sum(reader);
}

/* Returns false if the table has nothing at @entry. */
bool scp_place(const struct scp_reader *reader, u32 entry, u32 *cylinder, u32 *head)
{
	*cylinder = reader->one_sided ? entry : entry / 2;
	*head = reader->one_sided ? reader->header.heads - 1 : entry % 2;
	return reader->header.track[entry] && *cylinder < SCP_TRACKS / 2;
}

/*
 * The usual case, in a loop that the compiler can turn into vectors. Returns false,
 * with @ns spoilt, unless each word is one whole interval.
 */
static bool scale_words(const u16 *words, u32 count, u16 tick, u16 *ns)
{
	const u16 longest = (SHUGART_NO_PULSE - 1) / tick;
	u16 unusual = 0;

	for (size_t i = 0; i < count; i++) {
		u16 ticks = be16toh(words[i]);

		unusual |= !ticks | (ticks > longest);
		ns[i] = ticks * tick;
	}
	return !unusual;
}

/* @ns has room for SCP_TURN_FLUX intervals, and becomes @turn's flux. */
int scp_read_turn(struct scp_reader *reader, u32 entry, u32 revolution, u16 *ns, struct turn *turn)
{
	const u64 base = le32toh(reader->header.track[entry]);
	const u32 tick = tick_ns(reader);
	u32 left, count = 0, carry = 0, silence = 0;
	struct scp_turn header;
	u64 offset;

	if (read_at(reader, base + offsetof(struct scp_track, turn) + revolution * sizeof(header),
		    &header, sizeof(header)))
		return -1;
	offset = base + le32toh(header.offset);

	for (left = le32toh(header.count); left;) {
		u32 size = min_t(u32, left, CHUNK);
		u16 words[CHUNK];

		if (read_at(reader, offset, words, size * sizeof(*words)))
			return -1;
		offset += size * sizeof(*words);
		left -= size;
		if (!carry && count + size <= SCP_TURN_FLUX &&
		    scale_words(words, size, tick, ns + count)) {
			count += size;
			continue;
		}
		for (u32 i = 0; i < size && count < SCP_TURN_FLUX; i++) {
			/* A zero is a full count with no pulse at its end. */
			carry += (be16toh(words[i]) ?: 65536) * tick;
			while (unlikely(carry >= SHUGART_NO_PULSE) && count + 1 < SCP_TURN_FLUX) {
				ns[count++] = SHUGART_NO_PULSE;
				carry -= SHUGART_NO_PULSE;
				silence += SHUGART_NO_PULSE;
			}
			if (unlikely(silence > 2 * SCP_TURN_NS))
				return fail("track %u has a revolution of more than one second",
					    entry);
			if (likely(words[i])) {
				ns[count++] = min_t(u32, carry, SHUGART_NO_PULSE);
				carry = 0;
			}
		}
	}
	*turn = (struct turn){ { ns, count }, le32toh(header.ticks) * tick };
	return 0;
}
