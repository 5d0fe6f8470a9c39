/* SPDX-License-Identifier: GPL-2.0 */
/* Finds pins that the device tree also gives to another device. */
#ifndef SHUGART_PINMUX_H
#define SHUGART_PINMUX_H

#include <linux/device.h>

int shugart_pinmux_check(struct device *dev, const char *name, unsigned int index);
int shugart_pinmux_check_state(struct device *dev);

#endif
