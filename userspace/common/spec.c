// SPDX-License-Identifier: GPL-2.0
/* Parses and prints what people type: formats, numbers and the names of drives. */
#include <ctype.h>

#include "common/sectors.h"
#include "common/spec.h"
#include "format/format.h"

#define DOUBLE_DENSITY_BYTES 5632 /* the most that a track holds */

/* Decimal, or hexadecimal after 0x. Returns where it ends, or NULL. */
static const char *take_number(const char *text, bool may_be_hex, u32 limit, u32 *value)
{
	bool hex = may_be_hex && text[0] == '0' && tolower(text[1]) == 'x';
	unsigned long long number;
	char *end;

	if (!isdigit((u8)*text))
		return NULL;
	number = strtoull(text, &end, hex ? 16 : 10);
	if (number > limit)
		return NULL;
	*value = number;
	return end;
}

bool parse_number(const char *text, u32 limit, u32 *value)
{
	text = take_number(text, true, limit, value);
	return text && !*text;
}

/* Take "COUNTx". Returns where it ends, or NULL. */
static const char *take_factor(const char *text, u32 *value)
{
	text = text ? take_number(text, false, U8_MAX, value) : NULL;
	return text && *text == 'x' ? text + 1 : NULL;
}

/* Take "COUNTxBYTES", and more of them after each "+". Sectors are numbered from 0. */
static const char *take_sizes(const char *text, struct shugart_track_layout *layout)
{
	for (;; text++) {
		u32 count = 0, bytes = 0;

		text = take_factor(text, &count);
		text = text ? take_number(text, false, 1024, &bytes) : NULL;
		if (!text || bytes < 128 || bytes & (bytes - 1))
			return NULL;
		shugart_layout_append(layout, layout->sectors, count, fls(bytes) - 8);
		if (*text != '+')
			return text;
	}
}

/* A layout as it was typed. A negative member means that the user left it out. */
struct typed_layout {
	bool given;
	struct shugart_track_layout layout;
	int encoding, first, head_id;
};

enum { USUAL, SIDE1, TRACK0, TRACK1, TYPED_LAYOUTS };

struct spec {
	u32 cylinders, heads, flags, rate;
	u32 head_id; /* on side 0 */
	bool zero_head_id;
	struct typed_layout typed[TYPED_LAYOUTS];
};

/* Take @sign and a number, if they come next. Returns where that ends, or NULL. */
static const char *take_suffix(const char *text, char sign, int *value)
{
	u32 number = 0;

	if (!text || *text != sign)
		return text;
	text = take_number(text + 1, true, U8_MAX, &number);
	*value = number;
	return text;
}

/* The encoding that the first @length letters of @text name; negative if none. */
static int find_encoding(const char *text, size_t length)
{
	const char *word;

	for (int encoding = 0; *(word = shugart_spec_encoding(encoding)); encoding++)
		if (strlen(word) == length && !strncmp(text, word, length))
			return encoding;
	return -1;
}

/* "SIZES", then perhaps ":ENCODING", then perhaps "@FIRST", then perhaps "/HEAD". */
static bool parse_layout(const char *text, struct typed_layout *typed)
{
	*typed = (struct typed_layout){ .given = true, .encoding = -1, .first = -1, .head_id = -1 };
	text = take_sizes(text, &typed->layout);
	if (!text)
		return false;
	if (*text == ':') {
		const size_t length = strcspn(++text, "@/");

		typed->encoding = find_encoding(text, length);
		if (typed->encoding < 0 || typed->encoding == SHUGART_MAC)
			return false;
		text += length;
	}
	text = take_suffix(take_suffix(text, '@', &typed->first), '/', &typed->head_id);
	return text && !*text;
}

