// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Each call on the device, with its first, second, ... last allocation failing.
 */
#include "contents.h"
#include "inject.h"

#define NAME		"nth-test"
#define OTHER		"nth-test.other"
#define IDS		16384
#define RESIDENT	12
/* More than the gets that a batch looks up together. */
#define ITEMS		18

/* Each test is a process of its own, and starts with both of these zeroed. */
static struct {
	int fd;
	uint32_t versions[IDS];
	/* No id from here on was ever put. */
	uint32_t nr_ids;
} table;

static struct {
	int countdown;
	/* Also fail all after the nth: the fallbacks, and whatever the way out wants. */
	bool and_later;
	/* The allocation that was to fail last, and whether the call got that far. */
	unsigned int nth;
	bool reached;
	unsigned int refusals;
} sweep;

static void set_up(struct __test_metadata *_metadata, bool and_later)
{
	inject_setup(and_later ? 100 : 0);
	sweep.and_later = and_later;
	sweep.countdown = become_victim();
	table.fd = create(NAME, 0);
	ASSERT_GE(table.fd, 0);
	table.nr_ids = 1;
}

static void tear_down(struct __test_metadata *_metadata)
{
	inject_into_pages(false);
	if (!_metadata->exit_code)
		EXPECT_TRUE(empty_table(table.fd, table.versions, table.nr_ids));
	drop(NAME);
	drop(OTHER);
}

FIXTURE(nth) {};

FIXTURE_VARIANT(nth) {
	bool and_later;
};

FIXTURE_VARIANT_ADD(nth, alone) { false };
FIXTURE_VARIANT_ADD(nth, and_later) { true };

FIXTURE_SETUP(nth)
{
	set_up(_metadata, variant->and_later);
}

FIXTURE_TEARDOWN(nth)
{
	tear_down(_metadata);
}

/* For tests to which a failure alone would add nothing. */
FIXTURE(from_nth) {};

FIXTURE_SETUP(from_nth)
{
	set_up(_metadata, true);
}

FIXTURE_TEARDOWN(from_nth)
{
	tear_down(_metadata);
}

/*
 * How many refusals a call with @nr allocations is sure to show. Now and then
 * the slab allocator makes one more, which it can do without, and a failure
 * alone may fall on that.
 */
static unsigned int sure_of(unsigned int nr)
{
	return sweep.and_later ? nr : 1;
}

#define ASSERT_INTACT() \
	ASSERT_STREQ("ok\n", compare_table(table.fd, NAME, table.versions, table.nr_ids))

/* Repeat an attempt until it makes fewer allocations than the one that is to fail. */
#define for_each_allocation()	for (start_sweep(); sweep.reached;)

static void start_sweep(void)
{
	sweep.nth = 0;
	sweep.reached = true;
	sweep.refusals = 0;
}

static void begin_attempt(void)
{
	countdown_start(sweep.countdown, ++sweep.nth);
}

/* Return whether the call worked. If it did not, that must be our doing. */
static bool end_attempt(struct __test_metadata *_metadata, int err)
{
	sweep.reached = countdown_ended(sweep.countdown);
	countdown_pause(sweep.countdown);
	if (!err)
		return true;

	ASSERT_EQ(-ENOMEM, err);
	ASSERT_TRUE(sweep.reached);
	sweep.refusals++;
	return false;
}

static bool attempt(struct __test_metadata *_metadata, int fd, unsigned long cmd, void *arg)
{
	begin_attempt();
	return end_attempt(_metadata, call(fd, cmd, arg));
}

static void add_residents(struct __test_metadata *_metadata)
{
	ASSERT_EQ(0, fill_table(table.fd, table.versions, RESIDENT));
	table.nr_ids = RESIDENT + ITEMS;
}

/* Bring key @id back to @version, or remove it if that is zero. */
static void restore(struct __test_metadata *_metadata, uint32_t id, uint32_t version)
{
	struct pair pair;
	struct chtable_ioc_item item = pair_item(&pair, id, version);

	if (table.versions[id] != version)
		ASSERT_EQ(0, call(table.fd, version ? CHTABLE_IOC_PUT : CHTABLE_IOC_DELETE, &item));
	table.versions[id] = version;
}

/* Sweep one get, put or delete, and return how often it failed. */
static unsigned int sweep_item(struct __test_metadata *_metadata, unsigned long cmd, uint32_t id,
			       uint32_t version)
{
	uint64_t used = stats(table.fd).used_bytes;
	uint32_t before = table.versions[id];
	struct pair pair;

	for_each_allocation() {
		struct chtable_ioc_item item = pair_item(&pair, id, version);

		if (attempt(_metadata, table.fd, cmd, &item)) {
			if (cmd != CHTABLE_IOC_GET)
				table.versions[id] = version;
			else
				ASSERT_EQ(before, version_of(id, pair.value, item.value_len));
		}
		ASSERT_INTACT();
		restore(_metadata, id, before);
		ASSERT_EQ(used, stats(table.fd).used_bytes);
	}
	return sweep.refusals;
}

