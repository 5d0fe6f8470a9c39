// SPDX-License-Identifier: GPL-2.0
/*
 * Amstrad DSK files: a header, and for each track a list of its sectors with what a
 * uPD765 said of them, then their data. In the plain kind every track takes the same
 * room, and so does every sector of a track. The extended kind gives each its own.
 */
#include "image/kind.h"

#define BLOCK 256
#define TRACK_MAX 0xff00
#define PLAIN_SIGNATURE "MV - CPCEMU Disk-File\r\nDisk-Info\r\n"
#define EXTENDED_SIGNATURE "EXTENDED CPC DSK File\r\nDisk-Info\r\n"
/* As much of a sector of 8192 bytes as fits in one revolution. */
#define PLAIN_LARGEST 0x1800
#define WEAK_COPIES 3
#define DOUBLE_DENSITY_BYTES 6400 /* more than a track has */

#define ST1_NO_ID 0x01
#define ST1_NO_SECTOR 0x04
#define ST1_OVERRUN 0x10
#define ST1_CRC 0x20
#define ST2_NO_DATA_MARK 0x01
#define ST2_DATA_CRC 0x20
#define ST2_DELETED 0x40

enum { RATE_UNKNOWN, RATE_DOUBLE, RATE_HIGH, RATE_EXTRA };
enum { ENCODING_UNKNOWN, ENCODING_FM, ENCODING_MFM };

struct disk_header {
	char signature[34], creator[14];
	u8 cylinders, heads;
	__le16 track_size; /* in the plain kind */
	u8 track_blocks[204]; /* in the extended kind; 0 for an unformatted track */
};

struct track_header {
	char signature[16];
	u8 cylinder, head, rate, encoding, size_code, sectors, gap3, filler;
	struct entry {
		struct shugart_id id;
		u8 st1, st2;
		__le16 length; /* in the extended kind */
	} sector[IMAGE_SECTORS];
};

static bool recognise_plain(struct input *input)
{
	return input_has(input, 0, "MV - CPC");
}

static bool recognise_extended(struct input *input)
{
	return !strncasecmp((const char *)input->head, "EXTENDED", 8) &&
	       (!strncasecmp((const char *)input->head + 8, " CPC", 4) ||
		input_has(input, BLOCK, "Track-Info"));
}

static bool has_signature(const struct track_header *header)
{
	return !strncasecmp(header->signature, "Track-Info", 10);
}

static u32 header_size(u32 sectors)
{
	return round_up(offsetof(struct track_header, sector) + sectors * sizeof(struct entry),
			BLOCK);
}

static u16 flags_of(const struct entry *entry, u32 stored, u32 size)
{
	u16 flags = entry->st2 & ST2_DELETED ? SHUGART_SECTOR_DELETED : 0;

	if (entry->st1 & ST1_CRC && !(entry->st2 & ST2_DATA_CRC))
		flags |= SECTOR_BAD_ID;
	if (!stored || entry->st2 & ST2_NO_DATA_MARK)
		return flags | SHUGART_SECTOR_NO_DATA;
	if (stored < size || entry->id.size_code > IMAGE_SIZE_CODE_MAX ||
	    entry->st2 & ST2_DATA_CRC ||
	    entry->st1 & (ST1_NO_ID | ST1_NO_SECTOR | ST1_OVERRUN | ST1_CRC))
		flags |= SHUGART_SECTOR_BAD_CRC;
	return flags;
}

static bool is_overfull(const struct track *track)
{
	u32 bytes = 0;

	track_for_each(track, sector)
		bytes += sector_is_good(sector) ? sector_bytes(sector) : 0;
	return bytes << (track->mode.encoding == SHUGART_FM) > DOUBLE_DENSITY_BYTES;
}

/* Older files state no rate. It is high if most tracks have more than would fit otherwise. */
static void guess_rate(struct image *image)
{
	int balance = 0;

	image_for_each_track(image, track)
		if (track_count_good(track))
			balance += is_overfull(track) ? 1 : -1;
	image_for_each_track(image, track) {
		if (balance > 0 && !shugart_mode_is_high(track->mode))
			track->mode.kbps *= 2;
		track_for_each(track, sector)
			sector->mode = track->mode;
	}
}

/* A weak sector is stored several times over. It keeps no data if its own cannot be read. */
static int read_data(struct input *input, u64 at, u32 stored, const struct entry *entry,
		     struct sector *sector)
{
	const u32 size = sector_bytes(sector), flags = flags_of(entry, stored, size);
	u8 copy[128 << IMAGE_SIZE_CODE_MAX];

