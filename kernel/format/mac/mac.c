// SPDX-License-Identifier: GPL-2.0
/* The table of operations for the Macintosh's format. */
#include "format/mac/mac.h"
#include "format/mac/zones.h"
#include "format/mark.h"

/*
 * A Macintosh starts a data field one byte after the ID. To decode the ID and open WRITE
 * GATE takes longer here, but the new sync bytes still begin before the old mark.
 */
#define WRITE_DELAY_CELLS 48
/* Before a sector; late in the usual gap, as a data field that was written slowly runs on. */
#define SEAM_CELLS 64
/* For a trigger that has miscounted. */
#define SPARE_CELLS 16
/* Two sync bytes, and the first pulse of whatever follows them. */
#define SYNC_MARK ((MAC_SYNC << MAC_SYNC_CELLS | MAC_SYNC) << 1 | 1)

static const char *mac_check_sector(struct shugart_id id, u8 flags)
{
	return shugart_check_block(id, flags, MAC_SECTORS_MAX);
}

static struct shugart_timing mac_timing(struct shugart_mode mode, u32 size)
{
	const u32 header = MAC_FIELD_CELLS(MAC_ID_NIBBLES),
		  data = MAC_FIELD_CELLS(MAC_DATA_NIBBLES);

	return (struct shugart_timing){
		.header_ns = shugart_mac_ns(mode, header),
		.span_ns = shugart_mac_ns(mode, MAC_SPAN_CELLS),
		.data_start_ns = shugart_mac_ns(mode, WRITE_DELAY_CELLS),
		.data_end_ns = shugart_mac_ns(mode, WRITE_DELAY_CELLS + data),
		.likely_end_ns = shugart_mac_ns(mode, 2 * WRITE_DELAY_CELLS + data + data / 24),
		.latest_end_ns = shugart_mac_ns(mode, MAC_MARK_LIMIT_CELLS + data + data / 16),
		.seam_ns = -(s32)shugart_mac_ns(mode, header + SEAM_CELLS),
		.write_ns = shugart_mac_ns(mode, data + MAC_PAD_CELLS),
		.header_needs_ns = shugart_mac_ns(mode, header),
		.min_gap_ns = shugart_mac_ns(mode, MAC_GAP_MIN_CELLS),
	};
}

static bool mac_find_header(struct shugart_decoder *decoder, struct shugart_mode mode,
			    struct shugart_flux flux, u32 *cursor, struct shugart_header *header)
{
	return shugart_reader_find_header(&shugart_mac_reader, decoder, mode, flux, cursor, header);
}

/*
 * MFM data fits the ID's mark many times in a sector, and to rule each one out takes so
 * long that the driver would miss IDs meanwhile. It hardly ever fits the sync bytes.
 */
static bool has_sync(struct shugart_mode mode, struct shugart_flux flux)
{
	struct shugart_pll pll = {};
	u32 cursor = 0;

	return shugart_find_mark(SYNC_MARK, shugart_cell_ns(mode), flux, &cursor, &pll);
}

/* Neighbouring zones can decode each other, so the ID's cylinder says which it is. */
static bool mac_recognise(struct shugart_decoder *decoder, struct shugart_flux flux,
			  struct shugart_mode *mode)
{
	struct shugart_header header;
	u32 zone;

	for (zone = 0; zone < SHUGART_MAC_ZONES; zone++) {
		u32 cursor = 0;

		if (has_sync(shugart_mac_modes[zone], flux) &&
		    mac_find_header(decoder, shugart_mac_modes[zone], flux, &cursor, &header) &&
		    shugart_mac_zone(header.id.cylinder) == zone) {
			*mode = shugart_mac_modes[zone];
			return true;
		}
	}
	return false;
}

static void mac_arm_trigger(struct shugart_trigger *trigger, struct shugart_mode mode)
{
	shugart_mark_arm(trigger, MAC_ID_MARK >> 1, shugart_cell_ns(mode), MAC_ID_CELLS);
}

static void mac_arm_data_trigger(struct shugart_trigger *trigger, struct shugart_mode mode)
{
	shugart_mark_arm(trigger, MAC_DATA_MARK, shugart_cell_ns(mode),
			 MAC_DATA_CELLS + SPARE_CELLS);
}

static int mac_decode_sector(struct shugart_decoder *decoder,
			     const struct shugart_sector_flux *from, u8 *payload,
			     struct shugart_decoded *decoded)
{
	return shugart_reader_decode(&shugart_mac_reader, decoder, from, payload, decoded);
}

static enum shugart_step mac_recover_sector(struct shugart_recovery *recovery,
					    struct shugart_attempt *attempt,
					    const struct shugart_sector_flux *from, u8 *payload,
					    struct shugart_decoded *decoded)
{
	return shugart_reader_recover(&shugart_mac_reader, recovery, from, payload, decoded);
}

const struct shugart_format shugart_mac_format = {
	.modes = shugart_mac_modes,
	.mode_count = SHUGART_MAC_ZONES,
	.label_size = MAC_TAG_BYTES,
	.speed_up_percent = 4, /* its own drives vary by 2.5% either way */
	.label_in_data = true,
	.starts_anywhere = true,
	.check_sector = mac_check_sector,
	.timing = mac_timing,
	.recognise = mac_recognise,
	.find_header = mac_find_header,
	.arm_trigger = mac_arm_trigger,
	.arm_data_trigger = mac_arm_data_trigger,
	.watch = shugart_mark_watch,
	.decode_sector = mac_decode_sector,
	.recover_sector = mac_recover_sector,
	.prepare_track = shugart_mac_prepare_track,
	.lay_out = shugart_mac_lay_out,
	.encode_track = shugart_mac_encode_track,
	.encode_sector = shugart_mac_encode_sector,
};
