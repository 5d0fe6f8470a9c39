// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the clocks that the SPI engine writes with. A cell must be a whole number of bits, and
 * the divider is coarse. Precompensation needs a finer clock, which fills a transfer sooner.
 */
#include "engine/spi.h"

#define PULSE_MAX_NS 1050
#define BITS_PER_CELL_MAX 5
#define TURN_NS (210 * NSEC_PER_MSEC)
/* A fine clock's bits are as near to the usual precompensation as they can be, within limits. */
#define FINE_NS 125
#define FINE_MIN_NS 95
#define FINE_MAX_NS 200
#define FINE_PULSE_NS 500
/* Sectors are placed by the plain clock's error, so the fine one's may differ by only this. */
#define FINE_ERROR_PPM 300

static u32 bit_ns(const struct shugart_spi_rate *rate, const struct shugart_spi_clock *clock)
{
	return rate->cell_ns / clock->per_cell;
}

static bool fits(const struct shugart_spi *spi, u32 bit_ns, u32 length_ns)
{
	return length_ns / bit_ns / 8 < spi->size;
}

/* What the controller makes of a request. It has no rate if that cannot be told. */
static struct shugart_spi_clock try_clock(struct shugart_spi *spi, u32 cell_ns, u32 per_cell,
					  u32 request_hz)
{
	u64 ppm;

	if (shugart_spi_submit(spi, *spi->rx, SHUGART_SPI_DMA_BYTES, request_hz) ||
	    shugart_spi_wait(spi) || !spi->transfer.effective_speed_hz)
		return (struct shugart_spi_clock){};
	ppm = div64_u64((u64)NSEC_PER_SEC * per_cell * spi->slowdown_ppm,
			(u64)spi->transfer.effective_speed_hz * cell_ns);
	return (struct shugart_spi_clock){ request_hz, per_cell, (s32)ppm - SHUGART_PPM };
}

/* Of two that are about as good, the later has the narrower pulses. */
static bool is_better(struct shugart_spi_clock clock, struct shugart_spi_clock best)
{
	return clock.request_hz &&
	       (!best.request_hz || abs(clock.error_ppm) <= abs(best.error_ppm) + 500);
}

static struct shugart_spi_clock find_clock(struct shugart_spi *spi, u32 cell_ns, u32 cell_hz,
					   u32 per_cell)
{
	const u32 hz = div_u64((u64)cell_hz * per_cell * spi->slowdown_ppm, SHUGART_PPM);
	const struct shugart_spi_clock exact = try_clock(spi, cell_ns, per_cell, hz);
	/* Drivers round a rate down, so ask for more as well. */
	const struct shugart_spi_clock more = try_clock(spi, cell_ns, per_cell, hz + hz / 200);

	return is_better(more, exact) ? more : exact;
}

static void choose_fine_clock(struct shugart_spi *spi, struct shugart_spi_rate *rate, u32 cell_hz)
{
	u32 per_cell = DIV_ROUND_UP(rate->cell_ns, FINE_MAX_NS), least = U32_MAX;

	for (; per_cell <= rate->cell_ns / FINE_MIN_NS; per_cell++) {
		const u32 off = abs((s32)(rate->cell_ns / per_cell) - FINE_NS);
		struct shugart_spi_clock clock;

		if (off >= least)
			return;
		clock = find_clock(spi, rate->cell_ns, cell_hz, per_cell);
		if (clock.request_hz &&
		    abs(clock.error_ppm - rate->plain.error_ppm) <= FINE_ERROR_PPM) {
			rate->fine = clock;
			least = off;
		}
	}
}

static void choose_rate(struct shugart_spi *spi, struct shugart_spi_rate *rate, u32 cell_ns,
			u32 cell_hz)
{
	u32 per_cell;

	*rate = (struct shugart_spi_rate){ cell_ns };
	for (per_cell = 1; per_cell <= BITS_PER_CELL_MAX; per_cell++) {
		const u32 ns = cell_ns / per_cell;
		struct shugart_spi_clock clock;

		if (ns > PULSE_MAX_NS || ns < FINE_MAX_NS || !fits(spi, ns, TURN_NS))
			continue;
		clock = find_clock(spi, cell_ns, cell_hz, per_cell);
		if (is_better(clock, rate->plain))
			rate->plain = clock;
	}
	if (rate->plain.request_hz)
		choose_fine_clock(spi, rate, cell_hz);
}

void shugart_spi_choose_rates(struct shugart_spi *spi)
{
	static const u16 kbps[SHUGART_SPI_CLASSES] = { 500, 300, 250 };
	u32 i;

	for (i = 0; i < SHUGART_SPI_CLASSES; i++)
		choose_rate(spi, &spi->rate[i], 500000 / kbps[i], 2000 * kbps[i]);
	spi->other_rate.cell_ns = 0;
}

/* One that is not IBM's takes a few short transfers to find, so no other may be running. */
const struct shugart_spi_rate *shugart_spi_rate(struct shugart_spi *spi, u32 cell_ns)
{
	u32 i;

	for (i = 0; i < SHUGART_SPI_CLASSES; i++)
		if (spi->rate[i].cell_ns == cell_ns)
			return &spi->rate[i];
	if (spi->other_rate.cell_ns != cell_ns || !spi->other_rate.plain.request_hz)
		choose_rate(spi, &spi->other_rate, cell_ns, NSEC_PER_SEC / cell_ns);
	return &spi->other_rate;
}

/* Where the pulses of a write can be, with one of the two clocks of @rate. */
struct shugart_grid shugart_spi_grid(const struct shugart_spi_rate *rate, bool fine)
{
	if (!fine)
		return (struct shugart_grid){ rate->cell_ns, 1, rate->plain.per_cell, 1 };
	return (struct shugart_grid){ rate->cell_ns, rate->fine.per_cell, 1,
				      FINE_PULSE_NS / bit_ns(rate, &rate->fine) };
}

u32 shugart_spi_precomp(struct shugart_engine *engine, u32 cell_ns, u32 length_ns, u32 wanted_ns)
{
	struct shugart_spi *spi = to_shugart_spi(engine);
	const struct shugart_spi_rate *rate = shugart_spi_rate(spi, cell_ns);
	u32 ns;

	if (!rate->fine.request_hz)
		return 0;
	ns = bit_ns(rate, &rate->fine);
	return fits(spi, ns, length_ns + length_ns / 256) ? DIV_ROUND_CLOSEST(wanted_ns, ns) * ns :
							    0;
}

s32 shugart_spi_error_ppm(struct shugart_engine *engine, u32 cell_ns)
{
	return shugart_spi_rate(to_shugart_spi(engine), cell_ns)->plain.error_ppm;
}
