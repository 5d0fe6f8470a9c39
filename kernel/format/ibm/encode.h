/* SPDX-License-Identifier: GPL-2.0 */
/* Lays IBM sectors and gaps out on a track, and encodes them. */
#ifndef SHUGART_FORMAT_IBM_ENCODE_H
#define SHUGART_FORMAT_IBM_ENCODE_H

#include "format/format.h"
#include "format/ibm/ibm.h"

/* Below this, a rewritten sector runs into the next on a drive within spec. */
#define IBM_GAP3_MIN 8

void shugart_ibm_encode_field(struct shugart_encoder *encoder, u8 mark, const u8 *payload,
			      u32 length, bool bad_crc);
int shugart_ibm_encode_data(struct shugart_encoder *encoder, const u8 *payload, u32 length);
void shugart_ibm_prepare_track(struct shugart_track_map *track, u32 heads, u32 period_ns);
int shugart_ibm_lay_out(struct shugart_track_map *track, u32 period_ns);
int shugart_ibm_encode_track(struct shugart_encoder *encoder, const struct shugart_track_map *track,
			     const u8 *data, u32 length_ns);

#endif
