/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The 34-pin cable, and the mechanics of the up to four drives that share it. A cable belongs to
 * its bus's worker, so nothing in drive/ takes a lock.
 */
#ifndef SHUGART_DRIVE_DRIVE_H
#define SHUGART_DRIVE_DRIVE_H

#include <linux/gpio/consumer.h>
#include <linux/property.h>

#include "lib/log.h"
#include "lib/units.h"

#define SHUGART_POSITION_UNKNOWN (-1)
/* The time between looks at WRITE PROTECT. Nobody slides a jacket past its sensor faster. */
#define SHUGART_PROTECT_POLL_MS 50

struct shugart_cable;
struct shugart_drive;

/* How many positions the head has. */
struct shugart_travel {
	u32 sure;
	u32 possible; /* for a drive of this kind, within what its profile allows */
};

/* cable.c; an engine times WRITE GATE and INDEX too */
struct shugart_cable *shugart_cable_create(struct device *dev);
void shugart_cable_release(struct shugart_cable *cable);
void shugart_cable_boost(struct shugart_cable *cable, bool on);
struct gpio_desc *shugart_cable_write_gate(const struct shugart_cable *cable);
struct gpio_desc *shugart_cable_index(const struct shugart_cable *cable);

/* device-tree.c */
struct shugart_drive *shugart_drive_create(struct shugart_cable *cable, struct device *dev,
					   struct fwnode_handle *node, struct shugart_log *log);

/* kind.c: what sort of drive it is */
const struct shugart_profile *shugart_drive_profile(const struct shugart_drive *drive);
const struct shugart_profile *shugart_drive_stated_profile(const struct shugart_drive *drive);
void shugart_drive_fit_profile(const struct shugart_drive *drive, struct shugart_profile *profile);
void shugart_drive_set_profile(struct shugart_drive *drive, const struct shugart_profile *profile);
bool shugart_drive_has_density(const struct shugart_drive *drive, bool high);
bool shugart_drive_pin2_matters(const struct shugart_drive *drive);
bool shugart_drive_lacks_pin2(const struct shugart_drive *drive);
bool shugart_drive_is_96tpi(const struct shugart_drive *drive);
struct shugart_travel shugart_drive_travel(const struct shugart_drive *drive);
bool shugart_drive_can_step_in(const struct shugart_drive *drive);

/* learn.c: what its profile leaves open */
bool shugart_drive_pin34_needs_test(struct shugart_drive *drive);
bool shugart_drive_pin34_is_unproved(const struct shugart_drive *drive);
void shugart_drive_test_pin34(struct shugart_drive *drive, bool turning);
bool shugart_drive_pin2_is_open(const struct shugart_drive *drive);
void shugart_drive_learn_pin2(struct shugart_drive *drive, enum shugart_pin2 pin2);
bool shugart_drive_may_speed_up(const struct shugart_drive *drive);
bool shugart_drive_try_360(struct shugart_drive *drive);
void shugart_drive_begin_pin2_trial(struct shugart_drive *drive);
void shugart_drive_pass_pin2_trial(struct shugart_drive *drive, ktime_t since);
bool shugart_drive_end_pin2_trial(struct shugart_drive *drive);
bool shugart_drive_end_360(struct shugart_drive *drive);
bool shugart_drive_try_pin4(struct shugart_drive *drive);
void shugart_drive_learn_reading(struct shugart_drive *drive, bool by_pin4);
void shugart_drive_learn_heads(struct shugart_drive *drive, u32 heads);
void shugart_drive_learn_long_travel(struct shugart_drive *drive);
void shugart_drive_learn_pauses(struct shugart_drive *drive);
bool shugart_drive_pauses(const struct shugart_drive *drive);
void shugart_drive_forget_disk(struct shugart_drive *drive);
void shugart_drive_status(const struct shugart_drive *drive, struct shugart_status *status);

