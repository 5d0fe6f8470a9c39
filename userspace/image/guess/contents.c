// SPDX-License-Identifier: GPL-2.0
/* What the filesystem in a raw image says of its disk. */
#include "common/spec.h"
#include "format/detect/filesystem.h"
#include "image/guess/guess.h"

#define BPB_SECTOR_SIZE 11
#define BPB_TOTAL 19
#define BPB_SECTORS 24
#define BPB_HEADS 26

#define TRDOS_FREE_SECTOR 0x8e1
#define TRDOS_FREE_TRACK 0x8e2
#define TRDOS_TYPE 0x8e3
#define TRDOS_FIRST_TYPE 0x16 /* 80 cylinders and two sides; then 40, and both with one */
#define TRDOS_ID 0x8e7
#define TRDOS_TRACK_BYTES 4096

#define ADFS_UNIT 256
#define ADFS_TOTAL 0xfc
#define ADFS_FREE_END 0x1fe
#define ADFS_FREE_MAX 0xf6

#define OS9_SECTORS 3
#define OS9_FORMAT 0x10
#define OS9_SECTORS_AGAIN 0x11

#define CBM_1581_HEADER 0x61800
#define ENSONIQ_SECTORS 0x204
#define ENSONIQ_ID 0x226

#define FEWEST_CYLINDERS 35

/* The tracks of the format that is named @like, but as many as given. */
void guess_grid(struct guess *guess, const char *like, u32 cylinders, u32 heads)
{
	shugart_named_map(shugart_named_find(like), &guess->map);
	guess->map.cylinders = min_t(u32, cylinders, SHUGART_MAX_CYLINDERS);
	guess->map.heads = heads;
}

/* As many cylinders as fill the file. False unless a disk can be like that. */
static bool fill_with(const struct input *input, u32 heads, u32 sectors, u32 size,
		      struct shugart_disk_map *map)
{
	const u64 cylinder = (u64)heads * sectors * size;
	char text[64];

	if (!cylinder || input->size % cylinder || input->size / cylinder < FEWEST_CYLINDERS)
		return false;
	snprintf(text, sizeof(text), "%llux%ux%ux%u", input->size / cylinder, heads, sectors, size);
	return !spec_parse(text, map);
}

/* The size of the disk that a FAT boot sector describes; 0 if there is none. */
u32 boot_sector_bytes(const struct input *input)
{
	u32 size = get_unaligned_le16(input->head + BPB_SECTOR_SIZE);
	u32 sectors = get_unaligned_le16(input->head + BPB_SECTORS);
	u32 heads = get_unaligned_le16(input->head + BPB_HEADS);

	if (hweight16(size) != 1 || size < 128 || size > 1024 || !sectors ||
	    sectors > SHUGART_MAX_SECTORS || !heads || heads > 2)
		return 0;
	return size * get_unaligned_le16(input->head + BPB_TOTAL);
}

/* In its sectors and sides, whatever its other fields hold. */
bool boot_sector_agrees(const struct input *input, const struct shugart_disk_map *map)
{
	return get_unaligned_le16(input->head + BPB_SECTORS) == map->layout->sectors &&
	       get_unaligned_le16(input->head + BPB_HEADS) == map->heads;
}

/* A disk may be formatted a few cylinders beyond its filesystem. */
static bool by_boot_sector(struct input *input, struct guess *guess)
{
	const u64 bytes = boot_sector_bytes(input);
	u32 size = get_unaligned_le16(input->head + BPB_SECTOR_SIZE);
	u32 sectors = get_unaligned_le16(input->head + BPB_SECTORS);
	u32 heads = get_unaligned_le16(input->head + BPB_HEADS);

	if (bytes <= input->size && 8 * bytes >= 7 * input->size)
		return fill_with(input, heads, sectors, size, &guess->map) ||
		       fill_with(input, 2, sectors, size, &guess->map);
	/* An ST needs no other field to be right. */
	return has_suffix(input->path, ".st") && sectors >= 9 &&
	       fill_with(input, heads, sectors, 512, &guess->map) && guess->map.cylinders >= 80;
}

/* What the driver's detector would make of the first track, if it were of the format @like. */
static struct shugart_claim claim_as(const struct input *input, const char *like)
{
	struct shugart_track_map track;
	struct shugart_disk_map map;

	shugart_named_map(shugart_named_find(like), &map);
	shugart_map_track(&map, 0, &track);
	return shugart_filesystem_claim(&(struct shugart_track_data){ &track, input->head,
								      shugart_track_all(&track) },
					map.layout);
}

/* DOS 1 and MSX-DOS 1 have no boot sector that tells. */
static bool by_media_byte(struct input *input, struct guess *guess)
{
	struct shugart_claim claim = claim_as(input, "pc-720");

	return claim.total * 512ULL == input->size &&
	       fill_with(input, claim.heads, claim.sectors, 512, &guess->map);
}

/* An old map lists free stretches, in units of 256 bytes. Returns 0 if the disk has a new one. */
static u32 adfs_used_bytes(const struct input *input, u32 disk_bytes)
{
	const u8 *head = input->head;

	if (get_unaligned_le24(head + ADFS_TOTAL) * ADFS_UNIT != disk_bytes)
		return 0;
	for (u32 at = 0; at < min_t(u32, head[ADFS_FREE_END], ADFS_FREE_MAX); at += 3) {
		u32 start = get_unaligned_le24(head + at);

		if (start + get_unaligned_le24(head + ADFS_UNIT + at) == disk_bytes / ADFS_UNIT)
			return start * ADFS_UNIT;
	}
	return disk_bytes;
}

