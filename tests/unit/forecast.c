// SPDX-License-Identifier: GPL-2.0
/*
 * What is written to a disk reads back the same once the disk has been out, or is refused before
 * the disk is touched. Images of every kind go onto disks of every kind, as the driver sends them.
 */
#include "unit.h"

#include "../support/listed-disk.h"
#include "format/detect/forecast.h"

#define PAIRS 136
#define GATHERED (32 << 10) /* what the driver knows of a write */
#define FIRST_REQUEST (16 << 10) /* and of its start */

enum contents { EMPTY_FAT, FULL_FAT, FAT_WITH_ZEROS, DOS_1, MACINTOSH, ZEROS, NOISE, CONTENTS };

struct volume {
	u32 cylinders, heads, sectors, fat_size;
	u8 media;
};

static const struct volume volumes[] = {
	{ 80, 2, 9, 3, 0xf9 },	{ 80, 1, 9, 2, 0xf8 },	{ 80, 2, 10, 5, 0xf9 },
	{ 80, 1, 10, 5, 0xf8 }, { 40, 2, 9, 2, 0xfd },	{ 40, 1, 9, 2, 0xfc },
	{ 80, 2, 8, 2, 0xfb },	{ 82, 2, 10, 5, 0xf9 }, { 80, 2, 11, 5, 0xf9 },
	{ 80, 2, 18, 9, 0xf0 }, { 80, 2, 20, 5, 0xf0 },
};

/* A format, its own filesystem if it has one, and an older format that it lies over. */
static const struct shape {
	const char *spec;
	const struct volume *volume;
	const char *over;
	bool misfit; /* the filesystem has fewer sectors than the format */
} shapes[] = {
	{ "pc-720", &volumes[0] },
	{ "msx-360", &volumes[1] },
	{ "atari-800", &volumes[2] },
	{ "atari-400", &volumes[3] },
	{ "pc-360", &volumes[4] },
	{ "pc-360,double-step", &volumes[4] },
	{ "atari-820", &volumes[7] },
	{ "atari-880", &volumes[8] },
	{ "pc-1440", &volumes[9] },
	{ "atari-800", &volumes[0], .misfit = true },
	{ "80x2x10x512,first=0", &volumes[0], .misfit = true },
	{ "trdos-640" },
	{ "mac-800" },
	{ "msx-360", &volumes[1], "pc-720" },
	{ "atari-400", &volumes[3], "atari-800" },
	{ "pc-720", &volumes[0], "atari-820" },
	{ "mac-400", NULL, "mac-800" },
};

static struct shugart_detector found;
static struct shugart_forecast forecast;

static void fill(enum contents contents, const struct volume *volume)
{
	const u32 file = BLOCK * (1 + 2 * volume->fat_size + 7);

	random_fill(bytes, sizeof(bytes));
	if (contents == ZEROS)
		memset(bytes, 0, sizeof(bytes));
	if (contents == MACINTOSH) {
		const u8 volume_header[24] = { 'B', 'D', [18] = 1 + random_below(6), [22] = 2 };

		memcpy(bytes + 2 * BLOCK, volume_header, sizeof(volume_header));
	}
	if (contents > DOS_1)
		return;

	fat(volume->cylinders, volume->heads, volume->sectors, volume->fat_size, volume->media);
	if (contents == EMPTY_FAT) {
		for (u32 copy = 0; copy < 2; copy++)
			put16(BLOCK * (1 + copy * volume->fat_size) + 3, 0);
		memset(bytes + file - 7 * BLOCK, 0, BLOCK);
		memset(bytes + file, 0xe5, sizeof(bytes) - file);
		return;
	}
	random_fill(bytes + file, sizeof(bytes) - file);
	if (contents == FAT_WITH_ZEROS)
		memset(bytes + file, 0, BLOCK);
	if (contents == DOS_1)
		memset(bytes, 0, BLOCK);
}

static void insert(void)
{
	shugart_evidence_init(&found.evidence, micro);
	while (!shugart_detect(&found))
		show(&found);
	assert_true(found.result.map.cylinders);
	shugart_forecast_init(&forecast, &found);
}

static bool accepts(u32 offset, u32 length)
{
	const struct shugart_write write = { offset, length, bytes + offset };

	shugart_forecast_begin(&forecast, &found, write);
	while (!shugart_forecast(&forecast, &found, write))
		show(&forecast.trial);
	return shugart_forecast_accept(&forecast, &found, write);
}