	if (!(flags & SHUGART_SECTOR_NO_DATA) &&
	    input_read_at(input, at, sector->data, min(stored, size)))
		return -1;
	sector->flags = flags;
	if (!(flags & SHUGART_SECTOR_BAD_CRC) || stored % size)
		return 0;
	for (u32 done = size; done < stored && !input_take(input, copy, size); done += size)
		sector_compare_reading(sector, copy);
	return 0;
}

/* Where that track is: at @stated, unless no header is there and its own comes after @from. */
static u64 find_track(struct input *input, struct image *image, u64 from, u64 stated, u32 cylinder,
		      u32 head)
{
	const size_t size = offsetof(struct track_header, sector);
	struct track_header header;

	if (!input_read_at(input, stated, &header, size) && has_signature(&header))
		return stated;
	for (u64 at = from; at <= from + TRACK_MAX && !input_read_at(input, at, &header, size);
	     at += BLOCK) {
		if (!has_signature(&header) || header.cylinder != cylinder || header.head != head)
			continue;
		describe_failure("the track before cylinder %u head %u has a wrong size", cylinder,
				 head);
		image_note_flaw(image, NULL, 0);
		return at;
	}
	return stated;
}

/*
 * @number counts tracks as the image does. The track lies from @at to @end in the file.
 * Returns 1 if it states its rate.
 */
static int read_track(struct input *input, struct image *image, u32 number, u64 at, u64 end,
		      bool extended)
{
	struct track_header header;
	struct shugart_mode mode;

	if (input_read_at(input, at, &header, offsetof(struct track_header, sector)))
		return -1;
	/* The plain kind has no other way to leave a track out. */
	if (!extended && !memchr_inv(&header, 0, offsetof(struct track_header, sector)))
		return 0;
	if (!has_signature(&header))
		return fail("it has no track header where the sizes lead");
	if (input_take(input, header.sector, header.sectors * sizeof(*header.sector)))
		return -1;
	if (header.rate == RATE_EXTRA && header.encoding <= ENCODING_MFM)
		return fail("it is of extra-high density, which is not supported");
	mode.encoding = header.encoding == ENCODING_FM ? SHUGART_FM : SHUGART_MFM;
	mode.kbps = (header.rate == RATE_HIGH ? 500 : 250) >> mode.encoding;

	at += header_size(header.sectors);
	for (const struct entry *entry = header.sector; entry < header.sector + header.sectors;
	     entry++) {
		struct sector *sector = image_add(image, number / 2, number % 2, mode, entry->id);
		u32 room = extended ? le16toh(entry->length) :
			   header.size_code >= IMAGE_SIZE_CODE_MAX ?
				      PLAIN_LARGEST :
				      shugart_sector_bytes(header.size_code);
		u32 stored = at < end ? min_t(u64, room, end - at) : 0;

		if (!sector)
			return -1;
		if (read_data(input, at, stored, entry, sector))
			return -1;
		if (extended && stored > sector_bytes(sector) && !sector_is_weak(sector))
			sector->flags |= SECTOR_EXTRA_BYTES;
		at += room;
	}
	return header.rate == RATE_DOUBLE || header.rate == RATE_HIGH;
}

static int read_dsk(struct input *input, struct image *image)
{
	const bool extended = !recognise_plain(input);
	struct disk_header header;
	u64 at = sizeof(header), last = 0;
	bool has_rate = false;
	char next[5];
	u32 heads;

	if (input_read_at(input, 0, &header, sizeof(header)))
		return -1;
	/* The top bit is ignored. It once asked emulators for random data in bad sectors. */
	heads = header.heads & 0x7f;
	if (!heads || heads > 2 || header.cylinders > IMAGE_CYLINDERS ||
	    (extended && header.cylinders * heads > sizeof(header.track_blocks)))
		return fail("the header has %u cylinders and %u sides", header.cylinders, heads);

	for (u32 i = 0; i < header.cylinders * heads; i++) {
		u32 size = extended ? header.track_blocks[i] * BLOCK : le16toh(header.track_size);
		u32 cylinder = i / heads, head = i % heads;
		struct track *track;
		int result;

		if (size && at == input->size && cylinder) {
			image_ends_early(image, cylinder, head, header.cylinders);
			break;
		}
		track = image_track(image, cylinder, head);
		if (!size)
			continue;
		at = find_track(input, image, last + BLOCK, at, cylinder, head);
		result = read_track(input, image, 2 * cylinder + head, at, at + size, extended);
		if (result < 0) {
			describe_failure("cylinder %u head %u: %s", cylinder, head, failure());
			if (image_note_flaw(image, track, track->count))
				return -1;
		}
		has_rate |= result > 0;
		last = at;
		at += size;
		if (result < 0 && at > input->size)
			break;
	}
	if (!input_read_at(input, at, next, sizeof(next)) && !memcmp(next, "Track", sizeof(next)))
		warning("%s has tracks beyond the %u cylinders that its header counts; they are left out",
			input->path, header.cylinders);
	if (!has_rate)
		guess_rate(image);
	return 0;
}

