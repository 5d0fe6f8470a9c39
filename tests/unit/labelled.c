// SPDX-License-Identifier: GPL-2.0
/* The Amiga's and the Macintosh's formats, and what their weak checksums must not let by. */
#include "unit.h"

#include "../support/labelled.h"
#include "format/amiga/amiga.h"
#include "format/mac/mac.h"
#include "format/named.h"

#define AMIGA ((struct shugart_mode){ 253, SHUGART_AMIGA })
#define MAC(kbps) ((struct shugart_mode){ kbps, SHUGART_MAC })

static struct shugart_recovery recovery;
static struct labelled sample;
static struct shugart_track_map track;
static u8 data[SHUGART_MAX_TRACK_BYTES], payload[SHUGART_BLOCK_BYTES];
static u16 ns[SHUGART_MAX_FLUX];

/* A newly formatted track of random data and labels. */
static struct shugart_flux format_track(const char *name, u32 number, u32 period_ns)
{
	struct shugart_encoder encoder = { .flux = ns, .size = ARRAY_SIZE(ns) };
	const struct shugart_format *format;
	struct shugart_disk_map map;
	int count;

	shugart_named_map(shugart_named_find(name), &map);
	shugart_map_set_period(&map, period_ns);
	assert_null(shugart_map_check(&map));
	shugart_map_new_track(&map, number, period_ns, &track);
	format = shugart_format_for(track.mode);
	random_fill(data, sizeof(data));
	for (u32 slot = 0; slot < track.count; slot++)
		random_fill(track.sector[slot].label.bytes, format->label_size);
	assert_int_equal(format->lay_out(&track, period_ns), 0);
	encoder.mode = track.mode;
	count = format->encode_track(&encoder, &track, data, period_ns);
	assert_true(count > 0);
	return (struct shugart_flux){ ns, count };
}

static struct shugart_sector_flux next_sector(struct shugart_mode mode, struct shugart_flux flux,
					      u32 *cursor)
{
	struct shugart_sector_flux from = { mode, .size = SHUGART_BLOCK_BYTES };

	assert_true(shugart_format_for(mode)->find_header(&recovery.decoder, mode, flux, cursor,
							  &from.header));
	from.flux = shugart_flux_from(flux, *cursor);
	return from;
}

static struct shugart_decoded decode(const struct shugart_sector_flux *from)
{
	struct shugart_decoded decoded;

	shugart_format_for(from->mode)->decode_sector(&recovery.decoder, from, payload, &decoded);
	return decoded;
}

static void expect_track(const char *name, u32 number, u32 period_ns)
{
	struct shugart_flux flux = format_track(name, number, period_ns);
	struct shugart_sight sight;
	u32 cursor = 0;

	assert_true(shugart_recognise(&recovery.decoder, flux, period_ns, &sight));
	assert_true(shugart_mode_equal(sight.mode, track.mode));
	assert_in_range(shugart_flux_ns(ns, flux.count), period_ns - 100000, period_ns + 10000);
	for (u32 slot = 0; slot < track.count; slot++) {
		struct shugart_sector_flux from = next_sector(track.mode, flux, &cursor);
		struct shugart_decoded decoded = decode(&from);

		assert_true(decoded.good);
		assert_true(shugart_id_equal(from.header.id, track.sector[slot].id));
		assert_memory_equal(payload, data + track.sector[slot].offset, sizeof(payload));
		assert_memory_equal(&decoded.label, &track.sector[slot].label,
				    sizeof(decoded.label));
	}
}

static void every_kind_of_track_reads_back_with_its_labels(void **state)
{
	expect_track("amiga-880", 159, SHUGART_PERIOD_300_NS);
	expect_track("amiga-880", 0, SHUGART_PERIOD_360_NS);
	expect_track("amiga-1760", 3, SHUGART_PERIOD_300_NS);
	expect_track("mac-400", 64, SHUGART_PERIOD_300_NS);
	for (u32 number = 31; number < 160; number += 32) {
		expect_track("mac-800", number, SHUGART_PERIOD_300_NS);
		/* A drive may be 1.5% fast. */
		expect_track("mac-800", number - 31, 197000000);
	}
}

