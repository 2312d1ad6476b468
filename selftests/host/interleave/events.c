// SPDX-License-Identifier: GPL-2.0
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
	{ "resize", EVENT_RESIZE, STEP_LOCK, "chtable_directory_replace" },
	{ "split", EVENT_SPLIT, STEP_LOCK, "chtable_directory_split" },
	{ "merge", EVENT_MERGE, STEP_LOCK, "chtable_directory_merge" },
	{ "last", EVENT_LAST, STEP_STORE, "chtable_directory_end" },
	{ "spare", EVENT_SPARE, STEP_LOCK, "chtable_spares_take" },
	{ "refill", EVENT_REFILL, STEP_STORE, "chtable_spares_push" },
	{ "request", EVENT_REQUEST, STEP_UPDATE, "chtable_ahead_ask" },
	/* The worker took a list of requests. */
	{ "ahead", EVENT_AHEAD, STEP_UPDATE, "chtable_ahead_grow" },
	{ "unlink", EVENT_UNLINK, STEP_STORE, "chtable_multi_unlink" },
	/* A writer got the lock of a retired segment. */
	{ "restart", EVENT_RESTART, STEP_STORE, "chtable_lock" },
	/* One call wrote several slots. */
	{ "shift", EVENT_SHIFT },
	/* A reader saw the move counter change. */
	{ "retry", EVENT_RETRY },
	{ "stale", EVENT_STALE },
	/* A reader finished while a writer held a lock. */
	{ "frozen", EVENT_FROZEN },
	{ "contention", EVENT_CONTENTION },
	/* A free had to wait for another thread's read section. */
	{ "grace", EVENT_GRACE },
	/* The directory went from no levels to all three, or back. */
	{ "deepen", EVENT_DEEPEN },
	{ "collapse", EVENT_COLLAPSE },
	{ "skew", EVENT_SKEW },
	/* An insert failed for want of room. */
	{ "refusal", EVENT_REFUSAL },
};

#define SLOT_STORES	4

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

/* Find the events in the trace, until all that are expected have been seen. */
void events_scan(void)
{
	unsigned int i, slot_stores[MAX_THREADS] = { };
	u64 moves[MAX_THREADS] = { };
	const struct step *step;

	for (step = trace; expected & ~events_seen && step < trace + trace_length; step++) {
		if (!step->site || step->thread == MAIN_THREAD)
			continue;
		for (i = 0; events[i].function; i++) {
			if (step->kind == events[i].kind && within(step, events[i].function))
				events_seen |= events[i].event;
		}

		if (step->kind == STEP_STALE_LOAD)
			events_seen |= EVENT_STALE;
		if (step->kind == STEP_CALL)
			slot_stores[step->thread] = 0;
		if (within(step, "chtable_slot_write") && ++slot_stores[step->thread] > SLOT_STORES)
			events_seen |= EVENT_SHIFT;
		if (within(step, "__chtable_read_begin"))
			moves[step->thread] = step->value;
		if (within(step, "__chtable_read_retry") && step->value != moves[step->thread])
			events_seen |= EVENT_RETRY;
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
