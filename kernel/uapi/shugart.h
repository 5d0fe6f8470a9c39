/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What /dev/fdN offers beyond <linux/fd.h>. Every structure has one layout for
 * 32-bit and 64-bit programs, and its reserved fields must be zero.
 */
#ifndef _UAPI_SHUGART_H
#define _UAPI_SHUGART_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define SHUGART_MAX_DRIVES 4
#define SHUGART_MAX_CYLINDERS 84
#define SHUGART_MAX_TRACKS (2 * SHUGART_MAX_CYLINDERS)
#define SHUGART_MAX_LAYOUTS 12
#define SHUGART_MAX_SECTORS 64
#define SHUGART_MAX_SIZE_CODE 3 /* a sector holds 128 << size_code bytes */
#define SHUGART_MAX_TRACK_BYTES 12288
#define SHUGART_MAX_FLUX 160000
#define SHUGART_NAME_SIZE 32
#define SHUGART_NOTE_SIZE 640

enum shugart_pin34 {
	SHUGART_PIN34_DISK_CHANGE,
	SHUGART_PIN34_READY,
	SHUGART_PIN34_NONE,
	SHUGART_PIN34_AUTO, /* to be found out */
};

enum shugart_pin2 {
	SHUGART_PIN2_LOW_IS_DOUBLE,
	SHUGART_PIN2_LOW_IS_HIGH,
	SHUGART_PIN2_NONE,
	SHUGART_PIN2_AUTO, /* to be found out */
	SHUGART_PIN2_THREE_MODE, /* low turns a high-density disk at 360 rpm */
};

enum shugart_densities {
	SHUGART_DENSITIES_BOTH,
	SHUGART_DENSITIES_DOUBLE,
	SHUGART_DENSITIES_HIGH,
};

/* What puts the head on the disk, besides a turning spindle. */
enum shugart_head_load {
	SHUGART_HEAD_LOAD_NONE,
	SHUGART_HEAD_LOAD_SELECT,
	SHUGART_HEAD_LOAD_MOTOR,
	SHUGART_HEAD_LOAD_SELECT_AND_PIN4,
	SHUGART_HEAD_LOAD_PIN4,
};

/* A drive as it is strapped. docs/drives.md gives each field's meaning. */
struct shugart_profile {
	char name[SHUGART_NAME_SIZE];
	__u32 cylinders;
	__u32 heads; /* 0: unknown */
	__u32 tpi; /* 0: unknown */
	__u32 densities;
	__u32 pin2;
	__u32 pin34;
	__u32 head_load;
	__u32 in_use;
	__u32 quiet_step;
	__u32 step_us;
	__u32 reverse_us;
	__u32 settle_us;
	__u32 erase_us;
	__u32 spin_up_ms;
	__u32 speed_change_ms;
	__u32 head_load_ms;
	__u32 motor_idle_ms;
	__u32 precomp_ns;
	__u32 precomp_cylinder;
	__u32 reserved[5];
};

enum shugart_encoding {
	SHUGART_MFM,
	SHUGART_FM,
	SHUGART_AMIGA,
	SHUGART_MAC,
};

/*
 * IBM's MFM at 250, 300 or 500 kbit/s, or its FM at half of one of those. The Amiga's MFM
 * at 253, 304 or 506. The Macintosh's GCR at 378, 344, 312, 280 or 250, by its zone.
 */
struct shugart_mode {
	__u16 kbps;
	__u16 encoding;
};

struct shugart_layout {
	struct shugart_mode mode;
	__u8 sectors;
	__u8 size_code;
	__u8 first; /* lowest sector number */
	__u8 head_id; /* side number in the ID fields */
};

#define SHUGART_DOUBLE_STEP 0x01 /* a 48 tpi disk in a 96 tpi drive */
#define SHUGART_SWAP_SIDES 0x02 /* side[0] is under head 1 */

