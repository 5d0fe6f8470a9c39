/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A simulated disk's magnetisation, as it is held in memory and as it is passed
 * through configfs. A track is cut into short arcs, so that a write can replace
 * some flux in constant time.
 */
#ifndef SIM_SURFACE_H
#define SIM_SURFACE_H

#include <linux/types.h>

#define SIM_TRACKS 168 /* 84 positions at 96 or 135 tpi, times two sides */
#define SIM_ARCS 4096
#define SIM_ARC_PULSES 31

/* Angles count 2^32 to the turn: 12 bits of arc, and 16 bits kept within it. */
#define SIM_ARC_SHIFT 20
#define SIM_OFFSET_SHIFT 4

struct sim_arc {
	__u16 count;
	__u16 offset[SIM_ARC_PULSES];
};

struct sim_surface {
	__u8 high_density; /* the coating, and a 3.5-inch disk's second hole */
	__u8 holes; /* for sectors; 0 on a soft-sectored disk */
	__u8 reserved[6];
	__u8 recorded[SIM_TRACKS];
	struct sim_arc arc[SIM_TRACKS][SIM_ARCS];
};

#endif
