/* SPDX-License-Identifier: GPL-2.0 */
/* What a program can do with /dev/fdN. Each call returns 0 or a negative errno. */
#ifndef TESTS_DEVICE_FILE_H
#define TESTS_DEVICE_FILE_H

#include "common/kernel.h"

struct file;

int file_open(u32 drive, int flags, struct file **file);
void file_close(struct file *file);
int file_read(struct file *file, void *buffer, u32 offset, u32 size);
int file_write(struct file *file, const void *buffer, u32 offset, u32 size);
int file_sync(struct file *file);
u32 file_size(const struct file *file);
void file_set_direct(struct file *file, bool direct);
int file_ioctl(struct file *file, unsigned int cmd, void *arg);

#endif
