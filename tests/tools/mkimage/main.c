// SPDX-License-Identifier: GPL-2.0
/*
 * mkimage KIND IN OUT: the disk in IN, as a kind of file that shugartctl only reads.
 * tests/cli/peers.sh has other programs confirm what this writes. For KryoFlux, OUT is
 * the start of the streams' names, and TURNS in the environment their revolutions.
 * FORMAT there is a raw image's.
 * BAD lists offsets in a raw image, whose sectors become bad and get other data.
 * With LABELS, each Amiga or Macintosh sector's label is the start of its data.
 */
#include <err.h>
#include <limits.h>

#include "common/spec.h"
#include "format/ibm/ibm.h"
#include "mkimage.h"

#define SAMPLE_HZ 24027428.5714285

static u32 cylinders, heads;
static bool high;

static void write_msa(FILE *file, const struct image *image)
{
	const u32 sectors = image->track[0][0]->count, size = sectors * 512;
	const u8 header[] = { 0x0e, 0x0f, 0, sectors, 0, heads - 1, 0, 0, 0, cylinders - 1 };

	fwrite(header, sizeof(header), 1, file);
	image_for_each(image, cylinder, head) {
		u8 data[SHUGART_MAX_TRACK_BYTES] = {}, packed[4 * SHUGART_MAX_TRACK_BYTES];
		u32 length = 0, run;

		for (u32 i = 0; i < sectors; i++) {
			const struct sector *sector = &image->track[cylinder][head]->sector[i];

			memcpy(data + (sector->id.number - 1) * 512, sector->data, 512);
		}
		for (u32 at = 0; at < size; at += run) {
			for (run = 1; at + run < size && data[at + run] == data[at];)
				run++;
			if (run < 4 && data[at] != 0xe5)
				memset(packed + length, data[at], run);
			else
				memcpy(packed + length, (u8[]){ 0xe5, data[at], run >> 8, run }, 4);
			length += run < 4 && data[at] != 0xe5 ? run : 4;
		}
		put_le(file, __builtin_bswap16(min(length, size)), 2);
		fwrite(length < size ? packed : data, min(length, size), 1, file);
	}
}

static void put_d88(FILE *file, const struct image *image, u32 step)
{
	u32 table[164] = {}, size = 688;
	char name[26] = {};

	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];

		table[cylinder * step + head] = track->count ? size : 0;
		size += 16 * track->count + track->bytes;
	}
	snprintf(name, 17, "%s", image->comment ?: "");
	fwrite(name, sizeof(name), 1, file);
	putc(0, file);
	putc(high ? 0x20 : (step == 1 ? 0x30 : 0) + (cylinders > 42 ? 0x10 : 0), file);
	put_le(file, size, 4);
	for (u32 i = 0; i < ARRAY_SIZE(table); i++)
		put_le(file, table[i], 4);
	image_for_each(image, cylinder, head) {
		const struct track *track = image->track[cylinder][head];

		for (const struct sector *at = track->sector; at < track->sector + track->count;
		     at++) {
			const u8 deleted = at->flags & SHUGART_SECTOR_DELETED ? 0x10 : 0;

			fwrite(&at->id, 4, 1, file);
			put_le(file, track->count, 2);
			putc(at->mode.encoding == SHUGART_FM ? 0x40 : 0, file);
			putc(deleted, file);
			putc(at->flags & SHUGART_SECTOR_NO_DATA ? 0xf0 :
			     sector_is_good(at)			? deleted :
								  0xb0,
			     file);
			put_times(file, 0, 5);
			put_le(file, sector_bytes(at), 2);
			fwrite(at->data, sector_bytes(at), 1, file);
		}
	}
}

static void write_d88(FILE *file, const struct image *image)
{
	put_d88(file, image, 2);
}

static void write_d88_one_sided(FILE *file, const struct image *image)
{
	put_d88(file, image, 1);
}

