// SPDX-License-Identifier: GPL-2.0
/* Gives a newly formatted disk an empty FAT filesystem, laid out as DOS would. */
#include <ctype.h>
#include <sys/random.h>

#include "image/image.h"

#define LABEL_MAX 11
#define ENTRY 32
#define IS_LABEL 0x08
#define COPIES 2
#define OTHER_MEDIA 0xf0

struct boot_sector {
	u8 jump[3];
	char maker[8];
	__le16 sector_size;
	u8 cluster_size;
	__le16 reserved;
	u8 copies;
	__le16 root_entries, total;
	u8 media;
	__le16 fat_size, sectors, heads;
	__le32 hidden, large_total;
	u8 drive, flags, signature;
	__le32 serial;
	char label[LABEL_MAX], type[8];
	u8 program[4];
} __packed;

static const struct custom {
	u16 kilobytes;
	u8 heads, media, cluster_size, root_entries;
} customs[] = {
	{ 160, 1, 0xfe, 1, 64 },   { 180, 1, 0xfc, 1, 64 },   { 320, 2, 0xff, 2, 112 },
	{ 360, 2, 0xfd, 2, 112 },  { 360, 1, 0xf8, 2, 112 },  { 720, 2, 0xf9, 2, 112 },
	{ 1200, 2, 0xf9, 1, 224 }, { 1232, 2, 0xfe, 1, 192 },
};

static struct custom custom_for(const struct shugart_disk_map *map)
{
	for (u32 i = 0; i < ARRAY_SIZE(customs); i++)
		if (customs[i].kilobytes * 1024 == shugart_map_bytes(map) &&
		    customs[i].heads == map->heads)
			return customs[i];
	return shugart_mode_is_high(shugart_map_mode(map)) ?
		       (struct custom){ 0, 0, OTHER_MEDIA, 1, 224 } :
		       (struct custom){ 0, 0, 0xf9, 2, 112 };
}

/* Fails unless DOS could have that label. */
int fat_check_label(const char *label)
{
	bool is_plain = *label != ' ' && strlen(label) <= LABEL_MAX;

	for (const char *letter = label; *letter; letter++)
		is_plain &= *letter >= ' ' && *letter <= '~' &&
			    !strchr("*?.,;:/\\|+=<>[]\"", *letter);
	return is_plain ?
		       0 :
		       fail("a FAT label has up to %d letters, digits and spaces, with no accents",
			    LABEL_MAX);
}

static int check_map(const struct shugart_disk_map *map)
{
	const struct shugart_track_layout *usual = shugart_map_usual(map, 0);

	if (map_is_xdf(map) || usual->mode.encoding != SHUGART_MFM ||
	    !shugart_layout_is_uniform(usual) || shugart_layout_first(usual) != 1 ||
	    usual->sector->size_code < 2 || map->flags & SHUGART_SWAP_SIDES || map->cylinders < 2 ||
	    shugart_map_bytes(map) != shugart_map_tracks(map) * shugart_layout_size(usual))
		return fail("%s is not a format for FAT, which needs tracks that are alike, with sectors of 512 or 1024 bytes from 1 on",
			    spec_of(map));
	return 0;
}

/* The program has the BIOS try another disk, as this one has no system. */
static struct boot_sector describe(const struct shugart_disk_map *map, const char *label)
{
	const struct shugart_track_layout *usual = shugart_map_usual(map, 0);
	const u32 size = shugart_sector_bytes(usual->sector->size_code);
	const u32 total = shugart_map_bytes(map) / size;
	const struct custom custom = custom_for(map);
	const u32 room = total - 1 - DIV_ROUND_UP(custom.root_entries * ENTRY, size);
	struct boot_sector boot = {
		{ 0xeb, offsetof(struct boot_sector, program) - 2, 0x90 },
		.sector_size = htole16(size),
		custom.cluster_size,
		htole16(1),
		COPIES,
		htole16(custom.root_entries),
		htole16(total),
		custom.media,
		.sectors = htole16(usual->sectors),
		htole16(map->heads),
		.signature = 0x29,
		.program = { 0xcd, 0x18, 0xeb, 0xfe },
	};
	u32 fat_size = 1, serial = 0;

	while (((room - COPIES * fat_size) / custom.cluster_size + 2) * 3 > 2 * fat_size * size)
		fat_size++;
	boot.fat_size = htole16(fat_size);
	getrandom(&serial, sizeof(serial), GRND_INSECURE);
	boot.serial = serial;
	memcpy(boot.maker, "SHUGART ", sizeof(boot.maker));
	memcpy(boot.type, "FAT12   ", sizeof(boot.type));
	for (u32 i = 0; i < LABEL_MAX; i++)
		boot.label[i] = (char)(*label ? toupper(*label++) : ' ');
	return boot;
}

static u8 *data_of(const struct image *image, const struct shugart_disk_map *map, u32 sector)
{
	const u32 per_track = shugart_map_usual(map, 0)->sectors;
	struct shugart_track_map plan;

	shugart_map_track(map, sector / per_track, &plan);
	return track_find(image->track[shugart_track_cylinder(&plan)][plan.head],
			  plan.sector[sector % per_track].id)
		->data;
}

/* @image has been filled for @map. @label is empty for none. */
int image_make_fat(struct image *image, const struct shugart_disk_map *map, const char *label)
{
	struct boot_sector boot;
	u32 size, root;

	if (check_map(map))
		return -1;
	boot = describe(map, *label ? label : "NO NAME");
	size = le16toh(boot.sector_size);
	root = 1 + COPIES * le16toh(boot.fat_size);
	for (u32 i = 0; i < root + DIV_ROUND_UP(le16toh(boot.root_entries) * ENTRY, size); i++)
		memset(data_of(image, map, i), 0, size);
	memcpy(data_of(image, map, 0), &boot, sizeof(boot));
	memcpy(data_of(image, map, 0) + 510, (u8[]){ 0x55, 0xaa }, 2);
	for (u32 i = 0; i < COPIES; i++)
		memcpy(data_of(image, map, 1 + i * le16toh(boot.fat_size)),
		       (u8[]){ boot.media, 0xff, 0xff }, 3);
	if (*label)
		*(u8 *)mempcpy(data_of(image, map, root), boot.label, LABEL_MAX) = IS_LABEL;
	return 0;
}
