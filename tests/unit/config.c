// SPDX-License-Identifier: GPL-2.0
/* The configuration file, and the profiles that the models' straps give. */
#include "unit.h"

#include <iconv.h>

#include "config/config.h"

static const char clean[] = "[fd1]\nmodel = teac-fd55gfr\nstraps = D1 LG I RY\nautomount = yes\n";

static struct config parse(const void *bytes, size_t size)
{
	struct config config;

	assert_string_equal(config_parse("test.conf", bytes, size, &config) ? failure() : "", "");
	return config;
}

static struct shugart_profile profile_of(const char *model, const char *straps)
{
	struct model result;

	assert_string_equal(model_load(model, straps, &result) ? failure() : "", "");
	return result.profile;
}

static void expect_as_clean(const void *bytes, size_t size)
{
	struct drive_config wanted = parse(clean, strlen(clean)).drive[1];
	struct drive_config got = parse(bytes, size).drive[1];

	assert_memory_equal(&got.profile, &wanted.profile, sizeof(got.profile));
	assert_int_equal(got.automount, AUTOMOUNT_YES);
}

static void files_as_people_type_them(void **state)
{
	static const char *const texts[] = {
		"[fd1]\nmodel = teac-fd55gfr\nstraps = D1 LG I RY    # as printed on the board\nautomount = yes\n",
		"\ufeff[fd1]\r\nmodel = teac-fd55gfr\r\nstraps = D1 LG I RY\r\nautomount = yes\r\n",
		"[fd1]\rmodel=teac-fd55gfr\rstraps=D1,LG,I,RY\rautomount=on",
		"[FD1]\nMODEL = TEAC-FD55GFR\nStraps = d1, lg ,i  ry,\nAutoMount = Yes\n",
		"  [ /dev/fd1 ] # B:\n\tautomount: true;x\n\n  straps = \"D1 LG I RY\" ; all\n model = 'teac-fd55gfr'#caf\u00e9\n",
		"[drive 1]\r\r\nmodel\t=\tteac-fd55gfr\r\r\nstraps = RY+I+LG+D1\nautomount = 1\n",
	};

	for (u32 i = 0; i < ARRAY_SIZE(texts); i++)
		expect_as_clean(texts[i], strlen(texts[i]));
}

static void expect_refusal(const void *bytes, size_t size, const char *message)
{
	struct config config = {};

	assert_int_equal(config_parse("test.conf", bytes, size, &config), -1);
	assert_contains(failure(), message);
	assert_null(memchr_inv(&config, 0, sizeof(config)));
}

static void other_encodings_are_refused(void **state)
{
	static const char *const encodings[] = { "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32" };
	static const char zero[] = "poll = no\n\0automount = yes\n";

	for (u32 i = 0; i < ARRAY_SIZE(encodings); i++) {
		iconv_t converter = iconv_open(encodings[i], "UTF-8");
		char wide[512], *in = (char *)clean, *out = wide;
		size_t left = strlen(clean), room = sizeof(wide);

		assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
		iconv_close(converter);
		expect_refusal(wide, out - wide, "test.conf:1: the file is not UTF-8");
	}
	expect_refusal(zero, sizeof(zero) - 1, "test.conf:2: the file is not UTF-8");
}

/* With its usual buffer, inih would take the end of the comment for a setting. */
static void long_lines_are_not_split(void **state)
{
	char text[1024];

	for (int width = 150; width < 450; width++)
		expect_as_clean(text, snprintf(text, sizeof(text), "%s#%*s", clean, width,
					       "step-us = 4000"));
	snprintf(text, sizeof(text), "model = teac-fd55gfr\nstraps = D1%*s", TEXT_LINE_MAX, "RY");
	expect_refusal(text, strlen(text), "test.conf:2: the line is longer than 180");
}

static int print_setting(void *stream, const struct setting *setting)
{
	if (setting->key)
		fprintf(stream, "%u %s=%s\n", setting->line, setting->key, setting->value);
	else
		fprintf(stream, "%u [%s]\n", setting->line, setting->section);
	return 0;
}

