// SPDX-License-Identifier: GPL-2.0
/*
 * ImageDisk files: a comment that ends with 1A, then a record for each track.
 * That has a mode, a place, a count and a size; the sectors' numbers; perhaps
 * their cylinders, heads and sizes; and each sector's type and data.
 */
#include <time.h>

#include "image/image.h"

#define PADDING_MAX 1024
#define COMMENT_END 0x1a
#define COMMENT_MAX 65536
#define RECORDS_MAX (2 * IMAGE_CYLINDERS * (IMAGE_SIZE_CODE_MAX + 1))

#define HAS_CYLINDERS 0x80
#define HAS_HEADS 0x40
#define HAS_SIZES 0xff

/* A sector's type is 0 if it has no data, and otherwise 1 plus these. */
#define TYPE_FILLED 1
#define TYPE_DELETED 2
#define TYPE_ERROR 4

/* Modes 0 to 2 are FM, and 3 to 5 MFM, at these rates of the controller. */
static const u16 rates[] = { 500, 300, 250 };

struct record {
	u8 mode, cylinder, head, count, size_code;
	u8 numbers[IMAGE_SECTORS];
	u8 cylinders[IMAGE_SECTORS];
	u8 heads[IMAGE_SECTORS];
	u8 size_codes[IMAGE_SECTORS];
};

static int take(FILE *file, void *buffer, size_t size)
{
	if (fread(buffer, 1, size, file) == size)
		return 0;
	return ferror(file) ? fail("%m") : fail("the file is truncated: it ends inside a track");
}

static int take_sizes(FILE *file, struct record *record)
{
	for (u32 i = 0; i < record->count; i++) {
		u8 code = 0, size[2];

		if (take(file, size, sizeof(size)))
			return -1;
		while (shugart_sector_bytes(code) != (size[0] | size[1] << 8))
			if (++code > IMAGE_SIZE_CODE_MAX)
				return fail("a sector size is not a power of two from 128 to 8192");
		record->size_codes[i] = code;
	}
	return 0;
}

static int take_maps(FILE *file, struct record *record)
{
	u8 flags = record->head;

	record->head &= ~(HAS_CYLINDERS | HAS_HEADS);
	if (record->mode >= 2 * ARRAY_SIZE(rates))
		return fail("a track has the unknown mode %u", record->mode);
	if (record->cylinder >= IMAGE_CYLINDERS || record->head > 1)
		return fail("cylinder %u head %u is beyond the limit of %d and 1", record->cylinder,
			    record->head, IMAGE_CYLINDERS - 1);
	if (record->size_code > IMAGE_SIZE_CODE_MAX && record->size_code != HAS_SIZES)
		return fail("a track has the unknown sector size code %u", record->size_code);

	memset(record->cylinders, record->cylinder, record->count);
	memset(record->heads, record->head, record->count);
	memset(record->size_codes, record->size_code, record->count);
	if (take(file, record->numbers, record->count) ||
	    (flags & HAS_CYLINDERS && take(file, record->cylinders, record->count)) ||
	    (flags & HAS_HEADS && take(file, record->heads, record->count)))
		return -1;
	return record->size_code == HAS_SIZES ? take_sizes(file, record) : 0;
}

static int take_sector(FILE *file, struct sector *sector)
{
	u8 type;

	if (take(file, &type, 1))
		return -1;
	if (!type--)
		return 0;
	if (type > (TYPE_FILLED | TYPE_DELETED | TYPE_ERROR))
		return fail("a sector has the unknown type %u", type + 1);

	sector->flags = (type & TYPE_DELETED ? SHUGART_SECTOR_DELETED : 0) |
			(type & TYPE_ERROR ? SHUGART_SECTOR_BAD_CRC : 0);
	if (!(type & TYPE_FILLED))
		return take(file, sector->data, sector_bytes(sector));
	if (take(file, sector->data, 1))
		return -1;
	memset(sector->data, sector->data[0], sector_bytes(sector));
	return 0;
}

static int take_track(FILE *file, struct image *image)
{
	struct shugart_mode mode;
	struct record record;
	struct track *track;

	if (take(file, &record, offsetof(struct record, numbers)) || take_maps(file, &record))
		return -1;
	mode.encoding = record.mode < ARRAY_SIZE(rates) ? SHUGART_FM : SHUGART_MFM;
	mode.kbps = rates[record.mode % ARRAY_SIZE(rates)] >> mode.encoding;

	/* A track has a record for each size of sector on it. */
	track = image_track(image, record.cylinder, record.head);
	if (track->count && record.count && !shugart_mode_equal(track->mode, mode))
		return fail("cylinder %u head %u has two encodings or rates; only one is supported",
			    record.cylinder, record.head);
	if (track->count && record.count &&
	    track->sector[track->count - 1].size_code == record.size_code)
		return fail("cylinder %u head %u is in the file twice", record.cylinder,
			    record.head);
	if (!track->count)
		track->mode = mode;

	for (u32 i = 0; i < record.count; i++) {
		struct shugart_id id = {
			record.cylinders[i],
			record.heads[i],
			record.numbers[i],
			record.size_codes[i],
		};
		struct sector *sector = track_add(track, id, id.size_code);

		if (!sector)
			return fail("cylinder %u head %u has more than %d sectors or %d bytes",
				    record.cylinder, record.head, IMAGE_SECTORS, IMAGE_TRACK_BYTES);
		if (take_sector(file, sector))
			return -1;
	}
	return 0;
}

