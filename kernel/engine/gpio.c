// SPDX-License-Identifier: GPL-2.0
/* The GPIO engine: the CPU polls and toggles the lines, interrupts off. */
#include <linux/delay.h>
#include <linux/io.h>
#include <linux/ktime.h>
#include <linux/timex.h>

#include "engine/bcm2835.h"
#include "engine/engine.h"
#include "engine/loop.h"
#include "lib/advice.h"
#include "lib/line.h"

/* Slower than this, even the widest pulses of the slowest drives slip by. */
#define SAMPLE_MAX_NS 700
#define TICK_MAX_NS 250
#define TIMING_ROUNDS 256
/* A pin's level takes a few clocks to show in its controller. */
#define READ_BACK_TRIES 32

struct gpio_engine {
	struct shugart_engine engine;
	struct gpio_desc *read_data, *write_data;
	struct shugart_fast_line fast_read, fast_write;
	bool fast;
	struct shugart_clock clock;
	u32 toggle_ns; /* to change WRITE DATA and look at the counter */
};

static struct gpio_engine *to_gpio(struct shugart_engine *engine)
{
	return container_of(engine, struct gpio_engine, engine);
}

static u32 ticks(void *lines)
{
	return get_cycles();
}

static bool get_index(void *lines)
{
	return gpiod_get_value(((struct gpio_engine *)lines)->engine.index) > 0;
}

static void set_gate(void *lines, bool asserted)
{
	gpiod_set_value(((struct gpio_engine *)lines)->engine.write_gate, asserted);
}

static bool gpiolib_get(void *lines)
{
	return gpiod_get_value(((struct gpio_engine *)lines)->read_data) > 0;
}

static void gpiolib_set(void *lines, bool asserted)
{
	gpiod_set_value(((struct gpio_engine *)lines)->write_data, asserted);
}

static __always_inline bool register_get(void *lines)
{
	struct shugart_fast_line *line = &((struct gpio_engine *)lines)->fast_read;

	return (readl_relaxed(line->level) & line->mask) != line->idle;
}

static __always_inline void register_set(void *lines, bool asserted)
{
	struct shugart_fast_line *line = &((struct gpio_engine *)lines)->fast_write;

	writel_relaxed(line->mask, asserted ? line->assert : line->release);
}

static const struct shugart_loop_io gpiolib_io = {
	ticks, gpiolib_get, get_index, gpiolib_set, set_gate,
};

static const struct shugart_loop_io register_io = {
	ticks, register_get, get_index, register_set, set_gate,
};

static void note_window(struct gpio_engine *gpio, u32 origin)
{
	u32 ns = shugart_clock_ns(gpio->clock, ticks(gpio) - origin);

	if (ns > gpio->engine.longest_irq_off_ns)
		WRITE_ONCE(gpio->engine.longest_irq_off_ns, ns);
}

static int gpio_capture(struct shugart_engine *engine, struct shugart_capture *capture)
{
	struct gpio_engine *gpio = to_gpio(engine);
	unsigned long flags;
	u32 origin;

	local_irq_save(flags);
	/* The first read is slow, as caches are cold, and would count as a stall. */
	if (gpio->fast)
		register_get(gpio);
	else
		gpiolib_get(gpio);
	capture->start = ktime_get();
	origin = ticks(gpio);
	if (gpio->fast)
		shugart_capture_loop(&register_io, gpio, gpio->clock, origin, capture);
	else
		shugart_capture_loop(&gpiolib_io, gpio, gpio->clock, origin, capture);
	note_window(gpio, origin);
	local_irq_restore(flags);

	WRITE_ONCE(engine->stalls, engine->stalls + capture->stalls);
	return 0;
}

static bool write_data_follows(struct gpio_engine *gpio, bool asserted)
{
	u32 i;

	gpiod_set_value(gpio->write_data, asserted);
	for (i = 0; i < READ_BACK_TRIES; i++)
		if (gpiod_get_value(gpio->write_data) == asserted)
			return true;
	return false;
}

/* Another driver can take the pin at any time, and nothing reports that. */
static bool write_data_moves(struct gpio_engine *gpio)
{
	bool rises = write_data_follows(gpio, true);

	return write_data_follows(gpio, false) && rises;
}

static int gpio_emit(struct shugart_engine *engine, struct shugart_emission *emission)
{
	struct gpio_engine *gpio = to_gpio(engine);
	u32 lag = gpio->toggle_ns + engine->write_jitter_ns;
	unsigned long flags;
	u32 origin, start;
	s64 wait;
	int err;

	if (READ_ONCE(engine->halted))
		return -ESHUTDOWN;
	if (!write_data_moves(gpio))
		return SHUGART_NO_PULSES;

	local_irq_save(flags);
	if (emission->rehearsal)
		emission->start = ktime_get();
	wait = clamp_t(s64, emission->start - ktime_get(), -NSEC_PER_SEC / 4, NSEC_PER_SEC / 4);
	origin = ticks(gpio);
	start = shugart_clock_ticks(gpio->clock, abs(wait));
	start = wait < 0 ? origin - start : origin + start;
	if (gpio->fast)
		err = shugart_emit_loop(&register_io, gpio, gpio->clock, start, lag, emission);
	else
		err = shugart_emit_loop(&gpiolib_io, gpio, gpio->clock, start, lag, emission);
	note_window(gpio, origin);
	local_irq_restore(flags);

	WRITE_ONCE(engine->stalls, engine->stalls + !!err);
	return err;
}

