// SPDX-License-Identifier: GPL-2.0
/*
 * DiskCopy 4.2 files, of Apple's disks: a header, every sector's data in order, and
 * then perhaps every sector's tags. One that is read may be wrapped in MacBinary.
 */
#include "format/mac/mac.h"
#include "image/kind.h"
#include "image/unpack/unpack.h"

#define SECTOR 512
#define TAGS MAC_TAG_BYTES
#define SECTORS_MAX 2880
#define MAGIC 0x0100
#define PADDING_MAX 1024 /* bytes that a file transfer may add */

/* A GCR header has six bits for the format byte. */
#define FORMAT_BYTE_MAX 0x3f

#define NO_VOLUME "-not a Macintosh disk-"

struct header {
	u8 name_length;
	char name[63];
	__be32 data_size, tag_size, data_sum, tag_sum;
	u8 disk, format_byte;
	__be16 magic;
};

/* In the order of the header's numbers for them. */
static const struct disk {
	const char *format;
	u32 sectors;
	u8 format_byte; /* the usual one */
} disks[] = {
	{ "mac-400", 800, 0x02 },
	{ "mac-800", 1600, 0x22 },
	{ "pc-720", 1440, 0x22 },
	{ "pc-1440", 2880, 0x22 },
};

struct contents {
	struct sector *sector[SECTORS_MAX]; /* in the file's order; NULL if there is none */
	u8 data[SECTORS_MAX][SECTOR];
	u8 tags[SECTORS_MAX][TAGS];
};

static u32 checksum(const void *bytes, u32 size)
{
	u32 sum = 0;

	for (u32 at = 0; at < size; at += 2) {
		sum += get_unaligned_be16((const u8 *)bytes + at);
		sum = sum >> 1 | sum << 31;
	}
	return sum;
}

/* DiskCopy leaves the first sector's tags out. */
static u32 tag_checksum(const struct contents *contents, u32 size)
{
	return size > TAGS ? checksum((const u8 *)contents->tags + TAGS, size - TAGS) : 0;
}

static const struct disk *disk_of_size(u32 bytes)
{
	for (u32 i = 0; i < ARRAY_SIZE(disks); i++)
		if (disks[i].sectors * SECTOR == bytes)
			return &disks[i];
	return NULL;
}

static const struct disk *disk_of_map(const struct shugart_disk_map *map)
{
	struct shugart_disk_map named;

	for (u32 i = 0; i < ARRAY_SIZE(disks); i++) {
		shugart_named_map(shugart_named_find(disks[i].format), &named);
		if (shugart_map_equal(&named, map))
			return &disks[i];
	}
	return NULL;
}

/* Keep the format byte if it suits @disk. A wrong one makes it unreadable, or the other size. */
static u8 format_byte_for(const struct disk *disk, u8 byte)
{
	return byte && byte <= FORMAT_BYTE_MAX &&
			       !((byte ^ disk->format_byte) & MAC_FORMAT_TWO_SIDES) ?
		       byte :
		       disk->format_byte;
}

static void list_sectors(const struct image *image, struct contents *contents)
{
	struct sector **next = contents->sector;

	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++) {
		struct shugart_track_map plan;
		struct track *track = image_planned_track(image, number, &plan);

		for (u32 i = 0; i < plan.count; i++)
			*next++ = track_find(track, plan.sector[i].id);
	}
}

static void set_name(struct header *header, const void *name, size_t length)
{
	header->name_length = min(length, sizeof(header->name));
	memcpy(header->name, name, header->name_length);
}

static void name_after_volume(struct header *header, const struct contents *contents)
{
	const struct fs_disk disk = fs_disk_in_memory(contents->data, sizeof(contents->data));
	struct fs_volume volume;

	if (fs_recognise(&mac_fs, &disk, &volume))
		set_name(header, volume.label, volume.label_length);
	else
		set_name(header, NO_VOLUME, strlen(NO_VOLUME));
}

static struct header header_at(const struct input *input, u32 start)
{
	struct header header;

	memcpy(&header, input->head + start, sizeof(header));
	return header;
}

static u64 file_size(const struct header *header)
{
	return sizeof(*header) + (u64)be32toh(header->data_size) + be32toh(header->tag_size);
}

/* Two bytes are too short a signature, so something else must speak for it. */
static bool starts_at(struct input *input, u32 start)
{
	const struct header header = header_at(input, start);
	const u64 size = start ? macbinary_data_size(input) : input->size;

	return be16toh(header.magic) == MAGIC &&
	       (disk_of_size(be32toh(header.data_size)) || file_size(&header) == size ||
		(!start && has_suffix(input->path, diskcopy_kind.suffixes) &&
		 !raw_size_is_known(input)));
}

