/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The measured loops. Each table's file includes them after defining
 * table_insert(), table_remove() and table_lookup(), which they inline.
 */
#ifndef KEY_LEN
#define KEY_LEN	sizeof(u64)
#endif

#ifndef table_prefetch
#define table_prefetch(obj)	((void)(obj))
#endif

/* For a table whose insert takes no flags. */
#ifndef table_insert_atomic
#define table_insert_atomic(obj)	table_insert(obj)
#define table_insert_reserved(obj)	table_insert(obj)
#endif

/* Whether a hard interrupt may write to a table that was sized in advance. */
#ifndef TABLE_IRQ_SAFE
#define TABLE_IRQ_SAFE	true
#endif

/* Writers let the workers run at every 16th call, and wait for them at the end. */
static __always_inline void breathe(size_t i)
{
	if (i % 16 == 0)
		bench_yield();
}

static void fill(struct object **objs, size_t nr)
{
	size_t i;

	for (i = 0; i < nr; i++) {
		if (!succeeds(table_insert(objs[i])))
			return;
		breathe(i);
	}
}

static void timed_fill(struct object **objs, size_t nr, u32 *least, bool workers)
{
	size_t i;
	u64 start;

	for (i = 0; i < nr; i++) {
		/* A caller has just written the object that it inserts. */
		WRITE_ONCE(objs[i]->key[0], READ_ONCE(objs[i]->key[0]));
		start = cycles();
		require(!table_insert_atomic(objs[i]));
		least[i] = min_t(u64, cycles() - start, least[i]);
		if (workers)
			breathe(i);
	}
}

static void drain(struct object **objs, size_t nr)
{
	size_t i;

	for (i = 0; i < nr; i++) {
		require(!table_remove(objs[i]));
		breathe(i);
	}
}

static void churn(struct object **out, struct object **in, size_t nr)
{
	size_t i;

	for (i = 0; i < nr; i++) {
		require(!table_remove(out[i]));
		if (!succeeds(table_insert(in[i])))
			return;
		breathe(i);
	}
}

static void churn_ahead(struct object **out, struct object **in, size_t nr)
{
	size_t i;

	for (i = 0; i < nr; i++) {
		if (i + 8 < nr) {
			__builtin_prefetch(out[i + 8]);
			__builtin_prefetch(in[i + 8]);
			table_prefetch(out[i + 4]);
			table_prefetch(in[i + 4]);
		}
		require(!table_remove(out[i]));
		if (!succeeds(table_insert(in[i])))
			return;
		breathe(i);
	}
}

static u64 lookup(const u64 *keys, size_t nr)
{
	struct object *obj;
	u64 sum = 0;

	rcu_read_lock();
	for (; nr; nr--, keys += KEY_LEN / sizeof(u64)) {
		obj = table_lookup(keys);
		if (obj)
			sum += obj->next;
	}
	rcu_read_unlock();
	return sum;
}

static u64 chain(u64 key, size_t nr)
{
	/* It is run only on keys of one word. */
	if (sizeof(key) < KEY_LEN)
		return 0;
	rcu_read_lock();
	while (nr--)
		key = table_lookup(&key)->next;
	rcu_read_unlock();
	return key;
}

static int call_lookup(struct object *obj)
{
	bool found;

	rcu_read_lock();
	found = table_lookup(obj->key);
	rcu_read_unlock();
	return found ? 0 : -ENOENT;
}

static int call_insert_atomic(struct object *obj)
{
	return table_insert_atomic(obj);
}

static int call_insert_reserved(struct object *obj)
{
	return table_insert_reserved(obj);
}

static int call_remove(struct object *obj)
{
	return table_remove(obj);
}

#ifndef TABLE_EVICT
#define TABLE_EVICT	NULL
#endif

#define CALLS	{									\
	[CALL_LOOKUP] = call_lookup,							\
	[CALL_INSERT_ATOMIC] = call_insert_atomic,					\
	[CALL_INSERT_RESERVED] = TABLE_IRQ_SAFE ? call_insert_reserved : NULL,		\
	[CALL_REMOVE] = call_remove,							\
	[CALL_EVICT] = TABLE_EVICT,							\
}

#define LOOPS	.fill = fill, .timed_fill = timed_fill, .drain = drain, .churn = churn, \
		.churn_ahead = churn_ahead, .lookup = lookup, .chain = chain, .calls = CALLS