static const char *gpio_refuses(struct shugart_engine *engine, u32 cell_ns)
{
	/* A write counts only once it has been read back. */
	if (engine->sample_ns > cell_ns / 2 || engine->write_jitter_ns > cell_ns / 8 ||
	    to_gpio(engine)->toggle_ns > 400)
		return "GPIO is too slow here to write at this data rate; " SHUGART_ALLOW_SPI;
	return NULL;
}

/* Pulses are timed by the system's own clock. */
static s32 gpio_error_ppm(struct shugart_engine *engine, u32 cell_ns)
{
	return 0;
}

static u32 gpio_precomp(struct shugart_engine *engine, u32 cell_ns, u32 length_ns, u32 wanted_ns)
{
	return wanted_ns;
}

static const struct shugart_engine_ops gpio_ops = {
	.capture = gpio_capture,
	.emit = gpio_emit,
	.refuses = gpio_refuses,
	.error_ppm = gpio_error_ppm,
	.precomp = gpio_precomp,
};

static void read_both_clocks(u32 *counter, ktime_t *time)
{
	unsigned long flags;

	local_irq_save(flags);
	*time = ktime_get_raw();
	*counter = get_cycles();
	local_irq_restore(flags);
}

static bool calibrate_clock(struct shugart_clock *clock)
{
	ktime_t begin, end;
	u32 first, last;

	read_both_clocks(&first, &begin);
	usleep_range(20 * USEC_PER_MSEC, 21 * USEC_PER_MSEC);
	read_both_clocks(&last, &end);
	if (last - first < (u32)(end - begin) / TICK_MAX_NS)
		return false;
	shugart_clock_init(clock, last - first, end - begin);
	return true;
}

enum access { COUNTER_ONLY, SAMPLE, TOGGLE };

static __always_inline u32 time_loop(const struct shugart_loop_io *io, struct gpio_engine *gpio,
				     enum access access)
{
	u32 begin = ticks(gpio), now = begin, i;

	for (i = 0; i < TIMING_ROUNDS; i++) {
		if (access == SAMPLE)
			io->read_data(gpio);
		else if (access == TOGGLE)
			io->write_data(gpio, false);
		now = ticks(gpio);
	}
	return shugart_clock_ns(gpio->clock, now - begin) / TIMING_ROUNDS;
}

/* The best of a few tries, since one may be cold or stalled. */
static u32 time_access(struct gpio_engine *gpio, enum access access)
{
	u32 best = U32_MAX, ns, i;
	unsigned long flags;

	for (i = 0; i < 4; i++) {
		local_irq_save(flags);
		ns = gpio->fast ? time_loop(&register_io, gpio, access) :
				  time_loop(&gpiolib_io, gpio, access);
		local_irq_restore(flags);
		best = min(best, ns);
	}
	return best;
}

static int time_engine(struct device *dev, struct gpio_engine *gpio)
{
	struct shugart_engine *engine = &gpio->engine;

	if (!calibrate_clock(&gpio->clock))
		return dev_err_probe(dev, -ENODEV,
				     "this CPU has no counter fine enough to time flux\n");

	engine->sample_ns = time_access(gpio, SAMPLE);
	engine->write_jitter_ns =
		max(time_access(gpio, COUNTER_ONLY), shugart_clock_ns(gpio->clock, 1));
	gpio->toggle_ns = time_access(gpio, TOGGLE);
	engine->can = (struct shugart_abilities){
		.report_ns = engine->sample_ns,
		.seamless_ns = U32_MAX,
		.start_error_ns = gpio->toggle_ns + engine->write_jitter_ns,
		.cpu_timed = true,
	};
	if (engine->sample_ns > SAMPLE_MAX_NS)
		return dev_err_probe(dev, -ENODEV,
				     "a GPIO read takes %u ns, too long to see flux\n",
				     engine->sample_ns);
	return 0;
}

struct shugart_engine *shugart_gpio_engine_create(struct device *dev, struct gpio_desc *write_gate,
						  struct gpio_desc *index)
{
	struct gpio_engine *gpio;
	int err;

	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return ERR_PTR(-ENOMEM);
	gpio->read_data = shugart_line_get(dev, "read-data", GPIOD_IN);
	if (IS_ERR(gpio->read_data))
		return ERR_CAST(gpio->read_data);
	gpio->write_data = shugart_line_get(dev, "write-data", GPIOD_OUT_LOW);
	if (IS_ERR(gpio->write_data))
		return ERR_CAST(gpio->write_data);

	gpio->fast =
		shugart_bcm2835_map(dev, "read-data-gpios", gpio->read_data, &gpio->fast_read) &&
		shugart_bcm2835_map(dev, "write-data-gpios", gpio->write_data, &gpio->fast_write);
	gpio->engine = (struct shugart_engine){
		.ops = &gpio_ops,
		.name = gpio->fast ? "gpio-registers" : "gpiolib",
		.write_gate = write_gate,
		.index = index,
	};
	err = time_engine(dev, gpio);
	return err ? ERR_PTR(err) : &gpio->engine;
}
