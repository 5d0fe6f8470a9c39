// SPDX-License-Identifier: GPL-2.0
/* What passes between a unit's gendisk and the layers below. */
#include <linux/pagemap.h>

#include "block/unit.h"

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
	u32 blocks = shugart_medium_state(unit->medium)->blocks;
	u32 seek_errors = shugart_channel_stats(unit->channel)->seek_errors;

	shugart_channel_publish(unit->channel);
	if (shugart_medium_state(unit->medium)->stale)
		shugart_report_writes_at_once(unit->disk, true);
	if (get_capacity(unit->disk) != blocks && disk_live(unit->disk))
		set_capacity(unit->disk, blocks);
	if (unit->seek_errors != seek_errors)
		shugart_sysfs_notify(unit->disk, "seek_errors");
	unit->seek_errors = seek_errors;
}
