// SPDX-License-Identifier: GPL-2.0
/* What Acorn's filesystems know of a file beyond its bytes, as the .inf file that emulators read. */
#include "fs/private.h"

void acorn_describe(struct fs_tree *tree, struct fs_file *file, const struct acorn_entry *entry)
{
	/* Such a file is split at spaces, unless they are in quotes. */
	const char *quote = strchr(entry->name, ' ') ? "\"" : "";
	const char *line;

	file->kind = fs_print(tree, "%08X %08X", entry->load, entry->execute);
	line = fs_print(tree, "%s%s%s %s %08X %02X\n", quote, entry->name, quote, file->kind,
			file->size, entry->access);
	fs_add_companion(tree, file, fs_print(tree, "%s.inf", file->name), line, strlen(line));
}
