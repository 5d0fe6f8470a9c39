/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus is one cable with its engine, its worker and its drives; a unit is one
 * drive as a block device.
 *
 * Everything here belongs to the worker unless it says otherwise. Other threads
 * get things done through shugart_call(). Only sysfs reads along, single values
 * at a time.
 */
#ifndef SHUGART_BUS_H
#define SHUGART_BUS_H

#include <linux/blk-mq.h>
#include <linux/kthread.h>
#include <linux/mutex.h>
#include <linux/notifier.h>

#include "block/job.h"
#include "block/ledger.h"
#include "block/recording.h"
#include "block/salvage.h"
#include "codec/census.h"
#include "codec/decoder.h"
#include "codec/regular.h"
#include "drive/drive.h"
#include "flux/engine.h"

/* The longest sector, as FM, with the wait for it. */
#define SHUGART_WINDOW_FLUX 32768

/* Too large for a stack, and needed by one drive at a time. */
struct shugart_scratch {
	u16 window[SHUGART_WINDOW_FLUX];
	u16 flux[SHUGART_MAX_FLUX];
	u8 payload[SHUGART_FIELD_MAX];
	u8 spare[2][SHUGART_MAX_TRACK_BYTES];
	struct shugart_decoder decoder;
	struct shugart_salvage salvage;
	struct shugart_census census[4];
	struct shugart_job job; /* the one asked for */
	struct shugart_job probe; /* one that finds out about the disk first */

	/* For an engine that is not live. */
	struct shugart_recording recording;
	struct shugart_job held, whole; /* a track as it is, and as it will be */
	u8 held_data[SHUGART_MAX_TRACK_BYTES];
};

struct shugart_bus {
	struct device *dev;
	struct shugart_cable cable;
	struct shugart_engine *engine;
	struct kthread_worker *worker;
	struct shugart_scratch *scratch;
	struct shugart_unit *units[SHUGART_MAX_DRIVES];
	struct notifier_block panic;
	bool parked; /* suspended or shut down: the drives are left alone */
	ktime_t worked_at; /* when a track was last read or written */
	u32 prepare_ns; /* what this CPU needs to get a track ready to send */
	u32 steady_ns; /* of pulses that were sent on time since the last stall */
	ktime_t steady_at; /* when the last of them was */
};

/* Sectors read or verified since the motor started or the device was opened, one bit each. */
struct shugart_cache {
	u64 good[SHUGART_MAX_TRACKS];
	u64 bad[SHUGART_MAX_TRACKS];
	u64 given_up[SHUGART_MAX_TRACKS]; /* bad, and not to be tried again for this request */
	u8 data[SHUGART_MAX_TRACKS][SHUGART_MAX_TRACK_BYTES];
};

/* The shortest time seen from one ID field to the next. */
struct shugart_pitch {
	struct shugart_mode mode;
	u8 size_code;
	u32 samples;
	u32 ns;
};

/* The request being served. Bytes are counted from the start of the disk. */
struct shugart_progress {
	struct request *rq;
	u32 next; /* byte to transfer */
	bool failed; /* some of the 512-byte block that holds it */
	bool read_ahead; /* it is one; kept until the next request */
};

struct shugart_poll {
	bool protect; /* WRITE PROTECT at the last poll */
	ktime_t check_at; /* when to look closer; 0 for never */
	ktime_t check_until;
	bool needs_step; /* quiet steps leave DISK CHANGE on */
};

struct shugart_stats {
	u32 revolutions;
	u32 retries;
	u32 rewrites;
	u32 recoveries;
	u32 read_errors;
	u32 write_errors;
	u32 seek_errors;
	u32 resumes;
	u32 rescued; /* sectors that are kept in memory */
	u32 margin; /* of the worst sector on this disk, in percent */
};

struct shugart_unit {
	/* Held across shugart_call(), so that unbinding can clear @bus. */
	struct mutex call_lock;
	struct shugart_bus *bus;
	struct gendisk *disk; /* its last reference frees the unit */
	struct blk_mq_tag_set tags;
	u32 number;

	spinlock_t queue_lock; /* protects @queue */
	struct list_head queue;
	struct kthread_work serve;
	struct kthread_delayed_work idle;
	ktime_t used_at;
	struct shugart_progress progress;

	struct shugart_drive drive;
	struct shugart_poll poll;
	enum shugart_media media;
	u32 generation;
	bool event; /* a change that the block layer has not heard of */
	bool claimed; /* whoever has the device open has used this disk */
	bool stale; /* and it has left: no I/O until they have all closed */
	bool reshaped; /* formatted since it was identified */
	bool warned_narrow;
	const char *logged; /* the last fault, so as not to repeat it */
	ktime_t logged_at;

