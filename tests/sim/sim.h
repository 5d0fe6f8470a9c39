/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A GPIO chip with floppy drives behind an interface board. Nothing runs in the
 * background: each line's level is worked out from the time when it is read.
 * All times are nanoseconds of CLOCK_MONOTONIC, and true means asserted.
 */
#ifndef SIM_H
#define SIM_H

#include <linux/gpio/driver.h>
#include <linux/property.h>
#include <linux/timekeeping.h>
#include <linux/timex.h>

#include "surface.h"

#define SIM_NAME "shugart-sim"
#define SIM_DRIVES 4
#define SIM_DISKS 6
#define SIM_EVENTS 16
#define SIM_TEXT 256

#define US 1000LL
#define MS 1000000LL
#define LONG_AGO (-1000000 * MS)
#define NEVER (S64_MAX / 2)

/* On every board, a signal goes by the number of its GPIO on the reference wiring. */
enum sim_line {
	LINE_NONE = 0,
	LINE_INDEX = 4,
	LINE_TRACK0 = 5,
	LINE_PROTECT = 6,
	LINE_READ = 9,
	LINE_WRITE = 10,
	LINE_DENSITY = 12,
	LINE_PIN4 = 13,
	LINE_SELECT3 = 16,
	LINE_SELECT0 = 17,
	LINE_SELECT1 = 18,
	LINE_SELECT2 = 19,
	LINE_MOTOR = 20,
	LINE_DIRECTION = 21,
	LINE_STEP = 22,
	LINE_GATE = 23,
	LINE_SIDE = 24,
	LINE_PIN34 = 25,
	SIM_LINES = 28,
};

struct sim_wiring {
	const char *name;
	u8 gpio[SIM_LINES]; /* by line; 0 if the board lacks it */
	bool active_low;
	u32 on_undriven; /* outputs that are asserted until their GPIO is driven */
	u32 need_pull_up; /* inputs that never come on without the GPIO's own pull-up */
};

enum sim_pin34 { PIN34_CHANGE, PIN34_READY, PIN34_OPEN };
enum sim_index { INDEX_NORMAL, INDEX_BOUNCING, INDEX_MISSING };

/* A model with its straps applied. */
struct sim_spec {
	const char *name;
	const char *figures; /* the datasheet's, as properties for the driver */
	u32 last_cylinder, heads;
	bool wide; /* 48 tpi */
	bool micro; /* 3.5-inch: the disk sets the density */
	bool does_high, does_double;
	bool low_is_high, dual_speed, speed_resets_ready;
	bool narrow_filter; /* reads only the density that it is set to */
	bool wide_filter; /* reads either, whatever it is set to */
	enum sim_pin34 pin34;
	bool mask_index, mask_data, mask_seek; /* until ready; until settled */
	bool load_solenoid, load_needs_select, load_needs_pin4;
	bool lamp_select, lamp_pin4, lamp_spins;
	bool recalibrates; /* at power-on */
	bool bumps_stop; /* takes an outward step at track 00 */
	bool sticky_latch; /* only a step that moves clears DISK CHANGE */
	bool holds_step; /* needs SELECT until the head has arrived */
	bool steps_need_motor;
	bool three_mode; /* a low pin 2 turns a high-density disk at 360 rpm */
	bool emulator; /* ignores MOTOR ON, and stands still during a step and after a write */
	s64 step_width; /* it ignores a shorter pulse */
	s64 step, reverse, settle, erase, start, ready, load;
	s64 index_width, write_min, write_max;
};

struct sim_inputs {
	bool select, motor, inward, step, side, gate, density, pin4;
};

/* What the head is producing. */
struct sim_reader {
	s64 refresh_at;
	s64 ref_at; /* the rotation is taken as even from here to @refresh_at */
	u64 ref_angle;
	u32 period;
	u32 rate; /* angle per nanosecond, times 2^16 */
	const struct sim_arc *track; /* NULL for noise */
	bool live;
	u64 arc;
	u32 next;
	s64 pulse_at;
};

struct sim_pen {
	s64 opened_at;
	struct sim_arc *track;
	u64 arc;
	struct sim_arc old; /* what that arc held */
	s64 pulse_at;
	s64 shortest;
	u32 pulses;
	bool stretched; /* the last pulse was too long */
};

struct sim_drive {
	struct sim_spec spec; /* no name if there is no drive */
	char properties[SIM_TEXT]; /* for its firmware node */
	u32 pulse_ns, jitter_ns, wow_ppm;
	s32 speed_ppm;
	s32 misaligned; /* between two wide tracks it reads the outer (-1) or the inner (1) */
	u32 offset_cylinder; /* is recorded so far off centre that hysteresis matters */
	s32 offset_side; /* it reads only after a step outward (-1) or inward (1) */
	u32 drain_us; /* for which an emulator stands still, for each sector written */
	u32 flaw_us, flaw_length_us; /* after the index, where no track holds flux */

	struct sim_inputs in;
	struct sim_surface *disk;
	bool unpowered, protected, changed, writing, last_inward;
	enum sim_index index;
	u32 cylinder, previous_cylinder, lose_steps;
	struct {
		s64 slid; /* a disk finishes going in or coming out */
		s64 spin, speed, load, select, direction, step_start, step_end;
		s64 step, side, write_end;
		s64 resume; /* an emulator's disk turns again */
	} at;
	s64 stood_ns; /* for which it has stood still in all, up to then */
	struct sim_reader reader;
	struct sim_pen pen;

	u32 violations, steps, gates, blinks, spin_ups;
	u32 erased_us; /* the longest time that WRITE GATE was open with no pulse */
	u32 written_us; /* for which WRITE GATE has been open in all */
	u32 furthest; /* cylinder that a step has aimed at */
	u32 odd_gates; /* openings on an odd cylinder */
};

