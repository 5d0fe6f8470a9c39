/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM shugart

#if !defined(SHUGART_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define SHUGART_TRACE_H

#include <linux/tracepoint.h>

#include "block/job.h"
#include "codec/field.h"

/* clang-format off */
TRACE_EVENT(shugart_read,
	TP_PROTO(u32 drive, const struct shugart_track *track, u32 slot,
		 bool good, bool stalled, const struct shugart_field *field),
	TP_ARGS(drive, track, slot, good, stalled, field),
	TP_STRUCT__entry(__field(u8, drive)
			 __field(u8, position)
			 __field(u8, head)
			 __field(u8, sector)
			 __field(bool, good)
			 __field(bool, stalled)
			 __field(u8, margin)
			 __field(u32, violations)),
	TP_fast_assign(__entry->drive = drive;
		       __entry->position = track->position;
		       __entry->head = track->head;
		       __entry->sector = track->id[slot].number;
		       __entry->good = good;
		       __entry->stalled = stalled;
		       __entry->margin = field->margin;
		       __entry->violations = field->violations;),
	TP_printk("fd%u %u/%u/%u good=%d stalled=%d margin=%u violations=%u",
		  __entry->drive, __entry->position, __entry->head,
		  __entry->sector, __entry->good, __entry->stalled,
		  __entry->margin, __entry->violations)
);

DECLARE_EVENT_CLASS(shugart_sector,
	TP_PROTO(u32 drive, const struct shugart_track *track, u32 slot,
		 int result),
	TP_ARGS(drive, track, slot, result),
	TP_STRUCT__entry(__field(u8, drive)
			 __field(u8, position)
			 __field(u8, head)
			 __field(u8, sector)
			 __field(int, result)),
	TP_fast_assign(__entry->drive = drive;
		       __entry->position = track->position;
		       __entry->head = track->head;
		       __entry->sector = track->id[slot].number;
		       __entry->result = result;),
	TP_printk("fd%u %u/%u/%u result=%d", __entry->drive, __entry->position,
		  __entry->head, __entry->sector, __entry->result)
);

DEFINE_EVENT(shugart_sector, shugart_write,
	TP_PROTO(u32 drive, const struct shugart_track *track, u32 slot,
		 int result),
	TP_ARGS(drive, track, slot, result)
);

DEFINE_EVENT(shugart_sector, shugart_recover,
	TP_PROTO(u32 drive, const struct shugart_track *track, u32 slot,
		 int result),
	TP_ARGS(drive, track, slot, result)
);

TRACE_EVENT(shugart_retry,
	TP_PROTO(u32 drive, const struct shugart_job *job),
	TP_ARGS(drive, job),
	TP_STRUCT__entry(__field(u8, drive)
			 __field(u8, position)
			 __field(u8, head)
			 __field(u8, attempt)
			 __field(u64, pending)),
	TP_fast_assign(__entry->drive = drive;
		       __entry->position = job->track.position;
		       __entry->head = job->track.head;
		       __entry->attempt = job->attempt;
		       __entry->pending = shugart_job_pending(job);),
	TP_printk("fd%u %u/%u attempt=%u pending=%#llx", __entry->drive,
		  __entry->position, __entry->head, __entry->attempt,
		  __entry->pending)
);

TRACE_EVENT(shugart_media,
	TP_PROTO(u32 drive, u32 media, bool stale),
	TP_ARGS(drive, media, stale),
	TP_STRUCT__entry(__field(u8, drive)
			 __field(u8, media)
			 __field(bool, stale)),
	TP_fast_assign(__entry->drive = drive;
		       __entry->media = media;
		       __entry->stale = stale;),
	TP_printk("fd%u media=%u stale=%d", __entry->drive, __entry->media,
		  __entry->stale)
);
/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH block
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
