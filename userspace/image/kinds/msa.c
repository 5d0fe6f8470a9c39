// SPDX-License-Identifier: GPL-2.0
/*
 * Magic Shadow Archiver files, of Atari ST disks: a header, and for each track its
 * length and its sectors' data. A track that is shorter than those has runs in it.
 */
#include "image/kind.h"

#define MAGIC 0x0e0f
#define SECTOR_CODE 2
#define SECTOR 512
#define SECTORS_MAX 22
#define DOUBLE_DENSITY_SECTORS 12
#define RUN 0xe5 /* then the byte, and how many times */
#define RUN_BYTES 4
#define HEADER_BYTES 10
#define LENGTH_BYTES 2
#define SPARE_CYLINDERS 4

struct header {
	u32 sectors, heads, first, last;
};

static struct header parse_header(const u8 *bytes)
{
	return (struct header){ get_unaligned_be16(bytes + 2), get_unaligned_be16(bytes + 4) + 1,
				get_unaligned_be16(bytes + 6), get_unaligned_be16(bytes + 8) };
}

static bool recognise(struct input *input)
{
	struct header header = parse_header(input->head);

	return get_unaligned_be16(input->head) == MAGIC && header.sectors &&
	       header.sectors <= SHUGART_MAX_SECTORS && header.heads <= 2 &&
	       header.first <= header.last && header.last <= U8_MAX;
}

/* A track as the file has it, with room for the next one after it. */
struct stored {
	u8 bytes[2 * (LENGTH_BYTES + U16_MAX)];
	u32 size; /* of what the file has from there on */
	u32 track_bytes;
};

/* Returns how many packed bytes fill @data, or 0 if they run out. The last run may be cut. */
static u32 expand(const u8 *packed, u32 length, u8 *data, u32 size, bool *is_cut)
{
	u32 done = 0, at = 0;

	while (done < size) {
		const bool is_run = at < length && packed[at] == RUN;
		u32 times;

		if (length - at < (is_run ? RUN_BYTES : 1))
			return 0;
		times = is_run ? get_unaligned_be16(packed + at + 2) : 1;
		*is_cut = times > size - done;
		times = min(times, size - done);
		memset(data + done, packed[at + is_run], times);
		done += times;
		at += is_run ? RUN_BYTES : 1;
	}
	return at;
}

/* Does a track begin at @at whose length is right? @data gets its best reading either way. */
static bool unpack_track(const struct stored *stored, u32 at, u8 *data, bool *is_cut)
{
	const u8 *packed = stored->bytes + at + LENGTH_BYTES;
	const u32 left = stored->size - min(stored->size, at + LENGTH_BYTES);
	const u32 length = left ? get_unaligned_be16(packed - LENGTH_BYTES) : 0;

	*is_cut = false;
	if (!length)
		return false;
	if (length != stored->track_bytes)
		return expand(packed, min(length, left), data, stored->track_bytes, is_cut) ==
		       length;
	memcpy(data, packed, min(length, left));
	return length <= left;
}

/*
 * The first track is flawed. Returns where the next begins, or 0 if that cannot be found. Either its
 * data is wrong, or its length, and then it ends where its runs or its plain bytes do.
 */
static u32 find_next(const struct stored *stored)
{
	const u32 left = stored->size - min_t(u32, stored->size, LENGTH_BYTES);
	u8 data[SECTORS_MAX * SECTOR];
	bool is_cut;
	const u32 lengths[] = {
		get_unaligned_be16(stored->bytes),
		stored->track_bytes,
		expand(stored->bytes + LENGTH_BYTES, min_t(u32, left, U16_MAX), data,
		       stored->track_bytes, &is_cut),
	};

	for (u32 i = 0; i < ARRAY_SIZE(lengths); i++)
		if (unpack_track(stored, LENGTH_BYTES + lengths[i], data, &is_cut))
			return LENGTH_BYTES + lengths[i];
	return 0;
}

static int add_sectors(struct image *image, const struct shugart_track_map *plan, u32 cylinder,
		       u32 head, const u8 *data)
{
	for (const struct shugart_sector *at = plan->sector; at < plan->sector + plan->count;
	     at++) {
		struct shugart_id id = { cylinder, head, at->id.number, SECTOR_CODE };
		struct sector *sector = image_add(image, cylinder, head, plan->mode, id);

		if (!sector)
			return -1;
		memcpy(sector->data, data + at->offset, SECTOR);
		sector->flags = 0;
	}
	return 0;
}

