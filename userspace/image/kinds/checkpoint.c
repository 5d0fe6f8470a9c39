// SPDX-License-Identifier: GPL-2.0
/*
 * What "shugartctl read" has so far of a disk that an ImageDisk file cannot hold: a
 * signature, the number of sectors, and for each of them a record and its data.
 */
#include "image/kind.h"

#define SIGNATURE "Shugart checkpoint 2\n"
#define FLAGS_KEPT                                                                  \
	(SHUGART_SECTOR_DELETED | SHUGART_SECTOR_BAD_CRC | SHUGART_SECTOR_NO_DATA | \
	 SHUGART_SECTOR_OTHER_MARK)

struct record {
	u8 cylinder, head, flags, encoding;
	__le16 kbps;
	struct shugart_id id;
	struct shugart_label label;
};

static bool recognise(struct input *input)
{
	return input_has(input, 0, SIGNATURE);
}

static int take_sector(struct input *input, struct image *image)
{
	struct shugart_mode mode;
	struct sector *sector;
	struct record record;

	if (input_take(input, &record, sizeof(record)))
		return -1;
	mode = (struct shugart_mode){ le16toh(record.kbps), record.encoding };
	if (record.cylinder >= IMAGE_CYLINDERS || record.head > 1 || record.flags & ~FLAGS_KEPT ||
	    !shugart_format_for(mode) || shugart_check_id(mode, record.id, record.flags))
		return fail("a sector's record is damaged");
	sector = image_add(image, record.cylinder, record.head, mode, record.id);
	if (!sector)
		return -1;
	sector->flags = record.flags;
	sector->label = record.label;
	return input_take(input, sector->data, sector_bytes(sector));
}

static int read_checkpoint(struct input *input, struct image *image)
{
	__le32 count;

	if (input_read_at(input, strlen(SIGNATURE), &count, sizeof(count)))
		return -1;
	for (u32 left = le32toh(count); left; left--)
		if (take_sector(input, image))
			return -1;
	return 0;
}

static int write_checkpoint(FILE *file, const struct image *image)
{
	fputs(SIGNATURE, file);
	fwrite(&(__le32){ htole32(image_count(image)) }, sizeof(__le32), 1, file);
	image_for_each_at(image, cylinder, head, track) {
		track_for_each(track, sector) {
			const struct record record = {
				.cylinder = cylinder,
				.head = head,
				.flags = sector->flags & FLAGS_KEPT,
				.encoding = sector->mode.encoding,
				.kbps = htole16(sector->mode.kbps),
				.id = sector->id,
				.label = sector->label,
			};

			fwrite(&record, sizeof(record), 1, file);
			fwrite(sector->data, sector_bytes(sector), 1, file);
		}
	}
	return 0;
}

const struct kind checkpoint_kind = {
	.title = "a checkpoint",
	.recognise = recognise,
	.read = read_checkpoint,
	.write = write_checkpoint,
	.holds = FLUX_HOLDS,
};