static bool recognise(struct input *input)
{
	return starts_at(input, 0) || starts_at(input, MACBINARY_BLOCK);
}

/* Fails with NULL. */
static const struct disk *check_header(const struct header *header)
{
	const struct disk *disk = disk_of_size(be32toh(header->data_size));

	if (!disk)
		return fail_null(
			"it has %u bytes of data; only disks of 400K, 800K, 720K and 1440K are read",
			be32toh(header->data_size));
	if (header->disk < ARRAY_SIZE(disks) && &disks[header->disk] != disk)
		return fail_null("its header says %s, but it has the data of %s",
				 disks[header->disk].format, disk->format);
	return disk;
}

/* Nothing says which sector is wrong, and the others are still worth having. */
static void check_sums(const struct input *input, const struct header *header,
		       const struct contents *contents, u32 tag_size, struct image *image)
{
	const u32 tag_sum = be32toh(header->tag_sum);

	if (checksum(contents->data, be32toh(header->data_size)) != be32toh(header->data_sum)) {
		warning("%s fails its data checksum: it is damaged, or an emulator has written to it",
			input->path);
		image->flawed = true;
	}
	/* Some programs do count the first sector's tags. */
	if (tag_size && tag_checksum(contents, tag_size) != tag_sum &&
	    checksum(contents->tags, tag_size) != tag_sum) {
		warning("%s fails its tag checksum", input->path);
		image->flawed = true;
	}
}

/* The name is a comment, unless it is the one that a new file of this disk would get. */
static void take_name(const struct header *header, const struct contents *contents,
		      struct image *image)
{
	const size_t length =
		strnlen(header->name, min_t(size_t, header->name_length, sizeof(header->name)));
	struct header usual;

	name_after_volume(&usual, contents);
	if (length != usual.name_length || memcmp(header->name, usual.name, length) != 0)
		image_add_comment(image, header->name, length);
}

static int check_stated_format(const struct input *input, const struct disk *disk)
{
	const struct input_options *options = &input->options;

	if (options->format && !options->format_is_presumed && disk_of_map(options->format) != disk)
		return fail("--format is for raw images; this file states its own, %s",
			    disk->format);
	return 0;
}

/* The format byte states the interleave, which is 4 on an Apple II's disk. */
static void fill_gcr(struct image *image, u8 format_byte)
{
	for (u32 number = 0; number < shugart_map_tracks(&image->map); number++) {
		struct shugart_track_map plan;

		shugart_map_track(&image->map, number, &plan);
		plan.sector->label.bytes[SHUGART_LABEL_MAC_FORMAT] = format_byte;
		shugart_mac_format.prepare_track(&plan, image->map.heads, SHUGART_PERIOD_300_NS);
		image_fill_track(image, &plan, 0);
	}
}

/* @size is how many bytes the file has from @start on. Returns how many sectors have their data. */
static int read_contents(struct input *input, u32 start, u64 size, struct contents *contents,
			 struct image *image)
{
	const struct header header = header_at(input, start);
	const u64 left = size - min_t(u64, size, sizeof(header));
	const u32 data_size = min_t(u64, be32toh(header.data_size), left);
	const u32 all_tags = be32toh(header.data_size) / SECTOR * TAGS;
	const u32 stated_tags = min(be32toh(header.tag_size), all_tags);
	const u32 tag_size = min_t(u64, stated_tags, left - data_size);

	if (input_read_at(input, start + sizeof(header), contents->data, data_size) ||
	    input_take(input, contents->tags, tag_size))
		return -1;
	if (size < file_size(&header)) {
		describe_failure(
			"the file is truncated: it has %llu of the %llu bytes that its DiskCopy header describes",
			size, file_size(&header));
		image_note_flaw(image, NULL, 0);
		return (int)(data_size / SECTOR);
	}
	if (header.tag_size && be32toh(header.tag_size) != all_tags)
		warning("%s has %u bytes of tags, where its sectors have %u; any others are zeros",
			input->path, be32toh(header.tag_size), all_tags);
	if (size > file_size(&header) + PADDING_MAX)
		warning("%s has %llu bytes after its disk, which are ignored", input->path,
			size - file_size(&header));
	check_sums(input, &header, contents, tag_size, image);
	return (int)(data_size / SECTOR);
}

