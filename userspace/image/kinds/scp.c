// SPDX-License-Identifier: GPL-2.0
/*
 * SuperCard Pro files: a header, a table of tracks, and for each track some
 * revolutions of big-endian 16-bit intervals; then perhaps a footer with text.
 * All of the structure is checked when one is opened.
 */
#include "image/kind.h"
#include "image/kinds/scp.h"

/* Some programs point several revolutions at one copy of the flux. Allow this much of that. */
#define SHARING_MAX 8
#define CHUNK 16384
/* Cylinders that are decoded to find out how the tracks are numbered. */
#define SAMPLED_CYLINDERS 4

struct scp_reader {
	struct flux_source source;
	struct input *input;
	struct scp_header header;
	bool one_sided; /* entries count cylinders, as in the oldest files */
	u32 entry; /* the selected one */
};

static bool recognise(struct input *input)
{
	/* Three letters may as well be the start of a disk's title. */
	return input_has(input, 0, "SCP") && (has_suffix(input->path, ".scp") ||
					      memmem(input->head, sizeof(input->head), "TRK", 3));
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

	if (input_read_at(reader->input, offset, &track,
			  offsetof(struct scp_track, turn) + turns * sizeof(*track.turn)))
		return -1;
	if (memcmp(track.magic, "TRK", 3) != 0 || track.number != entry)
		return fail("the table's entry for track %u does not lead to that track", entry);

	for (const struct scp_turn *turn = track.turn; turns--; turn++) {
		u64 count = le32toh(turn->count);
		u64 end = offset + le32toh(turn->offset) + 2 * count;

		if (count > TURN_FLUX_MAX ||
		    (u64)le32toh(turn->ticks) * tick_ns(reader) > TURN_NS_MAX)
			return fail("track %u has a revolution of more than %d intervals or one second",
				    entry, TURN_FLUX_MAX);
		if (count && end > reader->input->size)
			return fail("the file is truncated: track %u ends at byte %llu of %llu",
				    entry, end, reader->input->size);
		*total += 2 * count;
	}
	return 0;
}

static int check_sum(struct scp_reader *reader)
{
	FILE *file = reader->input->file;

	if (!reader->header.checksum || reader->header.flags & SCP_WRITABLE)
		return 0;
	if (scp_sum_from(file, offsetof(struct scp_header, track)) !=
	    le32toh(reader->header.checksum))
		warning("the SCP file's checksum is wrong; each sector is still checked");
	return ferror(file) ? fail("cannot read it: %m") : 0;
}