/* Copy track @number of the map that was found to or from @image. */
static void transfer(u32 number, u8 *image, bool write)
{
	struct shugart_track_map plan;

	shugart_map_track(&found.result.map, number, &plan);
	image += shugart_map_offset(&found.result.map, number);
	for (u32 i = 0; i < plan.count; i++) {
		struct sector *sector =
			track_find(disk.track[plan.position][plan.head], plan.sector[i].id);
		u8 *data = image + plan.sector[i].offset;

		assert_non_null(sector);
		memcpy(write ? sector->data : data, write ? data : sector->data,
		       plan.sector[i].size);
	}
}

/* Write bytes[] over the first @tracks, until that is refused. Returns the tracks written. */
static u32 write_image(u32 tracks)
{
	const u32 size = shugart_map_offset(&found.result.map, tracks);
	u32 number;

	for (number = 0; number < tracks; number++) {
		u32 offset = shugart_map_offset(&found.result.map, number);

		if (!accepts(offset, min_t(u32, size - offset, number ? GATHERED : FIRST_REQUEST)))
			break;
		transfer(number, bytes, true);
	}
	return number;
}

static void expect_to_read_back(u32 tracks)
{
	static u8 image[sizeof(bytes)];
	const u32 size = shugart_map_offset(&found.result.map, tracks);

	insert();
	assert_true(shugart_map_bytes(&found.result.map) >= size);
	for (u32 number = 0; shugart_map_offset(&found.result.map, number) < size; number++)
		transfer(number, image, false);
	assert_true(!memcmp(image, bytes, size));
}

static void make_disk(const struct shape *shape, enum contents contents)
{
	new_disk();
	if (shape->over) {
		fill(random_below(CONTENTS), volumes);
		record(shape->over);
	}
	fill(shape->volume ? contents : NOISE, shape->volume ?: volumes);
	record(shape->spec);
	insert();
}

/* No more than 80 cylinders, which is where a filesystem can have a disk end. */
static u32 usual_tracks(void)
{
	return min_t(u32, found.result.map.cylinders, 80) * found.result.map.heads;
}

static void an_image_reads_back_or_is_refused_at_once(void **state)
{
	u32 refused = 0, written = 0;

	for (u32 pair = 0; pair < PAIRS; pair++) {
		const struct shape *shape = &shapes[pair % ARRAY_SIZE(shapes)];
		u32 tracks, done;

		make_disk(shape, random_below(CONTENTS));
		if (found.result.conflict)
			continue;
		fill(random_below(CONTENTS), &volumes[random_below(ARRAY_SIZE(volumes))]);
		tracks = random_below(2) ? usual_tracks() : 1 + random_below(12);
		done = write_image(tracks);
		assert_true(!done || done == tracks);
		expect_to_read_back(done);
		++*(done ? &written : &refused);
	}
	assert_in_range(refused, PAIRS / 20, PAIRS / 3);
	assert_in_range(written, PAIRS / 2, PAIRS);
}

static void a_disk_takes_an_image_of_its_own_shape(void **state)
{
	for (const struct shape *shape = shapes; shape < shapes + ARRAY_SIZE(shapes); shape++) {
		if (!shape->volume || shape->misfit)
			continue;
		for (u32 contents = EMPTY_FAT; contents <= FAT_WITH_ZEROS; contents++) {
			make_disk(shape, FULL_FAT);
			fill(contents, shape->volume);
			assert_int_equal(write_image(usual_tracks()), usual_tracks());
			expect_to_read_back(usual_tracks());
		}
	}
}

/* The filesystem of a tidy disk of high density says where that ends. */
static void nothing_is_written_beyond_the_new_end(void **state)
{
	const u32 end = 80 * 2 * 18 * BLOCK;

	make_disk(&(struct shape){ "82x2x18x512" }, NOISE);
	fill(FULL_FAT, &volumes[9]);
	assert_true(accepts(0, GATHERED));
	assert_true(accepts(end - BLOCK, BLOCK));
	assert_false(accepts(end, BLOCK));

	insert();
	assert_true(accepts(end, BLOCK));
	assert_false(accepts(0, GATHERED));
}

/* The boot sector that was accepted never arrived, so the disk still ends where its IDs do. */
static void a_failed_write_is_not_taken_as_made(void **state)
{
	const u32 end = 80 * 2 * 18 * BLOCK;

	make_disk(&(struct shape){ "82x2x18x512" }, NOISE);
	fill(FULL_FAT, &volumes[9]);
	assert_true(accepts(0, GATHERED));
	shugart_forecast_failed(&forecast);
	assert_true(accepts(end, BLOCK));
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(an_image_reads_back_or_is_refused_at_once),
		TEST(a_disk_takes_an_image_of_its_own_shape),
		TEST(nothing_is_written_beyond_the_new_end),
		TEST(a_failed_write_is_not_taken_as_made),
	};
	int failed = cmocka_run_group_tests(tests, NULL, NULL);

	image_free(&disk);
	return failed;
}
