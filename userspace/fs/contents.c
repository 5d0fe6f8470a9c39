// SPDX-License-Identifier: GPL-2.0
/* Where a file's bytes lie on the disk, and how they are read. Loops and absurd sizes end here. */
#include "fs/private.h"

static bool is_on_disk(u64 offset)
{
	return offset != FS_HOLE && offset != FS_LOST;
}

/* Returns NULL, or why @file cannot have those bytes. */
static const char *claim(struct fs_tree *tree, const struct fs_file *file, u64 offset, u32 length)
{
	if (!is_on_disk(offset)) {
		tree->holes += length;
		return tree->holes > FS_HOLES_MAX ? "the files have too many gaps in them" : NULL;
	}
	if (offset + length > tree->disk->size)
		return FS_BLOCKS_BEYOND;
	for (u32 unit = offset / FS_UNIT; unit <= (offset + length - 1) / FS_UNIT; unit++) {
		if (tree->owners[unit] == file->number)
			return "its blocks go round in a circle";
		tree->owners[unit] = file->number;
	}
	tree->claimed += round_up(length, FS_UNIT);
	if (tree->claimed > (u64)FS_COPIES_MAX * tree->disk->size)
		return "the files together are far larger than the disk";
	return NULL;
}

/*
 * Give @file up to @length more bytes, from @offset on the disk, or FS_HOLE or FS_LOST. Returns
 * false if the file is now whole, or has got a flaw that ends it.
 */
bool fs_extend(struct fs_tree *tree, struct fs_file *file, u64 offset, u32 length)
{
	struct fs_extent *last = file->extent_count ? &file->extents[file->extent_count - 1] : NULL;
	const char *why;

	length = min(length, file->size - file->located);
	if (!length)
		return fs_wants_more(file);
	why = claim(tree, file, offset, length);
	if (why) {
		fs_spoil(file, why);
		return false;
	}
	if (last && last->offset + (is_on_disk(last->offset) ? last->length : 0) == offset) {
		last->length += length;
	} else {
		file->extents =
			fs_make_room(tree, file->extents, file->extent_count, sizeof(*last));
		file->extents[file->extent_count++] =
			(struct fs_extent){ file->located, offset, length };
	}
	file->located += length;
	return fs_wants_more(file);
}

/* Record what some bytes of the disk are for, so that a bad sector there can be named. */
void fs_note(struct fs_tree *tree, const char *what, const struct fs_file *file, u64 offset,
	     u32 length)
{
	if (offset >= tree->disk->size)
		return;
	tree->structures = fs_make_room(tree, tree->structures, tree->structure_count,
					sizeof(*tree->structures));
	tree->structures[tree->structure_count++] =
		(struct fs_structure){ offset, length, what, file };
}

/* Take some bytes of the disk for @directory. Returns false, with a flaw, if they cannot be its. */
bool fs_enter(struct fs_tree *tree, struct fs_file *directory, u64 offset, u32 length)
{
	if (offset + length > tree->disk->size) {
		fs_spoil(directory, FS_BLOCKS_BEYOND);
		return false;
	}
	if (tree->listed[offset / FS_UNIT]) {
		fs_spoil(directory, "it leads back to entries that have been listed already");
		return false;
	}
	tree->listed[offset / FS_UNIT] = true;
	fs_note(tree, "the directory", directory, offset, length);
	return true;
}

/* Find a file's extents. Only now does it have its true size, and its flaw, if any. */
void fs_locate(struct fs_tree *tree, struct fs_file *file)
{
	if (file->is_directory || file->is_explored)
		return;
	file->is_explored = true;
	if (fs_wants_more(file))
		tree->fs->locate(tree, file);
	if (fs_wants_more(file))
		fs_spoil(file, FS_BLOCKS_TOO_FEW);
}

static int compare_with_extent(const void *start, const void *member)
{
	const struct fs_extent *extent = member;
	const u32 at = *(const u32 *)start;

	return at < extent->start ? -1 : at - extent->start >= extent->length;
}

static const struct fs_extent *extent_at(const struct fs_file *file, u32 start)
{
	return start < file->head_size || start >= file->located ?
		       NULL :
		       bsearch(&start, file->extents, file->extent_count, sizeof(*file->extents),
			       compare_with_extent);
}

/* Where a byte of a located file is on the disk, or FS_HOLE or FS_LOST. */
u32 fs_offset_of(const struct fs_file *file, u32 start)
{
	const struct fs_extent *extent = extent_at(file, start);

	if (!extent)
		return FS_LOST;
	return extent->offset + (is_on_disk(extent->offset) ? start - extent->start : 0);
}

/* Returns false if any of the bytes is bad or lost. @buffer is filled either way. */
bool fs_read(struct fs_tree *tree, struct fs_file *file, u32 start, void *buffer, u32 length)
{
	u8 *out = buffer;
	bool good = true;

	fs_locate(tree, file);
	for (u32 part; length; start += part, out += part, length -= part) {
		const struct fs_extent *extent = extent_at(file, start);
		const u32 offset = fs_offset_of(file, start);

		if (start < file->head_size) {
			part = min(length, file->head_size - start);
			memcpy(out, file->head + start, part);
			continue;
		}
		part = extent ? min(length, extent->start + extent->length - start) : length;
		if (is_on_disk(offset)) {
			good &= fs_get(tree->disk, offset, out, part);
		} else {
			memset(out, 0, part);
			good &= offset == FS_HOLE;
		}
	}
	return good;
}

static u32 count_bad_units(struct fs_tree *tree, u32 at, u32 end)
{
	u8 unit[FS_UNIT];
	u32 bad = 0;

	for (u32 part; at < end; at += part) {
		part = min(FS_UNIT - at % FS_UNIT, end - at);
		bad += fs_get(tree->disk, at, unit, part) ? 0 : part;
	}
	return bad;
}

static u32 count_bad_bytes(struct fs_tree *tree, const struct fs_extent *extent)
{
	const u32 end = extent->offset + extent->length;
	u8 stretch[32768];
	u32 bad = 0;

	for (u32 at = extent->offset, part; at < end; at += part) {
		part = min_t(u32, sizeof(stretch), end - at);
		if (!fs_get(tree->disk, at, stretch, part))
			bad += count_bad_units(tree, at, at + part);
	}
	return bad;
}

/* Read all of @file. Returns what is wrong with it, or NULL if nothing is. */
const char *fs_damage(struct fs_tree *tree, struct fs_file *file)
{
	u32 bad = 0;

	fs_list(tree, file);
	fs_locate(tree, file);
	if (file->flaw || file->is_directory)
		return file->flaw;
	for (u32 i = 0; i < file->extent_count; i++)
		if (is_on_disk(file->extents[i].offset))
			bad += count_bad_bytes(tree, &file->extents[i]);
	return bad ? fs_print(tree, "%u of its bytes are in bad sectors", bad) : NULL;
}
