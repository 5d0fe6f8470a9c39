// SPDX-License-Identifier: GPL-2.0
/* Takes a client's request apart, and answers those that move no flux. */
#include "shugartctl/serve/serve.h"

/* The version of the firmware that we answer as. Clients refuse one that is too old. */
#define FIRMWARE_MAJOR 1
#define FIRMWARE_MINOR 6
#define INFO_SIZE 32
#define DRIVE_CYLINDER_VALID 0x01
#define DRIVE_MOTOR_ON 0x02
#define BUS_TYPE_MAX 2
#define DELAYS_SIZE 16

static void put(struct server *server, u32 value, u32 size)
{
	for (; size--; value >>= 8)
		server->data[server->data_size++] = value;
}

static enum gw_status get_info(struct server *server)
{
	struct served_drive *drive = server->drive;

	if (server->args[0] == GW_INFO_FIRMWARE) {
		served_greet(drive);
		put(server, FIRMWARE_MAJOR, 1);
		put(server, FIRMWARE_MINOR, 1);
		put(server, true, 1); /* not a bootloader */
		put(server, GW_COMMANDS - 1, 1);
		put(server, NSEC_PER_SEC / GW_TICK_NS, 4);
	} else if (server->args[0] == GW_INFO_CURRENT_DRIVE) {
		if (!drive->selected)
			return GW_NO_UNIT;
		put(server, DRIVE_CYLINDER_VALID | (drive->motor ? DRIVE_MOTOR_ON : 0), 4);
		put(server, drive->track.position, 4);
	} else {
		return GW_BAD_COMMAND;
	}
	put(server, 0, INFO_SIZE - server->data_size);
	return GW_OKAY;
}

static enum gw_status seek_to(struct served_drive *drive, int cylinder, u32 actions)
{
	if (cylinder < 0 || cylinder >= drive->device.profile.cylinders)
		return GW_BAD_CYLINDER;
	drive->track.position = cylinder;
	return server_status(served_operate(drive, SHUGART_OPERATE_SEEK | actions));
}

static enum gw_status seek(struct server *server)
{
	const u8 *args = server->args;

	return seek_to(server->drive,
		       server->arg_count == 1 ? (s8)args[0] : (s16)get_unaligned_le16(args), 0);
}

static enum gw_status step_quietly(struct server *server)
{
	return seek_to(server->drive, 0, SHUGART_OPERATE_POLL);
}

static enum gw_status set_head(struct server *server)
{
	if (server->args[0] > 1)
		return GW_BAD_COMMAND;
	server->drive->track.head = server->args[0];
	return GW_OKAY;
}

/* The driver keeps to its profile's delays, whatever a client would like. */
static enum gw_status set_delays(struct server *server)
{
	return server->args[0] ? GW_BAD_COMMAND : GW_OKAY;
}

static enum gw_status get_delays(struct server *server)
{
	const struct shugart_profile *profile = &server->drive->device.profile;
	const u32 delays[DELAYS_SIZE / 2] = {
		5, /* after selecting, in us */
		profile->step_us,
		DIV_ROUND_UP(profile->settle_us, 1000),
		profile->spin_up_ms,
		SERVED_MOTOR_SECONDS * 1000,
		100, /* before a write, in us */
		profile->erase_us,
		500, /* for which INDEX may bounce, in us */
	};

	if (server->args[0] || server->args[1] > DELAYS_SIZE)
		return GW_BAD_COMMAND;
	for (u32 i = 0; i < ARRAY_SIZE(delays); i++)
		put(server, min_t(u32, delays[i], U16_MAX), 2);
	server->data_size = server->args[1];
	return GW_OKAY;
}

/* A client that names another drive must not get this one. */
static bool is_our_unit(const struct server *server)
{
	return !server->args[0] || server->args[0] == server->drive->number;
}

/* The motor runs on for the profile's idle time, as clients soon want it again. */
static enum gw_status set_motor(struct server *server)
{
	if (server->args[1] > 1)
		return GW_BAD_COMMAND;
	if (!is_our_unit(server))
		return GW_BAD_UNIT;
	server->drive->motor = server->args[1];
	return server->args[1] ?
		       server_status(served_operate(server->drive, SHUGART_OPERATE_MOTOR)) :
		       GW_OKAY;
}

static enum gw_status select_drive(struct server *server)
{
	enum gw_status status =
		is_our_unit(server) ? server_status(served_operate(server->drive, 0)) : GW_BAD_UNIT;

	server->drive->selected = !status;
	return status;
}

static enum gw_status deselect_drive(struct server *server)
{
	struct served_drive *drive = server->drive;

	/* A client that reads pin 34 deselects the drive between its looks. */
	if (!drive->change_is_read)
		served_accept_change(drive);
	drive->selected = false;
	return GW_OKAY;
}

/* Any known type of bus is accepted and ignored, as the device tree describes the cable. */
static enum gw_status set_bus_type(struct server *server)
{
	return server->args[0] > BUS_TYPE_MAX ? GW_BAD_COMMAND : GW_OKAY;
}

static enum shugart_flux_density density_at(const struct served_drive *drive, bool level)
{
	return level == (drive->device.status.pin2 == SHUGART_PIN2_LOW_IS_HIGH) ?
		       SHUGART_FLUX_DOUBLE :
		       SHUGART_FLUX_HIGH;
}

