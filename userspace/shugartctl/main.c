// SPDX-License-Identifier: GPL-2.0
/* shugartctl's command line. */
#include <getopt.h>

#include "common/utf8.h"
#include "shugartctl/cmd/cmd.h"

struct command {
	const char *name;
	command_fn *run;
	const char *flags; /* the short names of its options */
	int min_args, max_args;
	const char *synopsis, *summary, *example;
};

static const struct command commands[] = {
	{ "ls", run_ls, "dfDCMj", 0, 1, "[FILE]", "List the files on the disk, or in an image FILE",
	  "ls capture.scp" },
	{ "extract", run_extract, "dfDCMFjq", 1, 2, "[FILE] DIRECTORY",
	  "Copy the files off the disk, or out of an image FILE", "extract disk.adf files" },
	{ "read", run_read, "dfkRrNFjq", 1, 1, "FILE",
	  "Copy the disk to an .img, .adf, .dc42, .imd, .edsk, .hfe or .scp file",
	  "read disk.imd" },
	{ "archive", run_archive, "dCIq", 1, 1, "DIRECTORY",
	  "Keep the flux, an image and the files of each disk that goes in", "archive floppies" },
	{ "write", run_write, "dfDFjq", 1, 1, "FILE",
	  "Copy an image file to the disk, formatting if need be",
	  "write --format pc-720 game.img" },
	{ "copy", run_copy, "dFjq", 0, 2, "[FROM TO]",
	  "Copy a disk to another, in one drive or with two", "copy fd0 fd1" },
	{ "format", run_format, "dfALjq", 0, 0, "", "Format the disk",
	  "format --format pc-360 --fat" },
	{ "verify", run_verify, "dfDjq", 0, 1, "[FILE]", "Read every sector, and compare with FILE",
	  "verify disk.img" },
	{ "rescue", run_rescue, "dj", 1, 1, "DIRECTORY",
	  "Save the sectors that a failed write has left only in memory", "rescue lost" },
	{ "convert", run_convert, "fkDFjq", 2, INT_MAX, "IN... OUT",
	  "Convert an image file, or merge several; needs no drive",
	  "convert capture.scp disk.imd" },
	{ "analyze", run_analyze, "dfDRstFjq", 0, 1, "[FILE]",
	  "Draw the health of the disk or of FILE", "analyze --svg health.svg capture.scp" },
	{ "serve", run_serve, "dwlo", 0, 0, "", "Serve the drive to gw, Amiberry and their like",
	  "serve --write --port /dev/ttyGS0" },
	{ "status", run_status, "dj", 0, 0, "", "Show the drive and its disk",
	  "status -d fd1 --json" },
	{ "set-format", run_set_format, "d", 1, 1, "FORMAT",
	  "State the disk's format until it is changed; \"auto\" undoes that",
	  "set-format pc-720" },
	{ "rpm", run_rpm, "dj", 0, 0, "", "Measure the rotation", "rpm" },
	{ "recalibrate", run_recalibrate, "d", 0, 0, "", "Find track 00 again", "recalibrate" },
	{ "seek", run_seek, "d", 1, 1, "CYLINDER", "Move the head", "seek 40" },
	{ "clean", run_clean, "dpq", 0, 0, "", "Sweep the heads over a cleaning disk",
	  "clean --passes 2" },
	{ "wiring", run_wiring, "dBcPSj", 0, 0, "",
	  "Check the board, with the driver unbound and a write-protected disk in",
	  "wiring --straight -d fd1" },
	{ "first-run", run_first_run, "dBcPSF", 0, 1, "[FILE]",
	  "Try a new board on a scratch disk, and leave a report to send back",
	  "first-run --board featherwing" },
	{ "doctor", run_doctor, "dj", 0, 0, "",
	  "Say whether this board keeps up, and what to change", "doctor" },
	{ "profiles", run_profiles, "j", 0, 0, "",
	  "List drive models, their straps, and disk formats", "profiles" },
	{ "check-config", run_check_config, "j", 0, 1, "[FILE]",
	  "Print the profiles that a configuration gives; needs no drive",
	  "check-config /etc/shugart.conf" },
	{}
};