TEST_F(nth, open)
{
	for_each_allocation() {
		int fd;

		begin_attempt();
		fd = open(DEVICE, O_RDWR);
		if (end_attempt(_metadata, fd < 0 ? -errno : 0))
			close(fd);
	}
	EXPECT_GE(sweep.refusals, sure_of(2));
}

/* Every refusal has left the descriptor free and, as the next attempt shows, the name. */
static unsigned int sweep_create(struct __test_metadata *_metadata, struct chtable_ioc_create arg)
{
	for_each_allocation() {
		int fd = open(DEVICE, O_RDWR);

		if (attempt(_metadata, fd, CHTABLE_IOC_CREATE, &arg)) {
			ASSERT_EQ(0, put_version(fd, 1, 1));
			ASSERT_EQ(arg.flags ? -ENOENT : 0, drop(OTHER));
		} else {
			ASSERT_EQ(-ENXIO, put_version(fd, 1, 1));
			ASSERT_EQ(-ENOENT, attach(OTHER, O_RDWR));
		}
		ASSERT_EQ(-1, access("/sys/kernel/debug/chtable/" OTHER, F_OK));
		close(fd);
	}
	return sweep.refusals;
}

TEST_F(nth, create)
{
	struct chtable_ioc_create private = { .flags = CHTABLE_CREATE_PRIVATE };
	struct chtable_ioc_create named = { .name = OTHER };

	add_residents(_metadata);
	EXPECT_GE(sweep_create(_metadata, private), 1);
	/* The table, and the dentry and inode of its directory. */
	EXPECT_GE(sweep_create(_metadata, named), sure_of(3));
	ASSERT_INTACT();
}

TEST_F(from_nth, refused_create_uses_up_no_table)
{
	struct chtable_ioc_create arg = { .flags = CHTABLE_CREATE_PRIVATE };
	int fd = open(DEVICE, O_RDWR);

	for (unsigned int i = 0; i < CHTABLE_TABLES_MAX; i++) {
		countdown_start(sweep.countdown, 1);
		ASSERT_EQ(-ENOMEM, call(fd, CHTABLE_IOC_CREATE, &arg));
	}
	countdown_pause(sweep.countdown);
	EXPECT_EQ(0, call(fd, CHTABLE_IOC_CREATE, &arg));
}

TEST_F(from_nth, calls_that_need_no_memory)
{
	struct chtable_ioc_name other = { .name = OTHER }, list = {};
	uint64_t buf[512];
	struct chtable_ioc_next next = { .buf = (uintptr_t)buf, .buf_len = sizeof(buf) };
	struct chtable_ioc_item item = make_item(buf, 4, buf, 4);
	struct chtable_ioc_seal seal_arg = {};
	struct chtable_ioc_stats now;
	int fd = open(DEVICE, O_RDWR);
	const struct {
		unsigned long cmd;
		void *arg;
	} calls[] = {
		{ CHTABLE_IOC_ATTACH, &other }, { CHTABLE_IOC_LIST, &list },
		{ CHTABLE_IOC_GET, &item }, { CHTABLE_IOC_DELETE, &item },
		{ CHTABLE_IOC_NEXT, &next }, { CHTABLE_IOC_STATS, &now },
		{ CHTABLE_IOC_DROP, &other }, { CHTABLE_IOC_SEAL, &seal_arg },
	};

	ASSERT_EQ(0, batch_range(create(OTHER, 0), CHTABLE_OP_PUT, 0, 40));
	buf[0] = 7;
	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		start_sweep();
		EXPECT_TRUE(attempt(_metadata, fd, calls[i].cmd, calls[i].arg));
		EXPECT_FALSE(sweep.reached);
	}
}

TEST_F(nth, get_and_delete)
{
	static const unsigned long cmds[] = { CHTABLE_IOC_GET, CHTABLE_IOC_DELETE };

	add_residents(_metadata);
	for (size_t i = 0; i < ARRAY_SIZE(cmds); i++) {
		EXPECT_EQ(1, sweep_item(_metadata, cmds[i], LONG_KEY, 0));
		/* The copy of key 0, a huge one, has vmalloc() to fall back on. */
		EXPECT_EQ(sweep.and_later, sweep_item(_metadata, cmds[i], 0, 0));
	}
}

