/* SPDX-License-Identifier: GPL-2.0 */
/* Flux as the protocol's bytes, and back. */
#ifndef SHUGARTCTL_SERVE_CODING_H
#define SHUGARTCTL_SERVE_CODING_H

#include "flux/join.h"

/* The most that one interval, or one index pulse, takes. */
#define CODING_BYTES_MAX 7
/* The limits of the flux that a client may send for one write. */
#define CODING_WRITE_BYTES (1 << 20)
#define CODING_WRITE_PULSES 600000
#define CODING_WRITE_NS NSEC_PER_SEC

/* How far a stream has been sent. Starts zeroed. */
struct flux_coder {
	s64 ns; /* the end of the last interval */
	s64 ticks; /* the client's clock */
	u32 edges;
};

/* When each pulse is, since the write began. */
struct pulses {
	u32 count;
	u32 at_ns[CODING_WRITE_PULSES];
};

size_t coding_encode(struct flux_coder *coder, const struct stream *stream, u32 count, s64 end_ns,
		     u8 *bytes);
int coding_decode(const u8 *bytes, size_t size, struct pulses *pulses);

#endif
