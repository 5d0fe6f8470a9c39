// SPDX-License-Identifier: GPL-2.0
/*
 * D88 files, of Japanese computers' disks. Each disk in one has a name, a size and a
 * table of tracks. Each sector has a header with what the BIOS said of it.
 */
#include "image/kind.h"

#define TRACKS 164
#define SHORT_TABLE 160 /* entries, in the files of older programs */
#define DISKS_MAX 64

#define MEDIA_2HD 0x20
#define MEDIA_1D 0x30
#define MEDIA_1DD 0x40
#define DENSITY_FM 0x40

#define STATUS_DELETED 0x10
#define STATUS_ID_CRC 0xa0
#define STATUS_NO_ID 0xe0
#define STATUS_NO_DATA_MARK 0xf0

struct disk_header {
	char name[17];
	u8 reserved[9], write_protected, media;
	__le32 size;
	__le32 track[TRACKS]; /* offsets in the disk; 0 if there is none */
};

struct sector_header {
	struct shugart_id id;
	__le16 sectors; /* on the track */
	u8 density, deleted, status, reserved[5];
	__le16 length;
};

struct disk {
	struct input *input;
	struct disk_header header;
	u64 start;
};

static u32 table_end(u32 entries)
{
	return offsetof(struct disk_header, track) + entries * sizeof(__le32);
}

/* There is no signature, but the first track follows the table. */
static bool is_header(const struct disk_header *header)
{
	u32 first = U32_MAX;

	for (u32 i = 0; i < SHORT_TABLE; i++)
		first = min(first, le32toh(header->track[i]) ?: U32_MAX);
	return !(header->media % 0x10) && header->media <= MEDIA_1DD &&
	       (first == table_end(TRACKS) || first == table_end(SHORT_TABLE)) &&
	       le32toh(header->size) >= first && le32toh(header->size) <= IMAGE_BYTES;
}

static bool recognise(struct input *input)
{
	struct disk_header header;

	memcpy(&header, input->head, sizeof(header));
	return is_header(&header);
}

/* Where that entry's track starts in the file; 0 if there is none. */
static u64 track_start(const struct disk *disk, u32 entry)
{
	u32 offset = le32toh(disk->header.track[entry]);

	for (u32 i = 0; entry >= SHORT_TABLE && i < SHORT_TABLE; i++)
		if (le32toh(disk->header.track[i]) == table_end(SHORT_TABLE))
			return 0;
	return offset && offset < le32toh(disk->header.size) ? disk->start + offset : 0;
}

/* A one-sided disk may have one entry for each cylinder, or two. Its IDs tell. */
static u32 entries_per_cylinder(const struct disk *disk)
{
	int balance = disk->header.media >= MEDIA_1D ? -1 : 0;
	struct shugart_id id;

	for (u32 entry = 1; entry < TRACKS; entry++) {
		if (!track_start(disk, entry) ||
		    input_read_at(disk->input, track_start(disk, entry), &id, sizeof(id)))
			continue;
		if (entry % 2 && id.head == 1 && disk->header.media < MEDIA_1D)
			return 2;
		balance += 2 * ((id.cylinder == entry / 2) - (id.cylinder == entry));
	}
	return balance < 0 ? 1 : 2;
}

static u16 flags_of(const struct sector_header *header, u32 size)
{
	const u32 length = le16toh(header->length);
	const u8 status = header->status & 0xf0;
	u16 flags = header->deleted || status == STATUS_DELETED ? SHUGART_SECTOR_DELETED : 0;

	if (status == STATUS_ID_CRC)
		flags |= SECTOR_BAD_ID;
	if (!length || status == STATUS_NO_ID || status == STATUS_NO_DATA_MARK)
		return flags | SHUGART_SECTOR_NO_DATA;
	if (length < size || status > STATUS_DELETED || header->id.size_code > IMAGE_SIZE_CODE_MAX)
		flags |= SHUGART_SECTOR_BAD_CRC;
	return flags | (length > size ? SECTOR_EXTRA_BYTES : 0);
}

/* Where the next track starts, or the disk ends. */
static u64 track_end(const struct disk *disk, u64 start)
{
	u64 end = disk->start + le32toh(disk->header.size);

	for (u32 entry = 0; entry < TRACKS; entry++)
		if (track_start(disk, entry) > start)
			end = min(end, track_start(disk, entry));
	return end;
}

/* The bytes that follow a sector's header, by its own word or by the size in its ID. */
static u32 length_of(const struct sector_header *header, bool by_id)
{
	return by_id ? shugart_sector_bytes(min_t(u8, header->id.size_code, IMAGE_SIZE_CODE_MAX)) :
		       le16toh(header->length);
}

