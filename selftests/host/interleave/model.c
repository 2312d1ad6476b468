// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A weak memory model. Each location keeps all its stores, and each thread has
 * a view: the accesses that are ordered before its next one. A marked load may
 * return any store that its view does not know to be overwritten.
 *
 * A store carries a view: all of its thread's if it is a release, or else what
 * the last smp_wmb() covered. A thread that loads it gains that view at once by
 * an acquire, at its next smp_rmb(), or, if the value is a pointer, for the
 * block that it points to. After model_depend(), its next load has the view that
 * came with the last word that it loaded.
 *
 * Stores that follow a lock also carry those that its earlier holders made. That is
 * po-unlock-lock-po in the kernel's memory model.
 *
 * A plain access that is not ordered with a conflicting one is a data race, and
 * fails. So plain accesses need no choices and no steps of their own.
 */
#include "events.h"
#include "explore.h"
#include "heap.h"

/* Times of each thread's stores, then of its loads, which smp_wmb() does not order. */
#define LANES		(2 * MAX_THREADS)
#define LOADS(thread)	(MAX_THREADS + (thread))
#define NEVER		INT16_MAX

struct view {
	short at[LANES];
} __aligned(16);

struct stamp {
	short thread;
	short time;
};

struct store {
	struct view carried;
	/* If it is an unlock, what the next holder's stores will carry. */
	struct view handed;
	/* When it was made, and when each thread first loaded it. */
	struct view touched;
	struct store *previous;
	u64 overwritten;
	/* The same in every schedule. */
	u64 name;
};

/* A location, known by its first byte. */
struct cell {
	struct view loads, plain_loads;
	/* The newest marked store since the last plain one. */
	struct store *newest;
	struct stamp stored, stored_plainly;
	unsigned int offset;
};

static struct cpu {
	struct view now;
	/* What loads have brought, for the next smp_rmb() or release. */
	struct view pending;
	/* What earlier holders of its locks did, for the next smp_wmb(). */
	struct view inherited;
	/* What its last release carried, which an smp_wmb() passes on. */
	struct view released;
	/* What its stores carry. */
	struct view fenced;
	/* What came with the last word that it loaded, and whether the next load has that. */
	struct view last;
	bool depends;
	u64 nr_stores;
} cpus[MAX_THREADS];

/* What came with the pointer that a thread last loaded to a block. */
static struct dependency {
	struct view view;
	unsigned long execution;
} dependencies[MAX_THREADS][HEAP_BLOCKS];

static struct view channels[NR_CHANNELS];
static struct store stores[MAX_STEPS];
static struct cell cells[UINT16_MAX];
static u16 cell_index[HEAP_BYTES];
static unsigned int nr_stores, nr_cells;
static unsigned long execution;

static void join(struct view *restrict view, const struct view *restrict other)
{
	unsigned int i;

	for (i = 0; i < LANES; i++)
		view->at[i] = max(view->at[i], other->at[i]);
}

static bool covers_all(const struct view *view, const struct view *times)
{
	short missing = 0;
	unsigned int i;

	for (i = 0; i < LANES; i++)
		missing |= -(times->at[i] > view->at[i]);
	return !missing;
}

static bool covers_any(const struct view *view, const struct view *times)
{
	short covered = 0;
	unsigned int i;

	for (i = 0; i < LANES; i++)
		covered |= -(times->at[i] <= view->at[i]);
	return covered;
}

static bool covers(const struct view *view, struct stamp stamp)
{
	return stamp.time <= view->at[stamp.thread];
}

static short now(void)
{
	return cpus[self].now.at[self];
}

/* Later accesses are no part of a view that was handed out. */
static void tick(unsigned int thread)
{
	cpus[thread].now.at[thread]++;
	cpus[thread].now.at[LOADS(thread)]++;
}

void model_reset(void)
{
	unsigned int i;

	for (; nr_cells; nr_cells--)
		cell_index[cells[nr_cells].offset] = 0;
	nr_stores = 0;
	execution++;
	memset(channels, 0, sizeof(channels));
	memset(cpus, 0, sizeof(cpus));
	for (i = 0; i < MAX_THREADS; i++)
		tick(i);
}

static void release_into(struct view *view)
{
	join(view, &cpus[self].now);
	join(view, &cpus[self].pending);
	tick(self);
}

void model_send(enum channel channel)
{
	if (self != MAIN_THREAD)
		release_into(&channels[channel]);
}

void model_receive(enum channel channel)
{
	if (self != MAIN_THREAD)
		join(&cpus[self].now, &channels[channel]);
}

