// SPDX-License-Identifier: GPL-2.0
/*
 * Tells whether two readings are of one disk, by a hash of each good sector. In the file, a line has
 * a sector's cylinder, head and number, its hash, and 0 if it is filler or else 1.
 */
#include <nettle/sha2.h>

#include "shugartctl/archive/private.h"

struct mark {
	u32 key; /* the cylinder, the head and the number, a byte each */
	bool is_telling; /* it is not filler, which is one byte over and over */
	u64 hash;
};

/* Sectors of one number on a track count as one. Returns false if none is good. */
static bool mark_sectors(const struct track *track, u8 number, struct mark *mark)
{
	u8 digest[SHA256_DIGEST_SIZE];
	struct sha256_ctx hash;
	bool found = false;

	sha256_init(&hash);
	track_for_each(track, sector) {
		const u8 marks = sector->flags &
				 (SHUGART_SECTOR_DELETED | SHUGART_SECTOR_OTHER_MARK);

		if (sector->id.number != number || !sector_is_good(sector))
			continue;
		sha256_update(&hash, sizeof(sector->id), (const u8 *)&sector->id);
		sha256_update(&hash, 1, &marks);
		sha256_update(&hash, sizeof(sector->label), sector->label.bytes);
		sha256_update(&hash, sector_bytes(sector), sector->data);
		mark->is_telling |= !!memchr_inv(sector->data, *sector->data, sector_bytes(sector));
		found = true;
	}
	if (!found)
		return false;
	sha256_digest(&hash, sizeof(digest), digest);
	mark->hash = (u64)get_unaligned_be32(digest) << 32 | get_unaligned_be32(digest + 4);
	return true;
}

void fingerprint_take(struct fingerprint *fingerprint, const struct image *image)
{
	fingerprint_free(fingerprint);
	fingerprint->sectors = image_count(image);
	fingerprint->marks = must_calloc(fingerprint->sectors, sizeof(struct mark));
	image_for_each_at(image, cylinder, head, track) {
		for (u32 number = 0; number <= U8_MAX; number++) {
			struct mark mark = { cylinder << 16 | head << 8 | number };

			if (!mark_sectors(track, number, &mark))
				continue;
			fingerprint->marks[fingerprint->count++] = mark;
			fingerprint->telling += mark.is_telling;
		}
	}
}

void fingerprint_write(const struct fingerprint *fingerprint, FILE *file)
{
	for (u32 i = 0; i < fingerprint->count; i++) {
		const struct mark *mark = &fingerprint->marks[i];

		fprintf(file, "%u %u %u %016llx %d\n", mark->key >> 16, mark->key >> 8 & 1,
			mark->key & U8_MAX, mark->hash, mark->is_telling);
	}
}

static bool read_mark(FILE *file, struct mark *mark)
{
	char line[64], *at = line;

	if (!fgets(line, sizeof(line), file))
		return false;
	*mark = (struct mark){};
	for (u32 i = 0; i < 3; i++)
		mark->key = mark->key << 8 | (u8)strtoul(at, &at, 10);
	mark->hash = strtoull(at, &at, 16);
	mark->is_telling = strtoul(at, NULL, 10);
	return true;
}

/*
 * Is the file at @path of the same disk? No sector may differ. And the two must have in common a
 * quarter of the disk, with most of what the poorer one has that is not filler. *@count gets the
 * file's number of sectors, and *@shared how many of those @fingerprint has.
 */
bool fingerprint_matches(const struct fingerprint *fingerprint, const char *path, u32 *count,
			 u32 *shared)
{
	const struct mark *own = fingerprint->marks, *end = own + fingerprint->count;
	u32 telling = 0, shared_telling = 0;
	FILE *file = fopen(path, "re");
	bool differs = false;
	struct mark mark;

	if (!file)
		return false;
	for (*count = 0, *shared = 0; !differs && read_mark(file, &mark); ++*count) {
		telling += mark.is_telling;
		while (own < end && own->key < mark.key)
			own++;
		if (own == end || own->key != mark.key)
			continue;
		differs = own->hash != mark.hash;
		shared_telling += mark.is_telling;
		++*shared;
	}
	fclose(file);
	if (differs || !*shared || 4 * *shared < max(fingerprint->sectors, *count))
		return false;
	return 2 * shared_telling > min(telling, fingerprint->telling) ||
	       !(telling + fingerprint->telling);
}

void fingerprint_free(struct fingerprint *fingerprint)
{
	free(fingerprint->marks);
	*fingerprint = (struct fingerprint){};
}