/* A disk whose tracks are alike. struct shugart_disk_map can describe any other. */
struct shugart_geometry {
	__u8 cylinders;
	__u8 heads;
	__u8 flags;
	__u8 reserved;
	struct shugart_layout side[2];
	struct shugart_layout track0; /* all zero if it is like side[0] */
};

/* The sectors that some tracks have, by rising number. Unused entries are zero. */
struct shugart_track_layout {
	struct shugart_mode mode;
	__u8 sectors;
	__u8 head_id; /* side number in the ID fields */
	__u16 reserved;
	struct {
		__u8 number;
		__u8 size_code;
	} sector[SHUGART_MAX_SECTORS];
};

/* A disk as a list of tracks. The device has their sectors' data in this order. */
struct shugart_disk_map {
	__u8 cylinders;
	__u8 heads;
	__u8 flags; /* as in struct shugart_geometry */
	__u8 reserved;
	__u8 layout_of[SHUGART_MAX_TRACKS]; /* by 2 * cylinder + side, even with one side */
	struct shugart_track_layout layout[SHUGART_MAX_LAYOUTS];
};

struct shugart_shape {
	struct shugart_disk_map map; /* the one in force */
	__u8 positions; /* to which the head is known to be able to step */
	__u8 heads; /* that the drive seems to have */
	__u8 reserved[2];
	char note[SHUGART_NOTE_SIZE]; /* what was left out or is in doubt, if anything */
};

struct shugart_id {
	__u8 cylinder;
	__u8 head;
	__u8 number;
	__u8 size_code;
};

#define SHUGART_SECTOR_DELETED 0x01
#define SHUGART_SECTOR_BAD_CRC 0x02
#define SHUGART_SECTOR_NO_DATA 0x04
#define SHUGART_SECTOR_OTHER_MARK 0x80 /* FA for FB, or F9 for a deleted F8 */

#define SHUGART_MIXED_SIZES 0xff /* as a track's size code: go by each ID's */

/* One track, with its sectors in the order in which they pass the head. */
struct shugart_track {
	struct shugart_mode mode;
	__u8 position; /* steps from track 00 */
	__u8 head;
	__u8 sectors;
	__u8 size_code;
	struct shugart_id id[SHUGART_MAX_SECTORS];
	__u8 flags[SHUGART_MAX_SECTORS];
};

/* An Amiga sector's label; or a Macintosh sector's 12 tags, and then its ID's format byte. */
struct shugart_label {
	__u8 bytes[16];
};

#define SHUGART_LABEL_MAC_FORMAT 12

struct shugart_format_track {
	/* Each sector's bytes in turn, as in id[]. For Amiga and Macintosh, then each one's label. */
	__aligned_u64 data;
	struct shugart_track track;
};

/* An interval of this length ends with no pulse: add the next one to it. */
#define SHUGART_NO_PULSE 0xffff

enum shugart_flux_density {
	SHUGART_FLUX_AUTO, /* the disk's for a capture, and the flux's own for a write */
	SHUGART_FLUX_DOUBLE,
	SHUGART_FLUX_HIGH,
};

/* The track that raw flux is from, or for. */
struct shugart_flux_track {
	__u8 position; /* steps from track 00 */
	__u8 head;
	__u8 density;
	__u8 reserved;
};

#define SHUGART_MAX_HOLES 16
#define SHUGART_MAX_EDGES 48 /* enough for a disk with 32 sector holes */

#define SHUGART_CAPTURE_NO_INDEX 0x01 /* take the disk to be turning, and do not identify it */
#define SHUGART_CAPTURE_ONE_TURN 0x02 /* wait for the index; @length_ns must be 0 */

/*
 * Flux from wherever the disk is now. Successive captures overlap, and can be joined.
 *
 * With SHUGART_CAPTURE_ONE_TURN it runs from just before an index pulse to a quarter turn past
 * the next. Those two pulses are then its only edges, and every stall is counted in @stalls.
 */
struct shugart_capture_flux {
	__aligned_u64 intervals; /* room for SHUGART_MAX_FLUX __u16, in ns */
	struct shugart_flux_track track;
	__u32 flags;
	__u32 length_ns; /* wanted; a capture may be a little longer, and ends within 1.25 turns */

