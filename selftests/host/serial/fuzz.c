// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A libFuzzer target: operations on ranges of keys, against an array.
 */
#include "../common.h"

#define KEYS	2048

static u64 objects[2][KEYS];

static struct model {
	struct chtable table;
	u64 *present[KEYS];
	unsigned long count;
	/* The walk under way, and the keys that it has yet to return. */
	struct chtable_cursor cursor;
	bool owed[KEYS], removed[KEYS];
} m;

static void set(unsigned int key, u64 *obj)
{
	m.count += !!obj - !!m.present[key];
	m.present[key] = obj;
	if (!obj) {
		m.owed[key] = false;
		m.removed[key] = true;
	}
}

static void add(unsigned int key, u64 *obj, bool replace, gfp_t gfp)
{
	unsigned long limit = m.table.params->max_entries;
	bool doomed = fail_countdown;
	void *old = replace ? chtable_insert_or_replace(&m.table, obj, gfp) :
			      chtable_get_or_insert(&m.table, obj, gfp);

	if (!m.present[key] && limit && m.count == limit)
		require(PTR_ERR(old) == -E2BIG);
	else if (m.present[key] || !IS_ERR(old))
		require(old == m.present[key]);
	else if (gfp == CHTABLE_NOALLOC)
		require(PTR_ERR(old) == -ENOBUFS);
	else
		require(PTR_ERR(old) == -ENOMEM && doomed && !fail_countdown);

	if (!old || (replace && !IS_ERR(old)))
		set(key, obj);
}

static void begin_walk(void)
{
	unsigned int key;

	m.cursor.pos = 0;
	for (key = 0; key < KEYS; key++) {
		m.owed[key] = m.present[key];
		m.removed[key] = !m.present[key];
	}
}

/* A batch must return what single steps do. */
static void step_walk(unsigned int steps)
{
	struct chtable_cursor single = m.cursor;
	u64 *obj, *objs[40];
	unsigned int i, nr;

	nr = chtable_next_batch(&m.table, &m.cursor, (void **)objs, steps);
	for (i = 0; i < nr; i++) {
		obj = chtable_next(&m.table, &single);
		require(obj == objs[i] && obj == m.present[*obj]);
		require(m.owed[*obj] || m.removed[*obj]);
		m.owed[*obj] = false;
	}
	if (nr < steps) {
		require(!chtable_next(&m.table, &single));
		require(!memchr(m.owed, true, sizeof(m.owed)));
		begin_walk();
	}
}

static void apply_to_key(unsigned int op, unsigned int key, u64 *obj)
{
	u64 *old = m.present[key];
	const void *keys[] = { obj };
	void *found;

	switch (op) {
	case 0 ... 2:
		add(key, obj, op == 1, op == 2 ? CHTABLE_NOALLOC : GFP_KERNEL);
		break;
	case 3:
		require(chtable_remove(&m.table, obj) == (obj == old ? 0 : -ENOENT));
		if (obj == old)
			set(key, NULL);
		break;
	case 4:
		require(chtable_remove_key(&m.table, obj) == old);
		set(key, NULL);
		break;
	case 5:
		require(chtable_replace(&m.table, objects[0] + key, obj) ==
			(old == objects[0] + key ? 0 : -ENOENT));
		if (old == objects[0] + key)
			set(key, obj);
		break;
	case 6:
		require(chtable_lookup_batch(&m.table, keys, &found, 1, m.table.params) == !!old);
		require(found == old);
		found = chtable_sample(&m.table, key);
		require(m.count ? found && found == m.present[*(u64 *)found] : !found);
		break;
	default:
		if (m.count)
			step_walk(key % 8 ? 1 : 1 + key / 8 % 40);
	}
	require(find(&m.table, key) == m.present[key] && chtable_count(&m.table) == m.count);
}

/* An operation, a first key, a number of keys and a stride. */
static void apply(const u8 *in)
{
	unsigned int i, key, op = in[0] % 11;
	int err;

	if (op == 8) {
		run_background();
		require(stats_of(&m.table).bytes == live_bytes);
	} else if (op == 9) {
		fail_countdown = in[1] % 8;
	} else if (op == 10) {
		err = chtable_reserve(&m.table, in[1] * 4, GFP_KERNEL);
		require(!err || err == -ENOMEM);
	} else {
		for (i = 0; i <= in[2]; i++) {
			key = (in[1] * 8 + i * (1 + in[3] % 8)) % KEYS;
			apply_to_key(op, key, &objects[in[3] >> 7][key]);
		}
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const struct chtable_params limited = { .key_len = 8, .max_entries = 1024 };
	const struct chtable_params *params[] = { &plain_params, &colliding_params, &limited };
	unsigned int key;
	size_t at;

	if (!size)
		return 0;
	for (key = 0; key < KEYS; key++) {
		objects[0][key] = key;
		objects[1][key] = key;
	}
	memset(&m, 0, sizeof(m));
	start_module();
	require(!chtable_init(&m.table, params[data[0] % 3]));
	random_state = data[0];
	fail_countdown = 0;
	begin_walk();

	for (at = 1; at + 4 <= size; at += 4)
		apply(data + at);

	require_sound(&m.table);
	chtable_destroy(&m.table);
	rcu_barrier();
	require(!live_bytes);
	return 0;
}
