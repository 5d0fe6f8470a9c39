// SPDX-License-Identifier: GPL-2.0
/*
 * An SPI controller with MISO on READ DATA and MOSI on WRITE DATA, and with the
 * faults of the Pi's two families. Its thread sleeps through a transfer, and
 * works out now and then what the bits would have done in the meantime.
 */
#include <linux/delay.h>
#include <linux/platform_device.h>
#include <linux/sizes.h>
#include <linux/spi/spi.h>

#include "sim.h"

#define DMA_BYTES 96 /* below this, spi-bcm2835 idles a clock after each byte */
#define SLICE_US 500

const struct software_node sim_spi_node = { "shugart-sim-flux" };

static struct platform_device *parent;
static struct spi_controller *controller;

/* A slot is one clock: a bit, or the idle clock that may end a byte. */
struct stream {
	u32 byte, slot;
	s64 at; /* of that slot, in 256ths of a nanosecond */
};

/* The transfer in progress; protected by the simulator's lock. */
static struct {
	const u8 *tx; /* NULL if there is none */
	u32 length, slots, divider;
	struct stream out;
	bool level, hung;
} wire;

static u32 slot_time(void)
{
	return div_u64(256ULL * NSEC_PER_SEC * wire.divider, sim.spi_true_hz ?: sim.spi_core_hz);
}

/* A byte with no pulse in it. */
static u8 idle_byte(void)
{
	return sim.wiring.active_low ? U8_MAX : 0;
}

/* How many slots of @byte, from @slot on, have one level. The idle clock keeps the last bit's. */
static u32 slots_alike(u8 byte, u32 slot)
{
	const u8 changes = (byte ^ byte >> 1) & 0x7f >> slot;

	return (changes ? 7 - __fls(changes) : wire.slots) - slot;
}

/* Drive WRITE DATA up to @now. */
void sim_spi_send(s64 now)
{
	struct sim_drive *drive = sim.selected;
	struct stream *out = &wire.out;
	u32 slot;

	if (!wire.tx)
		return;
	for (slot = slot_time(); out->byte < wire.length && out->at >> 8 < now;) {
		u8 byte = wire.tx[out->byte] ^ idle_byte();
		u32 run = slots_alike(byte, out->slot);
		bool level = byte & 0x80 >> min(out->slot, 7U) && !wire.hung &&
			     sim.on_spi & ~sim.stolen & BIT(LINE_WRITE);

		if (level != wire.level && drive && drive->writing)
			sim_pen_edge(drive, out->at >> 8, level);
		wire.level = level;
		out->at += (s64)run * slot;
		out->slot += run;
		if (out->slot == wire.slots) {
			out->slot = 0;
			out->byte++;
		}
	}
}

bool sim_spi_mosi(s64 now)
{
	unsigned long flags = sim_lock();
	bool level;

	sim_spi_send(now);
	level = wire.level;
	sim_unlock(flags);
	return level;
}

/* Sample READ DATA into the whole bytes that are over by @now. */
static void receive(u8 *rx, struct stream *in, s64 now)
{
	struct sim_drive *drive = sim.selected;
	const u32 slot = slot_time(), per_ns = div_u64(BIT_ULL(32), slot);
	const u32 bytes = min_t(u64, wire.length - in->byte,
				div_u64(max(now * 256 - in->at, 0LL), slot * wire.slots));
	const s64 begin = in->at >> 8;
	const s64 end = (in->at + (s64)bytes * slot * wire.slots) >> 8;
	const bool active_low = sim.wiring.active_low;
	s64 time = begin;

	memset(rx + in->byte, idle_byte(), bytes);
	while (drive && !drive->writing && time < end && sim.on_spi & BIT(LINE_READ)) {
		s64 pulse = sim_read_pulse(drive, time);
		u32 i, last;

		if (pulse >= min(drive->reader.refresh_at, end)) {
			/* An event in an interrupt may just have set that to 0. */
			time = max(time, READ_ONCE(drive->reader.refresh_at));
			continue;
		}
		time = pulse + drive->pulse_ns;
		last = min_t(u32, ((time - begin) * per_ns >> 24) + 1, bytes * wire.slots);
		i = pulse < begin ? 0 : ((pulse - begin) * per_ns >> 24) + 1;
		for (; i < last; i++) {
			u32 byte = wire.slots == 8 ? i / 8 : i / 9;
			u8 bit = 0x80 >> (i - byte * wire.slots);

			if (active_low)
				rx[in->byte + byte] &= ~bit;
			else
				rx[in->byte + byte] |= bit;
		}
	}
	in->byte += bytes;
	in->at += (s64)bytes * slot * wire.slots;
}

