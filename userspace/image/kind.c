// SPDX-License-Identifier: GPL-2.0
/* The list of kinds, and which of them a file is. */
#include "image/kind.h"

/* Where kinds share a suffix, the first is written. The surest signatures come first. */
static const struct kind *const kinds[] = {
	&ssd_kind, &dsd_kind, &raw_kind,  &checkpoint_kind, &imd_kind,	    &edsk_kind,
	&dsk_kind, &hfe_kind, &hfe1_kind, &hfe3_kind,	    &diskcopy_kind, &td0_kind,
	&scp_kind, &msa_kind, &d88_kind,  &dmk_kind,	    &kryoflux_kind, NULL,
};

static bool can_write(const struct kind *kind)
{
	return kind->write || kind->write_flux;
}

static const struct kind *by_suffix(const char *path)
{
	for (u32 i = 0; kinds[i]; i++)
		if (has_suffix(path, kinds[i]->suffixes))
			return kinds[i];
	return NULL;
}

bool has_image_suffix(const char *path)
{
	return by_suffix(path) || has_suffix(path, ".po .do .kay .jv1 .jvc .dmf .360 .720 .144");
}

static int check_raw(struct input *input)
{
	const struct kind *named = by_suffix(input->path);
	struct guess guess;

	if (refuse_foreign_header(input))
		return -1;
	if (named && !named->by_map && !raw_size_is_known(input))
		return fail("not %s", named->title);
	/* Raw images have DiskCopy's suffixes too. */
	if (named == &diskcopy_kind && !input->options.format && raw_guess(input, &guess))
		return fail("not %s; as a raw image, %s", named->title, failure());
	return input->options.format && !input->options.format_is_presumed ?
		       0 :
		       refuse_foreign_disk(input);
}

/* A file with no signature is raw, unless it is of a kind that we do not read. Fails with NULL. */
const struct kind *kind_of_input(struct input *input)
{
	for (u32 i = 0; kinds[i]; i++)
		if (kinds[i]->recognise && kinds[i]->recognise(input))
			return kinds[i];
	if (check_raw(input))
		return NULL;
	raw_drop_tail(input);
	return &raw_kind;
}

/*
 * The kind of file to write: by @name, or if that is NULL by the suffix. Where kinds share the
 * suffix, that of the @input is kept; it may be NULL. Fails with NULL.
 */
const struct kind *kind_of_output(const char *path, const char *name, const struct kind *input)
{
	const struct kind *kind = by_suffix(path);

	for (u32 i = 0; name && kinds[i]; i++)
		if (can_write(kinds[i]) && kinds[i]->name && !strcasecmp(kinds[i]->name, name))
			return kinds[i];
	if (name)
		return fail_null(
			"--kind takes raw, imd, dsk, edsk, diskcopy, hfe, hfe1, hfe3 or scp");
	if (!strcmp(path, STANDARD_STREAM))
		return &raw_kind;
	if (input && input->copied && has_suffix(path, input->suffixes))
		return input;
	if (!kind)
		return fail_null("%s: the name must end in .img, .adf, .dc42, .imd, .edsk, .hfe or .scp",
				 path);
	return can_write(kind) ?
		       kind :
		       fail_null("%s: %s can be read, but not written", path, kind->title);
}

static int check_map(const struct kind *kind, const struct shugart_disk_map *map)
{
	const u16 encoding = shugart_map_mode(map).encoding;

	if (encoding == SHUGART_AMIGA && !(kind->holds & HOLDS(NOT_IBM)))
		return fail("%s cannot hold an Amiga's disk; use .adf, .hfe or .scp", kind->title);
	if (encoding == SHUGART_MAC && !(kind->holds & HOLDS(NOT_IBM)))
		return fail("%s cannot hold a Macintosh's GCR disk; use .img, .dc42, .hfe or .scp",
			    kind->title);
	return kind->check_map ? kind->check_map(map) : 0;
}

/* Fails if there is no point in making such a file at @path of a disk of this shape. */
int kind_check_map(const struct kind *kind, const char *path, const struct shugart_disk_map *map)
{
	return check_map(kind, map) ? fail("%s: %s", path, failure()) : 0;
}

/* A kind that holds flux gets @flux, or if that is NULL, ideal flux for the image. */
int kind_write(const struct kind *kind, FILE *file, const struct image *image,
	       struct flux_source *flux)
{
	struct flux_source *ideal;
	int err;

	if (kind->write)
		return kind->write(file, image);
	ideal = flux ? NULL : flux_of_image(image);
	err = kind->write_flux(file, flux ?: ideal, image);
	flux_source_free(ideal);
	return err;
}
