// SPDX-License-Identifier: GPL-2.0
/* Makes the simulator's disks from raw images, and reads them back. */
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../sim/surface.h"
#include "codec/decoder.h"
#include "common/spec.h"

static const char usage[] =
	"usage: simdisk make FORMAT SURFACE IMAGE [OPTION]...\n"
	"       simdisk blank FORMAT SURFACE [--holes N]\n"
	"       simdisk copy FORMAT SURFACE OLD_SURFACE\n"
	"       simdisk read FORMAT SURFACE IMAGE    lists the bad sectors\n"
	"       simdisk read FORMAT SURFACE IMAGE OLD_SURFACE OLD_IMAGE\n"
	"                                            decodes only the tracks that have changed\n"
	"       simdisk ids FORMAT SURFACE TRACK     lists them from the index\n"
	"       simdisk places FORMAT SURFACE TRACK  each with its time in us and its mark\n"
	"       simdisk size FORMAT\n"
	"A 48 tpi disk is one whose FORMAT has double-step. Options:\n"
	"  --360  --interleave N  --skew N  --rotate PERCENT  --holes N\n"
	"  --no-index-mark  --deleted  --other-marks  --gap BYTES  --foreign\n"
	"  --bad-crc BYTE  --no-data BYTE  --no-id BYTE  --unformatted BYTE\n"
	"  --twin BYTE  gives that sector the ID of its track's first";

enum {
	INTERLEAVE,
	SKEW,
	ROTATE,
	HOLES,
	BAD_CRC,
	NO_DATA,
	NO_ID,
	UNFORMATTED,
	RPM_360,
	NO_INDEX_MARK,
	DELETED,
	OTHER_MARKS,
	GAP,
	FOREIGN,
	TWIN,
	SETTINGS
};

static const struct option options[] = {
	{ "interleave", required_argument, NULL, INTERLEAVE },
	{ "skew", required_argument, NULL, SKEW },
	{ "rotate", required_argument, NULL, ROTATE },
	{ "holes", required_argument, NULL, HOLES },
	{ "bad-crc", required_argument, NULL, BAD_CRC },
	{ "no-data", required_argument, NULL, NO_DATA },
	{ "no-id", required_argument, NULL, NO_ID },
	{ "unformatted", required_argument, NULL, UNFORMATTED },
	{ "360", no_argument, NULL, RPM_360 },
	{ "no-index-mark", no_argument, NULL, NO_INDEX_MARK },
	{ "deleted", no_argument, NULL, DELETED },
	{ "other-marks", no_argument, NULL, OTHER_MARKS },
	{ "gap", required_argument, NULL, GAP },
	{ "foreign", no_argument, NULL, FOREIGN },
	{ "twin", required_argument, NULL, TWIN },
	{},
};

static u32 setting[SETTINGS] = {
	[INTERLEAVE] = 1,  [BAD_CRC] = U32_MAX,	    [NO_DATA] = U32_MAX,
	[NO_ID] = U32_MAX, [UNFORMATTED] = U32_MAX, [TWIN] = U32_MAX,
};

static struct shugart_geometry geometry;
static u32 period_ns = SHUGART_PERIOD_300_NS;
static struct sim_surface surface;
static u8 image[SHUGART_MAX_TRACKS * SHUGART_MAX_TRACK_BYTES];
static u16 flux[SHUGART_MAX_FLUX];
static struct shugart_decoder decoder;

/* configfs wants a surface in one write. */
static void transfer(const char *path, bool out, void *buffer, size_t size)
{
	int fd = open(path, out ? O_WRONLY | O_CREAT | O_TRUNC : O_RDONLY, 0644);
	ssize_t done = 0;

	for (u8 *at = buffer; fd >= 0 && size; at += done, size -= done) {
		done = out ? write(fd, at, size) : read(fd, at, size);
		if (done <= 0)
			errx(2, "%s: too short, or not writable", path);
	}
	if (fd < 0 || close(fd))
		err(2, "%s", path);
}

