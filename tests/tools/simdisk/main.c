// SPDX-License-Identifier: GPL-2.0
/* Makes the simulator's disks from raw images, and reads them back. */
#include <fcntl.h>
#include <getopt.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/spec.h"
#include "simdisk.h"

static const char usage[] =
	"usage: simdisk make FORMAT SURFACE IMAGE [OPTION]...\n"
	"       simdisk blank FORMAT SURFACE [--holes N]\n"
	"       simdisk copy FORMAT SURFACE OLD_SURFACE\n"
	"       simdisk read FORMAT SURFACE IMAGE    lists the bad sectors\n"
	"       simdisk read FORMAT SURFACE IMAGE OLD_SURFACE OLD_IMAGE\n"
	"                                            decodes only the tracks that have changed\n"
	"       simdisk ids FORMAT SURFACE TRACK     lists them from the index\n"
	"       simdisk places FORMAT SURFACE TRACK  each with its time in us and its mark\n"
	"       simdisk labels FORMAT SURFACE TRACK  each with its label, or its tags and format byte\n"
	"       simdisk from-scp FORMAT SURFACE SCP [OPTION]...\n"
	"       simdisk to-scp FORMAT SURFACE SCP OLD_SURFACE\n"
	"                                            lists the changed tracks' offsets and sizes\n"
	"       simdisk turns FORMAT SCP             counts each revolution's good sectors\n"
	"       simdisk size FORMAT\n"
	"A 48 tpi disk is one whose FORMAT has double-step. Options:\n"
	"  --360  --interleave N  --skew N  --rotate PERCENT  --holes N\n"
	"  --no-index-mark  --deleted  --other-marks  --gap BYTES\n"
	"  --bad-crc BYTE  --no-data BYTE  --no-id BYTE  --unformatted BYTE\n"
	"  --no-sync BYTE  smears the MFM sync bytes before that sector's ID\n"
	"  --twin BYTE  gives that sector the ID of its track's first\n"
	"  --over       formats over what SURFACE holds\n"
	"  --stray NUMBER  adds that sector to the tracks of --from BYTE --to BYTE\n"
	"  --scratch    takes the last sector off those tracks; --dead takes all\n"
	"  --foreign    has no marks at all, on those tracks or else on every one\n"
	"  --scatter    starts each track at an angle of its own\n"
	"  --labels     fills each Amiga label or Macintosh tag from --from on;  --format-byte N\n"
	"  --tight      has gaps of 2 bytes and preambles of 3, as on an Atari's 11 sectors";

static const struct option options[] = {
	{ "interleave", required_argument, NULL, INTERLEAVE },
	{ "skew", required_argument, NULL, SKEW },
	{ "rotate", required_argument, NULL, ROTATE },
	{ "holes", required_argument, NULL, HOLES },
	{ "bad-crc", required_argument, NULL, BAD_CRC },
	{ "no-data", required_argument, NULL, NO_DATA },
	{ "no-id", required_argument, NULL, NO_ID },
	{ "no-sync", required_argument, NULL, NO_SYNC },
	{ "unformatted", required_argument, NULL, UNFORMATTED },
	{ "360", no_argument, NULL, RPM_360 },
	{ "no-index-mark", no_argument, NULL, NO_INDEX_MARK },
	{ "deleted", no_argument, NULL, DELETED },
	{ "other-marks", no_argument, NULL, OTHER_MARKS },
	{ "gap", required_argument, NULL, GAP },
	{ "foreign", no_argument, NULL, FOREIGN },
	{ "twin", required_argument, NULL, TWIN },
	{ "over", no_argument, NULL, OVER },
	{ "stray", required_argument, NULL, STRAY },
	{ "from", required_argument, NULL, FROM },
	{ "to", required_argument, NULL, TO },
	{ "scratch", no_argument, NULL, SCRATCH },
	{ "dead", no_argument, NULL, DEAD },
	{ "tight", no_argument, NULL, TIGHT },
	{ "scatter", no_argument, NULL, SCATTER },
	{ "labels", no_argument, NULL, LABELS },
	{ "format-byte", required_argument, NULL, FORMAT_BYTE },
	{},
};

u32 setting[SETTINGS] = {
	[INTERLEAVE] = 1,	 [BAD_CRC] = U32_MAX, [NO_DATA] = U32_MAX, [NO_ID] = U32_MAX,
	[UNFORMATTED] = U32_MAX, [TWIN] = U32_MAX,    [NO_SYNC] = U32_MAX,
};

