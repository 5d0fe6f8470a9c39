// SPDX-License-Identifier: GPL-2.0
/*
 * KryoFlux stream sets: a file for each track, named like track05.1.raw. A stream has a
 * code of one to three bytes for each interval. Blocks that are out of band lie between
 * those, and say at which places in the stream the index came.
 */
#include <ctype.h>
#include <limits.h>
#include <sys/stat.h>

#include "image/kind.h"

#define STREAM_MAX (32 << 20)
#define NAME_TAIL "00.0.raw"
#define SET_CYLINDERS 100
#define SAMPLE_HZ 24027428.57

enum { LAST_FLUX2 = 7, NOP1, NOP2, NOP3, OVERFLOW, FLUX3, OUT_OF_BAND };
enum { STREAM_INFO = 1, INDEX, STREAM_END, TEXT, END_OF_FILE = 13 };

#define BLOCK_HEADER 4
#define BATCH 64 /* codes of one byte that are taken together, for speed */

struct set {
	struct flux_source source;
	const struct input *input; /* any one of the set's files */
	size_t prefix; /* how much of its path all the files share */
	struct image *image;
	bool warned[SET_CYLINDERS][2];

	/* The selected track. */
	u8 *stream; /* without its blocks */
	u32 length;
	u32 checked; /* no byte has been lost up to here */
	u64 tick; /* in 2^-16 ns */
	u32 starts[TURNS_MAX + 1], start_count; /* places in the stream */
};

/* The length of @path before its cylinder and side, or -1 if it has none. */
static int prefix_length(const char *path)
{
	const int prefix = (int)strlen(path) - (int)strlen(NAME_TAIL);
	const char *tail = path + max(prefix, 0);

	return prefix >= 0 && isdigit((u8)tail[0]) && isdigit((u8)tail[1]) &&
			       (!strcasecmp(tail + 2, ".0.raw") ||
				!strcasecmp(tail + 2, ".1.raw")) ?
		       prefix :
		       -1;
}

static void member_name(const char *path, size_t prefix, u32 cylinder, u32 head,
			char name[PATH_MAX])
{
	snprintf(name, PATH_MAX, "%.*s%02u.%u%s", (int)prefix, path, cylinder, head,
		 strrchr(path, '.'));
}

static bool recognise(struct input *input)
{
	const u32 size = get_unaligned_le16(input->head + 2);
	const u8 type = input->head[1];
	u8 tail[BLOCK_HEADER];

	if (input->head[0] == OUT_OF_BAND &&
	    ((type == STREAM_INFO && size == 8) || (type == INDEX && size == 12) ||
	     (type == TEXT && size < 1024 && memchr(input->head + BLOCK_HEADER, '=', size))))
		return true;
	return prefix_length(input->path) >= 0 && input->size > sizeof(tail) &&
	       !input_read_at(input, input->size - sizeof(tail), tail, sizeof(tail)) &&
	       !memchr_inv(tail, END_OF_FILE, sizeof(tail));
}

static bool includes(const struct input *input, const char *path)
{
	char name[PATH_MAX];

	for (u32 number = 0; number < 2 * SET_CYLINDERS; number++) {
		member_name(input->path, prefix_length(input->path), number / 2, number % 2, name);
		if (same_file(name, path))
			return true;
	}
	return false;
}

static u32 code_length(u8 code)
{
	if (likely(code > OUT_OF_BAND))
		return 1;
	return code == NOP3 || code == FLUX3 ? 3 : code <= LAST_FLUX2 || code == NOP2 ? 2 : 1;
}

/* How many of the @size bytes at @codes, up to a batch, come before any that is not an interval. */
static inline u32 count_plain(const u8 *codes, u32 size)
{
	u8 lowest = U8_MAX;
	u32 count = 0;

	if (size < BATCH)
		return 0;
	for (u32 i = 0; i < BATCH; i++)
		lowest = min(lowest, codes[i]);
	if (lowest > OUT_OF_BAND)
		return BATCH;
	while (codes[count] > OUT_OF_BAND)
		count++;
	return count;
}

static int take_clock(struct set *set, const u8 *block, u32 size)
{
	char *text __auto_free = must_calloc(size + 1, 1);
	const char *value = strstr(memcpy(text, block, size), "sck=");
	double hz = value ? strtod(value + 4, NULL) : 0;

	if (value && !(hz >= 1e6 && hz <= 1e9))
		return fail("its sample clock is not from 1 to 1000 MHz");
	if (value)
		set->tick = (u64)(65536e9 / hz + 0.5);
	return 0;
}