static void a_new_macintosh_track_states_its_sides_and_interleave(void **state)
{
	format_track("mac-400", 0, SHUGART_PERIOD_300_NS);
	assert_int_equal(track.sector[5].label.bytes[SHUGART_LABEL_MAC_FORMAT], 0x02);
	format_track("mac-800", 0, SHUGART_PERIOD_300_NS);
	assert_int_equal(track.sector[5].label.bytes[SHUGART_LABEL_MAC_FORMAT], 0x22);
	assert_int_equal(track.sector[1].id.number, 6);
	assert_int_equal(track.sector[2].id.number, 1);
}

static void amiga_sectors_touch_whatever_their_angles(void **state)
{
	struct shugart_encoder encoder = { AMIGA, 0, ns, ARRAY_SIZE(ns) };
	struct shugart_flux flux = format_track("amiga-880", 0, SHUGART_PERIOD_300_NS);
	const u32 span_ns = shugart_sector_timing(AMIGA, 2).span_ns;
	u32 cursor = 0;

	track.sector[1].angle_ns += 500000;
	flux.count =
		shugart_amiga_format.encode_track(&encoder, &track, data, SHUGART_PERIOD_300_NS);
	next_sector(AMIGA, flux, &cursor);
	flux = shugart_flux_from(flux, cursor);
	cursor = 0;
	next_sector(AMIGA, flux, &cursor);
	assert_in_range(shugart_flux_ns(flux.ns, cursor), span_ns - 1000, span_ns + 1000);
}

static void no_other_flux_passes_for_theirs(void **state)
{
	struct shugart_mode mode;

	for (u32 i = 0; i < 30; i++) {
		struct shugart_flux flux =
			format_track(i % 2 ? "pc-720" : "pc-1440", i, SHUGART_PERIOD_300_NS);

		for (u32 j = 0; i % 3 == 0 && j < flux.count; j++)
			ns[j] = 1500 + random_below(9000);
		assert_false(shugart_amiga_format.recognise(&recovery.decoder, flux, &mode));
		assert_false(shugart_mac_format.recognise(&recovery.decoder, flux, &mode));
	}
}

static void triggers_end_a_capture_just_after_its_field(void **state)
{
	struct shugart_flux flux = format_track("mac-800", 140, SHUGART_PERIOD_300_NS), cut = flux;
	struct shugart_sector_flux from;
	struct shugart_trigger trigger;
	u32 cursor = 0;

	shugart_mac_format.arm_trigger(&trigger, track.mode);
	cut.count = watch_from(&shugart_mac_format, &trigger, flux, 0);
	from = next_sector(track.mode, cut, &cursor);
	assert_int_equal(cursor, cut.count);

	shugart_mac_format.arm_data_trigger(&trigger, track.mode);
	from.flux.count = watch_from(&shugart_mac_format, &trigger, flux, cursor) - cursor;
	assert_true(decode(&from).good);
	assert_in_range(from.flux.count - decode(&from).end, 1, 20);

	flux = format_track("amiga-880", 0, SHUGART_PERIOD_300_NS);
	shugart_amiga_format.arm_trigger(&trigger, AMIGA);
	flux.count = watch_from(&shugart_amiga_format, &trigger, flux, 0);
	cursor = 0;
	assert_in_range(next_sector(AMIGA, flux, &cursor).flux.count, 100, 210);
}

/* A sector of @byte with nothing wrong, in sample.specimen.clean, which the caller may change. */
static struct shugart_sector_flux filled(struct shugart_mode mode, u8 byte, u16 **data_ns)
{
	struct shugart_sector_flux from;
	u32 cursor = 0;

	labelled_make(&sample, mode);
	memset(sample.specimen.payload, byte, SHUGART_BLOCK_BYTES);
	labelled_encode(&sample);
	from = next_sector(mode,
			   (struct shugart_flux){ sample.specimen.clean, sample.specimen.count },
			   &cursor);
	*data_ns = sample.specimen.clean + cursor;
	return from;
}

static void move_pulse(u16 *interval, int by_ns)
{
	interval[0] += by_ns;
	interval[1] -= by_ns;
}

static bool recovers_wrongly(const struct shugart_sector_flux *from)
{
	struct shugart_decoded decoded;
	struct shugart_attempt attempt = {};

	return shugart_format_for(from->mode)
		       ->recover_sector(&recovery, &attempt, from, payload, &decoded) &&
	       memcmp(payload, sample.specimen.payload, sizeof(payload)) != 0;
}

/*
 * In bytes of 03, each half has the bits 0001 over and over: three intervals of 3, 2 and
 * 3 cells. The second of the two pulses between them can legally come a cell later.
 */