static void put_dmk_field(FILE *file, struct shugart_mode mode, u8 mark, const void *payload,
			  u32 length, bool bad)
{
	const u32 times = mode.encoding == SHUGART_FM ? 2 : 1;
	const u16 crc = shugart_ibm_field_crc(mode, mark, payload, length) ^ bad;

	put_times(file, 0, 12);
	put_times(file, 0xa1, times == 1 ? 3 : 0);
	put_times(file, mark, times);
	for (u32 i = 0; i < length; i++)
		put_times(file, ((const u8 *)payload)[i], times);
	put_times(file, crc >> 8, times);
	put_times(file, crc, times);
	put_times(file, shugart_ibm_framing(mode)->filler, 22);
}

static void write_dmk(FILE *file, const struct image *image)
{
	const u32 length = high ? 0x3180 : 0x1900;

	put_le(file, cylinders << 8 | length << 16, 4);
	putc(heads == 1 ? 0x10 : 0, file);
	put_times(file, 0, 11);
	for (u32 number = 0; number < cylinders * heads; number++) {
		const struct track *track = image->track[number / heads][number % heads];
		const long start = 16 + number * length;
		u16 pointers[64] = {};

		put_times(file, 0, sizeof(pointers));
		put_times(file, 0x4e, 32);
		for (u32 i = 0; track && i < track->count; i++) {
			const struct sector *at = &track->sector[i];

			pointers[i] = htole16(ftell(file) - start +
					      (at->mode.encoding == SHUGART_FM ? 12 : 0x8000 + 15));
			put_dmk_field(file, at->mode, IBM_MARK_ID, &at->id, 4,
				      at->flags & SECTOR_BAD_ID);
			if (at->flags & SHUGART_SECTOR_NO_DATA)
				put_times(file, 0x4e, 64);
			else
				put_dmk_field(file, at->mode, shugart_ibm_flags_mark(at->flags),
					      at->data, sector_bytes(at), !sector_is_good(at));
		}
		if (ftell(file) > start + length)
			errx(2, "a track is too long");
		put_times(file, 0x4e, start + length - ftell(file));
		fseek(file, start, SEEK_SET);
		fwrite(pointers, sizeof(pointers), 1, file);
		fseek(file, 0, SEEK_END);
	}
}

static void put_block(FILE *file, u8 type, u32 position, u32 length)
{
	put_le(file, 13 | type << 8 | length << 16, 4);
	put_le(file, position, 4);
	put_times(file, 0, length - 4);
}

/* Returns the stream's new length. Every kind of code gets its turn. */
static u32 put_codes(FILE *file, struct shugart_flux flux, u32 position)
{
	double exact = 0;

	for (u32 i = 0; i < flux.count; i++) {
		u32 ticks = (u32)(exact += flux.ns[i] * SAMPLE_HZ / 1e9);
		u32 bytes = i % 1000 == 1 ? 3 : ticks > 255 || ticks < 14 || i % 1000 == 2 ? 2 : 1;

		exact -= ticks;
		if (i % 3000 < 3) {
			put_le(file, 8 + i % 3000, 1 + i % 3000);
			position += 1 + i % 3000;
			put_block(file, 1, position, 8);
		}
		put_times(file, 12, bytes == 3);
		put_times(file, ticks >> 8, bytes > 1);
		putc((u8)ticks, file);
		position += bytes;
	}
	return position;
}

/* As the device does, begin before an index pulse, and report each a while after it came. */
static void write_stream(FILE *file, struct shugart_flux turn)
{
	static const char text[] = "name=mkimage, sck=24027428.5714285, ick=3003428.5714285625";
	const u32 turns = strtoul(getenv("TURNS") ?: "3", NULL, 10);
	u32 position, index;

	put_le(file, 13 | 4 << 8 | sizeof(text) << 16, 4);
	fwrite(text, sizeof(text), 1, file);
	position = put_codes(file, shugart_flux_from(turn, turn.count / 2), 0);
	for (u32 i = 0; i < turns; i++) {
		index = position;
		position = put_codes(file, turn, position);
		put_block(file, 2, index, 12);
	}
	index = position;
	position = put_codes(file, (struct shugart_flux){ turn.ns, turn.count / 50 }, position);
	put_block(file, 2, index, 12);
	put_block(file, 3, position, 8);
	put_times(file, 13, 7);
}