static bool has_gaps(const struct spi_device *device, const struct spi_transfer *transfer)
{
	if (transfer->len < DMA_BYTES || sim.spi_byte_gap == 1)
		return true;
	return sim.spi_byte_gap && !(device->mode & SPI_CPHA);
}

/* Use up one of @faults, if there is one left and WRITE GATE is open. */
static bool strikes(u32 *faults)
{
	if (!*faults || !sim.selected || !sim.selected->writing)
		return false;
	--*faults;
	return true;
}

static int transfer_one(struct spi_controller *host, struct spi_device *device,
			struct spi_transfer *transfer)
{
	s64 start = sim_now() + sim_random(sim.spi_late_us * US);
	struct stream in = { .at = start << 8 };
	unsigned long flags;

	if (!transfer->tx_buf || !transfer->rx_buf)
		return -EINVAL;
	if (sim.spi_delay_us && memchr_inv(transfer->tx_buf, idle_byte(), transfer->len))
		in.at += sim.spi_delay_us * US << 8;

	flags = sim_lock();
	wire.hung = false;
	wire.divider = round_up(DIV_ROUND_UP(sim.spi_core_hz, transfer->speed_hz), 2);
	wire.slots = has_gaps(device, transfer) ? 9 : 8;
	wire.length = transfer->len;
	wire.out = in;
	wire.tx = transfer->tx_buf;
	sim_unlock(flags);
	transfer->effective_speed_hz = sim.spi_core_hz / wire.divider;

	while (in.byte < wire.length && !strikes(&sim.spi_errors)) {
		s64 end = (in.at + (s64)(wire.length - in.byte) * wire.slots * slot_time()) >> 8;
		u32 us = clamp_t(s64, div_s64(end - sim_now(), US) + 1, 1, SLICE_US);
		s64 now;

		usleep_range(us, us + 1);
		now = sim_now();
		receive(transfer->rx_buf, &in, now);
		flags = sim_lock();
		sim_events_run(now);
		sim_spi_send(now);
		wire.hung = wire.hung || strikes(&sim.spi_hangs);
		sim_unlock(flags);
	}
	flags = sim_lock();
	wire.tx = NULL;
	sim_unlock(flags);
	if (sim.spi_slow_us && !sim.spi_slow_one_in)
		fsleep(sim_random(sim.spi_slow_us));
	else if (sim.spi_slow_us && !sim_random(sim.spi_slow_one_in))
		fsleep(sim.spi_slow_us - sim_random(sim.spi_slow_us / 2));
	if (sim.spi_slow_long && transfer->len > SZ_4K) {
		sim.spi_slow_long--;
		fsleep(USEC_PER_MSEC);
	}
	return in.byte < wire.length ? -EIO : 0;
}

static size_t max_transfer_size(struct spi_device *device)
{
	return sim.spi_cap ?: SIZE_MAX;
}

int sim_spi_add(void)
{
	struct spi_board_info info = {
		.modalias = "flux-spi",
		.max_speed_hz = 16000000,
		.swnode = &sim_spi_node,
	};
	const struct property_entry rp1[] = {
		PROPERTY_ENTRY_STRING("compatible", "snps,dw-apb-ssi"), {}
	};
	int err = -ENOMEM;

	if (sim.spi_core_hz < 1000000)
		return -EINVAL;
	parent = platform_device_register_simple(SIM_NAME "-spi", -1, NULL, 0);
	if (IS_ERR(parent))
		return PTR_ERR(parent);

	if (!sim.spi_rp1 || !device_create_managed_software_node(&parent->dev, rp1, NULL))
		controller = __spi_alloc_controller(&parent->dev, 0, false);
	if (controller) {
		controller->bus_num = -1;
		controller->num_chipselect = 1;
		controller->mode_bits = SPI_CPHA;
		controller->transfer_one = transfer_one;
		controller->max_transfer_size = max_transfer_size;
		err = spi_register_controller(controller);
	}
	if (err) {
		spi_controller_put(controller);
		controller = NULL;
		platform_device_unregister(parent);
		return err;
	}
	if (!sim_pins_offer(&parent->dev) && spi_new_device(controller, &info))
		return 0;
	sim_spi_remove();
	return -ENODEV;
}

void sim_spi_remove(void)
{
	if (!controller)
		return;
	spi_unregister_controller(controller);
	sim_pins_withdraw();
	controller = NULL;
	platform_device_unregister(parent);
}