static void two_amiga_errors_that_cancel_are_refused(void **state)
{
	u16 *interval;
	struct shugart_sector_flux from = filled(AMIGA, 0x03, &interval);

	for (interval += 600; interval[0] > 4500;)
		interval++;
	move_pulse(interval, 900);
	assert_true(decode(&from).good);

	move_pulse(interval, 200);
	assert_false(decode(&from).checksum_ok);
	move_pulse(interval + 12 * 10, 1100);
	assert_true(decode(&from).checksum_ok);
	assert_int_equal(decode(&from).violations, 0);
	assert_memory_not_equal(payload, sample.specimen.payload, sizeof(payload));
	assert_false(decode(&from).good);
	assert_false(recovers_wrongly(&from));
}

/* It reads the rest as ones, which have the checksum of zeros in one place out of 32. */
static void an_amiga_clock_that_slips_in_zeros_is_refused(void **state)
{
	u32 fooled = 0;

	for (u32 place = 1000; place < 1064; place++) {
		u16 *interval;
		struct shugart_sector_flux from = filled(AMIGA, 0, &interval);

		for (u32 i = 0; i < 4; i++)
			interval[place + i] += 494;
		fooled += decode(&from).checksum_ok && payload[sizeof(payload) - 1];
		assert_false(decode(&from).good && payload[sizeof(payload) - 1]);
		assert_false(recovers_wrongly(&from));
	}
	assert_true(fooled);
}

static void a_faded_amiga_clock_pulse_is_no_loss(void **state)
{
	u16 *interval;
	struct shugart_sector_flux from = filled(AMIGA, 0, &interval);

	interval[1000] += interval[1001];
	memmove(interval + 1001, interval + 1002, (--from.flux.count - 1001) * sizeof(*interval));
	assert_int_equal(decode(&from).violations, 1);
	assert_true(decode(&from).good);
	assert_memory_equal(payload, sample.specimen.payload, sizeof(payload));
}

/* The second is legal, so only the first, in the same column, can speak against it. */
static void a_lost_amiga_pulse_casts_doubt_on_every_long_interval(void **state)
{
	u32 fooled = 0;

	for (u32 trial = 0; trial < 1000; trial++) {
		struct shugart_sector_flux from;
		struct shugart_decoded decoded;
		u16 *interval;

		from = filled(AMIGA, 0x3f, &interval);
		for (u32 i = 0; i < 2; i++) {
			u32 at = 400 + random_below(2000);

			interval[at] += interval[at + 1];
			memmove(interval + at + 1, interval + at + 2,
				(--from.flux.count - at - 1) * sizeof(*interval));
		}
		decoded = decode(&from);
		assert_true(decoded.lost_pulses || decoded.checksum_ok);
		if (!decoded.violations ||
		    !memcmp(payload, sample.specimen.payload, sizeof(payload)))
			continue;
		fooled += decoded.checksum_ok;
		assert_false(decoded.good);
	}
	assert_true(fooled);
}

static void macintosh_data_counts_only_under_its_own_number(void **state)
{
	u16 *interval;
	struct shugart_sector_flux from = filled(MAC(312), 0x55, &interval);

	assert_true(decode(&from).good);
	from.header.id.number++;
	assert_false(decode(&from).good);
	from.header.id.number--;
	from.missed_ns = shugart_mac_ns(from.mode, MAC_MARK_LIMIT_CELLS);
	assert_false(decode(&from).found);
}

static void worn_sectors_are_recovered_and_never_wrong(void **state)
{
	for (u32 i = 1; shugart_formats[i]; i++) {
		u32 count[READ_WRONG + 1] = {};

		for (u32 trial = 0; trial < 1000; trial++)
			count[labelled_trial(&sample, shugart_formats[i])]++;
		assert_int_equal(count[READ_WRONG], 0);
		assert_in_range(count[READ_RECOVERED], 30, 1000);
	}
}

/* E5 fill, so shifted that correcting it gives a legal E1 in every byte, and the same checksum. */
static void amiga_peak_shift_is_not_corrected_into_other_data(void **state)
{
	random_seed(10616406780418818664ULL);
	assert_int_not_equal(labelled_trial(&sample, &shugart_amiga_format), READ_WRONG);
}