static int take_block(struct set *set, u8 type, const u8 *block, u32 size)
{
	if (type == TEXT)
		return take_clock(set, block, size);
	if (type < STREAM_INFO || type > STREAM_END)
		return 0;
	if (size < 8)
		return fail("the stream is damaged: a block is too short");
	if (type != INDEX && get_unaligned_le32(block) != set->length)
		return fail("the stream is damaged: it has %u bytes where it should have %u",
			    set->length, get_unaligned_le32(block));
	if (type != INDEX)
		set->checked = set->length;
	if (type == INDEX && set->start_count > TURNS_MAX)
		return fail("more than %d revolutions", TURNS_MAX);
	if (type == INDEX)
		set->starts[set->start_count++] = get_unaligned_le32(block);
	return 0;
}

/* Take the blocks out of the @size bytes that have been read. Returns 1 if there is no end. */
static int sift(struct set *set, u32 size)
{
	u8 *bytes = set->stream;

	for (u32 at = 0;;) {
		u32 from = at, length;

		while (at < size && bytes[at] != OUT_OF_BAND)
			at += count_plain(bytes + at, size - at) ?: code_length(bytes[at]);
		at = min(at, size);
		memmove(bytes + set->length, bytes + from, at - from);
		set->length += at - from;
		if (at + 2 > size)
			break;
		if (bytes[at + 1] == END_OF_FILE)
			return 0;
		if (at + BLOCK_HEADER > size)
			break;
		length = get_unaligned_le16(bytes + at + 2);
		if (length > size - at - BLOCK_HEADER)
			break;
		if (take_block(set, bytes[at + 1], bytes + at + BLOCK_HEADER, length))
			return -1;
		at += BLOCK_HEADER + length;
	}
	return 1;
}

/* Get the interval at *@at in ticks, or 0 for a code that ends none. Overflows add up in *@carry. */
static inline u64 next_interval(const struct set *set, u32 *at, u64 *carry)
{
	const u8 *code = set->stream + *at;
	u64 ticks = *code;

	*at += code_length(*code);
	if (unlikely(*code <= OUT_OF_BAND)) {
		*carry += *code == OVERFLOW ? 0x10000 : 0;
		if ((*code > LAST_FLUX2 && *code != FLUX3) || *at > set->length)
			return 0;
		ticks = get_unaligned_be16(code + (*code == FLUX3));
	}
	ticks += *carry;
	*carry = 0;
	return ticks;
}

/* With no two index pulses, the stream is cut into pieces as long as a revolution. */
static int cut_up(struct set *set)
{
	const u64 period = ((u64)SHUGART_PERIOD_300_NS << 16) / set->tick;
	u64 ticks = period, carry = 0;

	set->start_count = 0;
	for (u32 at = 0; at < set->length; ticks += next_interval(set, &at, &carry)) {
		if (ticks < period)
			continue;
		if (set->start_count == TURNS_MAX)
			return fail("more than %d revolutions", TURNS_MAX);
		set->starts[set->start_count++] = at;
		ticks = 0;
	}
	set->starts[set->start_count++] = set->length;
	return 0;
}

/* Flux across a gap could put one sector's ID before another's data. False if no revolution is left. */
static bool keep_checked_turns(struct set *set)
{
	set->length = set->checked;
	while (set->start_count && set->starts[set->start_count - 1] > set->length)
		set->start_count--;
	return set->start_count > 1;
}

