/* SPDX-License-Identifier: GPL-2.0 */
/* Amiga and Macintosh sectors, with their IDs, read through the format table. */
#ifndef TESTS_LABELLED_H
#define TESTS_LABELLED_H

#include "medium.h"

struct labelled {
	struct specimen specimen; /* has the sector, and the start of the next */
	struct shugart_sector sector;
	bool fooled_checksum; /* in the last read, a plain reading was wrong and passed it */
};

void labelled_encode(struct labelled *labelled);
void labelled_make(struct labelled *labelled, struct shugart_mode mode);
enum reading labelled_read(struct labelled *labelled, const struct wear *wear, u32 revolutions);
enum reading labelled_trial(struct labelled *labelled, const struct shugart_format *format);
u32 watch_from(const struct shugart_format *format, struct shugart_trigger *trigger,
	       struct shugart_flux flux, u32 first);

#endif
