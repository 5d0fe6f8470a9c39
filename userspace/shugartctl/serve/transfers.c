// SPDX-License-Identifier: GPL-2.0
/*
 * The requests that read, write and erase a track. Each is acknowledged, and ends with a
 * 0 or a status; clients then ask how it went with GW_GET_FLUX_STATUS.
 */
#include "shugartctl/serve/serve.h"

#define LINGER_NS (500 * NSEC_PER_USEC)
/* A read with neither limit lasts about this long on a Greaseweazle. */
#define UNLIMITED_NS (30LL * NSEC_PER_SEC)
/* Sending holds up the next capture, so it waits until the stream has this many intervals. */
#define HOLD_INTERVALS 1000000
/* An index pulse may yet be added this many intervals before the stream's firm part ends. */
#define EDGE_INTERVALS 1000

static s64 ticks_arg(const struct server *server, u32 offset)
{
	return (s64)get_unaligned_le32(server->args + offset) * GW_TICK_NS;
}

/*
 * Send flux, after the acknowledgement if that is still due. FloppyBridge waits seconds for the
 * acknowledgement, but after it gives up on a pause that is shorter than a capture.
 */
static void send_flux(struct server *server, struct recording *recording, struct flux_coder *coder,
		      u32 count)
{
	u8 *bytes __auto_free = NULL;
	struct stream *stream = &recording->joiner.stream;

	bytes = must_reallocarray(NULL, count + stream->edges - coder->edges, CODING_BYTES_MAX);
	server_reply(server, GW_OKAY);
	server_send(server, bytes,
		    coding_encode(coder, stream, count, recording_end(recording), bytes));
}

static int send_recording(struct server *server, struct recording *recording)
{
	struct stream *stream = &recording->joiner.stream;
	struct flux_coder coder = {};
	int more;

	while ((more = served_record(server->drive, recording)) > 0 && !server->event) {
		server->event = link_check(server->link);
		if (stream->firm < HOLD_INTERVALS)
			continue;
		send_flux(server, recording, &coder, stream->firm - EDGE_INTERVALS);
		stream_drop(stream, stream->firm - EDGE_INTERVALS);
	}
	if (more)
		return more;
	send_flux(server, recording, &coder, stream->count);
	if (stream->holes)
		fprintf(stderr,
			"shugartctl: cylinder %u head %u: its flux has holes, from stalls or between captures\n",
			recording->track.position, recording->track.head);
	return 0;
}

enum gw_status server_read_flux(struct server *server)
{
	struct recording recording = {
		.length_ns = ticks_arg(server, 0),
		.edges = get_unaligned_le16(server->args + 4),
		.linger_ns = server->arg_count > 6 ? ticks_arg(server, 6) : LINGER_NS,
	};

	if (!recording.length_ns && !recording.edges)
		recording.length_ns = UNLIMITED_NS;
	server->flux_status = server_status(send_recording(server, &recording));
	joiner_free(&recording.joiner);
	server_reply(server, GW_OKAY);
	server_send(server, (const u8 *)"", 1);
	return GW_OKAY;
}

/* Receive flux up to its final 0. If it is too long, *@size says so and @bytes has its start. */
static enum link_event receive_flux(struct link *link, u8 bytes[CODING_WRITE_BYTES], size_t *size)
{
	for (*size = 0;;) {
		u8 chunk[1024];
		size_t count = sizeof(chunk);
		enum link_event event = link_read(link, chunk, &count, false);
		size_t length = event ? 0 : strnlen((char *)chunk, count);

		if (*size + length <= CODING_WRITE_BYTES)
			memcpy(bytes + *size, chunk, length);
		*size = min_t(size_t, *size + length, CODING_WRITE_BYTES + 1);
		if (event || length < count)
			return event ?: link_take_last(link, count - length);
	}
}

static int write_flux(struct server *server, const u8 *bytes, size_t size)
{
	struct pulses *pulses __auto_free = must_reallocarray(NULL, 1, sizeof(*pulses));
	/* A hard-sectored track starts at the first sector's hole, half a sector after the index. */
	const struct placing placing = { server->args[0], server->args[1],
					 min(ticks_arg(server, 2) / 2, NSEC_PER_SEC) };

	errno = EINVAL;
	if (size > CODING_WRITE_BYTES)
		return fail("the flux to write has more than %d bytes", CODING_WRITE_BYTES);
	if (coding_decode(bytes, size, pulses) || served_check_writable(server->drive))
		return -1;
	return served_write(server->drive, pulses, placing);
}

/* Acknowledge a write or an erasure, if the disk allows it. */
static enum gw_status begin_change(struct server *server)
{
	server->flux_status = server_status(served_check_writable(server->drive));
	if (server->flux_status)
		return server->flux_status;
	server_reply(server, GW_OKAY);
	server->flux_status = GW_BAD_COMMAND;
	return server->event ? GW_BAD_COMMAND : GW_OKAY;
}

static enum gw_status finish(struct server *server, int err)
{
	const u8 status = server_status(err);

	server->flux_status = status;
	server_send(server, &status, 1);
	return GW_OKAY;
}

/* Nothing is written until all of the flux has come and been checked, from a client that is still there. */
enum gw_status server_write_flux(struct server *server)
{
	u8 *bytes __auto_free = must_reallocarray(NULL, CODING_WRITE_BYTES, 1);
	const enum gw_status status = begin_change(server);
	size_t size = 0;

	if (status)
		return status;
	server->event = receive_flux(server->link, bytes, &size);
	return server->event ? GW_BAD_COMMAND : finish(server, write_flux(server, bytes, size));
}

enum gw_status server_erase_flux(struct server *server)
{
	return begin_change(server) ?:
		       finish(server, served_erase(server->drive, ticks_arg(server, 0)));
}
