// SPDX-License-Identifier: GPL-2.0
/*
 * The input damages a sound sector, three bytes to each change, so that every
 * run gets as far as the separators. Its first byte picks the format, mode and size.
 */
#include "../support/medium.h"
#include "format/reader.h"
#include "fuzz.h"
#include "scan/scan.h"

#define NOT_IBM 0x40 /* in the first byte */
#define SECTORS 2

/* Returns where the last change is. */
static u32 damage(u16 *ns, u32 count, const u8 *data, size_t size)
{
	u32 at = 0;

	for (size_t i = 1; i + 3 <= size; i += 3) {
		at = (at + data[i]) % count;
		ns[at] = data[i + 1] << 8 | data[i + 2];
	}
	return at;
}

static void fuzz_ibm(const u8 *data, size_t size)
{
	static struct shugart_recovery recovery;
	static struct shugart_attempt attempt;
	static struct specimen specimen;
	struct shugart_field field;
	struct shugart_take take;
	struct shugart_mode mode;
	u8 payload[256];
	u32 at;

	specimen_make(&specimen, shugart_ibm_modes[data[0] % IBM_MODES], 128 << (data[0] >> 7));
	at = damage(specimen.clean, specimen.count, data, size);
	take = (struct shugart_take){ specimen.mode,
				      { specimen.clean, specimen.count },
				      .length = specimen.length };
	if (size % 3 == 0)
		take.flux.count = at;
	take.reach = shugart_ibm_mark_reach(take.mode, take.flux, 0);

	shugart_ibm_find_mode(&recovery.decoder, take.flux, &mode);
	memset(&attempt, 0, sizeof(attempt));
	if (shugart_ibm_recover(&recovery, &attempt, &take, payload, &field))
		assert(field.crc ==
		       shugart_ibm_field_crc(take.mode, field.mark, payload, take.length));
}

/* A short track of the Amiga's or the Macintosh's, in the @choice-th of their modes. */
static u32 encode(u32 choice, u16 *ns, u32 room)
{
	const u32 amigas = shugart_amiga_format.mode_count;
	const u32 zone = choice < amigas ? 0 : (choice - amigas) % shugart_mac_format.mode_count;
	const struct shugart_format *format = choice < amigas ? &shugart_amiga_format :
								&shugart_mac_format;
	struct shugart_encoder encoder = { format->modes[choice < amigas ? choice : zone], 0, ns,
					   room };
	const u32 span_ns = format->timing(encoder.mode, SHUGART_BLOCK_BYTES).span_ns;
	const u32 length_ns = SECTORS * (span_ns + span_ns / 16);
	u8 data[SECTORS * SHUGART_BLOCK_BYTES];
	struct shugart_track_map plan;
	int count;

	random_fill(data, sizeof(data));
	shugart_track_init(&plan, encoder.mode, 0, 0);
	for (u32 i = 0; i < SECTORS; i++)
		shugart_track_add(&plan,
				  (struct shugart_id){ 16 * zone, 0, i, SHUGART_BLOCK_SIZE_CODE });
	count = format->lay_out(&plan, length_ns) ?:
			format->encode_track(&encoder, &plan, data, length_ns);
	assert(count > 0);
	return count;
}

/* These go through the scanner, with the index at the last change. */
static void fuzz_others(const u8 *data, size_t size)
{
	static u16 ns[SHUGART_MAX_FLUX];
	const u32 count = encode(data[0] % 8, ns, ARRAY_SIZE(ns));
	const u32 at = damage(ns, count, data, size);
	struct track *track = must_calloc(1, sizeof(*track));
	static struct scanner *scanner;

	scanner = scanner ?: scanner_create();
	scanner_begin(scanner, track);
	scanner_feed(scanner, (struct shugart_flux){ ns, count }, at ?: count, data[0] >> 7);
	scanner_end(scanner);
	assert(size > 1 || track_count_good(track) == SECTORS);
	for (u32 i = 0; i < track->count; i++)
		assert(!shugart_check_id(track->sector[i].mode, track->sector[i].id, 0));
	track_free(track);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	if (!size)
		return 0;
	random_seed(data[0]);
	(data[0] & NOT_IBM ? fuzz_others : fuzz_ibm)(data, size);
	return 0;
}
