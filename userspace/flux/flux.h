/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's flux, a revolution at a time, whatever it comes from. */
#ifndef SHUGART_IMAGE_FLUX_H
#define SHUGART_IMAGE_FLUX_H

#include "scan/scan.h"

/* The limits of one revolution, and of a track's number of them. */
#define TURN_FLUX_MAX 500000
#define TURN_NS_MAX NSEC_PER_SEC
#define TURNS_MAX U8_MAX

/* A revolution from its index pulse on. The flux may run past the next. */
struct turn {
	struct shugart_flux flux;
	u32 period_ns;
};

/**
 * struct flux_source - the first member of each kind's own state, which is freed with it
 * @select: go to a track. Returns how many revolutions it has, which may be 0, or fails.
 * @read: get one of those. @ns has room for TURN_FLUX_MAX intervals, and becomes its flux.
 * @release: free what the selected track takes up; may be NULL
 * @preferred: as for scanner_prefer()
 * @indexed: the selected track's revolutions start at the index
 * @ideal: it was made from sectors, and not captured
 */
struct flux_source {
	int (*select)(struct flux_source *source, u32 position, u32 head);
	int (*read)(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn);
	void (*release)(struct flux_source *source);
	const struct shugart_format *preferred;
	bool indexed, ideal;
};

/* Called for each track's first revolution. */
typedef void flux_viewer(void *context, u32 cylinder, u32 head, const struct turn *turn);

/* Add an interval of any length to the @count in @ns. Returns the new count, which stops when full. */
static inline u32 flux_append(u16 *ns, u32 count, u64 interval)
{
	for (; unlikely(interval >= SHUGART_NO_PULSE) && count < TURN_FLUX_MAX;
	     interval -= SHUGART_NO_PULSE)
		ns[count++] = SHUGART_NO_PULSE;
	if (likely(count < TURN_FLUX_MAX))
		ns[count++] = interval;
	return count;
}

/* flux.c */
struct flux_decoder;

struct flux_decoder *flux_decoder_create(void);
void flux_decoder_destroy(struct flux_decoder *decoder);
void flux_decode_begin(struct flux_decoder *decoder, struct track *track);
int flux_decode_more(struct flux_decoder *decoder, struct flux_source *source, u32 turns);
void flux_decode_end(struct flux_decoder *decoder);
int flux_decode_track(struct flux_decoder *decoder, struct flux_source *source, u32 turns,
		      struct track *track);
int flux_to_image(struct flux_source *source, struct image *image, flux_viewer *view,
		  void *context);
void flux_source_release(struct flux_source *source);
void flux_source_free(struct flux_source *source);

/* ideal.c */
struct flux_source *flux_of_image(const struct image *image);

#endif
