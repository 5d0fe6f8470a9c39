// SPDX-License-Identifier: GPL-2.0
/* Finds out what each bad sector of an image has hurt, going by the filesystem there. */
#include "image/image.h"

struct search {
	struct fs_tree *tree;
	struct hurts *hurts;
	const char *unowned; /* what a sector is that nothing is known to have */
	struct hurt sector;
	u32 start, end; /* of that sector, on the disk */
};

static struct hurt *add_hurt(struct search *search, const char *what, const struct fs_file *file)
{
	struct hurts *hurts = search->hurts;
	struct hurt *hurt;

	if (hweight32(hurts->count) <= 1)
		hurts->hurt =
			must_reallocarray(hurts->hurt, 2 * (size_t)hurts->count, sizeof(*hurt));
	hurt = &hurts->hurt[hurts->count++];
	*hurt = search->sector;
	hurt->what = what;
	hurt->path = file ? fs_path(file) : NULL;
	return hurt;
}

/* A resource fork is named after its own file, and its bytes count from its own start. */
static void search_file(struct search *search, const struct fs_file *file)
{
	for (u32 i = 0; i < file->extent_count; i++) {
		const struct fs_extent *extent = &file->extents[i];
		const u64 start = max(extent->offset, search->start);
		const u64 end = min_t(u64, (u64)extent->offset + extent->length, search->end);
		struct hurt *hurt;

		if (start >= end)
			continue;
		hurt = add_hurt(search, file->companion_of ? "the resource fork" : "the file",
				file->companion_of ?: file);
		hurt->start = extent->start - file->head_size + (start - extent->offset);
		hurt->length = end - start;
	}
}

static void search_sector(struct search *search)
{
	struct fs_tree *tree = search->tree;
	const u32 before = search->hurts->count;

	for (u32 i = 0; i < tree->structure_count; i++) {
		const struct fs_structure *structure = &tree->structures[i];

		if (structure->offset < search->end &&
		    structure->offset + structure->length > search->start)
			add_hurt(search, structure->what, structure->file);
	}
	fs_for_each(tree, file)
		search_file(search, file);
	if (search->hurts->count == before)
		add_hurt(search, search->unowned, NULL);
}

/* Returns false if some files, or some of their blocks, are not known. */
static bool locate_all(struct fs_tree *tree)
{
	bool complete = true;

	fs_for_each(tree, file) {
		fs_list(tree, file);
		fs_locate(tree, file);
		complete &= !file->flaw;
	}
	return complete && !tree->root.flaw;
}

static void search_disk(struct image_disk *disk, struct fs_tree *tree, struct hurts *hurts)
{
	struct search search = { tree, hurts,
				 locate_all(tree) ? "free space" :
						    "free space, or a file that is lost" };

	for (u32 number = 0; number < shugart_map_tracks(&disk->map); number++) {
		struct shugart_track_map plan;
		const u32 offset = map_track(&disk->map, number, &plan);

		for (const struct shugart_sector *at = plan.sector; at < plan.sector + plan.count;
		     at++) {
			u8 byte;

			search.start = offset + at->offset;
			search.end = search.start + at->size;
			search.sector = (struct hurt){ plan.position, plan.head, at->id.number };
			if (!disk->disk.read(disk, search.start, &byte, 1))
				search_sector(&search);
		}
	}
}

/* @hurts stays empty if the image has no filesystem that can be read. */
void image_find_hurts(const struct image *image, struct fs_options options, struct hurts *hurts)
{
	struct shugart_detected detected = { .map = image->map };
	struct image_disk disk;
	DEFINE_TREE(tree);

	if (!image->map.cylinders && image_detect(image, &detected))
		return;
	image_disk_init(&disk, image, &detected.map);
	if (!fs_open(&tree, &disk.disk, options))
		search_disk(&disk, &tree, hurts);
	image_disk_free(&disk);
}
