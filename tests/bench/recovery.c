// SPDX-License-Identifier: GPL-2.0
/*
 * Recovery against each kind of wear, on random data.
 *
 *   recovery curves SVG      the share of sectors read, as a table and a plot
 *   recovery limits          sectors lost inside the datasheets' limits
 *   recovery wrong N SEED    wrong sectors among N damaged ones
 *   recovery amiga N SEED    the same for an Amiga's, and what its checksum alone lets by
 *   recovery mac N SEED      the same for a Macintosh's
 *   recovery losses N SEED   the same for both, in one reading, if pulses go missing
 *   recovery headers N SEED  misplaced sectors on N tracks with spoiled IDs
 */
#include <err.h>
#include <stdio.h>

#include "../support/labelled.h"
#include "../support/mock-track.h"

#define POINTS 13
#define SAMPLES 300
#define LIMIT_SAMPLES 20000
#define PANEL 330

static const struct shugart_mode high = { 500, SHUGART_MFM };
static struct specimen specimen;

static const struct curve {
	const char *title;
	size_t member;
	double last, shown; /* the range; and its unit on the axis */
	double limit; /* of the datasheets, if they have one */
} curves[] = {
	{ "Jitter, peak (ns)", offsetof(struct wear, jitter_ns), 600, 1, 350 },
	{ "Gaussian noise, rms (ns)", offsetof(struct wear, noise_ns), 240, 1 },
	{ "Peak shift (ns)", offsetof(struct wear, peak_shift_ns), 600, 1, 350 },
	{ "Speed error (%)", offsetof(struct wear, speed), 0.36, 0.01, 0.045 },
	{ "Dropout (us)", offsetof(struct wear, dropout_ns), 12000, 1000 },
	{ "Runts (% of pulses)", offsetof(struct wear, runts), 0.06, 0.01 },
};

static const struct series {
	const char *name, *colour;
} series[] = {
	{ "plain decoder", "#777777" },
	{ "recovery, 1 revolution", "#1f77b4" },
	{ "recovery, 4 revolutions", "#d95f02" },
};

static void measure(const struct wear *wear, double share[3])
{
	for (u32 i = 0; i < SAMPLES; i++) {
		enum reading once, often;

		specimen_make(&specimen, high, 512);
		once = specimen_read(&specimen, wear, 1, NULL);
		often = once ?: specimen_read(&specimen, wear, 4, NULL);
		if (once == READ_WRONG || often == READ_WRONG)
			errx(1, "a wrong sector");
		share[0] += (once == READ_PLAIN) * 100.0 / SAMPLES;
		share[1] += !!once * 100.0 / SAMPLES;
		share[2] += !!often * 100.0 / SAMPLES;
	}
}

static void plot(FILE *svg, const struct curve *curve, double share[POINTS][3])
{
	u32 number = curve - curves;

	fprintf(svg, "<g transform='translate(%u,%u)'><text y='-10'>%s</text>\n",
		50 + number % 3 * PANEL, 80 + number / 3 * 230, curve->title);
	for (u32 percent = 0; percent <= 100; percent += 50)
		fprintf(svg,
			"<path d='M0 %.0f h264' stroke='#ddd'/><text x='-6' y='%.0f' text-anchor='end'>%u%%</text>\n",
			160 - 1.6 * percent, 164 - 1.6 * percent, percent);
	for (u32 point = 0; point < POINTS; point += 3)
		fprintf(svg, "<text x='%u' y='178' text-anchor='middle'>%g</text>\n", 22 * point,
			curve->last * point / (POINTS - 1) / curve->shown);
	if (curve->limit)
		fprintf(svg, "<path d='M%.0f 0 v160' stroke='black' stroke-dasharray='3'/>\n",
			264 * curve->limit / curve->last);
	for (int s = ARRAY_SIZE(series) - 1; s >= 0; s--) {
		fprintf(svg, "<polyline fill='none' stroke-width='%.1f' stroke='%s' points='",
			1.2 + 1.2 * s, series[s].colour);
		for (u32 point = 0; point < POINTS; point++)
			fprintf(svg, "%u,%.1f ", 22 * point, 160 - 1.6 * share[point][s]);
		fputs("'/>\n", svg);
	}
	fputs("</g>\n", svg);
}

static int draw_curves(const char *path)
{
	FILE *svg = fopen(path, "w");

	if (!svg)
		err(2, "%s", path);
	fputs("<svg xmlns='http://www.w3.org/2000/svg' width='1010' height='510' font-family='sans-serif' font-size='12'>\n"
	      "<rect width='100%' height='100%' fill='white'/>\n"
	      "<text x='50' y='22' font-size='15'>Sectors read: synthetic flux, MFM at 500 kbit/s, 512 random bytes. Dashed: the limit in the datasheets.</text>\n",
	      svg);
	for (u32 s = 0; s < ARRAY_SIZE(series); s++)
		fprintf(svg, "<text x='%u' y='44' fill='%s'>&#9632; %s</text>\n", 50 + 190 * s,
			series[s].colour, series[s].name);

	for (const struct curve *curve = curves; curve < curves + ARRAY_SIZE(curves); curve++) {
		double share[POINTS][3] = {};

		printf("%-26s%%: plain / 1 revolution / 4\n", curve->title);
		for (u32 point = 0; point < POINTS; point++) {
			double value = curve->last * point / (POINTS - 1);
			struct wear wear = {};

			memcpy((char *)&wear + curve->member, &value, sizeof(value));
			measure(&wear, share[point]);
			printf("%8g %5.0f %5.0f %5.0f\n", value / curve->shown, share[point][0],
			       share[point][1], share[point][2]);
		}
		plot(svg, curve, share);
	}
	fputs("</svg>\n", svg);
	return fclose(svg) != 0;
}

