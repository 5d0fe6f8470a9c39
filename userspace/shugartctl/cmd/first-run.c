// SPDX-License-Identifier: GPL-2.0
/* shugartctl first-run: the steps of docs/first-hardware.md, and a report of them. */
#include <sys/stat.h>
#include <unistd.h>

#include "config/config.h"
#include "shugartctl/cmd/cmd.h"

#define DEFAULT_REPORT "shugart-report.tar.gz"
#define CONSENT "erase"
#define WORDS_MAX 16
/* How long udev and shugartd need to be done with a drive that has just appeared. */
#define SETTLE_SECONDS 3

static const char system_script[] =
	"show() { echo; echo \"## $*\"; \"$@\"; }\n"
	"show uname -srvm\n"
	"for file in /proc/device-tree/model /proc/device-tree/hat/product; do\n"
	"	[ ! -e $file ] || show cat $file | tr '\\0' '\\n'\n"
	"done\n"
	"for file in /boot/firmware/config.txt /boot/config.txt " CONFIG_PATH "; do\n"
	"	[ ! -e $file ] || show grep '^[^#]' $file\n"
	"done\n"
	"echo; echo '## sysfs'; grep . /sys/block/fd?/shugart/* /sys/block/fd?/profile/*\n"
	"echo; echo '## dmesg'; dmesg | grep -iE 'shugart|fd[0-3]:|voltage'\n";

struct trial {
	struct transcript transcript;
	const struct options *options;
	struct board board;
	char drive[16];
	u32 failed; /* steps */
};

/* Returns whether it passed. After an interrupt, no step is run. */
static bool run_step(struct trial *trial, const char *const *arguments)
{
	const char *words[WORDS_MAX] = { "shugartctl" };

	for (u32 i = 0; arguments[i]; i++)
		words[i + 1] = arguments[i];
	if (!interrupted() && transcript_run(&trial->transcript, words) == STATUS_OK)
		return true;
	trial->failed++;
	return false;
}

#define step(trial, ...) run_step(trial, (const char *[]){ __VA_ARGS__, NULL })
#define drive_step(trial, command, ...) step(trial, command, "-d", (trial)->drive, ##__VA_ARGS__)

static bool run_wiring_check(struct trial *trial)
{
	char *chip __auto_free =
		trial->options->board.chip ? realpath(trial->options->board.chip, NULL) : NULL;
	const struct options *options = trial->options;
	const char *values[][2] = {
		{ "--board", options->board.name },
		{ "--pins", options->board.pins },
		{ "--chip", chip ?: options->board.chip },
	};
	const char *words[WORDS_MAX] = { "wiring", "-d", trial->drive }, **end = words + 3;

	for (u32 i = 0; i < ARRAY_SIZE(values); i++) {
		if (!values[i][1])
			continue;
		*end++ = values[i][0];
		*end++ = values[i][1];
	}
	if (options->board.straight)
		*end = "--straight";
	return run_step(trial, words);
}

static bool has_drive(struct trial *trial)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/block/%s/shugart", trial->drive);
	return !access(path, F_OK);
}

enum tab { NO_DISK, PROTECTED, WRITABLE };

static enum tab sense_tab(struct trial *trial)
{
	DEFINE_DEVICE(device);

	if (device_open(&device, trial->drive, O_RDONLY))
		return NO_DISK;
	return device.status.flags & SHUGART_STATUS_PROTECTED ? PROTECTED : WRITABLE;
}

/* While the driver has the drive, it can tell whether the user has done as asked. */
static bool ask_for_disk(struct trial *trial)
{
	const char *question =
		"Put in a write-protected SCRATCH disk that was formatted on a PC, and press Enter.\nIts contents will be in the report.";
	char answer[ANSWER_SIZE];

	do {
		if (!transcript_ask(&trial->transcript, question, answer))
			return false;
		question = "There is no write-protected disk yet. Put one in, and press Enter.";
	} while (has_drive(trial) && sense_tab(trial) != PROTECTED);
	return true;
}

/*
 * These stages return NULL if the next may follow, and otherwise what to tell the user.
 *
 * The disk goes in while the driver is away, so that no step has cleared DISK CHANGE.
 * But a board that asserts WRITE GATE at rest keeps its driver until the disk is protected.
 */
