// SPDX-License-Identifier: GPL-2.0
/*
 * The SPI engine: READ DATA is sampled on MISO and WRITE DATA sent on MOSI, by
 * DMA, with interrupts on. The CPU only works WRITE GATE and watches INDEX.
 */
#include "flux/line.h"
#include "flux/spi.h"

#define SAMPLE_MAX_NS 300
#define INDEX_POLL_NS (100 * NSEC_PER_USEC)

static void watch_index(struct shugart_spi *spi, struct shugart_capture *capture, ktime_t until,
			bool *was)
{
	while (!completion_done(&spi->done)) {
		bool level = gpiod_get_value(spi->engine.index) > 0;

		shugart_note_index(capture, level, was, ktime_get() - capture->start);
		if (ktime_after(ktime_add_ns(ktime_get(), INDEX_POLL_NS), until))
			return;
		shugart_sleep_ns(INDEX_POLL_NS);
	}
}

/* When the next transfer of a capture that ends at @end is to stop. */
static ktime_t choose_stop(struct shugart_spi *spi, const struct shugart_capture *capture,
			   ktime_t end)
{
	u32 window = spi->engine.window_ns;
	ktime_t limit = ktime_get() + window;

	if (limit >= end)
		return end;
	if (capture->choose_seam)
		return capture->choose_seam(capture->context, limit);
	/* Seams that move cannot spoil the same sector every time. */
	return capture->seams ? limit : limit - (s64)(spi->long_captures++ % 4) * (window / 4);
}

/*
 * The delay includes the time to report a transfer's end, as the times of the
 * pulses do. So a write that allows for it puts a sector where it was read.
 */
static void note_start(struct shugart_spi *spi, u32 length_ns)
{
	u32 delay = max_t(s64, spi->finished_at - spi->submitted_at - length_ns, 0);

	spi->engine.start_ns = (3 * spi->engine.start_ns + delay) / 4;
}

/* Samples are turned into flux only at the end, to keep the seams short. */
static int spi_capture(struct shugart_engine *engine, struct shugart_capture *capture)
{
	struct shugart_spi *spi = to_shugart_spi(engine);
	u32 words[SHUGART_SEAMS + 1], from_ns[SHUGART_SEAMS + 1];
	u32 covered = 0, last = 0, i;
	bool index = true;
	ktime_t end;

	capture->start = ktime_get();
	end = capture->start + capture->window_ns;
	for (i = 0;; capture->seam_ns[capture->seams++] = covered, i++) {
		ktime_t stop = choose_stop(spi, capture, end);
		u32 length = div_u64(max(stop - ktime_get(), 0LL) << 8, spi->sampling.byte);
		u32 ns;
		int err;

		words[i] = clamp(length, SHUGART_SPI_DMA_BYTES, spi->size) / 4;
		ns = 4ULL * words[i] * spi->sampling.byte >> 8;
		err = shugart_spi_submit(spi, spi->rx[i], 4 * words[i], SHUGART_SPI_SAMPLE_HZ);
		if (!err && capture->want_index)
			watch_index(spi, capture, spi->submitted_at + ns, &index);
		err = err ?: shugart_spi_wait(spi);
		if (err)
			return err;

		if (shugart_spi_kept_pace(spi, ns))
			note_start(spi, ns);
		else
			capture->stalls++;
		/* When a transfer ended is known better than when it began. */
		from_ns[i] = max_t(s64, spi->finished_at - ns - capture->start, covered);
		covered = from_ns[i] + ns;
		if (stop == end || i == SHUGART_SEAMS)
			break;
	}

	for (i = 0; i <= capture->seams; i++)
		shugart_bits_to_flux(spi->rx[i], words[i], spi->sampling, from_ns[i], &last,
				     capture);
	if (capture->stalls)
		shugart_spi_retime(spi);
	return 0;
}

static const struct shugart_engine_ops spi_ops = {
	.capture = spi_capture,
	.emit = shugart_spi_emit,
	.refuses = shugart_spi_refuses,
	.error_ppm = shugart_spi_error_ppm,
};

/* Contiguous, as a controller may pause between the pieces of a DMA list. */
static void *alloc_buffer(struct device *dev)
{
	return (void *)devm_get_free_pages(dev, GFP_KERNEL | __GFP_ZERO,
					   get_order(SHUGART_SPI_BYTES));
}

/*
 * In mode 0 the Pi 5's controller may pause to toggle its chip select after each
 * byte. The clock is not wired, so its phase is free to choose.
 */
static int calibrate_either_phase(struct shugart_spi *spi)
{
	struct spi_device *device = spi->device;
	int err = shugart_spi_calibrate(spi);

	if (err || !spi->distrust || !(device->controller->mode_bits & SPI_CPHA))
		return err;
	device->mode ^= SPI_CPHA;
	spi->distrust = NULL;
	spi->sampling = (struct shugart_sampling){};
	return spi_setup(device) ?: shugart_spi_calibrate(spi);
}

static int set_up(struct device *dev, struct shugart_spi *spi)
{
	int err;
	u32 i;

	err = shugart_spi_attach(dev, spi);
	if (err)
		return err;
	spi->size = min_t(size_t, spi_max_transfer_size(spi->device), SHUGART_SPI_BYTES);
	spi->tx = alloc_buffer(dev);
	for (i = 0; i < ARRAY_SIZE(spi->rx); i++) {
		spi->rx[i] = alloc_buffer(dev);
		if (!spi->tx || !spi->rx[i])
			return -ENOMEM;
	}
	init_completion(&spi->done);
	prandom_seed_state(&spi->pauses, ktime_get());

	err = spi->size > 2 * SHUGART_SPI_DMA_BYTES ? calibrate_either_phase(spi) : -EMSGSIZE;
	if (err)
		return dev_err_probe(dev, err, "cannot time the SPI controller\n");
	if (spi->engine.sample_ns > SAMPLE_MAX_NS ||
	    spi->engine.window_ns < SHUGART_WINDOW_MIN_NS) {
		dev_err(dev,
			"this SPI controller samples every %u ns for %u ms, which cannot follow flux; use dtoverlay=shugart,engine=gpio\n",
			spi->engine.sample_ns, spi->engine.window_ns / (u32)NSEC_PER_MSEC);
		return -ENODEV;
	}
	if (spi->distrust)
		dev_warn(dev, "will not write: %s\n", spi->distrust);
	return 0;
}

struct shugart_engine *shugart_spi_engine_create(struct device *dev, struct gpio_desc *write_gate,
						 struct gpio_desc *index)
{
	struct shugart_spi *spi = devm_kzalloc(dev, sizeof(*spi), GFP_KERNEL);
	int err;

	if (!spi)
		return ERR_PTR(-ENOMEM);
	spi->engine = (struct shugart_engine){
		.ops = &spi_ops,
		.name = "spi",
		.write_gate = write_gate,
		.index = index,
	};
	err = set_up(dev, spi);
	return err ? ERR_PTR(err) : &spi->engine;
}