/* All at once, on a single revolution. */
static int check_limits(void)
{
	u32 lost = 0;

	for (u16 kbps = 500; kbps >= 250; kbps /= 2) {
		for (u32 shifted = 0; shifted <= 1; shifted++) {
			double displacement = 350.0 * 500 / kbps;
			struct wear wear = {
				.jitter_ns = displacement * (shifted ? 0.3 : 1),
				.peak_shift_ns = displacement * (shifted ? 0.7 : 0),
				.wow = 0.03,
			};
			u32 count[4] = {};

			for (u32 i = 0; i < LIMIT_SAMPLES; i++) {
				wear.speed = i % 2 ? 0.015 : -0.015;
				specimen_make(&specimen, (struct shugart_mode){ kbps }, 512);
				count[specimen_read(&specimen, &wear, 1, NULL)]++;
			}
			printf("%u kbit/s, %.0f ns %s, 1.5%% + 3%% speed: %u plain, %u recovered, %u lost, %u wrong\n",
			       kbps, displacement,
			       shifted ? "of peak shift and jitter" : "of jitter",
			       count[READ_PLAIN], count[READ_RECOVERED], count[READ_LOST],
			       count[READ_WRONG]);
			lost += count[READ_LOST] + count[READ_WRONG];
		}
	}
	return !!lost;
}

/* A sector counts as damaged if the plain decoder fails on its first pass. */
static int count_wrong(const struct shugart_format *format, u32 damaged, u64 seed)
{
	static struct shugart_attempt attempt;
	static struct labelled sector;
	const bool ibm = format == &shugart_ibm_format;
	u32 count[4] = {};
	u64 near_misses = 0;

	random_seed(seed);
	while (count[READ_LOST] + count[READ_RECOVERED] + count[READ_WRONG] < damaged) {
		u64 state = random_state();
		enum reading reading = ibm ? specimen_trial(&specimen, &attempt) :
					     labelled_trial(&sector, format);

		if (reading == READ_WRONG)
			warnx("the first sector from seed %llu is wrong", state);
		count[reading]++;
		near_misses += ibm ? attempt.candidates : sector.fooled_checksum;
	}
	printf("%u damaged sectors: %u recovered, %u lost, %u wrong; %llu %s\n", damaged,
	       count[READ_RECOVERED], count[READ_LOST], count[READ_WRONG], near_misses,
	       ibm ? "credible readings failed their CRC" :
		     "had a wrong reading that passed its checksum");
	return !!count[READ_WRONG];
}

/* One reading cannot always show these, so there is no target. */
static int count_losses(u32 damaged, u64 seed)
{
	static struct labelled sector;

	random_seed(seed);
	for (u32 i = 1; shugart_formats[i]; i++) {
		u32 count[4] = {};

		while (count[READ_LOST] + count[READ_RECOVERED] + count[READ_WRONG] < damaged) {
			struct wear wear = { .losses = 0.001 * random_unit() };

			labelled_make(&sector, shugart_formats[i]->modes[0]);
			count[labelled_read(&sector, &wear, 1)]++;
		}
		printf("%s: %u wrong among %u sectors with missing pulses\n",
		       shugart_formats[i] == &shugart_amiga_format ? "Amiga" : "Macintosh",
		       count[READ_WRONG], damaged);
	}
	return 0;
}

static int count_misplaced(u32 tracks, u64 seed)
{
	struct header_score score = {};

	random_seed(seed);
	while (tracks--)
		mock_header_trial(&score);
	printf("%u sectors with spoiled IDs: %u read, %u misplaced; %u bad ones invented\n",
	       score.spoiled, score.read, score.misplaced, score.invented);
	return !!score.misplaced;
}

int main(int argc, char **argv)
{
	const char *test = argc == 4 ? argv[1] : "";
	const u32 count = *test ? strtoul(argv[2], NULL, 10) : 0;
	const u64 seed = *test ? strtoull(argv[3], NULL, 10) : 0;

	if (argc == 3 && !strcmp(argv[1], "curves"))
		return draw_curves(argv[2]);
	if (argc == 2 && !strcmp(argv[1], "limits"))
		return check_limits();
	if (!strcmp(test, "wrong"))
		return count_wrong(&shugart_ibm_format, count, seed);
	if (!strcmp(test, "amiga"))
		return count_wrong(&shugart_amiga_format, count, seed);
	if (!strcmp(test, "mac"))
		return count_wrong(&shugart_mac_format, count, seed);
	if (!strcmp(test, "losses"))
		return count_losses(count, seed);
	if (!strcmp(test, "headers"))
		return count_misplaced(count, seed);
	errx(2,
	     "usage: recovery curves SVG | limits | {wrong | amiga | mac | losses | headers} COUNT SEED");
}
