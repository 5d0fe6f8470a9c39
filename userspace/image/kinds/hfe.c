// SPDX-License-Identifier: GPL-2.0
/*
 * HFE files, for floppy emulators: one revolution of each track as a bit for each cell,
 * lowest bit first. A cylinder's two sides take turns in blocks. Version 1 has one rate
 * and one length for both; in version 3, opcodes among the bytes set each track's own.
 */
#include "image/kind.h"

#define BLOCK 512
#define HALF (BLOCK / 2)
#define SIDE_MAX (U16_MAX / 2)
#define SIGNATURE_1 "HXCPICFE"
#define SIGNATURE_3 "HXCHFEV3"
#define RATE_MIN 50
#define RATE_MAX 1000

#define ENCODING_MFM 0
#define ENCODING_AMIGA 1
#define ENCODING_FM 2
#define ENCODING_MAC 0x10
#define ENCODING_UNKNOWN 0xff
#define INTERFACE_HIGH_DENSITY 1
#define INTERFACE_AMIGA 4
#define INTERFACE_AMIGA_HIGH_DENSITY 5
#define INTERFACE_SHUGART 7

/* Opcodes, with the first cell as the highest bit. No real flux has four pulses in a row. */
enum { OP_NOP = 0xf0, OP_INDEX, OP_RATE, OP_SKIP, OP_WEAK };
#define OP_CLOCK_MHZ 36
#define OPS_FIRST 3 /* bytes of opcodes before a side's cells */
#define OPS_MAX 6 /* the most bytes of opcodes that we add to a side */
/* Pulses in every fourth cell, which are legal in FM and in MFM. */
#define FILLER 0x88

struct header {
	char signature[8];
	u8 revision, cylinders, heads, encoding;
	__le16 kbps, rpm; /* a cell is half a bit */
	u8 interface, unused;
	__le16 table; /* in blocks */
	u8 flags[BLOCK - 20]; /* all ones mean: writable, single steps, nothing special */
};

struct place {
	__le16 block, length; /* @length counts both sides */
};

struct reader {
	struct flux_source source;
	struct input *input;
	struct header header;
	struct place table[IMAGE_CYLINDERS];
	bool has_opcodes, warned;
	u32 length;
	u8 side[SIDE_MAX + HALF];
};

static bool recognise_1(struct input *input)
{
	return input_has(input, 0, SIGNATURE_1);
}

static bool recognise_3(struct input *input)
{
	return input_has(input, 0, SIGNATURE_3);
}

static int select_track(struct flux_source *source, u32 position, u32 head)
{
	struct reader *reader = container_of(source, struct reader, source);
	u8 both[2 * sizeof(reader->side)];
	u32 last;

	if (position >= reader->header.cylinders || head >= reader->header.heads)
		return 0;
	reader->length = le16toh(reader->table[position].length) / 2;
	if (!reader->length)
		return 0;
	last = reader->length - 1;
	if (input_read_at(reader->input,
			  le16toh(reader->table[position].block) * BLOCK + head * HALF, both,
			  last / HALF * BLOCK + last % HALF + 1))
		return -1;
	for (u32 at = 0; at < reader->length; at += HALF)
		memcpy(reader->side + at, both + 2 * at, min_t(u32, HALF, reader->length - at));
	return 1;
}

/* Follow the opcode at *@at. Weak cells become a stretch with no flux, as on a disk. */
static int obey(struct reader *reader, u32 *at, struct cell_player *player, u32 *indexes)
{
	const u8 op = bitrev8(reader->side[*at]);
	const u32 operands = op == OP_RATE ? 1 : op == OP_SKIP ? 2 : 0;
	const u8 *operand = reader->side + *at + 1;

	*at += operands;
	/* Some programs cut the last opcode short. */
	if (*at >= reader->length)
		return 0;
	if (op > OP_WEAK)
		return fail("a track has the unknown opcode %02X", op);
	if (op == OP_RATE && *operand)
		player->cell = ((u64)bitrev8(*operand) << CELL_SHIFT) * 1000 / OP_CLOCK_MHZ;
	if (op == OP_SKIP || op == OP_WEAK) {
		u32 skipped = op == OP_SKIP ? bitrev8(*operand) % 8 : 0;
		u8 bits = op == OP_WEAK || bitrev8(operand[1]) == OP_WEAK ? 0 :
									    operand[1] >> skipped;

		cells_play(player, &bits, 8 - skipped);
	}
	*indexes += op == OP_INDEX;
	return 0;
}

