// SPDX-License-Identifier: GPL-2.0
/*
 * Flux as the protocol's bytes, and back. A byte under 250 is an interval in ticks, and 250
 * to 254 start one of two bytes. 255 starts an operation, which has a number of 28 bits.
 * No byte of all these is 0, which ends the flux.
 */
#include "shugartctl/serve/serve.h"

#define TWO_BYTES 250
#define ESCAPE 255
#define TWO_BYTES_END (TWO_BYTES + (ESCAPE - TWO_BYTES) * 255)
#define OPERATION_BYTES 6
/* A long silence is sent as it goes by, so that no number overflows. */
#define SPACE_TICKS 40000
/* gw ends its flux with an interval of 100 us that is not meant to be written. */
#define DUMMY_NS 50000

enum operation { OPERATION_INDEX = 1, OPERATION_SPACE, OPERATION_ASTABLE };

static u8 *put_operation(u8 *bytes, enum operation operation, u32 number)
{
	*bytes++ = ESCAPE;
	*bytes++ = operation;
	for (u32 i = 0; i < 4; i++)
		*bytes++ = number >> 7 * i << 1 | 1;
	return bytes;
}

static u8 *put_interval(u8 *bytes, u32 ticks)
{
	if (unlikely(ticks >= TWO_BYTES_END)) {
		bytes = put_operation(bytes, OPERATION_SPACE, ticks - (TWO_BYTES - 1));
		ticks = TWO_BYTES - 1;
	}
	if (ticks >= TWO_BYTES) {
		*bytes++ = TWO_BYTES + (ticks - TWO_BYTES) / 255;
		ticks = 1 + (ticks - TWO_BYTES) % 255;
	}
	*bytes++ = ticks;
	return bytes;
}

/* The index pulses up to @until_ns. */
static u8 *put_edges(struct flux_coder *coder, const struct stream *stream, s64 until_ns, u8 *bytes)
{
	for (; coder->edges < stream->edges && stream->edge_ns[coder->edges] <= until_ns;
	     coder->edges++)
		bytes = put_operation(bytes, OPERATION_INDEX,
				      max_t(s64, 0,
					    stream->edge_ns[coder->edges] / GW_TICK_NS -
						    coder->ticks));
	return bytes;
}

/**
 * coding_encode() - turn the start of a stream into bytes
 * @coder: has got as far as the stream's first interval
 * @stream: the flux, and its index pulses
 * @count: intervals to take
 * @end_ns: nothing later is taken
 * @bytes: has CODING_BYTES_MAX for each interval and each index pulse
 *
 * Return: how many bytes there are.
 */
size_t coding_encode(struct flux_coder *coder, const struct stream *stream, u32 count, s64 end_ns,
		     u8 *bytes)
{
	u32 rest_ns = coder->ns - coder->ticks * GW_TICK_NS;
	u8 *next = bytes;

	for (u32 i = 0; i < count && coder->ns <= end_ns; i++) {
		u32 ticks;

		coder->ns += stream->ns[i];
		if (coder->edges < stream->edges &&
		    unlikely(stream->edge_ns[coder->edges] <= coder->ns))
			next = put_edges(coder, stream, min(coder->ns, end_ns), next);
		rest_ns += stream->ns[i];
		ticks = rest_ns / GW_TICK_NS;
		if (coder->ns > end_ns || !ticks ||
		    (stream->ns[i] == SHUGART_NO_PULSE && ticks < SPACE_TICKS))
			continue;
		next = stream->ns[i] == SHUGART_NO_PULSE ?
			       put_operation(next, OPERATION_SPACE, ticks) :
			       put_interval(next, ticks);
		rest_ns -= ticks * GW_TICK_NS;
		coder->ticks += ticks;
	}
	return next - bytes;
}

static u32 get_number(const u8 *bytes)
{
	u32 number = 0;

	for (u32 i = 0; i < 4; i++)
		number |= (u32)bytes[i] >> 1 << 7 * i;
	return number;
}

static u32 last_pulse(const struct pulses *pulses)
{
	return pulses->count ? pulses->at_ns[pulses->count - 1] : 0;
}

/* Add a pulse, unless it is too soon for a drive to write. A Greaseweazle drops those too. */
static int add_pulse(struct pulses *pulses, u64 ns)
{
	if (ns < last_pulse(pulses) + SHUGART_MIN_INTERVAL_NS)
		return 0;
	if (ns > CODING_WRITE_NS || pulses->count == CODING_WRITE_PULSES)
		return fail("the flux to write has more than %d pulses, or lasts more than a second",
			    CODING_WRITE_PULSES);
	pulses->at_ns[pulses->count++] = ns;
	return 0;
}

/* Fill the silence up to @ns with a tone too high to read, which is how "no flux" is written. */
static int add_tone(struct pulses *pulses, u64 ns, u64 period_ns)
{
	if (period_ns < SHUGART_MIN_INTERVAL_NS)
		return fail("the flux to write has a tone of more than 1 MHz");
	while (last_pulse(pulses) + period_ns <= ns)
		if (add_pulse(pulses, last_pulse(pulses) + period_ns))
			return -1;
	return 0;
}

static int obey(const u8 *operation, u64 *ns, struct pulses *pulses)
{
	const u64 number_ns = (u64)get_number(operation + 2) * GW_TICK_NS;

	if (operation[1] == OPERATION_ASTABLE)
		return add_tone(pulses, *ns, number_ns);
	if (operation[1] != OPERATION_SPACE)
		return fail("the flux to write has the unknown operation %u", operation[1]);
	*ns += number_ns;
	return 0;
}

/* Turn a client's flux into pulses. @bytes leaves out the 0 that ends it. */
int coding_decode(const u8 *bytes, size_t size, struct pulses *pulses)
{
	const u8 *const end = bytes + size;
	u64 ns = 0;
	int err = 0;

	pulses->count = 0;
	if (size >= 2 && end[-1] < GW_COMMANDS && end[-2] < GW_COMMANDS)
		return fail("the flux to write was cut short by a request");
	while (bytes < end && !err) {
		const u32 length = *bytes == ESCAPE ? OPERATION_BYTES : 1 + (*bytes >= TWO_BYTES);

		if (length > end - bytes)
			return fail("the flux to write ends within an interval");
		if (length == OPERATION_BYTES) {
			err = obey(bytes, &ns, pulses);
		} else {
			ns += (u64)GW_TICK_NS *
			      (length == 1 ? *bytes :
					     TWO_BYTES + (*bytes - TWO_BYTES) * 255 + bytes[1] - 1);
			err = add_pulse(pulses, ns);
		}
		bytes += length;
	}
	if (pulses->count > 1 && last_pulse(pulses) - pulses->at_ns[pulses->count - 2] > DUMMY_NS)
		pulses->count--;
	return err;
}