/* How a track's sectors are stored. */
struct packing {
	bool extended;
	u8 size_code; /* of the largest sector */
	u32 bad_limit; /* the most bytes kept of a bad sector, in the extended kind */
};

static u32 room_for(const struct sector *sector, struct packing packing)
{
	if (!packing.extended)
		return packing.size_code == IMAGE_SIZE_CODE_MAX ?
			       PLAIN_LARGEST :
			       shugart_sector_bytes(packing.size_code);
	if (sector->flags & SHUGART_SECTOR_NO_DATA)
		return 0;
	if (sector_is_good(sector))
		return sector_bytes(sector);
	if (sector_is_weak(sector) && WEAK_COPIES * sector_bytes(sector) <= packing.bad_limit)
		return WEAK_COPIES * sector_bytes(sector);
	return min(sector_bytes(sector), packing.bad_limit);
}

static u32 track_size(const struct track *track, struct packing packing)
{
	u32 size = header_size(track->count);

	track_for_each(track, sector)
		size += room_for(sector, packing);
	return round_up(size, BLOCK);
}

/* Bad sectors that overlap the rest of the track can add up to more than the format allows. */
static struct packing pack(const struct track *track, bool extended)
{
	struct packing packing = { extended, 0, 4 * shugart_sector_bytes(IMAGE_SIZE_CODE_MAX) };

	track_for_each(track, sector)
		packing.size_code = max(packing.size_code, sector->size_code);
	while (packing.bad_limit > BLOCK && track_size(track, packing) > TRACK_MAX)
		packing.bad_limit /= 2;
	return packing;
}

static struct entry entry_of(const struct sector *sector, u32 length)
{
	struct entry entry = { sector->id, .length = htole16(length) };

	if (sector->flags & SECTOR_BAD_ID) {
		entry.st1 = ST1_CRC;
	} else if (sector->flags & SHUGART_SECTOR_NO_DATA) {
		entry.st1 = ST1_NO_ID;
		entry.st2 = ST2_NO_DATA_MARK;
	} else if (sector->flags & SHUGART_SECTOR_BAD_CRC) {
		entry.st1 = ST1_CRC;
		entry.st2 = ST2_DATA_CRC;
	}
	if (sector->flags & SHUGART_SECTOR_DELETED)
		entry.st2 |= ST2_DELETED;
	return entry;
}

/* The gap that formatting would leave after each sector. */
static u8 gap3_of(const struct track *track)
{
	struct shugart_track_map plan;
	u32 span_ns, pitch_ns;

	shugart_track_init(&plan, track->mode, 0, 0);
	track_for_each(track, sector)
		shugart_track_add(&plan, sector->id);
	if (plan.count < 2 || !track_lay_out(&plan, shugart_mode_period(plan.mode)))
		return 1;
	span_ns = shugart_sector_timing(plan.mode, plan.sector->id.size_code).span_ns;
	pitch_ns = plan.sector[1].angle_ns - plan.sector->angle_ns;
	return max(1U, (pitch_ns - min(pitch_ns, span_ns)) / shugart_bytes_ns(plan.mode, 1));
}

/* An emulator gives the copies of a weak sector in turn. Only that they differ matters. */
static void put_other_reading(const struct sector *sector, u32 copy, u8 *to)
{
	memcpy(to, sector->data, sector_bytes(sector));
	for (u32 i = sector->weak_start; i < sector->weak_end; i++)
		to[i] ^= (i * 2 + 1) * copy;
}

