/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM chtable

#if !defined(_CHTABLE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _CHTABLE_TRACE_H

#include <linux/tracepoint.h>

#include "layout/id.h"
#include "layout/shape.h"

DECLARE_EVENT_CLASS(chtable_segment,
		    TP_PROTO(struct chtable *table, unsigned int depth, unsigned int entries),
		    TP_ARGS(table, depth, entries),
		    TP_STRUCT__entry(__field(const void *, table)
				     __field(unsigned int, depth)
				     __field(unsigned int, entries)
				     __field(u32, id)),
		    TP_fast_assign(__entry->table = table;
				   __entry->depth = depth;
				   __entry->entries = entries;
				   __entry->id = chtable_id(table);),
		    TP_printk("table=%p depth=%u entries=%u id=%u",
			      __entry->table, __entry->depth, __entry->entries, __entry->id));

/* The segment that was split. */
DEFINE_EVENT(chtable_segment, chtable_split,
	     TP_PROTO(struct chtable *table, unsigned int depth, unsigned int entries),
	     TP_ARGS(table, depth, entries));

/* The segment that a merge made. */
DEFINE_EVENT(chtable_segment, chtable_merge,
	     TP_PROTO(struct chtable *table, unsigned int depth, unsigned int entries),
	     TP_ARGS(table, depth, entries));

/* A segment in which an insert found not even a spare slot. */
DEFINE_EVENT(chtable_segment, chtable_reserve_exhausted,
	     TP_PROTO(struct chtable *table, unsigned int depth, unsigned int entries),
	     TP_ARGS(table, depth, entries));

/* The segment from which an entry was evicted. */
DEFINE_EVENT(chtable_segment, chtable_evict,
	     TP_PROTO(struct chtable *table, unsigned int depth, unsigned int entries),
	     TP_ARGS(table, depth, entries));

/* An insert that failed. The causes have the names of their counters in debugfs. */
TRACE_EVENT(chtable_refuse,
	    TP_PROTO(struct chtable *table, unsigned int error),
	    TP_ARGS(table, error),
	    TP_STRUCT__entry(__field(u32, id)
			     __field(unsigned int, error)),
	    TP_fast_assign(__entry->id = chtable_id(table);
			   __entry->error = error;),
	    TP_printk("id=%u error=%u cause=%s", __entry->id, __entry->error,
		      __print_symbolic(__entry->error,
				       { ENOMEM, "nomem" }, { ENOBUFS, "nobufs" },
				       { E2BIG, "limit" }, { EOVERFLOW, "collisions" })));

/* The held segment of @hash, which is to get the shape @goal. A merge gives its lower half. */
DECLARE_EVENT_CLASS(chtable_resize,
		    TP_PROTO(struct chtable *table, const struct chtable_segment *seg, u32 hash,
			     unsigned int goal),
		    TP_ARGS(table, seg, hash, goal),
		    TP_STRUCT__entry(__field(u32, id)
				     __field(unsigned int, index)
				     __field(unsigned int, depth)
				     __field(unsigned int, slots)
				     __field(unsigned int, to_depth)
				     __field(unsigned int, to_slots)
				     __field(unsigned int, entries)),
		    TP_fast_assign(__entry->id = chtable_id(table);
				   __entry->depth = chtable_shape_depth(seg->shape);
				   __entry->index = (u64)hash >> (32 - __entry->depth);
				   __entry->slots = chtable_shape_lines(seg->shape) * CHTABLE_SLOTS;
				   __entry->to_depth = chtable_shape_depth(goal);
				   __entry->to_slots = chtable_shape_lines(goal) * CHTABLE_SLOTS;
				   __entry->entries = seg->count;),
		    TP_printk("id=%u index=%u depth=%u slots=%u to_depth=%u to_slots=%u entries=%u",
			      __entry->id, __entry->index, __entry->depth, __entry->slots,
			      __entry->to_depth, __entry->to_slots, __entry->entries));

/* The segment gets its first successor. One of the next two events follows. */
DEFINE_EVENT(chtable_resize, chtable_resize_start,
	     TP_PROTO(struct chtable *table, const struct chtable_segment *seg, u32 hash,
		      unsigned int goal),
	     TP_ARGS(table, seg, hash, goal));

/* The successors take its place. */
DEFINE_EVENT(chtable_resize, chtable_resize_end,
	     TP_PROTO(struct chtable *table, const struct chtable_segment *seg, u32 hash,
		      unsigned int goal),
	     TP_ARGS(table, seg, hash, goal));

/* The resize is no longer wanted, and the segment stays. */
DEFINE_EVENT(chtable_resize, chtable_resize_cancel,
	     TP_PROTO(struct chtable *table, const struct chtable_segment *seg, u32 hash,
		      unsigned int goal),
	     TP_ARGS(table, seg, hash, goal));

#endif /* _CHTABLE_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH resize
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
