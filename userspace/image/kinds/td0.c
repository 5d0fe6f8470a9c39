// SPDX-License-Identifier: GPL-2.0
/*
 * Teledisk files: a header, perhaps a comment, and tracks of sectors whose data may have
 * runs in it. With "advanced compression", all after the header is compressed as well.
 */
#include "image/kind.h"
#include "image/unpack/unpack.h"

#define POLYNOMIAL 0xa097
#define FIRST_LZHUF_VERSION 20
#define RATE_FM 0x80
#define HAS_COMMENT 0x80
#define HEAD_FM 0x80
#define END_OF_TRACKS 0xff
#define TRACKS_MAX (4 * IMAGE_CYLINDERS)
#define LARGEST_SIZE_CODE 7

#define FLAG_BAD_CRC 0x02
#define FLAG_DELETED 0x04
#define FLAG_SKIPPED 0x10 /* not stored, as DOS had no file in it */
#define FLAG_NO_DATA 0x20
#define FLAG_NO_ID 0x40

enum { PLAIN, REPEATED, RUNS };

struct disk_header {
	char signature[2];
	u8 volume, set, version, rate, drive, stepping, used_only, heads;
	__le16 crc;
};

struct comment_header {
	__le16 crc, length;
	u8 year, month, day, hour, minute, second;
};

struct track_header {
	u8 sectors, cylinder, head, crc;
};

struct sector_header {
	struct shugart_id id;
	u8 flags, crc;
};

struct reader {
	struct unpacker *unpacker;
	struct image *image;
	struct disk_header header;
	u32 skipped, without_id, damaged; /* sectors */
	u32 expanded; /* bytes, which bounds the work */
	u8 packed[U16_MAX];
	u8 data[128 << LARGEST_SIZE_CODE];
};

static u16 crc_of(u16 crc, const void *bytes, size_t length)
{
	for (const u8 *byte = bytes; length--; byte++) {
		crc ^= *byte << 8;
		for (u32 bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc & 0x8000 ? POLYNOMIAL : 0);
	}
	return crc;
}

static bool recognise(struct input *input)
{
	const u32 length = offsetof(struct disk_header, crc);

	return (input_has(input, 0, "TD") || input_has(input, 0, "td")) &&
	       crc_of(0, input->head, length) == get_unaligned_le16(input->head + length);
}

static int take(struct reader *reader, void *buffer, size_t size)
{
	reader->expanded += size;
	if (reader->expanded > IMAGE_BYTES)
		return fail("it expands to more than %d MiB", IMAGE_BYTES >> 20);
	return unpack(reader->unpacker, buffer, size);
}

static int take_comment(struct reader *reader)
{
	struct comment_header header;
	u16 crc, length;

	if (take(reader, &header, sizeof(header)))
		return -1;
	length = le16toh(header.length);
	if (take(reader, reader->packed, length))
		return -1;
	crc = crc_of(0, &header.length, sizeof(header) - sizeof(header.crc));
	if (crc_of(crc, reader->packed, length) != le16toh(header.crc))
		warning("the Teledisk file's comment fails its CRC");
	image_add_comment(reader->image, reader->packed, length);
	if (header.month < 12 && header.day <= 31 && header.hour < 24 && header.minute < 60 &&
	    header.second < 60)
		reader->image->created = (struct tm){ header.second, header.minute, header.hour,
						      header.day,    header.month,  header.year };
	return 0;
}

/*
 * Returns false unless the @length packed bytes make exactly @size. Descriptions of the
 * format differ on whether a run's pattern has 2 * n bytes or 2 to the @power n.
 */
static bool expand(const u8 *packed, u32 length, bool power, u8 *data, u32 size)
{
	const u8 *end = packed + length, method = *packed++;
	u32 done = 0;

	while (packed < end && done < size && method <= RUNS) {
		u32 piece = size, times = 1;

		if (method != PLAIN) {
			if (end - packed < 2)
				return false;
			if (method == REPEATED) {
				piece = 2;
				times = get_unaligned_le16(packed);
			} else if (!packed[0]) {
				piece = packed[1];
			} else {
				piece = power ? 1U << min_t(u8, packed[0], 15) : 2 * packed[0];
				times = packed[1];
			}
			packed += 2;
		}
		if (piece > end - packed || piece * times > size - done)
			return false;
		for (; times--; done += piece)
			memcpy(data + done, packed, piece);
		packed += piece;
	}
	return done == size;
}

/* Leave the data in reader->data. Returns the sector's flags, or fails. */
static int take_data(struct reader *reader, const struct sector_header *header)
{
	int flags = (header->flags & FLAG_DELETED ? SHUGART_SECTOR_DELETED : 0) |
		    (header->flags & FLAG_BAD_CRC ? SHUGART_SECTOR_BAD_CRC : 0);
	bool sound = false;
	__le16 length;
	u32 size;

	memset(reader->data, 0, sizeof(reader->data));
	if (header->flags & FLAG_NO_DATA || header->id.size_code > LARGEST_SIZE_CODE)
		return SHUGART_SECTOR_NO_DATA;
	if (header->flags & FLAG_SKIPPED) {
		reader->skipped++;
		return flags | SECTOR_NOT_STORED;
	}
	if (take(reader, &length, sizeof(length)) || take(reader, reader->packed, le16toh(length)))
		return -1;
	size = shugart_sector_bytes(header->id.size_code);
	reader->expanded += size;
	for (u32 power = 0; power < 2 && length && !sound; power++)
		sound = expand(reader->packed, le16toh(length), power, reader->data, size) &&
			(u8)crc_of(0, reader->data, size) == header->crc;
	if (!sound) {
		reader->damaged++;
		flags |= SHUGART_SECTOR_BAD_CRC;
	}
	return flags | (header->id.size_code > IMAGE_SIZE_CODE_MAX ? SHUGART_SECTOR_BAD_CRC : 0);
}

