// SPDX-License-Identifier: GPL-2.0
/* Makes controllers and channels, and answers questions about them. */
#include <linux/vmalloc.h>

#include "lib/sleep.h"
#include "track/channel.h"

/*
 * A break is this fraction of the work before it. With the time that seeks take, other tasks
 * get the 5% of the CPU that the scheduler would otherwise take from the worker by force.
 */
#define BREAK_SHARE 25

static void free_controller(void *controller)
{
	vfree(controller);
}

static void note_write_rate(struct shugart_controller *controller)
{
	static const u16 mfm_kbps[] = { 250, 300, 500 };
	struct shugart_engine *engine = controller->engine;
	u32 kbps = 0, i;

	for (i = 0; i < ARRAY_SIZE(mfm_kbps); i++)
		if (!engine->ops->refuses(engine,
					  shugart_cell_ns((struct shugart_mode){ mfm_kbps[i] })))
			kbps = mfm_kbps[i];
	WRITE_ONCE(controller->write_kbps, kbps);
}

/* Controllers and channels last as long as @dev is bound. Returns NULL if there is no memory. */
struct shugart_controller *shugart_controller_create(struct device *dev,
						     struct shugart_engine *engine)
{
	struct shugart_controller *controller = vzalloc(sizeof(*controller));

	if (!controller || devm_add_action_or_reset(dev, free_controller, controller))
		return NULL;
	controller->engine = engine;
	note_write_rate(controller);
	return controller;
}

struct shugart_channel *shugart_channel_create(struct device *dev,
					       struct shugart_controller *controller,
					       struct shugart_drive *drive, struct shugart_log *log)
{
	struct shugart_channel *channel = devm_kzalloc(dev, sizeof(*channel), GFP_KERNEL);

	if (!channel)
		return NULL;
	channel->controller = controller;
	channel->drive = drive;
	channel->log = log;
	shugart_channel_forget_disk(channel);
	return channel;
}

const struct shugart_stats *shugart_channel_stats(const struct shugart_channel *channel)
{
	return &channel->stats;
}

/* Bring up to date what shugart_channel_engine() shows. */
void shugart_channel_publish(struct shugart_channel *channel)
{
	note_write_rate(channel->controller);
}

/* Any thread may call this. */
struct shugart_engine_info shugart_channel_engine(const struct shugart_channel *channel)
{
	struct shugart_engine *engine = channel->controller->engine;

	return (struct shugart_engine_info){
		.name = engine->name,
		.write_kbps = READ_ONCE(channel->controller->write_kbps),
		.sample_ns = READ_ONCE(engine->sample_ns),
		.write_jitter_ns = READ_ONCE(engine->write_jitter_ns),
		.longest_irq_off_ns = READ_ONCE(engine->longest_irq_off_ns),
		.stalls = READ_ONCE(engine->stalls),
	};
}

/* May the selected drive be written to at its present density? */
int shugart_channel_check_writable(struct shugart_channel *channel)
{
	struct shugart_engine *engine = channel->controller->engine;
	struct shugart_drive *drive = channel->drive;
	bool high = shugart_drive_high_density(drive);
	struct shugart_mode mode = { high ? 500 : 250 };
	const char *why;

	if (shugart_drive_protected(drive))
		return shugart_fail(channel->log, -EROFS, "the disk is write-protected");
	if (!shugart_drive_has_density(drive, high))
		return shugart_fail(channel->log, -EIO, "the drive cannot write this density");
	if (shugart_drive_lacks_pin2(drive))
		return shugart_fail(
			channel->log, -EIO,
			"the drive needs pin 2 to write this density, and the board lacks that line");
	why = engine->ops->refuses(engine,
				   shugart_cell_ns(
					   shugart_mode_at(mode, shugart_index_period(drive))));
	return why ? shugart_fail(channel->log, -EIO, why) : 0;
}

/* As shugart_channel_check_writable(), and can the engine write a track in @mode? */
int shugart_channel_check_mode(struct shugart_channel *channel, struct shugart_mode mode)
{
	struct shugart_engine *engine = channel->controller->engine;
	const char *why = engine->ops->refuses(engine, shugart_class_cell_ns(mode));

	return shugart_channel_check_writable(channel) ?:
		       why			       ? shugart_fail(channel->log, -EIO, why) :
							 0;
}

/*
 * Call after keeping the CPU for @busy_ns, to leave it to other tasks for up to @most_ns. Only
 * shugart_channel_finish_break() waits, so the break may go by during a seek.
 */
void shugart_channel_begin_break(struct shugart_channel *channel, u32 busy_ns, u32 most_ns)
{
	if (shugart_abilities(channel)->cpu_timed)
		channel->controller->break_ends = ktime_get() + min(busy_ns / BREAK_SHARE, most_ns);
}

void shugart_channel_finish_break(struct shugart_channel *channel)
{
	shugart_sleep_until(channel->controller->break_ends);
}

/* Keep in step with the index pulses that @capture has seen. Call once it has ended. */
void shugart_channel_note_index(struct shugart_channel *channel,
				const struct shugart_capture *capture)
{
	u32 i;

	for (i = 0; i < capture->edges; i++)
		shugart_index_note(channel->drive, capture->start + capture->edge_ns[i]);
}

/* The tracks may no longer be spaced as they were. */
void shugart_channel_forget_layout(struct shugart_channel *channel)
{
	channel->pitch = (struct shugart_pitch){};
}

/* The disk has left. */
void shugart_channel_forget_disk(struct shugart_channel *channel)
{
	shugart_channel_forget_layout(channel);
	memset(&channel->patterns, 0, sizeof(channel->patterns));
	memset(channel->position.after_format, 0, sizeof(channel->position.after_format));
	channel->position.warned_narrow = false;
	channel->stats.margin = 100;
}
