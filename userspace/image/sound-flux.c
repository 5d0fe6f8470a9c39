// SPDX-License-Identifier: GPL-2.0
/* A file's flux, less whatever cannot be read. A flaw then costs only its own track or revolution. */
#include "image/kind.h"

struct sound_flux {
	struct flux_source source;
	struct flux_source *file;
	struct image *image;
	u32 position, head;
	bool noted[IMAGE_CYLINDERS][2]; /* a track may be read more than once */
};

static void note_flaw(struct sound_flux *flux)
{
	describe_failure("cylinder %u head %u: %s", flux->position, flux->head, failure());
	if (!flux->noted[flux->position][flux->head])
		image_note_flaw(flux->image, NULL, 0);
	flux->noted[flux->position][flux->head] = true;
}

static int select_track(struct flux_source *source, u32 position, u32 head)
{
	struct sound_flux *flux = container_of(source, struct sound_flux, source);
	const int turns = flux->file->select(flux->file, position, head);

	flux->position = position;
	flux->head = head;
	source->indexed = flux->file->indexed;
	if (turns < 0)
		note_flaw(flux);
	return max(turns, 0);
}

static int read_turn(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn)
{
	struct sound_flux *flux = container_of(source, struct sound_flux, source);

	if (!flux->file->read(flux->file, revolution, ns, turn))
		return 0;
	note_flaw(flux);
	*turn = (struct turn){ { ns, flux_append(ns, 0, SHUGART_PERIOD_300_NS) },
			       SHUGART_PERIOD_300_NS };
	return 0;
}

static void release(struct flux_source *source)
{
	flux_source_release(container_of(source, struct sound_flux, source)->file);
}

/* @file must outlast the result. Its flaws are noted in @image. */
struct flux_source *sound_flux_of(struct flux_source *file, struct image *image)
{
	struct sound_flux *flux = must_calloc(1, sizeof(*flux));

	flux->source =
		(struct flux_source){ select_track, read_turn, release, .indexed = file->indexed };
	flux->file = file;
	flux->image = image;
	return &flux->source;
}