static const struct {
	char letter;
	const char *name, *value, *help;
} flags[] = {
	{ 'd', "device", "DEVICE", "fd0 to fd3, or a path; the default is fd0" },
	{ 'f', "format", "FORMAT", "a name from \"profiles\", or like 80x2x9x512,first=0" },
	{ 'k', "kind", "KIND", "of the output: raw, imd, dsk, edsk, diskcopy, hfe1, hfe3 or scp" },
	{ 'D', "disk", "N", "which one, of a file that holds several" },
	{ 'C', "codepage", "NUMBER", "of a FAT disk's short names; the default is 437" },
	{ 'M', "cpm", "NAME", "the disk has CP/M, as cpmtools' diskdefs define that name" },
	{ 'R', "revolutions", "N", "of flux for each track, from 1 to 100" },
	{ 'r', "resume", NULL, "go on from an earlier run of the same disk" },
	{ 'N', "no-index", NULL, "for a disk with no index pulses, such as a flipped one" },
	{ 'I', "index", NULL, "only make the page, the table and the sums anew; needs no drive" },
	{ 'F', "force", NULL,
	  "replace an output file that exists, or a disk's contents or format" },
	{ 'A', "fat", NULL, "leave an empty FAT filesystem on it" },
	{ 'L', "label", "NAME", "the same, with this label" },
	{ 'w', "write", NULL, "let clients write to the disk" },
	{ 'l', "link", "PATH", "to the pseudo-terminal; the default is /run/shugart/gwN" },
	{ 'o', "port", "PATH", "a serial port to serve on instead" },
	{ 's', "svg", "FILE", "also draw a picture" },
	{ 't', "track", "CYL.HEAD", "whose flux to draw; the default is the worst" },
	{ 'p', "passes", "N", "across the disk; the default is 3" },
	{ 'B', "board", "NAME", "reference (the HAT, and the default), bbc-fdc or featherwing" },
	{ 'c', "chip", "PATH", "the GPIO chip, if it is not the Pi's own" },
	{ 'P', "pins", "LIST", "other than the board's, like step=26,index=27" },
	{ 'S', "straight", NULL, "the cable has no twist" },
	{ 'j', "json", NULL, "print the result as JSON" },
	{ 'q', "quiet", NULL, "show no progress" },
	{ 'h', "help", NULL, NULL },
};

static void print_usage(FILE *out)
{
	fputs("Usage: shugartctl COMMAND [OPTION]... [ARGUMENT]...\n\n", out);
	for (const struct command *command = commands; command->name; command++)
		fprintf(out, "  %-13s%s\n", command->name, command->summary);
	fputs("\nExamples:\n"
	      "  shugartctl extract files\n"
	      "  shugartctl read disk.img\n"
	      "  shugartctl convert capture.scp disk.imd\n"
	      "  shugartctl write --help\n"
	      "\nExit status: 0 if all is well, 1 if the work was done but found bad\n"
	      "sectors or faults, 2 if it could not be done.\n",
	      out);
}

static void print_help(const struct command *command)
{
	printf("Usage: shugartctl %s [OPTION]... %s\n%s.\n\n", command->name, command->synopsis,
	       command->summary);
	for (u32 i = 0; i < ARRAY_SIZE(flags); i++)
		if (strchr(command->flags, flags[i].letter))
			printf("  -%c, --%s %-*s %s\n", flags[i].letter, flags[i].name,
			       15 - (int)strlen(flags[i].name), flags[i].value ?: "",
			       flags[i].help);
	printf("\nExample:\n  shugartctl %s\n", command->example);
}

static int take_count(const char *name, u32 limit, u32 *value)
{
	if (parse_number(optarg, limit, value) && *value)
		return 0;
	return fail("--%s takes a number from 1 to %u", name, limit);
}

static int take_track(struct options *options)
{
	char *text __auto_free = must_strdup(optarg), *side = text;
	u32 cylinder, head = 0;

	if (!parse_number(strsep(&side, "."), U8_MAX, &cylinder) ||
	    (side && !parse_number(side, 1, &head)))
		return fail("--track takes CYLINDER.HEAD, like 39.1");
	options->cylinder = (int)cylinder;
	options->head = (int)head;
	return 0;
}

static int take_format(struct options *options)
{
	static struct shugart_disk_map format;
	const char *why = spec_parse(optarg, &format);

	options->format = &format;
	return why ? fail("--format %s: %s", optarg, why) : 0;
}

