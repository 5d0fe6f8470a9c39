/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The 34-pin cable, which up to four drives share. It belongs to the bus's
 * worker, so nothing in drive/ takes a lock.
 */
#ifndef SHUGART_DRIVE_CABLE_H
#define SHUGART_DRIVE_CABLE_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>

struct shugart_cable;

struct shugart_cable *shugart_cable_create(struct device *dev);
void shugart_cable_release(struct shugart_cable *cable);
void shugart_cable_boost(struct shugart_cable *cable, bool on);

/* The two lines that an engine times too. */
struct gpio_desc *shugart_cable_write_gate(const struct shugart_cable *cable);
struct gpio_desc *shugart_cable_index(const struct shugart_cable *cable);

#endif