	struct shugart_geometry geometry; /* in force */
	struct shugart_geometry found; /* no cylinders if the disk is blank */
	enum shugart_density unknown_format; /* or is recorded, but has no usable IDs */
	bool lacks_ids; /* that one has none at all */
	struct shugart_geometry stated; /* no cylinders if there is none */
	bool stated_for_good; /* it outlasts this disk */
	ktime_t confirmed_at; /* when an ID last showed the head to be in its place */
	ktime_t flux_checked_at; /* when raw flux was last searched for such an ID */
	bool uncounted; /* there has been a write since the head's steps were last counted */
	bool wrote_astray; /* and the head then turned out not to be in its place */
	struct list_head rescued;
	struct shugart_pitch pitch;
	struct shugart_rhythm rhythm;
	struct shugart_cache *cache;
	struct shugart_ledger *ledger;
	struct shugart_stats stats;
};

static inline bool shugart_head_confirmed(const struct shugart_unit *unit)
{
	return ktime_after(unit->confirmed_at, unit->drive.stepped_at);
}

/* As "blockdev --setro" makes it; the block layer does not stop every write. */
static inline bool shugart_unit_read_only(const struct shugart_unit *unit)
{
	return bdev_read_only(unit->disk->part0);
}

#define shugart_log(level, unit, format, ...) \
	dev_##level(disk_to_dev((unit)->disk), format, ##__VA_ARGS__)

/* worker.c */
typedef int shugart_call_fn(struct shugart_unit *unit, void *arg);

int shugart_worker_create(struct shugart_bus *bus);
void shugart_worker_attach(struct shugart_unit *unit);
void shugart_worker_detach(struct shugart_unit *unit);
int shugart_call(struct shugart_unit *unit, shugart_call_fn *fn, void *arg);
void shugart_bus_park(struct shugart_bus *bus, bool parked);
void shugart_unit_used(struct shugart_unit *unit);
void shugart_unit_rest(struct shugart_unit *unit);
int shugart_report(struct shugart_unit *unit, int err);

/* disk.c */
int shugart_unit_add(struct shugart_bus *bus, struct fwnode_handle *node);
void shugart_unit_remove(struct shugart_unit *unit);

/* request.c */
extern const struct blk_mq_ops shugart_mq_ops;
bool shugart_request_step(struct shugart_unit *unit);

/* cache.c */
void shugart_cache_drop(struct shugart_unit *unit);
void shugart_cache_allow_retries(struct shugart_unit *unit);
u64 shugart_cache_fill(struct shugart_unit *unit, u32 number, u64 sectors);
u64 shugart_cache_unchanged(struct shugart_unit *unit, u32 number, u64 sectors);
u64 shugart_cache_store(struct shugart_unit *unit, u32 number, u64 sectors);

/* rescue.c */
void shugart_rescue_keep(struct shugart_unit *unit, const struct shugart_job *job, u64 sectors);
u64 shugart_rescue_read(struct shugart_unit *unit, const struct shugart_job *job);
void shugart_rescue_drop(struct shugart_unit *unit, const struct shugart_job *job, u64 sectors);
void shugart_rescue_stop_serving(struct shugart_unit *unit);
bool shugart_rescue_serving(const struct shugart_unit *unit);
void shugart_rescue_free(struct shugart_unit *unit);
shugart_call_fn shugart_get_rescued;

/* double-step.c */
void shugart_warn_narrow(struct shugart_unit *unit);
void shugart_double_step_begin(struct shugart_unit *unit);
int shugart_double_step_end(struct shugart_unit *unit, const struct shugart_job *job);

/* emit.c */
int shugart_emit(struct shugart_unit *unit, struct shugart_emission *emission);
int shugart_rehearse(struct shugart_unit *unit, struct shugart_mode mode, u32 write_ns,
		     u32 least_ns);

/* media.c */
void shugart_media_lost(struct shugart_unit *unit);
void shugart_media_found(struct shugart_unit *unit);
void shugart_media_forget(struct shugart_unit *unit);
void shugart_media_sense(struct shugart_unit *unit);
int shugart_media_find(struct shugart_unit *unit);
int shugart_media_ready(struct shugart_unit *unit);
int shugart_media_check(struct shugart_unit *unit);
int shugart_media_writable(struct shugart_unit *unit);
void shugart_media_release(struct shugart_unit *unit);
void shugart_media_apply(struct shugart_unit *unit);

/* identify.c */
int shugart_scout(struct shugart_unit *unit, enum shugart_density *density);
int shugart_identify(struct shugart_unit *unit);

/* proof.c */
int shugart_prove(struct shugart_unit *unit);
int shugart_prove_track(struct shugart_unit *unit, const struct shugart_track *track);

/* poll.c */
void shugart_poll(struct shugart_unit *unit);

/* lay.c */
int shugart_lay_track(struct shugart_unit *unit, struct shugart_job *job, s32 shift_ns);

/* rewrite.c */
int shugart_rewrite(struct shugart_unit *unit, struct shugart_job *job);

/* format.c */
int shugart_replace_track(struct shugart_unit *unit, struct shugart_job *job);
int shugart_format(struct shugart_unit *unit, const struct shugart_track *track, u8 *data);

/* raw.c */
int shugart_read_flux(struct shugart_unit *unit, struct shugart_read_flux *request, u16 *flux);

/* sysfs.c */
extern const struct attribute_group *shugart_disk_groups[];
void shugart_sysfs_init(void);
void shugart_sysfs_notify(struct shugart_unit *unit, const char *name);

#endif
