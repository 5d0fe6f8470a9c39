/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a track's sectors in whole revolutions of flux. */
#ifndef SHUGART_SCAN_H
#define SHUGART_SCAN_H

#include "flux/flux.h"

/* Intervals of the next revolution that finish a sector across the index, even one of 8K. */
#define SCAN_OVERLAP 68000

/* These are freed with free(). */
struct scanner;
struct flux_decoder;

/* scanner.c */
struct scanner *scanner_create(void);
void scanner_prefer(struct scanner *scanner, const struct shugart_format *format);
void scanner_begin(struct scanner *scanner, struct track *track);
void scanner_feed(struct scanner *scanner, struct shugart_flux flux, u32 own, bool continuous);
void scanner_wrap(struct scanner *scanner);
bool scanner_content(const struct scanner *scanner);
void scanner_end(struct scanner *scanner);

/* A capture's flux, and the steps that it has for each of the merged image's tracks. */
struct pooled_flux {
	struct flux_source *source;
	u32 stride;
};

/* revolutions.c */
struct flux_decoder *flux_decoder_create(void);
bool flux_is_recorded(struct shugart_flux flux, u32 period_ns);
int flux_decode_track(struct flux_decoder *decoder, struct flux_source *source, u32 turns,
		      struct track *track);
int flux_decode_pooled(struct flux_decoder *decoder, const struct pooled_flux *captures, u32 count,
		       u32 position, u32 head, struct track *track);
int flux_to_image(struct flux_source *source, struct image *image, flux_viewer *view,
		  void *context);
u32 scan_for_splice(const struct loop *loop, const struct shugart_format *format);

/* tones.c */
void scan_mend_tones(struct stream *stream);

/* ballot.c */
static inline bool checksum_is_weak(struct shugart_mode mode)
{
	return !mode_is_ibm(mode);
}

void ballot_merge(struct sector *sector, const struct sector *other);
void ballot_close(struct sector *sector);
void ballot_void(struct sector *sector);
u32 ballot_votes(const struct sector *sector);
bool ballot_is_settled(const struct sector *sector);
bool could_be_misread(const u8 *a, const u8 *b);

#endif
