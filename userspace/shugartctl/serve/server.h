/* SPDX-License-Identifier: GPL-2.0 */
/* Answers a client's requests. */
#ifndef SHUGARTCTL_SERVE_SERVER_H
#define SHUGARTCTL_SERVE_SERVER_H

#include "shugartctl/serve/drive.h"
#include "shugartctl/serve/link.h"
#include "shugartctl/serve/protocol.h"

#define SERVER_DATA_MAX 32

struct server {
	struct link *link;
	struct served_drive *drive;
	enum gw_status flux_status; /* of the last read, write or erasure */

	/* The request in progress. */
	u8 command;
	u8 args[U8_MAX]; /* those that it leaves out are zero */
	u32 arg_count;
	u8 data[SERVER_DATA_MAX]; /* of the reply */
	u32 data_size;
	bool answered; /* its handler has sent the reply itself */
	enum link_event event; /* that has ended it early */
};

/* commands.c */
enum link_event server_answer(struct server *server);

/* reply.c */
void server_send(struct server *server, const u8 *bytes, size_t size);
void server_reply(struct server *server, enum gw_status status);
enum gw_status server_status(int err);

/* transfers.c */
enum gw_status server_read_flux(struct server *server);
enum gw_status server_write_flux(struct server *server);
enum gw_status server_erase_flux(struct server *server);

#endif