/* All that shugart.conf(5) allows in a model, such as a header that is too long for inih. */
static void models_are_read_as_documented(void **state)
{
	static const char text[] =
		"[Drive]\n  Description = Caf\u00e9\u2019s 5.25-inch drive; mine\n"
		"[at-most-one DS0 DS1 DS2 DS3 DS4 DS5 DS6 DS7 DS8 DS9 !MX]# addresses\n"
		"reason = it's one address: no more\n[when\tMX]\n[when MX]\nstep_us=4000#slow\n";
	char got[512];
	FILE *stream = fmemopen(got, sizeof(got), "w");

	assert_int_equal(text_parse("test.model", text, strlen(text), print_setting, stream), 0);
	fclose(stream);
	assert_string_equal(got, "1 [drive]\n2 description=Caf\u00e9\u2019s 5.25-inch drive\n"
				 "3 [at-most-one ds0 ds1 ds2 ds3 ds4 ds5 ds6 ds7 ds8 ds9 !mx]\n"
				 "4 reason=it's one address: no more\n5 [when mx]\n6 [when mx]\n"
				 "7 step-us=4000\n");
}

static void errors_name_file_line_and_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "\n[fd4]\n", "test.conf:2: unknown section [fd4]" },
		{ "[fd0\n", "test.conf:1: a line that starts with [" },
		{ "[fd0]\r\n\r\nmodle = x", "test.conf:3: unknown setting \"modle\"" },
		{ "model teac", "test.conf:1: expected NAME = VALUE" },
		{ "poll = no\npoll = yes", "test.conf:2: poll is already set for fd0, on line 1" },
		{ "#\nmodel = ../../etc/passwd", "test.conf:2: unknown model" },
		{ "model =", "test.conf:1: unknown model" },
		{ "straps = RY", "test.conf:1: straps need a model" },
		{ "straps = QQ\nmodel = teac-fd55fv",
		  "test.conf:1: teac-fd55fv has no strap \"QQ\"" },
		{ "model = teac-fd55gfr\nstraps = D1; LG; RY", "test.conf:2: ; starts a comment" },
		{ "model = chinon-fz506\nstraps = #1 #10", "test.conf:2: # starts a comment" },
		{ "step-us = 3,000", "test.conf:1: step-us must be a whole number from 3000" },
		{ "step_us = -4000", "test.conf:1: step-us must be" },
		{ "pin34 = rdy", "test.conf:1: pin34 must be one of disk-change, ready, none" },
		{ "\ntpi = 100", "test.conf:2: tpi does not go with" },
		{ "\n\nstep-us = 30000", "test.conf:3: reverse-us does not go with" },
		{ "\r\n\r# caf\xe9", "test.conf:3: the file is not UTF-8" },
		{ "model = \u201cgeneric\u201d", "test.conf:1: a character is not ASCII" },
		{ "model = teac\u2013fd55fv", "test.conf:1: a character is not ASCII" },
		{ "\npoll\u00a0= no", "test.conf:2: a character is not ASCII" },
		{ "\ufeff\ufeff[fd1]\npoll = no", "test.conf:1: a character is not ASCII" },
		{ "[fd1] poll = no", "test.conf:1: a line that starts with [" },
		{ "poll # = no", "test.conf:1: expected NAME = VALUE" },
		{ "model = teac-fd55gfr\nstraps = D1\n  RY", "test.conf:3: expected NAME = VALUE" },
		{ "poll = no\n\x1a", "test.conf:2: the byte 0x1a" },
		{ "model = \033[2J", "test.conf:1: the byte 0x1b" },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++)
		expect_refusal(cases[i][0], strlen(cases[i][0]), cases[i][1]);
}

