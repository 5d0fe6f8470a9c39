// SPDX-License-Identifier: GPL-2.0
/*
 * ImageDisk files: a comment that ends with 1A, then a record for each track.
 * That has a mode, a place, a count and a size; the sectors' numbers; perhaps
 * their cylinders, heads and sizes; and each sector's type and data.
 */
#include "image/kind.h"

#define PADDING_MAX 1024
#define COMMENT_END 0x1a
#define HEADER_MAX (IMAGE_COMMENT_MAX + 256) /* with the first line */
#define RECORDS_MAX (2 * IMAGE_CYLINDERS * IMAGE_SECTORS)
#define SEARCH_BYTES 65536
#define RESEMBLING_SECTORS 4
#define DATE_FORMAT "%d/%m/%Y %H:%M:%S"
#define OUR_COMMENT "Written by shugartctl\r\n"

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

static bool recognise(struct input *input)
{
	return input_has(input, 0, "IMD ");
}

static int take_sizes(struct input *input, struct record *record)
{
	for (u32 i = 0; i < record->count; i++) {
		u8 code = 0, size[2];

		if (input_take(input, size, sizeof(size)))
			return -1;
		while (shugart_sector_bytes(code) != (size[0] | size[1] << 8))
			if (++code > IMAGE_SIZE_CODE_MAX)
				return fail("a sector size is not a power of two from 128 to 8192");
		record->size_codes[i] = code;
	}
	return 0;
}

static int take_maps(struct input *input, struct record *record)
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
	if (input_take(input, record->numbers, record->count) ||
	    (flags & HAS_CYLINDERS && input_take(input, record->cylinders, record->count)) ||
	    (flags & HAS_HEADS && input_take(input, record->heads, record->count)))
		return -1;
	return record->size_code == HAS_SIZES ? take_sizes(input, record) : 0;
}

static int take_sector(struct input *input, struct sector *sector)
{
	u8 type;

	if (input_take(input, &type, 1))
		return -1;
	if (!type--)
		return 0;
	if (type > (TYPE_FILLED | TYPE_DELETED | TYPE_ERROR))
		return fail("a sector has the unknown type %u", type + 1);

	sector->flags = (type & TYPE_DELETED ? SHUGART_SECTOR_DELETED : 0) |
			(type & TYPE_ERROR ? SHUGART_SECTOR_BAD_CRC : 0);
	if (!(type & TYPE_FILLED))
		return input_take(input, sector->data, sector_bytes(sector));
	if (input_take(input, sector->data, 1))
		return -1;
	memset(sector->data, sector->data[0], sector_bytes(sector));
	return 0;
}

static int take_sectors(struct input *input, const struct record *record, struct shugart_mode mode,
			struct image *image)
{
	for (u32 i = 0; i < record->count; i++) {
		struct shugart_id id = {
			record->cylinders[i],
			record->heads[i],
			record->numbers[i],
			record->size_codes[i],
		};
		struct sector *sector = image_add(image, record->cylinder, record->head, mode, id);

		if (!sector || take_sector(input, sector))
			return fail("cylinder %u head %u: %s", record->cylinder, record->head,
				    failure());
	}
	return 0;
}

/* A track that is in the file twice has been read twice, and the better of each sector is taken. */
static int take_repeat(struct input *input, const struct record *record, struct shugart_mode mode,
		       struct image *image)
{
	DEFINE_IMAGE(again);

	if (take_sectors(input, record, mode, &again) || image_merge(image, &again))
		return -1;
	describe_failure("cylinder %u head %u is in the file twice", record->cylinder,
			 record->head);
	return image_note_flaw(image, NULL, 0);
}

/* After a failure, a record's sectors are bad unless the file has merely ended. */
static int take_track(struct input *input, struct record *record, struct image *image)
{
	const struct sector *last;
	struct shugart_mode mode;
	struct track *track;
	u32 before;

	if (input_take(input, record, offsetof(struct record, numbers)) || take_maps(input, record))
		return -1;
	mode.encoding = record->mode < ARRAY_SIZE(rates) ? SHUGART_FM : SHUGART_MFM;
	mode.kbps = rates[record->mode % ARRAY_SIZE(rates)] >> mode.encoding;

	/* A track has another record only where its sectors' size or mode changes. */
	track = image_track(image, record->cylinder, record->head);
	before = track->count;
	last = before ? &track->sector[before - 1] : NULL;
	if (last && record->count && last->size_code == record->size_code &&
	    shugart_mode_equal(last->mode, mode))
		return take_repeat(input, record, mode, image);
	if (!last)
		track->mode = mode;
	if (!take_sectors(input, record, mode, image))
		return 0;
	for (u32 slot = feof(input->file) ? track->count - 1 : before; slot < track->count; slot++)
		track->sector[slot].flags |= SHUGART_SECTOR_BAD_CRC;
	return -1;
}

/* Do these @bytes begin a record that is @like an earlier one, and near it on the disk? */
static bool resembles(const u8 *bytes, const struct record *like)
{
	const u8 *numbers = bytes + offsetof(struct record, numbers);

	if (bytes[0] != like->mode || (u8)(bytes[1] - like->cylinder) > 2 ||
	    (bytes[2] & ~(HAS_CYLINDERS | HAS_HEADS)) > 1 || bytes[3] != like->count ||
	    bytes[4] != like->size_code)
		return false;
	for (u32 i = 0; i < like->count; i++)
		if (!memchr(numbers, like->numbers[i], like->count))
			return false;
	return like->count >= RESEMBLING_SECTORS;
}