static int read_turn(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn)
{
	struct reader *reader = container_of(source, struct reader, source);
	struct cell_player player = { ns,
				      (500000ULL << CELL_SHIFT) / le16toh(reader->header.kbps) };
	u32 indexes = 0;

	for (u32 at = 0; at < reader->length; at++) {
		u32 end = reader->has_opcodes ? at : reader->length;

		while (end < reader->length && reader->side[end] % 16 != 15)
			end++;
		cells_play(&player, reader->side + at, 8 * (end - at));
		at = end;
		if (at < reader->length && obey(reader, &at, &player, &indexes))
			return -1;
	}
	if (indexes > 1 && !reader->warned)
		warning("the HFE file has several index pulses on a track, as a hard-sectored disk does; they are ignored");
	reader->warned |= indexes > 1;
	return cells_close_circle(&player, turn);
}

static int read_header(struct reader *reader)
{
	struct header *header = &reader->header;
	u32 kbps;

	if (input_read_at(reader->input, 0, header, sizeof(*header)))
		return -1;
	if (header->revision > 1)
		return fail("it is of the unknown HFE revision %u", header->revision);
	if (!header->cylinders || header->cylinders > IMAGE_CYLINDERS || !header->heads ||
	    header->heads > 2)
		return fail("the header has %u cylinders and %u sides; the limits are %d and 2",
			    header->cylinders, header->heads, IMAGE_CYLINDERS);
	kbps = le16toh(header->kbps);
	if (kbps < RATE_MIN || kbps > RATE_MAX) {
		if (!reader->has_opcodes)
			return fail("its rate of %u kbit/s is not from %d to %d", kbps, RATE_MIN,
				    RATE_MAX);
		header->kbps = htole16(250);
	}
	return input_read_at(reader->input, le16toh(header->table) * BLOCK, reader->table,
			     header->cylinders * sizeof(*reader->table));
}

static struct flux_source *open_hfe(struct input *input, struct image *image)
{
	struct reader *reader = must_calloc(1, sizeof(*reader));

	reader->source = (struct flux_source){ select_track, read_turn, .indexed = true };
	reader->input = input;
	reader->has_opcodes = recognise_3(input);
	if (!read_header(reader))
		return &reader->source;
	free(reader);
	return NULL;
}

struct writer {
	FILE *file;
	struct header header;
	struct place table[BLOCK / sizeof(struct place)];
	bool has_opcodes;
	u32 block; /* the next to be written */
	struct cells cells;
	u8 side[2][SIDE_MAX + HALF];
};

/* Returns the side's length. */
static u32 put_side(struct writer *writer, u8 *side)
{
	const struct cells *cells = &writer->cells;
	const u32 whole = cells->count / 8, spare = -cells->count % 8;
	u8 *at = side;

	if (writer->has_opcodes) {
		*at++ = bitrev8(OP_INDEX);
		*at++ = bitrev8(OP_RATE);
		*at++ = bitrev8((cells->cell_ns * OP_CLOCK_MHZ + 500) / 1000);
	}
	at = mempcpy(at, cells->bits, whole);
	if (spare && writer->has_opcodes) {
		*at++ = bitrev8(OP_SKIP);
		*at++ = bitrev8(spare);
	}
	if (spare)
		*at++ = cells->bits[whole] << (writer->has_opcodes ? spare : 0);
	return at - side;
}

static int add_side(struct writer *writer, struct cell_maker *maker, u32 cylinder, u32 head,
		    u32 *length)
{
	struct cells *cells = &writer->cells;
	u32 kbps;

	memset(writer->side[head], writer->has_opcodes ? bitrev8(OP_NOP) : FILLER,
	       sizeof(*writer->side));
	if (cells_make(maker, cylinder, head, cells))
		return -1;
	if (cells->count / 8 + OPS_MAX > SIDE_MAX)
		return fail("it is longer than an HFE file's %d cells", 8 * (SIDE_MAX - OPS_MAX));
	kbps = (500000 + cells->cell_ns / 2) / cells->cell_ns;
	if (cells->recorded && !writer->header.kbps)
		writer->header.kbps = htole16(kbps);
	if (cells->recorded && !writer->has_opcodes &&
	    abs((int)kbps - le16toh(writer->header.kbps)) > kbps / 16)
		return fail("its rate differs from the other tracks', which needs --kind hfe3");
	*length = max(*length, put_side(writer, writer->side[head]));
	if (writer->has_opcodes)
		cells_mark_weak(maker, cylinder, head, cells, writer->side[head] + OPS_FIRST,
				bitrev8(OP_WEAK));
	return 0;
}

static int add_cylinder(struct writer *writer, struct cell_maker *maker, u32 cylinder)
{
	u32 length = 0;

	memset(writer->side[1], FILLER, sizeof(*writer->side));
	for (u32 head = 0; head < writer->header.heads; head++)
		if (add_side(writer, maker, cylinder, head, &length))
			return fail("cylinder %u head %u: %s", cylinder, head, failure());
	writer->table[cylinder] = (struct place){ htole16(writer->block), htole16(2 * length) };
	for (u32 at = 0; at < length; at += HALF, writer->block++) {
		fwrite(writer->side[0] + at, 1, HALF, writer->file);
		fwrite(writer->side[1] + at, 1, HALF, writer->file);
	}
	return 0;
}