static bool parse_option(char *value, struct spec *spec)
{
	const char *name = strsep(&value, "=");
	const int encoding = find_encoding(name, strlen(name));
	u32 number;

	if (!value && encoding >= 0)
		spec->typed[USUAL].encoding = encoding;
	else if (!value && !strcmp(name, "double-step"))
		spec->flags |= SHUGART_DOUBLE_STEP;
	else if (!value && !strcmp(name, "swap-sides"))
		spec->flags |= SHUGART_SWAP_SIDES;
	else if (!value && (!strcmp(name, "zero-head") || !strcmp(name, "own-head")))
		spec->zero_head_id = *name == 'z';
	else if (value && !strcmp(name, "rate") && parse_number(value, 1000, &number))
		spec->rate = number ?: spec->rate;
	else if (value && !strcmp(name, "first") && parse_number(value, U8_MAX, &number))
		spec->typed[USUAL].first = number;
	else if (value && !strcmp(name, "head") && parse_number(value, U8_MAX, &number))
		spec->head_id = number;
	else if (value && !strcmp(name, "side1"))
		return parse_layout(value, &spec->typed[SIDE1]);
	else if (value && !strcmp(name, "track0"))
		return parse_layout(value, &spec->typed[TRACK0]);
	else if (value && !strcmp(name, "track1"))
		return parse_layout(value, &spec->typed[TRACK1]);
	else
		return false;
	return true;
}

/* Double density if the sectors fit in it, and otherwise high. */
static u16 default_rate(const struct typed_layout *usual)
{
	struct shugart_track_layout layout = usual->layout;
	u32 fm = usual->encoding == SHUGART_FM;

	layout.sectors = min_t(u32, layout.sectors, SHUGART_MAX_SECTORS);
	return (shugart_layout_size(&layout) << fm <= DOUBLE_DENSITY_BYTES ? 250 : 500) >> fm;
}

/* The mode of @encoding that has the density of MFM at @class kbit/s, if it has one. */
static struct shugart_mode mode_of_class(u16 encoding, u32 class)
{
	for (u32 i = 0; shugart_formats[i]; i++)
		for (u32 j = 0; j < shugart_formats[i]->mode_count; j++)
			if (shugart_formats[i]->modes[j].encoding == encoding &&
			    shugart_mode_class(shugart_formats[i]->modes[j]) == class)
				return shugart_formats[i]->modes[j];
	return (struct shugart_mode){ 0, encoding };
}

/* The disk's density. An Amiga's rate may be typed exactly, or as the nearest MFM rate. */
static u32 class_of(const struct spec *spec)
{
	const struct shugart_mode mode = { spec->rate, spec->typed[USUAL].encoding };

	return mode.encoding == SHUGART_AMIGA && !shugart_format_for(mode) ?
		       spec->rate :
		       shugart_mode_class(mode);
}

/* Every track gets the density of the usual layout, whatever its own encoding. */
static void build_layout(const struct spec *spec, const struct typed_layout *typed,
			 int implied_encoding, u8 implied_head_id,
			 struct shugart_track_layout *layout)
{
	const struct typed_layout *usual = &spec->typed[USUAL];
	int encoding = typed->encoding < 0 ? implied_encoding : typed->encoding;

	*layout = typed->layout;
	layout->mode = mode_of_class(encoding, class_of(spec));
	layout->head_id = typed->head_id < 0 ? implied_head_id : typed->head_id;
	for (u32 i = 0; i < min_t(u32, layout->sectors, SHUGART_MAX_SECTORS); i++)
		layout->sector[i].number += typed->first < 0 ? usual->first : typed->first;
}

/* A Macintosh's zones are fixed, so only the numbers of cylinders and sides can be chosen. */
static const char *build_mac(const struct spec *spec, struct shugart_disk_map *map)
{
	const struct typed_layout *typed = spec->typed;
	const struct shugart_track_layout *outermost;

	shugart_named_map(shugart_named_find("mac-800"), map);
	outermost = shugart_map_usual(map, 0);
	if (typed[USUAL].layout.sectors != outermost->sectors ||
	    memcmp(typed[USUAL].layout.sector, outermost->sector, sizeof(outermost->sector)) != 0)
		return "a Macintosh disk is CYLINDERSxSIDESx12x512, whatever its inner zones have";
	if (spec->rate || spec->head_id || spec->zero_head_id || typed[USUAL].first ||
	    typed[SIDE1].given || typed[TRACK0].given || typed[TRACK1].given)
		return "a Macintosh disk's rates, IDs and tracks cannot be chosen";
	map->cylinders = spec->cylinders;
	map->heads = spec->heads;
	map->flags = spec->flags;
	return shugart_map_check(map);
}

