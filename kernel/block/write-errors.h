/* SPDX-License-Identifier: GPL-2.0 */
/* Gets a write's failure to the program that wrote, and to no other. */
#ifndef SHUGART_BLOCK_WRITE_ERRORS_H
#define SHUGART_BLOCK_WRITE_ERRORS_H

#include <linux/blkdev.h>

void shugart_report_writes_at_once(struct gendisk *disk, bool on);
void shugart_forget_write_errors(struct gendisk *disk);

#endif