static void describe_disk(const struct image *image, struct header *header)
{
	static const u8 encodings[] = {
		[SHUGART_MFM] = ENCODING_MFM,
		[SHUGART_FM] = ENCODING_FM,
		[SHUGART_AMIGA] = ENCODING_AMIGA,
		[SHUGART_MAC] = ENCODING_MAC,
	};
	const struct extent extent = image_extent(image);

	*header = (struct header){ .encoding = ENCODING_UNKNOWN,
				   .interface = INTERFACE_SHUGART,
				   .unused = 1,
				   .table = htole16(1) };
	memset(header->flags, 0xff, sizeof(header->flags));
	header->cylinders = extent.cylinders;
	header->heads = extent.heads;
	image_for_each_track(image, track) {
		if (track->count && header->encoding != ENCODING_MFM)
			header->encoding = encodings[track->mode.encoding];
		if (track->count && shugart_mode_is_high(track->mode))
			header->interface = INTERFACE_HIGH_DENSITY;
	}
	if (header->encoding == ENCODING_AMIGA)
		header->interface = header->interface == INTERFACE_HIGH_DENSITY ?
					    INTERFACE_AMIGA_HIGH_DENSITY :
					    INTERFACE_AMIGA;
}

static int write_version(FILE *file, struct flux_source *flux, const struct image *image,
			 bool has_opcodes)
{
	struct writer *writer __auto_free = must_calloc(1, sizeof(*writer));
	struct cell_maker *maker = cell_maker_create(flux, image, !has_opcodes);
	struct header *header = &writer->header;
	int err = 0;

	writer->file = file;
	writer->has_opcodes = has_opcodes;
	writer->block = 2;
	describe_disk(image, header);
	memcpy(header->signature, has_opcodes ? SIGNATURE_3 : SIGNATURE_1,
	       sizeof(header->signature));
	memset(writer->table, 0xff, sizeof(writer->table));

	fseeko(file, (off_t)writer->block * BLOCK, SEEK_SET);
	for (u32 cylinder = 0; cylinder < header->cylinders && !err; cylinder++)
		err = add_cylinder(writer, maker, cylinder);
	if (!err)
		cell_maker_report(maker, "an HFE file");
	cell_maker_destroy(maker);

	header->kbps = header->kbps ?: htole16(250);
	fseeko(file, 0, SEEK_SET);
	fwrite(header, sizeof(*header), 1, file);
	fwrite(writer->table, sizeof(writer->table), 1, file);
	return err;
}

static int write_1(FILE *file, struct flux_source *flux, const struct image *image)
{
	return write_version(file, flux, image, false);
}

static int write_3(FILE *file, struct flux_source *flux, const struct image *image)
{
	return write_version(file, flux, image, true);
}

/* Version 1 has one rate and no weak bits, and pads a track at the index, which spoils whatever crosses that. */
static bool needs_version_3(const struct flux_source *flux, const struct image *image)
{
	u32 cell_ns = 0;

	image_for_each_track(image, track) {
		if (!flux->ideal && (track->unknown_format || track_crosses_index(track)))
			return true;
		if (track_has_weak(track))
			return true;
		if (track->count && cell_ns && cell_ns != cells_length_ns(track->mode))
			return true;
		cell_ns = track->count ? cells_length_ns(track->mode) : cell_ns;
	}
	return false;
}

/* Write version 1 if it loses nothing, as more programs read it. */
static int write_either(FILE *file, struct flux_source *flux, const struct image *image)
{
	return write_version(file, flux, image, needs_version_3(flux, image));
}

const struct kind hfe_kind = {
	.name = "hfe",
	.title = "an HFE file",
	.suffixes = ".hfe",
	.write_flux = write_either,
	.holds = FLUX_HOLDS | HOLDS(WEAK),
};

const struct kind hfe1_kind = {
	.name = "hfe1",
	.title = "an HFE file",
	.suffixes = ".hfe",
	.recognise = recognise_1,
	.open_flux = open_hfe,
	.write_flux = write_1,
	.holds = FLUX_HOLDS,
	.copied = true,
};

const struct kind hfe3_kind = {
	.name = "hfe3",
	.title = "an HFE file",
	.suffixes = ".hfe",
	.recognise = recognise_3,
	.open_flux = open_hfe,
	.write_flux = write_3,
	.holds = FLUX_HOLDS | HOLDS(WEAK),
	.copied = true,
};
