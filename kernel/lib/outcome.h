/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a lower layer reports for an upper one to act on. These share a return
 * value with 0 and the errnos, which are final; userspace never sees them.
 */
#ifndef SHUGART_LIB_OUTCOME_H
#define SHUGART_LIB_OUTCOME_H

#include "compat/portable.h"

enum shugart_outcome {
	SHUGART_FIRST_OUTCOME = -1000,

	/* Decoding */
	SHUGART_NO_MARK, /* no field of the wanted kind starts here */
	SHUGART_FLUX_ENDS, /* the flux ends inside the field */

	/* Engines */
	SHUGART_TOO_LATE, /* the CPU missed its time, and the write was not made or was cut short */
	SHUGART_NO_PULSES, /* WRITE DATA did not start to move, or it stopped */

	/* Tracks */
	SHUGART_NO_ID, /* none came by in the time allowed */
	SHUGART_WRONG_CYLINDER, /* the IDs show that the head is somewhere else */
	SHUGART_BAD_SECTORS, /* some sectors could not be read or written; the rest were */
	SHUGART_AGAIN, /* there is more to do: make sure of the disk, and call again */
	SHUGART_DISTURBED, /* the disk may have been swapped: make sure of it, and call again */
	SHUGART_OTHER_DISK, /* a sector holds other data than it did */

	SHUGART_LAST_OUTCOME
};

static inline bool shugart_is_outcome(int err)
{
	return err > SHUGART_FIRST_OUTCOME && err < SHUGART_LAST_OUTCOME;
}

/* For where an outcome has to be shown outside the driver. */
static inline int shugart_outcome_errno(int err)
{
	if (err == SHUGART_TOO_LATE)
		return -ETIME;
	if (err == SHUGART_NO_PULSES)
		return -ENODATA;
	return shugart_is_outcome(err) ? -EIO : err;
}

#endif
