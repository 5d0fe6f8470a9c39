/* SPDX-License-Identifier: GPL-2.0 */
/* Geometries as people write them: "pc-720" or "77x2x26x256,track0=26x128". */
#ifndef SHUGART_SPEC_H
#define SHUGART_SPEC_H

#include "codec/formats.h"

#define SPEC_SIZE 128

const char *spec_parse(const char *text, struct shugart_geometry *geometry);
void spec_print(const struct shugart_geometry *geometry, char text[SPEC_SIZE]);
bool parse_number(const char *text, u32 limit, u32 *value);

#endif
