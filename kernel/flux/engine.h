/* SPDX-License-Identifier: GPL-2.0 */
/* An engine captures and emits timed pulses. Only the bus's worker calls it. */
#ifndef SHUGART_ENGINE_H
#define SHUGART_ENGINE_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "flux/transfer.h"

/* An engine that is not live may begin a transfer this much late. */
#define SHUGART_START_SLACK_NS (1000 * NSEC_PER_USEC)
/* It must also be able to capture any usual sector in one piece. */
#define SHUGART_WINDOW_MIN_NS (45 * NSEC_PER_MSEC)

#define SHUGART_USE_SPI "use dtoverlay=shugart,engine=spi"

struct shugart_engine;

struct shugart_engine_ops {
	int (*capture)(struct shugart_engine *engine, struct shugart_capture *capture);
	/*
	 * Opens WRITE GATE only once WRITE DATA has been seen to move, and returns
	 * with it released. The write may be tried again after -ETIME, which means
	 * that the CPU was late, or -ENODATA, which means that the pulses did not
	 * start or that they stopped.
	 */
	int (*emit)(struct shugart_engine *engine, struct shugart_emission *emission);
	/* NULL if it can write cells of this length, or else what to change. */
	const char *(*refuses)(struct shugart_engine *engine, u32 cell_ns);
	/* Unless it is live: by how much those cells come out too long. */
	s32 (*error_ppm)(struct shugart_engine *engine, u32 cell_ns);
};

struct shugart_engine {
	const struct shugart_engine_ops *ops;
	const char *name;
	struct gpio_desc *write_gate;
	struct gpio_desc *index;
	/* It sees each pulse as it comes, and can start a write on time. */
	bool live;
	u32 window_ns; /* unless it is live: the longest seamless capture */
	u32 start_ns; /* likewise: how late a transfer usually starts */
	bool halted; /* never open the gate again */

	/* Shown in sysfs. */
	u32 sample_ns; /* between two looks at READ DATA */
	u32 write_jitter_ns;
	u32 longest_irq_off_ns;
	u32 stalls;
};

struct shugart_engine *shugart_gpio_engine_create(struct device *dev, struct gpio_desc *write_gate,
						  struct gpio_desc *index);

struct shugart_engine *shugart_spi_engine_create(struct device *dev, struct gpio_desc *write_gate,
						 struct gpio_desc *index);
int shugart_spi_register(void);
void shugart_spi_unregister(void);

/* Safe in any context, a panic included. */
static inline void shugart_engine_halt(struct shugart_engine *engine)
{
	WRITE_ONCE(engine->halted, true);
	gpiod_set_value(engine->write_gate, 0);
}

#endif
