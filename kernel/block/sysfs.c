// SPDX-License-Identifier: GPL-2.0
/*
 * The read-only files in /sys/block/fdN/{shugart,profile}. They never wait for
 * the worker, which may be seconds into a retry; each shows one value as it is.
 */
#include <linux/sysfs.h>

#include "block/unit.h"
#include "drive/profile.h"

static struct shugart_unit *to_unit(struct device *dev)
{
	return dev_to_disk(dev)->private_data;
}

#define SHOW(name, format, ...)                                                                  \
	static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf) \
	{                                                                                        \
		return sysfs_emit(buf, format "\n", __VA_ARGS__);                                \
	}                                                                                        \
	static DEVICE_ATTR_RO(name)

#define SHOW_STAT(name) \
	SHOW(name, "%u", READ_ONCE(shugart_channel_stats(to_unit(dev)->channel)->name))
#define SHOW_ENGINE(name) SHOW(name, "%u", shugart_channel_engine(to_unit(dev)->channel).name)

static const char *media_name(const struct shugart_unit *unit)
{
	static const char *const names[] = { "unknown", "absent", "present", "blank", "formatted" };
	const struct shugart_medium_state *state = shugart_medium_state(unit->medium);
	enum shugart_media media = READ_ONCE(state->media);

	if (media == SHUGART_MEDIA_BLANK && READ_ONCE(state->unknown_format))
		return "unknown-format";
	return names[media];
}

static const char *format_name(const struct shugart_unit *unit)
{
	const struct shugart_medium_state *state = shugart_medium_state(unit->medium);

	if (READ_ONCE(state->media) != SHUGART_MEDIA_FORMATTED)
		return "none";
	return READ_ONCE(state->format_name) ?: "other";
}

SHOW(media, "%s", media_name(to_unit(dev)));
SHOW(format, "%s", format_name(to_unit(dev)));
SHOW(operated, "%d", READ_ONCE(shugart_medium_state(to_unit(dev)->medium)->operated));
SHOW(period_ns, "%u", shugart_index_period(to_unit(dev)->drive));
SHOW(engine, "%s", shugart_channel_engine(to_unit(dev)->channel).name);
SHOW(resumes, "%u", READ_ONCE(to_unit(dev)->resumes));
SHOW(rescued, "%u", READ_ONCE(to_unit(dev)->rescue.count));
SHOW_ENGINE(write_kbps);
SHOW_ENGINE(sample_ns);
SHOW_ENGINE(write_jitter_ns);
SHOW_ENGINE(longest_irq_off_ns);
SHOW_ENGINE(stalls);
SHOW_STAT(revolutions);
SHOW_STAT(retries);
SHOW_STAT(rewrites);
SHOW_STAT(recoveries);
SHOW_STAT(read_errors);
SHOW_STAT(write_errors);
SHOW_STAT(seek_errors);
SHOW_STAT(stray_writes);
SHOW_STAT(margin);

static struct attribute *state_attrs[] = {
	&dev_attr_media.attr,
	&dev_attr_format.attr,
	&dev_attr_operated.attr,
	&dev_attr_period_ns.attr,
	&dev_attr_engine.attr,
	&dev_attr_write_kbps.attr,
	&dev_attr_sample_ns.attr,
	&dev_attr_write_jitter_ns.attr,
	&dev_attr_longest_irq_off_ns.attr,
	&dev_attr_stalls.attr,
	&dev_attr_revolutions.attr,
	&dev_attr_retries.attr,
	&dev_attr_rewrites.attr,
	&dev_attr_recoveries.attr,
	&dev_attr_read_errors.attr,
	&dev_attr_write_errors.attr,
	&dev_attr_seek_errors.attr,
	&dev_attr_resumes.attr,
	&dev_attr_rescued.attr,
	&dev_attr_margin.attr,
	&dev_attr_stray_writes.attr,
	NULL,
};

static struct device_attribute field_attrs[SHUGART_PROFILE_FIELDS];

static ssize_t field_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct shugart_profile_field *field = &shugart_profile_fields[attr - field_attrs];
	u32 value = shugart_profile_get(shugart_drive_profile(to_unit(dev)->drive), field);

	if (field->words)
		return sysfs_emit(buf, "%s\n", field->words[value]);
	return sysfs_emit(buf, "%u\n", value);
}

SHOW(name, "%.*s", SHUGART_NAME_SIZE, shugart_drive_profile(to_unit(dev)->drive)->name);

static struct attribute *profile_attrs[SHUGART_PROFILE_FIELDS + 2] = {
	&dev_attr_name.attr,
};

void __init shugart_sysfs_init(void)
{
	u32 i;

	for (i = 0; i < SHUGART_PROFILE_FIELDS; i++) {
		sysfs_attr_init(&field_attrs[i].attr);
		field_attrs[i].attr.name = shugart_profile_fields[i].name;
		field_attrs[i].attr.mode = 0444;
		field_attrs[i].show = field_show;
		profile_attrs[i + 1] = &field_attrs[i].attr;
	}
}

static const struct attribute_group state_group = {
	.name = "shugart",
	.attrs = state_attrs,
};

static const struct attribute_group profile_group = {
	.name = "profile",
	.attrs = profile_attrs,
};

const struct attribute_group *shugart_disk_groups[] = { &state_group, &profile_group, NULL };

/* Wake whoever polls one of the counters. */
void shugart_sysfs_notify(struct gendisk *disk, const char *name)
{
	sysfs_notify(&disk_to_dev(disk)->kobj, state_group.name, name);
}