/* If the drive ignores the density pin, the density still follows the disk and the flux. */
static enum gw_status set_pin(struct server *server)
{
	struct served_drive *drive = server->drive;

	if (server->args[1] > 1)
		return GW_BAD_COMMAND;
	if (server->args[0] != GW_PIN_DENSITY)
		return GW_BAD_PIN;
	if (drive->device.status.pin2 != SHUGART_PIN2_NONE &&
	    drive->device.status.pin2 != SHUGART_PIN2_THREE_MODE)
		drive->track.density = density_at(drive, server->args[1]);
	return GW_OKAY;
}

/* A pin is low when it is asserted. A change of disk shows at least once. */
static enum gw_status get_pin(struct server *server)
{
	struct served_drive *drive = server->drive;
	const u8 pin = server->args[0];
	const bool has_change = drive->device.status.pin34 == SHUGART_PIN34_DISK_CHANGE ||
				drive->device.status.pin34 == SHUGART_PIN34_AUTO;
	enum gw_status status;

	if (pin == GW_PIN_DENSITY || pin == GW_PIN_TRACK0) {
		put(server,
		    pin == GW_PIN_TRACK0 ? !!drive->track.position :
					   drive->track.density != density_at(drive, false),
		    1);
		return GW_OKAY;
	}
	if (pin != GW_PIN_PROTECT && (pin != GW_PIN_CHANGE || !has_change))
		return GW_BAD_PIN;
	status = server_status(served_operate(drive, 0));
	if (pin == GW_PIN_PROTECT) {
		put(server, !(drive->sensed & SHUGART_SENSED_PROTECTED), 1);
	} else if (!status) {
		drive->change_is_shown = drive->sensed & SHUGART_SENSED_CHANGE ||
					 (drive->changed && !drive->change_is_shown);
		put(server, !drive->change_is_shown, 1);
		served_accept_change(drive);
		drive->change_is_read = true;
	}
	return status;
}

static enum gw_status get_flux_status(struct server *server)
{
	return server->flux_status;
}

static enum gw_status reset(struct server *server)
{
	served_reset(server->drive);
	return GW_OKAY;
}

static const struct {
	enum gw_status (*handle)(struct server *server);
	u8 fewest, most; /* bytes of arguments */
	bool needs_drive;
} commands[GW_COMMANDS] = {
	[GW_GET_INFO] = { get_info, 1, 1 },
	[GW_SEEK] = { seek, 1, 2, true },
	[GW_HEAD] = { set_head, 1, 1 },
	[GW_SET_PARAMS] = { set_delays, 1, 1 + DELAYS_SIZE },
	[GW_GET_PARAMS] = { get_delays, 2, 2 },
	[GW_MOTOR] = { set_motor, 2, 2 },
	[GW_READ_FLUX] = { server_read_flux, 6, 10, true },
	[GW_WRITE_FLUX] = { server_write_flux, 2, 6, true },
	[GW_GET_FLUX_STATUS] = { get_flux_status },
	[GW_SELECT] = { select_drive, 1, 1 },
	[GW_DESELECT] = { deselect_drive },
	[GW_SET_BUS_TYPE] = { set_bus_type, 1, 1 },
	[GW_SET_PIN] = { set_pin, 2, 2 },
	[GW_RESET] = { reset },
	[GW_ERASE_FLUX] = { server_erase_flux, 4, 4, true },
	[GW_GET_PIN] = { get_pin, 1, 1 },
	[GW_NO_CLICK_STEP] = { step_quietly, 0, 0, true },
};

static enum link_event read_all(struct link *link, u8 *bytes, size_t size, bool is_first)
{
	enum link_event event = LINK_OKAY;

	for (size_t count = size; size && !event; count = size) {
		event = link_read(link, bytes, &count, is_first);
		bytes += count;
		size -= count;
	}
	return event;
}

/* The bytes after nonsense could pass for a write, so deselect the drive. */
static enum gw_status refuse_nonsense(struct server *server)
{
	server->drive->selected = false;
	link_discard(server->link);
	return GW_BAD_COMMAND;
}

static enum gw_status handle(struct server *server)
{
	const u8 number = server->command;
	u8 length = 0;

	server->event = read_all(server->link, &length, 1, false);
	if (server->event)
		return GW_BAD_COMMAND;
	server->arg_count = length - 2;
	if (number >= GW_COMMANDS || !commands[number].handle || length < 2 ||
	    server->arg_count < commands[number].fewest ||
	    server->arg_count > commands[number].most)
		return refuse_nonsense(server);

	server->event = read_all(server->link, server->args, server->arg_count, false);
	if (server->event)
		return GW_BAD_COMMAND;
	if (commands[number].needs_drive && !server->drive->selected)
		return GW_NO_UNIT;
	return commands[number].handle(server);
}

/* Wait for one request, and answer it. */
enum link_event server_answer(struct server *server)
{
	struct served_drive *drive = server->drive;
	bool begun;

	memset(server->args, 0, sizeof(server->args));
	server->data_size = 0;
	server->answered = false;
	server->event = read_all(server->link, &server->command, 1, true);
	begun = !server->event;
	if (begun)
		server_reply(server, handle(server));

	if (server->event >= LINK_RESET)
		served_reset(drive);
	else if (server->event && begun)
		drive->selected = false;
	return server->event;
}
