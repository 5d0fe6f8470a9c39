// SPDX-License-Identifier: GPL-2.0
/* A disk as a list of tracks, and where an image's bytes lie on it. */
#include "format/disk-map.h"
#include "format/format.h"

void shugart_layout_init(struct shugart_track_layout *layout, struct shugart_mode mode, u8 head_id)
{
	*layout = (struct shugart_track_layout){ .mode = mode, .head_id = head_id };
}

/* Add @count sectors, numbered from @first. Too many only make the layout fail its check. */
void shugart_layout_append(struct shugart_track_layout *layout, u32 first, u32 count, u8 size_code)
{
	for (; count && layout->sectors <= SHUGART_MAX_SECTORS; count--, layout->sectors++) {
		if (layout->sectors == SHUGART_MAX_SECTORS)
			continue;
		layout->sector[layout->sectors].number = first++;
		layout->sector[layout->sectors].size_code = size_code;
	}
}

/* In bytes. */
u32 shugart_layout_size(const struct shugart_track_layout *layout)
{
	u32 bytes = 0, i;

	for (i = 0; i < layout->sectors; i++)
		bytes += shugart_sector_bytes(layout->sector[i].size_code);
	return bytes;
}

/* The slot of that sector, or -ENOENT. */
int shugart_layout_find(const struct shugart_track_layout *layout, u8 number, u8 size_code)
{
	int i;

	for (i = 0; i < layout->sectors; i++)
		if (layout->sector[i].number == number && layout->sector[i].size_code == size_code)
			return i;
	return -ENOENT;
}

/* How many sectors both have. */
u32 shugart_layout_shared(const struct shugart_track_layout *a,
			  const struct shugart_track_layout *b)
{
	u32 count = 0, i;

	if (!shugart_mode_equal(a->mode, b->mode))
		return 0;
	for (i = 0; i < a->sectors; i++)
		count += shugart_layout_find(b, a->sector[i].number, a->sector[i].size_code) >= 0;
	return count;
}

/* Give a layout @count sectors from @first on. New ones have the size of the nearest. */
void shugart_layout_resize(struct shugart_track_layout *layout, u32 first, u32 count)
{
	const struct shugart_track_layout old = *layout;
	u32 number;

	shugart_layout_init(layout, old.mode, old.head_id);
	for (number = first; number < first + count; number++) {
		int slot = clamp_t(int, number - shugart_layout_first(&old), 0, old.sectors - 1);

		shugart_layout_append(layout, number, 1, old.sector[slot].size_code);
	}
}

/* Are the sectors of one size, and numbered consecutively? */
bool shugart_layout_is_uniform(const struct shugart_track_layout *layout)
{
	u32 i;

	for (i = 1; i < layout->sectors; i++)
		if (layout->sector[i].size_code != layout->sector->size_code ||
		    layout->sector[i].number != layout->sector->number + i)
			return false;
	return true;
}

void shugart_map_init(struct shugart_disk_map *map, u32 cylinders, u32 heads)
{
	u32 i;

	memset(map, 0, sizeof(*map));
	map->cylinders = cylinders;
	map->heads = heads;
	for (i = 0; i < SHUGART_MAX_TRACKS; i++)
		map->layout_of[i] = i % 2;
}

/* Give cylinder 0 a layout of its own on @side, and return that for filling in. */
struct shugart_track_layout *shugart_map_own_layout(struct shugart_disk_map *map, u32 side)
{
	map->layout_of[side] = 2 + side;
	return &map->layout[2 + side];
}

/* Adjust the rates to a drive that turns in @period_ns. */
void shugart_map_set_period(struct shugart_disk_map *map, u32 period_ns)
{
	u32 i;

	for (i = 0; i < SHUGART_MAX_LAYOUTS; i++)
		map->layout[i].mode = shugart_mode_at(map->layout[i].mode, period_ns);
}

static const char *check_layout(const struct shugart_track_layout *layout)
{
	const char *why;
	u32 i;

	if (layout->reserved)
		return "unknown flags";
	if (layout->sectors > SHUGART_MAX_SECTORS)
		return shugart_check_capacity(layout->mode, layout->sectors, 0);
	for (i = 0; i < layout->sectors; i++) {
		if (layout->sector[i].size_code > SHUGART_MAX_SIZE_CODE)
			return SHUGART_WRONG_SIZE;
		if (i && layout->sector[i].number <= layout->sector[i - 1].number)
			return "sector numbers must rise, and end at 255";
	}
	why = shugart_check_capacity(layout->mode, layout->sectors, shugart_layout_size(layout));
	for (i = 0; i < layout->sectors && !why; i++)
		why = shugart_check_id(layout->mode,
				       (struct shugart_id){ 0, layout->head_id,
							    layout->sector[i].number,
							    layout->sector[i].size_code },
				       0);
	return why;
}

