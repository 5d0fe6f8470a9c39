// SPDX-License-Identifier: GPL-2.0
/* Linux's SPI core: a thread that hands each message to the controller. */
#include "os/spi.h"

struct spi_controller the_spi_controller;
struct spi_device the_spi_device = { &the_spi_controller };

static struct kthread_worker *pump;
static struct kthread_work sending;
static struct spi_message *queued;

static void send(struct kthread_work *work)
{
	struct spi_message *message = queued;

	queued = NULL;
	message->status = the_spi_controller.transfer_one(&the_spi_controller, &the_spi_device,
							  message->transfer);
	message->complete(message->context);
}

int spi_register_controller(struct spi_controller *controller)
{
	pump = kthread_run_worker(0, "spi");
	kthread_init_work(&sending, send);
	return 0;
}

void spi_unregister_controller(struct spi_controller *controller)
{
	kthread_destroy_worker(pump);
}

int spi_async(struct spi_device *device, struct spi_message *message)
{
	assert(!queued);
	queued = message;
	kthread_queue_work(pump, &sending);
	return 0;
}