/* Fill @block, which is all zeros. */
static int build_track(const struct track *track, u32 cylinder, u32 head, bool extended, u8 *block)
{
	const struct packing packing = pack(track, extended);
	struct track_header header = {
		.signature = "Track-Info\r\n",
		.cylinder = cylinder,
		.head = head,
		.rate = shugart_mode_is_high(track->mode) ? RATE_HIGH : RATE_DOUBLE,
		.encoding = track->mode.encoding == SHUGART_FM ? ENCODING_FM : ENCODING_MFM,
		.size_code = packing.size_code,
		.sectors = track->count,
		.gap3 = gap3_of(track),
		.filler = 0xe5,
	};
	u32 at = header_size(track->count);
	bool cut = false;

	for (u32 i = 0; i < track->count; i++) {
		const struct sector *sector = &track->sector[i];
		u32 room = room_for(sector, packing);

		if (room < sector_bytes(sector) && sector_is_good(sector))
			return fail(
				"a plain DSK file cannot hold a sector of 8192 bytes; use .edsk");
		cut |= room && room < sector_bytes(sector) &&
		       memchr_inv(sector->data + room, 0, sector_bytes(sector) - room);
		header.sector[i] = entry_of(sector, extended ? room : 0);
		memcpy(block + at, sector->data, min(room, sector_bytes(sector)));
		for (u32 copy = 1; extended && copy < room / sector_bytes(sector); copy++)
			put_other_reading(sector, copy, block + at + copy * sector_bytes(sector));
		at += room;
	}
	if (cut)
		warning("cylinder %u head %u: a DSK file has room for only the start of its bad sectors",
			cylinder, head);
	memcpy(block, &header,
	       offsetof(struct track_header, sector) + track->count * sizeof(*header.sector));
	return 0;
}

/* Give the header the disk's extent and its tracks' sizes. */
static int measure(const struct image *image, bool extended, struct disk_header *header)
{
	const struct extent extent = image_extent(image);
	u32 largest = BLOCK;

	header->cylinders = extent.cylinders;
	header->heads = extent.heads;
	if (extended && header->cylinders * header->heads > sizeof(header->track_blocks))
		return fail("an extended DSK file holds %zu tracks", sizeof(header->track_blocks));
	image_for_each_at(image, cylinder, head, track) {
		u32 size = track->count ? track_size(track, pack(track, extended)) : 0;

		if (size > TRACK_MAX || (!extended && header_size(track->count) > BLOCK))
			return fail("cylinder %u head %u has more than %s; .imd holds it", cylinder,
				    head,
				    extended ? "a DSK file's 65,280 bytes" :
					       "a plain DSK file's 29 sectors or 65,280 bytes");
		largest = max(largest, size);
		if (extended)
			header->track_blocks[cylinder * header->heads + head] = size / BLOCK;
	}
	header->track_size = htole16(extended ? 0 : largest);
	return 0;
}

static int write_either(FILE *file, const struct image *image, bool extended)
{
	static const struct track unformatted;
	struct disk_header header = { .creator = "shugartctl" };

	memcpy(header.signature, extended ? EXTENDED_SIGNATURE : PLAIN_SIGNATURE,
	       sizeof(header.signature));
	if (measure(image, extended, &header))
		return -1;
	fwrite(&header, sizeof(header), 1, file);
	for (u32 i = 0; i < header.cylinders * header.heads; i++) {
		u32 cylinder = i / header.heads, head = i % header.heads;
		u32 size = extended ? header.track_blocks[i] * BLOCK : le16toh(header.track_size);
		u8 block[TRACK_MAX] = {};

		if (size && build_track(image->track[cylinder][head] ?: &unformatted, cylinder,
					head, extended, block))
			return -1;
		fwrite(block, 1, size, file);
	}
	return 0;
}

static int write_plain(FILE *file, const struct image *image)
{
	return write_either(file, image, false);
}

static int write_extended(FILE *file, const struct image *image)
{
	return write_either(file, image, true);
}

#define DSK_HOLDS (HOLDS(DUPLICATE_ID) | HOLDS(DELETED_MARK) | HOLDS(BAD_ID) | HOLDS(HUGE_SIZE))

const struct kind dsk_kind = {
	.name = "dsk",
	.title = "an Amstrad DSK file",
	.suffixes = ".dsk",
	.recognise = recognise_plain,
	.read = read_dsk,
	.write = write_plain,
	.holds = DSK_HOLDS,
	.by_cylinder = true,
	.copied = true,
};

const struct kind edsk_kind = {
	.name = "edsk",
	.title = "an extended DSK file",
	.suffixes = ".edsk .dsk",
	.recognise = recognise_extended,
	.read = read_dsk,
	.write = write_extended,
	.holds = DSK_HOLDS | HOLDS(WEAK),
	.by_cylinder = true,
	.copied = true,
};
