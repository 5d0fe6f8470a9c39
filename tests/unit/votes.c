// SPDX-License-Identifier: GPL-2.0
/*
 * Readings that pass a weak checksum and differ. A capture is written as a letter for each
 * revolution, which says how the track's first sector reads there:
 *
 *	R  right
 *	W  wrong in two bits that an Amiga's checksum cannot see
 *	X  wrong in two others
 *	L  right, with another label
 *	I  right, under the second sector's ID
 *	N  with wholly new data
 *	f  right, but failing its checksum
 */
#include "format/named.h"
#include "image/kind.h"
#include "image/image.h"
#include "unit.h"

#define BYTES 512
#define ONES 80 /* where the first sector has bytes of FF */

struct capture {
	struct flux_source source;
	const char *format, *turns;
	u32 skip_ns; /* of the track, before the index */
};

static const char *const formats[] = { "amiga-880", "mac-800" };

static void change(struct track *track, char how)
{
	struct sector *sector = track->sector;

	if (how == 'W' || how == 'X') {
		sector->data[ONES + (how == 'X')] &= ~1;
		sector->data[ONES + (how == 'X') + 4] &= ~1;
	}
	if (how == 'L')
		sector->label.bytes[0] ^= 3;
	if (how == 'I')
		sector->id = sector[1].id;
	if (how == 'N')
		random_fill(sector->data, BYTES);
	if (how == 'f')
		sector->flags = SHUGART_SECTOR_BAD_CRC;
}

/* One track, which is the same each time but for the change. */
static void make_image(struct image *image, const char *format, char how)
{
	struct shugart_disk_map map;
	struct track *track;

	random_seed(1);
	shugart_named_map(shugart_named_find(format), &map);
	map.cylinders = 1;
	map.heads = 1;
	image_fill(image, &map, 0);
	track = image->track[0][0];
	for (struct sector *at = track->sector; at < track->sector + track->count; at++) {
		random_fill(at->label.bytes, shugart_format_for(at->mode)->label_size);
		random_fill(at->data, BYTES);
	}
	memset(track->sector->data + ONES, 0xff, 8);
	change(track, how);
}

static int select_track(struct flux_source *source, u32 position, u32 head)
{
	return position || head ? 0 : (int)strlen(((struct capture *)source)->turns);
}

static int read_turn(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn)
{
	static u16 whole[TURN_FLUX_MAX];
	const struct capture *capture = (struct capture *)source;
	struct image image = {};
	struct flux_source *ideal;
	u32 skipped;

	make_image(&image, capture->format, capture->turns[revolution]);
	ideal = flux_of_image(&image);
	assert_int_equal(ideal->select(ideal, 0, 0), 1);
	assert_int_equal(ideal->read(ideal, 0, whole, turn), 0);
	skipped = shugart_flux_within(turn->flux, capture->skip_ns);
	for (u32 i = 0; i < turn->flux.count; i++)
		ns[i] = whole[(skipped + i) % turn->flux.count];
	turn->flux.ns = ns;
	flux_source_free(ideal);
	image_free(&image);
	return 0;
}

static struct capture capture_of(const char *format, const char *turns, u32 skip_ns)
{
	return (struct capture){
		{ select_track, read_turn, .indexed = true }, format, turns, skip_ns
	};
}

/* A lower-case r or n stands for a file of sectors, with no flux. */
static void load(struct image *image, struct capture capture)
{
	if (*capture.turns == 'r' || *capture.turns == 'n')
		make_image(image, capture.format, *capture.turns == 'n' ? 'N' : 'R');
	else
		assert_int_equal(flux_to_image(&capture.source, image, NULL, NULL), 0);
}

/* Returns whether the first sector is good. Every good one must be right. Frees @image. */
static bool is_good(struct image *image, const char *format)
{
	struct track *track = image->track[0][0];
	struct image truth = {};
	struct track *real;
	bool good;

	make_image(&truth, format, 'R');
	real = truth.track[0][0];
	good = track_has_equal(track, real->sector);
	for (const struct sector *at = track->sector; at < track->sector + track->count; at++) {
		assert_true(!sector_is_good(at) || track_has_equal(real, at));
		assert_false(sector_is_good(at) && labels_differ(at, track_find(real, at->id)));
	}
	assert_int_equal(track_count_good(track), real->count - !good);
	image_free(&truth);
	image_free(image);
	return good;
}

