// SPDX-License-Identifier: GPL-2.0
/*
 * decoder: decodes high-density revolutions of random data, as the driver does.
 * decoder MODE: finds that 12 ms of data in that IBM mode, from 0, has no ID of any format.
 *
 * It prints how many times it has done so, or 0 if there is no such mode. Callgrind then has
 * the instructions that they took.
 */
#include <err.h>
#include <stdio.h>
#include <valgrind/callgrind.h>

#include "../support/medium.h"
#include "format/named.h"

#define TRACKS 64
#define LISTEN_NS (12 * NSEC_PER_MSEC)

static u16 flux[TRACKS][SHUGART_MAX_FLUX];
static u32 counts[TRACKS];
static struct shugart_decoder decoder;

static void make_track(struct shugart_track_map *track, u32 number)
{
	struct shugart_encoder encoder = { track->mode, 0, flux[number], SHUGART_MAX_FLUX };
	u8 data[SHUGART_MAX_TRACK_BYTES];
	s32 before = 0;

	random_fill(data, sizeof(data));
	shugart_ibm_lay_out(track, SHUGART_PERIOD_300_NS);
	counts[number] = shugart_ibm_encode_track(&encoder, track, data, SHUGART_PERIOD_300_NS);
	for (u32 i = 0; i < counts[number]; i++) {
		s32 jitter = (s32)random_below(201) - 100;

		flux[number][i] += jitter - before;
		before = jitter;
	}
}

static u32 decode(struct shugart_mode mode, struct shugart_flux turn)
{
	struct shugart_header header;
	struct shugart_field field;
	u32 cursor = 0, good = 0;
	u8 payload[512];

	while (shugart_ibm_find_id(&decoder, mode, turn, &cursor, &header)) {
		if (shugart_ibm_read_data(&decoder, mode, shugart_flux_from(turn, cursor), 0,
					  payload, sizeof(payload), &field))
			continue;
		good += shugart_field_good(&field);
		cursor += field.end;
	}
	return good;
}

static u32 decode_tracks(void)
{
	struct shugart_disk_map map;
	struct shugart_track_map track;

	shugart_named_map(shugart_named_find("pc-1440"), &map);
	shugart_map_track(&map, 0, &track);
	for (u32 i = 0; i < TRACKS; i++)
		make_track(&track, i);

	CALLGRIND_TOGGLE_COLLECT;
	for (u32 i = 0; i < TRACKS; i++)
		if (decode(track.mode, (struct shugart_flux){ flux[i], counts[i] }) != track.count)
			errx(1, "track %u did not decode", i);
	CALLGRIND_TOGGLE_COLLECT;
	return TRACKS;
}

static u32 listen_to_data(u32 mode)
{
	static struct specimen specimen;

	if (mode >= shugart_ibm_format.mode_count)
		return 0;
	for (u32 i = 0; i < TRACKS; i++) {
		struct shugart_sight sight;
		struct shugart_flux window;

		specimen_make(&specimen, shugart_ibm_format.modes[mode], sizeof(specimen.payload));
		window = specimen_play(&specimen, &(struct wear){ .jitter_ns = 100 });
		window.count = shugart_flux_within(window, LISTEN_NS);
		CALLGRIND_TOGGLE_COLLECT;
		if (shugart_recognise(&decoder, window, SHUGART_PERIOD_300_NS, &sight))
			errx(1, "a data field passed for an ID");
		CALLGRIND_TOGGLE_COLLECT;
	}
	return TRACKS;
}

int main(int argc, char **argv)
{
	printf("%u\n", argc == 1 ? decode_tracks() : listen_to_data(strtoul(argv[1], NULL, 10)));
	return 0;
}
