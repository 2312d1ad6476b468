// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Several objects under one key.
 */
#include <linux/chtable-multi.h>

#include "fixture.h"

struct member {
	struct item item;
	struct chtable_node node;
	bool present;
};

struct club {
	struct chtable_multi multi;
	struct member *members;
	unsigned int nr;
};

static void end_club(void *arg)
{
	struct club *club = arg;

	chtable_multi_free_and_destroy(&club->multi, NULL, NULL);
	kvfree(club->members);
}

/* Member i has the key i % @keys, and is not yet in the table. */
static struct club *new_club(struct kunit *test, const struct chtable_params *params,
			     unsigned int nr, unsigned int keys)
{
	struct club *club = kunit_kzalloc(test, sizeof(*club), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, club);
	KUNIT_ASSERT_EQ(test, chtable_multi_init(&club->multi, params,
						 offsetof(struct member, node)), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, end_club, club), 0);
	seed_table(&club->multi.keys, 1);
	club->members = kvcalloc(nr, sizeof(*club->members), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, club->members);
	for (club->nr = nr; nr--;)
		club->members[nr].item.key = nr % keys;
	return club;
}

static void join(struct kunit *test, struct club *club, unsigned int i)
{
	KUNIT_ASSERT_EQ(test, chtable_multi_insert(&club->multi, &club->members[i], GFP_KERNEL),
			club->members[i].present ? -EBUSY : 0);
	club->members[i].present = true;
}

static void leave(struct kunit *test, struct club *club, unsigned int i)
{
	KUNIT_ASSERT_EQ(test, chtable_multi_remove(&club->multi, &club->members[i]),
			club->members[i].present ? 0 : -ENOENT);
	club->members[i].present = false;
}

static void join_all(struct kunit *test, struct club *club)
{
	unsigned int i;

	for (i = 0; i < club->nr; i++)
		join(test, club, i);
}

/* Exactly those present have been seen, once each. */
static void assert_seen(struct kunit *test, struct club *club)
{
	struct member *m;

	for (m = club->members; m < club->members + club->nr; m++) {
		KUNIT_ASSERT_EQ(test, m->item.seen, m->present);
		m->item.seen = 0;
	}
}

static void assert_walk(struct kunit *test, struct club *club)
{
	struct chtable_cursor cursor;
	struct member *first, *m;

	rcu_read_lock();
	chtable_for_each(&club->multi.keys, &cursor, first) {
		chtable_multi_for_each(m, first, node)
			m->item.seen += m->item.key == first->item.key;
		rcu_read_unlock();
		cond_resched();
		rcu_read_lock();
	}
	rcu_read_unlock();
	assert_seen(test, club);
	assert_sound(test, &club->multi.keys);
}

static void ten_thousand_under_one_key(struct kunit *test)
{
	struct club *club = new_club(test, &item_params, 10000, 1);
	struct member *m, *expected = club->members + club->nr;
	unsigned int i;
	u64 key = 0;

	join_all(test, club);
	KUNIT_EXPECT_EQ(test, chtable_count(&club->multi.keys), 1);
	KUNIT_EXPECT_LE(test, stats_of(&club->multi.keys).bytes, 256);
	rcu_read_lock();
	chtable_multi_for_each(m, chtable_lookup(&club->multi.keys, &key, &item_params), node)
		m->item.seen += m == --expected;
	rcu_read_unlock();
	assert_seen(test, club);

	/* A stride that takes the oldest, then from the middle, and in time the newest. */
	for (i = 0; i < club->nr; i++) {
		leave(test, club, i * 3001 % club->nr);
		if (i % 1000 == 0)
			assert_walk(test, club);
	}
	KUNIT_EXPECT_NULL(test, find_item(&club->multi.keys, 0));
	KUNIT_EXPECT_EQ(test, chtable_count(&club->multi.keys), 0);
}

/* No reader runs beside this, so a member may join again without a grace period. */
static void follows_a_model_through_resizes(struct kunit *test)
{
	struct club *club = new_club(test, &colliding_params, 12000, 3000);
	unsigned int wave, op, i;
	struct rnd_state rnd;

	prandom_seed_state(&rnd, 1);
	for (wave = 0; wave < 6; wave++) {
		for (op = 0; op < 4 * club->nr; op++) {
			i = prandom_u32_state(&rnd) % club->nr;
			if ((op % 32 == 0) == wave % 2)
				join(test, club, i);
			else
				leave(test, club, i);
		}
		settle();
		assert_walk(test, club);
	}
	KUNIT_EXPECT_GT(test, stats_of(&club->multi.keys).merges, 0);
}

static void iteration_survives_writes(struct kunit *test)
{
	struct club *club = new_club(test, &item_params, 8, 1);
	struct member *m, *members = club->members;
	char order[9] = "", *next = order;
	unsigned int i;
	int err = 0;

	for (i = 0; i < 7; i++)
		join(test, club, i);
	rcu_read_lock();
	chtable_multi_for_each(m, find(&club->multi.keys, &members->item.key), node) {
		*next++ = '0' + (m - members);
		if (m == &members[5]) {
			/* The next, the current and an earlier one go, and a new one comes. */
			for (i = 4; i <= 6; i++)
				err |= chtable_multi_remove(&club->multi, &members[i]);
			err |= chtable_multi_insert(&club->multi, &members[7], GFP_ATOMIC);
		}
	}
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, err, 0);
	KUNIT_EXPECT_STREQ(test, order, "653210");
}