static int read_header(struct scp_reader *reader)
{
	struct scp_header *header = &reader->header;
	u32 data = U32_MAX;

	if (reader->input->size > U32_MAX)
		return fail("larger than the format's limit of 4 GiB");
	if (input_read_at(reader->input, 0, header, sizeof(*header)))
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

/* A track whose header is wrong is taken out of the table. */
static int check_tracks(struct scp_reader *reader, struct image *image)
{
	u32 tracks = 0;
	u64 total = 0;

	for (u32 entry = 0; entry < SCP_TRACKS; entry++) {
		u64 bytes = 0;

		if (!reader->header.track[entry])
			continue;
		if (check_track(reader, entry, &bytes)) {
			reader->header.track[entry] = 0;
			image_note_flaw(image, NULL, 0);
			continue;
		}
		total += bytes;
		tracks++;
	}
	if (!tracks)
		return image->flaws ? -1 : fail("the file has no tracks");
	if (total > SHARING_MAX * reader->input->size)
		return fail("the tracks overlap: they claim %llu bytes of a file of %llu", total,
			    reader->input->size);
	return 0;
}

/* A damaged footer costs no flux, so it is no error. */
static void read_footer(struct input *input, struct image *image)
{
	u8 *text __auto_free = must_calloc(U16_MAX, 1);
	struct scp_footer footer;
	time_t created;
	__le16 length;

	if (input_read_at(input, input->size - sizeof(footer), &footer, sizeof(footer)) ||
	    memcmp(footer.magic, "FPCS", 4) != 0)
		return;
	created = (time_t)le64toh(footer.created);
	if (created > 0 && le64toh(footer.created) <= U32_MAX)
		localtime_r(&created, &image->created);
	if (!footer.comment)
		return;
	if (input_read_at(input, le32toh(footer.comment), &length, sizeof(length)) ||
	    input_take(input, text, le16toh(length)))
		warning("the SCP file's comment is damaged");
	else
		image_add_comment(image, text, le16toh(length));
}

static int select_track(struct flux_source *source, u32 position, u32 head)
{
	struct scp_reader *reader = container_of(source, struct scp_reader, source);

	if (reader->one_sided && head + 1 != reader->header.heads)
		return 0;
	reader->entry = reader->one_sided ? position : 2 * position + head;
	return reader->entry < SCP_TRACKS && reader->header.track[reader->entry] ?
		       reader->header.revolutions :
		       0;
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

static int read_turn(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn)
{
	struct scp_reader *reader = container_of(source, struct scp_reader, source);
	const u32 entry = reader->entry;
	const u64 base = le32toh(reader->header.track[entry]);
	const u32 tick = tick_ns(reader);
	u32 left, count = 0, carry = 0, silence = 0;
	struct scp_turn header;
	u64 offset;

	if (input_read_at(reader->input,
			  base + offsetof(struct scp_track, turn) + revolution * sizeof(header),
			  &header, sizeof(header)))
		return -1;
	offset = base + le32toh(header.offset);

	for (left = le32toh(header.count); left;) {
		u32 size = min_t(u32, left, CHUNK);
		u16 words[CHUNK];

		if (input_read_at(reader->input, offset, words, size * sizeof(*words)))
			return -1;
		offset += size * sizeof(*words);
		left -= size;
		if (!carry && count + size <= TURN_FLUX_MAX &&
		    scale_words(words, size, tick, ns + count)) {
			count += size;
			continue;
		}
		for (u32 i = 0; i < size && count < TURN_FLUX_MAX; i++) {
			/* A zero is a full count with no pulse at its end. */
			carry += (be16toh(words[i]) ?: 65536) * tick;
			while (unlikely(carry >= SHUGART_NO_PULSE) && count + 1 < TURN_FLUX_MAX) {
				ns[count++] = SHUGART_NO_PULSE;
				carry -= SHUGART_NO_PULSE;
				silence += SHUGART_NO_PULSE;
			}
			if (unlikely(silence > 2 * TURN_NS_MAX))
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

/* Is @upper side 1 of @cylinder, by its IDs, and not a second reading of @lower? */
static bool is_other_side(struct track *lower, const struct track *upper, u32 cylinder)
{
	u32 votes = 0;

	track_for_each(upper, own) {
		const struct sector *twin = track_find(lower, own->id);

		votes += own->id.cylinder == cylinder && sector_is_good(own) &&
			 (!twin || (sector_is_good(twin) &&
				    memcmp(twin->data, own->data, sector_bytes(own)) != 0));
	}
	return votes && track_count_good(lower);
}

/*
 * If the header names one side and the table has odd and even entries, either these
 * count cylinders or the header is wrong. The IDs tell which.
 */
static void count_sides(struct scp_reader *reader)
{
	const __le32 *table = reader->header.track;
	bool parity[2] = {}, two_sides = false;
	struct flux_decoder *decoder __auto_free = NULL;
	u32 sampled = 0;

	for (u32 entry = 0; entry < SCP_TRACKS; entry++) {
		parity[entry % 2] |= !!table[entry];
		two_sides |= table[entry] && entry >= SCP_TRACKS / 2 + 2;
	}
	if (!reader->header.heads || !parity[0] || !parity[1])
		return;

	decoder = flux_decoder_create();
	for (u32 entry = 0; entry < SCP_TRACKS && sampled < SAMPLED_CYLINDERS; entry += 2) {
		DEFINE_IMAGE(pair);
		int err = 0;

		if (!table[entry] || !table[entry + 1])
			continue;
		for (u32 head = 0; head < 2 && !err; head++) {
			reader->entry = entry + head;
			err = flux_decode_track(decoder, &reader->source, 1,
						image_track(&pair, 0, head));
		}
		two_sides |= !err && is_other_side(pair.track[0][0], pair.track[0][1], entry / 2);
		sampled++;
	}
	if (two_sides)
		warning("the SCP file's header names one side, but it has both");
	reader->one_sided = !two_sides;
}

static struct flux_source *open_scp(struct input *input, struct image *image)
{
	struct scp_reader *reader = must_calloc(1, sizeof(*reader));

	*reader = (struct scp_reader){ { select_track, read_turn }, input };
	if (!read_header(reader) && !check_tracks(reader, image) && !check_sum(reader)) {
		reader->source.indexed = reader->header.flags & SCP_INDEXED;
		if (reader->header.flags & SCP_FOOTER)
			read_footer(input, image);
		count_sides(reader);
		return &reader->source;
	}
	free(reader);
	return NULL;
}

const struct kind scp_kind = {
	.name = "scp",
	.title = "a SuperCard Pro file",
	.suffixes = ".scp",
	.recognise = recognise,
	.open_flux = open_scp,
	.write_flux = scp_write,
	.holds = FLUX_HOLDS | HOLDS(COMMENT),
	.copied = true,
};
