// SPDX-License-Identifier: GPL-2.0
/* Reads several files of one disk into the first one's image. */
#include "image/merge.h"
#include "image/image.h"

/* Captures may come from drives that step differently. Returns this one's stride. */
static u32 go_by_cylinder(struct source *source)
{
	u32 stride, removed;

	source_detect(source);
	stride = shugart_map_stride(&source->image.map);
	removed = image_close_up(&source->image);
	if (removed)
		warning("%s has %u sectors between its double steps, which are left out",
			source->path, removed);
	source->image.map = (struct shugart_disk_map){};
	*source->note = '\0';
	return stride;
}

/* Two disks must not end up in one image. */
static int check_same_disk(const struct source *first, const struct source *other)
{
	struct likeness likeness = image_likeness(&first->image, &other->image);

	if (likeness.different > likeness.same)
		return fail("%s is not of the same disk as %s: %u sectors differ, and %u that hold anything agree",
			    other->path, first->path, likeness.different, likeness.same);
	if (likeness.different)
		warning("%u sectors differ between %s and the files before it, as if the disk was written in between; %s",
			likeness.different, other->path,
			image_is_all_ibm(&other->image) ?
				"they count as bad, and have the first file's data" :
				"they count as bad, unless a misreading is outvoted");
	else if (!likeness.same && !likeness.same_filler)
		warning("%s has no good sector in common with the files before it, so nothing shows that it is of the same disk",
			other->path);
	return 0;
}

/* The sources must be open. */
int sources_merge(struct source *sources, u32 count)
{
	struct merged_flux *captures __auto_free = must_calloc(count, sizeof(*captures));
	u32 with_flux = 0;

	for (struct source *source = sources; source < sources + count; source++) {
		u32 stride;

		if (source_read(source))
			return -1;
		stride = go_by_cylinder(source);
		if (source->flux)
			captures[with_flux++] = (struct merged_flux){ source->flux, stride };
		if (source == sources)
			continue;
		if (check_same_disk(sources, source) ||
		    image_merge(&sources->image, &source->image))
			return -1;
		sources->image.flawed |= source->image.flawed;
		image_free(&source->image);
	}
	return image_pool_votes(&sources->image, captures, with_flux);
}
