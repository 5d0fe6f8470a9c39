// SPDX-License-Identifier: GPL-2.0
/*
 * The bytes to and from a client, and the signs that it has gone. A pseudo-terminal
 * shows each open, close and flush. A serial port shows none, so there it takes a silence.
 */
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "shugartctl/serve/serve.h"

#define TICK_MS 100
#define FOREVER (-1)
/* How long to wait for the rest of a request, or for a serial port to take more of a reply. */
#define PATIENCE_SECONDS 2
/* A serial port may deliver one request in parts, this far apart. */
#define STRAGGLER_MS 10

/* Every client's first request. */
static const u8 greeting[] = { GW_GET_INFO, 3, GW_INFO_FIRMWARE };

static bool ends_with_greeting(const struct link *link)
{
	return link->filled - link->taken >= sizeof(greeting) &&
	       !memcmp(link->input + link->filled - sizeof(greeting), greeting, sizeof(greeting));
}

/* Forget what has come so far, but for the next client's greeting at its end. */
void link_discard(struct link *link)
{
	link->taken = link->filled - (ends_with_greeting(link) ? sizeof(greeting) : 0);
}

static enum link_event port_failed(struct link *link)
{
	if (link->path)
		return link_reopen_port(link) ? LINK_ENDED : LINK_RESET;
	describe_failure("the pseudo-terminal has failed: %m");
	return LINK_ENDED;
}

/* Read once, if anything has come. A pseudo-terminal's first byte says whether it is data. */
static enum link_event receive(struct link *link, bool *got)
{
	const u32 header = !link->path;
	u8 bytes[sizeof(link->input) / 2];
	ssize_t size;

	/* Make room by dropping old input. Only its end can be a new request. */
	if (link->filled > sizeof(bytes)) {
		link->taken = max_t(u32, link->taken, link->filled - sizeof(bytes));
		link->filled -= link->taken;
		memmove(link->input, link->input + link->taken, link->filled);
		link->taken = 0;
	}
	size = read(link->fd, bytes, sizeof(bytes));
	*got = size > 0;
	if (size <= 0)
		return size && (errno == EAGAIN || errno == EINTR) ? LINK_OKAY : port_failed(link);
	if (header && *bytes & (TIOCPKT_FLUSHREAD | TIOCPKT_FLUSHWRITE))
		return *bytes & TIOCPKT_FLUSHWRITE ? LINK_RESET : LINK_FLUSHED;
	memcpy(link->input + link->filled, bytes + header, size - header);
	link->filled += size - header;
	return LINK_OKAY;
}

/* Call this after reading. If an open is seen after its client's request, the reply is lost. */
static bool was_opened_or_closed(struct link *link)
{
	u8 events[1024];
	bool seen = false;

	while (link->watch >= 0 && read(link->watch, events, sizeof(events)) > 0)
		seen = true;
	return seen;
}

static enum link_event receive_all(struct link *link, enum link_event event)
{
	bool got = true;

	if (event == LINK_RESET && !link->path)
		link_restore_pty(link);
	while (got && event != LINK_ENDED && !interrupted())
		event = max(event, receive(link, &got));
	return event;
}

/*
 * A flush or a close does not say where in the input it belongs. But the next client sends
 * one request and waits, so keep a greeting at the end, or a whole request that is alone.
 */
static enum link_event start_afresh(struct link *link, enum link_event event)
{
	u32 size;

	event = receive_all(link, event);
	while (event != LINK_ENDED && !interrupted() && was_opened_or_closed(link))
		event = receive_all(link, LINK_RESET);

	size = link->filled - link->taken;
	if (ends_with_greeting(link) || size < 2 || link->input[link->taken + 1] != size)
		link_discard(link);
	return event;
}

/* Signals are let in only during the wait, so one that comes just before it also ends it. */
static int poll_unless_interrupted(struct pollfd *fds, u32 count, int ms)
{
	HOLD_SIGNALS(before);
	const struct timespec limit = { ms / 1000, ms % 1000 * NSEC_PER_MSEC };

	return interrupted() ? -1 : ppoll(fds, count, ms == FOREVER ? NULL : &limit, &before);
}

