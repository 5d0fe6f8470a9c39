// SPDX-License-Identifier: GPL-2.0
/* What passes between a unit's gendisk and the layers below. */
#include <linux/pagemap.h>

#include "block/unit.h"

#define UDEV_LOOK_MS 10000

/* May the selected drive be written to? The cause is yet to be reported. */
int shugart_unit_check_writable(struct shugart_unit *unit)
{
	if (shugart_unit_read_only(unit))
		return shugart_fail(unit->log, -EROFS,
				    "the device is set read-only; \"blockdev --setrw\" undoes that");
	return shugart_channel_check_writable(unit->channel);
}

/* May blocks be written to the disk, which has been identified? The cause is yet to be reported. */
int shugart_unit_check_block_writes(struct shugart_unit *unit)
{
	shugart_medium_use_map_density(unit->medium);
	return shugart_medium_check_sectors(unit->medium) ?:
		       shugart_unit_check_writable(unit)  ?:
							    shugart_medium_check_map(unit->medium);
}

/*
 * With @on, each write() waits for its data and returns any error, as if O_SYNC were set. Linux
 * otherwise tells of a failed write-back only in fsync(), which dd, cp and cat do not call.
 */
void shugart_report_writes_at_once(struct gendisk *disk, bool on)
{
	inode_set_flags(shugart_disk_mapping(disk)->host, on ? S_SYNC : 0, S_SYNC);
}

/*
 * Linux tells of a failed write-back to whoever calls fsync() next, even about another disk.
 * After this, only those who have the device open already are told.
 */
void shugart_forget_write_errors(struct gendisk *disk)
{
	struct address_space *mapping = shugart_disk_mapping(disk);
	errseq_t seen = 0;

	errseq_check_and_advance(&mapping->wb_err, &seen);
	filemap_check_errors(mapping);
}

/* Pass on what the last piece of work has changed. */
void shugart_unit_publish(struct shugart_unit *unit)
{
	const struct shugart_medium_state *state = shugart_medium_state(unit->medium);
	u32 seek_errors = shugart_channel_stats(unit->channel)->seek_errors;

	shugart_channel_publish(unit->channel);
	/* set_disk_ro() would send an event, beside the one for the change of disk. */
	assign_bit(GD_READ_ONLY, &unit->disk->state,
		   state->media >= SHUGART_MEDIA_PRESENT && !state->stale &&
			   shugart_drive_was_protected(unit->drive));
	if (state->stale)
		shugart_report_writes_at_once(unit->disk, true);
	if (get_capacity(unit->disk) != state->blocks && disk_live(unit->disk))
		set_capacity(unit->disk, state->blocks);
	if (unit->seek_errors != seek_errors)
		shugart_sysfs_notify(unit->disk, "seek_errors");
	unit->seek_errors = seek_errors;
}

/*
 * Call when the last user has gone. A disk that was written may have a new label or filesystem,
 * which is no news if it @has_left the drive since.
 */
void shugart_unit_announce_writes(struct shugart_unit *unit, bool has_left)
{
	const u32 writes = shugart_channel_stats(unit->channel)->writes;
	char *properties[2] = { "SHUGART_WRITTEN=1" };

	if (writes != unit->writes && !has_left && !shugart_medium_state(unit->medium)->event) {
		WRITE_ONCE(unit->udev_looks_until, ktime_add_ms(ktime_get(), UDEV_LOOK_MS));
		kobject_uevent_env(&disk_to_dev(unit->disk)->kobj, KOBJ_CHANGE, properties);
	}
	unit->writes = writes;
}
