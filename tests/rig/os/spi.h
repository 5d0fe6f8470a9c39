/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's SPI core, with room for one controller, one device and one message. */
#ifndef RIG_OS_SPI_H
#define RIG_OS_SPI_H

#include "os/device.h"
#include "os/threads.h"

#define SPI_CPHA 1

struct spi_transfer {
	const void *tx_buf;
	void *rx_buf;
	u32 len, speed_hz, effective_speed_hz;
};

struct spi_message {
	struct spi_transfer *transfer;
	void (*complete)(void *context);
	void *context;
	int status;
};

struct spi_device {
	struct spi_controller *controller;
	u32 mode;
};

struct spi_controller {
	int bus_num, num_chipselect;
	u32 mode_bits;
	int (*transfer_one)(struct spi_controller *controller, struct spi_device *device,
			    struct spi_transfer *transfer);
	size_t (*max_transfer_size)(struct spi_device *device);
};

struct spi_board_info {
	const char *modalias;
	u32 max_speed_hz;
	const struct software_node *swnode;
};

extern struct spi_controller the_spi_controller;
extern struct spi_device the_spi_device;

int spi_register_controller(struct spi_controller *controller);
void spi_unregister_controller(struct spi_controller *controller);
int spi_async(struct spi_device *device, struct spi_message *message);

#define __spi_alloc_controller(parent, size, target) (&the_spi_controller)
#define spi_controller_put(controller)
#define spi_new_device(controller, info) ((void)(info), true)
#define spi_setup(device) 0
#define spi_max_transfer_size(device) the_spi_controller.max_transfer_size(device)
#define spi_message_init_with_transfers(message, transfer, count) \
	(*(message) = (struct spi_message){ transfer })

#endif
