/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_EVENTS_H
#define _INTERLEAVE_EVENTS_H

/* What a scenario can demand of its executions; events.c says what each means. */
enum event {
	EVENT_PUSH = BIT(0),
	EVENT_REPLACE = BIT(1),
	EVENT_FIRST = BIT(2),
	EVENT_RESIZE = BIT(3),
	EVENT_SPLIT = BIT(4),
	EVENT_MERGE = BIT(5),
	EVENT_LAST = BIT(6),
	EVENT_SPARE = BIT(7),
	EVENT_ASK = BIT(8),
	EVENT_RESTART = BIT(9),
	EVENT_RETRY = BIT(10),
	EVENT_STALE = BIT(11),
	EVENT_FROZEN = BIT(12),
	EVENT_CONTENTION = BIT(13),
	EVENT_GRACE = BIT(14),
	EVENT_DEEPEN = BIT(15),
	EVENT_COLLAPSE = BIT(16),
	EVENT_PULL = BIT(17),
	EVENT_REFUSAL = BIT(18),
	EVENT_SPILL = BIT(19),
	EVENT_CLEAR = BIT(20),
	EVENT_UNLINK = BIT(21),
	EVENT_WRAP = BIT(22),
	EVENT_QUICK = BIT(23),
	EVENT_CHAIN = BIT(24),
	EVENT_MIRROR = BIT(25),
	EVENT_GIVE_UP = BIT(26),
	EVENT_EVICTION = BIT(27),
	EVENT_OVERFLOW = BIT(28),
	EVENT_DRAIN = BIT(29),
	EVENT_AHEAD = BIT(30),
};

extern unsigned int events_seen;

void events_expect(const char *names);
void events_scan(void);
void events_check(void);

#endif /* _INTERLEAVE_EVENTS_H */
