/* SPDX-License-Identifier: GPL-2.0 */
/* Unfinished files, which are removed even if a signal ends the program. */
#ifndef SHUGARTCTL_SIGNALS_H
#define SHUGARTCTL_SIGNALS_H

#include <limits.h>
#include <signal.h>

struct unfinished {
	char path[PATH_MAX];
	struct unfinished *next;
};

void clean_up_at_any_end(void);
int unfinished_create(struct unfinished *file);
void unfinished_remove(struct unfinished *file);

sigset_t signals_hold(void);
void signals_release(const sigset_t *old);

/* Signals wait until the end of the block. */
#define HOLD_SIGNALS(name) \
	sigset_t name __attribute__((cleanup(signals_release), unused)) = signals_hold()

#endif