static void fields_override_the_model(void **state)
{
	static const char text[] = "step-us = 4000\nmodel = teac-fd235hf\npoll = no";
	struct drive_config drive = parse(text, strlen(text)).drive[0];

	assert_int_equal(drive.profile.step_us, 4000);
	assert_int_equal(drive.profile.erase_us, 690);
	assert_false(drive.poll);
}

static void fd55gfr_straps(void **state)
{
	struct shugart_profile dual = profile_of("teac-fd55gfr", "D1 LG I RY");
	struct shugart_profile older = profile_of("teac-fd55gfr", "D1 U1 DC2 II FG");

	assert_int_equal(dual.pin2, SHUGART_PIN2_LOW_IS_HIGH);
	assert_int_equal(dual.pin34, SHUGART_PIN34_READY);
	assert_int_equal(dual.speed_change_ms, 400);
	assert_int_equal(dual.erase_us, 1000);
	assert_int_equal(older.pin2, SHUGART_PIN2_LOW_IS_DOUBLE);
	assert_int_equal(older.pin34, SHUGART_PIN34_DISK_CHANGE);
	assert_int_equal(older.speed_change_ms, 0);
}

/* Table 104 of its datasheet: the head-load mode of U1, U2, HL and IU, or 0. */
static void fd55fv_table(void **state)
{
	static const u8 modes[16] = { 1, 1, 3, 3, 2, 2, 4, 4, 0, 1, 0, 3, 1, 1, 3, 3 };
	struct model model;

	for (u32 i = 0; i < 16; i++) {
		char straps[32];

		snprintf(straps, sizeof(straps), "RY %s %s %s %s", i & 8 ? "U1" : "",
			 i & 4 ? "U2" : "", i & 2 ? "HL" : "", i & 1 ? "IU" : "");
		if (modes[i])
			assert_int_equal(profile_of("teac-fd55fv", straps).head_load, modes[i]);
		else
			assert_int_equal(model_load("teac-fd55fv", straps, &model),
					 MODEL_BAD_STRAPS);
	}
}

static void forbidden_straps_give_the_reason(void **state)
{
	static const char *const cases[][3] = {
		{ "teac-fd55gfr", "D0 D1", "one address" },
		{ "teac-fd55gfr", "RY DC2", "either READY or DISK CHANGE" },
		{ "teac-fd55gfr", "I II", "one speed mode" },
		{ "teac-fd55gfr", "U0", "U0 needs" },
		{ "teac-fd55gfr", "ML U0 U1", "waits for the motor" },
		{ "teac-fd55fv", "RY XT", "never both" },
		{ "teac-fd55fv", "DS0", "either RY or XT" },
		{ "teac-fd55fv", "RY ML U1 U2", "waits for the motor" },
		{ "chinon-fz506", "2 3", "one address" },
		{ "chinon-fz506", "12 13", "cannot both" },
		{ "teac-fd235hf", "D1", "it has none" },
	};
	struct model model;

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(model_load(cases[i][0], cases[i][1], &model), MODEL_BAD_STRAPS);
		assert_contains(failure(), cases[i][2]);
	}
}

static void every_field_is_bounded(void **state)
{
	assert_null(shugart_profile_check(&shugart_generic_profile));
	for (u32 i = 0; i < SHUGART_PROFILE_FIELDS; i++) {
		const struct shugart_profile_field *field = &shugart_profile_fields[i];
		struct shugart_profile profile = shugart_generic_profile;

		shugart_profile_set(&profile, field, field->max + 1);
		assert_string_equal(shugart_profile_check(&profile), field->name);
		shugart_profile_set(&profile, field, field->min - 1);
		assert_string_equal(shugart_profile_check(&profile), field->name);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(files_as_people_type_them),
		TEST(other_encodings_are_refused),
		TEST(long_lines_are_not_split),
		TEST(models_are_read_as_documented),
		TEST(errors_name_file_line_and_cause),
		TEST(fields_override_the_model),
		TEST(fd55gfr_straps),
		TEST(fd55fv_table),
		TEST(forbidden_straps_give_the_reason),
		TEST(every_field_is_bounded),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