/* Teledisk may read a track round more than once. If it is overfull, drop the repeats. */
static void drop_repeats(struct track *track)
{
	if (!shugart_check_capacity(track->mode, track->count, track->bytes + 32 * track->count))
		return;
	for (u32 slot = track->count; slot--;) {
		const struct sector *sector = &track->sector[slot],
				    *first = track_find(track, sector->id);

		if (first != sector && first->flags == sector->flags &&
		    !memcmp(first->data, sector->data, sector_bytes(sector)))
			track_remove(track, slot);
	}
}

static int check_track_header(const struct track_header *header)
{
	if ((u8)crc_of(0, header, offsetof(struct track_header, crc)) != header->crc && header->crc)
		return fail("a track's header fails its CRC");
	if (header->cylinder >= IMAGE_CYLINDERS || (header->head & ~HEAD_FM) > 1)
		return fail("cylinder %u head %u is beyond the limit of %d and 1", header->cylinder,
			    header->head & ~HEAD_FM, IMAGE_CYLINDERS - 1);
	return 0;
}

/* Unless @header @is_sound, its sectors are only passed over. */
static int take_track(struct reader *reader, const struct track_header *header, bool is_sound)
{
	static const u16 rates[] = { 250, 300, 500 };
	const bool fm = reader->header.rate & RATE_FM || header->head & HEAD_FM;
	const struct shugart_mode mode = { rates[reader->header.rate % 4] >> fm,
					   fm ? SHUGART_FM : SHUGART_MFM };
	const u32 head = header->head & ~HEAD_FM;
	struct track *track = is_sound ? image_track(reader->image, header->cylinder, head) : NULL;

	for (u32 i = 0; i < header->sectors; i++) {
		struct sector_header entry;
		struct sector *sector;
		int flags = take(reader, &entry, sizeof(entry)) ?: take_data(reader, &entry);

		if (flags < 0)
			return -1;
		reader->without_id += track && entry.flags & FLAG_NO_ID;
		if (!track || entry.flags & FLAG_NO_ID)
			continue;
		sector = image_add(reader->image, header->cylinder, head, mode, entry.id);
		if (!sector)
			return -1;
		sector->flags = flags;
		memcpy(sector->data, reader->data, sector_bytes(sector));
	}
	if (track)
		drop_repeats(track);
	return 0;
}

/* Each sector has a check of its own, so those before the flaw stand. */
static int end_at_flaw(struct reader *reader)
{
	return reader->expanded > IMAGE_BYTES ? -1 : image_note_flaw(reader->image, NULL, 0);
}

/* Nothing marks where a track begins. After two wrong headers in a row, the rest is lost. */
static int take_tracks(struct reader *reader)
{
	struct track_header header;
	bool is_sound = true;

	if (reader->header.stepping & HAS_COMMENT && take_comment(reader))
		return -1;
	for (u32 tracks = 0; tracks <= TRACKS_MAX; tracks++) {
		const bool was_sound = is_sound;

		if (take(reader, &header.sectors, 1)) {
			if (!tracks || !feof(reader->unpacker->file))
				return end_at_flaw(reader);
			warning("the Teledisk file has no end mark, so it may be truncated");
			reader->image->flawed = true;
			return 0;
		}
		if (header.sectors == END_OF_TRACKS)
			return 0;
		if (take(reader, &header.cylinder, sizeof(header) - 1))
			return end_at_flaw(reader);
		is_sound = !check_track_header(&header);
		if (!is_sound && !was_sound)
			return 0;
		if (!is_sound && image_note_flaw(reader->image, NULL, 0))
			return -1;
		if (take_track(reader, &header, is_sound))
			return end_at_flaw(reader);
	}
	return fail("more than %d track records", TRACKS_MAX);
}

static void warn_of_sectors(const struct reader *reader)
{
	if (reader->skipped)
		warning("Teledisk did not store %u sectors that DOS had no file in; they are zeros",
			reader->skipped);
	if (reader->without_id)
		warning("Teledisk found %u data fields with no ID; they are left out",
			reader->without_id);
	if (reader->damaged)
		warning("the Teledisk file is damaged: %u sectors fail its own check, and count as bad",
			reader->damaged);
}

static int read_td0(struct input *input, struct image *image)
{
	struct reader *reader __auto_free = must_calloc(1, sizeof(*reader));
	const struct disk_header *header = &reader->header;
	int err;

	if (input_read_at(input, 0, &reader->header, sizeof(reader->header)))
		return -1;
	if (header->volume)
		return fail("it is part %u of a Teledisk set; sets are not supported",
			    header->volume + 1);
	if (header->rate % 4 == 3)
		return fail("it is of extra-high density, which is not supported");

	reader->image = image;
	if (*header->signature == 'T')
		reader->unpacker = plain_create(input->file);
	else if (header->version < FIRST_LZHUF_VERSION)
		reader->unpacker = lzw_create(input->file);
	else
		reader->unpacker = lzhuf_create(input->file);
	err = take_tracks(reader);
	free(reader->unpacker);
	if (!err)
		warn_of_sectors(reader);
	return err;
}

const struct kind td0_kind = {
	.name = "td0",
	.title = "a Teledisk file",
	.suffixes = ".td0",
	.recognise = recognise,
	.read = read_td0,
};
