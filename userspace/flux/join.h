/* SPDX-License-Identifier: GPL-2.0 */
/* Joins a drive's captures of one track into a stream with no holes. */
#ifndef SHUGART_IMAGE_JOIN_H
#define SHUGART_IMAGE_JOIN_H

#include "flux/overlap.h"

/* Times are since the stream began. */
struct stream {
	u16 *ns;
	u32 count, size;
	u32 firm; /* these intervals will stay; a join may yet replace later ones */
	s64 length_ns;
	s64 *edge_ns; /* of INDEX */
	u32 edges, edge_size;
	u32 holes; /* that no other revolution could fill */
	u32 rough_joins; /* made by the clock, as the flux there is noise or all alike */
};

/* Starts zeroed, but for @period_ns if that is known. */
struct joiner {
	struct stream stream;
	u32 period_ns;
	bool stuck; /* the stream ends at a hole, which only more captures can fill */

	struct piece **pieces; /* in the order in which they were captured */
	u32 count, size;
	u32 next; /* the first that the stream has not reached */
	s64 dropped_ns; /* whole revolutions that went by between captures */

	/* The stream ends with all of this piece from @first on. It may be another revolution's. */
	const struct piece *last;
	u32 first;
	s64 shift; /* from its own times to those at which it stands in */
};

void joiner_add(struct joiner *joiner, const struct shugart_capture_flux *capture, const u16 *ns);
void joiner_free(struct joiner *joiner);
void stream_drop(struct stream *stream, u32 count);

#define DEFINE_JOINER(name) struct joiner name __attribute__((cleanup(joiner_free))) = {}

#endif
