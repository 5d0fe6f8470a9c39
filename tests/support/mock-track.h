/* SPDX-License-Identifier: GPL-2.0 */
/* Tracks of random data that are put together sector by sector, for the scanner. */
#ifndef TESTS_MOCK_TRACK_H
#define TESTS_MOCK_TRACK_H

#include "scan/scan.h"
#include "medium.h"

#define MOCK_SECTORS 32

struct mock_sector {
	struct shugart_id id;
	u8 data[8192];
	u32 start, id_mark, id_end, data_start, end; /* intervals */
};

struct mock_track {
	struct shugart_encoder encoder; /* its mode may be changed between sectors */
	u32 count;
	struct mock_sector sector[MOCK_SECTORS];
	u16 ns[SHUGART_MAX_FLUX];
};

/* Of the sectors whose IDs were spoiled. */
struct header_score {
	u32 spoiled, read;
	u32 misplaced; /* called good, with data that is not that ID's */
	u32 invented; /* listed as bad, with an ID that the track does not have */
};

void mock_begin(struct mock_track *mock, struct shugart_mode mode);
void mock_gap(struct mock_track *mock, u32 bytes);
struct mock_sector *mock_sector(struct mock_track *mock, struct shugart_id id, u8 mark,
				const u8 *data);
struct shugart_flux mock_finish(struct mock_track *mock);
void mock_wipe(u16 *ns, u32 first, u32 end);
void mock_header_trial(struct header_score *score);

#endif
