// SPDX-License-Identifier: GPL-2.0
/*
 * Writing with the SPI engine. The SPI core only queues a transfer, which may
 * start late, fail or hang, and a drive whose gate is open with no pulses erases
 * its track. So the gate is open only while pulses are seen on the MOSI pin.
 */
#include <linux/bitmap.h>

#include "engine/spi.h"
#include "lib/advice.h"
#include "lib/sleep.h"

#define WRITE_ERROR_MAX_PPM 5000 /* in the FD-235HF's datasheet */
#define WAKE_NS (150 * NSEC_PER_USEC)
#define WATCH_NS (200 * NSEC_PER_USEC)
#define ABORT_POLL_NS (5 * NSEC_PER_MSEC)
/* Pulses fill a twentieth of the time or more, so these miss once in a billion. */
#define LOOKS 400

void shugart_spi_clear_tx(struct shugart_spi *spi)
{
	memset(spi->tx, spi->mosi_active_low ? U8_MAX : 0, spi->size);
}

static void wait_exactly(ktime_t time)
{
	shugart_sleep_until(time - WAKE_NS);
	while (ktime_before(ktime_get(), time))
		cpu_relax();
}

/*
 * Evenly spaced samples can keep falling between the pulses, so vary the spacing.
 * get_random_u8() is too slow for this until the kernel has gathered entropy, and
 * on 32-bit ARM ndelay() would round each pause up to a microsecond.
 */
static void pause_at_random(struct shugart_spi *spi)
{
	u8 spins = prandom_u32_state(&spi->pauses);

	while (spins--)
		barrier();
	cpu_relax();
}

/* Is the transfer sending pulses now? It gives up looking at @deadline. */
static bool pulses_flow(struct shugart_spi *spi, ktime_t deadline)
{
	int first;
	u32 i;

	if (completion_done(&spi->done))
		return false;

	first = gpiod_get_raw_value(spi->mosi);
	for (i = 0; i < LOOKS && ktime_before(ktime_get(), deadline); i++) {
		if (gpiod_get_raw_value(spi->mosi) != first)
			return true;
		pause_at_random(spi);
	}
	return false;
}

static int hold_gate(struct shugart_spi *spi, const struct shugart_emission *emission, ktime_t end)
{
	ktime_t ask_at = ktime_get() + ABORT_POLL_NS;

	while (ktime_get() + WATCH_NS + 2 * WAKE_NS < end) {
		shugart_sleep_ns(WATCH_NS);
		if (emission->sparse ? completion_done(&spi->done) :
				       !pulses_flow(spi, end) && ktime_before(ktime_get(), end))
			return SHUGART_NO_PULSES;
		if (ktime_before(ktime_get(), ask_at))
			continue;
		if (emission->abort(emission->context))
			return SHUGART_TOO_LATE;
		ask_at += ABORT_POLL_NS;
	}
	wait_exactly(end);
	return 0;
}

/* The pulses are flowing before the gate opens, and after it has shut. */
static int open_gate(struct shugart_spi *spi, struct shugart_emission *emission, u32 from_ns,
		     u32 until_ns)
{
	const ktime_t start = emission->start + from_ns, latest = start + emission->slack_ns;
	int err;

	/* The wait may last a revolution, in which the disk can leave. */
	shugart_sleep_until(start - WAKE_NS);
	if (emission->abort(emission->context))
		return SHUGART_DISTURBED;
	wait_exactly(start);
	if (ktime_after(ktime_get(), latest))
		return SHUGART_TOO_LATE;
	if (!pulses_flow(spi, latest))
		return SHUGART_NO_PULSES;
	if (ktime_after(ktime_get(), latest))
		return SHUGART_TOO_LATE;
	if (READ_ONCE(spi->engine.halted))
		return -ESHUTDOWN;

	WRITE_ONCE(spi->gate_open, true);
	gpiod_set_value(spi->engine.write_gate, 1);
	err = completion_done(&spi->done) ? SHUGART_NO_PULSES :
					    hold_gate(spi, emission, emission->start + until_ns);
	gpiod_set_value(spi->engine.write_gate, 0);
	WRITE_ONCE(spi->gate_open, false);

	emission->opened = true;
	emission->open_ns = ktime_get() - emission->start;
	return err;
}

static int work_gate(struct shugart_spi *spi, struct shugart_emission *emission)
{
	if (emission->shut_until_ns <= emission->shut_from_ns)
		return open_gate(spi, emission, 0, emission->gate_ns);
	return open_gate(spi, emission, 0, emission->shut_from_ns) ?:
		       open_gate(spi, emission, emission->shut_until_ns, emission->gate_ns);
}

static int send(struct shugart_spi *spi, struct shugart_emission *emission, u32 length, u32 hz)
{
	ktime_t submit = emission->start - emission->lead_ns;
	int err;

	wait_exactly(submit);
	if (ktime_after(ktime_get(), submit + emission->slack_ns))
		return SHUGART_TOO_LATE;
	err = shugart_spi_submit(spi, *spi->rx, length, hz);
	if (err)
		return err;
	err = work_gate(spi, emission);
	return shugart_spi_wait(spi) && err != -ESHUTDOWN ? SHUGART_NO_PULSES : err;
}

int shugart_spi_emit(struct shugart_engine *engine, struct shugart_emission *emission)
{
	struct shugart_spi *spi = to_shugart_spi(engine);
	const struct shugart_spi_rate *rate = shugart_spi_rate(spi, emission->cell_ns);
	const struct shugart_spi_clock *clock = emission->precompensated ? &rate->fine :
									   &rate->plain;
	int length, err;

	if (!clock->request_hz || !spi->mosi)
		return -EIO;

	length = shugart_flux_to_bits(emission->flux, emission->count,
				      shugart_spi_grid(rate, emission->precompensated), spi->tx,
				      spi->size);
	if (length > 0 && spi->mosi_active_low)
		bitmap_complement((unsigned long *)spi->tx, (unsigned long *)spi->tx, 8 * length);
	err = length < 0 ? length : send(spi, emission, length, clock->request_hz);
	shugart_spi_clear_tx(spi);
	/* A transfer that failed says nothing about the clock. */
	if (emission->opened && !spi->message.status &&
	    !shugart_spi_kept_pace(spi, 8 * length / clock->per_cell * rate->cell_ns))
		shugart_spi_retime(spi);
	return err;
}

const char *shugart_spi_refuses(struct shugart_engine *engine, u32 cell_ns)
{
	struct shugart_spi *spi = to_shugart_spi(engine);
	const struct shugart_spi_rate *rate = shugart_spi_rate(spi, cell_ns);

	if (!spi->mosi)
		return "WRITE DATA's pin cannot be watched, so a late transfer could erase a track; name that pin in write-data-gpios";
	if (spi->distrust)
		return spi->distrust;
	if (!rate->plain.request_hz)
		return "the SPI controller cannot send a whole track in one transfer; " SHUGART_USE_GPIO;
	return abs(rate->plain.error_ppm) > WRITE_ERROR_MAX_PPM ? spi->unsuitable_clock : NULL;
}