/* Format L fills side 0 before side 1. A short image of it may do the same. */
static void place_adfs(const struct input *input, struct guess *guess)
{
	const struct shugart_disk_map *map = &guess->map;
	const u32 bytes = shugart_map_bytes(map), used = adfs_used_bytes(input, bytes);

	guess->one_filesystem = map->heads == 1 || map->layout->sector->size_code != 1;
	guess->used[0] = guess->one_filesystem ? used : min(used, bytes / 2);
	guess->used[1] = used - guess->used[0];
	if (!used && input->size < bytes)
		guess->doubt = "it is shorter than that, and may be truncated";
	if (guess->one_filesystem || input->size >= bytes || has_suffix(input->path, ".adl"))
		return;
	guess->sides_in_turn = has_suffix(input->path, ".adf") && input->size >= used &&
			       input->size < 2 * guess->used[0];
	guess->doubt = guess->sides_in_turn ? "only its size says that side 0 comes first" :
					      "its sides may not be interleaved";
}

static bool by_adfs(struct input *input, struct guess *guess)
{
	static const char *const formats[] = { "adfs-640", "adfs-800", "adfs-1600" };

	for (u32 i = 0; i < ARRAY_SIZE(formats); i++) {
		struct shugart_claim claim = claim_as(input, formats[i]);

		if (claim.fat.copies || claim.sectors != shugart_named_find(formats[i])->sectors)
			continue;
		guess_grid(guess, formats[i],
			   DIV_ROUND_UP(claim.total, claim.sectors * claim.heads), claim.heads);
		place_adfs(input, guess);
		guess->may_be_short = shugart_map_bytes(&guess->map) >= input->size;
		return guess->may_be_short;
	}
	return false;
}

static bool by_trdos(struct input *input, struct guess *guess)
{
	const u8 *head = input->head;
	u32 type = head[TRDOS_TYPE] - TRDOS_FIRST_TYPE, heads, cylinders;

	if (type < 4 && head[TRDOS_ID] == 0x10 && head[TRDOS_FREE_SECTOR] < 16)
		guess->used[0] =
			head[TRDOS_FREE_TRACK] * TRDOS_TRACK_BYTES + head[TRDOS_FREE_SECTOR] * 256;
	else if (has_suffix(input->path, ".trd"))
		guess->doubt = "it lacks a TR-DOS catalogue";
	else
		return false;
	type = guess->doubt ? 0 : type;
	heads = type < 2 ? 2 : 1;
	cylinders = type % 2 ? 40 : 80;
	/* Emulators pad every image to the largest type. */
	if (!input_is_filler_from(input, cylinders * heads * TRDOS_TRACK_BYTES)) {
		heads = input->size > SHUGART_MAX_CYLINDERS * TRDOS_TRACK_BYTES ? 2 : heads;
		cylinders = DIV_ROUND_UP(min_t(u64, input->size, U32_MAX / 2),
					 heads * TRDOS_TRACK_BYTES);
		guess->doubt = guess->doubt ?: "its catalogue describes a smaller disk";
	}
	guess_grid(guess, "trdos-640", cylinders, heads);
	guess->one_filesystem = true;
	guess->may_be_short = true;
	return true;
}

static bool by_os9(struct input *input, struct guess *guess)
{
	const u8 *head = input->head;

	return (get_unaligned_be32(head) >> 8) * 256ULL == input->size && head[OS9_SECTORS] == 18 &&
	       get_unaligned_be16(head + OS9_SECTORS_AGAIN) == 18 &&
	       fill_with(input, 1 + head[OS9_FORMAT] % 2, 18, 256, &guess->map);
}

static bool named_if_it_fits(const struct input *input, const char *name, struct guess *guess)
{
	shugart_named_map(shugart_named_find(name), &guess->map);
	return shugart_map_bytes(&guess->map) == input->size;
}

/* Its header links to track 40 sector 3, and names DOS version D. */
static bool by_1581(struct input *input, struct guess *guess)
{
	u8 header[3];

	return named_if_it_fits(input, "commodore-1581", guess) &&
	       !input_read_at(input, CBM_1581_HEADER, header, sizeof(header)) &&
	       !memcmp(header, "\50\3D", sizeof(header));
}

static bool by_ensoniq(struct input *input, struct guess *guess)
{
	u32 sectors = get_unaligned_be16(input->head + ENSONIQ_SECTORS);

	return input_has(input, ENSONIQ_ID, "ID") && (sectors == 10 || sectors == 20) &&
	       named_if_it_fits(input, sectors == 10 ? "ensoniq-800" : "ensoniq-1600", guess);
}

static bool apply(bool (*test)(struct input *input, struct guess *guess), struct input *input,
		  struct guess *guess)
{
	if (test(input, guess))
		return true;
	*guess = (struct guess){};
	return false;
}

bool guess_by_contents(struct input *input, struct guess *guess)
{
	return apply(guess_amiga, input, guess) || apply(by_boot_sector, input, guess) ||
	       apply(guess_mac, input, guess) || apply(by_media_byte, input, guess) ||
	       apply(by_adfs, input, guess) || apply(guess_amiga_by_suffix, input, guess) ||
	       apply(by_os9, input, guess) || apply(by_1581, input, guess) ||
	       apply(by_ensoniq, input, guess) || apply(by_trdos, input, guess);
}
