/* SPDX-License-Identifier: GPL-2.0 */
/* shugartctl's commands and their options. */
#ifndef SHUGARTCTL_CMD_H
#define SHUGARTCTL_CMD_H

#include "shugartctl/board/board.h"
#include "shugartctl/ui/ui.h"

struct options {
	const char *device;
	const struct shugart_disk_map *format; /* NULL if there is no --format */
	const char *svg, *kind, *port, *link, *label;
	struct board_options board;
	struct fs_options fs;
	bool json, resume, no_index, write, force, index, fat;
	void (*show_progress)(struct progress *progress); /* NULL with --quiet */
	u32 revolutions, disk; /* 0 if not given */
	u32 passes;
	int cylinder, head; /* -1 if not given */
	char **args;
	int count;
};

typedef int command_fn(const struct options *options);

command_fn run_status, run_recalibrate, run_seek, run_rpm, run_clean, run_set_format;
command_fn run_profiles, run_check_config, run_doctor, run_wiring, run_first_run;
command_fn run_read, run_verify, run_write, run_format, run_copy, run_rescue;
command_fn run_convert, run_analyze, run_serve, run_ls, run_extract, run_archive;

/* What the command line says of its input files. */
static inline struct input_options stated_options(const struct options *options)
{
	return (struct input_options){ options->format, false, options->disk };
}

static inline int open_disk(struct device *device, const struct options *options)
{
	device->no_index = options->no_index;
	device->show_progress = options->show_progress;
	return device_open_disk(device, options->device, options->format);
}

/* files.c */
#define DATE_SIZE 32

int open_volume(struct volume *volume, const struct options *options, const char *path,
		bool for_contents);
void files_begin_json(const struct volume *volume);
const char *files_date(const struct fs_file *file, const char *format, char text[DATE_SIZE]);
void files_json_fields(const struct fs_file *file, const char *path, const char *damage);
int files_status(const struct volume *volume, u32 damaged);
void find_hurts(const char *drive, const struct image *image, struct hurts *hurts);

/* doctor-drive.c */
char *doctor_check_drive(struct findings *findings, const struct device *device);

#endif