struct sim_event {
	s64 after_gate; /* if @at is NEVER */
	s64 at;
	struct sim_drive *drive;
	void (*act)(struct sim_drive *drive, s64 now, u32 value);
	u32 value;
};

struct sim {
	/*
	 * Protects all of this, except that one thread at a time may follow
	 * READ DATA without it. It is hidden from lockdep, whose bookkeeping
	 * takes longer than a bit cell.
	 */
	arch_spinlock_t lock;
	struct gpio_chip chip;
	struct sim_drive drive[SIM_DRIVES];
	struct sim_surface *disk[SIM_DISKS]; /* kept until the module goes */
	struct sim_drive *selected;
	u32 straight;
	struct sim_wiring wiring;
	u8 line_at[SIM_LINES]; /* by GPIO */
	u32 driven, latch, pulled_up, on_spi; /* by line */
	u32 strict; /* a pin cannot be both a GPIO line and the SPI controller's */
	struct {
		cycles_t until;
		bool level;
	} steady; /* READ DATA: see steady.h */

	/* Faults of the board, by line. */
	u32 stuck_on, stuck_off, inverted, noisy, reversed;
	u32 stolen; /* outputs that another driver has, and holds low */
	u32 read_ns; /* added to every GPIO read */
	u32 stall_ns, stall_every_us;
	s64 stall_at, excused_until;
	struct sim_event events[SIM_EVENTS];
	s64 event_at;
	u32 random;

	/* The SPI controller, if the board is to use it. */
	u32 spi;
	u32 spi_optional; /* the driver may choose the engine */
	u32 spi_owns_pins; /* MISO and MOSI are in its pin state, and not in one of the bus's */
	u32 spi_core_hz; /* as its driver believes */
	u32 spi_true_hz; /* 0 if that is right */
	u32 spi_rp1; /* it says that it is a Pi 5's controller */
	u32 spi_cap; /* bytes in a transfer; 0 for no limit */
	u32 spi_byte_gap; /* an idle clock after each byte: 1 always, 2 in mode 0 */
	u32 spi_errors; /* transfers that are to fail once WRITE GATE is open */
	u32 spi_hangs; /* likewise, that are to stop sending but run their time */
	u32 spi_delay_us; /* a transfer that has pulses to send starts this late */
	u32 spi_hidden; /* the board's description leaves MOSI out */
	u32 spi_slow_us; /* a transfer ends up to this late */
	u32 spi_slow_one_in; /* if set, only so few do, and those by at least half of that */
	u32 spi_slow_long; /* the next so many long transfers end a millisecond late */
	u32 spi_late_us; /* a transfer starts up to this late */

	u32 quiet; /* count violations, but do not log them */
	bool crash; /* panic as soon as WRITE GATE is open */
};

extern struct sim sim;

static inline s64 sim_now(void)
{
	return (s64)ktime_get_mono_fast_ns();
}

static inline u32 sim_random(u32 limit)
{
	sim.random = sim.random * 1664525 + 1013904223;
	return (u64)sim.random * limit >> 32;
}

/* board.c */
unsigned long sim_lock(void);
void sim_unlock(unsigned long flags);
void sim_propagate(s64 now);
int sim_board_add(void);
void sim_board_remove(void);

/* wirings.c */
int sim_wiring_set(const char *name);
bool sim_cable_is_straight(void);

/* models.c */
int sim_model_set(struct sim_drive *drive, char *text);

/* drive.c */
void sim_require(struct sim_drive *drive, bool holds, const char *rule);
void sim_drive_set(struct sim_drive *drive, s64 now, struct sim_inputs next);
bool sim_drive_get(struct sim_drive *drive, s64 now, enum sim_line line);

/* spindle.c */
void sim_spindle_update(struct sim_drive *drive, s64 now);
void sim_stand_still(struct sim_drive *drive, s64 now, s64 ns);
bool sim_high_density(const struct sim_drive *drive);
bool sim_at_speed(const struct sim_drive *drive, s64 now);
bool sim_ready(const struct sim_drive *drive, s64 now);
bool sim_head_loaded(const struct sim_drive *drive, s64 now);
bool sim_masked(const struct sim_drive *drive, s64 now, bool until_ready);
u64 sim_angle(const struct sim_drive *drive, s64 now, u32 *period);
bool sim_index(const struct sim_drive *drive, s64 now);

/* head.c */
s64 sim_read_pulse(struct sim_drive *drive, s64 now);
void sim_pen_down(struct sim_drive *drive, s64 now);
void sim_pen_edge(struct sim_drive *drive, s64 now, bool leading);
void sim_pen_up(struct sim_drive *drive, s64 now, bool by_host);

/* events.c */
int sim_event_add(struct sim_drive *drive, char *text);
void sim_events_gate_opened(const struct sim_drive *drive, s64 now);
void sim_events_clear(void);
s64 sim_events_run(s64 now);

/* cores.c */
void sim_begin_timing(void);
bool sim_stalled(s64 now);
void sim_let_other_cores_run(void);

/* pins.c */
extern const struct software_node sim_chip_node;
int sim_pins_add(struct device *dev);
void sim_pins_remove(void);
int sim_pins_offer(struct device *controller);
void sim_pins_withdraw(void);

/* spi.c */
extern const struct software_node sim_spi_node;
int sim_spi_add(void);
void sim_spi_remove(void);
void sim_spi_send(s64 now);
bool sim_spi_mosi(s64 now);

/* device.c */
int sim_device_add(void);
void sim_device_remove(void);
bool sim_device_exists(void);

#endif
