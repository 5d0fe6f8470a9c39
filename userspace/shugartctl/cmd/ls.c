// SPDX-License-Identifier: GPL-2.0
/* shugartctl ls. In a drive it reads the directories alone, and so sees no damage to contents. */
#include "shugartctl/cmd/cmd.h"

struct listing {
	struct fs_tree *tree;
	bool reads_contents;
	u32 files, damaged;
	u64 bytes;
};

static u32 resource_size(const struct fs_file *file)
{
	return file->companion ? file->companion->size - file->companion->head_size : 0;
}

static const char *damage_of(const struct listing *listing, struct fs_file *file)
{
	fs_list(listing->tree, file);
	if (!listing->reads_contents)
		return file->flaw;
	if (file->companion && fs_damage(listing->tree, file->companion))
		return fs_damage(listing->tree, file) ?: "its resource fork is hurt";
	return fs_damage(listing->tree, file);
}

static void print_entry(const struct fs_file *file, const char *path, const char *damage)
{
	char date[DATE_SIZE], size[32] = "";

	if (resource_size(file))
		snprintf(size, sizeof(size), "%u+%u", file->size, resource_size(file));
	else if (!file->is_directory)
		snprintf(size, sizeof(size), "%s%u", file->size_is_rough ? "~" : "", file->size);
	printf("%13s  %-16s  %s%s", size, files_date(file, "%F %R", date) ?: "", path,
	       file->is_directory ? "/" : "");
	if (file->kind)
		printf("  (%s)", file->kind);
	if (damage)
		printf("  DAMAGED: %s", damage);
	putchar('\n');
}

static void show_entry(struct listing *listing, struct fs_file *file, bool json)
{
	char *path __auto_free = fs_path(file);
	const char *damage = damage_of(listing, file);

	listing->files += !file->is_directory;
	listing->bytes += (u64)file->size + resource_size(file);
	listing->damaged += !!damage;
	if (!json) {
		print_entry(file, path, damage);
		return;
	}
	json_open(NULL, '{');
	files_json_fields(file, path, damage);
	json_boolean("size_is_exact", !file->size_is_rough);
	json_number("resource_size", resource_size(file));
	json_close();
}

static void print_heading(const struct fs_tree *tree)
{
	printf("%s%s%s", tree->label, *tree->label ? ": " : "", tree->title);
	if (tree->disk->map)
		printf(" on %s", spec_of(tree->disk->map));
	putchar('\n');
}

static void print_totals(const struct listing *listing)
{
	if (listing->tree->root.flaw)
		printf("DAMAGED: the root directory: %s\n", listing->tree->root.flaw);
	printf("%u file%s, %llu bytes", listing->files, listing->files == 1 ? "" : "s",
	       listing->bytes);
	if (listing->damaged)
		printf("; %u damaged", listing->damaged);
	puts(listing->reads_contents ? "" : "; \"shugartctl verify\" checks their contents");
}

int run_ls(const struct options *options)
{
	DEFINE_VOLUME(volume);
	struct fs_tree *tree = &volume.tree;
	struct listing listing = { tree };

	if (open_volume(&volume, options, options->count ? options->args[0] : NULL, false))
		return -1;
	listing.reads_contents = volume.device.fd < 0;
	/* Read every directory first, so that an eject gives an error and no false damage. */
	fs_for_each(tree, file)
		continue;
	if (volume_check(&volume))
		return -1;

	if (options->json)
		files_begin_json(&volume);
	else
		print_heading(tree);
	fs_for_each(tree, file)
		if (!file->companion_of)
			show_entry(&listing, file, options->json);
	if (options->json) {
		json_close();
		json_boolean("contents_checked", listing.reads_contents);
		json_close();
	} else {
		print_totals(&listing);
	}
	return files_status(&volume, listing.damaged);
}