/* A dump that was interrupted leaves a stream with no end, or an empty one. */
static int load(struct set *set, FILE *file, const char *name, bool *warned)
{
	struct stat status;
	int result;

	if (fstat(fileno(file), &status) || status.st_size > STREAM_MAX)
		return fail("a stream may have at most %d MiB", STREAM_MAX >> 20);
	free(set->stream);
	set->stream = must_calloc(status.st_size, 1);
	set->length = 0;
	set->checked = 0;
	set->start_count = 0;
	set->tick = (u64)(65536e9 / SAMPLE_HZ + 0.5);
	result = sift(set, fread(set->stream, 1, status.st_size, file));
	if (ferror(file))
		return fail("cannot read it: %m");
	if (result < 0 && !keep_checked_turns(set))
		return -1;
	if (result && !*warned)
		warning("%s%s%s; what it has is used", name, result < 0 ? ": " : " is truncated",
			result < 0 ? failure() : "");
	*warned |= result;
	set->image->flawed |= result;

	/* The last index may be noted after the flux has ended. */
	for (u32 i = 0; i < set->start_count; i++) {
		set->starts[i] = min(set->starts[i], set->length);
		if (i && set->starts[i] < set->starts[i - 1])
			return fail("the stream is damaged: its index pulses are out of order");
	}
	set->source.indexed = set->start_count > 1;
	return set->source.indexed ? 0 : cut_up(set);
}

static int select_track(struct flux_source *source, u32 position, u32 head)
{
	struct set *set = container_of(source, struct set, source);
	char name[PATH_MAX];
	FILE *file;
	int err;

	if (position >= SET_CYLINDERS)
		return 0;
	member_name(set->input->path, set->prefix, position, head, name);
	file = input_open_sibling(set->input, name);
	if (!file && errno == ENOENT)
		return 0;
	err = file ? load(set, file, name, &set->warned[position][head]) : -1;
	if (file)
		fclose(file);
	if (err && strcmp(name, set->input->path) != 0)
		return fail("%s: %s", name, failure());
	return err ?: (int)set->start_count - 1;
}

/* The time since a revolution began. Each interval is taken from it, so no error adds up. */
struct clock {
	u64 tick; /* in 2^-16 ns */
	u64 ticks, ns;
};

/* Returns the nanoseconds that go by. */
static inline u64 advance(struct clock *clock, u64 ticks)
{
	const u64 then = clock->ns;

	clock->ticks += ticks;
	clock->ns = clock->ticks * clock->tick >> 16;
	return clock->ns - then;
}

/* Turn the plain codes at the start of @codes into intervals. Returns how many there were. */
static inline u32 take_batch(struct clock *clock, const u8 *codes, u32 size, u16 *ns)
{
	const u32 count = count_plain(codes, size);

	for (u32 i = 0; i < count; i++)
		ns[i] = advance(clock, codes[i]);
	return count;
}

static int read_turn(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn)
{
	const struct set *set = container_of(source, struct set, source);
	const u64 most = ((u64)TURN_NS_MAX << 16) / set->tick;
	const bool byte_fits = (U8_MAX * set->tick >> 16) + 1 < SHUGART_NO_PULSE;
	const u32 end = set->starts[revolution + 1];
	struct clock clock = { set->tick };
	u64 carry = 0;
	u32 count = 0;

	for (u32 at = set->starts[revolution]; at < end;) {
		u64 ticks;

		/* Far from every limit, no interval needs a check of its own. */
		if (byte_fits && !carry && count + BATCH <= TURN_FLUX_MAX &&
		    most >= clock.ticks + BATCH * (u64)U8_MAX) {
			const u32 taken =
				take_batch(&clock, set->stream + at, end - at, ns + count);

			at += taken;
			count += taken;
			if (taken == BATCH)
				continue;
		}
		ticks = next_interval(set, &at, &carry);
		if (unlikely(!ticks))
			continue;
		if (unlikely(clock.ticks + ticks > most || count == TURN_FLUX_MAX))
			return fail("a revolution has more than %d intervals or one second",
				    TURN_FLUX_MAX);
		count = flux_append(ns, count, advance(&clock, ticks));
	}
	*turn = (struct turn){ { ns, count }, clock.ns };
	return 0;
}

static void release(struct flux_source *source)
{
	struct set *set = container_of(source, struct set, source);

	free(set->stream);
	set->stream = NULL;
}

static struct flux_source *open_set(struct input *input, struct image *image)
{
	const int prefix = prefix_length(input->path);
	struct set *set;

	if (prefix < 0)
		return fail_null(
			"it is a KryoFlux stream, whose name must end with its track, as in track%s",
			NAME_TAIL);
	set = must_calloc(1, sizeof(*set));
	*set = (struct set){ { select_track, read_turn, release }, input, prefix, image };
	return &set->source;
}

const struct kind kryoflux_kind = {
	.name = "kryoflux",
	.title = "a KryoFlux stream",
	.recognise = recognise,
	.includes = includes,
	.open_flux = open_set,
};
