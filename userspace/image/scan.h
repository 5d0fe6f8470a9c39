/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a track's sectors in whole revolutions of flux, and the reverse. */
#ifndef SHUGART_SCAN_H
#define SHUGART_SCAN_H

#include "image/image.h"
#include "image/scp.h"

struct scanner;

struct scanner *scanner_create(void);
void scanner_destroy(struct scanner *scanner);
void scanner_begin(struct scanner *scanner, struct track *track);
void scanner_feed(struct scanner *scanner, struct shugart_flux flux, u32 own, bool continuous);
bool scanner_content(const struct scanner *scanner);
void scanner_end(struct scanner *scanner);

/* Called for each track's first revolution. */
typedef void flux_viewer(void *context, u32 cylinder, u32 head, const struct turn *turn);

/* flux-file.c */
int scp_to_image(struct scp_reader *reader, struct image *image, flux_viewer *view, void *context);
int image_to_scp(const struct image *image, FILE *file);

#endif
