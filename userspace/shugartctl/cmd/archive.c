// SPDX-License-Identifier: GPL-2.0
/* shugartctl archive: one disk after another, until it is interrupted. */
#include <stdarg.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "config/config.h"
#include "shugartctl/archive/archive.h"
#include "shugartctl/cmd/cmd.h"

/* A disk that does not turn may be waiting for the drive's lever. */
#define RETRY_SECONDS 3
#define KNOCKS 3
#define KNOCK_CYLINDERS 4
#define KNOCK_PAUSE_US 150000

struct session {
	struct hold *hold;
	struct fs_options fs;
	int status;
};

/* The word on a disk goes to the terminal, with its bell, and to the collection's log. */
static __printf(1, 2) void announce(const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	collection_log(text);
	printf("%s%s\n", isatty(STDOUT_FILENO) ? "\a" : "", text);
}

static void announce_contents(struct session *session, struct entry *entry)
{
	const struct outcome outcome = entry_outcome(entry);
	const struct extraction *extraction = &entry->extraction;
	const struct fs_tree *tree = &entry->volume.tree;
	const u32 bad = image_count_bad(outcome.image) + outcome.missing;
	const u32 tracks = image_count_unknown(outcome.image);
	char files[512], sectors[32] = "", unknown[64] = "";

	if (bad || extraction->damaged || tracks)
		session->status = STATUS_FLAWED;
	if (entry->problem)
		snprintf(files, sizeof(files), "files cannot be extracted, as %s", entry->problem);
	else
		snprintf(files, sizeof(files), "%s (%s), %u of %u files whole",
			 *tree->label ? tree->label : "no label", tree->title, extraction->whole,
			 extraction->files);
	if (image_count(outcome.image)) {
		report(false, &outcome);
		snprintf(sectors, sizeof(sectors), "; %u bad sector%s", bad, bad == 1 ? "" : "s");
	}
	if (tracks)
		snprintf(unknown, sizeof(unknown), "; %u track%s that nothing can check", tracks,
			 tracks == 1 ? "" : "s");
	announce("Disk %04u %s: %s%s%s.", entry->place.disk,
		 entry->fate == FATE_NEW ? "is archived" : "has a further reading", files, sectors,
		 unknown);
}

static void announce_fate(struct session *session, struct entry *entry)
{
	if (entry->fate == FATE_BLANK)
		announce("The disk is blank, and is skipped.");
	else if (entry->fate == FATE_REPEAT)
		announce("This is disk %04u again, with nothing new.", entry->place.disk);
	else
		announce_contents(session, entry);
}

/* With no screen, this is the word. No reading sounds like it. */
static void knock(const struct device *device)
{
	struct shugart_status status = {};
	u32 inner, outer;

	ioctl(device->fd, SHUGART_GET_STATUS, &status);
	inner = max_t(s32, status.position, KNOCK_CYLINDERS);
	outer = inner - KNOCK_CYLINDERS;
	for (u32 i = 0; i < KNOCKS; i++) {
		usleep(KNOCK_PAUSE_US);
		ioctl(device->fd, SHUGART_SEEK, &outer);
		ioctl(device->fd, SHUGART_SEEK, &inner);
	}
}

/* Fails only if no other disk could be archived either. */
static int archive_disk(struct session *session)
{
	struct hold *hold = session->hold;
	struct entry *entry = entry_create(&hold->disk, session->fs);
	int err = entry_take(entry);

	if (!err) {
		err = index_rebuild();
		announce_fate(session, entry);
		knock(&hold->disk);
	} else if (!entry->is_fatal && !interrupted()) {
		announce("The disk is NOT archived: %s.", failure());
		session->status = STATUS_FLAWED;
		err = 0;
	} else {
		collection_log(failure());
	}
	entry_destroy(entry);
	return err;
}

/* Returns 1 once a disk has been opened. */
static int open_next_disk(struct hold *hold)
{
	bool has_told = false;
	int result;

	while ((result = hold_wait(hold, true)) > 0 &&
	       device_open_disk(&hold->disk, hold->name, NULL)) {
		if (!has_told)
			printf("The disk cannot be read yet: %s.\n",
			       errno == ENOMEDIUM ?
				       "it does not turn, or has no index hole on this side" :
				       failure());
		has_told = true;
		device_close(&hold->disk);
		fflush(stdout);
		sleep(RETRY_SECONDS);
	}
	return result;
}

static int archive_disks(struct session *session)
{
	struct hold *hold = session->hold;
	int result;

	printf("Put a disk in %s. Ctrl-C ends this.\n", hold->drive.path);
	while ((result = open_next_disk(hold)) > 0) {
		puts("Reading the disk.");
		fflush(stdout);
		warnings_forget();
		if (archive_disk(session))
			return -1;
		hold_stop_motor(hold);
		puts("Take it out, and put in the next.");
		result = hold_wait(hold, false);
		if (result <= 0)
			break;
	}
	return result;
}

int run_archive(const struct options *options)
{
	const char *directory = options->args[0];
	DEFINE_HOLD(hold);
	struct session session = { &hold, options->fs };
	int err;

	if (options->index)
		return name_is_taken(directory) ? collection_enter(directory) ?: index_rebuild() :
						  fail("%s: %m", directory);
	if (hold_take(&hold, options->device))
		return -1;
	hold.disk.show_progress = options->show_progress;
	session.fs.codepage = session.fs.codepage ?:
						    config_codepage(device_drive_number(&hold.drive));
	catch_interrupts();
	err = collection_enter(directory);
	if (!err) {
		unfinished_survey();
		err = index_rebuild() ?: archive_disks(&session);
	}
	hold_stop_motor(&hold);
	return err ?: session.status;
}
