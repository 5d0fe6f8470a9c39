// SPDX-License-Identifier: GPL-2.0
/* Claims the lines of the interface. */
#include "lib/line.h"
#include "lib/pinmux.h"

struct gpio_desc *shugart_line_get_optional(struct device *dev, const char *name,
					    unsigned int index, enum gpiod_flags flags)
{
	int err = shugart_pinmux_check(dev, name, index);
	struct gpio_desc *desc;

	if (err)
		return ERR_PTR(err);
	desc = devm_gpiod_get_index_optional(dev, name, index, flags);
	if (IS_ERR(desc))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(desc), "cannot claim %s-gpios\n", name));
	if (desc && gpiod_cansleep(desc)) {
		dev_err(dev, "%s-gpios is behind a slow bus\n", name);
		return ERR_PTR(-EINVAL);
	}
	return desc;
}

struct gpio_desc *shugart_line_get(struct device *dev, const char *name, enum gpiod_flags flags)
{
	struct gpio_desc *desc = shugart_line_get_optional(dev, name, 0, flags);

	return desc ?: ERR_PTR(dev_err_probe(dev, -ENOENT, "%s-gpios is missing\n", name));
}
