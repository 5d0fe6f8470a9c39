// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out what an SPI controller really does. Its driver reports a rate that
 * is only right while the core clock is what it was at boot, and says nothing
 * of gaps between bytes; so transfers are timed against the system's clock.
 */
#include "engine/spi.h"

#define TOLERANCE_PPM 3000 /* between the reported and the measured rate */
#define RETIME_MS 1000
/* Long transfers that are timed, and the most that are if they all seem slow. */
#define TIMINGS 3
#define TIMINGS_MAX 12
/* Allowed for a transfer to start in, beyond its mean delay and half as much again. */
#define START_SPARE_NS (300 * NSEC_PER_USEC)
/* Towards the usual delay, no transfer counts as later than that by more than this. */
#define DELAY_RISE_NS (100 * NSEC_PER_USEC)

/* The quickest of a few, since a delay only ever adds. Negative on error. */
static s64 time_transfer(struct shugart_spi *spi, u32 length, u32 tries, s64 *worst)
{
	s64 best = S64_MAX;

	while (tries--) {
		int err = shugart_spi_submit(spi, *spi->rx, length, SHUGART_SPI_SAMPLE_HZ);

		if (!err)
			err = shugart_spi_wait(spi);
		if (err)
			return err;
		best = min(best, spi->finished_at - spi->submitted_at);
		if (worst)
			*worst = max(*worst, spi->finished_at - spi->submitted_at);
	}
	return best;
}

/* The length of a long transfer. More would tell no more, and keep the drive waiting. */
static u32 timed_bytes(const struct shugart_spi *spi)
{
	return min_t(u32, spi->size, SHUGART_SPI_BYTES);
}

/* Load delays some transfers, and a slow clock all. The verdict is for good, so make sure. */
static s64 time_long_transfer(struct shugart_spi *spi, s64 brief)
{
	s64 best = time_transfer(spi, timed_bytes(spi), TIMINGS, NULL);
	u32 hz = spi->transfer.effective_speed_hz ?: SHUGART_SPI_SAMPLE_HZ, tries;
	s64 expected =
		div_u64(8ULL * NSEC_PER_SEC * (timed_bytes(spi) - SHUGART_SPI_DMA_BYTES), hz);
	s64 limit = brief + expected + div_u64(expected * TOLERANCE_PPM, SHUGART_PPM);

	for (tries = TIMINGS; tries < TIMINGS_MAX && best > limit && !spi->distrust; tries++)
		best = min(best, time_transfer(spi, timed_bytes(spi), 1, NULL));
	return best;
}

static void set_delays(struct shugart_spi *spi, u32 usual_ns, u32 mean_ns)
{
	struct shugart_abilities *can = &spi->engine.can;

	spi->mean_delay_ns = mean_ns;
	can->start_delay_ns = usual_ns;
	can->start_limit_ns = SHUGART_SPI_START_LIMIT_NS;
	can->start_error_ns = min_t(u32, mean_ns * 3 / 2 + START_SPARE_NS, can->start_limit_ns);
}

/*
 * @delay_ns includes the time to report a transfer's end, as the times of the pulses do.
 * So a write that allows for the usual delay puts a sector where it was read. A few late
 * transfers must not pass for usual, or the write would start too early.
 */
void shugart_spi_note_delay(struct shugart_spi *spi, u32 delay_ns)
{
	const u32 usual_ns = spi->engine.can.start_delay_ns;

	set_delays(spi, (3 * usual_ns + min_t(u32, delay_ns, usual_ns + DELAY_RISE_NS)) / 4,
		   (3 * spi->mean_delay_ns + delay_ns) / 4);
}

int shugart_spi_calibrate(struct shugart_spi *spi)
{
	s64 worst = 0;
	s64 brief = time_transfer(spi, SHUGART_SPI_DMA_BYTES, 8, &worst);
	s64 whole = time_long_transfer(spi, brief);
	u32 hz = spi->transfer.effective_speed_hz ?: SHUGART_SPI_SAMPLE_HZ;
	u32 byte, ppm, tolerance, before = spi->sampling.byte;
	bool gaps;

	spi->timed_at = ktime_get();
	if (brief < 0 || whole < 0)
		return (int)min(brief, whole);
	if (whole <= brief || whole > NSEC_PER_SEC)
		return -ERANGE;

	byte = div_u64((whole - brief) << 8, timed_bytes(spi) - SHUGART_SPI_DMA_BYTES);
	ppm = div_u64((u64)byte * hz, 8 * 256 * (NSEC_PER_SEC / SHUGART_PPM));
	/* The quickest long transfer may still have started as late as any. */
	tolerance = TOLERANCE_PPM +
		    div64_u64(min_t(u64, worst - brief, SHUGART_SPI_START_LIMIT_NS) * SHUGART_PPM,
			      whole);
	gaps = abs((s32)ppm - SHUGART_PPM * 9 / 8) <= tolerance;
	/* The reported rate is the more exact, where it is right at all. */
	if (abs((s32)ppm - SHUGART_PPM) <= tolerance) {
		ppm = SHUGART_PPM;
		byte = div_u64(8ULL * 256 * NSEC_PER_SEC, hz);
	}
	spi->sampling = (struct shugart_sampling){ byte / (gaps ? 9 : 8), byte };
	spi->overhead_ns = max_t(s64, brief - (SHUGART_SPI_DMA_BYTES * byte >> 8), 0);
	set_delays(spi, spi->overhead_ns, spi->overhead_ns);
	WRITE_ONCE(spi->engine.sample_ns, spi->sampling.bit >> (gaps ? 7 : 8));
	spi->engine.can.seamless_ns = (u64)spi->size * byte >> 8;
	spi->engine.can.report_ns = spi->engine.can.seamless_ns;
	spi->slowdown_ppm = ppm;
	shugart_spi_choose_rates(spi);

	/* A clock that has changed once will do it again, so this is never taken back. */
	if (gaps)
		spi->distrust =
			"the SPI controller pauses after each byte; it needs its DMA channels";
	else if (ppm != SHUGART_PPM || (before && before != byte))
		spi->distrust = spi->unsteady_clock;
	else if (spi->overhead_ns > SHUGART_SPI_START_LIMIT_NS * 3 / 4)
		spi->distrust =
			"SPI transfers start too late; stop other users of this SPI bus, and reload the driver";
	return 0;
}

/* Every transfer is a check on the clock. Call when one has ended. */
bool shugart_spi_kept_pace(struct shugart_spi *spi, u32 expected_ns)
{
	s64 took = spi->finished_at - spi->submitted_at;

	/* Only a faster clock makes a transfer early; a late one may be load. */
	if (took < expected_ns - expected_ns / 100) {
		spi->distrust = spi->unsteady_clock;
		spi->timed_at = 0;
	} else if (took < expected_ns + expected_ns / 100 + SHUGART_SPI_START_LIMIT_NS) {
		return true;
	}
	WRITE_ONCE(spi->engine.stalls, spi->engine.stalls + 1);
	return false;
}

/* After a transfer that did not keep pace. It usually takes a fifth of a second. */
void shugart_spi_retime(struct shugart_spi *spi)
{
	if (ktime_ms_delta(ktime_get(), spi->timed_at) > RETIME_MS)
		shugart_spi_calibrate(spi);
}
