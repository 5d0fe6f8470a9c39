// SPDX-License-Identifier: GPL-2.0
/* The table of operations for IBM's FM and MFM formats. */
#include "format/ibm/decode.h"
#include "format/ibm/encode.h"

/* What a reader needs of a preamble, in bytes. */
#define PREAMBLE_NEEDED 4

const struct shugart_mode shugart_ibm_modes[IBM_MODES] = {
	{ 500, SHUGART_MFM }, { 250, SHUGART_MFM }, { 300, SHUGART_MFM },
	{ 125, SHUGART_FM },  { 150, SHUGART_FM },  { 250, SHUGART_FM },
};

static struct shugart_timing ibm_timing(struct shugart_mode mode, u32 size)
{
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(mode);
	const u32 byte_ns = shugart_bytes_ns(mode, 1);
	const u32 header = shugart_ibm_field_bytes(mode, IBM_ID_BYTES);
	const u32 data = shugart_ibm_field_bytes(mode, size);

	return (struct shugart_timing){
		.header_ns = byte_ns * header,
		.span_ns = byte_ns * shugart_ibm_sector_span(mode, size),
		.data_start_ns = byte_ns * framing->gap2,
		.data_end_ns = byte_ns * (framing->gap2 + data),
		.likely_end_ns = byte_ns * (framing->gap2 + data + 8 + size / 32),
		.latest_end_ns = byte_ns * (framing->mark_limit + size + size / 12 + 4),
		.mark_limit_ns = shugart_bytes_ns(mode, framing->mark_limit),
		.write_ns = byte_ns * (data + 1),
		.header_needs_ns = byte_ns * (header - framing->preamble + PREAMBLE_NEEDED),
		.min_gap_ns = byte_ns * IBM_GAP3_MIN,
		.index_mark_ns = byte_ns * shugart_ibm_index_mark_bytes(mode),
	};
}

static struct shugart_decoded describe(const struct shugart_field *field, bool good)
{
	return (struct shugart_decoded){
		.found = field->mark,
		.checksum_ok = field->crc_ok,
		.good = good,
		.holds_marks = field->has_marks,
		.flags = shugart_ibm_mark_flags(field->mark),
		.margin = field->margin,
		.violations = field->violations,
		.end = field->end,
	};
}

static int ibm_decode_sector(struct shugart_decoder *decoder,
			     const struct shugart_sector_flux *from, u8 *payload,
			     struct shugart_decoded *decoded)
{
	struct shugart_field field = {};
	int err = shugart_ibm_read_data(decoder, from->mode, from->flux, from->missed_ns, payload,
					from->size, &field);

	*decoded = describe(&field, !err && shugart_field_good(&field));
	decoded->found = !err;
	return err;
}

static enum shugart_step ibm_recover_sector(struct shugart_recovery *recovery,
					    struct shugart_attempt *attempt,
					    const struct shugart_sector_flux *from, u8 *payload,
					    struct shugart_decoded *decoded)
{
	const struct shugart_take take = {
		.mode = from->mode,
		.flux = from->flux,
		.reach = shugart_ibm_mark_reach(from->mode, from->flux, from->missed_ns),
		.length = from->size,
	};
	struct shugart_field field;
	enum shugart_step step = shugart_ibm_recover(recovery, attempt, &take, payload, &field);

	*decoded = describe(&field, step != SHUGART_STEP_NONE);
	return step;
}

static int ibm_encode_sector(struct shugart_encoder *encoder, const struct shugart_sector *sector,
			     const u8 *payload)
{
	return shugart_ibm_encode_data(encoder, payload, sector->size);
}

/* FM and MFM that one controller writes have the same density. */
static struct shugart_mode ibm_other_mode(struct shugart_mode mode)
{
	if (mode.encoding == SHUGART_FM)
		return (struct shugart_mode){ mode.kbps * 2, SHUGART_MFM };
	return (struct shugart_mode){ mode.kbps / 2, SHUGART_FM };
}

static bool recover_id(struct shugart_recovery *recovery, struct shugart_attempt *attempt,
		       struct shugart_mode mode, struct shugart_flux flux,
		       struct shugart_found_field *found)
{
	const u32 back = min_t(u32, found->start, SHUGART_PREAMBLE_FLUX);
	const u32 bytes = shugart_ibm_framing(mode)->mark + IBM_ID_BYTES + IBM_CRC_BYTES + 1;
	const struct shugart_take take = {
		.mode = mode,
		.flux = shugart_flux_from(flux, found->start - back),
		.reach = min(back + 16, flux.count - found->start + back),
		.length = IBM_ID_BYTES,
		.is_id = true,
	};
	struct shugart_field field;

	/* One pass never comes to a vote, so the rest of the tally need not be cleared. */
	attempt->candidates = 0;
	attempt->tally.ballots = 0;
	if (!shugart_ibm_recover(recovery, attempt, &take, (u8 *)&found->id, &field))
		return false;
	/* The filters renumber the intervals, so find the end by time. */
	found->end = found->start + shugart_flux_within(shugart_flux_from(flux, found->start),
							shugart_bytes_ns(mode, bytes));
	return true;
}

static bool ibm_next_field(struct shugart_recovery *recovery, struct shugart_attempt *attempt,
			   struct shugart_mode mode, struct shugart_flux flux, u32 last,
			   u32 *cursor, struct shugart_found_field *found)
{
	struct shugart_field field = {};
	struct shugart_ibm_start start;

	if (!shugart_ibm_find_start(mode, (struct shugart_flux){ flux.ns, last }, cursor, &start))
		return false;
	found->start = start.at;
	found->has_id =
		shugart_ibm_read_id(&recovery->decoder, mode, flux, start, &found->id, &field);
	found->end = field.end;
	found->stray = !found->has_id && field.mark;
	found->doubtful = !found->has_id && !shugart_ibm_mark_is_data(field.mark);
	if (found->doubtful && attempt)
		found->has_id = recover_id(recovery, attempt, mode, flux, found);
	return true;
}

static const struct shugart_search_ops ibm_search = {
	.has_mode = shugart_ibm_has_mode,
	.other_mode = ibm_other_mode,
	.next_field = ibm_next_field,
	.match_id = shugart_ibm_match_id,
};

const struct shugart_format shugart_ibm_format = {
	.modes = shugart_ibm_modes,
	.mode_count = IBM_MODES,
	.search = &ibm_search,
	.timing = ibm_timing,
	.recognise = shugart_ibm_find_mode,
	.find_header = shugart_ibm_find_id,
	.arm_trigger = shugart_ibm_arm_trigger,
	.watch = shugart_ibm_watch,
	.decode_sector = ibm_decode_sector,
	.recover_sector = ibm_recover_sector,
	.prepare_track = shugart_ibm_prepare_track,
	.lay_out = shugart_ibm_lay_out,
	.encode_track = shugart_ibm_encode_track,
	.encode_sector = ibm_encode_sector,
};
