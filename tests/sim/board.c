// SPDX-License-Identifier: GPL-2.0
/* The GPIO chip, the interface board behind it, and the cable. */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/panic_notifier.h>
#include <linux/pinctrl/pinconf-generic.h>

#include "sim.h"
#include "steady.h"

#define INPUT_LINES \
	(BIT(LINE_INDEX) | BIT(LINE_TRACK0) | BIT(LINE_PROTECT) | BIT(LINE_READ) | BIT(LINE_PIN34))

struct sim sim = { .lock = __ARCH_SPIN_LOCK_UNLOCKED };

unsigned long sim_lock(void)
{
	unsigned long flags;

	raw_local_irq_save(flags);
	arch_spin_lock(&sim.lock);
	sim_steady_forget();
	return flags;
}

void sim_unlock(unsigned long flags)
{
	arch_spin_unlock(&sim.lock);
	raw_local_irq_restore(flags);
}

/* Levels on one side of the board, given those on the other. */
static u32 through_board(u32 levels)
{
	/* A plug the wrong way round puts every signal on a ground pin. */
	if (sim.reversed)
		return ~0U;
	return ((levels ^ sim.inverted) | sim.stuck_on) & ~sim.stuck_off;
}

static u32 cable_levels(void)
{
	u32 outputs = (sim.latch & sim.driven) | (sim.wiring.on_undriven & ~sim.driven);

	return sim.reversed ? 0 : through_board(outputs & ~sim.stolen);
}

/* Show every drive the cable as it is now. */
void sim_propagate(s64 now)
{
	static const u8 selects[] = { LINE_SELECT0, LINE_SELECT1, LINE_SELECT2, LINE_SELECT3 };
	bool straight = sim_cable_is_straight();
	u32 levels = cable_levels(), i;

	sim.selected = NULL;
	for (i = 0; i < (straight ? SIM_DRIVES : 2); i++) {
		struct sim_drive *drive = &sim.drive[i];
		bool twisted = !straight && !i;
		struct sim_inputs in = {
			.select = levels & BIT(twisted ? LINE_SELECT2 : selects[i]) &&
				  !drive->unpowered,
			.motor = levels & BIT(twisted ? LINE_SELECT0 : LINE_MOTOR),
			.inward = levels & BIT(LINE_DIRECTION),
			.step = levels & BIT(LINE_STEP),
			.side = levels & BIT(LINE_SIDE),
			.gate = levels & BIT(LINE_GATE),
			.density = levels & BIT(LINE_DENSITY),
			.pin4 = levels & BIT(LINE_PIN4),
		};

		if (!drive->spec.name)
			continue;
		sim_drive_set(drive, now, in);
		if (!in.select)
			continue;
		sim_require(drive, !sim.selected, "two drives are selected");
		sim.selected = drive;
	}
}

static s64 catch_up(void)
{
	s64 now = sim_now();
	unsigned long flags;

	if (likely(now < sim.event_at))
		return now;
	flags = sim_lock();
	now = sim_events_run(now);
	sim_unlock(flags);
	return now;
}

static __always_inline s64 begin_get(void)
{
	s64 now = catch_up();

	if (unlikely(sim.read_ns))
		ndelay(sim.read_ns);
	return now;
}

static __always_inline bool input_level(unsigned int line, bool on_cable)
{
	if (unlikely(sim.noisy & BIT(line)))
		return sim_random(2);
	return through_board(on_cable << line) & BIT(line);
}

static __always_inline bool get_read_data(void)
{
	cycles_t began = get_cycles();
	struct sim_drive *drive;
	s64 now, edge;
	bool level;

	if (sim_steady_holds(began))
		return sim.steady.level;

	now = begin_get();
	drive = sim.selected;
	if (!drive)
		return input_level(LINE_READ, false);
	edge = sim_read_pulse(drive, now);
	level = input_level(LINE_READ, edge <= now);
	if (edge <= now)
		edge += drive->pulse_ns;
	if (likely(!sim.read_ns && !sim.noisy))
		sim_steady_keep(level, began,
				min3(edge, drive->reader.refresh_at, sim.event_at) - now);
	return level;
}

static __always_inline bool get_line(unsigned int line)
{
	struct sim_drive *drive;
	bool level = false;
	s64 now;

	if (line == LINE_READ)
		return get_read_data();

	now = begin_get();
	drive = sim.selected;
	if (line == LINE_WRITE && sim.on_spi & BIT(line))
		return sim_spi_mosi(now);
	if (line == LINE_NONE)
		return sim.wiring.active_low;
	if (!(BIT(line) & INPUT_LINES))
		return !!(sim.latch & ~sim.stolen & BIT(line));
	if (BIT(line) & sim.wiring.need_pull_up & ~sim.pulled_up)
		return false;
	if (drive) {
		unsigned long flags = sim_lock();

		level = sim_drive_get(drive, now, line);
		sim_unlock(flags);
	}
	return input_level(line, level);
}