static void magnetise(const struct shugart_track *track, int count)
{
	const u64 per_ns = (1ULL << 56) / period_ns;
	u32 number = track->position * 2 + track->head;
	u64 ns = (u64)period_ns * setting[ROTATE] / 100;

	surface.recorded[number] = true;
	for (int i = 0; i < count; i++) {
		u32 angle = (ns += flux[i]) * per_ns >> 24;
		struct sim_arc *arc = &surface.arc[number][angle >> SIM_ARC_SHIFT];
		u16 offset = angle >> SIM_OFFSET_SHIFT, at = arc->count++;

		for (; at && arc->offset[at - 1] > offset; at--)
			arc->offset[at] = arc->offset[at - 1];
		arc->offset[at] = offset;
	}
}

static void make_track(u32 number)
{
	static u8 data[SHUGART_MAX_TRACK_BYTES];
	u32 base = shugart_geometry_offset(&geometry, number), size;
	struct shugart_encoder encoder = {
		.flux = flux,
		.size = ARRAY_SIZE(flux),
	};
	struct shugart_track track;
	struct shugart_gaps gaps;
	u8 first;

	if (shugart_geometry_find(&geometry, setting[UNFORMATTED]) == number)
		return;
	shugart_geometry_track(&geometry, number, &track);
	first = track.id[0].number;
	size = shugart_sector_bytes(track.size_code);
	shugart_track_interleave(&track, setting[INTERLEAVE], setting[SKEW] * number);
	for (u32 slot = 0; slot < track.sectors; slot++) {
		u32 offset = base + (track.id[slot].number - first) * size;

		memcpy(data + (size_t)slot * size, image + offset, size);
		if (setting[DELETED] && slot % 2)
			track.flags[slot] |= SHUGART_SECTOR_DELETED;
		if (setting[OTHER_MARKS] && slot % 3)
			track.flags[slot] |= SHUGART_SECTOR_OTHER_MARK;
		if (offset == setting[TWIN])
			track.id[slot].number = first;
		if (offset == setting[BAD_CRC])
			track.flags[slot] |= SHUGART_SECTOR_BAD_CRC;
		if (offset == setting[NO_DATA])
			track.flags[slot] |= SHUGART_SECTOR_NO_DATA;
		if (offset == setting[NO_ID])
			track.id[slot].number = 0xf7;
	}

	if (shugart_track_gaps(track.mode, track.sectors, track.size_code, period_ns, &gaps))
		errx(2, "the sectors do not fit");
	gaps.index_mark &= !setting[NO_INDEX_MARK];
	gaps.gap3 = setting[GAP] ?: gaps.gap3;
	encoder.mode = track.mode;
	if (setting[FOREIGN]) {
		/* Legal flux, with no mark in it. */
		for (u32 i = 0; i < gaps.total; i++)
			shugart_encode_bytes(&encoder, image[base + i], 1);
		magnetise(&track, shugart_encode_finish(&encoder));
		return;
	}
	magnetise(&track, shugart_encode_track(&encoder, &track, data, &gaps));
}

/* A turn and a quarter. */
static struct shugart_flux sense(const struct shugart_track *track)
{
	const struct sim_arc *arcs = surface.arc[track->position * 2 + track->head];
	u32 count = 0;
	u64 last = 0;

	for (u64 a = 0; a < SIM_ARCS * 5 / 4; a++) {
		const struct sim_arc *arc = &arcs[a % SIM_ARCS];

		for (u32 i = 0; i < arc->count; i++) {
			u64 ns = (a << SIM_ARC_SHIFT | arc->offset[i] << SIM_OFFSET_SHIFT) *
					 period_ns >>
				 32;

			flux[count++] = min_t(u64, ns - last, U16_MAX);
			last = ns;
		}
	}
	return (struct shugart_flux){ flux, count };
}

enum listing { LIST_BAD, LIST_IDS, LIST_PLACES };