	/* Results. */
	__u32 count;
	__aligned_u64 start_ns; /* of the first interval, by CLOCK_MONOTONIC */
	__u32 period_ns; /* 0 with SHUGART_CAPTURE_NO_INDEX */
	__u32 stalls; /* more holes, whose places are not known */
	__u32 holes;
	__u32 edges;
	__u32 hole_at[SHUGART_MAX_HOLES]; /* intervals in which pulses may be missing, in order */
	__u32 edge_ns[SHUGART_MAX_EDGES]; /* of INDEX, since @start_ns */
};

#define SHUGART_MAX_WRITE_FLUX 250000
#define SHUGART_MIN_INTERVAL_NS 1000
#define SHUGART_MAX_WRITE_PERCENT 105 /* of a revolution */

#define SHUGART_WRITE_CUED 0x01 /* start @start_ns after the index, and not at once */
#define SHUGART_WRITE_DOUBLE_STEP 0x02 /* a 48 tpi disk in a 96 tpi drive: count the steps */
#define SHUGART_WRITE_ONE_TURN 0x04 /* cut the end short if it might overwrite the start */

/* Nothing reads the track back. ERANGE if the disk does not turn at about @period_ns. */
struct shugart_write_flux {
	__aligned_u64 intervals; /* @count __u16, in ns */
	struct shugart_flux_track track;
	__u32 flags;
	__u32 count;
	__u32 start_ns; /* less than a revolution; 0 unless cued */
	__u32 period_ns; /* the revolution that the flux is made for; 0 for any */
	__u32 reserved;
};

struct shugart_erase_track {
	struct shugart_flux_track track;
	__u32 flags; /* SHUGART_WRITE_DOUBLE_STEP */
	__u32 length_ns; /* from wherever the disk is; 0, or a revolution and more, for all of it */
};

#define SHUGART_OPERATE_MOTOR 0x01 /* start it, or keep it running for the profile's idle time */
#define SHUGART_OPERATE_SEEK 0x02
#define SHUGART_OPERATE_POLL 0x04 /* then look for a new disk, as quietly as the drive allows */
#define SHUGART_OPERATE_COUNT 0x08 /* after the seek, count the steps back to track 00 */

#define SHUGART_SENSED_PROTECTED 0x01 /* by the disk, or the device is set read-only */
#define SHUGART_SENSED_CHANGE 0x02 /* DISK CHANGE is on */
#define SHUGART_SENSED_STALE 0x04 /* as SHUGART_STATUS_STALE */
#define SHUGART_SENSED_MISCOUNT 0x08 /* those steps show that the head was not in its place */

/* Works the drive without reading the disk, so there need be none. */
struct shugart_operate {
	__u32 actions;
	__u32 position; /* to seek to */
	__u32 sensed; /* out */
	__u32 generation; /* out: as in struct shugart_status */
};

enum shugart_media {
	SHUGART_MEDIA_UNKNOWN,
	SHUGART_MEDIA_ABSENT,
	SHUGART_MEDIA_PRESENT, /* not yet read */
	SHUGART_MEDIA_BLANK, /* no sectors were found */
	SHUGART_MEDIA_FORMATTED,
};

#define SHUGART_STATUS_PROTECTED 0x01
#define SHUGART_STATUS_MOTOR 0x02
#define SHUGART_STATUS_STALE 0x04 /* still open for a disk that has left */
#define SHUGART_STATUS_STATED 0x08 /* the geometry came from a user */
#define SHUGART_STATUS_HARD_SECTORED 0x10
#define SHUGART_STATUS_96_TPI 0x20 /* of the drive, stated or found out */
#define SHUGART_STATUS_UNKNOWN_FORMAT 0x40 /* recorded, although the media is BLANK */
#define SHUGART_STATUS_RESCUED 0x80 /* some of this disk's sectors are only in memory */
#define SHUGART_STATUS_UNSURE 0x200 /* read-only until a format is stated */
#define SHUGART_STATUS_XDF 0x2000 /* the unknown format is IBM's XDF */
/* More that is stated of the drive, or has been found out. */
#define SHUGART_STATUS_80_CYLINDERS 0x400
#define SHUGART_STATUS_STEPS_NEED_MOTOR 0x800
#define SHUGART_STATUS_PAUSES 0x1000 /* it stops turning after a write, as a Gotek does */