/* Write @text in lower case, with a format's name spelled out. */
static void expand(const char *text, struct shugart_text *out)
{
	char *name __auto_free = must_strdup(text), *options = name;
	const struct shugart_named_format *named;
	struct shugart_disk_map map;

	for (char *letter = name; *letter; letter++)
		*letter = (char)tolower((u8)*letter);
	named = shugart_named_find(strsep(&options, ","));
	if (named) {
		shugart_named_map(named, &map);
		shugart_spec_spell_out(out, &map);
	} else {
		shugart_text_add(out, "%s", name);
	}
	if (options)
		shugart_text_add(out, ",%s", options);
}

/* Returns NULL, or what is wrong. */
const char *spec_parse(const char *text, struct shugart_disk_map *map)
{
	char copy[2 * SHUGART_SPEC_SIZE], *rest = copy;
	struct spec spec = { .typed[USUAL] = { .first = -1, .head_id = -1 } };
	const struct typed_layout *typed = spec.typed;

	if (!strcasecmp(text, XDF_NAME)) {
		xdf_map(map);
		return NULL;
	}
	if (strlen(text) >= SHUGART_SPEC_SIZE)
		return "it is too long";
	expand(text, &(struct shugart_text){ copy, sizeof(copy) });

	text = take_factor(take_factor(strsep(&rest, ","), &spec.cylinders), &spec.heads);
	text = take_sizes(text, &spec.typed[USUAL].layout);
	if (!text || *text)
		return "it is neither a format's name nor CYLINDERSxSIDESxSECTORSxBYTES";
	while (rest)
		if (!parse_option(strsep(&rest, ","), &spec))
			return "it has an unknown option, or one with a wrong value";
	if (spec.heads == 1 && (typed[SIDE1].given || typed[TRACK1].given))
		return "a single-sided disk has no second layout";
	if (typed[USUAL].first < 0)
		spec.typed[USUAL].first = shugart_spec_first(typed[USUAL].encoding);
	if (typed[USUAL].encoding == SHUGART_MAC)
		return build_mac(&spec, map);
	spec.rate = spec.rate ?: default_rate(&typed[USUAL]);

	shugart_map_init(map, spec.cylinders, spec.heads);
	map->flags = spec.flags;
	for (u32 side = 0; side < 2; side++) {
		build_layout(&spec, &typed[side && typed[SIDE1].given ? SIDE1 : USUAL],
			     typed[USUAL].encoding, side ? !spec.zero_head_id : spec.head_id,
			     &map->layout[side]);
		if (typed[TRACK0 + side].given && typed[TRACK0 + side].layout.sectors)
			build_layout(&spec, &typed[TRACK0 + side], SHUGART_FM,
				     map->layout[side].head_id, shugart_map_own_layout(map, side));
	}
	return shugart_map_check(map);
}

/* Returns @text. */
char *spec_print(const struct shugart_disk_map *map, char text[SHUGART_SPEC_SIZE])
{
	snprintf(text, SHUGART_SPEC_SIZE, "%s", map_is_xdf(map) ? XDF_NAME : "");
	if (!*text)
		shugart_spec_add(&(struct shugart_text){ text, SHUGART_SPEC_SIZE }, map);
	return text;
}

/* "fd1", "/dev/fd1" or "drive 1". Returns -1 for anything else. */
int drive_number(const char *name)
{
	static const char *const prefixes[] = { "fd", "/dev/fd", "drive ", "drive" };

	for (u32 i = 0; i < ARRAY_SIZE(prefixes); i++) {
		size_t length = strlen(prefixes[i]);

		if (!strncmp(name, prefixes[i], length) && name[length] >= '0' &&
		    name[length] < '0' + SHUGART_MAX_DRIVES && !name[length + 1])
			return name[length] - '0';
	}
	return -1;
}