static int read_diskcopy(struct input *input, struct image *image)
{
	struct contents *contents __auto_free = must_calloc(1, sizeof(*contents));
	const u32 start = starts_at(input, 0) ? 0 : MACBINARY_BLOCK;
	const struct header header = header_at(input, start);
	const u64 rest = input->size - min_t(u64, start, input->size);
	const u64 size = min((start ? macbinary_data_size(input) : 0) ?: rest, rest);
	const struct disk *disk = check_header(&header);
	int present;

	if (!disk || check_stated_format(input, disk))
		return -1;
	present = read_contents(input, start, size, contents, image);
	if (present < 0)
		return -1;
	take_name(&header, contents, image);

	shugart_named_map(shugart_named_find(disk->format), &image->map);
	if (mode_is_ibm(shugart_map_mode(&image->map))) {
		image_fill(image, &image->map, 0);
		if (memchr_inv(contents->tags, 0, sizeof(contents->tags)))
			warning("%s has tags, which are ignored, as an MFM disk has no place for them",
				input->path);
	} else {
		fill_gcr(image, format_byte_for(disk, header.format_byte));
	}
	list_sectors(image, contents);
	for (u32 i = 0; i < disk->sectors; i++) {
		memcpy(contents->sector[i]->data, contents->data[i], SECTOR);
		memcpy(contents->sector[i]->label.bytes, contents->tags[i], TAGS);
		if (i >= present)
			contents->sector[i]->flags = SHUGART_SECTOR_NO_DATA;
	}
	return 0;
}

static int check_map(const struct shugart_disk_map *map)
{
	if (disk_of_map(map))
		return 0;
	return fail("%s holds mac-400, mac-800, pc-720 or pc-1440, and the disk is %s; use %s, or state one of those with --format",
		    diskcopy_kind.title, spec_of(map),
		    shugart_map_mode(map).encoding == SHUGART_AMIGA ? ".adf" : ".img");
}

static void name_after_comment(struct header *header, const char *comment)
{
	const char *line = comment + strspn(comment, "\r\n"), *rest;

	set_name(header, line, strcspn(line, "\r\n"));
	rest = line + header->name_length;
	if (rest[strspn(rest, BLANKS)])
		warning("%s holds only the comment's first line, and %zu bytes of that",
			diskcopy_kind.title, sizeof(header->name));
}

/* A bad sector gets its best reading, and an absent one zeros. */
static int write_diskcopy(FILE *file, const struct image *image)
{
	struct contents *contents __auto_free = must_calloc(1, sizeof(*contents));
	const struct disk *disk = disk_of_map(&image->map);
	struct header header = { .magic = htobe16(MAGIC) };
	u32 tag_size;

	if (!disk)
		return check_map(&image->map);
	tag_size = mode_is_ibm(shugart_map_mode(&image->map)) ? 0 : disk->sectors * TAGS;
	list_sectors(image, contents);
	for (u32 i = 0; i < disk->sectors; i++) {
		const struct sector *sector = contents->sector[i];

		if (!sector)
			continue;
		memcpy(contents->data[i], sector->data, SECTOR);
		memcpy(contents->tags[i], sector->label.bytes, TAGS);
		header.format_byte = header.format_byte ?:
					     sector->label.bytes[SHUGART_LABEL_MAC_FORMAT];
	}

	if (image->comment)
		name_after_comment(&header, image->comment);
	else
		name_after_volume(&header, contents);
	header.data_size = htobe32(disk->sectors * SECTOR);
	header.tag_size = htobe32(tag_size);
	header.data_sum = htobe32(checksum(contents->data, disk->sectors * SECTOR));
	header.tag_sum = htobe32(tag_checksum(contents, tag_size));
	header.disk = disk - disks;
	header.format_byte = format_byte_for(disk, header.format_byte);
	fwrite(&header, sizeof(header), 1, file);
	fwrite(contents->data, SECTOR, disk->sectors, file);
	fwrite(contents->tags, 1, tag_size, file);
	return 0;
}

const struct kind diskcopy_kind = {
	.name = "diskcopy",
	.title = "a DiskCopy 4.2 file",
	.suffixes = ".dc42 .image .diskcopy",
	.recognise = recognise,
	.read = read_diskcopy,
	.write = write_diskcopy,
	.check_map = check_map,
	.holds = HOLDS(NOT_IBM) | HOLDS(LABEL) | HOLDS(COMMENT),
	.by_map = true,
};
