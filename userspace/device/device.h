/* SPDX-License-Identifier: GPL-2.0 */
/* A drive, through /dev/fdN and sysfs, as a source and a sink of sectors and flux. */
#ifndef SHUGART_DEVICE_H
#define SHUGART_DEVICE_H

#include <fcntl.h>

#include "common/process.h"
#include "image/kinds/scp.h"

#define RUN_DIRECTORY "/run/shugart"
#define IOCTL_ONLY 3 /* the access mode that leaves the disk alone */

struct device {
	int fd;
	char path[PATH_MAX];
	struct shugart_profile profile;
	struct shugart_status status;
	struct shugart_shape shape; /* once the disk has been identified */
	bool no_index; /* the user says that the disk gives no index pulses */
	void (*show_progress)(struct progress *progress); /* may be NULL */
	bool (*may_reformat)(const char *question); /* for an image of another format; may be NULL */
};

/* device.c */
int device_open(struct device *device, const char *name, int flags);
void device_close(struct device *device);
int device_call(struct device *device, unsigned long request, void *arg);
int device_drive_number(const struct device *device);
const char *device_attribute(struct device *device, const char *name, char value[32]);
u32 device_number(struct device *device, const char *name);
void device_fit(const struct device *device, struct shugart_disk_map *map);
int device_identify(struct device *device);
int device_get_shape(struct device *device);
bool device_is_formatted(const struct device *device);
bool device_has_layout(const struct device *device);
bool device_seems_blank(const struct device *device);
int device_require_layout(const struct device *device);
bool device_needs_votes(const struct device *device);
bool device_needs_flux(const struct device *device);
int device_get_rescued(struct device *device, u32 index, struct shugart_rescued *sector);
int device_state_format(const char *name, const struct shugart_disk_map *format);
int device_open_disk(struct device *device, const char *name,
		     const struct shugart_disk_map *format);

#define DEFINE_DEVICE(name) struct device name __attribute__((cleanup(device_close))) = { .fd = -1 }

/* blocks.c */
#define DEVICE_BLOCK 512

void device_mark_rescued(struct device *device, struct image *image);
u32 device_blocks_in_track(const struct device *device, u32 first);
u32 device_read_blocks(struct device *device, u32 first, u32 count, void *data);

/*
 * hold.c: a drive that one program has to itself, for one disk after another. Nothing can mount
 * those disks, and udev keeps off them.
 */
struct hold {
	struct device drive; /* for ioctls alone */
	struct device disk; /* for the caller to open; it is closed when the disk leaves */
	char name[8];
	bool has_disk;
	u32 generation; /* of that disk */
	bool sees_protected_go; /* WRITE PROTECT has been seen off with the drive empty */
};

int hold_take(struct hold *hold, const char *name);
int hold_look(struct hold *hold);
void hold_check_by_turning(struct hold *hold);
int hold_wait(struct hold *hold, bool disk);
void hold_stop_motor(struct hold *hold);
void hold_release(struct hold *hold);

#define DEFINE_HOLD(name) \
	struct hold name __attribute__((cleanup(hold_release))) = { .drive.fd = -1, .disk.fd = -1 }

/*
 * record.c: any length of a track's flux, as one stream. It ends at the first of its two limits.
 * The caller sets the first five members, and zeroes the rest.
 */
struct recording {
	struct shugart_flux_track track;
	bool no_index; /* the disk gives no index pulses */
	s64 length_ns; /* 0 for no limit */
	u32 edges; /* INDEX pulses to wait for; 0 for no limit */
	s64 linger_ns; /* how long to go on after the last INDEX pulse */

	struct joiner joiner;
	u32 edges_per_turn; /* 0 until a whole revolution has been seen */
	u32 spoilt; /* captures that were thrown away */
};

int recording_step(struct device *device, struct recording *recording);
s64 recording_end(const struct recording *recording);

/* With more revolutions, a high-density disk might not fit in the 4 GiB of an SCP file. */
#define TURNS_TAKEN_MAX 100