static int read_track(u32 number, enum listing listing)
{
	u32 base = shugart_geometry_offset(&geometry, number), cursor = 0, size;
	u8 payload[SHUGART_FIELD_MAX];
	struct shugart_header header;
	struct shugart_track track;
	struct shugart_field field;
	struct shugart_flux turn;
	u64 good = 0, seen = 0;

	shugart_geometry_track(&geometry, number, &track);
	size = shugart_sector_bytes(track.size_code);
	turn = sense(&track);
	while (good != shugart_track_all(&track) &&
	       shugart_find_id(&decoder, track.mode, turn, &cursor, &header)) {
		int slot = shugart_track_find(&track, header.id);

		if (slot < 0)
			continue;
		if (listing == LIST_IDS && !(seen & BIT_ULL(slot)))
			printf("%s%u", seen ? " " : "", header.id.number);
		seen |= BIT_ULL(slot);
		if (shugart_read_data(&decoder, track.mode, shugart_flux_from(turn, cursor), 0,
				      payload, size, &field) ||
		    !field.crc_ok)
			continue;
		memcpy(image + base + (size_t)slot * size, payload, size);
		if (listing == LIST_PLACES && !(good & BIT_ULL(slot)))
			printf("%u %u %x\n", header.id.number,
			       shugart_flux_ns(turn.ns, cursor) / 1000, field.mark);
		good |= BIT_ULL(slot);
		cursor += field.end;
	}
	for (u32 slot = 0; slot < track.sectors && listing == LIST_BAD; slot++)
		if (!(good & BIT_ULL(slot)))
			printf("%u\n", base + slot * size);
	return good != shugart_track_all(&track);
}

static bool is_unchanged(u32 number, const struct sim_surface *old)
{
	struct shugart_track track;

	shugart_geometry_track(&geometry, number, &track);
	number = track.position * 2 + track.head;
	return old && !memcmp(surface.arc[number], old->arc[number], sizeof(*old->arc));
}

static const struct sim_surface *map_surface(const char *path)
{
	int fd = open(path, O_RDONLY);
	void *map =
		fd < 0 ? MAP_FAILED :
			 mmap(NULL, sizeof(surface), PROT_READ, MAP_PRIVATE | MAP_POPULATE, fd, 0);

	if (map == MAP_FAILED)
		err(2, "%s", path);
	close(fd);
	return map;
}

int main(int argc, char **argv)
{
	const char *command, *why;
	u32 tracks, bytes, number;
	int option, bad = 0;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1)
		if (option >= SETTINGS || !parse_number(optarg ?: "1", U32_MAX, &setting[option]))
			errx(2, usage);
	argv += optind;
	argc -= optind;
	if (argc < 2)
		errx(2, usage);
	why = spec_parse(argv[1], &geometry);
	if (why)
		errx(2, "%s: %s", argv[1], why);
	if (setting[RPM_360] ||
	    (shugart_format_of(&geometry) && shugart_format_of(&geometry)->rpm == 360))
		period_ns = SHUGART_PERIOD_360_NS;
	shugart_geometry_set_period(&geometry, period_ns);
	tracks = shugart_geometry_tracks(&geometry);
	bytes = shugart_geometry_bytes(&geometry);
	surface.high_density = shugart_mode_is_high(geometry.side->mode);
	surface.holes = setting[HOLES];
	command = argv[0];

	if (!strcmp(command, "size")) {
		printf("%u\n", bytes);
	} else if (!strcmp(command, "blank") && argc == 3) {
		transfer(argv[2], true, &surface, sizeof(surface));
	} else if (!strcmp(command, "make") && argc == 4) {
		transfer(argv[3], false, image, bytes);
		for (number = 0; number < tracks; number++)
			make_track(number);
		transfer(argv[2], true, &surface, sizeof(surface));
	} else if (!strcmp(command, "copy") && argc == 4) {
		transfer(argv[2], true, (void *)map_surface(argv[3]), sizeof(surface));
	} else if (!strcmp(command, "read") && (argc == 4 || argc == 6)) {
		const struct sim_surface *old = argc == 6 ? map_surface(argv[4]) : NULL;

		if (old)
			transfer(argv[5], false, image, bytes);
		transfer(argv[2], false, &surface, sizeof(surface));
		for (number = 0; number < tracks; number++)
			if (!is_unchanged(number, old))
				bad |= read_track(number, LIST_BAD);
		transfer(argv[3], true, image, bytes);
	} else if ((!strcmp(command, "ids") || !strcmp(command, "places")) && argc == 4 &&
		   parse_number(argv[3], tracks - 1, &number)) {
		transfer(argv[2], false, &surface, sizeof(surface));
		bad = read_track(number, *command == 'i' ? LIST_IDS : LIST_PLACES);
	} else {
		errx(2, usage);
	}
	return bad;
}
