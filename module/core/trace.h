/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM chtable

#if !defined(_CHTABLE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _CHTABLE_TRACE_H

#include <linux/tracepoint.h>

struct chtable;

DECLARE_EVENT_CLASS(chtable_segment,
		    TP_PROTO(const struct chtable *table, unsigned int depth, unsigned int entries),
		    TP_ARGS(table, depth, entries),
		    TP_STRUCT__entry(__field(const void *, table)
				     __field(unsigned int, depth)
				     __field(unsigned int, entries)),
		    TP_fast_assign(__entry->table = table;
				   __entry->depth = depth;
				   __entry->entries = entries;),
		    TP_printk("table=%p depth=%u entries=%u",
			      __entry->table, __entry->depth, __entry->entries));

/* The segment that was split. */
DEFINE_EVENT(chtable_segment, chtable_split,
	     TP_PROTO(const struct chtable *table, unsigned int depth, unsigned int entries),
	     TP_ARGS(table, depth, entries));

/* The segment that a merge made. */
DEFINE_EVENT(chtable_segment, chtable_merge,
	     TP_PROTO(const struct chtable *table, unsigned int depth, unsigned int entries),
	     TP_ARGS(table, depth, entries));

/* A segment in which an insert found not even a spare slot. */
DEFINE_EVENT(chtable_segment, chtable_reserve_exhausted,
	     TP_PROTO(const struct chtable *table, unsigned int depth, unsigned int entries),
	     TP_ARGS(table, depth, entries));

#endif /* _CHTABLE_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
