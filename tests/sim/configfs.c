// SPDX-License-Identifier: GPL-2.0
/* The module, and its controls in /sys/kernel/config/shugart-sim. */
#include <linux/configfs.h>
#include <linux/module.h>
#include <linux/vmalloc.h>

#include "sim.h"

static struct configfs_subsystem subsystem;
static struct config_group drive_groups[SIM_DRIVES], disk_groups[SIM_DISKS];

static struct sim_drive *to_drive(struct config_item *item)
{
	return &sim.drive[to_config_group(item) - drive_groups];
}

static struct sim_surface **to_disk(struct config_item *item)
{
	return &sim.disk[to_config_group(item) - disk_groups];
}

/* Make a change between two looks at the world. */
static ssize_t change(struct sim_drive *drive, const char *page, size_t length,
		      int (*apply)(struct sim_drive *drive, char *text))
{
	char text[SIM_TEXT];
	unsigned long flags;
	int err;

	if (strscpy(text, page, sizeof(text)) < 0)
		return -E2BIG;
	flags = sim_lock();
	sim_events_run(sim_now());
	err = apply(drive, strim(text));
	sim_propagate(sim_events_run(sim_now()));
	sim_unlock(flags);
	return err ?: (ssize_t)length;
}

/* A number, in @variable, which may refer to "drive". */
#define NUMBER(name, variable, owner)                                                          \
	static int *name##_in(struct sim_drive *drive)                                         \
	{                                                                                      \
		return (int *)&(variable);                                                     \
	}                                                                                      \
	static int name##_apply(struct sim_drive *drive, char *text)                           \
	{                                                                                      \
		return kstrtoint(text, 0, name##_in(drive));                                   \
	}                                                                                      \
	static ssize_t name##_store(struct config_item *item, const char *page, size_t length) \
	{                                                                                      \
		return change(owner, page, length, name##_apply);                              \
	}                                                                                      \
	static ssize_t name##_show(struct config_item *item, char *page)                       \
	{                                                                                      \
		return sprintf(page, "%d\n", *name##_in(owner));                               \
	}                                                                                      \
	CONFIGFS_ATTR(, name)

#define DRIVE_NUMBER(name) NUMBER(name, drive->name, to_drive(item))
#define BOARD_NUMBER(name) NUMBER(name, sim.name, NULL)

#define DRIVE_TEXT(name, apply)                                                                \
	static ssize_t name##_store(struct config_item *item, const char *page, size_t length) \
	{                                                                                      \
		return change(to_drive(item), page, length, apply);                            \
	}                                                                                      \
	CONFIGFS_ATTR_WO(, name)

static int set_model(struct sim_drive *drive, char *text)
{
	sim_events_clear();
	return sim_model_set(drive, text);
}

/* A first word "datasheet" adds the model's own figures, for whatever the others leave open. */
static int set_properties(struct sim_drive *drive, char *text)
{
	const size_t skip = str_has_prefix(text, "datasheet");
	int length = snprintf(drive->properties, SIM_TEXT, "%s %s %s", text + skip,
			      skip ? drive->spec.figures : "",
			      skip ? "pin2=low-is-double pin34=disk-change" : "");

	return length < SIM_TEXT ? 0 : -E2BIG;
}

DRIVE_TEXT(model, set_model);
DRIVE_TEXT(properties, set_properties);
DRIVE_TEXT(event, sim_event_add);
DRIVE_NUMBER(pulse_ns);
DRIVE_NUMBER(jitter_ns);
DRIVE_NUMBER(speed_ppm);
DRIVE_NUMBER(wow_ppm);
DRIVE_NUMBER(misaligned);
DRIVE_NUMBER(offset_cylinder);
DRIVE_NUMBER(offset_side);
DRIVE_NUMBER(flaw_us);
DRIVE_NUMBER(flaw_length_us);
DRIVE_NUMBER(erased_us);
DRIVE_NUMBER(odd_gates);
DRIVE_NUMBER(written_us);
DRIVE_NUMBER(violations);
DRIVE_NUMBER(steps);
DRIVE_NUMBER(furthest);
DRIVE_NUMBER(drain_us);
DRIVE_NUMBER(gates);
DRIVE_NUMBER(blinks);
DRIVE_NUMBER(spin_ups);

static ssize_t cylinder_show(struct config_item *item, char *page)
{
	return sprintf(page, "%u\n", to_drive(item)->cylinder);
}
CONFIGFS_ATTR_RO(, cylinder);

/* The optional lines without which the drive cannot use the disk that it has. */
static ssize_t needs_show(struct config_item *item, char *page)
{
	const struct sim_drive *drive = to_drive(item);
	const struct sim_spec *spec = &drive->spec;
	const struct sim_surface *disk = READ_ONCE(drive->disk);
	bool pin2 = disk && !spec->micro && spec->does_high && spec->does_double &&
		    !!disk->high_density == spec->low_is_high;

	return sprintf(page, "%s %s\n", pin2 ? "pin2" : "", spec->load_needs_pin4 ? "pin4" : "");
}
CONFIGFS_ATTR_RO(, needs);

static struct configfs_attribute *drive_attrs[] = {
	&attr_model,
	&attr_properties,
	&attr_event,
	&attr_pulse_ns,
	&attr_jitter_ns,
	&attr_speed_ppm,
	&attr_wow_ppm,
	&attr_cylinder,
	&attr_violations,
	&attr_steps,
	&attr_furthest,
	&attr_drain_us,
	&attr_gates,
	&attr_blinks,
	&attr_spin_ups,
	&attr_misaligned,
	&attr_flaw_us,
	&attr_flaw_length_us,
	&attr_erased_us,
	&attr_odd_gates,
	&attr_written_us,
	&attr_offset_cylinder,
	&attr_offset_side,
	&attr_needs,
	NULL,
};

static ssize_t surface_read(struct config_item *item, void *buffer, size_t size)
{
	struct sim_surface *disk = *to_disk(item);

	if (disk && buffer)
		memcpy(buffer, disk, sizeof(*disk));
	return disk ? sizeof(*disk) : 0;
}

static ssize_t surface_write(struct config_item *item, const void *buffer, size_t size)
{
	const struct sim_surface *new = buffer;
	struct sim_surface **disk = to_disk(item);
	u32 track, arc;

	if (size != sizeof(*new))
		return -EINVAL;
	for (track = 0; track < SIM_TRACKS; track++)
		for (arc = 0; arc < SIM_ARCS; arc++)
			if (new->arc[track][arc].count > SIM_ARC_PULSES)
				return -EINVAL;

	*disk = *disk ?: vmalloc(size);
	if (!*disk)
		return -ENOMEM;
	memcpy(*disk, new, size);
	return (ssize_t)size;
}
CONFIGFS_BIN_ATTR(, surface, NULL, sizeof(struct sim_surface));

static struct configfs_bin_attribute *disk_attrs[] = { &attr_surface, NULL };

BOARD_NUMBER(straight);
BOARD_NUMBER(stuck_on);
BOARD_NUMBER(stuck_off);
BOARD_NUMBER(inverted);
BOARD_NUMBER(noisy);
BOARD_NUMBER(reversed);
BOARD_NUMBER(stolen);
BOARD_NUMBER(read_ns);
BOARD_NUMBER(stall_ns);
BOARD_NUMBER(stall_every_us);
BOARD_NUMBER(quiet);
BOARD_NUMBER(strict);
BOARD_NUMBER(pulled_up);
NUMBER(need_pull_up, sim.wiring.need_pull_up, NULL);
BOARD_NUMBER(spi);
BOARD_NUMBER(spi_optional);
BOARD_NUMBER(spi_owns_pins);
BOARD_NUMBER(spi_core_hz);
BOARD_NUMBER(spi_true_hz);
BOARD_NUMBER(spi_rp1);
BOARD_NUMBER(spi_cap);
BOARD_NUMBER(spi_byte_gap);
BOARD_NUMBER(spi_errors);
BOARD_NUMBER(spi_hangs);
BOARD_NUMBER(spi_delay_us);
BOARD_NUMBER(spi_hidden);
BOARD_NUMBER(spi_slow_us);
BOARD_NUMBER(spi_slow_one_in);
BOARD_NUMBER(spi_slow_long);
BOARD_NUMBER(spi_late_us);

static int set_wiring(struct sim_drive *drive, char *text)
{
	return sim_device_exists() ? -EBUSY : sim_wiring_set(text);
}

static ssize_t wiring_store(struct config_item *item, const char *page, size_t length)
{
	return change(NULL, page, length, set_wiring);
}

static ssize_t wiring_show(struct config_item *item, char *page)
{
	return sprintf(page, "%s\n", sim.wiring.name);
}
CONFIGFS_ATTR(, wiring);

static ssize_t outputs_show(struct config_item *item, char *page)
{
	return sprintf(page, "%u\n", sim.latch & sim.driven);
}
CONFIGFS_ATTR_RO(, outputs);

static ssize_t live_show(struct config_item *item, char *page)
{
	return sprintf(page, "%d\n", sim_device_exists());
}

static ssize_t live_store(struct config_item *item, const char *page, size_t length)
{
	bool live;
	int err = kstrtobool(page, &live);

	mutex_lock(&subsystem.su_mutex);
	if (!err && live)
		err = sim_device_add();
	else if (!err)
		sim_device_remove();
	mutex_unlock(&subsystem.su_mutex);
	return err ?: (ssize_t)length;
}
CONFIGFS_ATTR(, live);

static struct configfs_attribute *board_attrs[] = {
	&attr_live,
	&attr_outputs,
	&attr_straight,
	&attr_stuck_on,
	&attr_stuck_off,
	&attr_inverted,
	&attr_noisy,
	&attr_reversed,
	&attr_read_ns,
	&attr_stall_ns,
	&attr_stall_every_us,
	&attr_quiet,
	&attr_spi,
	&attr_spi_core_hz,
	&attr_spi_true_hz,
	&attr_spi_rp1,
	&attr_spi_cap,
	&attr_spi_byte_gap,
	&attr_spi_errors,
	&attr_spi_slow_us,
	&attr_spi_slow_one_in,
	&attr_spi_slow_long,
	&attr_spi_late_us,
	&attr_spi_hangs,
	&attr_spi_delay_us,
	&attr_spi_hidden,
	&attr_stolen,
	&attr_wiring,
	&attr_strict,
	&attr_pulled_up,
	&attr_need_pull_up,
	&attr_spi_optional,
	&attr_spi_owns_pins,
	NULL,
};

static const struct config_item_type drive_type = {
	.ct_attrs = drive_attrs,
	.ct_owner = THIS_MODULE,
};

static const struct config_item_type surface_type = {
	.ct_bin_attrs = disk_attrs,
	.ct_owner = THIS_MODULE,
};

static const struct config_item_type board_type = {
	.ct_attrs = board_attrs,
	.ct_owner = THIS_MODULE,
};

static void add_groups(struct config_group *groups, u32 count, const char *kind,
		       const struct config_item_type *type)
{
	char name[16];
	u32 i;

	for (i = 0; i < count; i++) {
		snprintf(name, sizeof(name), "%s%u", kind, i);
		config_group_init_type_name(&groups[i], name, type);
		configfs_add_default_group(&groups[i], &subsystem.su_group);
	}
}

static int __init sim_init(void)
{
	int err = sim_board_add();

	if (err)
		return err;
	config_group_init_type_name(&subsystem.su_group, SIM_NAME, &board_type);
	mutex_init(&subsystem.su_mutex);
	add_groups(drive_groups, SIM_DRIVES, "drive", &drive_type);
	add_groups(disk_groups, SIM_DISKS, "disk", &surface_type);
	err = configfs_register_subsystem(&subsystem);
	if (err)
		sim_board_remove();
	return err;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	u32 i;

	configfs_unregister_subsystem(&subsystem);
	sim_device_remove();
	sim_board_remove();
	for (i = 0; i < SIM_DISKS; i++)
		vfree(sim.disk[i]);
}
module_exit(sim_exit);

MODULE_DESCRIPTION("Simulated floppy drives on a simulated GPIO chip");
MODULE_LICENSE("GPL");
