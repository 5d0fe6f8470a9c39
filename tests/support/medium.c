// SPDX-License-Identifier: GPL-2.0
/* Seeded random sectors, and what worn disks and drives do to their flux. */
#include <math.h>

#include "medium.h"

static u64 state = 1;

/* SplitMix64 */
static u64 next(u64 *from)
{
	u64 z = *from += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

static double unit(u64 *from)
{
	return (double)(next(from) >> 11) * 0x1p-53;
}

/* Eight uniform bytes add up to something normal out to nearly five sigma. */
static double gaussian(u64 *from)
{
	u64 bytes = next(from);

	bytes = (bytes & 0x00ff00ff00ff00ff) + (bytes >> 8 & 0x00ff00ff00ff00ff);
	return ((double)(bytes * 0x0001000100010001 >> 48) - 1020) / 209.0;
}

void random_seed(u64 seed)
{
	state = seed;
}

/* As a seed, it repeats what follows. */
u64 random_state(void)
{
	return state;
}

u32 random_below(u32 limit)
{
	return (next(&state) >> 32) * limit >> 32;
}

double random_unit(void)
{
	return unit(&state);
}

void random_fill(void *buffer, size_t size)
{
	for (u8 *byte = buffer; size--;)
		*byte++ = next(&state);
}

void specimen_encode(struct specimen *specimen)
{
	const struct shugart_ibm_framing *framing = shugart_ibm_framing(specimen->mode);
	struct shugart_encoder encoder = { specimen->mode, 0, specimen->clean, SPECIMEN_FLUX };

	shugart_encode_bytes(&encoder, framing->filler, framing->gap2);
	specimen->first = encoder.count;
	shugart_ibm_encode_field(&encoder, IBM_MARK_DATA, specimen->payload, specimen->length,
				 false);
	shugart_encode_bytes(&encoder, framing->filler, 24);
	specimen->count = shugart_encode_finish(&encoder);
	specimen->seed = next(&state);
}

void specimen_make(struct specimen *specimen, struct shugart_mode mode, u32 length)
{
	specimen->mode = mode;
	specimen->length = length;
	random_fill(specimen->payload, length);
	specimen_encode(specimen);
}

struct playback {
	u16 *out;
	u32 count;
	double last;
};

static void pulse(struct playback *playback, double ns)
{
	double interval = ns - playback->last + 0.5;
	u16 whole = interval < 0 ? 0 : interval > U16_MAX ? U16_MAX : (u16)interval;

	if (playback->count < 2 * SPECIMEN_FLUX)
		playback->out[playback->count++] = whole;
	playback->last += whole;
}

/* Pulses with one near neighbour are pushed away from it. */
static double peak_shift(const struct specimen *specimen, u32 i)
{
	u32 near =
		shugart_cell_ns(specimen->mode) * (shugart_mode_is_mfm(specimen->mode) ? 5 : 3) / 2;

	return i + 1 == specimen->count ?
		       0 :
		       (specimen->clean[i] < near) - (specimen->clean[i + 1] < near);
}

/* One revolution. */
struct shugart_flux specimen_play(struct specimen *specimen, const struct wear *wear)
{
	const double cell = shugart_cell_ns(specimen->mode);
	const double fresh = sqrt(1 - wear->memory * wear->memory);
	struct playback playback = { specimen->worn };
	u64 lasting = specimen->seed;
	double angle = 2 * M_PI * unit(&lasting), time = 0, noise = 0, stretch = 1;
	u32 dropout =
		specimen->first + (u32)(unit(&lasting) * (specimen->count - specimen->first - 150));
	double noisy_until = 0;

	for (u32 i = 0; i < specimen->count; i++) {
		double at;

		if (!(i % 16))
			stretch = 1 / (1 + wear->speed +
				       wear->wow * sin(angle + time * 2 * M_PI * 15e-9));
		time += specimen->clean[i] * stretch;
		if (i == dropout && wear->dropout_ns) {
			noisy_until = time + wear->dropout_ns;
			for (at = playback.last;
			     (at += cell * (1.2 + 6 * random_unit())) < noisy_until;)
				pulse(&playback, at);
		}

		at = time + wear->peak_shift_ns * peak_shift(specimen, i);
		if (wear->flaw_ns)
			at += wear->flaw_ns * gaussian(&lasting);
		if (wear->noise_ns)
			noise = noise * wear->memory + fresh * gaussian(&state);
		if (wear->jitter_ns)
			at += wear->jitter_ns * (2 * random_unit() - 1);
		if (time < noisy_until || (wear->losses && random_unit() < wear->losses))
			continue;
		pulse(&playback, at + wear->noise_ns * noise);
		if (wear->runts && random_unit() < wear->runts)
			pulse(&playback,
			      playback.last +
				      cell * (0.2 + 0.7 * random_unit()) /
					      (shugart_mode_is_mfm(specimen->mode) ? 1 : 2));
	}
	return (struct shugart_flux){ specimen->worn, playback.count };
}

/* The same, as IBM's recovery takes it. */
struct shugart_take specimen_wear(struct specimen *specimen, const struct wear *wear)
{
	struct shugart_flux flux = specimen_play(specimen, wear);

	return (struct shugart_take){ specimen->mode, flux,
				      shugart_ibm_mark_reach(specimen->mode, flux, 0),
				      specimen->length };
}

/* As the driver does it. @attempt may be NULL. */
enum reading specimen_read(struct specimen *specimen, const struct wear *wear, u32 revolutions,
			   struct shugart_attempt *attempt)
{
	static struct shugart_recovery recovery;
	static struct shugart_attempt own;
	struct shugart_field field;
	u8 payload[1024];

	attempt = attempt ?: &own;
	memset(attempt, 0,
	       offsetof(struct shugart_attempt, tally.bit) + (size_t)8 * (specimen->length + 3));
	for (u32 turn = 0; turn < revolutions; turn++) {
		struct shugart_take take = specimen_wear(specimen, wear);
		bool plain = !shugart_ibm_read_data(&recovery.decoder, take.mode, take.flux, 0,
						    payload, take.length, &field) &&
			     shugart_field_good(&field);

		if (!plain && !shugart_ibm_recover(&recovery, attempt, &take, payload, &field))
			continue;
		if (memcmp(payload, specimen->payload, take.length) != 0)
			return READ_WRONG;
		return plain && !turn ? READ_PLAIN : READ_RECOVERED;
	}
	return READ_LOST;
}

/* Each kind of wear, around the level at which sectors with cells of 1 us begin to fail. */
struct wear random_wear(void)
{
	struct wear wear = {
		.noise_ns = 60 * random_unit(),
		.speed = 0.03 * random_unit() - 0.015,
		.wow = 0.03 * random_unit(),
	};
	double level = random_unit();

	switch (random_below(7)) {
	case 0:
		wear.jitter_ns = 380 + 140 * level;
		break;
	case 1:
		wear.noise_ns = 120 + 80 * level;
		break;
	case 2:
		wear.flaw_ns = 110 + 80 * level;
		break;
	case 3:
		wear.noise_ns = 120 + 140 * level;
		wear.memory = 0.8;
		break;
	case 4:
		wear.peak_shift_ns = 280 + 300 * level;
		break;
	case 5:
		wear.dropout_ns = 2000 + 60000 * level * level;
		break;
	default:
		wear.runts = 0.0005 + 0.02 * level;
	}
	return wear;
}

/* Make a high-density sector, wear it at random, and read it. @attempt may be NULL. */
enum reading specimen_trial(struct specimen *specimen, struct shugart_attempt *attempt)
{
	struct wear wear = random_wear();

	specimen_make(specimen, (struct shugart_mode){ 500, SHUGART_MFM }, 512);
	/* Much of a real disk is one byte over and over. */
	if (!random_below(4)) {
		memset(specimen->payload, "\x00\xf6\xe5\xff"[random_below(4)], 512);
		specimen_encode(specimen);
	}
	return specimen_read(specimen, &wear, random_below(8) ? 1 : 4, attempt);
}
