// SPDX-License-Identifier: GPL-2.0
/*
 * The SPI engine: READ DATA is sampled on MISO and WRITE DATA sent on MOSI, by
 * DMA, with interrupts on. The CPU only works WRITE GATE and watches INDEX.
 */
#include <linux/module.h>
#include <linux/property.h>

#include "flux/line.h"
#include "flux/spi.h"

#define SAMPLE_MAX_NS 300
#define WRITE_ERROR_MAX_PPM 5000 /* in the FD-235HF's datasheet */
#define INDEX_POLL_NS (100 * NSEC_PER_USEC)
#define ABORT_POLL_NS (5 * NSEC_PER_MSEC)
#define WAKE_NS (150 * NSEC_PER_USEC)

static struct shugart_spi *to_spi(struct shugart_engine *engine)
{
	return container_of(engine, struct shugart_spi, engine);
}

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

/* Samples are turned into flux only at the end, to keep the seams short. */
static int spi_capture(struct shugart_engine *engine, struct shugart_capture *capture)
{
	struct shugart_spi *spi = to_spi(engine);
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

		capture->stalls += !shugart_spi_kept_pace(spi, ns);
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

static const struct shugart_spi_rate *rate_for(struct shugart_engine *engine, u32 cell_ns)
{
	const struct shugart_spi_rate *rate = to_spi(engine)->rate;

	while (rate < to_spi(engine)->rate + SHUGART_SPI_CLASSES - 1 && rate->cell_ns != cell_ns)
		rate++;
	return rate;
}

static void wait_exactly(ktime_t time)
{
	shugart_sleep_until(time - WAKE_NS);
	while (ktime_before(ktime_get(), time))
		cpu_relax();
}

/* The pulses are flowing before the gate opens, and after it has shut. */
static int work_gate(struct shugart_engine *engine, struct shugart_emission *emission)
{
	ktime_t end = emission->start + emission->gate_ns;
	bool aborted = false;

	wait_exactly(emission->start);
	if (ktime_get() > emission->start + emission->slack_ns)
		return -ETIME;
	if (READ_ONCE(engine->halted))
		return -ESHUTDOWN;

	gpiod_set_value(engine->write_gate, 1);
	while (!aborted && ktime_get() + 2 * ABORT_POLL_NS < end) {
		shugart_sleep_ns(ABORT_POLL_NS);
		aborted = completion_done(&to_spi(engine)->done) ||
			  emission->abort(emission->context);
	}
	if (!aborted)
		wait_exactly(end);
	gpiod_set_value(engine->write_gate, 0);

	emission->opened = true;
	emission->open_ns = ktime_get() - emission->start;
	return aborted ? -ETIME : 0;
}

static int spi_emit(struct shugart_engine *engine, struct shugart_emission *emission)
{
	const struct shugart_spi_rate *rate = rate_for(engine, emission->cell_ns);
	ktime_t submit = emission->start - emission->lead_ns;
	struct shugart_spi *spi = to_spi(engine);
	int length, err = -ETIME;

	if (!rate->request_hz)
		return -EIO;
	length = shugart_flux_to_bits(emission->flux, emission->count, rate->cell_ns,
				      rate->per_cell, spi->tx, spi->size);
	if (length > 0) {
		wait_exactly(submit);
		if (ktime_get() < submit + emission->slack_ns)
			err = shugart_spi_submit(spi, *spi->rx, length, rate->request_hz);
	}
	if (!err) {
		err = work_gate(engine, emission);
		err = shugart_spi_wait(spi) ?: err;
	}
	memset(spi->tx, 0, spi->size);
	if (emission->opened &&
	    !shugart_spi_kept_pace(spi, 8 * length / rate->per_cell * rate->cell_ns))
		shugart_spi_retime(spi);
	return length < 0 ? length : err;
}

static const char *spi_refuses(struct shugart_engine *engine, u32 cell_ns)
{
	const struct shugart_spi_rate *rate = rate_for(engine, cell_ns);

	if (to_spi(engine)->distrust)
		return to_spi(engine)->distrust;
	if (!rate->request_hz)
		return "the SPI controller cannot send a whole track in one transfer; use the GPIO engine";
	if (abs(rate->error_ppm) > WRITE_ERROR_MAX_PPM)
		return "the SPI clock does not divide down to this data rate; set core_freq=400 and core_freq_min=400 in config.txt";
	return NULL;
}

static s32 spi_error_ppm(struct shugart_engine *engine, u32 cell_ns)
{
	return rate_for(engine, cell_ns)->error_ppm;
}

static const struct shugart_engine_ops spi_ops = {
	.capture = spi_capture,
	.emit = spi_emit,
	.refuses = spi_refuses,
	.error_ppm = spi_error_ppm,
};

/* Unbinding the controller unbinds the bus first, through a device link. */
static struct spi_device *find_device(struct device *dev)
{
	struct fwnode_handle *node;
	struct device *found;
	bool linked;

	node = fwnode_find_reference(dev_fwnode(dev), "shugart,spi", 0);
	if (IS_ERR(node))
		return ERR_CAST(node);
	found = bus_find_device_by_fwnode(&spi_bus_type, node);
	fwnode_handle_put(node);
	linked = found && dev_get_drvdata(found) &&
		 device_link_add(dev, found, DL_FLAG_AUTOREMOVE_CONSUMER);
	put_device(found);
	return linked ? to_spi_device(found) : ERR_PTR(-EPROBE_DEFER);
}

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

	spi->device = find_device(dev);
	if (IS_ERR(spi->device))
		return dev_err_probe(dev, PTR_ERR(spi->device), "the SPI device is not there\n");
	spi->size = min_t(size_t, spi_max_transfer_size(spi->device), SHUGART_SPI_BYTES);
	spi->tx = alloc_buffer(dev);
	for (i = 0; i < ARRAY_SIZE(spi->rx); i++) {
		spi->rx[i] = alloc_buffer(dev);
		if (!spi->tx || !spi->rx[i])
			return -ENOMEM;
	}
	init_completion(&spi->done);

	err = spi->size > 2 * SHUGART_SPI_DMA_BYTES ? calibrate_either_phase(spi) : -EMSGSIZE;
	if (err)
		return dev_err_probe(dev, err, "cannot time the SPI controller\n");
	if (spi->engine.sample_ns > SAMPLE_MAX_NS ||
	    spi->engine.window_ns < SHUGART_WINDOW_MIN_NS) {
		dev_err(dev,
			"this SPI controller samples every %u ns for %u ms, which cannot follow flux; use dtoverlay=shugart without spi\n",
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

static int flux_spi_probe(struct spi_device *device)
{
	int err;

	device->rt = true;
	err = spi_setup(device);
	if (!err)
		spi_set_drvdata(device, device);
	return err;
}

static const struct of_device_id flux_spi_of_match[] = { { .compatible = "shugart,flux-spi" }, {} };

static const struct spi_device_id flux_spi_ids[] = { { "flux-spi" }, {} };

/* It only holds the device for the bus that refers to it. */
static struct spi_driver flux_spi_driver = {
	.driver = {
		.name = "shugart-flux",
		.of_match_table = flux_spi_of_match,
	},
	.id_table = flux_spi_ids,
	.probe = flux_spi_probe,
};

int shugart_spi_register(void)
{
	return spi_register_driver(&flux_spi_driver);
}

void shugart_spi_unregister(void)
{
	spi_unregister_driver(&flux_spi_driver);
}
