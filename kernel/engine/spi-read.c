// SPDX-License-Identifier: GPL-2.0
/*
 * Capturing with the SPI engine. A capture takes several transfers, and each is turned
 * into flux while the next one runs. A timer watches INDEX meanwhile.
 */
#include <linux/bitmap.h>

#include "engine/spi.h"
#include "lib/sleep.h"

#define INDEX_POLL_NS (100 * NSEC_PER_USEC)
#define YIELD_NS (50 * NSEC_PER_USEC)
/* The last transfer of several is this long, or so many times the work that it has to outlast. */
#define LAST_NS (24 * (u32)NSEC_PER_MSEC)
#define WORK_FACTOR 2

static enum hrtimer_restart poll_index(struct hrtimer *timer)
{
	struct shugart_spi *spi = container_of(timer, struct shugart_spi, reading.index_timer);
	struct shugart_capture *capture = spi->reading.capture;

	shugart_note_index(capture, gpiod_get_value(spi->engine.index) > 0,
			   &spi->reading.index_level, ktime_get() - capture->start);
	hrtimer_forward_now(timer, INDEX_POLL_NS);
	return HRTIMER_RESTART;
}

void shugart_spi_capture_init(struct shugart_spi *spi)
{
	hrtimer_setup(&spi->reading.index_timer, poll_index, CLOCK_MONOTONIC,
		      HRTIMER_MODE_REL_HARD);
}

/* When the next transfer is to stop. */
static ktime_t choose_stop(struct shugart_spi *spi, const struct shugart_capture *capture)
{
	const u32 longest = spi->engine.can.seamless_ns;
	const ktime_t now = ktime_get(), end = spi->reading.end;
	/* The last transfer must outlast the work on the one before, or its end is seen late. */
	const u32 last_ns = capture->ends_briefly && capture->seams ?
				    min(longest / 3, WORK_FACTOR * spi->reading.work_ns) :
				    min(longest / 3, LAST_NS);
	const ktime_t limit = min(now + longest, end - last_ns);
	const bool fits = now + longest >= end;
	ktime_t seam;

	if (fits && !capture->ends_briefly)
		return end;
	if (!capture->choose_seam) {
		/* Seams that move cannot spoil the same sector every time. */
		return capture->seams ?
			       limit :
			       limit - (s64)(spi->reading.long_captures++ % 4) * (longest / 4);
	}
	seam = capture->choose_seam(capture->context, limit);
	return fits && (seam < now + last_ns || capture->seams + 1 >= SHUGART_SEAMS) ? end : seam;
}

static int start_transfer(struct shugart_spi *spi, const struct shugart_capture *capture)
{
	struct shugart_spi_capture *reading = &spi->reading;
	ktime_t stop = choose_stop(spi, capture);
	u32 length = div_u64(max(stop - ktime_get(), 0LL) << 8, spi->sampling.byte);

	reading->last = stop == reading->end || capture->seams == SHUGART_SEAMS;
	reading->words = clamp(length, SHUGART_SPI_DMA_BYTES, spi->size) / 4;
	return shugart_spi_submit(spi, spi->rx[capture->seams % 2], 4 * reading->words,
				  SHUGART_SPI_SAMPLE_HZ);
}

/* Call when no transfer is running. Returns @err. */
static int finish(struct shugart_spi *spi, struct shugart_capture *capture, int err)
{
	hrtimer_cancel(&spi->reading.index_timer);
	capture->running = false;
	if (capture->stalls && !err)
		shugart_spi_retime(spi);
	return err;
}

static int begin(struct shugart_spi *spi, struct shugart_capture *capture)
{
	struct shugart_spi_capture *reading = &spi->reading;

	capture->start = ktime_get();
	capture->running = true;
	reading->capture = capture;
	reading->end = capture->start + capture->window_ns;
	reading->covered_ns = 0;
	reading->pulse_ns = 0;
	reading->index_level = true;
	if (capture->want_index)
		hrtimer_start(&reading->index_timer, 0, HRTIMER_MODE_REL_HARD);
	return start_transfer(spi, capture);
}

static void note_work(struct shugart_spi_capture *reading, s64 ns)
{
	reading->work_ns = clamp_t(s64, ns, reading->work_ns - reading->work_ns / 16, LAST_NS);
}

/* Wait for the transfer that is running, start the next if there is one, and add the flux. */
static int take_piece(struct shugart_spi *spi, struct shugart_capture *capture)
{
	struct shugart_spi_capture *reading = &spi->reading;
	__be32 *samples = spi->rx[capture->seams % 2];
	const u32 words = reading->words, ns = 4ULL * words * spi->sampling.byte >> 8;
	const u32 seam = capture->seams;
	const bool last = reading->last;
	u32 from_ns;
	int err;

	if (seam)
		note_work(reading, ktime_get() - spi->submitted_at);
	err = shugart_spi_wait(spi);
	if (err)
		return finish(spi, capture, err);
	capture->delay_ns = clamp_t(s64, spi->finished_at - spi->submitted_at - ns, 0, U32_MAX);
	if (shugart_spi_kept_pace(spi, ns))
		shugart_spi_note_delay(spi, capture->delay_ns);
	else
		capture->stalls++;
	/* When a transfer ended is known better than when it began. */
	from_ns = max_t(s64, spi->finished_at - ns - capture->start, reading->covered_ns);
	reading->covered_ns = from_ns + ns;
	if (!last) {
		capture->seams++;
		err = start_transfer(spi, capture);
		/* The SPI core's thread has our priority, and may need this CPU to start it. */
		shugart_sleep_ns(YIELD_NS);
	}

	if (capture->in_pieces) {
		capture->count = 0;
		capture->piece_ns = from_ns;
		reading->pulse_ns = from_ns;
	}
	if (spi->miso_active_low)
		bitmap_complement((unsigned long *)samples, (unsigned long *)samples, 32 * words);
	shugart_bits_to_flux(samples, words, spi->sampling, from_ns, &reading->pulse_ns, capture);
	if (!last)
		capture->seam_at[seam] = capture->count;
	return last || err ? finish(spi, capture, err) : 0;
}

int shugart_spi_capture(struct shugart_engine *engine, struct shugart_capture *capture)
{
	struct shugart_spi *spi = to_shugart_spi(engine);
	int err = capture->running ? 0 : begin(spi, capture);

	if (err)
		return finish(spi, capture, err);
	do {
		err = take_piece(spi, capture);
	} while (capture->running && !capture->in_pieces);
	return err;
}

/* The SPI core cannot cancel a transfer, so this waits for it. */
void shugart_spi_stop(struct shugart_engine *engine, struct shugart_capture *capture)
{
	struct shugart_spi *spi = to_shugart_spi(engine);

	finish(spi, capture, shugart_spi_wait(spi));
}
