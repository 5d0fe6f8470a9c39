/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded random sectors, and what worn disks and drives do to their flux. */
#ifndef TESTS_MEDIUM_H
#define TESTS_MEDIUM_H

#include "format/ibm/decode.h"
#include "format/ibm/encode.h"

#define SPECIMEN_FLUX (20 * 1024)

struct wear {
	double jitter_ns; /* each pulse is displaced by up to this */
	double noise_ns; /* and by Gaussian noise of this deviation */
	double memory; /* which keeps this much of the last pulse's */
	double flaw_ns; /* and by more that is the same on every revolution */
	double peak_shift_ns;
	double speed; /* error, as a fraction */
	double wow; /* amplitude, at three cycles a turn */
	double dropout_ns; /* one stretch has noise for flux */
	double runts; /* chance of an echo after each pulse */
	double losses; /* chance that a pulse is missing */
};

/* One sector from the end of its ID field on. */
struct specimen {
	struct shugart_mode mode;
	u32 length;
	u8 payload[1024];
	u64 seed; /* of what is the same on every revolution */
	u32 count, first; /* intervals; the first of the data field */
	u16 clean[SPECIMEN_FLUX];
	u16 worn[2 * SPECIMEN_FLUX];
};

enum reading { READ_LOST, READ_PLAIN, READ_RECOVERED, READ_WRONG };

void random_seed(u64 seed);
u64 random_state(void);
u32 random_below(u32 limit);
double random_unit(void);
void random_fill(void *buffer, size_t size);

void specimen_encode(struct specimen *specimen);
void specimen_make(struct specimen *specimen, struct shugart_mode mode, u32 length);
struct wear random_wear(void);
struct shugart_flux specimen_play(struct specimen *specimen, const struct wear *wear);
struct shugart_take specimen_wear(struct specimen *specimen, const struct wear *wear);
enum reading specimen_read(struct specimen *specimen, const struct wear *wear, u32 revolutions,
			   struct shugart_attempt *attempt);
enum reading specimen_trial(struct specimen *specimen, struct shugart_attempt *attempt);

#endif