/* Wait up to @ms for input, or for @events. A flush is always seen before what follows it. */
static enum link_event await(struct link *link, short events, int ms)
{
	struct pollfd fds[] = { { link->fd, POLLIN | POLLPRI | events }, { link->watch, POLLIN } };
	enum link_event event = LINK_OKAY;
	int ready;
	bool got;

	/* Stop reading while receive() would have to drop input that is still wanted. */
	if (link->filled - link->taken > sizeof(link->input) / 2)
		fds[0].events &= ~POLLIN;
	ready = poll_unless_interrupted(fds, ARRAY_SIZE(fds), ms);
	if (interrupted())
		return LINK_ENDED;
	if (ready <= 0)
		return LINK_SILENT;
	if (fds[0].revents & ~POLLOUT)
		event = receive(link, &got);
	if (event != LINK_ENDED && was_opened_or_closed(link))
		event = LINK_RESET;
	return event ? start_afresh(link, event) : LINK_OKAY;
}

/* Go by the clock, as a slow client's bytes may trickle with no silence. Returns as @tick does. */
static bool tick_if_due(struct link *link)
{
	if (seconds() < link->ticked_at + TICK_MS / 1e3)
		return true;
	link->ticked_at = seconds();
	return link->tick(link->context, link->moved_at);
}

/* Get from 1 to *@size bytes. There is no hurry for the first of a request. */
enum link_event link_read(struct link *link, u8 *bytes, size_t *size, bool is_first)
{
	const double began = seconds();
	bool ticking = true;

	while (link->taken == link->filled) {
		enum link_event event = await(link, 0, ticking || !is_first ? TICK_MS : FOREVER);

		if (event > LINK_SILENT)
			return event;
		if (event && !is_first && seconds() > began + PATIENCE_SECONDS)
			return LINK_SILENT;
		if (!event)
			link->moved_at = seconds();
		ticking = tick_if_due(link);
	}
	*size = min_t(size_t, *size, link->filled - link->taken);
	memcpy(bytes, link->input + link->taken, *size);
	link->taken += *size;
	return LINK_OKAY;
}

/*
 * Give back the @unread bytes of the last read, which should be just the 0 that ends the client's
 * data. If more follow, that 0 is part of a request, and the client has died or given up.
 */
enum link_event link_take_last(struct link *link, size_t unread)
{
	enum link_event event;

	link->taken -= unread;
	event = await(link, 0, link->path ? STRAGGLER_MS : 0);
	if (event > LINK_SILENT)
		return event;
	if (link->filled - link->taken == 1) {
		link->taken++;
		return LINK_OKAY;
	}
	link_discard(link);
	return LINK_RESET;
}

/* Is the client still waiting for its reply? */
enum link_event link_check(struct link *link)
{
	enum link_event event = await(link, 0, 0);

	if (event > LINK_SILENT)
		return event;
	/* On a serial port, nothing else shows that the next client has come. */
	if (link->path && ends_with_greeting(link)) {
		tcflush(link->fd, TCOFLUSH);
		return start_afresh(link, LINK_RESET);
	}
	return LINK_OKAY;
}

enum link_event link_write(struct link *link, const u8 *bytes, size_t size)
{
	link->moved_at = seconds();
	while (size) {
		enum link_event event = link_check(link);
		ssize_t done = event ? 0 : write(link->fd, bytes, size);

		if (done > 0) {
			bytes += done;
			size -= done;
			link->moved_at = seconds();
			continue;
		}
		if (!event)
			event = errno == EAGAIN ? await(link, POLLOUT, TICK_MS) : port_failed(link);
		if (event > LINK_SILENT)
			return event;
		if (link->path && seconds() > link->moved_at + PATIENCE_SECONDS) {
			tcflush(link->fd, TCOFLUSH);
			return LINK_RESET;
		}
		tick_if_due(link);
	}
	return LINK_OKAY;
}
