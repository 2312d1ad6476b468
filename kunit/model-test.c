// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Seeded random operations against an array, in waves of growth and shrinkage.
 */
#include "fixture.h"

struct scenario {
	const char *name;
	const struct chtable_params *params;
	unsigned int keys;
	unsigned int waves;
};

static const struct scenario scenarios[] = {
	{ "small segments", &item_params, 60, 20 },
	{ "first splits", &item_params, 700, 10 },
	{ "many segments", &item_params, 20000, 2 },
	{ "equal hashes, small", &colliding_params, 60, 20 },
	{ "equal hashes, many segments", &colliding_params, 5000, 4 },
};

KUNIT_ARRAY_PARAM_DESC(scenario, scenarios, name);

/* Each key has two objects; @present says which of them the table has. */
struct model {
	struct kunit *test;
	struct chtable *table;
	struct item *items[2];
	struct item **present;
	unsigned long count;
	unsigned int keys;
	struct rnd_state rnd;
};

static u32 pick(struct model *m, u32 range)
{
	return prandom_u32_state(&m->rnd) % range;
}

/* Returns what the key should have afterwards. */
static struct item *add(struct model *m, struct item *obj, struct item *old)
{
	switch (pick(m, 3)) {
	case 0:
		KUNIT_ASSERT_EQ(m->test, chtable_insert(m->table, obj, GFP_KERNEL),
				old ? -EEXIST : 0);
		return old ?: obj;
	case 1:
		KUNIT_ASSERT_PTR_EQ(m->test, chtable_get_or_insert(m->table, obj, GFP_KERNEL),
				    (void *)old);
		return old ?: obj;
	default:
		KUNIT_ASSERT_PTR_EQ(m->test, chtable_insert_or_replace(m->table, obj, GFP_KERNEL),
				    (void *)old);
		return obj;
	}
}

static struct item *take(struct model *m, struct item *obj, struct item *old)
{
	struct item *next = &m->items[pick(m, 2)][obj->key];

	switch (pick(m, 4)) {
	case 0:
		KUNIT_ASSERT_EQ(m->test, chtable_remove(m->table, obj), obj == old ? 0 : -ENOENT);
		return obj == old ? NULL : old;
	case 1:
		KUNIT_ASSERT_EQ(m->test, chtable_replace(m->table, obj, next),
				obj == old ? 0 : -ENOENT);
		return obj == old ? next : old;
	default:
		KUNIT_ASSERT_PTR_EQ(m->test, chtable_remove_key(m->table, &obj->key), (void *)old);
		return NULL;
	}
}

static void compare(struct model *m)
{
	struct chtable_cursor cursor = { };
	unsigned long key, walked = 0;
	struct item *item;

	assert_sound(m->test, m->table);
	for (key = 0; key < m->keys; key++)
		KUNIT_ASSERT_PTR_EQ(m->test, find_item(m->table, key), m->present[key]);
	for (; (item = step(m->table, &cursor)); walked++)
		KUNIT_ASSERT_PTR_EQ(m->test, item, m->present[item->key]);
	KUNIT_ASSERT_EQ(m->test, walked, m->count);
}

static void run_phase(struct model *m, unsigned int add_percent)
{
	struct item *obj, *old, *new;
	unsigned int op, key;

	for (op = 1; op <= 6 * m->keys; op++) {
		key = pick(m, m->keys);
		obj = &m->items[pick(m, 2)][key];
		old = m->present[key];
		new = pick(m, 100) < add_percent ? add(m, obj, old) : take(m, obj, old);
		m->present[key] = new;
		m->count += !!new - !!old;
		KUNIT_ASSERT_PTR_EQ(m->test, find_item(m->table, key), new);
		KUNIT_ASSERT_EQ(m->test, chtable_count(m->table), m->count);

		if (op % m->keys == 0) {
			settle();
			compare(m);
		}
	}
}

static void random_operations(struct kunit *test)
{
	const struct scenario *s = test->param_value;
	struct model m = {
		.test = test,
		.table = new_seeded_table(test, s->params, s->keys),
		.items = { new_items(test, s->keys), new_items(test, s->keys) },
		.present = kunit_kcalloc(test, s->keys, sizeof(*m.present), GFP_KERNEL),
		.keys = s->keys,
	};
	unsigned long peak;
	unsigned int wave;

	KUNIT_ASSERT_NOT_NULL(test, m.present);
	prandom_seed_state(&m.rnd, s->keys);
	for (wave = 0; wave < s->waves; wave++) {
		run_phase(&m, 85);
		peak = stats_of(m.table).bytes;
		run_phase(&m, 1);
		KUNIT_EXPECT_LT(test, stats_of(m.table).bytes, peak);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(random_operations, scenario_gen_params),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-model",
	.test_cases = cases,
};

kunit_test_suite(suite);