static int sim_get(struct gpio_chip *chip, unsigned int gpio)
{
	return get_line(sim.line_at[gpio]) != sim.wiring.active_low;
}

static void set_line(unsigned int line, bool value)
{
	struct sim_drive *drive;
	unsigned long flags;
	s64 now;
	u32 was;

	if (value && (line == LINE_GATE || line == LINE_STEP))
		sim_begin_timing();
	now = catch_up();
	flags = sim_lock();
	drive = sim.selected;
	was = cable_levels();
	sim_spi_send(now);
	sim.latch = (sim.latch & ~BIT(line)) | value << line;
	if (line != LINE_WRITE)
		sim_propagate(now);
	else if (drive && drive->writing && was != cable_levels())
		sim_pen_edge(drive, now, !(was & BIT(line)));
	sim_unlock(flags);

	if (unlikely(sim.crash) && drive && drive->writing) {
		sim.crash = false;
		panic(SIM_NAME ": asked to panic during a write");
	}
}

static int sim_set(struct gpio_chip *chip, unsigned int gpio, int value)
{
	set_line(sim.line_at[gpio], !!value != sim.wiring.active_low);
	return 0;
}

SHUGART_ADAPT_GPIO_SET(sim_set)

static int sim_output(struct gpio_chip *chip, unsigned int gpio, int value)
{
	sim.on_spi &= ~BIT(sim.line_at[gpio]);
	sim.driven |= BIT(sim.line_at[gpio]);
	return sim_set(chip, gpio, value);
}

static int sim_input(struct gpio_chip *chip, unsigned int gpio)
{
	sim.on_spi &= ~BIT(sim.line_at[gpio]);
	sim.driven &= ~BIT(sim.line_at[gpio]);
	set_line(sim.line_at[gpio], false);
	return 0;
}

static int sim_direction(struct gpio_chip *chip, unsigned int gpio)
{
	return sim.driven & BIT(sim.line_at[gpio]) ? GPIO_LINE_DIRECTION_OUT :
						     GPIO_LINE_DIRECTION_IN;
}

static int sim_configure(struct gpio_chip *chip, unsigned int gpio, unsigned long config)
{
	if (pinconf_to_config_param(config) == PIN_CONFIG_BIAS_PULL_UP)
		sim.pulled_up |= BIT(sim.line_at[gpio]);
	return 0;
}

/* Runs after the driver's, to tell a test what that left behind. */
static int sim_panic(struct notifier_block *nb, unsigned long event, void *arg)
{
	pr_emerg(SIM_NAME ": WRITE GATE is %s\n",
		 cable_levels() & BIT(LINE_GATE) ? "asserted" : "released");
	return NOTIFY_DONE;
}

static struct notifier_block sim_panic_nb = {
	.notifier_call = sim_panic,
	.priority = INT_MIN,
};

/* A device that is there before the driver's is shut down after it. */
static void sim_shutdown(struct platform_device *pdev)
{
	u32 levels = BIT(LINE_DIRECTION) | BIT(LINE_SIDE) | BIT(LINE_DENSITY);

	pr_emerg(SIM_NAME ": outputs at shutdown: %s\n",
		 cable_levels() & ~levels ? "some" : "none");
}

static struct platform_driver witness_driver = {
	.driver.name = SIM_NAME,
	.shutdown = sim_shutdown,
};

static struct platform_device *witness;

static int witness_probe(struct platform_device *pdev)
{
	return 0;
}

static void remove_witness(void)
{
	platform_device_unregister(witness);
	platform_driver_unregister(&witness_driver);
}

int __init sim_board_add(void)
{
	int err;

	sim.chip = (struct gpio_chip){
		.label = SIM_NAME,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = SIM_LINES,
		.get = sim_get,
		.set = SHUGART_ADAPTED_GPIO_SET(sim_set),
		.direction_input = sim_input,
		.direction_output = sim_output,
		.get_direction = sim_direction,
		.set_config = sim_configure,
	};
	witness = platform_create_bundle(&witness_driver, witness_probe, NULL, 0, NULL, 0);
	if (IS_ERR(witness))
		return PTR_ERR(witness);
	err = sim_wiring_set("reference") ?: sim_pins_add(&witness->dev);
	if (err) {
		remove_witness();
		return err;
	}
	atomic_notifier_chain_register(&panic_notifier_list, &sim_panic_nb);
	return 0;
}

void sim_board_remove(void)
{
	atomic_notifier_chain_unregister(&panic_notifier_list, &sim_panic_nb);
	sim_pins_remove();
	remove_witness();
}
