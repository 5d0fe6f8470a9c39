// SPDX-License-Identifier: GPL-2.0
/* The surface as SuperCard Pro flux, for other programs, and a check on captures. */
#include "image/kinds/scp.h"
#include "simdisk.h"

/* A sector may lie across the index. */
#define REVOLUTIONS 2

/* The file stays open. */
static struct flux_source *open_scp(const char *path)
{
	static struct image comment;
	static struct input input;
	struct flux_source *source;
	FILE *file = fopen(path, "r");

	if (!file)
		err(2, "%s", path);
	source = input_begin(&input, file, path) ? NULL : scp_kind.open_flux(&input, &comment);
	if (!source)
		errx(2, "%s: %s", path, failure());
	return source;
}

/* Each track gets its first revolution. */
void from_scp(const char *path)
{
	static u16 ns[TURN_FLUX_MAX];
	struct flux_source *source = open_scp(path);

	for (u32 number = 0; number < shugart_map_tracks(&map); number++) {
		struct shugart_track_map track;
		struct turn turn;

		shugart_map_track(&map, number, &track);
		if (source->select(source, track.position, track.head) <= 0 ||
		    source->read(source, 0, ns, &turn))
			errx(2, "%s: track %u cannot be read", path, number);
		magnetise(&track, turn.flux);
	}
	flux_source_free(source);
}

/* Only the tracks that differ from @old. Prints where each one's data belongs, and how much. */
void to_scp(const char *path, const struct sim_surface *old)
{
	static struct scp_writer writer;
	FILE *file = fopen(path, "w");

	if (!file)
		err(2, "%s", path);
	scp_create(&writer, file, REVOLUTIONS, 0);
	for (u32 number = 0; number < shugart_map_tracks(&map); number++) {
		struct shugart_track_map track;
		struct shugart_flux both;
		u32 count;

		if (is_unchanged(number, old))
			continue;
		shugart_map_track(&map, number, &track);
		both = sense(&track, 4 * REVOLUTIONS);
		count = both.count / REVOLUTIONS;
		for (u32 i = 0; i < REVOLUTIONS; i++) {
			struct turn turn = { { both.ns + i * count, count }, period_ns };

			if (scp_write_turn(&writer, track.position, track.head, &turn))
				errx(2, "%s: %s", path, failure());
		}
		printf("%u %u\n", shugart_map_offset(&map, number), track.bytes);
	}
	if (scp_finish(&writer) || fclose(file))
		errx(2, "%s: cannot write it", path);
}

/* For each revolution of the first track, prints how many sectors start in it and read plainly. */
void count_turns(const char *path)
{
	static u16 ns[2 * TURN_FLUX_MAX];
	struct flux_source *source = open_scp(path);
	struct scanner *scanner = scanner_create();
	const int turns = source->select(source, 0, 0);

	for (int i = 0; i < turns; i++) {
		struct turn turn, next = {};
		struct image found = {};
		struct track *track = image_track(&found, 0, 0);
		u32 good = 0;

		if (source->read(source, i, ns, &turn) ||
		    (i + 1 < turns && source->read(source, i + 1, ns + turn.flux.count, &next)))
			errx(2, "%s: %s", path, failure());
		scanner_begin(scanner, track);
		scanner_feed(scanner,
			     (struct shugart_flux){ ns, turn.flux.count + next.flux.count / 4 },
			     shugart_flux_within(turn.flux, turn.period_ns), true);
		scanner_end(scanner);
		for (u32 slot = 0; slot < track->count; slot++)
			good += sector_is_good(&track->sector[slot]) &&
				!track->sector[slot].recovered;
		printf("%u\n", good);
		image_free(&found);
	}
	free(scanner);
	flux_source_free(source);
}
