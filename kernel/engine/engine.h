/* SPDX-License-Identifier: GPL-2.0 */
/* An engine captures and emits timed pulses. Only the bus's worker calls it. */
#ifndef SHUGART_ENGINE_H
#define SHUGART_ENGINE_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "engine/transfer.h"
#include "lib/flux.h"

struct shugart_engine;

struct shugart_engine_ops {
	int (*capture)(struct shugart_engine *engine, struct shugart_capture *capture);
	/* End a capture in pieces that is still running. An engine with no seams needs none. */
	void (*stop)(struct shugart_engine *engine, struct shugart_capture *capture);
	/*
	 * Opens WRITE GATE only once WRITE DATA has been seen to move, and returns with
	 * it released. After SHUGART_TOO_LATE or SHUGART_NO_PULSES, it may be tried again.
	 */
	int (*emit)(struct shugart_engine *engine, struct shugart_emission *emission);
	/* NULL if it can write cells of this length, or else what to change. */
	const char *(*refuses)(struct shugart_engine *engine, u32 cell_ns);
	/* By how much those cells come out too long. */
	s32 (*error_ppm)(struct shugart_engine *engine, u32 cell_ns);
	/* The precompensation nearest to @wanted_ns that it can give flux of @length_ns. */
	u32 (*precomp)(struct shugart_engine *engine, u32 cell_ns, u32 length_ns, u32 wanted_ns);
};

/* What track/ chooses its methods by. An engine may revise the times as it learns them. */
struct shugart_abilities {
	u32 report_ns; /* from a pulse until its caller can know of it */
	u32 seamless_ns; /* the longest capture with no blind moment */
	u32 start_delay_ns; /* by which the flux of a write usually starts late */
	u32 start_error_ns; /* by which it seldom fails to have started */
	u32 start_limit_ns; /* the most lead that is of use; 0 if it needs none */
	u32 grain_ns; /* the shortest cell that it can send a whole turn of; 0 if it needs none */
	bool cpu_timed; /* the CPU makes each pulse, so a stall cuts a write short */
};

struct shugart_engine {
	const struct shugart_engine_ops *ops;
	const char *name;
	struct gpio_desc *write_gate;
	struct gpio_desc *index;
	struct shugart_abilities can;
	bool halted; /* never open the gate again */

	/* Shown in sysfs. */
	u32 sample_ns; /* between two looks at READ DATA */
	u32 write_jitter_ns;
	u32 longest_irq_off_ns;
	u32 stalls;
};

struct shugart_engine *shugart_engine_create(struct device *dev, struct gpio_desc *write_gate,
					     struct gpio_desc *index);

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