static void write_diskcopy(FILE *file, const struct image *image)
{
	if (kind_write(&diskcopy_kind, file, image, NULL))
		errx(2, "%s", failure());
}

static void write_checkpoint(FILE *file, const struct image *image)
{
	kind_write(&checkpoint_kind, file, image, NULL);
}

static void give_labels(struct track *track)
{
	for (struct sector *at = track->sector; at < track->sector + track->count; at++)
		memcpy(at->label.bytes, at->data, shugart_format_for(at->mode)->label_size);
}

static FILE *create(const char *path)
{
	FILE *file = fopen(path, "wb");

	if (!file)
		err(2, "%s", path);
	return file;
}

static int write_streams(const char *prefix, const struct image *image)
{
	struct flux_source *flux = flux_of_image(image);
	static u16 ns[TURN_FLUX_MAX];
	int err = 0;

	image_for_each(image, cylinder, head) {
		char path[PATH_MAX];
		struct turn turn;
		FILE *file;

		if (flux->select(flux, cylinder, head) != 1 || flux->read(flux, 0, ns, &turn))
			errx(2, "a track has no flux");
		snprintf(path, sizeof(path), "%s%02u.%u.raw", prefix, cylinder, head);
		file = create(path);
		write_stream(file, turn.flux);
		err |= fclose(file);
	}
	flux_source_free(flux);
	return !!err;
}

static void spoil(struct image *image, u32 offset)
{
	const u32 number = shugart_map_find(&image->map, offset);
	struct shugart_track_map plan;
	struct track *track = image_planned_track(image, number, &plan);

	offset -= shugart_map_offset(&image->map, number);
	for (u32 slot = 0; slot < plan.count; slot++) {
		struct sector *sector = track_find(track, plan.sector[slot].id);

		if (offset - plan.sector[slot].offset >= plan.sector[slot].size)
			continue;
		sector->flags = SHUGART_SECTOR_BAD_CRC;
		for (u32 i = 0; i < sector_bytes(sector); i++)
			sector->data[i] ^= i * 37 | 1;
	}
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*write)(FILE *file, const struct image *image);
	} writers[] = {
		{ "msa", write_msa },
		{ "d88", write_d88 },
		{ "d88-one-sided", write_d88_one_sided },
		{ "dmk", write_dmk },
		{ "td0", write_td0 },
		{ "td0-lzw", write_td0_lzw },
		{ "td0-lzhuf", write_td0_lzhuf },
		{ "diskcopy", write_diskcopy },
		{ "checkpoint", write_checkpoint },
	};
	static struct input input;
	static struct image image;
	const char *format = getenv("FORMAT");
	struct shugart_disk_map map;
	const struct kind *kind;
	FILE *file;

	if (argc != 4)
		errx(2, "usage: mkimage KIND IN OUT");
	if (format && spec_parse(format, &map))
		errx(2, "FORMAT is not a format");
	input.options.format = format ? &map : NULL;
	file = open_regular(argv[2]);
	kind = file && !input_begin(&input, file, argv[2]) ? kind_of_input(&input) : NULL;
	if (!kind || !kind->read || kind->read(&input, &image))
		errx(2, "%s: no sectors: %s", argv[2], failure());
	for (char *bad = getenv("BAD"); bad && *bad;)
		spoil(&image, strtoul(bad, &bad, 0));
	image_for_each(&image, cylinder, head) {
		cylinders = cylinder + 1;
		heads = max(heads, head + 1);
		high |= shugart_mode_is_high(image.track[cylinder][head]->mode);
		if (getenv("LABELS"))
			give_labels(image.track[cylinder][head]);
	}

	if (!strcmp(argv[1], "kryoflux"))
		return write_streams(argv[3], &image);
	for (u32 i = 0; i < ARRAY_SIZE(writers); i++) {
		if (strcmp(argv[1], writers[i].name) != 0)
			continue;
		file = create(argv[3]);
		writers[i].write(file, &image);
		return !!fclose(file);
	}
	errx(2, "unknown kind");
}