/* select.c: selecting it, and its motor */
void shugart_drive_select(struct shugart_drive *drive);
void shugart_drive_deselect(struct shugart_drive *drive);
bool shugart_drive_is_selected(const struct shugart_drive *drive);
bool shugart_drive_would_disturb(const struct shugart_drive *drive);
void shugart_drive_set_density(struct shugart_drive *drive, bool high);
bool shugart_drive_high_density(const struct shugart_drive *drive);
void shugart_drive_start(struct shugart_drive *drive);
void shugart_drive_note_start(struct shugart_drive *drive);
void shugart_drive_stop(struct shugart_drive *drive);
bool shugart_drive_motor_on(const struct shugart_drive *drive);
void shugart_drive_note_use(struct shugart_drive *drive);
void shugart_drive_note_work(struct shugart_drive *drive);
bool shugart_drive_is_idle(const struct shugart_drive *drive);

/* ready.c: waiting until the head can be used */
int shugart_drive_spin_up(struct shugart_drive *drive);
void shugart_drive_spin_up_blind(struct shugart_drive *drive);
bool shugart_drive_is_ready(const struct shugart_drive *drive);
void shugart_drive_forget_ready(struct shugart_drive *drive);
void shugart_drive_settle(struct shugart_drive *drive);
int shugart_drive_time_rotation(struct shugart_drive *drive);
void shugart_drive_note_write(struct shugart_drive *drive);

/* seek.c */
int shugart_drive_recalibrate(struct shugart_drive *drive);
int shugart_drive_seek(struct shugart_drive *drive, u32 position, u32 head);
void shugart_drive_step_past(struct shugart_drive *drive);
int shugart_drive_position(const struct shugart_drive *drive);
void shugart_drive_forget_position(struct shugart_drive *drive);
bool shugart_drive_stepped_since(const struct shugart_drive *drive, ktime_t time);
bool shugart_drive_unresponsive(const struct shugart_drive *drive);
bool shugart_drive_astray(struct shugart_drive *drive);
bool shugart_drive_count_back(struct shugart_drive *drive);
bool shugart_drive_quiet_step(struct shugart_drive *drive);
u32 shugart_drive_precomp(const struct shugart_drive *drive);

/* index.c */
int shugart_index_measure(struct shugart_drive *drive, ktime_t deadline);
int shugart_index_wait(struct shugart_drive *drive);
void shugart_drive_keep_watch(struct shugart_drive *drive);
void shugart_drive_watch_until(struct shugart_drive *drive, ktime_t time);
void shugart_index_note(struct shugart_drive *drive, ktime_t edge);
void shugart_index_note_turn(struct shugart_drive *drive, ktime_t from, ktime_t to);
void shugart_index_doubt(struct shugart_drive *drive);
bool shugart_index_is_on(struct shugart_drive *drive);
ktime_t shugart_index_last(const struct shugart_drive *drive);
u32 shugart_index_period(const struct shugart_drive *drive);
bool shugart_index_is_exact(const struct shugart_drive *drive);
bool shugart_index_hard_sectored(const struct shugart_drive *drive);

/* watch.c: whether the disk is still the same one */
bool shugart_drive_protected(struct shugart_drive *drive);
bool shugart_drive_was_protected(const struct shugart_drive *drive);
bool shugart_drive_latched(struct shugart_drive *drive);
bool shugart_drive_take_change(struct shugart_drive *drive);
bool shugart_drive_take_movement(struct shugart_drive *drive);
bool shugart_drive_reports_change(const struct shugart_drive *drive);
void shugart_drive_begin_watch(struct shugart_drive *drive);
void shugart_drive_end_watch(struct shugart_drive *drive);
void shugart_drive_note_turning(struct shugart_drive *drive);
bool shugart_drive_watched(struct shugart_drive *drive);
bool shugart_drive_watch_needs_turns(struct shugart_drive *drive);
bool shugart_drive_watch_is_due(struct shugart_drive *drive);
bool shugart_drive_watch_pause(struct shugart_drive *drive);
bool shugart_drive_disturbed(struct shugart_drive *drive);

#endif