static const char *check_board(struct trial *trial)
{
	const bool disk_first = trial->board.pinout.gate_rests_on;
	char answer[ANSWER_SIZE];
	struct unbound unbound;
	bool ready, sound;

	if (!transcript_ask(&trial->transcript,
			    "Which drive is it, and how is it strapped and powered?", answer) ||
	    (disk_first && !ask_for_disk(trial)))
		return "Stopped.";
	if (driver_unbind(&unbound, trial->board.drive))
		return failure();
	ready = disk_first || ask_for_disk(trial);
	sound = ready && run_wiring_check(trial);
	if (driver_rebind(&unbound))
		return failure();

	if (!sound)
		return ready ? "Mend what is named above, and run this again." : "Stopped.";
	if (!has_drive(trial))
		return "The board works, but the driver does not have the drive. Enable the overlay as above, reboot, and run this again.\nIf it is enabled, \"dmesg | grep shugart\" names the setting to change.";
	sleep(SETTLE_SECONDS);
	return NULL;
}

static void capture(struct trial *trial, const char *file)
{
	drive_step(trial, "read", "--revolutions", "1", file);
}

/* Every step is run even after a failure, since a capture may show the cause. */
static const char *try_reading(struct trial *trial)
{
	drive_step(trial, "rpm");
	drive_step(trial, "status");
	drive_step(trial, "read", "before.img");
	capture(trial, "before.scp");
	step(trial, "analyze", "--svg", "before.svg", "before.scp");
	drive_step(trial, "doctor");
	return trial->failed ? "Not every step of reading passed, so nothing was written." : NULL;
}

static int make_random_image(struct trial *trial)
{
	u8 *data __auto_free = NULL;
	int folder = trial->transcript.folder_fd, fd;
	struct stat before;
	bool written;

	if (fstatat(folder, "before.img", &before, 0))
		return fail("before.img: %m");
	data = must_calloc(1, before.st_size);
	arc4random_buf(data, before.st_size);
	fd = openat(folder, "random.img", O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	if (fd < 0)
		return fail("random.img: %m");
	written = write(fd, data, before.st_size) == before.st_size;
	return close(fd) || !written ? fail("cannot write random.img: is there room?") : 0;
}

static bool write_and_capture(struct trial *trial, const char *file)
{
	if (drive_step(trial, "write", "random.img"))
		drive_step(trial, "verify", "random.img");
	capture(trial, file);
	return !trial->failed;
}

static const char *try_writing(struct trial *trial)
{
	const char *question =
		"Reading works. The next steps ERASE the disk.\nTo go on, take its write protection off, put it back, and type \"" CONSENT
		"\".";
	char answer[ANSWER_SIZE];

	do {
		if (!transcript_ask(&trial->transcript, question, answer) ||
		    strcmp(answer, CONSENT) != 0)
			return "Nothing was written.";
		question =
			"The disk is out or still write-protected, or the board's switch forbids writing.\nTo go on, change that and type \"" CONSENT
			"\".";
	} while (sense_tab(trial) != WRITABLE);

	/* Check that it is the same disk: it has been in the user's hand, perhaps beside others. */
	if (!drive_step(trial, "verify", "before.img"))
		return "This does not read as the scratch disk did, so nothing was written.";
	if (make_random_image(trial))
		return failure();
	if (!write_and_capture(trial, "written.scp") || !drive_step(trial, "format") ||
	    !write_and_capture(trial, "formatted.scp") || !drive_step(trial, "doctor"))
		return "Not every step of writing passed. Write to no disk that you care about.";
	return NULL;
}

int run_first_run(const struct options *options)
{
	const char *report = options->count ? options->args[0] : DEFAULT_REPORT;
	struct trial trial = { .options = options };
	const char *ending;

	if (board_describe(&trial.board, &options->board, options->device) ||
	    board_match_overlay(&trial.board))
		return -1;
	if (geteuid())
		return fail(
			"first-run takes the driver off the cable for a while; run it with sudo");
	catch_every_interrupt();
	if (transcript_begin(&trial.transcript, report, options->force))
		return -1;
	snprintf(trial.drive, sizeof(trial.drive), "fd%d", trial.board.drive);

	transcript_say(
		&trial.transcript,
		"shugartctl " VERSION
		" checks the board, reads a scratch disk, and asks before it writes.\nIt takes about ten minutes.\n");
	ending = check_board(&trial) ?: try_reading(&trial) ?: try_writing(&trial);
	if (ending && interrupted())
		ending = "Interrupted.";
	transcript_say(
		&trial.transcript, "\n%s\n",
		ending ?:
			"Every step passed. If you have another controller, compare the disk there with random.img.");
	transcript_collect(&trial.transcript, "system.txt", system_script);
	if (transcript_pack(&trial.transcript))
		return -1;
	printf("Whether it worked or not, please attach %s to an issue where you got Shugart.\n",
	       report);
	return ending ? STATUS_FLAWED : STATUS_OK;
}