void model_rmb(void)
{
	if (self != MAIN_THREAD)
		join(&cpus[self].now, &cpus[self].pending);
}

void model_wmb(void)
{
	if (self == MAIN_THREAD)
		return;
	cpus[self].fenced = cpus[self].inherited;
	join(&cpus[self].fenced, &cpus[self].released);
	cpus[self].fenced.at[self] = now();
	tick(self);
}

void model_depend(void)
{
	if (self != MAIN_THREAD)
		cpus[self].depends = true;
}

static void join_dependency(struct view *view, const void *addr)
{
	const struct dependency *dependency = &dependencies[self][block_of(addr)];

	if (dependency->execution == execution)
		join(view, &dependency->view);
}

static void race(const void *addr, const char *what)
{
	fail("race", "thread %u at b%u+%zu: %s", self, block_of(addr),
	     heap_offset(addr) % BLOCK_BYTES, what);
}

/* The cell of @addr, and in @view what is ordered before this access to it. */
static __always_inline struct cell *reach(const void *addr, struct view *view)
{
	u16 *index = &cell_index[heap_offset(addr)];

	if (!*index) {
		assert(nr_cells + 1 < ARRAY_SIZE(cells));
		*index = ++nr_cells;
		cells[*index] = (struct cell){ .offset = heap_offset(addr) };
	}
	*view = cpus[self].now;
	join_dependency(view, addr);
	if (!covers(view, cells[*index].stored_plainly))
		race(addr, "the plain store that filled this is not published");
	return &cells[*index];
}

static void note_load(struct cell *cell, const void *addr)
{
	if (!cell->stored.time && !from_setup(addr))
		race(addr, "nothing was stored here");
	cell->loads.at[LOADS(self)] = now();
}

static void note_store(struct cell *cell, const void *addr, const struct view *view)
{
	if (scheduler_reads_only())
		fail("progress", "a reader takes a lock or writes shared memory");
	if (!covers_all(view, &cell->plain_loads))
		race(addr, "a store beside a plain load");
	cell->stored = (struct stamp){ self, now() };
}

static u64 peek(const void *addr, size_t size)
{
	return size == 8 ? *(u64 *)addr : size == 4 ? *(u32 *)addr :
	       size == 2 ? *(u16 *)addr : *(u8 *)addr;
}

u64 model_peek(const void *addr, size_t size)
{
	heap_check(addr, size);
	return peek(addr, size);
}

static void poke(void *addr, size_t size, u64 value)
{
	heap_check(addr, size);
	if (size == 8)
		*(u64 *)addr = value;
	else if (size == 4)
		*(u32 *)addr = value;
	else if (size == 2)
		*(u16 *)addr = value;
	else
		*(u8 *)addr = value;
}

/* @store is NULL for a value from the setup or from a plain store. */
static void read_from(struct store *store, enum order order)
{
	struct cpu *cpu = &cpus[self];

	if (!store)
		return;
	scheduler_note(store->name);
	store->touched.at[LOADS(self)] = min(store->touched.at[LOADS(self)], now());
	join(order & ACQUIRE ? &cpu->now : &cpu->pending, &store->carried);
	if (order & HANDOVER) {
		join(&cpu->inherited, &store->carried);
		join(&cpu->fenced, &store->handed);
	}
}

static void depend(const void *pointer, const void *addr, const struct store *store)
{
	struct view view = { };

	if (store)
		view = store->carried;
	join_dependency(&view, addr);
	dependencies[self][block_of(pointer)] = (struct dependency){ view, execution };
}

u64 model_load(const void *addr, size_t size, enum order order, const struct site *site)
{
	unsigned int nr = 1, age;
	struct store *store;
	struct step *step;
	struct cell *cell;
	struct view view;

	/* All that threads share is in the heap. The checker's copies are not. */
	if (!in_heap(addr))
		return peek(addr, size);
	scheduler_step();
	if (self == MAIN_THREAD)
		return model_peek(addr, size);

	step = record(STEP_LOAD, site, addr, 0);
	step->value = model_peek(addr, size);
	cell = reach(addr, &view);
	note_load(cell, addr);
	if (cpus[self].depends)
		join(&view, &cpus[self].last);
	for (store = cell->newest; store && !covers_any(&view, &store->touched);
	     store = store->previous)
		nr++;

	store = cell->newest;
	for (age = nr > 1 ? choose_store(nr) : 0; age; age--) {
		step->kind = STEP_STALE_LOAD;
		step->value = store->overwritten;
		store = store->previous;
	}
	read_from(store, order);
	if (!cpus[self].depends && size == sizeof(long))
		cpus[self].last = store ? store->carried : (struct view){ };
	cpus[self].depends = false;
	if (size == sizeof(void *) && in_heap((void *)step->value))
		depend((void *)step->value, addr, store);
	return step->value;
}

