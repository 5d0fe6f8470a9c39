// SPDX-License-Identifier: GPL-2.0
/* Amiga and Macintosh sectors, with their IDs, read through the format table. */
#include "format/mac/zones.h"
#include "labelled.h"

#define BYTES 512
#define LEAD_NS (300 * NSEC_PER_USEC)
#define TAIL_NS (800 * NSEC_PER_USEC)

void labelled_encode(struct labelled *labelled)
{
	struct specimen *specimen = &labelled->specimen;
	const u32 span_ns = shugart_sector_timing(specimen->mode, 0).span_ns;
	struct shugart_encoder encoder = { specimen->mode, 0, specimen->clean, SPECIMEN_FLUX };
	struct shugart_track_map track = { specimen->mode, .count = 2 };
	struct shugart_flux flux = { specimen->clean };

	for (u32 slot = 0; slot < track.count; slot++) {
		track.sector[slot] = labelled->sector;
		track.sector[slot].id.number += slot;
		track.sector[slot].angle_ns = LEAD_NS + slot * (span_ns + LEAD_NS);
	}
	flux.count = shugart_format_for(track.mode)
			     ->encode_track(&encoder, &track, specimen->payload,
					    2 * span_ns + 3 * LEAD_NS);
	specimen->first = shugart_flux_within(flux, LEAD_NS);
	specimen->count = shugart_flux_within(flux, LEAD_NS + span_ns + TAIL_NS);
	specimen->seed = random_below(U32_MAX);
}

static void fill(struct labelled *labelled, struct shugart_mode mode)
{
	const struct shugart_id id = { random_below(80), random_below(2), random_below(7), 2 };

	labelled->specimen.mode = mode;
	labelled->specimen.length = BYTES;
	labelled->sector = (struct shugart_sector){ id, .size = BYTES };
	random_fill(labelled->specimen.payload, BYTES);
	random_fill(labelled->sector.label.bytes, shugart_format_for(mode)->label_size);
}

void labelled_make(struct labelled *labelled, struct shugart_mode mode)
{
	fill(labelled, mode);
	labelled_encode(labelled);
}

static bool is_right(const struct labelled *labelled, struct shugart_id id, const u8 *payload,
		     const struct shugart_decoded *decoded)
{
	return shugart_id_equal(id, labelled->sector.id) &&
	       !memcmp(payload, labelled->specimen.payload, BYTES) &&
	       !memcmp(&decoded->label, &labelled->sector.label, sizeof(decoded->label));
}

/* As the driver does it. A sector is wrong if its ID, its label or its data is. */
enum reading labelled_read(struct labelled *labelled, const struct wear *wear, u32 revolutions)
{
	static struct shugart_recovery recovery;
	static struct shugart_attempt attempt;
	struct shugart_sector_flux from = { labelled->specimen.mode, .size = BYTES };
	const struct shugart_format *format = shugart_format_for(from.mode);
	struct shugart_decoded decoded;
	u8 payload[BYTES];

	labelled->fooled_checksum = false;
	for (u32 turn = 0; turn < revolutions; turn++) {
		struct shugart_flux flux = specimen_play(&labelled->specimen, wear);
		u32 cursor = 0;
		bool plain;

		if (!format->find_header(&recovery.decoder, from.mode, flux, &cursor, &from.header))
			continue;
		from.flux = shugart_flux_from(flux, cursor);
		format->decode_sector(&recovery.decoder, &from, payload, &decoded);
		plain = decoded.good;
		labelled->fooled_checksum |= decoded.checksum_ok &&
					     !is_right(labelled, from.header.id, payload, &decoded);
		if (!plain &&
		    !format->recover_sector(&recovery, &attempt, &from, payload, &decoded))
			continue;
		if (!is_right(labelled, from.header.id, payload, &decoded))
			return READ_WRONG;
		return plain && !turn ? READ_PLAIN : READ_RECOVERED;
	}
	return READ_LOST;
}

/* Make a double-density sector, in any zone, wear it at random, and read it. */
enum reading labelled_trial(struct labelled *labelled, const struct shugart_format *format)
{
	const u32 zone = format == &shugart_mac_format ? random_below(SHUGART_MAC_ZONES) : 0;
	const double scale = shugart_cell_ns(format->modes[zone]) / 1000.0;
	struct wear wear = random_wear();

	wear.jitter_ns *= scale;
	wear.noise_ns *= scale;
	wear.flaw_ns *= scale;
	wear.peak_shift_ns *= scale;
	wear.dropout_ns *= scale;
	fill(labelled, format->modes[zone]);
	/* Much of a real disk is one byte over and over, which a weak checksum guards worst. */
	if (!random_below(4)) {
		memset(labelled->specimen.payload, "\x00\xf6\xe5\xff"[random_below(4)], BYTES);
		labelled->sector.label = (struct shugart_label){};
	}
	labelled_encode(labelled);
	return labelled_read(labelled, &wear, random_below(8) ? 1 : 4);
}

/* Feed a trigger from interval @first on, and return the interval after the last. */
u32 watch_from(const struct shugart_format *format, struct shugart_trigger *trigger,
	       struct shugart_flux flux, u32 first)
{
	while (first < flux.count && !format->watch(trigger, flux.ns[first++]))
		;
	return first;
}