/* Read the track at *@at, and move that on. It becomes 0 if no more tracks can be found. */
static int read_track(struct input *input, u64 *at, struct image *image,
		      const struct shugart_track_map *plan, u32 cylinder, u32 head)
{
	struct stored *stored __auto_free = must_calloc(1, sizeof(*stored));
	u8 data[SECTORS_MAX * SECTOR] = {};
	bool is_sound, is_cut;
	u32 next;

	stored->size = min_t(u64, input->size - *at, sizeof(stored->bytes));
	stored->track_bytes = plan->bytes;
	if (input_read_at(input, *at, stored->bytes, stored->size))
		return -1;
	is_sound = unpack_track(stored, 0, data, &is_cut);
	if (add_sectors(image, plan, cylinder, head, data))
		return -1;
	next = is_sound ? LENGTH_BYTES + get_unaligned_be16(stored->bytes) : find_next(stored);
	*at = next ? *at + next : 0;
	if (is_sound && !is_cut)
		return 0;
	describe_failure("cylinder %u head %u: %s", cylinder, head,
			 is_sound ? "its last run goes past its sectors' end" :
				    "its length does not fit its data, or the file is truncated");
	return image_note_flaw(image, image->track[cylinder][head], is_sound ? plan->count : 0);
}

/* The archiver could split a disk into two files. A game's boot sector may be out by a little. */
static void check_is_whole(struct image *image, const struct header *header)
{
	const struct sector *boot =
		track_find(image->track[0][0], (struct shugart_id){ 0, 0, 1, SECTOR_CODE });
	const u32 cylinder_bytes = header->heads * header->sectors * SECTOR;
	const struct fs_disk disk = fs_disk_in_memory(boot ? boot->data : NULL, boot ? SECTOR : 0);
	struct fs_volume fat;

	if (!fs_recognise(&fat_fs, &disk, &fat) || fat.heads != header->heads ||
	    fat.sectors != header->sectors || fat.bytes > SHUGART_MAX_CYLINDERS * cylinder_bytes ||
	    fat.bytes <= (header->last + 1 + SPARE_CYLINDERS) * cylinder_bytes)
		return;
	warning("the file ends at cylinder %u, but its filesystem has %u cylinders; if it is the first part of a split disk, give convert all the parts",
		header->last, fat.bytes / cylinder_bytes);
	image->map.cylinders = image->map.cylinders ? DIV_ROUND_UP(fat.bytes, cylinder_bytes) : 0;
	image->is_a_part = !image->flawed;
	image->flawed = true;
}

static int read_msa(struct input *input, struct image *image)
{
	const struct header header = parse_header(input->head);
	const struct shugart_mode mode = { header.sectors > DOUBLE_DENSITY_SECTORS ? 500 : 250 };
	struct shugart_track_map plan;
	struct shugart_disk_map map;
	u64 at = HEADER_BYTES;

	if (header.sectors > SECTORS_MAX || header.last >= IMAGE_CYLINDERS)
		return fail("it has %u sectors on a track and %u cylinders; the limits are %d and %d",
			    header.sectors, header.last + 1, SECTORS_MAX, IMAGE_CYLINDERS);
	/* The file has no order for the sectors, so they get that of a new disk. */
	shugart_map_init(&map, header.last + 1, header.heads);
	for (u32 side = 0; side < 2; side++) {
		shugart_layout_init(&map.layout[side], mode, side);
		shugart_layout_append(&map.layout[side], 1, header.sectors, SECTOR_CODE);
	}
	shugart_map_new_track(&map, 0, SHUGART_PERIOD_300_NS, &plan);
	/* Games keep data where their boot sectors say that there is none. */
	if (!shugart_map_check(&map))
		image->map = map;

	if (input->size <= at)
		return fail("the file is truncated: it has no track");
	for (u32 i = header.first * header.heads; at && i < (header.last + 1) * header.heads; i++) {
		if (at == input->size) {
			image_ends_early(image, i / header.heads, i % header.heads,
					 header.last + 1);
			break;
		}
		if (read_track(input, &at, image, &plan, i / header.heads, i % header.heads))
			return -1;
	}
	check_is_whole(image, &header);
	return 0;
}

const struct kind msa_kind = {
	.name = "msa",
	.title = "an MSA file",
	.suffixes = ".msa",
	.recognise = recognise,
	.read = read_msa,
};
