// SPDX-License-Identifier: GPL-2.0
/* Sets a drive up from its node in the device tree. */
#include <linux/property.h>

#include "drive/profile.h"
#include "drive/state.h"

/* A value that cannot be read becomes one that fails validation. */
static void read_field(struct fwnode_handle *node, const struct shugart_profile_field *field,
		       struct shugart_profile *profile)
{
	u32 value = U32_MAX;
	const char *word;
	char name[32];

	snprintf(name, sizeof(name), "shugart,%s", field->name);
	if (!fwnode_property_present(node, name))
		return;
	if (!field->words)
		fwnode_property_read_u32(node, name, &value);
	else if (!fwnode_property_read_string(node, name, &word))
		value = match_string(field->words, field->max + 1, word);
	shugart_profile_set(profile, field, value);
}

static int set_up(struct shugart_drive *drive, struct shugart_cable *cable, struct device *dev,
		  struct fwnode_handle *node)
{
	struct shugart_profile profile = shugart_generic_profile;
	const char *wrong;
	u32 number, i;
	int err;

	if (fwnode_property_read_u32(node, "reg", &number))
		return dev_err_probe(dev, -EINVAL, "%pfwP has no reg\n", node);
	err = shugart_cable_connect(cable, number, &drive->select, &drive->motor);
	if (err)
		return dev_err_probe(dev, err,
				     "the cable has no select and motor lines for drive %u\n",
				     number);

	for (i = 0; i < SHUGART_PROFILE_FIELDS; i++)
		read_field(node, &shugart_profile_fields[i], &profile);
	if (memcmp(&profile, &shugart_generic_profile, sizeof(profile)))
		strscpy_pad(profile.name, "device-tree", sizeof(profile.name));
	wrong = shugart_profile_check(&profile);
	if (wrong)
		return dev_err_probe(dev, -EINVAL, "drive %u: shugart,%s has a wrong value\n",
				     number, wrong);

	drive->cable = cable;
	shugart_drive_fit_profile(drive, &profile);
	shugart_drive_set_profile(drive, &profile);
	drive->log->number = number;
	return 0;
}

/* The drive lasts as long as @dev is bound. @log gets the drive's number. */
struct shugart_drive *shugart_drive_create(struct shugart_cable *cable, struct device *dev,
					   struct fwnode_handle *node, struct shugart_log *log)
{
	struct shugart_drive *drive = devm_kzalloc(dev, sizeof(*drive), GFP_KERNEL);
	int err;

	if (!drive)
		return ERR_PTR(-ENOMEM);
	drive->log = log;
	err = set_up(drive, cable, dev, node);
	return err ? ERR_PTR(err) : drive;
}