static int take_cpm(struct options *options)
{
	static struct cpm_definition definition;

	options->fs.cpm = &definition;
	return cpm_load_definition(optarg, &definition) ? fail("--cpm: %s", failure()) : 0;
}

static int take_option(struct options *options, u8 letter)
{
	bool *const switches[U8_MAX + 1] = {
		['j'] = &options->json,		  ['r'] = &options->resume,
		['S'] = &options->board.straight, ['N'] = &options->no_index,
		['w'] = &options->write,	  ['F'] = &options->force,
		['I'] = &options->index,	  ['A'] = &options->fat,
	};
	const char **const texts[U8_MAX + 1] = {
		['d'] = &options->device,     ['k'] = &options->kind,
		['s'] = &options->svg,	      ['l'] = &options->link,
		['o'] = &options->port,	      ['B'] = &options->board.name,
		['c'] = &options->board.chip, ['P'] = &options->board.pins,
		['L'] = &options->label,
	};

	if (switches[letter])
		*switches[letter] = true;
	if (texts[letter])
		*texts[letter] = optarg;
	switch (letter) {
	case 'q':
		options->show_progress = NULL;
		return 0;
	case 'f':
		return take_format(options);
	case 'C':
		return parse_codepage(optarg, &options->fs.codepage);
	case 'M':
		return take_cpm(options);
	case 'D':
		return take_count("disk", U8_MAX, &options->disk);
	case 'R':
		return take_count("revolutions", TURNS_TAKEN_MAX, &options->revolutions);
	case 'p':
		return take_count("passes", 20, &options->passes);
	case 't':
		return take_track(options);
	default:
		return 0;
	}
}

static int run(const struct command *command, int argc, char **argv, struct options *options)
{
	struct option names[ARRAY_SIZE(flags) + 1] = {}, *name = names;
	char letters[2 * ARRAY_SIZE(flags) + 2] = ":", *end = letters + 1;
	int letter;

	for (u32 i = 0; i < ARRAY_SIZE(flags); i++) {
		if (flags[i].help && !strchr(command->flags, flags[i].letter))
			continue;
		*name++ = (struct option){ flags[i].name, !!flags[i].value, NULL, flags[i].letter };
		*end++ = flags[i].letter;
		if (flags[i].value)
			*end++ = ':';
	}

	while ((letter = getopt_long(argc, argv, letters, names, NULL)) != -1) {
		if (letter == 'h') {
			print_help(command);
			return STATUS_OK;
		}
		if (letter == ':' || letter == '?')
			return fail("%s %s; see \"shugartctl %s --help\"", argv[optind - 1],
				    letter == ':' ? "needs a value" : "is not an option here",
				    command->name);
		if (take_option(options, letter))
			return -1;
	}
	options->args = argv + optind;
	options->count = argc - optind;
	if (options->count < command->min_args || options->count > command->max_args)
		return fail("usage: shugartctl %s [OPTION]... %s", command->name,
			    command->synopsis);
	return command->run(options);
}

int main(int argc, char **argv)
{
	struct options options = { .device = "fd0",
				   .show_progress = progress_show,
				   .passes = 3,
				   .cylinder = -1,
				   .head = -1 };
	const struct command *command = commands;
	int status;

	if (argc < 2) {
		print_usage(stderr);
		return STATUS_FAILED;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		print_usage(stdout);
		return STATUS_OK;
	}
	if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V")) {
		puts("shugartctl " VERSION);
		return STATUS_OK;
	}

	clean_up_at_any_end();
	while (command->name && strcmp(command->name, argv[1]) != 0)
		command++;
	status = command->name ? run(command, argc - 1, argv + 1, &options) :
				 fail("unknown command \"%s\"; see \"shugartctl --help\"", argv[1]);
	if (status >= 0 && (fflush(stdout) || ferror(stdout)))
		status = fail("cannot print the result: %m");
	if (status >= 0)
		return status;

	fprintf(stderr, "shugartctl: %s\n", failure());
	if (options.json) {
		json_abandon();
		json_open(NULL, '{');
		json_string("error", failure());
		json_close();
	}
	return STATUS_FAILED;
}
