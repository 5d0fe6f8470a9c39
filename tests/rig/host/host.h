/* SPDX-License-Identifier: GPL-2.0 */
/* Real programs on the rig: their system calls on its devices are served from here. */
#ifndef RIG_HOST_H
#define RIG_HOST_H

#include <linux/seccomp.h>

#include "rig.h"

/* A call's result, for one that the host's own kernel is to serve after all. */
#define NOT_OURS LONG_MIN

/* trap.c */
void start_command(char **command);
bool next_call(struct seccomp_notif *call, int wait_ms);
void answer(const struct seccomp_notif *call, long result);
long give_file(const struct seccomp_notif *call, int fd, int flags);
bool command_is_computing(bool (*is_being_served)(pid_t pid));

/* calls.c */
bool concerns_the_rig(const struct seccomp_notif *call);
long serve(const struct seccomp_notif *call);
void close_abandoned_files(void);

#endif
