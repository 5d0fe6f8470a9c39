/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM shugart

#if !defined(SHUGART_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define SHUGART_TRACE_H

#include <linux/tracepoint.h>

/* clang-format off */
TRACE_EVENT(shugart_read,
	TP_PROTO(u8 drive, u8 position, u8 side, u8 sector, bool good,
		 bool stalled, u8 margin, u32 violations),
	TP_ARGS(drive, position, side, sector, good, stalled, margin, violations),
	TP_STRUCT__entry(__field(u8, drive)
			 __field(u8, position)
			 __field(u8, head)
			 __field(u8, sector)
			 __field(bool, good)
			 __field(bool, stalled)
			 __field(u8, margin)
			 __field(u32, violations)),
	TP_fast_assign(__entry->drive = drive;
		       __entry->position = position;
		       __entry->head = side;
		       __entry->sector = sector;
		       __entry->good = good;
		       __entry->stalled = stalled;
		       __entry->margin = margin;
		       __entry->violations = violations;),
	TP_printk("fd%u %u/%u/%u good=%d stalled=%d margin=%u violations=%u",
		  __entry->drive, __entry->position, __entry->head,
		  __entry->sector, __entry->good, __entry->stalled,
		  __entry->margin, __entry->violations)
);

DECLARE_EVENT_CLASS(shugart_sector,
	TP_PROTO(u8 drive, u8 position, u8 side, u8 sector, int result),
	TP_ARGS(drive, position, side, sector, result),
	TP_STRUCT__entry(__field(u8, drive)
			 __field(u8, position)
			 __field(u8, head)
			 __field(u8, sector)
			 __field(int, result)),
	TP_fast_assign(__entry->drive = drive;
		       __entry->position = position;
		       __entry->head = side;
		       __entry->sector = sector;
		       __entry->result = result;),
	TP_printk("fd%u %u/%u/%u result=%d", __entry->drive, __entry->position,
		  __entry->head, __entry->sector, __entry->result)
);

DEFINE_EVENT(shugart_sector, shugart_write,
	TP_PROTO(u8 drive, u8 position, u8 side, u8 sector, int result),
	TP_ARGS(drive, position, side, sector, result)
);

DEFINE_EVENT(shugart_sector, shugart_recover,
	TP_PROTO(u8 drive, u8 position, u8 side, u8 sector, int result),
	TP_ARGS(drive, position, side, sector, result)
);

TRACE_EVENT(shugart_retry,
	TP_PROTO(u8 drive, u8 position, u8 side, u8 attempt, u64 pending),
	TP_ARGS(drive, position, side, attempt, pending),
	TP_STRUCT__entry(__field(u8, drive)
			 __field(u8, position)
			 __field(u8, head)
			 __field(u8, attempt)
			 __field(u64, pending)),
	TP_fast_assign(__entry->drive = drive;
		       __entry->position = position;
		       __entry->head = side;
		       __entry->attempt = attempt;
		       __entry->pending = pending;),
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
#define TRACE_INCLUDE_PATH lib
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
