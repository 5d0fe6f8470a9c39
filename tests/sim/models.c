// SPDX-License-Identifier: GPL-2.0
/* Five drives and their straps, each from its datasheet; and a Gotek, from FlashFloppy's source. */
#include <linux/string.h>

#include "sim.h"

/* A list of straps, with a space on either side of each. */
#define ON(strap) (!!strstr(straps, " " strap " "))

static void teac_fd235hf(struct sim_spec *spec, const char *straps)
{
	spec->last_cylinder = 81;
	spec->micro = true;
	spec->mask_index = true;
	spec->mask_data = true;
	spec->mask_seek = true;
	spec->reverse = 4 * MS;
	spec->erase = 690 * US;
	spec->start = 480 * MS;
	spec->ready = 505 * MS;
	spec->index_width = 1500 * US;
}

static void teac_fd55gfr(struct sim_spec *spec, const char *straps)
{
	spec->low_is_high = ON("LG");
	spec->dual_speed = ON("I") || ON("IS");
	spec->speed_resets_ready = ON("I");
	spec->pin34 = ON("RY") ? PIN34_READY : PIN34_CHANGE;
	spec->mask_index = true;
	spec->mask_data = true;
	spec->mask_seek = !ON("E2");
	spec->lamp_select = !ON("U0") || ON("U1");
	spec->lamp_pin4 = ON("IU");
	spec->lamp_spins = ON("ML");
	spec->reverse = 10 * MS;
	spec->erase = spec->dual_speed ? 1000 * US : 590 * US;
	spec->start = 500 * MS;
	spec->ready = spec->dual_speed ? 800 * MS : 730 * MS;
	spec->write_min = 70;
}

static void teac_fd55fv(struct sim_spec *spec, const char *straps)
{
	spec->does_high = false;
	spec->pin34 = ON("RY") ? PIN34_READY : PIN34_OPEN;
	spec->mask_index = !ON("E0");
	spec->mask_data = ON("E2");
	spec->load_solenoid = true;
	spec->load_needs_select = ON("U1") || !ON("U2");
	spec->load_needs_pin4 = ON("HL");
	spec->lamp_select = !ON("U1") || ON("U2");
	spec->lamp_pin4 = ON("IU");
	spec->lamp_spins = ON("ML");
	spec->recalibrates = ON("RE");
	spec->reverse = 18 * MS;
	spec->erase = 1000 * US;
	spec->start = 400 * MS;
	spec->ready = 800 * MS;
	spec->load = 50 * MS;
	spec->write_max = 2500;
}

/* Its datasheet leaves much open; where it does, this is the awkward drive. */
static void chinon_fz506(struct sim_spec *spec, const char *straps)
{
	spec->does_double = ON("10") || ON("11");
	spec->dual_speed = ON("10");
	spec->low_is_high = ON("INVERTED");
	spec->pin34 = ON("12") ? PIN34_READY : PIN34_CHANGE;
	spec->narrow_filter = true;
	spec->bumps_stop = true;
	spec->settle = 20 * MS;
	spec->erase = 1200 * US;
	spec->start = 500 * MS;
	spec->ready = 500 * MS;
	spec->index_width = 300 * US;
}

static void tandon_40(struct sim_spec *spec, const char *straps)
{
	spec->last_cylinder = 39;
	spec->heads = 1;
	spec->wide = true;
	spec->does_high = false;
	spec->pin34 = PIN34_OPEN;
	spec->recalibrates = false;
	spec->holds_step = true;
	spec->step = 5 * MS;
	spec->reverse = 5 * MS;
	spec->settle = 20 * MS;
	spec->erase = 1000 * US;
	spec->start = 250 * MS;
	spec->ready = 250 * MS;
}

/* With FlashFloppy's default settings. JC is its one jumper. */
static void gotek(struct sim_spec *spec, const char *straps)
{
	spec->last_cylinder = 83;
	spec->micro = true;
	spec->emulator = true;
	spec->pin34 = ON("JC") ? PIN34_CHANGE : PIN34_READY;
	spec->recalibrates = false;
	spec->settle = 12 * MS;
	spec->index_width = 2 * MS;
}

/* These are no straps, but ways in which drives with no datasheet here differ. */
static void apply_quirks(struct sim_spec *spec, const char *straps)
{
	spec->sticky_latch = ON("STICKY");
	spec->wide_filter = ON("WIDE-FILTER");
	spec->three_mode = ON("THREE-MODE");
	spec->steps_need_motor = ON("NEEDS-MOTOR");
	spec->step_width = ON("WIDE-STEP") ? 15 * US : 0;
}

static const struct {
	const char *name;
	void (*apply)(struct sim_spec *spec, const char *straps);
	const char *figures;
} models[] = {
	{ "teac-fd235hf", teac_fd235hf,
	  "cylinders=82 heads=2 tpi=135 pin2=none head-load=none step-us=3000 reverse-us=4000 settle-us=18000 erase-us=690 speed-change-ms=0" },
	{ "teac-fd55gfr", teac_fd55gfr,
	  "cylinders=80 heads=2 tpi=96 head-load=none step-us=3000 reverse-us=10000 settle-us=18000 erase-us=1000 speed-change-ms=0" },
	{ "teac-fd55fv", teac_fd55fv,
	  "cylinders=80 heads=2 tpi=96 densities=double pin2=none step-us=3000 settle-us=18000 erase-us=1000 spin-up-ms=800 speed-change-ms=0" },
	{ "chinon-fz506", chinon_fz506,
	  "cylinders=80 heads=2 tpi=96 head-load=none quiet-step=no step-us=3000 speed-change-ms=0" },
	{ "tandon-40", tandon_40,
	  "cylinders=40 heads=1 tpi=48 densities=double pin2=none pin34=none step-us=5000 reverse-us=5000 spin-up-ms=250 speed-change-ms=0" },
	{ "gotek", gotek,
	  "cylinders=84 heads=2 tpi=135 pin2=none head-load=none speed-change-ms=0" },
};

static const struct sim_spec common = {
	.last_cylinder = 79,
	.heads = 2,
	.does_high = true,
	.does_double = true,
	.lamp_select = true,
	.recalibrates = true,
	.step = 3 * MS,
	.reverse = 3 * MS,
	.settle = 18 * MS,
	.index_width = 3500 * US,
	.write_min = 100,
	.write_max = 1100,
};

/* @text is "MODEL STRAP...", or empty for no drive. Resets the drive. */
int sim_model_set(struct sim_drive *drive, char *text)
{
	char straps[SIM_TEXT], *name = strsep(&text, " ");
	u32 i = 0;

	while (*name && strcmp(name, models[i].name))
		if (++i == ARRAY_SIZE(models))
			return -EINVAL;

	*drive = (struct sim_drive){
		.pulse_ns = 500,
		.jitter_ns = 50,
		.drain_us = 30000,
		.changed = true,
		.cylinder = 17,
		.previous_cylinder = 17,
		.at = { LONG_AGO, NEVER, LONG_AGO, NEVER, LONG_AGO, LONG_AGO, LONG_AGO, LONG_AGO,
			LONG_AGO, LONG_AGO, LONG_AGO, LONG_AGO, },
	};
	if (!*name)
		return 0;

	snprintf(straps, sizeof(straps), " %s ", text ?: "");
	drive->spec = common;
	drive->spec.name = models[i].name;
	drive->spec.figures = models[i].figures;
	apply_quirks(&drive->spec, straps);
	models[i].apply(&drive->spec, straps);
	return 0;
}
