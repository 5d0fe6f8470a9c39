// SPDX-License-Identifier: GPL-2.0
/* The USB function, through FunctionFS: its descriptors, its control requests and its two pipes. */
#include <asm/byteorder.h>
#include <err.h>
#include <linux/usb/functionfs.h>
#include <unistd.h>

#include "shugart-usb/usb.h"

#define SUBCLASS_SCSI 0x06
#define PROTOCOL_BULK_ONLY 0x50
#define REQUEST_MAX_LUN 0xfe
#define REQUEST_RESET 0xff

struct interface {
	struct usb_interface_descriptor own;
	struct usb_endpoint_descriptor_no_audio to_pc, from_pc;
} __packed;

static struct interface describe_interface(u16 packet_size)
{
	return (struct interface){
		{ USB_DT_INTERFACE_SIZE, USB_DT_INTERFACE, .bNumEndpoints = 2,
		  .bInterfaceClass = USB_CLASS_MASS_STORAGE, .bInterfaceSubClass = SUBCLASS_SCSI,
		  .bInterfaceProtocol = PROTOCOL_BULK_ONLY },
		{ USB_DT_ENDPOINT_SIZE, USB_DT_ENDPOINT, USB_DIR_IN | 1, USB_ENDPOINT_XFER_BULK,
		  htole16(packet_size) },
		{ USB_DT_ENDPOINT_SIZE, USB_DT_ENDPOINT, USB_DIR_OUT | 2, USB_ENDPOINT_XFER_BULK,
		  htole16(packet_size) },
	};
}

static bool write_descriptors(int control)
{
	const struct {
		struct usb_functionfs_descs_head_v2 head;
		__le32 counts[2];
		struct interface full_speed, high_speed;
	} __packed descriptors = {
		{ htole32(FUNCTIONFS_DESCRIPTORS_MAGIC_V2), htole32(sizeof(descriptors)),
		  htole32(FUNCTIONFS_HAS_FS_DESC | FUNCTIONFS_HAS_HS_DESC) },
		{ htole32(3), htole32(3) },
		describe_interface(64),
		describe_interface(512),
	};
	const struct usb_functionfs_strings_head no_strings = { htole32(FUNCTIONFS_STRINGS_MAGIC),
								htole32(sizeof(no_strings)) };

	return write(control, &descriptors, sizeof(descriptors)) > 0 &&
	       write(control, &no_strings, sizeof(no_strings)) > 0;
}

/* The signal ends a transfer. It is repeated, as the server may be just about to begin one. */
static void end_command(struct port *port)
{
	port->resets++;
	while (port->is_waiting && port->resets_heeded != port->resets) {
		pthread_kill(port->server, SIGUSR1);
		usleep(1000);
	}
}

/* A transfer in the request's direction answers it, and one in the other refuses it. */
static ssize_t answer_request(struct port *port, const struct usb_ctrlrequest *request)
{
	const bool is_ours = (request->bRequestType & USB_TYPE_MASK) == USB_TYPE_CLASS;
	const bool to_pc = request->bRequestType & USB_DIR_IN;
	u8 last_unit = 0;

	if (is_ours && to_pc && request->bRequest == REQUEST_MAX_LUN) {
		/* A PC asks this when it finds the device, and not after a mere reset. */
		port->has_new_pc = true;
		return write(port->control, &last_unit, 1);
	}
	if (is_ours && !to_pc && request->bRequest == REQUEST_RESET) {
		end_command(port);
		return read(port->control, &last_unit, 0);
	}
	return to_pc ? read(port->control, &last_unit, 0) : write(port->control, &last_unit, 0);
}

static void *serve_control(void *context)
{
	struct port *port = context;

	for (;;) {
		struct usb_functionfs_event event;

		if (read(port->control, &event, sizeof(event)) < 0) {
			/* The PC has given up on a request, or sent another. */
			if (errno != EIDRM && errno != EINTR && errno != EL2HLT)
				err(STATUS_FAILED, "cannot read the USB port's events");
		} else if (event.type == FUNCTIONFS_SETUP) {
			answer_request(port, &event.u.setup);
		} else if (event.type == FUNCTIONFS_DISABLE) {
			end_command(port);
		}
	}
}

static void do_nothing(int number)
{
}

static int open_endpoint(const char *directory, u32 number)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/ep%u", directory, number);
	fd = open(path, O_RDWR | O_CLOEXEC);
	return fd < 0 ? fail("%s: %m", path) : fd;
}

/* @directory is where FunctionFS is mounted. The calling thread becomes the server. */
int port_open(struct port *port, const char *directory)
{
	pthread_t thread;

	port->control = open_endpoint(directory, 0);
	if (port->control < 0)
		return -1;
	if (!write_descriptors(port->control))
		return fail("%s refuses the descriptors: %m", directory);
	port->to_pc = open_endpoint(directory, 1);
	port->from_pc = open_endpoint(directory, 2);
	if (port->to_pc < 0 || port->from_pc < 0)
		return -1;
	port->server = pthread_self();
	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = do_nothing }, NULL);
	errno = pthread_create(&thread, NULL, serve_control, port);
	return errno ? fail("cannot start a thread: %m") : 0;
}

void port_begin_command(struct port *port)
{
	port->resets_heeded = port->resets;
}

/* Fails if the PC has reset the device, or been unplugged, since the command began. */
ssize_t port_transfer(struct port *port, int endpoint, void *data, size_t size)
{
	ssize_t done = -1;

	port->is_waiting = true;
	if (port->resets_heeded == port->resets)
		done = endpoint == port->to_pc ? write(endpoint, data, size) :
						 read(endpoint, data, size);
	port->is_waiting = false;
	return done;
}

/* A transfer in the wrong direction halts a pipe, which has the PC reset the device. */
void port_stall(struct port *port)
{
	u8 byte = 0;

	if (read(port->to_pc, &byte, 1) >= 0 || write(port->from_pc, &byte, 1) >= 0)
		warnx("cannot halt the USB pipes");
}