struct shugart_status {
	__u32 media;
	__u32 flags;
	__s32 position; /* -1: unknown */
	__u32 period_ns; /* 0: not measured */
	__u32 generation; /* counts disk changes */
	struct shugart_geometry geometry; /* the nearest to the map, which struct shugart_shape has */
	/* As in the profile, with what has been found out. */
	__u32 heads;
	__u32 pin2;
	__u32 pin34;
	__u32 head_load;
};

/* The sectors of a track that failed to read, since the last open or start of the motor. */
struct shugart_bad_sectors {
	__u32 track; /* cylinder * heads + side */
	__u32 reserved;
	__aligned_u64 sectors; /* out: bit 0 is the one with the lowest number */
};

/*
 * A sector that was lost when another was written. ENOENT after the last. Those of earlier
 * disks are left out unless the caller has CAP_SYS_ADMIN.
 */
struct shugart_rescued {
	__u32 index; /* from 0, oldest first */
	__u32 generation; /* out: of its disk, as in struct shugart_status */
	__u32 offset; /* out: on the device, in bytes */
	__u32 served; /* out: 1 if reads of the device still give this data */
	struct shugart_id id; /* out */
	__u32 reserved;
	__u8 data[128 << SHUGART_MAX_SIZE_CODE]; /* out */
};

#define SHUGART_IOCTL 2 /* shared with <linux/fd.h>, which ends at 0x90 */

/* The numbers 0xc5 and 0xc9, and the status flag 0x100, are retired: do not reuse them. */
#define SHUGART_GET_STATUS _IOR(SHUGART_IOCTL, 0xc0, struct shugart_status)
#define SHUGART_IDENTIFY _IOR(SHUGART_IOCTL, 0xc1, struct shugart_status)
#define SHUGART_MEASURE _IOR(SHUGART_IOCTL, 0xc2, struct shugart_status)
#define SHUGART_GET_PROFILE _IOR(SHUGART_IOCTL, 0xc3, struct shugart_profile)
#define SHUGART_SET_PROFILE _IOW(SHUGART_IOCTL, 0xc4, struct shugart_profile)
#define SHUGART_RECALIBRATE _IO(SHUGART_IOCTL, 0xc6)
#define SHUGART_SEEK _IOW(SHUGART_IOCTL, 0xc7, __u32)
#define SHUGART_FORMAT_TRACK _IOW(SHUGART_IOCTL, 0xc8, struct shugart_format_track)
#define SHUGART_GET_BAD_SECTORS _IOWR(SHUGART_IOCTL, 0xca, struct shugart_bad_sectors)
#define SHUGART_GET_RESCUED _IOWR(SHUGART_IOCTL, 0xcb, struct shugart_rescued)
#define SHUGART_GET_SHAPE _IOR(SHUGART_IOCTL, 0xcc, struct shugart_shape)
#define SHUGART_SET_MAP _IOW(SHUGART_IOCTL, 0xcd, struct shugart_disk_map)
#define SHUGART_CAPTURE_FLUX _IOWR(SHUGART_IOCTL, 0xce, struct shugart_capture_flux)
#define SHUGART_WRITE_FLUX _IOW(SHUGART_IOCTL, 0xcf, struct shugart_write_flux)
#define SHUGART_ERASE_TRACK _IOW(SHUGART_IOCTL, 0xd0, struct shugart_erase_track)
#define SHUGART_OPERATE _IOWR(SHUGART_IOCTL, 0xd1, struct shugart_operate)

#endif
