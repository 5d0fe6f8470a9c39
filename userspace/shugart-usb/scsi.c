// SPDX-License-Identifier: GPL-2.0
/* The SCSI commands that PCs send to a removable disk. */
#include <scsi/scsi.h>

#include "shugart-usb/usb.h"

#define READ_FORMAT_CAPACITIES 0x23
#define PAGE_CACHING 0x08
#define PAGE_FLEXIBLE_DISK 0x05
#define PAGE_ALL 0x3f

typedef enum sense (*handler_t)(struct target *target, struct command *command);

static void put_be(u8 *at, u32 bytes, u32 value)
{
	for (; bytes--; value >>= 8)
		at[bytes] = value;
}

/* The PC gets no more than it has @allowed for in the command. */
static enum sense reply(struct command *command, const void *data, u32 size, u32 allowed)
{
	command->used = min3(size, allowed, command->room);
	memcpy(command->data, data, command->used);
	return SENSE_NONE;
}

static enum sense inquiry(struct target *target, struct command *command)
{
	/* A removable disk that follows SCSI-2, and its maker, model and revision. */
	static const char data[] = "\x00\x80\x02\x02\x1f\x00\x00\x00Shugart Floppy drive    0001";

	if (command->block[1] & 1 || command->block[2])
		return SENSE_BAD_FIELD;
	return reply(command, data, sizeof(data) - 1, get_unaligned_be16(command->block + 3));
}

static enum sense request_sense(struct target *target, struct command *command)
{
	const bool has_block = target->sense == SENSE_READ_ERROR ||
			       target->sense == SENSE_WRITE_ERROR;
	u8 data[18] = { has_block ? 0xf0 : 0x70, [2] = target->sense >> 16, [7] = 10 };

	put_be(data + 3, 4, has_block ? target->failed_block : 0);
	put_be(data + 12, 2, target->sense);
	return reply(command, data, sizeof(data), command->block[4]);
}

/* Every write has been verified before its status, so a flush has nothing left to do. */
static enum sense test_unit_ready(struct target *target, struct command *command)
{
	return medium_check(&target->medium);
}

static enum sense check_format(struct medium *medium)
{
	return medium_check(medium) ?: medium_blocks(medium) ? SENSE_NONE : SENSE_UNKNOWN_FORMAT;
}

static enum sense read_capacity(struct target *target, struct command *command)
{
	const enum sense sense = check_format(&target->medium);
	u8 data[8];

	if (sense)
		return sense;
	target->medium.is_sized = true;
	put_be(data, 4, medium_blocks(&target->medium) - 1);
	put_be(data + 4, 4, DEVICE_BLOCK);
	return reply(command, data, sizeof(data), sizeof(data));
}

/* One descriptor, which says that the disk is formatted and how large it is. */
static enum sense read_format_capacities(struct target *target, struct command *command)
{
	const enum sense sense = check_format(&target->medium);
	u8 data[12] = { [3] = 8, [8] = 2 };

	if (sense)
		return sense;
	target->medium.is_sized = true;
	put_be(data + 4, 4, medium_blocks(&target->medium));
	put_be(data + 9, 3, DEVICE_BLOCK);
	return reply(command, data, sizeof(data), get_unaligned_be16(command->block + 7));
}

static u32 put_flexible_disk_page(const struct device *disk, u8 *page)
{
	const struct shugart_geometry *geometry = &disk->status.geometry;

	page[0] = PAGE_FLEXIBLE_DISK;
	page[1] = 30;
	put_be(page + 2, 2, geometry->side->mode.kbps);
	page[4] = geometry->heads;
	page[5] = geometry->side->sectors * shugart_sector_bytes(geometry->side->size_code) /
		  DEVICE_BLOCK;
	put_be(page + 6, 2, DEVICE_BLOCK);
	put_be(page + 8, 2, geometry->cylinders);
	put_be(page + 28, 2, shugart_period_is_360(disk->status.period_ns) ? 360 : 300);
	return 2 + page[1];
}

