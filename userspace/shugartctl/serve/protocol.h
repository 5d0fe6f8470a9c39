/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The numbers of Greaseweazle's serial protocol. A request is a command, its whole length
 * and its arguments. A reply is the command, a status and, if that is GW_OKAY, any data.
 * Numbers are little-endian, and a client waits for each reply before its next request.
 */
#ifndef SHUGARTCTL_SERVE_PROTOCOL_H
#define SHUGARTCTL_SERVE_PROTOCOL_H

/* A device chooses its own clock. With this one, MFM's intervals mostly take one byte. */
#define GW_TICK_NS 25

enum gw_command {
	GW_GET_INFO = 0,
	GW_SEEK = 2,
	GW_HEAD = 3,
	GW_SET_PARAMS = 4,
	GW_GET_PARAMS = 5,
	GW_MOTOR = 6,
	GW_READ_FLUX = 7,
	GW_WRITE_FLUX = 8,
	GW_GET_FLUX_STATUS = 9,
	GW_SELECT = 12,
	GW_DESELECT = 13,
	GW_SET_BUS_TYPE = 14,
	GW_SET_PIN = 15,
	GW_RESET = 16,
	GW_ERASE_FLUX = 17,
	GW_GET_PIN = 20,
	GW_NO_CLICK_STEP = 22,
	GW_COMMANDS
};

enum gw_status {
	GW_OKAY = 0,
	GW_BAD_COMMAND = 1,
	GW_NO_INDEX = 2,
	GW_NO_TRACK0 = 3,
	GW_WRITE_PROTECTED = 6,
	GW_NO_UNIT = 7,
	GW_BAD_UNIT = 9,
	GW_BAD_PIN = 10,
	GW_BAD_CYLINDER = 11,
};

enum gw_info { GW_INFO_FIRMWARE = 0, GW_INFO_CURRENT_DRIVE = 7 };

enum gw_pin { GW_PIN_DENSITY = 2, GW_PIN_TRACK0 = 26, GW_PIN_PROTECT = 28, GW_PIN_CHANGE = 34 };

#endif