TEST_F(nth, insert_and_replace)
{
	add_residents(_metadata);
	for (uint32_t id = RESIDENT - 1; id <= RESIDENT; id++) {
		EXPECT_GE(sweep_item(_metadata, CHTABLE_IOC_PUT, id, 199), 1);
		EXPECT_GE(sweep_item(_metadata, CHTABLE_IOC_PUT, id, HUGE_VALUE), sure_of(2));
	}

	/* Each page of the value, too. */
	inject_into_pages(true);
	EXPECT_GE(sweep_item(_metadata, CHTABLE_IOC_PUT, 1, HUGE_VALUE),
		  sure_of(2 + VALUE_MAX / getpagesize()));
}

TEST_F(from_nth, inserts_that_grow_and_split)
{
	unsigned int splits = env_number("SCALE", 1), most = 0, in_index = 0;
	struct chtable_ioc_stats before = stats(table.fd), now;
	struct pair pair;

	inject_into_segments(100);
	/* Refuse the worker too, or it would finish a split between two attempts. */
	set_knob(FAIL_PAGES "task-filter", 0);
	for (uint32_t id = 0; before.splits < splits && id < IDS; id++) {
		struct chtable_ioc_item item = pair_item(&pair, id, 1);

		table.nr_ids = id + 1;
		start_sweep();
		while (!attempt(_metadata, table.fd, CHTABLE_IOC_PUT, &item)) {
			now = stats(table.fd);
			ASSERT_EQ(before.entries, now.entries);
			ASSERT_EQ(before.used_bytes, now.used_bytes);
			/* The first allocation is the entry's, which never saw the index. */
			if (sweep.nth > 1) {
				ASSERT_INTACT();
				ASSERT_EQ(++in_index, now.failures);
			}
		}
		table.versions[id] = 1;
		before = stats(table.fd);
		most = sweep.refusals > most ? sweep.refusals : most;
	}
	ASSERT_INTACT();

	TH_LOG("%llu inserts, %llu splits, %u failures in the index, %u of large segments",
	       before.entries, before.splits, in_index, failed_segments());
	EXPECT_GE(in_index, 2 * before.splits);
	/* The first large segment, and both successors of each split. */
	EXPECT_GE(failed_segments(), 1 + 2 * before.splits);
	/* One insert allocates its entry, the first split's last successor, root and counters. */
	EXPECT_GE(most, 4);
}

/* One attempt at a batch over present and absent keys. Return how many items lacked memory. */
static unsigned int attempt_batch(struct __test_metadata *_metadata, uint32_t op)
{
	static struct pair pairs[ITEMS];
	struct chtable_ioc_item items[ITEMS];
	struct chtable_ioc_batch arg = make_batch(op, items, ITEMS);
	uint32_t i, before[ITEMS], first = RESIDENT - ITEMS / 2, starved = 0, failed = 0;
	uint32_t version = op == CHTABLE_OP_PUT ? 199 : 0;
	bool worked;

	memcpy(before, table.versions + first, sizeof(before));
	for (i = 0; i < ITEMS; i++)
		items[i] = pair_item(&pairs[i], first + i, version);
	worked = attempt(_metadata, table.fd, CHTABLE_IOC_BATCH, &arg);
	ASSERT_EQ(worked ? ITEMS : 0, arg.done);

	for (i = 0; i < arg.done; i++) {
		failed += !!items[i].status;
		if (items[i].status == -ENOMEM) {
			starved++;
			continue;
		}
		ASSERT_EQ(version || before[i] ? 0 : -ENOENT, items[i].status);
		if (op != CHTABLE_OP_GET)
			table.versions[first + i] = version;
		else
			ASSERT_EQ(before[i],
				  version_of(first + i, pairs[i].value, items[i].value_len));
	}
	ASSERT_EQ(failed, arg.failed);
	ASSERT_INTACT();

	for (i = 0; i < ITEMS; i++)
		restore(_metadata, first + i, before[i]);
	return starved;
}

TEST_F(nth, batch)
{
	add_residents(_metadata);
	for (uint32_t op = CHTABLE_OP_GET; op <= CHTABLE_OP_DELETE; op++) {
		unsigned int total = 0;

		for_each_allocation() {
			unsigned int starved = attempt_batch(_metadata, op);

			/* One failure costs one item, and does not stop the rest. */
			if (!sweep.and_later || !sweep.reached)
				ASSERT_LE(starved, sweep.reached);
			total += starved;
		}
		EXPECT_GE(total, sure_of(op == CHTABLE_OP_PUT ? ITEMS : ITEMS / LONG_KEY));
	}
}

TEST_HARNESS_MAIN