/* Where the track's sectors lead; UINT64_MAX if that is beyond @end. */
static u64 follow_sectors(const struct disk *disk, u64 at, u64 end, bool by_id)
{
	struct sector_header header;

	for (u32 i = 0, count = 1; i < count && at < end; i++) {
		if (i == IMAGE_SECTORS || input_read_at(disk->input, at, &header, sizeof(header)))
			return UINT64_MAX;
		count = i ? count : le16toh(header.sectors);
		at += sizeof(header) + (count ? length_of(&header, by_id) : 0);
	}
	return at <= end ? at : UINT64_MAX;
}

static int read_sectors(const struct disk *disk, u64 at, u64 end, bool by_id, struct image *image,
			u32 cylinder, u32 head)
{
	struct sector_header header;

	for (u32 i = 0, count = 1; i < count && at < end; i++) {
		struct shugart_mode mode = {};
		struct sector *sector;
		u32 length;

		if (input_read_at(disk->input, at, &header, sizeof(header)))
			return -1;
		count = i ? count : le16toh(header.sectors);
		if (!count)
			break;
		mode.encoding = header.density & DENSITY_FM ? SHUGART_FM : SHUGART_MFM;
		mode.kbps = (disk->header.media == MEDIA_2HD ? 500 : 250) >> mode.encoding;
		sector = image_add(image, cylinder, head, mode, header.id);
		if (!sector)
			return -1;

		length = length_of(&header, by_id);
		header.length = htole16(length);
		at += sizeof(header) + length;
		if (at > end)
			return fail("sector %u runs past the end of the track", header.id.number);
		if (input_take(disk->input, sector->data, min(length, sector_bytes(sector))))
			return -1;
		sector->flags = flags_of(&header, sector_bytes(sector));
		if (sector->flags & SHUGART_SECTOR_NO_DATA)
			memset(sector->data, 0, sector_bytes(sector));
	}
	return 0;
}

/*
 * The lengths are often wrong, or all 0. The IDs' sizes are then believed if they add up to the
 * track's exactly. If nothing adds up, the sectors' bytes may be any others.
 */
static int read_track(const struct disk *disk, u64 at, struct image *image, u32 cylinder, u32 head)
{
	const u64 end = track_end(disk, at);
	const bool by_id = follow_sectors(disk, at, end, false) != end &&
			   follow_sectors(disk, at, end, true) == end;
	struct track *track = image_track(image, cylinder, head);

	if (!read_sectors(disk, at, end, by_id, image, cylinder, head))
		return 0;
	describe_failure("cylinder %u head %u: %s", cylinder, head, failure());
	return image_note_flaw(image, track, 0);
}

/* Disks follow each other in the file. */
static int find_disk(struct input *input, struct disk *disk)
{
	const u32 wanted = input->options.disk ?: 1;
	struct disk_header header;
	u32 count = 0;
	u64 at = 0;

	*disk = (struct disk){ input };
	while (count < DISKS_MAX && !input_read_at(input, at, &header, sizeof(header)) &&
	       is_header(&header)) {
		/* Some programs do not count the header. */
		if (input->size - at == le32toh(header.size) + table_end(TRACKS))
			header.size = htole32(input->size - at);
		if (++count == wanted)
			*disk = (struct disk){ input, header, at };
		at += le32toh(header.size);
	}
	if (!count)
		return -1;
	if (wanted > count)
		return fail("it has %u disk%s", count, count == 1 ? "" : "s");
	if (count > 1 && !input->options.disk)
		warning("%s has %u disks, and only the first is taken; --disk chooses another",
			input->path, count);
	if (at < input->size && !input_is_filler_from(input, at))
		warning("%s has %llu bytes after its last disk, which are left out", input->path,
			input->size - at);
	return 0;
}

static int read_d88(struct input *input, struct image *image)
{
	struct disk disk;
	u32 step;

	if (find_disk(input, &disk))
		return -1;
	image_add_comment(image, disk.header.name,
			  strnlen(disk.header.name, sizeof(disk.header.name)));
	step = entries_per_cylinder(&disk);
	for (u32 entry = 0; entry < TRACKS; entry++) {
		u32 cylinder = entry / step, head = entry % step;
		u64 start = track_start(&disk, entry);

		if (start && cylinder >= IMAGE_CYLINDERS)
			return fail("it has more than %d cylinders", IMAGE_CYLINDERS);
		if (start && read_track(&disk, start, image, cylinder, head))
			return -1;
	}
	return 0;
}

const struct kind d88_kind = {
	.name = "d88",
	.title = "a D88 file",
	.suffixes = ".d88 .d77 .d68 .d98 .88d",
	.recognise = recognise,
	.read = read_d88,
	.several_disks = true,
};
