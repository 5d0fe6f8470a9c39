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

static int expand(const u8 *packed, u32 length, u8 *data, u32 size)
{
	u32 done = 0;

	for (u32 at = 0; at < length; at++) {
		u32 times = 1;
		u8 byte = packed[at];

		if (byte == RUN) {
			if (length - at < RUN_BYTES)
				return fail("it ends inside a run");
			byte = packed[at + 1];
			times = get_unaligned_be16(packed + at + 2);
			at += RUN_BYTES - 1;
		}
		if (times > size - done)
			return fail("it expands to more than its sectors hold");
		memset(data + done, byte, times);
		done += times;
	}
	return done == size ? 0 : fail("it expands to less than its sectors hold");
}

static int read_track(struct input *input, struct image *image,
		      const struct shugart_track_map *plan, u32 cylinder, u32 head)
{
	u8 packed[U16_MAX], data[SECTORS_MAX * SECTOR];
	u32 length;

	if (input_take(input, packed, 2))
		return -1;
	length = get_unaligned_be16(packed);
	if (length == plan->bytes ?
		    input_take(input, data, length) :
		    input_take(input, packed, length) || expand(packed, length, data, plan->bytes))
		return -1;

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

static int read_msa(struct input *input, struct image *image)
{
	const struct header header = parse_header(input->head);
	const struct shugart_mode mode = { header.sectors > DOUBLE_DENSITY_SECTORS ? 500 : 250 };
	struct shugart_track_map plan;
	struct shugart_disk_map map;
	u8 skipped[10];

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

	if (input_read_at(input, 0, skipped, sizeof(skipped)))
		return -1;
	for (u32 cylinder = header.first; cylinder <= header.last; cylinder++)
		for (u32 head = 0; head < header.heads; head++)
			if (read_track(input, image, &plan, cylinder, head))
				return fail("cylinder %u head %u: %s", cylinder, head, failure());
	return 0;
}

const struct kind msa_kind = {
	.name = "msa",
	.title = "an MSA file",
	.suffixes = ".msa",
	.recognise = recognise,
	.read = read_msa,
};
