// SPDX-License-Identifier: GPL-2.0
/* What goes back to a client. */
#include "shugartctl/serve/serve.h"

/* A failure is logged again only after this long, or polling an empty drive would fill the log. */
#define REPEAT_SECONDS 10

/* Once the client has gone, nothing more is sent. */
void server_send(struct server *server, const u8 *bytes, size_t size)
{
	if (!server->event)
		server->event = link_write(server->link, bytes, size);
}

/* Only the first reply to a request is sent. */
void server_reply(struct server *server, enum gw_status status)
{
	u8 reply[2 + SERVER_DATA_MAX] = { server->command, status };

	if (server->answered)
		return;
	server->answered = true;
	memcpy(reply + 2, server->data, server->data_size);
	server_send(server, reply, 2 + (status ? 0 : server->data_size));
}

static void log_failure(void)
{
	static char last[256];
	static double last_at;

	if (strncmp(last, failure(), sizeof(last) - 1) != 0 || seconds() > last_at + REPEAT_SECONDS)
		fprintf(stderr, "shugartctl: %s\n", failure());
	snprintf(last, sizeof(last), "%s", failure());
	last_at = seconds();
}

/* Turn a result and its errno into a status. There are few of those, so log the cause too. */
enum gw_status server_status(int err)
{
	const int cause = errno;

	if (err >= 0)
		return GW_OKAY;
	log_failure();
	switch (cause) {
	case ENOMEDIUM:
	case ESTALE:
		return GW_NO_INDEX;
	case ENXIO:
		return GW_NO_TRACK0;
	case EROFS:
		return GW_WRITE_PROTECTED;
	case EBUSY:
	case EACCES:
	case ENOENT:
	case ENODEV:
		return GW_NO_UNIT;
	default:
		return GW_BAD_COMMAND;
	}
}
