/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's gpiolib, with room for one chip. */
#ifndef RIG_OS_GPIO_H
#define RIG_OS_GPIO_H

#include "os/device.h"
#include "os/threads.h"

/* With a look at the counter, a poll of READ DATA takes as long as it does in the VM. */
#define GPIO_READ_NS 190
#define GPIO_WRITE_NS 100

enum gpiod_flags { GPIOD_ASIS, GPIOD_IN, GPIOD_OUT_LOW };
enum { GPIO_LINE_DIRECTION_OUT, GPIO_LINE_DIRECTION_IN };
enum { GPIO_ACTIVE_HIGH, GPIO_ACTIVE_LOW, GPIO_PULL_UP };

#define PIN_CONFIG_BIAS_PULL_UP 1
#define pinconf_to_config_param(config) (config)

struct gpio_chip {
	const char *label;
	void *owner;
	int base, ngpio;
	int (*get)(struct gpio_chip *chip, unsigned int gpio);
	int (*set)(struct gpio_chip *chip, unsigned int gpio, int value);
	int (*direction_input)(struct gpio_chip *chip, unsigned int gpio);
	int (*direction_output)(struct gpio_chip *chip, unsigned int gpio, int value);
	int (*get_direction)(struct gpio_chip *chip, unsigned int gpio);
	int (*set_config)(struct gpio_chip *chip, unsigned int gpio, unsigned long config);
};

struct gpiod_lookup {
	const char *name;
	u32 index, gpio, flags;
};

struct gpiod_lookup_table {
	const char *dev_id;
	struct gpiod_lookup table[];
};

#define GPIO_LOOKUP_IDX(chip, gpio, name, index, flags) \
	((struct gpiod_lookup){ name, index, gpio, flags })

struct gpio_desc {
	u32 gpio;
	bool active_low;
	bool level; /* as it was last read */
	const cycles_t *steady_until; /* when that may next change */
};

/* Until when READ DATA keeps its level, as the simulator reckons it. */
extern const cycles_t *const read_data_steady_until;

int gpiochip_add_data(struct gpio_chip *chip, void *data);
void gpiod_add_lookup_table(const struct gpiod_lookup_table *table);
struct gpio_desc *devm_gpiod_get_index_optional(struct device *dev, const char *name,
						unsigned int index, enum gpiod_flags flags);
void gpiod_sample(struct gpio_desc *desc);
void gpiod_set_value(struct gpio_desc *desc, int value);

/* Most polls of READ DATA fall between two edges, and need not ask the simulator. */
static inline int gpiod_get_value(struct gpio_desc *desc)
{
	if (!desc)
		return 0;
	clock_ns += GPIO_READ_NS;
	if ((cycles_t)clock_ns >= *desc->steady_until)
		gpiod_sample(desc);
	return desc->level;
}

#define gpiod_get_raw_value(desc) (gpiod_get_value(desc) != (desc)->active_low)
#define gpiod_remove_lookup_table(table)
#define gpiod_cansleep(desc) false
#define gpiod_is_active_low(desc) ((desc)->active_low)
#define readl_relaxed(address) (*(u32 *)(address))
#define writel_relaxed(value, address) (*(u32 *)(address) = (value))

#endif
