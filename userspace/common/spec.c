// SPDX-License-Identifier: GPL-2.0
/* Geometries as people write them. */
#include <ctype.h>
#include <stdio.h>

#include "common/spec.h"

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

/* "AxB...xBYTES", the last of which becomes a size code. */
static bool parse_product(const char *text, u32 *factors, u32 count)
{
	u32 *bytes = &factors[count - 1];

	for (u32 *factor = factors; factor <= bytes; factor++) {
		text = take_number(text, false, factor < bytes ? 255 : 1024, factor);
		if (!text || *text++ != (factor < bytes ? 'x' : '\0'))
			return false;
	}
	if (*bytes < 128 || *bytes & (*bytes - 1))
		return false;
	*bytes = fls(*bytes) - 8;
	return true;
}

struct spec {
	struct shugart_format format;
	u32 flags, rate;
	u32 track0[2];
};

static bool parse_base(const char *text, struct shugart_format *format)
{
	const struct shugart_format *named = shugart_format_by_name(text);
	u32 n[4];

	if (named)
		*format = *named;
	else if (parse_product(text, n, ARRAY_SIZE(n)))
		*format = (struct shugart_format){ NULL, {}, n[0], n[1], n[2], n[3], 1 };
	else
		return false;
	return true;
}

static bool parse_option(char *name, struct spec *spec)
{
	char *value = strchr(name, '=');
	u32 first;

	if (!strcmp(name, "fm"))
		spec->format.mode.encoding = SHUGART_FM;
	else if (!strcmp(name, "double-step"))
		spec->flags |= SHUGART_DOUBLE_STEP;
	else if (!strcmp(name, "swap-sides"))
		spec->flags |= SHUGART_SWAP_SIDES;
	else if (!strcmp(name, "zero-head"))
		spec->format.zero_head_id = true;
	else if (!strncmp(name, "rate=", 5))
		return parse_number(value + 1, 1000, &spec->rate);
	else if (!strncmp(name, "track0=", 7))
		return parse_product(value + 1, spec->track0, 2);
	else if (!strncmp(name, "first=", 6) && parse_number(value + 1, 255, &first))
		spec->format.first = first;
	else
		return false;
	return true;
}

/* Double density if the sectors fit in it, and otherwise high. */
static u16 default_rate(const struct shugart_format *format)
{
	u32 fm = format->mode.encoding == SHUGART_FM;
	u32 bytes = format->sectors * shugart_sector_bytes(format->size_code);

	return (bytes << fm <= 5632 ? 250 : 500) >> fm;
}

/* Returns NULL, or what is wrong. */
const char *spec_parse(const char *text, struct shugart_geometry *geometry)
{
	char copy[SPEC_SIZE], *rest = copy;
	struct spec spec = {};
	struct shugart_mode *mode = &spec.format.mode;
	size_t length = strlen(text);

	if (length >= sizeof(copy))
		return "it is too long";
	for (size_t i = 0; i <= length; i++)
		copy[i] = (char)tolower((u8)text[i]);

	if (!parse_base(strsep(&rest, ","), &spec.format))
		return "it is neither a format's name nor CYLINDERSxSIDESxSECTORSxBYTES";
	while (rest)
		if (!parse_option(strsep(&rest, ","), &spec))
			return "it has an unknown option, or one with a wrong value";
	if (spec.format.heads > 2)
		return "a disk has 1 or 2 sides";
	mode->kbps = spec.rate ?: mode->kbps ?: default_rate(&spec.format);

	shugart_format_geometry(&spec.format, geometry);
	geometry->flags = spec.flags;
	if (spec.track0[0])
		geometry->track0 =
			(struct shugart_layout){ { shugart_mode_class(*mode) / 2, SHUGART_FM },
						 spec.track0[0],
						 spec.track0[1],
						 spec.format.first };
	return shugart_geometry_check(geometry);
}

void spec_print(const struct shugart_geometry *geometry, char text[SPEC_SIZE])
{
	const struct shugart_format *format = shugart_format_of(geometry);
	const struct shugart_layout *layout = geometry->side;
	FILE *out = fmemopen(text, SPEC_SIZE, "w");

	if (!out) {
		text[0] = '\0';
		return;
	}
	if (format)
		fputs(format->name, out);
	else
		fprintf(out, "%ux%ux%ux%u%s,rate=%u", geometry->cylinders, geometry->heads,
			layout->sectors, shugart_sector_bytes(layout->size_code),
			layout->mode.encoding == SHUGART_FM ? ",fm" : "", layout->mode.kbps);
	if (!format && layout->first != 1)
		fprintf(out, ",first=%u", layout->first);
	if (geometry->track0.sectors)
		fprintf(out, ",track0=%ux%u", geometry->track0.sectors,
			shugart_sector_bytes(geometry->track0.size_code));
	if (geometry->heads == 2 && !geometry->side[1].head_id && !(format && format->zero_head_id))
		fputs(",zero-head", out);
	if (geometry->flags & SHUGART_SWAP_SIDES)
		fputs(",swap-sides", out);
	if (geometry->flags & SHUGART_DOUBLE_STEP)
		fputs(",double-step", out);
	fclose(out);
}
