// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Evidence that a scenario reaches the code that it is meant for.
 */
#include "events.h"
#include "report.h"

static const struct {
	const char *name;
	enum event event;
	/* For those that one step shows. */
	enum step_kind kind;
	const char *function;
} events[] = {
	{ "replace", EVENT_REPLACE, STEP_STORE, "chtable_segment_replace" },
	{ "first", EVENT_FIRST, STEP_LOCK, "chtable_directory_start" },
	{ "mirror", EVENT_MIRROR, STEP_LOCK, "chtable_mirror" },
	{ "merge", EVENT_MERGE, STEP_LOCK, "chtable_directory_merge" },
	{ "last", EVENT_LAST, STEP_STORE, "chtable_directory_end" },
	{ "ask", EVENT_ASK, STEP_LOCK, "chtable_request" },
	{ "ahead", EVENT_AHEAD, STEP_UPDATE, "chtable_ask_ahead" },
	{ "spill", EVENT_SPILL, STEP_STORE, "chtable_note_spill" },
	/* A filter was cleared. */
	{ "clear", EVENT_CLEAR, STEP_STORE, "chtable_clear_filter" },
	{ "chain", EVENT_CHAIN, STEP_STORE, "chtable_segment_replace" },
	/* The overflow changed; the worker looked into it. */
	{ "overflow", EVENT_OVERFLOW, STEP_STORE, "chtable_overflow_count" },
	{ "drain", EVENT_DRAIN, STEP_LOCK, "chtable_overflow_lock" },
	{ "unlink", EVENT_UNLINK, STEP_STORE, "chtable_multi_drop" },
	/* A writer got the lock of a retired segment. */
	{ "restart", EVENT_RESTART, STEP_STORE, "chtable_lock_below" },
	/* Successors were published; there were several; they were dropped. */
	{ "resize", EVENT_RESIZE },
	{ "split", EVENT_SPLIT },
	{ "give-up", EVENT_GIVE_UP },
	/* An insert moved an entry on; a remove moved one back; either did across the end. */
	{ "push", EVENT_PUSH },
	{ "pull", EVENT_PULL },
	{ "wrap", EVENT_WRAP },
	/* A lookup missed after one load of a control word, while a writer held a lock. */
	{ "quick", EVENT_QUICK },
	/* An insert found its segment at the threshold, and took a spare slot. */
	{ "spare", EVENT_SPARE },
	/* A reader saw the move counter change. */
	{ "retry", EVENT_RETRY },
	{ "stale", EVENT_STALE },
	/* A reader finished while a writer held a lock. */
	{ "frozen", EVENT_FROZEN },
	{ "contention", EVENT_CONTENTION },
	/* A free had to wait for another thread's read section. */
	{ "grace", EVENT_GRACE },
	/* The directory went from no levels to three or more, or back. */
	{ "deepen", EVENT_DEEPEN },
	{ "collapse", EVENT_COLLAPSE },
	{ "eviction", EVENT_EVICTION },
	/* An insert failed for want of room. */
	{ "refusal", EVENT_REFUSAL },
};

unsigned int events_seen;
static unsigned int expected;

void events_expect(const char *names)
{
	unsigned int i;
	size_t len;

	events_seen = 0;
	for (expected = 0; *names; names += len + !!names[len]) {
		len = strcspn(names, " ");
		for (i = 0; strncmp(events[i].name, names, len) || events[i].name[len]; i++)
			assert(i + 1 < ARRAY_SIZE(events));
		expected |= events[i].event;
	}
}

static bool within(const struct step *step, const char *function)
{
	return !strcmp(step->site->function, function);
}

/* What a thread has done in its current call. */
struct call {
	const struct step *last, *fill;
	bool removes, at_threshold, published;
	u64 moves;
};

static void scan_move(struct call *call, const struct step *step)
{
	if (step->kind != STEP_STORE)
		return;
	if (within(step, "chtable_fill")) {
		call->fill = step;
		events_seen |= call->at_threshold ? EVENT_SPARE : 0;
	}
	if (!within(step, "chtable_vacate"))
		return;
	call->removes |= !call->fill;
	if (!call->fill)
		return;
	events_seen |= call->removes ? EVENT_PULL : EVENT_PUSH;
	if (call->fill->addr > step->addr ? call->removes : !call->removes)
		events_seen |= EVENT_WRAP;
}

static void scan_resize(struct call *call, const struct step *step)
{
	if (within(step, "chtable_lock_below"))
		call->published = false;
	if (within(step, "chtable_publish") || within(step, "chtable_directory_end"))
		call->published = true;
	if (within(step, "chtable_retire"))
		events_seen |= call->published ? EVENT_RESIZE : EVENT_GIVE_UP;
	if (within(step, "chtable_resize_finish") && strstr(step->site->text, "splits"))
		events_seen |= EVENT_SPLIT;
}

/* Find the events in the trace, until all that are expected have been seen. */
void events_scan(void)
{
	struct call *call, calls[MAX_THREADS] = { };
	const struct step *step;
	unsigned int i;
	int locks = 0;

	for (step = trace; expected & ~events_seen && step < trace + trace_length; step++) {
		if (step->thread == MAIN_THREAD)
			continue;
		call = &calls[step->thread];
		if (step->kind == STEP_RETURN && locks && call->last &&
		    within(call->last, "__chtable_search"))
			events_seen |= EVENT_QUICK;
		if (!step->site)
			continue;
		for (i = 0; events[i].function; i++) {
			if (step->kind == events[i].kind && within(step, events[i].function))
				events_seen |= events[i].event;
		}

		if (step->kind == STEP_STALE_LOAD)
			events_seen |= EVENT_STALE;
		if (step->kind == STEP_CALL)
			*call = (struct call){ };
		locks += within(step, "chtable_lock_below") && step->kind == STEP_LOCK;
		locks -= within(step, "chtable_unlock_segment");
		call->at_threshold |= within(step, "chtable_zone_marked");
		scan_move(call, step);
		scan_resize(call, step);
		if (within(step, "chtable_read_begin"))
			call->moves = step->value;
		if (within(step, "chtable_read_retry") && step->value != call->moves)
			events_seen |= EVENT_RETRY;
		call->last = step;
	}
}

void events_check(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(events); i++) {
		if (events[i].event & expected & ~events_seen)
			fail("coverage", "no execution had the event '%s'", events[i].name);
	}
}
