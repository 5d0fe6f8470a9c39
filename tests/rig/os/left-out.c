// SPDX-License-Identifier: GPL-2.0
/* Stands in for the files of the driver and the simulator that only a real Linux can run. */
#include <linux/cpufreq.h>

#include "block/pace.h"
#include "core/worker.h"
#include "engine/bcm2835.h"
#include "engine/spi.h"
#include "lib/line.h"
#include "lib/pinmux.h"
#include "sim/sim.h"

/* To decode or encode a byte, which is about what it takes in the VM. */
#define BYTE_WORK_NS 500

const cycles_t *const read_data_steady_until = &sim.steady.until;

u16 __wrap_crc_itu_t(u16 crc, const u8 *buffer, size_t length)
{
	clock_ns += length * BYTE_WORK_NS;
	return __real_crc_itu_t(crc, buffer, length);
}

/* There is one core, so the only stalls are those that a case injects. */
void sim_begin_timing(void)
{
}

bool sim_stalled(s64 now)
{
	return now < sim.excused_until;
}

void sim_let_other_cores_run(void)
{
}

static void destroy_worker(void *worker)
{
	kthread_destroy_worker(worker);
}

struct kthread_worker *shugart_worker_create(struct device *dev)
{
	struct kthread_worker *worker = kthread_run_worker(0, "shugart");

	devm_add_action_or_reset(dev, destroy_worker, worker);
	return worker;
}

/* The CPU has one speed, and so no cpufreq policy. */
struct cpufreq_policy *cpufreq_cpu_get(unsigned int cpu)
{
	return NULL;
}

void cpufreq_cpu_put(struct cpufreq_policy *policy)
{
}

/* There is no device tree, and so no Pi's registers and no other claim on a pin. */
bool shugart_bcm2835_map(struct device *dev, const char *property, struct gpio_desc *desc,
			 struct shugart_fast_line *line)
{
	return false;
}

int shugart_pinmux_check(struct device *dev, const char *name, unsigned int index)
{
	return 0;
}

int shugart_spi_register(void)
{
	return 0;
}

void shugart_spi_unregister(void)
{
}

/* The pins are on the SPI controller from when the engine takes them. */
const struct software_node sim_chip_node;

int sim_pins_add(struct device *dev)
{
	return gpiochip_add_data(&sim.chip, NULL);
}

void sim_pins_remove(void)
{
}

int sim_pins_offer(struct device *controller)
{
	return 0;
}

void sim_pins_withdraw(void)
{
}

int shugart_spi_attach(struct device *dev, struct shugart_spi *spi)
{
	spi->device = &the_spi_device;
	spi->size = sim.spi_rp1 ? SHUGART_SPI_RP1_BYTES : SHUGART_SPI_BYTES;
	spi->mosi = sim.spi_hidden ? NULL : shugart_line_get(dev, "write-data", GPIOD_ASIS);
	sim.on_spi = BIT(LINE_READ) | BIT(LINE_WRITE);
	spi->miso_active_low = sim.wiring.active_low;
	spi->mosi_active_low = sim.wiring.active_low;
	spi->unsteady_clock = "the SPI clock is not what its driver thinks";
	spi->unsuitable_clock = "the SPI clock does not divide down to this data rate";
	return 0;
}

/* Writers are paced by locks in Linux's page cache, which the rig's does not have. */
void shugart_pace_init(struct shugart_pace *pace, struct gendisk *disk)
{
}

void shugart_pace_start(struct shugart_pace *pace)
{
}

void shugart_pace_stop(struct shugart_pace *pace)
{
}
