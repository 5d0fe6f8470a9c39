/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the detector will make of a disk once it has been written. The shape goes by the contents
 * too, so a write could leave a disk that is read back in another order. Like the detector, this
 * does no I/O:
 *
 *	shugart_forecast_init(forecast, found);		once for each disk
 *
 *	shugart_forecast_begin(forecast, found, write);	for each write
 *	while (!shugart_forecast(forecast, found, write))
 *		look at forecast->trial.need, and shugart_evidence_add() to forecast->trial.evidence;
 *	if (shugart_forecast_accept(forecast, found, write))
 *		write it;
 */
#ifndef SHUGART_FORMAT_DETECT_FORECAST_H
#define SHUGART_FORMAT_DETECT_FORECAST_H

#include "format/detect/detect.h"

/* Bytes for the device, which go where the map that was found puts them. */
struct shugart_write {
	u32 offset, length;
	const u8 *data;
};

struct shugart_forecast {
	struct shugart_detector trial;
	bool matters; /* the write reaches a track whose data the detector goes by */
	u32 size; /* that the disk will be found to have, after the writes accepted so far */
	u32 written; /* where the furthest of those ends, since the device was opened */
	bool ahead; /* the latest of them changed the evidence */
	bool outdated; /* one that did has failed, so the disk's data must be read again */
};

void shugart_forecast_init(struct shugart_forecast *forecast, const struct shugart_detector *found);
void shugart_forecast_begin(struct shugart_forecast *forecast, const struct shugart_detector *found,
			    struct shugart_write write);
bool shugart_forecast(struct shugart_forecast *forecast, const struct shugart_detector *found,
		      struct shugart_write write);
bool shugart_forecast_accept(struct shugart_forecast *forecast, struct shugart_detector *found,
			     struct shugart_write write);
void shugart_forecast_failed(struct shugart_forecast *forecast);

#endif
