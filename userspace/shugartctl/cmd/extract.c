// SPDX-License-Identifier: GPL-2.0
/* shugartctl extract. */
#include "shugartctl/cmd/cmd.h"

static void show_saved(void *context, const struct saved_file *saved)
{
	const struct options *options = context;

	if (options->json) {
		json_open(NULL, '{');
		files_json_fields(saved->file, saved->path, saved->damage);
		json_string("saved_as", saved->saved_as);
		json_close();
	} else if (saved->damage && saved->file->is_directory) {
		printf("DAMAGED: %s/: %s\n", saved->path, saved->damage);
	} else if (saved->damage) {
		printf("DAMAGED: %s: %s; what is left is in %s\n", saved->path, saved->damage,
		       saved->saved_as);
	} else if (options->show_progress && !saved->file->is_directory &&
		   !saved->file->companion_of) {
		puts(saved->saved_as);
	}
}

static void print_totals(const struct extraction *extraction)
{
	const char *flaw = extraction->volume->tree.root.flaw;

	if (flaw)
		printf("DAMAGED: the root directory: %s\n", flaw);
	printf("extracted %u of %u file%s whole (%s)\n", extraction->whole, extraction->files,
	       extraction->files == 1 ? "" : "s", extraction->volume->tree.title);
}

int run_extract(const struct options *options)
{
	const char *directory = options->args[options->count - 1];
	DEFINE_VOLUME(volume);
	struct extraction extraction = { &volume, options->force, show_saved, (void *)options };

	if (extraction_check(directory) ||
	    open_volume(&volume, options, options->count > 1 ? options->args[0] : NULL, true))
		return -1;
	/* Without TZ, the C library looks at this file again for each date. */
	setenv("TZ", ":/etc/localtime", false);
	fs_list(&volume.tree, &volume.tree.root);
	if (options->json)
		files_begin_json(&volume);
	if (extraction_run(&extraction, directory))
		return -1;
	if (options->json) {
		json_close();
		json_close();
	} else {
		print_totals(&extraction);
	}
	return files_status(&volume, extraction.damaged);
}
