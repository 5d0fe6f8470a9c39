// SPDX-License-Identifier: GPL-2.0
/* Makes the simulator's disks from raw images, and reads them back. */
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../sim/surface.h"
#include "common/spec.h"
#include "format/ibm/decode.h"
#include "format/ibm/encode.h"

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
	"  --twin BYTE  gives that sector the ID of its track's first\n"
	"  --over       formats over what SURFACE holds\n"
	"  --stray NUMBER  adds that sector to the tracks of --from BYTE --to BYTE\n"
	"  --scratch    takes the last sector off those tracks; --dead takes all\n"
	"  --tight      has gaps of 2 bytes and preambles of 3, as on an Atari's 11 sectors";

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
	OVER,
	STRAY,
	FROM,
	TO,
	SCRATCH,
	DEAD,
	TIGHT,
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
	{ "over", no_argument, NULL, OVER },
	{ "stray", required_argument, NULL, STRAY },
	{ "from", required_argument, NULL, FROM },
	{ "to", required_argument, NULL, TO },
	{ "scratch", no_argument, NULL, SCRATCH },
	{ "dead", no_argument, NULL, DEAD },
	{ "tight", no_argument, NULL, TIGHT },
	{},
};

static u32 setting[SETTINGS] = {
	[INTERLEAVE] = 1,  [BAD_CRC] = U32_MAX,	    [NO_DATA] = U32_MAX,
	[NO_ID] = U32_MAX, [UNFORMATTED] = U32_MAX, [TWIN] = U32_MAX,
};

static struct shugart_disk_map map;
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

static void magnetise(const struct shugart_track_map *track, int count)
{
	const u64 per_ns = (1ULL << 56) / period_ns;
	u32 number = track->position * 2 + track->head;
	u64 ns = (u64)period_ns * setting[ROTATE] / 100;

	if (count < 0)
		errx(2, "the sectors do not fit");
	memset(surface.arc[number], 0, sizeof(*surface.arc));
	surface.recorded[number] = count > 0;
	for (int i = 0; i < count; i++) {
		u32 angle = (ns += flux[i]) * per_ns >> 24;
		struct sim_arc *arc = &surface.arc[number][angle >> SIM_ARC_SHIFT];
		u16 offset = angle >> SIM_OFFSET_SHIFT, at = arc->count++;

		for (; at && arc->offset[at - 1] > offset; at--)
			arc->offset[at] = arc->offset[at - 1];
		arc->offset[at] = offset;
	}
}

/* Sectors as close together as a formatter can put them. */
static int encode_tightly(struct shugart_encoder *encoder, const struct shugart_track_map *track,
			  const u8 *data)
{
	shugart_encode_bytes(encoder, 0x4e, 10);
	for (u32 slot = 0; slot < track->count; slot++) {
		const struct shugart_sector *sector = &track->sector[slot];
		u16 crc = shugart_ibm_field_crc(track->mode, IBM_MARK_ID, (const u8 *)&sector->id,
						IBM_ID_BYTES);
		const u8 rest[] = { IBM_MARK_ID,
				    sector->id.cylinder,
				    sector->id.head,
				    sector->id.number,
				    sector->id.size_code,
				    crc >> 8,
				    crc };

		shugart_encode_bytes(encoder, 0, 3);
		shugart_encode_words(encoder, rest, 0, 3, IBM_MFM_SYNC);
		shugart_encode_words(encoder, rest, 1, sizeof(rest), 0);
		shugart_encode_bytes(encoder, 0x4e, 22);
		shugart_ibm_encode_field(encoder, IBM_MARK_DATA, data + sector->offset,
					 sector->size, false);
		shugart_encode_bytes(encoder, 0x4e, 2);
	}
	shugart_encode_bytes(encoder, 0x4e,
			     period_ns / shugart_bytes_ns(track->mode, 1) -
				     encoder->cells / SHUGART_CELLS_PER_BYTE);
	return shugart_encode_finish(encoder);
}

static void add_oddities(struct shugart_track_map *track, u32 base, u8 first)
{
	for (u32 slot = 0; slot < track->count; slot++) {
		struct shugart_sector *sector = &track->sector[slot];
		u32 offset = base + sector->offset;

		if (setting[DELETED] && slot % 2)
			sector->flags |= SHUGART_SECTOR_DELETED;
		if (setting[OTHER_MARKS] && slot % 3)
			sector->flags |= SHUGART_SECTOR_OTHER_MARK;
		if (offset == setting[TWIN])
			sector->id.number = first;
		if (offset == setting[BAD_CRC])
			sector->flags |= SHUGART_SECTOR_BAD_CRC;
		if (offset == setting[NO_DATA])
			sector->flags |= SHUGART_SECTOR_NO_DATA;
		if (offset == setting[NO_ID])
			sector->id.number = 0xf7;
	}
}

