// SPDX-License-Identifier: GPL-2.0
/* What passes between a unit's gendisk and the layers below. */
#include "block/sysfs.h"
#include "block/unit.h"

/* May the selected drive be written to? The cause is yet to be reported. */
int shugart_unit_writable(struct shugart_unit *unit)
{
	if (shugart_unit_read_only(unit))
		return shugart_fail(unit->log, -EROFS,
				    "the device is set read-only; \"blockdev --setrw\" undoes that");
	return shugart_channel_writable(unit->channel);
}

/* May blocks be written to the disk, which has been identified? The cause is yet to be reported. */
int shugart_unit_takes_blocks(struct shugart_unit *unit)
{
	shugart_medium_use_map_density(unit->medium);
	return shugart_medium_has_sectors(unit->medium) ?:
		       shugart_unit_writable(unit)	?:
							  shugart_medium_map_is_sure(unit->medium);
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
