// SPDX-License-Identifier: GPL-2.0
/* From a source of flux to an image, a revolution at a time. */
#include "scan/state.h"

/* A track that was erased with gap bytes repeats itself after this many intervals. */
#define GAP_INTERVALS 6
#define GAP_FLAWS_MAX 64
#define DENSITY_SAMPLE 20000

struct flux_decoder {
	struct scanner scanner;
	flux_viewer *view;
	void *context;
	u32 cylinder, head; /* for @view */
	u16 current[TURN_FLUX_MAX + SCAN_OVERLAP];
	u16 next[TURN_FLUX_MAX];
	u16 first[SCAN_OVERLAP];
};

struct flux_decoder *flux_decoder_create(void)
{
	return must_calloc(1, sizeof(struct flux_decoder));
}

/* Does @turn end where the track's first revolution began? */
static bool goes_full_circle(const struct flux_source *source, const struct turn *turn)
{
	s64 excess = (s64)shugart_flux_ns(turn->flux.ns, turn->flux.count) - turn->period_ns;

	return source->indexed && llabs(excess) < turn->period_ns / 1000;
}

/* Is the flux a recording, and not noise or gap bytes all the way round? */
bool flux_is_recorded(struct shugart_flux flux, u32 period_ns)
{
	struct shugart_flux sample = { flux.ns, min_t(u32, flux.count, DENSITY_SAMPLE) };
	u32 flaws = 0;

	for (u32 i = GAP_INTERVALS; i < flux.count && flaws <= GAP_FLAWS_MAX; i++)
		flaws += abs(flux.ns[i] - flux.ns[i - GAP_INTERVALS]) > flux.ns[i] / 5;
	return flaws > GAP_FLAWS_MAX &&
	       shugart_flux_density(sample, period_ns) != SHUGART_DENSITY_NONE;
}

/* Read into decoder->next. With @rescale, bring it to the speed of the track's first capture. */
static int read_turn(struct flux_decoder *decoder, struct flux_source *source, u32 revolution,
		     bool rescale, struct turn *turn)
{
	const u32 period_ns = decoder->scanner.track->period_ns;

	if (source->read(source, revolution, decoder->next, turn))
		return -1;
	if (!rescale || !turn->period_ns ||
	    shugart_period_is_360(turn->period_ns) == shugart_period_is_360(period_ns))
		return 0;
	for (u32 i = 0; i < turn->flux.count; i++)
		decoder->next[i] = min_t(u64, (u64)decoder->next[i] * period_ns / turn->period_ns,
					 SHUGART_NO_PULSE);
	turn->period_ns = period_ns;
	return 0;
}

/*
 * Decode the @turns revolutions of the track that @source has selected. Each is
 * continued by the next, and the last by the first.
 */
static int decode_turns(struct flux_decoder *decoder, struct flux_source *source, u32 turns)
{
	struct track *track = decoder->scanner.track;
	const bool rescale = track->period_ns && source->indexed;
	u32 wrap, own = 0;
	struct turn next;

	scanner_prefer(&decoder->scanner, source->preferred);
	if (read_turn(decoder, source, 0, rescale, &next))
		return -1;
	if (decoder->view)
		decoder->view(decoder->context, decoder->cylinder, decoder->head, &next);
	track->period_ns = track->period_ns ?: next.period_ns;
	track->turns += turns;
	wrap = min_t(u32, next.flux.count, SCAN_OVERLAP);
	memcpy(decoder->first, next.flux.ns, wrap * sizeof(u16));

	for (u32 i = 1; i <= turns; i++) {
		bool continuous = i < turns || goes_full_circle(source, &next);
		u32 more;

		own = next.flux.count;
		memcpy(decoder->current, next.flux.ns, own * sizeof(u16));
		next.flux = (struct shugart_flux){ decoder->first, wrap };
		if (i < turns && read_turn(decoder, source, i, rescale, &next))
			return -1;
		more = min_t(u32, next.flux.count, SCAN_OVERLAP);
		memcpy(decoder->current + own, next.flux.ns, more * sizeof(u16));
		if (i == turns)
			scanner_wrap(&decoder->scanner);
		scanner_feed(&decoder->scanner,
			     (struct shugart_flux){ decoder->current, own + more }, own,
			     continuous);
	}
	track->unknown_format =
		!track->count &&
		flux_is_recorded((struct shugart_flux){ decoder->current, own }, track->period_ns);
	return 0;
}

int flux_decode_track(struct flux_decoder *decoder, struct flux_source *source, u32 turns,
		      struct track *track)
{
	int err;

	scanner_begin(&decoder->scanner, track);
	err = decode_turns(decoder, source, turns);
	scanner_end(&decoder->scanner);
	return err;
}

/* Decode one track from the revolutions of several @captures, so that all of them vote. */
int flux_decode_pooled(struct flux_decoder *decoder, const struct pooled_flux *captures, u32 count,
		       u32 position, u32 head, struct track *track)
{
	int result = 0;

	scanner_begin(&decoder->scanner, track);
	for (const struct pooled_flux *at = captures; at < captures + count && result >= 0; at++) {
		result = at->source->select(at->source, position * at->stride, head);
		if (result > 0)
			result = decode_turns(decoder, at->source, result);
		flux_source_release(at->source);
	}
	scanner_end(&decoder->scanner);
	return result;
}

/* @view may be NULL. */
int flux_to_image(struct flux_source *source, struct image *image, flux_viewer *view, void *context)
{
	struct flux_decoder *decoder __auto_free = flux_decoder_create();
	int turns = 0;

	decoder->view = view;
	decoder->context = context;
	for (u32 number = 0; number < 2 * IMAGE_CYLINDERS && turns >= 0; number++) {
		decoder->cylinder = number / 2;
		decoder->head = number % 2;
		turns = source->select(source, decoder->cylinder, decoder->head);
		if (turns > 0)
			turns = flux_decode_track(decoder, source, turns,
						  image_track(image, decoder->cylinder,
							      decoder->head));
	}
	flux_source_release(source);
	return turns;
}

/*
 * Where a write of @loop is to begin and end. Its @format is NULL if it is unknown. Its sectors
 * are found anew, as each revolution of a file with no index has them at other times.
 */
u32 scan_for_splice(const struct loop *loop, const struct shugart_format *format)
{
	struct scanner *scanner __auto_free = scanner_create();
	const u32 own = loop->turn.flux.count;
	DEFINE_IMAGE(image);

	scanner_prefer(scanner, format);
	scanner_begin(scanner, image_track(&image, 0, 0));
	if (format)
		scanner_feed(scanner,
			     (struct shugart_flux){ loop->ns, min(loop->count, own + own / 4) },
			     own, true);
	scanner_end(scanner);
	return splice_choose(&loop->turn, image.track[0][0]);
}
