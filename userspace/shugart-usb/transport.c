// SPDX-License-Identifier: GPL-2.0
/*
 * USB's Bulk-Only Transport: a command, its data, and then its status. All of a write's data has
 * come before any of it goes to the disk, so a cable that is pulled leaves no part of a sector.
 */
#include "shugart-usb/usb.h"

/* FunctionFS allocates a buffer for each transfer. This is a whole number of packets. */
#define CHUNK 16384
#define PACKET_MAX 512
#define TO_PC 0x80

enum { PASSED, FAILED };

struct command_wrapper {
	char magic[4];
	__le32 tag, length;
	u8 flags, unit, block_length;
	u8 block[16];
} __packed;

struct status_wrapper {
	char magic[4];
	__le32 tag, residue;
	u8 status;
} __packed;

static bool receive_wrapper(struct port *port, struct command_wrapper *wrapper)
{
	u8 packet[PACKET_MAX];
	const ssize_t size = port_transfer(port, port->from_pc, packet, sizeof(packet));

	if (size <= 0)
		return false;
	memcpy(wrapper, packet, sizeof(*wrapper));
	if (size == sizeof(*wrapper) && !memcmp(wrapper->magic, "USBC", 4) && !wrapper->unit &&
	    wrapper->block_length <= sizeof(wrapper->block))
		return true;
	port_stall(port);
	return false;
}

/* Move @length bytes. Beyond the first @kept they are zeros, or are thrown away. */
static bool move_data(struct port *port, int endpoint, u8 *data, u32 kept, u32 length)
{
	for (u32 done = 0, size; done < length; done += size) {
		const u32 real = done < kept ? min_t(u32, kept - done, CHUNK) : 0;
		u8 chunk[CHUNK] = {};

		size = min_t(u32, length - done, CHUNK);
		if (real && endpoint == port->to_pc)
			memcpy(chunk, data + done, real);
		if (port_transfer(port, endpoint, chunk, size) != size)
			return false;
		if (real && endpoint == port->from_pc)
			memcpy(data + done, chunk, real);
	}
	return true;
}

/* Serve one command. If it is cut short, the PC gets no status, and so knows that it has failed. */
void transport_serve(struct port *port, struct target *target, u8 *data)
{
	struct status_wrapper reply = { { 'U', 'S', 'B', 'S' } };
	struct command command = { .data = data };
	struct command_wrapper wrapper;
	u32 length;

	port_begin_command(port);
	if (!receive_wrapper(port, &wrapper))
		return;
	length = le32toh(wrapper.length);
	memcpy(command.block, wrapper.block, wrapper.block_length);
	*(wrapper.flags & TO_PC ? &command.room : &command.given) = min_t(u32, length, DATA_MAX);
	if (command.given && !move_data(port, port->from_pc, data, command.given, length))
		return;
	if (atomic_exchange(&port->has_new_pc, false))
		medium_lock(&target->medium, false);

	reply.status = scsi_execute(target, &command) ? PASSED : FAILED;
	if (command.room && !move_data(port, port->to_pc, data, command.used, length))
		return;
	reply.tag = wrapper.tag;
	reply.residue = htole32(length - command.used);
	port_transfer(port, port->to_pc, &reply, sizeof(reply));
}