/* read-disk.c */
struct capture {
	struct scanner *scanner; /* NULL to read through the block device */
	u32 revolutions; /* exactly so many for an SCP file, and otherwise at most so many */
	struct scp_writer *scp; /* NULL unless the flux itself is kept */
	flux_viewer *view;
	void *context;
	bool in_any_order; /* where the sectors lie does not matter, so the index is not waited for */
	bool persists; /* the revolutions are counted from the last that gave a further sector */
};

/* The tracks that a reading visits. */
struct track_range {
	u32 cylinders, heads;
	u32 stride; /* steps from one cylinder of the image to the next */
};

struct disk_reading {
	struct device *device;
	struct image *image;
	struct capture capture;
	const char *checkpoint; /* the file that progress is saved in; may be NULL */
	bool owns_checkpoint; /* a file of that name may be replaced */
	struct track_range range;
	bool falls_back; /* on flux, for a track that the block device gives with bad sectors */
};

u32 reading_revolutions(const struct device *device);
void reading_cover_map(struct disk_reading *reading);
int reading_cover_everything(struct disk_reading *reading);
int reading_fetch(struct disk_reading *reading, u32 number);
int reading_run(struct disk_reading *reading, const char *verb);
int reading_save(struct disk_reading *reading);
void reading_keep_to_map(struct disk_reading *reading);

/* master.c: all of a disk's flux, in two SCP files that outlast an interruption. */
struct master {
	struct disk_reading reading;
	struct image sample; /* what has been read to compare with earlier files */
	double saved_at;
	bool file_failed; /* and not the disk */
};

int master_begin(struct master *master, struct device *device, struct image *image);
int master_is_blank(struct master *master);
int master_goes_on_from(struct master *master, const char *path);
int master_take(struct master *master, const char *path, const char *again_path);
void master_conclude(struct master *master);
void master_free(struct master *master);

/* volume.c: the filesystem on the disk in a drive, or in an image file. */
struct volume_options {
	struct input_options input;
	struct fs_options fs;
	bool for_contents; /* files will be read, so weak checksums need several readings */
};

struct volume {
	struct fs_tree tree;
	struct device device; /* not open if it is a file */
	struct source source; /* its image also takes the tracks that a drive has read */
	struct image_disk disk;
	struct disk_reading reading;
	char *error; /* why the drive has stopped giving tracks; NULL if it has not */
};

int volume_drive_number(const char *name);
int volume_open(struct volume *volume, const char *name, const struct volume_options *options);
int volume_open_image(struct volume *volume, struct fs_options options);
int volume_check(const struct volume *volume);
void volume_close(struct volume *volume);

#define DEFINE_VOLUME(name) \
	struct volume name __attribute__((cleanup(volume_close))) = { .device.fd = -1 }

/* extract.c */
struct saved_file {
	const struct fs_file *file;
	const char *path; /* on the disk */
	const char *saved_as; /* in the directory */
	const char *damage; /* NULL if it is whole */
};

struct extraction {
	struct volume *volume;
	bool may_replace;
	void (*show)(void *context, const struct saved_file *saved);
	void *context;

	u32 files, whole; /* a file and its companion count as one */
	u32 damaged; /* files, companions and directories */
};

int extraction_check(const char *directory);
int extraction_run(struct extraction *extraction, const char *directory);

/* resume.c */
bool checkpoint_covers(const struct image *checkpoint, const char *path, const struct kind *kind);
int resume_check_disk(struct disk_reading *reading);

/* extra-cylinders.c */
void device_widen_reach(struct device *device);
void warn_of_extra_cylinders(struct device *device, const struct kind *kind);

/* write-prepare.c: @result gets each sector's ID, marked bad if it is not on the disk. */
int device_write_file(struct device *device, const char *name, struct source *source,
		      struct image *result);
int device_format(struct device *device, const char *name, const struct shugart_disk_map *format,
		  const char *fat_label, struct image *result);

#endif
