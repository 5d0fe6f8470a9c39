/* SPDX-License-Identifier: GPL-2.0 */
/* A drive, through /dev/fdN and sysfs. */
#ifndef SHUGARTCTL_DEVICE_H
#define SHUGARTCTL_DEVICE_H

#include <fcntl.h>
#include <limits.h>

#include "image/kinds/scp.h"
#include "shugartctl/cmd/cmd.h"

#define IOCTL_ONLY 3 /* the access mode that leaves the disk alone */

struct device {
	int fd;
	char path[PATH_MAX];
	struct shugart_profile profile;
	struct shugart_status status;
	struct shugart_shape shape; /* once the disk has been identified */
	bool no_index; /* the user says that the disk gives no index pulses */
};

int device_open(struct device *device, const char *name, int flags);
void device_close(struct device *device);
int device_call(struct device *device, unsigned long request, void *arg);
const char *device_attribute(struct device *device, const char *name, char value[32]);
u32 device_number(struct device *device, const char *name);
void device_fit(const struct device *device, struct shugart_disk_map *map);
int device_identify(struct device *device);
int device_get_shape(struct device *device);
bool device_has_layout(const struct device *device);
int device_state_format(const char *name, const struct shugart_disk_map *format);
int device_open_disk(struct device *device, const struct options *options);

#define DEFINE_DEVICE(name) struct device name __attribute__((cleanup(device_close))) = { .fd = -1 }

/* sectors.c: the track's sectors that are not yet good, by the block device. */
int device_read_sectors(struct device *device, u32 number, struct track *track);
int device_write_sectors(struct device *device, u32 number, struct track *track);

/* rescue.c */
void device_mark_rescued(struct device *device, struct image *image);

/* capture.c */
/* One track to visit. */
struct stop {
	struct shugart_track_map plan; /* with no sectors unless some are expected */
	u32 cylinder; /* in the image */
	bool mapped; /* the disk's map has this track */
	bool within_cylinders; /* or at least cylinders beyond it */
};

/* What one revolution shows of a track. */
struct glimpse {
	bool recorded; /* in any format */
	bool has_id;
	struct shugart_id id;
};

struct capture {
	struct scanner *scanner;
	u32 revolutions; /* exactly for an SCP file, and otherwise at most */
	struct scp_writer *scp;
	flux_viewer *view;
	void *context;
};

int device_glimpse(struct device *device, u32 position, u32 head, struct glimpse *glimpse);
int device_capture(struct device *device, const struct stop *stop, const struct capture *capture,
		   struct track *track);

#endif
