// SPDX-License-Identifier: GPL-2.0
/* The 34-pin cable: its lines, and which of them reach which drive. */
#include <linux/property.h>

#include "drive/state.h"
#include "lib/line.h"
#include "lib/sleep.h"

static int claim_lines(struct shugart_cable *cable, struct device *dev)
{
	const struct {
		const char *name;
		struct gpio_desc **desc;
		enum gpiod_flags flags;
		bool optional;
		unsigned int index;
	} lines[] = {
		/* WRITE GATE comes first, so that it is released before a drive is selected. */
		{ "write-gate", &cable->write_gate, GPIOD_OUT_LOW },
		{ "select", &cable->select[0].desc, GPIOD_OUT_LOW, true, 0 },
		{ "select", &cable->select[1].desc, GPIOD_OUT_LOW, true, 1 },
		{ "select", &cable->select[2].desc, GPIOD_OUT_LOW, true, 2 },
		{ "select", &cable->select[3].desc, GPIOD_OUT_LOW, true, 3 },
		{ "motor", &cable->motor.desc, GPIOD_OUT_LOW, true },
		{ "direction", &cable->direction.desc, GPIOD_OUT_LOW },
		{ "step", &cable->step, GPIOD_OUT_LOW },
		{ "side", &cable->side.desc, GPIOD_OUT_LOW },
		{ "density", &cable->density.desc, GPIOD_OUT_LOW, true },
		{ "in-use", &cable->in_use.desc, GPIOD_OUT_LOW, true },
		{ "index", &cable->index, GPIOD_IN },
		{ "track0", &cable->track0, GPIOD_IN },
		{ "write-protect", &cable->write_protect, GPIOD_IN },
		{ "pin34", &cable->pin34, GPIOD_IN, true },
	}, *line;

	for (line = lines; line < lines + ARRAY_SIZE(lines); line++) {
		if (line->optional)
			*line->desc = shugart_line_get_optional(dev, line->name, line->index,
								line->flags);
		else
			*line->desc = shugart_line_get(dev, line->name, line->flags);
		if (IS_ERR(*line->desc))
			return PTR_ERR(*line->desc);
	}
	return 0;
}

/* The cable lasts as long as @dev is bound. */
struct shugart_cable *shugart_cable_create(struct device *dev)
{
	struct shugart_cable *cable = devm_kzalloc(dev, sizeof(*cable), GFP_KERNEL);
	const char *kind = "twisted";
	int err;

	if (!cable)
		return ERR_PTR(-ENOMEM);
	device_property_read_string(dev, "shugart,cable", &kind);
	cable->twisted = !strcmp(kind, "twisted");
	if (!cable->twisted && strcmp(kind, "straight"))
		err = dev_err_probe(dev, -EINVAL, "shugart,cable must be twisted or straight\n");
	else
		err = claim_lines(cable, dev);
	return err ? ERR_PTR(err) : cable;
}

struct gpio_desc *shugart_cable_write_gate(const struct shugart_cable *cable)
{
	return cable->write_gate;
}

struct gpio_desc *shugart_cable_index(const struct shugart_cable *cable)
{
	return cable->index;
}

/* Hold the CPU at the speed that it has while a motor runs. Calls must pair up. */
void shugart_cable_boost(struct shugart_cable *cable, bool on)
{
	if (on)
		shugart_boost_get(&cable->boost);
	else
		shugart_boost_put(&cable->boost);
}

/* The twist gives drive A pins 14 and 10, and leaves B pins 12 and 16. */
int shugart_cable_connect(struct shugart_cable *cable, u32 number, struct shugart_output **select,
			  struct shugart_output **motor)
{
	bool past_twist = cable->twisted && number == 0;

	if (number >= (cable->twisted ? 2 : SHUGART_MAX_DRIVES))
		return -EINVAL;
	*select = &cable->select[past_twist ? 2 : number];
	*motor = past_twist ? &cable->select[0] : &cable->motor;
	return (*select)->desc && (*motor)->desc ? 0 : -ENOENT;
}

void shugart_cable_set(struct shugart_cable *cable, struct shugart_output *output, bool asserted)
{
	if (output->asserted == asserted || !output->desc)
		return;
	shugart_sleep_until(cable->erased_at);
	gpiod_set_value(output->desc, asserted);
	output->asserted = asserted;
	output->changed_at = ktime_get();
}

/* Release the outputs that keep their level when the drives have stopped. */
void shugart_cable_release(struct shugart_cable *cable)
{
	shugart_cable_set(cable, &cable->direction, false);
	shugart_cable_set(cable, &cable->side, false);
	shugart_cable_set(cable, &cable->density, false);
}
