// SPDX-License-Identifier: GPL-2.0
/*
 * The SPI engine: READ DATA is sampled on MISO and WRITE DATA sent on MOSI, by
 * DMA, with interrupts on. The CPU only works WRITE GATE and watches INDEX.
 */
#include "engine/spi.h"

#define SAMPLE_MAX_NS 300
/* A transfer of such bits lasts 230 ms, and every Pi's usual SPI clock divides into them. */
#define GRAIN_NS 440

static const struct shugart_engine_ops spi_ops = {
	.capture = shugart_spi_capture,
	.stop = shugart_spi_stop,
	.emit = shugart_spi_emit,
	.refuses = shugart_spi_refuses,
	.error_ppm = shugart_spi_error_ppm,
	.precomp = shugart_spi_precomp,
};

/*
 * Contiguous, as a controller may pause between the pieces of a DMA list. A Pi 4's DMA reaches
 * only the first GiB, and a buffer beyond that would be copied for every transfer.
 */
static void *alloc_buffer(struct device *dev, u32 size)
{
	return (void *)devm_get_free_pages(dev,
					   GFP_KERNEL | GFP_DMA | __GFP_ZERO | __GFP_RETRY_MAYFAIL,
					   get_order(size));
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
	const char *why;
	int err;
	u32 i;

	err = shugart_spi_attach(dev, spi);
	if (err)
		return err;
	spi->size = min_t(size_t, spi_max_transfer_size(spi->device), spi->size);
	spi->tx = alloc_buffer(dev, spi->size);
	for (i = 0; i < ARRAY_SIZE(spi->rx); i++) {
		spi->rx[i] = alloc_buffer(dev, spi->size);
		if (!spi->tx || !spi->rx[i])
			return -ENOMEM;
	}
	shugart_spi_clear_tx(spi);
	init_completion(&spi->done);
	shugart_spi_capture_init(spi);
	prandom_seed_state(&spi->pauses, ktime_get());

	err = spi->size > 2 * SHUGART_SPI_DMA_BYTES ? calibrate_either_phase(spi) : -EMSGSIZE;
	if (err)
		return dev_err_probe(dev, err, "cannot time the SPI controller\n");
	if (spi->engine.sample_ns > SAMPLE_MAX_NS ||
	    spi->engine.can.seamless_ns < SHUGART_SEAMLESS_MIN_NS) {
		dev_err(dev,
			"this SPI controller samples every %u ns for %u ms, which cannot follow flux\n",
			spi->engine.sample_ns, spi->engine.can.seamless_ns / (u32)NSEC_PER_MSEC);
		return -ENODEV;
	}
	why = shugart_spi_refuses(&spi->engine, spi->rate->cell_ns);
	if (why)
		dev_warn(dev, "the SPI engine will not write high density: %s\n", why);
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
		.can.grain_ns = GRAIN_NS,
	};
	err = set_up(dev, spi);
	return err ? ERR_PTR(err) : &spi->engine;
}