/* A record does not state its length, so search for the next after one at @start that is flawed. */
static bool seek_next_record(struct input *input, u64 start, const struct record *like)
{
	u8 *bytes __auto_free = must_calloc(SEARCH_BYTES + sizeof(*like), 1);
	const u32 size = min_t(u64, input->size - start, SEARCH_BYTES);

	if (input_read_at(input, start, bytes, size))
		return false;
	for (u32 at = 1; at < size; at++)
		if (resembles(bytes + at, like))
			return !fseeko(input->file, (off_t)(start + at), SEEK_SET);
	return false;
}

/* CP/M and XMODEM fill a file's last block with this byte. */
static int skip_padding(FILE *file)
{
	int byte = COMMENT_END;

	for (u32 length = 0; byte == COMMENT_END && length <= PADDING_MAX; length++)
		byte = getc(file);
	return byte == EOF ? 0 : fail("a track has the unknown mode %u", COMMENT_END);
}

/* The first line has the program's version, a colon and the date. */
static int take_comment(struct input *input, struct image *image)
{
	char *text __auto_free = must_calloc(HEADER_MAX + 1, 1);
	const char *rest, *after_date;
	struct tm date = {};
	u32 length = 0;
	int byte;

	while ((byte = getc(input->file)) != COMMENT_END) {
		if (byte == EOF || length == HEADER_MAX)
			return fail("the comment is truncated, or longer than %d bytes",
				    HEADER_MAX);
		text[length++] = (char)byte;
	}
	rest = text + strcspn(text, ":\r\n");
	rest += *rest == ':';
	after_date = strptime(rest, " " DATE_FORMAT, &date);
	if (after_date) {
		image->created = date;
		rest = after_date;
	}
	rest += *rest == '\r';
	rest += *rest == '\n';
	if (strcmp(rest, OUR_COMMENT) != 0)
		image_add_comment(image, rest, text + length - rest);
	return 0;
}

static int read_imd(struct input *input, struct image *image)
{
	struct record record, last_sound = {};
	FILE *file = input->file;
	int byte;

	rewind(file);
	if (take_comment(input, image))
		return -1;
	for (u32 records = 0; (byte = getc(file)) != EOF; records++) {
		const u64 start = ftello(file) - 1;

		if (records == RECORDS_MAX)
			return fail("more than %d track records", RECORDS_MAX);
		ungetc(byte, file);
		if (byte == COMMENT_END && !skip_padding(file))
			break;
		if (byte != COMMENT_END && !take_track(input, &record, image)) {
			last_sound = record;
			continue;
		}
		if (image_note_flaw(image, NULL, 0))
			return -1;
		if (!seek_next_record(input, start, &last_sound))
			break;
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

/*
 * Few readers know the table of sizes, so a record ends where the size or the mode
 * changes. Returns the slot after its last sector.
 */
static u32 put_record(FILE *file, const struct track *track, u32 first, u8 cylinder, u8 head)
{
	const struct sector *sectors = track->sector + first;
	const struct shugart_mode mode = track->count ? sectors->mode : track->mode;
	struct record record = { 0, cylinder, head, 0, track->count ? sectors->size_code : 0 };

	for (const struct sector *sector = sectors; sector < track->sector + track->count;
	     sector++) {
		if (sector->size_code != record.size_code ||
		    !shugart_mode_equal(sector->mode, mode))
			break;
		record.numbers[record.count] = sector->id.number;
		record.cylinders[record.count] = sector->id.cylinder;
		record.heads[record.count++] = sector->id.head;
	}

	while (record.mode < ARRAY_SIZE(rates) - 1 &&
	       rates[record.mode] != shugart_mode_class(mode))
		record.mode++;
	if (mode.encoding == SHUGART_MFM)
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
		put_sector(file, &sectors[i]);
	return first + record.count;
}

static void put_comment(FILE *file, const struct image *image)
{
	time_t now = time(NULL);
	char date[64];

	strftime(date, sizeof(date), DATE_FORMAT,
		 image->created.tm_mday ? &image->created : localtime(&now));
	fprintf(file, "IMD 1.18: %s\r\n", date);
	for (const char *text = image->comment ?: OUR_COMMENT; *text; text++)
		putc(*text == COMMENT_END ? ' ' : *text, file);
	putc(COMMENT_END, file);
}

static int write_imd(FILE *file, const struct image *image)
{
	put_comment(file, image);
	image_for_each_at(image, cylinder, head, track) {
		u32 slot = 0;

		if (!track->mode.kbps)
			continue;
		do {
			slot = put_record(file, track, slot, cylinder, head);
		} while (slot < track->count);
	}
	return 0;
}

const struct kind imd_kind = {
	.name = "imd",
	.title = "an ImageDisk file",
	.suffixes = ".imd",
	.recognise = recognise,
	.read = read_imd,
	.write = write_imd,
	.holds = HOLDS(SECOND_MODE) | HOLDS(DUPLICATE_ID) | HOLDS(DELETED_MARK) | HOLDS(COMMENT),
	.splits_tracks = true,
};