static void misuse_changes_nothing(struct kunit *test)
{
	struct club *club = new_club(test, &item_params, 4, 2);
	struct club *other = new_club(test, &item_params, 4, 2);
	unsigned int i;

	leave(test, club, 0);
	join_all(test, club);
	join_all(test, other);
	for (i = 0; i < club->nr; i++) {
		join(test, club, i);
		KUNIT_EXPECT_EQ(test, chtable_multi_remove(&other->multi, &club->members[i]),
				-ENOENT);
		KUNIT_EXPECT_EQ(test, chtable_multi_insert(&other->multi, &club->members[i],
							   GFP_KERNEL), -EBUSY);
	}
	KUNIT_EXPECT_EQ(test, chtable_multi_insert(&club->multi, NULL, GFP_KERNEL), -EINVAL);
	KUNIT_EXPECT_EQ(test, chtable_multi_remove(&club->multi, NULL), -EINVAL);

	/* The newest object of a key, under the key of others. */
	club->members[2].item.key = 1;
	KUNIT_EXPECT_EQ(test, chtable_multi_remove(&club->multi, &club->members[2]), -ENOENT);
	club->members[2].item.key = 0;
	assert_walk(test, club);
	assert_walk(test, other);
}

static void only_a_new_key_needs_room(struct kunit *test)
{
	static const struct chtable_params params = {
		.key_offset = offsetof(struct item, key),
		.key_len = sizeof(u64),
		.max_entries = 1,
	};
	struct club *club = new_club(test, &params, 4, 2);
	struct member *members = club->members;

	KUNIT_EXPECT_EQ(test, chtable_multi_insert(&club->multi, members, CHTABLE_NOALLOC),
			-ENOBUFS);
	join(test, club, 0);
	KUNIT_EXPECT_EQ(test, chtable_multi_insert(&club->multi, members + 1, GFP_KERNEL), -E2BIG);
	KUNIT_EXPECT_EQ(test, chtable_multi_insert(&club->multi, members + 2, CHTABLE_NOALLOC), 0);
	members[2].present = true;
	assert_walk(test, club);

	leave(test, club, 0);
	leave(test, club, 2);
	join(test, club, 1);
	KUNIT_EXPECT_EQ(test, stats_of(&club->multi.keys).failures, 2);
}

static void see_member(void *obj, void *step)
{
	((struct member *)obj)->item.seen += *(int *)step;
}

static void destroy_hands_over_every_object(struct kunit *test)
{
	static DEFINE_CHTABLE_MULTI(second, &item_params, offsetof(struct member, node));
	struct club *club = new_club(test, &item_params, 3000, 1000);
	unsigned int i;
	int step = 1;

	join_all(test, club);
	chtable_multi_free_and_destroy(&club->multi, see_member, &step);
	assert_seen(test, club);

	for (i = 0; i < club->nr; i++)
		KUNIT_EXPECT_EQ(test, chtable_multi_insert(&second, &club->members[i], GFP_KERNEL),
				0);
	chtable_multi_free_and_destroy(&second, see_member, &step);
	assert_seen(test, club);
}

static bool in_same_group(const void *obj, const void *other)
{
	return ((const struct member *)obj)->item.seen == ((const struct member *)other)->item.seen;
}

static void get_or_insert_asks_about_each_object_of_the_key(struct kunit *test)
{
	struct club *club = new_club(test, &item_params, 3000, 100);
	struct member *members = club->members;
	unsigned int i;

	/* A key has 30 objects, in ten groups of three that match each other. */
	for (i = 0; i < club->nr; i++) {
		members[i].item.seen = i / 100 % 10;
		KUNIT_ASSERT_PTR_EQ(test, chtable_multi_get_or_insert(&club->multi, &members[i],
								      in_same_group, GFP_KERNEL),
				    i < 1000 ? NULL : (void *)&members[i % 1000]);
		members[i].present = i < 1000;
	}
	for (i = 0; i < club->nr; i++)
		members[i].item.seen = 0;
	assert_walk(test, club);
	/* An object that was turned away is fit for another insert. */
	join_all(test, club);
}

static void flat_walk_sees_every_object_once(struct kunit *test)
{
	struct club *club = new_club(test, &item_params, 3000, 700);
	struct chtable_cursor cursor;
	struct member *member;
	unsigned int steps = 0;

	guard(rcu)();
	chtable_multi_for_each_all(&club->multi, &cursor, member)
		steps++;
	KUNIT_EXPECT_EQ(test, steps, 0);

	for (member = club->members; member < club->members + club->nr; member++)
		member->present = !chtable_multi_insert(&club->multi, member, GFP_ATOMIC);
	chtable_multi_for_each_all(&club->multi, &cursor, member) {
		if (++steps == 10)
			break;
	}
	KUNIT_EXPECT_EQ(test, steps, 10);

	chtable_multi_for_each_all(&club->multi, &cursor, member)
		steps += !chtable_multi_remove(&club->multi, member);
	KUNIT_EXPECT_EQ(test, steps, 10 + club->nr);
	KUNIT_EXPECT_EQ(test, chtable_count(&club->multi.keys), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(ten_thousand_under_one_key),
	KUNIT_CASE(follows_a_model_through_resizes),
	KUNIT_CASE(iteration_survives_writes),
	KUNIT_CASE(misuse_changes_nothing),
	KUNIT_CASE(only_a_new_key_needs_room),
	KUNIT_CASE(destroy_hands_over_every_object),
	KUNIT_CASE(get_or_insert_asks_about_each_object_of_the_key),
	KUNIT_CASE(flat_walk_sees_every_object_once),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-multi",
	.test_cases = cases,
};

kunit_test_suite(suite);
