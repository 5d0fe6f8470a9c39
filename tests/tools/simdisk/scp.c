// SPDX-License-Identifier: GPL-2.0
/* The surface as SuperCard Pro flux, for other programs. Nothing here decodes it. */
#include "image/kinds/scp.h"
#include "simdisk.h"

/* A sector may lie across the index. */
#define REVOLUTIONS 2

/* Each track gets its first revolution. */
void from_scp(const char *path)
{
	static u16 ns[TURN_FLUX_MAX];
	static struct image comment;
	static struct input input;
	struct flux_source *source;
	FILE *file = fopen(path, "r");

	if (!file)
		err(2, "%s", path);
	source = input_begin(&input, file, path) ? NULL : scp_kind.open_flux(&input, &comment);
	if (!source)
		errx(2, "%s: %s", path, failure());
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
	fclose(file);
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