/* CP/M and XMODEM fill a file's last block with this byte. */
static int skip_padding(FILE *file)
{
	int byte = COMMENT_END;

	for (u32 length = 0; byte == COMMENT_END && length < PADDING_MAX; length++)
		byte = getc(file);
	return byte == EOF ? 0 : fail("a track has the unknown mode %u", COMMENT_END);
}

int imd_read(FILE *file, struct image *image)
{
	char magic[4];
	int byte;

	if (fread(magic, 1, sizeof(magic), file) != sizeof(magic) ||
	    memcmp(magic, "IMD ", sizeof(magic)) != 0)
		return fail("not an ImageDisk file");
	for (u32 length = 0; (byte = getc(file)) != COMMENT_END; length++)
		if (byte == EOF || length > COMMENT_MAX)
			return fail("the comment is truncated, or longer than %d bytes",
				    COMMENT_MAX);

	for (u32 records = 0; (byte = getc(file)) != EOF; records++) {
		if (records == RECORDS_MAX)
			return fail("more than %d track records", RECORDS_MAX);
		if (byte == COMMENT_END)
			return skip_padding(file);
		ungetc(byte, file);
		if (take_track(file, image))
			return -1;
	}
	return ferror(file) ? fail("%m") : 0;
}

static void put_sector(FILE *file, const struct sector *sector)
{
	bool filled = !memchr_inv(sector->data, sector->data[0], sector_bytes(sector));

	if (sector->flags & SHUGART_SECTOR_NO_DATA) {
		putc(0, file);
		return;
	}
	putc(1 + (filled ? TYPE_FILLED : 0) +
		     (sector->flags & SHUGART_SECTOR_DELETED ? TYPE_DELETED : 0) +
		     (sector->flags & SHUGART_SECTOR_BAD_CRC ? TYPE_ERROR : 0),
	     file);
	fwrite(sector->data, 1, filled ? 1 : sector_bytes(sector), file);
}

/* Few readers know the table of sizes, so each size gets a record instead. */
static void put_record(FILE *file, const struct track *track, u8 cylinder, u8 head, u8 size_code)
{
	struct record record = { 0, cylinder, head, 0, size_code };
	const struct sector *sectors[IMAGE_SECTORS];

	for (u32 i = 0; i < track->count; i++) {
		const struct sector *sector = &track->sector[i];

		if (sector->size_code != size_code)
			continue;
		record.numbers[record.count] = sector->id.number;
		record.cylinders[record.count] = sector->id.cylinder;
		record.heads[record.count] = sector->id.head;
		sectors[record.count++] = sector;
	}
	if (!record.count)
		return;

	while (record.mode < ARRAY_SIZE(rates) - 1 &&
	       rates[record.mode] != shugart_mode_class(track->mode))
		record.mode++;
	if (track->mode.encoding == SHUGART_MFM)
		record.mode += ARRAY_SIZE(rates);
	if (memchr_inv(record.cylinders, cylinder, record.count))
		record.head |= HAS_CYLINDERS;
	if (memchr_inv(record.heads, head, record.count))
		record.head |= HAS_HEADS;

	fwrite(&record, 1, offsetof(struct record, numbers) + record.count, file);
	if (record.head & HAS_CYLINDERS)
		fwrite(record.cylinders, 1, record.count, file);
	if (record.head & HAS_HEADS)
		fwrite(record.heads, 1, record.count, file);
	for (u32 i = 0; i < record.count; i++)
		put_sector(file, sectors[i]);
}

/* Errors are left in @file. */
void imd_write(FILE *file, const struct image *image)
{
	time_t now = time(NULL);
	char date[32];

	strftime(date, sizeof(date), "%d/%m/%Y %H:%M:%S", localtime(&now));
	fprintf(file, "IMD 1.18: %s\r\nWritten by shugartctl\r\n%c", date, COMMENT_END);
	image_for_each(image, cylinder, head)
		for (u8 code = 0; code <= IMAGE_SIZE_CODE_MAX; code++)
			put_record(file, image->track[cylinder][head], cylinder, head, code);
}
