/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a track's sectors in whole revolutions of flux. */
#ifndef SHUGART_SCAN_H
#define SHUGART_SCAN_H

#include "common/sectors.h"

struct scanner;

struct scanner *scanner_create(void);
void scanner_destroy(struct scanner *scanner);
void scanner_prefer(struct scanner *scanner, const struct shugart_format *format);
void scanner_begin(struct scanner *scanner, struct track *track);
void scanner_feed(struct scanner *scanner, struct shugart_flux flux, u32 own, bool continuous);
void scanner_wrap(struct scanner *scanner);
bool scanner_content(const struct scanner *scanner);
void scanner_end(struct scanner *scanner);

#endif
