// SPDX-License-Identifier: GPL-2.0
/* Which CP/M a disk may have: one that is usual on its format, or one from cpmtools' diskdefs. */
#include <ctype.h>

#include "format/named.h"
#include "fs/private.h"

#define DISKDEFS "/etc/cpmtools/diskdefs"
#define BLANKS " \t\r\n"

/* Of two that fit a disk equally well, the first is taken. */
static const struct {
	const char *format, *name;
	u32 block_size, entries, boot_tracks, skew;
	enum cpm_sides sides;
} usual[] = {
	{ "8inch-sssd", "ibm-3740", 1024, 64, 2, 6 },
	{ "kaypro-400", "kpiv", 2048, 64, 1 },
	{ "kaypro-200", "kpii", 1024, 64, 1 },
	{ "osborne-100", "osb1sssd", 2048, 64, 3, 2 },
	{ "osborne-200", "osborne1", 1024, 64, 3 },
	{ "amstrad-data", "cpcdata", 1024, 64, 0 },
	{ "amstrad-system", "cpcsys", 1024, 64, 2 },
	{ "pc-720", "cf2dd", 2048, 256, 1 },
	{ "pc-180", "pcw", 1024, 64, 1 },
	{ "pc-320", "CP/M-86 320K", 2048, 64, 1, 0, CPM_OUT_AND_BACK },
	{ "pc-320", "ibmpc-514ds", 2048, 64, 2 },
	{ "pc-160", "ibmpc-514ss", 1024, 64, 1 },
};

/*
 * The disk may have some cylinders more or fewer, or an unused side. A raw image may have a few
 * bytes more, as some emulators' have.
 */
static bool is_like(const struct fs_disk *disk, const struct shugart_named_format *format)
{
	const u32 size = shugart_sector_bytes(format->size_code), track = format->sectors * size;

	if (!disk->map)
		return disk->size - format->cylinders * format->heads * track < track;
	return fs_has_tracks(disk, format->sectors, size) && disk->map->heads >= format->heads &&
	       shugart_layout_first(shugart_map_usual(disk->map, 0)) == format->first;
}

/* Get the next definition from *@index on that is usual on such a disk, and move past it. */
bool cpm_guess_definition(const struct fs_disk *disk, u32 *index, struct cpm_definition *definition)
{
	while (*index < ARRAY_SIZE(usual)) {
		const __auto_type own = &usual[(*index)++];
		const struct shugart_named_format *format = shugart_named_find(own->format);

		if (!is_like(disk, format))
			continue;
		*definition = (struct cpm_definition){
			.sector_size = shugart_sector_bytes(format->size_code),
			.tracks = format->cylinders * format->heads,
			.sectors = format->sectors,
			.block_size = own->block_size,
			.entries = own->entries,
			.boot_tracks = own->boot_tracks,
			.skew = own->skew,
			.sides = own->sides,
		};
		snprintf(definition->name, sizeof(definition->name), "%s", own->name);
		return true;
	}
	return false;
}

/* An offset may end in a unit: K, M, T for tracks or S for sectors. */
static u64 parse_offset(const struct cpm_definition *definition, const char *text)
{
	char *unit;
	const u64 number = min_t(u64, strtoull(text, &unit, 10), U32_MAX);

	switch (toupper(*unit)) {
	case 'K':
		return number << 10;
	case 'M':
		return number << 20;
	case 'T':
		return number * definition->sectors * definition->sector_size;
	case 'S':
		return number * definition->sector_size;
	default:
		return number;
	}
}

/* Lines that say how the disk is recorded, and not where its files are, are passed over. */
static void take_line(struct cpm_definition *definition, const char *key, char *value)
{
	const struct {
		const char *key;
		u32 *number;
	} fields[] = {
		{ "seclen", &definition->sector_size },
		{ "tracks", &definition->tracks },
		{ "sectrk", &definition->sectors },
		{ "blocksize", &definition->block_size },
		{ "maxdir", &definition->entries },
		{ "boottrk", &definition->boot_tracks },
		{ "bootsec", &definition->boot_sectors },
		{ "skew", &definition->skew },
		{ "logicalextents", &definition->logical_extents },
	};

	for (u32 i = 0; i < ARRAY_SIZE(fields); i++)
		if (!strcasecmp(key, fields[i].key))
			*fields[i].number = min_t(u64, strtoull(value, NULL, 0), U16_MAX);
	if (!strcasecmp(key, "sides") && !strncasecmp(value, "out", 3))
		definition->sides = strcasestr(value, "back") ? CPM_OUT_AND_BACK : CPM_OUT_AND_OUT;
	if (!strcasecmp(key, "offset"))
		definition->offset = min_t(u64, parse_offset(definition, value), U32_MAX);
	while (!strcasecmp(key, "skewtab") && value &&
	       definition->skew_count < ARRAY_SIZE(definition->skew_table))
		definition->skew_table[definition->skew_count++] =
			strtoul(strsep(&value, ","), NULL, 0);
}

static int check(const struct cpm_definition *definition)
{
	const u32 size = definition->sector_size;

	if (hweight32(size) != 1 || size < FS_UNIT || hweight32(definition->block_size) != 1 ||
	    definition->block_size < max(size, 1024U) || definition->block_size > 16384 ||
	    !definition->sectors || definition->sectors > ARRAY_SIZE(definition->skew_table) ||
	    !definition->entries || definition->tracks <= definition->boot_tracks ||
	    (definition->skew_count && definition->skew_count < definition->sectors))
		return fail(
			"its seclen, tracks, sectrk, blocksize, maxdir or skewtab is missing or wrong");
	if ((u64)definition->tracks * definition->sectors * size > FS_DISK_MAX)
		return fail("it is larger than %d MiB, and so no floppy", FS_DISK_MAX >> 20);
	return 0;
}

/* Returns false if @file lacks the definition. */
static bool read_definition(FILE *file, const char *name, struct cpm_definition *definition)
{
	char *line __auto_free = NULL;
	bool found = false;
	size_t room = 0;

	*definition = (struct cpm_definition){};
	while (getline(&line, &room, file) >= 0) {
		char *rest, *key, *value;

		line[strcspn(line, "#;")] = '\0';
		key = strtok_r(line, BLANKS, &rest);
		value = key ? rest + strspn(rest, BLANKS) : NULL;
		if (!key)
			continue;
		if (found && (!strcasecmp(key, "end") || !strcasecmp(key, "diskdef")))
			break;
		if (found)
			take_line(definition, key, value);
		else if (strcasestr(key, "diskdef"))
			found = !strcasecmp(strtok_r(NULL, BLANKS, &rest) ?: "", name);
	}
	snprintf(definition->name, sizeof(definition->name), "%s", name);
	return found;
}

/* As cpmtools does, look in the working directory first. */
int cpm_load_definition(const char *name, struct cpm_definition *definition)
{
	static const char *const paths[] = { "diskdefs", DISKDEFS };
	bool has_file = false;

	for (u32 i = 0; i < ARRAY_SIZE(paths); i++) {
		FILE *file = fopen(paths[i], "re");
		const bool found = file && read_definition(file, name, definition);

		if (file)
			fclose(file);
		has_file |= !!file;
		if (found)
			return check(definition) ? fail("%s: %s: %s", paths[i], name, failure()) :
						   0;
	}
	return has_file ? fail("%s is in neither ./diskdefs nor " DISKDEFS, name) :
			  fail("there is no " DISKDEFS "; install cpmtools");
}
