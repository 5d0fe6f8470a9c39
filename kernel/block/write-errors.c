// SPDX-License-Identifier: GPL-2.0
/*
 * Gets a write's failure to the program that wrote, and to no other. Linux tells of a failed
 * write-back only in fsync(), which dd, cp and cat do not call, and tells whoever calls it
 * next, even if that is about another disk.
 */
#include <linux/pagemap.h>

#include "block/write-errors.h"

/* With @on, each write() waits for its data and returns any error, as if O_SYNC were set. */
void shugart_report_writes_at_once(struct gendisk *disk, bool on)
{
	inode_set_flags(shugart_disk_mapping(disk)->host, on ? S_SYNC : 0, S_SYNC);
}

/* Those who have the device open already are still told. */
void shugart_forget_write_errors(struct gendisk *disk)
{
	struct address_space *mapping = shugart_disk_mapping(disk);
	errseq_t seen = 0;

	errseq_check_and_advance(&mapping->wb_err, &seen);
	filemap_check_errors(mapping);
}
