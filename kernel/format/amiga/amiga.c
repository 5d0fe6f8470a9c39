// SPDX-License-Identifier: GPL-2.0
/* The table of operations for the Amiga's format. */
#include "format/amiga/amiga.h"
#include "format/mark.h"

/* A PAL Amiga's rate; the same at 360 rpm; and high density at 300 rpm. */
static const struct shugart_mode modes[] = {
	{ 253, SHUGART_AMIGA },
	{ 304, SHUGART_AMIGA },
	{ 506, SHUGART_AMIGA },
};

static const char *amiga_check_sector(struct shugart_id id, u8 flags)
{
	return shugart_check_block(id, flags, AMIGA_SECTORS_MAX);
}

/* The ID counts as ending with the sync, as nothing after that has a mark of its own. */
static struct shugart_timing amiga_timing(struct shugart_mode mode, u32 size)
{
	const u32 byte_ns = shugart_bytes_ns(mode, 1);
	const u32 latest_ns = byte_ns * (AMIGA_SPAN + AMIGA_SPAN / 16);

	return (struct shugart_timing){
		.header_ns = byte_ns * AMIGA_LEAD,
		.span_ns = byte_ns * AMIGA_SPAN,
		.data_end_ns = byte_ns * AMIGA_END,
		.likely_end_ns = latest_ns,
		.latest_end_ns = latest_ns,
		/* The zeros of a label go on through the odd half of the checksum. */
		.seam_ns =
			(s32)byte_ns * (AMIGA_LABEL + AMIGA_HEADER_SUM + AMIGA_SUM_BYTES / 2) / 2,
		.header_needs_ns = byte_ns * AMIGA_LEAD,
	};
}

static bool amiga_find_header(struct shugart_decoder *decoder, struct shugart_mode mode,
			      struct shugart_flux flux, u32 *cursor, struct shugart_header *header)
{
	return shugart_reader_find_header(&shugart_amiga_reader, decoder, mode, flux, cursor,
					  header);
}

static bool amiga_recognise(struct shugart_decoder *decoder, struct shugart_flux flux,
			    struct shugart_mode *mode)
{
	struct shugart_header header;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(modes); i++) {
		s32 nominal = shugart_cell_ns(modes[i]);
		u32 cursor = 0;

		if (amiga_find_header(decoder, modes[i], flux, &cursor, &header) &&
		    abs((s32)header.cell_ns - nominal) <= nominal / 11) {
			*mode = modes[i];
			return true;
		}
	}
	return false;
}

static void amiga_arm_trigger(struct shugart_trigger *trigger, struct shugart_mode mode)
{
	shugart_mark_arm(trigger, AMIGA_MARK, shugart_cell_ns(mode),
			 (AMIGA_DATA_SUM + 1) * SHUGART_CELLS_PER_BYTE);
}

static int amiga_decode_sector(struct shugart_decoder *decoder,
			       const struct shugart_sector_flux *from, u8 *payload,
			       struct shugart_decoded *decoded)
{
	return shugart_reader_decode(&shugart_amiga_reader, decoder, from, payload, decoded);
}

static enum shugart_step amiga_recover_sector(struct shugart_recovery *recovery,
					      struct shugart_attempt *attempt,
					      const struct shugart_sector_flux *from, u8 *payload,
					      struct shugart_decoded *decoded)
{
	return shugart_reader_recover(&shugart_amiga_reader, recovery, from, payload, decoded);
}

const struct shugart_format shugart_amiga_format = {
	.modes = modes,
	.mode_count = ARRAY_SIZE(modes),
	.label_size = AMIGA_LABEL_BYTES,
	.starts_anywhere = true,
	.blind_to_losses = true,
	.data_sum = shugart_amiga_sum,
	.check_sector = amiga_check_sector,
	.timing = amiga_timing,
	.recognise = amiga_recognise,
	.find_header = amiga_find_header,
	.bridge_seam = shugart_amiga_bridge_seam,
	.arm_trigger = amiga_arm_trigger,
	.watch = shugart_mark_watch,
	.decode_sector = amiga_decode_sector,
	.recover_sector = amiga_recover_sector,
	.lay_out = shugart_amiga_lay_out,
	.encode_track = shugart_amiga_encode_track,
};