static int encode(struct shugart_encoder *encoder, struct shugart_track_map *track, const u8 *data,
		  bool scratched)
{
	struct shugart_sector *sector = track->sector;

	if (setting[TIGHT])
		return encode_tightly(encoder, track, data);
	if (shugart_ibm_lay_out(track, period_ns))
		return -ENOSPC;
	if (setting[NO_INDEX_MARK])
		sector->flags &= ~SHUGART_SECTOR_AFTER_INDEX_MARK;
	for (u32 slot = 1; slot < track->count && setting[GAP]; slot++)
		sector[slot].angle_ns =
			sector[slot - 1].angle_ns +
			shugart_bytes_ns(track->mode,
					 shugart_ibm_sector_span(track->mode,
								 sector[slot - 1].size) +
						 setting[GAP]);
	track->count -= scratched;
	if (!setting[FOREIGN])
		return shugart_ibm_encode_track(encoder, track, data, period_ns);

	/* Legal flux, with no mark in it. */
	shugart_encode_words(encoder, data, 1, period_ns / shugart_bytes_ns(track->mode, 1), 0);
	return shugart_encode_finish(encoder);
}

static void make_track(u32 number)
{
	u32 base = shugart_map_offset(&map, number);
	bool chosen = base >= setting[FROM] && base <= setting[TO];
	struct shugart_encoder encoder = { .flux = flux, .size = ARRAY_SIZE(flux) };
	struct shugart_track_map track;
	struct shugart_id first;

	shugart_map_track(&map, number, &track);
	if (shugart_map_find(&map, setting[UNFORMATTED]) == number || (chosen && setting[DEAD])) {
		magnetise(&track, 0);
		return;
	}
	first = track.sector->id;
	shugart_track_interleave(&track, setting[INTERLEAVE], setting[SKEW] * number);
	add_oddities(&track, base, first.number);
	first.number = setting[STRAY];
	if (chosen && setting[STRAY])
		shugart_track_add(&track, first);
	encoder.mode = track.mode;
	magnetise(&track, encode(&encoder, &track, image + base, chosen && setting[SCRATCH]));
}

/* A turn and a quarter. */
static struct shugart_flux sense(const struct shugart_track_map *track)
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
	u32 base = shugart_map_offset(&map, number), cursor = 0;
	u8 payload[SHUGART_FIELD_MAX];
	struct shugart_header header;
	struct shugart_track_map track;
	struct shugart_field field;
	struct shugart_flux turn;
	u64 good = 0, seen = 0;

	shugart_map_track(&map, number, &track);
	turn = sense(&track);
	while (good != shugart_track_all(&track) &&
	       shugart_ibm_find_id(&decoder, track.mode, turn, &cursor, &header)) {
		int slot = shugart_track_find(&track, header.id);

		if (slot < 0)
			continue;
		if (listing == LIST_IDS && !(seen & BIT_ULL(slot)))
			printf("%s%u", seen ? " " : "", header.id.number);
		seen |= BIT_ULL(slot);
		if (shugart_ibm_read_data(&decoder, track.mode, shugart_flux_from(turn, cursor), 0,
					  payload, track.sector[slot].size, &field) ||
		    !field.crc_ok)
			continue;
		memcpy(image + base + track.sector[slot].offset, payload, track.sector[slot].size);
		if (listing == LIST_PLACES && !(good & BIT_ULL(slot)))
			printf("%u %u %x\n", header.id.number,
			       shugart_flux_ns(turn.ns, cursor) / 1000, field.mark);
		good |= BIT_ULL(slot);
		cursor += field.end;
	}
	for (u32 slot = 0; slot < track.count && listing == LIST_BAD; slot++)
		if (!(good & BIT_ULL(slot)))
			printf("%u\n", base + track.sector[slot].offset);
	return good != shugart_track_all(&track);
}

static bool is_unchanged(u32 number, const struct sim_surface *old)
{
	struct shugart_track_map track;

	shugart_map_track(&map, number, &track);
	number = track.position * 2 + track.head;
	return old && !memcmp(surface.arc[number], old->arc[number], sizeof(*old->arc));
}

static const struct sim_surface *map_surface(const char *path)
{
	int fd = open(path, O_RDONLY);
	void *pages =
		fd < 0 ? MAP_FAILED :
			 mmap(NULL, sizeof(surface), PROT_READ, MAP_PRIVATE | MAP_POPULATE, fd, 0);

	if (pages == MAP_FAILED)
		err(2, "%s", path);
	close(fd);
	return pages;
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
	why = spec_parse(argv[1], &map);
	if (why)
		errx(2, "%s: %s", argv[1], why);
	if (setting[RPM_360] ||
	    (shugart_named_match(&map) && shugart_named_match(&map)->rpm == 360))
		period_ns = SHUGART_PERIOD_360_NS;
	shugart_map_set_period(&map, period_ns);
	tracks = shugart_map_tracks(&map);
	bytes = shugart_map_bytes(&map);
	surface.high_density = shugart_mode_is_high(shugart_map_mode(&map));
	surface.holes = setting[HOLES];
	command = argv[0];

	if (!strcmp(command, "size")) {
		printf("%u\n", bytes);
	} else if (!strcmp(command, "blank") && argc == 3) {
		transfer(argv[2], true, &surface, sizeof(surface));
	} else if (!strcmp(command, "make") && argc == 4) {
		transfer(argv[3], false, image, bytes);
		if (setting[OVER])
			transfer(argv[2], false, &surface, sizeof(surface));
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