static void impossible_sectors_are_refused(void **state)
{
	struct shugart_track view = { MAC(378), .sectors = 1, .size_code = 2,
				      .id = { { 0, 0, 0, 2 } } };

	assert_null(shugart_track_from_uapi(&track, &view));
	view.flags[0] = SHUGART_SECTOR_DELETED;
	assert_contains(shugart_track_from_uapi(&track, &view), "one data mark");
	view.flags[0] = 0;
	view.id[0].number = 12;
	assert_contains(shugart_track_from_uapi(&track, &view), "that ID");
	view.mode = AMIGA;
	assert_null(shugart_track_from_uapi(&track, &view));
	view.size_code = 1;
	view.id[0].size_code = 1;
	assert_contains(shugart_track_from_uapi(&track, &view), "512 bytes");
}

/* Cut @lost intervals out of @flux at @cut. Returns the bridged flux, or none. */
static struct shugart_flux bridge_cut(struct shugart_flux flux, u32 cut, u32 lost)
{
	static u16 joined[SHUGART_MAX_FLUX];
	const struct shugart_flux before = { flux.ns + cut - SHUGART_BRIDGE_FLUX,
					     SHUGART_BRIDGE_FLUX };
	const struct shugart_flux after = shugart_flux_from(flux, cut + lost);
	struct shugart_bridge bridge;
	u32 count = before.count;

	if (!shugart_amiga_format.bridge_seam(AMIGA, before, after, &bridge))
		return (struct shugart_flux){};
	assert_in_range(bridge.count, 0, SHUGART_BRIDGE_FLUX);
	memcpy(joined, before.ns, before.count * sizeof(*joined));
	while (bridge.count--)
		joined[count++] = bridge.interval_ns;
	memcpy(joined + count, after.ns + bridge.skip,
	       (after.count - bridge.skip) * sizeof(*joined));
	return (struct shugart_flux){ joined, count + after.count - bridge.skip };
}

/* The seam falls anywhere near a header. One sector in four has a byte in its label. */
static void a_bridged_amiga_sector_is_right_or_unread(void **state)
{
	u32 read = 0;

	for (u32 trial = 0; trial < 400; trial++) {
		struct shugart_encoder encoder = { AMIGA, 0, ns, ARRAY_SIZE(ns) };
		struct shugart_flux flux = format_track("amiga-880", trial % 160, 200000000);
		const struct shugart_sector *sector = &track.sector[1];
		struct shugart_sector_flux from;
		u32 cursor = 0;

		track.count = 3;
		track.sector[1].label = (struct shugart_label){};
		track.sector[1].label.bytes[random_below(AMIGA_LABEL_BYTES)] = trial % 4 ? 0 : 0x11;
		memset(data, 0, trial % 3 ? 0 : sizeof(data));
		flux.count = shugart_amiga_format.encode_track(&encoder, &track, data, 70000000);
		next_sector(AMIGA, flux, &cursor);
		next_sector(AMIGA, flux, &cursor);
		flux = bridge_cut(flux, cursor + random_below(120), random_below(90));
		if (!flux.count)
			continue;
		cursor = 0;
		from = next_sector(AMIGA, flux, &cursor);
		if (from.header.id.number == track.sector[2].id.number)
			continue;
		assert_true(shugart_id_equal(from.header.id, sector->id) && decode(&from).good);
		assert_memory_equal(&from.header.label, &sector->label, sizeof(sector->label));
		assert_memory_equal(payload, data + sector->offset, sizeof(payload));
		read++;
	}
	assert_in_range(read, 100, 300);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(every_kind_of_track_reads_back_with_its_labels),
		TEST(a_new_macintosh_track_states_its_sides_and_interleave),
		TEST(amiga_sectors_touch_whatever_their_angles),
		TEST(no_other_flux_passes_for_theirs),
		TEST(triggers_end_a_capture_just_after_its_field),
		TEST(two_amiga_errors_that_cancel_are_refused),
		TEST(an_amiga_clock_that_slips_in_zeros_is_refused),
		TEST(a_faded_amiga_clock_pulse_is_no_loss),
		TEST(a_lost_amiga_pulse_casts_doubt_on_every_long_interval),
		TEST(a_bridged_amiga_sector_is_right_or_unread),
		TEST(macintosh_data_counts_only_under_its_own_number),
		TEST(worn_sectors_are_recovered_and_never_wrong),
		TEST(amiga_peak_shift_is_not_corrected_into_other_data),
		TEST(impossible_sectors_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
