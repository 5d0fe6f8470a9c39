// SPDX-License-Identifier: GPL-2.0
/* Starts one SPI transfer, and waits for it. */
#include "engine/spi.h"

static void finished(void *context)
{
	struct shugart_spi *spi = context;

	spi->finished_at = ktime_get();
	/* The pulses have stopped, and the worker may be asleep. */
	if (READ_ONCE(spi->gate_open))
		gpiod_set_value(spi->engine.write_gate, 0);
	complete(&spi->done);
}

/* The Pi 5's controller wants both buffers. */
int shugart_spi_submit(struct shugart_spi *spi, __be32 *rx, u32 length, u32 hz)
{
	spi->transfer = (struct spi_transfer){
		.tx_buf = spi->tx,
		.rx_buf = rx,
		.len = length,
		.speed_hz = hz,
	};
	spi_message_init_with_transfers(&spi->message, &spi->transfer, 1);
	spi->message.complete = finished;
	spi->message.context = spi;
	reinit_completion(&spi->done);
	spi->submitted_at = ktime_get();
	return spi_async(spi->device, &spi->message);
}

/* The SPI core ends a transfer that takes too long. */
int shugart_spi_wait(struct shugart_spi *spi)
{
	wait_for_completion(&spi->done);
	return spi->message.status;
}