/* Returns NULL, or what is wrong. Every other function needs a map that passes. */
const char *shugart_map_check(const struct shugart_disk_map *map)
{
	const char *why = NULL;
	u32 i;

	if (map->reserved || map->flags & ~(SHUGART_DOUBLE_STEP | SHUGART_SWAP_SIDES))
		return "unknown flags";
	if (map->heads < 1 || map->heads > 2)
		return "a disk has 1 or 2 sides";
	if (!map->cylinders || map->cylinders * shugart_map_stride(map) > SHUGART_MAX_CYLINDERS)
		return "a disk has 1 to 84 cylinders, or 42 if double-stepped";
	for (i = 0; i < SHUGART_MAX_TRACKS && !why; i++) {
		if (map->layout_of[i] >= SHUGART_MAX_LAYOUTS)
			return "a track has no layout";
		/* Cylinder 1 stands for the disk, even one that ends before it. */
		if (i % 2 < map->heads && i / 2 < max_t(u32, map->cylinders, 2))
			why = check_layout(&map->layout[map->layout_of[i]]);
	}
	return why;
}

static const struct shugart_track_layout *layout_of(const struct shugart_disk_map *map, u32 number)
{
	return shugart_map_layout(map, number / map->heads, number % map->heads);
}

/* Do they have the same tracks as far as both go, whatever the speeds of their drives? */
bool shugart_map_same_order(const struct shugart_disk_map *a, const struct shugart_disk_map *b)
{
	u32 number;

	if (a->heads != b->heads || a->flags != b->flags)
		return false;
	for (number = 0; number < min(shugart_map_tracks(a), shugart_map_tracks(b)); number++) {
		struct shugart_track_layout layout = *layout_of(b, number);

		layout.mode = shugart_mode_at(layout.mode,
					      shugart_mode_period(layout_of(a, number)->mode));
		if (!shugart_layout_equal(layout_of(a, number), &layout))
			return false;
	}
	return true;
}

bool shugart_map_equal(const struct shugart_disk_map *a, const struct shugart_disk_map *b)
{
	return a->cylinders == b->cylinders && shugart_map_same_order(a, b);
}

/* Add tracks up until there are *@number, or the next would pass @limit. Returns their bytes. */
static u32 add_up(const struct shugart_disk_map *map, u32 *number, u32 limit)
{
	u16 sizes[SHUGART_MAX_LAYOUTS] = {};
	u32 bytes = 0, i;

	for (i = 0; i < *number; i++) {
		const struct shugart_track_layout *layout = layout_of(map, i);
		u16 *size = &sizes[layout - map->layout];

		if (!*size)
			*size = shugart_layout_size(layout);
		if (bytes + *size > limit)
			break;
		bytes += *size;
	}
	*number = i;
	return bytes;
}

/* Where track @number starts in the image. */
u32 shugart_map_offset(const struct shugart_disk_map *map, u32 number)
{
	return add_up(map, &number, U32_MAX);
}

u32 shugart_map_bytes(const struct shugart_disk_map *map)
{
	return shugart_map_offset(map, shugart_map_tracks(map));
}

/* The track that holds byte @offset; the number of tracks if none does. */
u32 shugart_map_find(const struct shugart_disk_map *map, u32 offset)
{
	u32 number = shugart_map_tracks(map);

	add_up(map, &number, offset);
	return number;
}

/* Describe track @number, with its sectors in image order. */
void shugart_map_track(const struct shugart_disk_map *map, u32 number,
		       struct shugart_track_map *track)
{
	const struct shugart_track_layout *layout = layout_of(map, number);
	u32 cylinder = number / map->heads, i;

	shugart_track_init(track, layout->mode, cylinder * shugart_map_stride(map),
			   (number % map->heads) ^ !!(map->flags & SHUGART_SWAP_SIDES));
	for (i = 0; i < layout->sectors; i++)
		shugart_track_add(track, (struct shugart_id){ cylinder, layout->head_id,
							      layout->sector[i].number,
							      layout->sector[i].size_code });
}

/* Describe track @number as it is best formatted, with its format's interleave and labels. */
void shugart_map_new_track(const struct shugart_disk_map *map, u32 number, u32 period_ns,
			   struct shugart_track_map *track)
{
	const struct shugart_format *format = shugart_format_for(layout_of(map, number)->mode);

	shugart_map_track(map, number, track);
	if (format->prepare_track)
		format->prepare_track(track, map->heads, period_ns);
}
