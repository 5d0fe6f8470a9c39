// SPDX-License-Identifier: GPL-2.0
/* Tracks of random data that are put together sector by sector, for the scanner. */
#include "mock-track.h"

void mock_begin(struct mock_track *mock, struct shugart_mode mode)
{
	mock->encoder = (struct shugart_encoder){ mode, 0, mock->ns, ARRAY_SIZE(mock->ns) };
	mock->count = 0;
	mock_gap(mock, 40);
}

void mock_gap(struct mock_track *mock, u32 bytes)
{
	shugart_encode_bytes(&mock->encoder, shugart_ibm_framing(mock->encoder.mode)->filler,
			     bytes);
}

/* Add a sector and a short gap. Its data is random if @data is NULL. */
struct mock_sector *mock_sector(struct mock_track *mock, struct shugart_id id, u8 mark,
				const u8 *data)
{
	struct shugart_encoder *encoder = &mock->encoder;
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(encoder->mode);
	struct mock_sector *sector = &mock->sector[mock->count++];
	u32 size = shugart_sector_bytes(id.size_code);

	sector->id = id;
	if (data)
		memcpy(sector->data, data, size);
	else
		random_fill(sector->data, size);
	sector->start = encoder->count;
	/* A zero has eight pulses, and a sync word five. */
	sector->id_mark = sector->start + 8 * framing->preamble + 5 * (framing->mark - 1);
	shugart_ibm_encode_field(encoder, IBM_MARK_ID, (u8 *)&id, IBM_ID_BYTES, false);
	sector->id_end = encoder->count;
	mock_gap(mock, framing->gap2);
	sector->data_start = encoder->count;
	shugart_ibm_encode_field(encoder, mark, sector->data, size, false);
	sector->end = encoder->count;
	mock_gap(mock, framing->gap2 + 4);
	return sector;
}

/* Fill up a turn at 300 rpm. */
struct shugart_flux mock_finish(struct mock_track *mock)
{
	u32 used = shugart_flux_ns(mock->ns, mock->encoder.count);

	assert(used < SHUGART_PERIOD_300_NS);
	mock_gap(mock, (SHUGART_PERIOD_300_NS - used) / shugart_bytes_ns(mock->encoder.mode, 1));
	return (struct shugart_flux){ mock->ns, shugart_encode_finish(&mock->encoder) };
}

/* Turn some intervals into noise that takes as long. */
void mock_wipe(u16 *ns, u32 first, u32 end)
{
	for (u32 i = first; i + 1 < end; i++) {
		u32 both = ns[i] + ns[i + 1];

		ns[i] = both / 5 + random_below(both * 3 / 5);
		ns[i + 1] = both - ns[i];
	}
}

/* Displace the pulses of some intervals, with a deviation of @rms_ns. */
static void shake(u16 *ns, u32 first, u32 end, double rms_ns)
{
	for (u32 i = first; i < end; i++) {
		s32 move =
			(s32)(2 * rms_ns * (random_unit() + random_unit() + random_unit() - 1.5));

		move = clamp(move, 1 - ns[i], ns[i + 1] - 1);
		ns[i] += move;
		ns[i + 1] -= move;
	}
}

static void spoil_id(struct mock_track *mock, const struct mock_sector *sector)
{
	double half_interval = shugart_class_cell_ns(mock->encoder.mode);
	u32 at = sector->id_mark + random_below(sector->id_end - sector->id_mark);

	if (random_below(4))
		mock_wipe(mock->ns, sector->start, sector->id_mark - 1);
	if (!random_below(4))
		mock_wipe(mock->ns, at, at + 2 + random_below(24));
	shake(mock->ns, sector->start, sector->id_end, half_interval * 0.45 * random_unit());
}

/* The numbers 1 to @count, at a random interleave and skew. */
static void interleave(u8 *numbers, u32 count)
{
	u32 step = 1 + random_below(5), slot = random_below(count);

	memset(numbers, 0, count);
	for (u32 number = 1; number <= count; number++) {
		while (numbers[slot])
			slot = (slot + 1) % count;
		numbers[slot] = number;
		slot = (slot + step) % count;
	}
}

/* What an older format might have left: an ID that is one bit from @id. */
static struct shugart_id stale(struct shugart_id id)
{
	u32 bit = random_below(12);

	if (bit < 7)
		id.cylinder ^= BIT(bit);
	else if (bit == 7)
		id.head ^= 1;
	else if (bit == 8)
		id.size_code ^= id.size_code & -id.size_code;
	else
		id.number ^= BIT(bit - 4);
	return id;
}

/* Returns a mask of the sectors whose IDs are spoiled, and sets one of those that are gone. */
static u32 make_spoiled_track(struct mock_track *mock, u32 *absent)
{
	static const struct {
		struct shugart_mode mode;
		u8 sectors, size_code;
	} formats[] = {
		{ { 250, SHUGART_MFM }, 9, 2 },
		{ { 250, SHUGART_MFM }, 16, 1 },
		{ { 500, SHUGART_MFM }, 18, 2 },
		{ { 125, SHUGART_FM }, 10, 1 },
	};
	u32 format = random_below(ARRAY_SIZE(formats)), count = formats[format].sectors;
	u32 first = random_below(count), second = random_below(count), slot;
	u32 spoiled = BIT(first) | BIT(second) | BIT((first + 1) % count);
	struct shugart_id id = { random_below(80), random_below(2), 0, formats[format].size_code };
	u8 numbers[MOCK_SECTORS];

	interleave(numbers, count);
	/* Each is then just where the other is expected. */
	if (!random_below(4))
		swap(numbers[first], numbers[second]);
	mock_begin(mock, formats[format].mode);
	for (slot = 0; slot < count; slot++) {
		id.number = numbers[slot];
		mock_sector(mock, spoiled & BIT(slot) && !random_below(4) ? stale(id) : id,
			    IBM_MARK_DATA, NULL);
	}
	mock_finish(mock);

	*absent = random_below(4) ? 0 : BIT(second);
	if (*absent)
		mock_wipe(mock->ns, mock->sector[second].start, mock->sector[second].end);
	shugart_for_each_sector(slot, spoiled)
		spoil_id(mock, &mock->sector[slot]);
	return spoiled & ~*absent;
}

/* Scan one revolution of a track on which up to three IDs are spoiled, and add to @score. */
void mock_header_trial(struct header_score *score)
{
	static struct mock_track mock;
	static struct image image;
	struct track *track = image_track(&image, 0, 0);
	struct scanner *scanner = scanner_create();
	u32 absent, spoiled = make_spoiled_track(&mock, &absent);

	scanner_begin(scanner, track);
	scanner_feed(scanner, (struct shugart_flux){ mock.ns, mock.encoder.count },
		     mock.encoder.count, true);
	scanner_end(scanner);
	free(scanner);

	score->spoiled += hweight64(spoiled);
	for (u32 i = 0; i < track->count; i++) {
		const struct sector *sector = &track->sector[i];
		u32 slot = 0;

		while (slot < mock.count &&
		       (absent & BIT(slot) || !shugart_id_equal(mock.sector[slot].id, sector->id)))
			slot++;
		if (!sector_is_good(sector))
			score->invented += slot == mock.count;
		else if (slot == mock.count ||
			 memcmp(sector->data, mock.sector[slot].data, sector_bytes(sector)) != 0)
			score->misplaced++;
		else
			score->read += spoiled >> slot & 1;
	}
	image_free(&image);
}
