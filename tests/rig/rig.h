/* SPDX-License-Identifier: GPL-2.0 */
/* What the rig's cases are written with. docs/testing.md describes the rig. */
#ifndef RIG_H
#define RIG_H

#include <fcntl.h>
#include <sys/ioctl.h>

#include "os/threads.h"
#include "sim/sim.h"
#include "support/device-file.h"
#include "uapi/shugart.h"

#define MICRO "teac-fd235hf"
#define MINI "teac-fd55gfr"
#define WIDE_360 "pc-360,double-step"
#define WIDE_180 "pc-180,double-step"
/* A gap at high density in which the SPI engine cannot splice, so it writes whole tracks. */
#define NARROW " --gap 24"
#define BLOCK 512
/* Of virtual time. A case that takes longer has hung. */
#define CASE_LIMIT_NS (2000LL * NSEC_PER_SEC)

/* main.c: cases. Each is a process of its own, with a driver and a simulator that are new. */

#define SUITE(name)                                               \
	static void name##_suite(void);                           \
	static void __attribute__((constructor)) add_##name(void) \
	{                                                         \
		add_suite(name##_suite);                          \
	}                                                         \
	static void name##_suite(void)

#define check(name, call) (begin_case(name, false) ? (call, end_case()) : (void)0)
/* A case that is run only with FULL set, or by its name. */
#define full(name, call) (begin_case(name, true) ? (call, end_case()) : (void)0)
#define on_spi(call) (set_sim("spi", 1), call)
#define needing(line, call) (needs(line), call)

void add_suite(void (*suite)(void));
bool begin_case(const char *name, bool full);
_Noreturn void end_case(void);

/* assert.c */

#define SKIPPED 77 /* the exit status of a case that cannot be run on this board */
#define holds(condition) require(condition, __FILE__, __LINE__, #condition)
#define is(value, expected) require_equal(value, expected, __FILE__, __LINE__, #value)
#define is_text(value, expected) require_same(value, expected, __FILE__, __LINE__, #value)
#define logged(count, pattern) is(count_logged(pattern), count)
#define promptly(seconds, call)                                                   \
	({                                                                        \
		const ktime_t _deadline = clock_ns + (s64)(seconds)*NSEC_PER_SEC; \
		call;                                                             \
		holds(clock_ns < _deadline);                                      \
	})
/* @failed must be true and leave WRITE GATE shut, and the log must have @cause. */
#define refused(cause, failed)                  \
	({                                      \
		const int _gates = gates();     \
		holds(failed);                  \
		holds(count_logged(cause) > 0); \
		is(gates(), _gates);            \
	})

_Noreturn void skip(const char *why);
u32 setting(const char *name, u32 otherwise);
__printf(1, 2) const char *text(const char *format, ...);
void require(bool holds, const char *file, int line, const char *what);
void require_equal(s64 value, s64 expected, const char *file, int line, const char *what);
void require_same(const char *value, const char *expected, const char *file, int line,
		  const char *what);
u32 count_logged(const char *pattern);

/* board.c: sets the simulator up, changes disks, and injects faults. */

#define pause_ms(ms) msleep(ms)
#define until(condition)       \
	do {                   \
		if (condition) \
			break; \
		pause_ms(20);  \
	} while (true)
#define event(...) write_sim("drive0/event", __VA_ARGS__)
#define gates() get_sim("drive0/gates")

void reset_board(void);
void board_is_sound(void);
__printf(2, 3) void write_sim(const char *path, const char *format, ...);
void set_sim(const char *path, int value);
int get_sim(const char *path);
void needs(enum sim_line line);
void add_drive(u32 number, const char *model, const char *properties);
void bind_driver(void);
void insert_in(u32 drive, u32 disk);
void insert(u32 disk);
void eject(void);
void blind_sensor(void);
void stall_at(u32 us, u32 ns, u32 turns);
void storm(u32 ns, u32 every_us);
void start(const char *model, const char *properties);
void pc_drive(const char *format);
void late_reporting_drive(u32 one_in, const char *format);

/* disks.c: disks, which simdisk makes and decodes. A format may be followed by its options. */

u8 *image(u32 disk);
const char *surface_path(u32 disk);
u32 format_bytes(const char *format);
u32 disk_bytes(u32 disk);
void fill_at_random(void *bytes, u32 size);
void make_disk(u32 disk, const char *format);
void blank_disk(u32 disk, const char *format);
void fat_image(u32 disk, const char *mformat_options, u32 file_bytes);
void fat_disk(u32 disk, const char *format);
const char *decode(u32 disk, void *now);
bool is_intact(u32 disk);
const char *list_track(const char *listing, const char *format, u32 track);
void stayed(u32 track, const char *before, u32 near_us);

#define intact(disk) holds(is_intact(disk))
#define places(track) list_track("places", NULL, track)
#define ids(format, track) list_track("ids", format, track)

/* programs.c: what programs do with /dev/fdN. Each opens it, and closes it again. */

#define reads(disk, block, count) holds(can_read(0, disk, block, count))
#define writes(disk, block, count) holds(can_write(0, disk, block, count))
#define cannot_read(disk, block, count) holds(!can_read(0, disk, block, count))
#define cannot_write(disk, block, count) holds(!can_write(0, disk, block, count))

struct file *hold_open(int flags);
int try_open(int flags);
int read_blocks(u32 drive, int flags, void *data, u32 block, u32 count);
bool can_read(u32 drive, u32 disk, u32 block, u32 count);
bool can_write(u32 drive, u32 disk, u32 block, u32 count);
int dirty(struct file *file, u32 block, u32 count);
void begin_write(u32 block, u32 count);
bool write_is_running(void);
bool write_ends_well(void);
int call(int flags, unsigned int cmd, void *arg);
u32 device_blocks(void);
int format_cylinder(u32 cylinder);
int capture_turn(u32 position);
int capture(u32 length_ms, u32 density);
const char *sysfs(const char *path);
u32 stat_of(const char *name);
void at_track_0(void);
void exercise(u32 disk);

#endif