/* Spaces part the files that are merged. */
static bool reads_good(const char *format, const char *files, u32 skip_ns)
{
	char *copy __auto_free = must_strdup(files), *rest = copy;
	struct image image = {};

	load(&image, capture_of(format, strsep(&rest, " "), skip_ns));
	while (rest) {
		struct image other = {};

		load(&other, capture_of(format, strsep(&rest, " "), skip_ns));
		assert_int_equal(image_merge(&image, &other), 0);
		image_free(&other);
	}
	return is_good(&image, format);
}

static void expect(bool good, const char *const *cases)
{
	for (; *cases; cases++) {
		for (u32 i = 0; i < ARRAY_SIZE(formats); i++) {
			if (reads_good(formats[i], *cases, 0) == good)
				continue;
			print_error("%s: %s\n", formats[i], *cases);
			_fail(__FILE__, __LINE__);
		}
	}
}

#define expect_all(good, ...) expect(good, (const char *const[]){ __VA_ARGS__, NULL })

static void the_majority_wins(void **state)
{
	expect_all(true, "R", "WRR", "RWR", "RRW", "NRR", "LRR", "WXRRR", "fR", "Rff");
}

static void every_revolution_counts(void **state)
{
	expect_all(true, "WWWWWWWWWWWWWWWWWRRRRRRRRRRRRRRRRRR");
}

static void with_no_majority_the_sector_is_bad(void **state)
{
	expect_all(false, "WR", "RW", "RL", "WXR", "RRWX", "RRWW", "RNf");
}

static void a_misread_id_is_outvoted(void **state)
{
	expect_all(true, "IRR", "RIR", "RRI");
	expect_all(false, "IR");
}

static void a_failed_reading_can_show_lost_amiga_pulses(void **state)
{
	assert_false(reads_good("amiga-880", "Wf", 0));
	assert_false(reads_good("amiga-880", "ffW", 0));
}

static void the_revolutions_of_all_files_vote_together(void **state)
{
	expect_all(true, "W RR", "RR W", "W R R", "R N R", "WR R", "WR WR R", "WW RRR", "W r R",
		   "r WR", "f r");
	expect_all(false, "W R", "r W", "WR RW", "WW R R");
}

static void a_rewritten_sector_is_not_outvoted(void **state)
{
	expect_all(false, "NN RRR", "RRR NN R", "n RRR", "r r n");
}

/* A sector that starts just after the index is in the flux of two revolutions. */
static void no_pass_votes_twice(void **state)
{
	for (u32 i = 0; i < ARRAY_SIZE(formats); i++) {
		struct image image = {};
		u32 start_ns;

		load(&image, capture_of(formats[i], "R", 0));
		start_ns = image.track[0][0]->sector->at_ns;
		image_free(&image);
		for (u32 lead_ns = 100000; lead_ns < start_ns; lead_ns *= 2) {
			assert_true(reads_good(formats[i], "WRR", start_ns - lead_ns));
			assert_false(reads_good(formats[i], "WR", start_ns - lead_ns));
			assert_false(reads_good(formats[i], "RRWW", start_ns - lead_ns));
			assert_false(reads_good(formats[i], "W r", start_ns - lead_ns));
		}
		assert_true(start_ns > 100000);
	}
}

/* It holds one revolution, which must not make a wrong reading look good. */
static void an_hfe_file_gets_the_verdict(void **state)
{
	static const char *const cases[] = { "WRR", "LRR", "WR" };

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct capture capture = capture_of("amiga-880", cases[i], 0);
		struct input *input __auto_free = must_calloc(1, sizeof(*input));
		struct image image = {};
		struct flux_source *hfe;
		FILE *file = tmpfile();

		load(&image, capture);
		assert_int_equal(kind_write(&hfe_kind, file, &image, &capture.source), 0);
		image_free(&image);
		assert_int_equal(input_begin(input, file, "a.hfe"), 0);
		hfe = kind_of_input(input)->open_flux(input, &image);
		assert_int_equal(flux_to_image(hfe, &image, NULL, NULL), 0);
		assert_int_equal(is_good(&image, "amiga-880"), strlen(cases[i]) == 3);
		flux_source_free(hfe);
		fclose(file);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(the_majority_wins),
		TEST(every_revolution_counts),
		TEST(with_no_majority_the_sector_is_bad),
		TEST(a_misread_id_is_outvoted),
		TEST(a_failed_reading_can_show_lost_amiga_pulses),
		TEST(the_revolutions_of_all_files_vote_together),
		TEST(a_rewritten_sector_is_not_outvoted),
		TEST(no_pass_votes_twice),
		TEST(an_hfe_file_gets_the_verdict),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