struct shugart_disk_map map;
u32 period_ns = SHUGART_PERIOD_300_NS;
u8 image[SHUGART_MAX_TRACKS * SHUGART_MAX_TRACK_BYTES];

/* configfs wants a surface in one write. */
static void transfer(const char *path, bool out, void *buffer, size_t size)
{
	int fd = open(path, out ? O_WRONLY | O_CREAT | O_TRUNC : O_RDONLY, 0644);
	ssize_t done = 0;

	for (u8 *at = buffer; fd >= 0 && size; at += done, size -= done) {
		done = out ? write(fd, at, size) : read(fd, at, size);
		if (done <= 0)
			errx(2, "%s: too short, or not writable", path);
	}
	if (fd < 0 || close(fd))
		err(2, "%s", path);
}

static const struct sim_surface *map_surface(const char *path)
{
	int fd = open(path, O_RDONLY);
	void *pages =
		fd < 0 ? MAP_FAILED :
			 mmap(NULL, sizeof(surface), PROT_READ, MAP_PRIVATE | MAP_POPULATE, fd, 0);

	if (pages == MAP_FAILED)
		err(2, "%s", path);
	close(fd);
	return pages;
}

/* LIST_BAD if @command lists no track. */
static enum listing listing_of(const char *command)
{
	if (!strcmp(command, "ids"))
		return LIST_IDS;
	if (!strcmp(command, "places"))
		return LIST_PLACES;
	return strcmp(command, "labels") ? LIST_BAD : LIST_LABELS;
}

int main(int argc, char **argv)
{
	const char *command, *why;
	u32 tracks, bytes, number;
	int option, bad = 0;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1)
		if (option >= SETTINGS || !parse_number(optarg ?: "1", U32_MAX, &setting[option]))
			errx(2, usage);
	argv += optind;
	argc -= optind;
	if (argc < 2)
		errx(2, usage);
	why = spec_parse(argv[1], &map);
	if (why)
		errx(2, "%s: %s", argv[1], why);
	if (setting[RPM_360] ||
	    (shugart_named_match(&map) && shugart_named_match(&map)->rpm == 360))
		period_ns = SHUGART_PERIOD_360_NS;
	shugart_map_set_period(&map, period_ns);
	tracks = shugart_map_tracks(&map);
	bytes = shugart_map_bytes(&map);
	surface.high_density = shugart_mode_is_high(shugart_map_mode(&map));
	surface.holes = setting[HOLES];
	command = argv[0];

	if (!strcmp(command, "size")) {
		printf("%u\n", bytes);
	} else if (!strcmp(command, "blank") && argc == 3) {
		transfer(argv[2], true, &surface, sizeof(surface));
	} else if (!strcmp(command, "make") && argc == 4) {
		transfer(argv[3], false, image, bytes);
		if (setting[OVER])
			transfer(argv[2], false, &surface, sizeof(surface));
		for (number = 0; number < tracks; number++)
			make_track(number);
		transfer(argv[2], true, &surface, sizeof(surface));
	} else if (!strcmp(command, "copy") && argc == 4) {
		transfer(argv[2], true, (void *)map_surface(argv[3]), sizeof(surface));
	} else if (!strcmp(command, "read") && (argc == 4 || argc == 6)) {
		const struct sim_surface *old = argc == 6 ? map_surface(argv[4]) : NULL;

		if (old)
			transfer(argv[5], false, image, bytes);
		transfer(argv[2], false, &surface, sizeof(surface));
		for (number = 0; number < tracks; number++)
			if (!is_unchanged(number, old))
				bad |= read_track(number, LIST_BAD);
		transfer(argv[3], true, image, bytes);
	} else if (!strcmp(command, "from-scp") && argc == 4) {
		from_scp(argv[3]);
		transfer(argv[2], true, &surface, sizeof(surface));
	} else if (!strcmp(command, "turns") && argc == 3) {
		count_turns(argv[2]);
	} else if (!strcmp(command, "to-scp") && argc == 5) {
		transfer(argv[2], false, &surface, sizeof(surface));
		to_scp(argv[3], map_surface(argv[4]));
	} else if (listing_of(command) != LIST_BAD && argc == 4 &&
		   parse_number(argv[3], tracks - 1, &number)) {
		transfer(argv[2], false, &surface, sizeof(surface));
		bad = read_track(number, listing_of(command));
	} else {
		errx(2, usage);
	}
	return bad;
}