/* The header has the write protection. The caching page says that no write is held back. */
static enum sense mode_sense(struct target *target, struct command *command)
{
	const enum sense sense = medium_check(&target->medium);
	const bool is_long = *command->block == MODE_SENSE_10;
	const bool asks_what_may_change = command->block[2] >> 6 == 1;
	const u8 page = command->block[2] & PAGE_ALL;
	u32 size = is_long ? 8 : 4;
	u8 data[64] = {};

	if (sense)
		return sense;
	if (page != PAGE_ALL && page != PAGE_FLEXIBLE_DISK && page != PAGE_CACHING)
		return SENSE_BAD_FIELD;
	if (page != PAGE_CACHING && !asks_what_may_change && medium_blocks(&target->medium))
		size += put_flexible_disk_page(&target->medium.hold.disk, data + size);
	if (page != PAGE_FLEXIBLE_DISK) {
		data[size] = PAGE_CACHING;
		data[size + 1] = 10;
		size += 12;
	}
	put_be(data, 1 + is_long, size - 1 - is_long);
	data[2 + is_long] = target->medium.is_writable ? 0 : 0x80;
	return reply(command, data, size,
		     is_long ? get_unaligned_be16(command->block + 7) : command->block[4]);
}

static enum sense prevent_or_allow_removal(struct target *target, struct command *command)
{
	medium_lock(&target->medium, command->block[4] & 1);
	return SENSE_NONE;
}

/* The disk comes out by hand. After an eject, the PC does not see it until it has. */
static enum sense start_or_stop(struct target *target, struct command *command)
{
	const bool start = command->block[4] & 1, load_or_eject = command->block[4] & 2;
	struct medium *medium = &target->medium;

	if (load_or_eject && !start && medium->is_locked)
		return SENSE_REMOVAL_PREVENTED;
	if (load_or_eject)
		medium->is_ejected = !start;
	if (!start)
		hold_stop_motor(&medium->hold);
	return SENSE_NONE;
}

/* READ, WRITE and VERIFY. The last reads, and gives the PC nothing. */
static enum sense transfer(struct target *target, struct command *command)
{
	const u8 *block = command->block, code = *block;
	const bool asks_to_compare = code == VERIFY && block[1] & 6;
	struct medium *medium = &target->medium;
	struct run run = { code == WRITE_10 || code == WRITE_12, get_unaligned_be32(block + 2),
			   code >= READ_12 ? get_unaligned_be32(block + 6) :
					     get_unaligned_be16(block + 7) };
	const u32 room = run.write ? command->given : command->room;
	enum sense sense = check_format(medium);

	if (sense)
		return sense;
	if ((u64)run.first + run.count > medium_blocks(medium))
		return SENSE_OUT_OF_RANGE;
	if (asks_to_compare || (code != VERIFY && run.count * DEVICE_BLOCK > room))
		return SENSE_BAD_FIELD;
	sense = medium_transfer(medium, &run, command->data);
	target->failed_block = run.first + run.done;
	if (code != VERIFY && (!sense || sense == SENSE_READ_ERROR || sense == SENSE_WRITE_ERROR))
		command->used = run.done * DEVICE_BLOCK;
	return sense;
}

/* Returns false if it has failed. The PC then asks why. */
bool scsi_execute(struct target *target, struct command *command)
{
	static const handler_t handlers[U8_MAX + 1] = {
		[TEST_UNIT_READY] = test_unit_ready,
		[REQUEST_SENSE] = request_sense,
		[INQUIRY] = inquiry,
		[MODE_SENSE] = mode_sense,
		[START_STOP] = start_or_stop,
		[ALLOW_MEDIUM_REMOVAL] = prevent_or_allow_removal,
		[READ_FORMAT_CAPACITIES] = read_format_capacities,
		[READ_CAPACITY] = read_capacity,
		[READ_10] = transfer,
		[WRITE_10] = transfer,
		[VERIFY] = transfer,
		[SYNCHRONIZE_CACHE] = test_unit_ready,
		[MODE_SENSE_10] = mode_sense,
		[READ_12] = transfer,
		[WRITE_12] = transfer,
	};
	const handler_t handler = handlers[*command->block];

	target->sense = handler ? handler(target, command) : SENSE_BAD_COMMAND;
	return !target->sense;
}