static void add_store(void *addr, size_t size, u64 value, enum order order, bool update)
{
	struct store *store = &stores[nr_stores++];
	u64 overwritten = model_peek(addr, size);
	struct view view;
	struct cell *cell = reach(addr, &view);

	if (update) {
		note_load(cell, addr);
		read_from(cell->newest, order);
		/* A lock that was reached through a pointer orders all that follows after that. */
		if (order & HANDOVER)
			join(&cpus[self].now, &view);
		join(&view, &cpus[self].now);
	} else if (cell->newest) {
		/* The order of a location's stores is part of the state. */
		scheduler_note(cell->newest->name);
	}
	note_store(cell, addr, &view);

	*store = (struct store){
		.carried = cpus[self].fenced,
		.handed = cpus[self].fenced,
		.touched.at = { [0 ... LANES - 1] = NEVER },
		.previous = cell->newest,
		.overwritten = overwritten,
		.name = ++cpus[self].nr_stores * MAX_THREADS + self,
	};
	store->touched.at[self] = now();
	store->handed.at[self] = now();
	if (update && cell->newest)
		join(&store->carried, &cell->newest->carried);
	if (order & RELEASE) {
		release_into(&store->carried);
		cpus[self].released = store->carried;
	}
	cell->newest = store;
	poke(addr, size, value);
}

void model_store(void *addr, size_t size, u64 value, enum order order, const struct site *site)
{
	scheduler_step();
	if (self == MAIN_THREAD)
		return poke(addr, size, value);
	/* The kernel's rcu_assign_pointer() does not release a constant NULL. */
	if (size == sizeof(void *) && !value)
		order = RELAXED;
	record(STEP_STORE, site, addr, value);
	add_store(addr, size, value, order, false);
}

void model_update(void *addr, size_t size, u64 value, enum order order, const struct site *site)
{
	if (self == MAIN_THREAD)
		return poke(addr, size, value);
	record(order & HANDOVER ? STEP_LOCK : STEP_UPDATE, site, addr, value);
	add_store(addr, size, value, order, true);
}

static void plain_load(const void *addr)
{
	struct view view;
	struct cell *cell = reach(addr, &view);

	note_load(cell, addr);
	if (!covers(&view, cell->stored))
		race(addr, "a plain load beside a store");
	cell->plain_loads.at[LOADS(self)] = now();
}

static void plain_store(const void *addr)
{
	struct view view;
	struct cell *cell = reach(addr, &view);

	if (!covers(&view, cell->stored) || !covers_all(&view, &cell->loads))
		race(addr, "a plain store beside another access");
	note_store(cell, addr, &view);
	cell->stored_plainly = cell->stored;
	cell->newest = NULL;
}

/* What the table reads in bulk consists of words, but what it fills has bytes too. */
static __always_inline void plain(void (*access)(const void *), const void *addr, size_t size,
				  size_t stride)
{
	size_t at;

	if (!in_heap(addr))
		return;
	heap_check(addr, size);
	for (at = 0; self != MAIN_THREAD && at < size; at += stride)
		access(addr + at);
}

/* What -fsanitize=thread calls. Its own library is not linked. */
#define HOOK(name, access, size) \
	void __tsan_##name##size(void *addr) { plain(access, addr, size, sizeof(u64)); }

HOOK(read, plain_load, 1)
HOOK(read, plain_load, 2)
HOOK(read, plain_load, 4)
HOOK(read, plain_load, 8)
HOOK(write, plain_store, 1)
HOOK(write, plain_store, 2)
HOOK(write, plain_store, 4)
HOOK(write, plain_store, 8)

void __tsan_read_range(void *addr, size_t size)
{
	plain(plain_load, addr, size, sizeof(u64));
}

void __tsan_write_range(void *addr, size_t size)
{
	plain(plain_store, addr, size, 1);
}

void __tsan_read16(void *addr)
{
	__tsan_read_range(addr, 16);
}

void __tsan_write16(void *addr)
{
	__tsan_write_range(addr, 16);
}

void __tsan_init(void)
{
}

/* The table's memset(), which the compiler leaves to the library. */
void *model_memset(void *addr, int byte, size_t size)
{
	__tsan_write_range(addr, size);
	return memset(addr, byte, size);
}
