/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the SPI engine share. */
#ifndef SHUGART_SPI_H
#define SHUGART_SPI_H

#include <linux/completion.h>
#include <linux/hrtimer.h>
#include <linux/prandom.h>
#include <linux/spi/spi.h>

#include "engine/bits.h"
#include "engine/engine.h"

#define SHUGART_PPM 1000000
#define SHUGART_SPI_SAMPLE_HZ 8000000 /* a pulse may be only 150 ns wide */
#define SHUGART_SPI_BYTES 65532 /* spi-bcm2835's limit for one transfer */
#define SHUGART_SPI_RP1_BYTES 262144 /* one block of a Pi 5's DMA */
#define SHUGART_SPI_DMA_BYTES 128U /* it uses DMA from 96 on */
#define SHUGART_SPI_CLASSES 3
/* A transfer that starts later than this counts as stalled. */
#define SHUGART_SPI_START_LIMIT_NS (1000 * NSEC_PER_USEC)

struct shugart_spi_clock {
	u32 request_hz; /* 0 if there is no way */
	u32 per_cell; /* bits */
	s32 error_ppm; /* by which the cells come out longer */
};

/* How to write cells of one length. */
struct shugart_spi_rate {
	u32 cell_ns;
	struct shugart_spi_clock plain; /* a transfer holds a whole track of it */
	struct shugart_spi_clock fine; /* for precompensation */
};

/* The capture in progress. */
struct shugart_spi_capture {
	struct shugart_capture *capture;
	ktime_t end;
	bool last; /* the transfer that is running is the last */
	u32 words; /* in it */
	u32 covered_ns; /* by the transfers before it */
	u32 pulse_ns; /* when the last pulse of those was */
	u32 long_captures;
	u32 work_ns; /* the longest lately, from the end of a transfer to the wait for the next */
	struct hrtimer index_timer; /* its handler owns the capture's edges while it runs */
	bool index_level;
};

struct shugart_spi {
	struct shugart_engine engine;
	struct spi_device *device;
	struct gpio_desc *mosi; /* not claimed, and only ever read; NULL if it cannot be */
	struct rnd_state pauses; /* between samples of @mosi */
	bool gate_open;
	bool miso_active_low, mosi_active_low;
	u8 *tx; /* has no pulses between writes */
	__be32 *rx[2]; /* one is turned into flux while the other is filled */
	u32 size; /* of each, and of the longest transfer */

	struct spi_transfer transfer;
	struct spi_message message;
	struct completion done;
	ktime_t submitted_at, finished_at;

	struct shugart_sampling sampling;
	struct shugart_spi_rate rate[SHUGART_SPI_CLASSES];
	struct shugart_spi_rate other_rate; /* the last that was needed of any other format's */
	u32 slowdown_ppm; /* what a transfer takes, of the time that its driver thinks */
	u32 overhead_ns; /* of a transfer, beyond its bits */
	u32 mean_delay_ns; /* of the last few transfers */
	const char *distrust; /* why not to write */
	const char *unsteady_clock, *unsuitable_clock; /* two reasons, with this board's remedy */
	ktime_t timed_at;
	struct shugart_spi_capture reading;
};

static inline struct shugart_spi *to_shugart_spi(struct shugart_engine *engine)
{
	return container_of(engine, struct shugart_spi, engine);
}

/* spi-device.c */
int shugart_spi_attach(struct device *dev, struct shugart_spi *spi);

/* spi-pins.c */
int shugart_spi_take_pins(struct device *dev, struct shugart_spi *spi);

/* spi-rate.c */
void shugart_spi_choose_rates(struct shugart_spi *spi);
const struct shugart_spi_rate *shugart_spi_rate(struct shugart_spi *spi, u32 cell_ns);
struct shugart_grid shugart_spi_grid(const struct shugart_spi_rate *rate, bool fine);
u32 shugart_spi_precomp(struct shugart_engine *engine, u32 cell_ns, u32 length_ns, u32 wanted_ns);
s32 shugart_spi_error_ppm(struct shugart_engine *engine, u32 cell_ns);

/* spi-read.c */
void shugart_spi_capture_init(struct shugart_spi *spi);
int shugart_spi_capture(struct shugart_engine *engine, struct shugart_capture *capture);
void shugart_spi_stop(struct shugart_engine *engine, struct shugart_capture *capture);

/* spi-write.c */
void shugart_spi_clear_tx(struct shugart_spi *spi);
int shugart_spi_emit(struct shugart_engine *engine, struct shugart_emission *emission);
const char *shugart_spi_refuses(struct shugart_engine *engine, u32 cell_ns);

/* spi-timing.c */
int shugart_spi_calibrate(struct shugart_spi *spi);
void shugart_spi_note_delay(struct shugart_spi *spi, u32 delay_ns);
bool shugart_spi_kept_pace(struct shugart_spi *spi, u32 expected_ns);
void shugart_spi_retime(struct shugart_spi *spi);

/* spi-transfer.c */
int shugart_spi_submit(struct shugart_spi *spi, __be32 *rx, u32 length, u32 hz);
int shugart_spi_wait(struct shugart_spi *spi);

#endif
