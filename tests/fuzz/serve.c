// SPDX-License-Identifier: GPL-2.0
/*
 * The server's parser, between a stand-in for the link and one for the driver. The first byte
 * chooses the server's mode and the disk's state, and the rest is what a client sends.
 */
#include <unistd.h>

#include "fuzz.h"
#include "shugartctl/serve/serve.h"

#define CYLINDERS 80
/* A client may ask for hours of flux, so the drive fails after this many captures. */
#define CAPTURES_MAX 6

enum { WRITABLE = 1, PROTECTED = 2, NO_INDEX = 4, EMPTY = 8, SWAPPED = 16, SILENCES = 32 };

static u8 state;
static const u8 *input;
static size_t left;
static u8 output[64];
static size_t sent;
static u32 captures, calls;

/* With SILENCES, the byte 0xfe stands for a client that stops for a while. */
enum link_event link_read(struct link *link, u8 *bytes, size_t *size, bool is_first)
{
	if (!left)
		return LINK_RESET;
	left--;
	*size = 1;
	*bytes = *input++;
	return state & SILENCES && *bytes == 0xfe ? LINK_SILENT : LINK_OKAY;
}

enum link_event link_write(struct link *link, const u8 *bytes, size_t size)
{
	if (sent + size <= sizeof(output))
		memcpy(output + sent, bytes, size);
	sent += size;
	return LINK_OKAY;
}

enum link_event link_take_last(struct link *link, size_t unread)
{
	return LINK_OKAY;
}

enum link_event link_check(struct link *link)
{
	return LINK_OKAY;
}

void link_discard(struct link *link)
{
}

double seconds(void)
{
	return 0;
}

int device_open(struct device *device, const char *name, int flags)
{
	assert(flags & O_EXCL || flags == IOCTL_ONLY);
	device->profile = (struct shugart_profile){ .cylinders = CYLINDERS };
	device->status.pin2 = SHUGART_PIN2_LOW_IS_HIGH;
	device->status.pin34 = SHUGART_PIN34_DISK_CHANGE;
	device->fd = open("/dev/null", flags & O_ACCMODE);
	return 0;
}

void device_close(struct device *device)
{
	if (device->fd >= 0)
		close(device->fd);
	device->fd = -1;
}

static int refuse(int code)
{
	errno = code;
	return fail("%m");
}

static void check_track(struct shugart_flux_track track)
{
	assert(track.position < CYLINDERS && track.head < 2 && track.density <= SHUGART_FLUX_HIGH);
}

static int capture(struct shugart_capture_flux *request)
{
	const bool blind = request->flags & SHUGART_CAPTURE_NO_INDEX;
	u16 *ns = (u16 *)(unsigned long)request->intervals;

	check_track(request->track);
	assert(request->length_ns);
	if (state & EMPTY || (state & NO_INDEX && !blind))
		return refuse(ENOMEDIUM);
	if (++captures > CAPTURES_MAX)
		return refuse(EIO);
	request->count = min_t(u32, request->length_ns, 240 * NSEC_PER_MSEC) / 60000;
	for (u32 i = 0; i < request->count; i++)
		ns[i] = i % 7 ? SHUGART_NO_PULSE : 26790;
	request->start_ns = (u64)captures * 241 * NSEC_PER_MSEC;
	request->period_ns = blind ? 0 : SHUGART_PERIOD_300_NS;
	request->edges = !blind;
	request->edge_ns[0] = SHUGART_PERIOD_300_NS - request->start_ns % SHUGART_PERIOD_300_NS;
	return 0;
}

/* What the driver would refuse must not get that far. */
static void check_write(const struct shugart_write_flux *request)
{
	const u16 *ns = (u16 *)(unsigned long)request->intervals;
	u64 length_ns = 0;

	check_track(request->track);
	assert(request->count && request->count <= SHUGART_MAX_WRITE_FLUX);
	assert(ns[request->count - 1] != SHUGART_NO_PULSE);
	assert(request->start_ns < request->period_ns);
	for (u32 i = 0; i < request->count; i++) {
		assert(!i || ns[i] >= SHUGART_MIN_INTERVAL_NS || ns[i - 1] == SHUGART_NO_PULSE);
		length_ns += ns[i];
	}
	assert(length_ns <= (u64)request->period_ns / 100 * SHUGART_MAX_WRITE_PERCENT);
}

int device_call(struct device *device, unsigned long request, void *arg)
{
	struct shugart_operate *operate = arg;

	assert(device->fd >= 0);
	if (request == SHUGART_CAPTURE_FLUX)
		return capture(arg);
	if (request == SHUGART_OPERATE) {
		assert(operate->position < CYLINDERS);
		operate->sensed = state & PROTECTED ? SHUGART_SENSED_PROTECTED : 0;
		operate->generation = state & SWAPPED ? ++calls / 4 : 0;
		return 0;
	}
	assert((state & (WRITABLE | PROTECTED)) == WRITABLE);
	if (request == SHUGART_WRITE_FLUX)
		check_write(arg);
	else
		check_track(((struct shugart_erase_track *)arg)->track);
	return 0;
}

static void play(struct server *server, const u8 *bytes, size_t size)
{
	input = bytes;
	left = size;
	sent = 0;
	while (server_answer(server) < LINK_RESET)
		continue;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const u8 next_client[] = { GW_GET_INFO, 3, 0, GW_ERASE_FLUX, 6, 1, 1, 1, 1 };
	static struct link link;
	struct served_drive drive = { .device.fd = -1 };
	struct server server = { &link, &drive };

	if (!size)
		return 0;
	state = *data;
	drive.writable = state & WRITABLE;
	captures = 0;
	calls = 0;
	play(&server, data + 1, size - 1);

	/* The next client is greeted, and finds no drive selected. */
	assert(drive.device.fd < 0 && !drive.motor);
	play(&server, next_client, sizeof(next_client));
	assert(sent == 2 + SERVER_DATA_MAX + 2 && output[1] == GW_OKAY);
	assert(output[sent - 1] == GW_NO_UNIT);
	return 0;
}
