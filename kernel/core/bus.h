/* SPDX-License-Identifier: GPL-2.0 */
/* A bus is one cable with its engine, its worker and its drives. */
#ifndef SHUGART_CORE_BUS_H
#define SHUGART_CORE_BUS_H

#include <linux/device.h>

struct shugart_bus;

struct shugart_bus *shugart_bus_create(struct device *dev);
void shugart_bus_park(struct shugart_bus *bus, bool parked);
void shugart_bus_halt(struct shugart_bus *bus);
void shugart_bus_destroy(struct shugart_bus *bus);

#endif
