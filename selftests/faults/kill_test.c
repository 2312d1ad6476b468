// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What a process leaves behind when it is killed in the middle of a call.
 */
#include "contents.h"

#define NAME		"kill-test"
#define IDS		400
#define BUF_LEN		(512 * KIB)
#define NO_STATUS	1

/* A signal can come too late. This many in a row mean that the call ignores it. */
#define LATE_MAX	20

/* What the parent can still read when the caller is dead. */
struct remains {
	struct chtable_ioc_batch batch;
	struct chtable_ioc_next next;
	struct chtable_ioc_item items[IDS];
	/* Keys and values, or records. */
	int buf[BUF_LEN / sizeof(int)];
};

/* Each test is a process of its own, and starts with these zeroed. */
static struct {
	int fd;
	uint32_t versions[IDS];
} table;

static struct remains *remains;
static unsigned int seed, kills, late;

FIXTURE(victim) {};

FIXTURE_SETUP(victim)
{
	seed = env_number("SEED", 1);
	remains = shared(sizeof(*remains));
	table.fd = create(NAME, 0);
	ASSERT_GE(table.fd, 0);
}

FIXTURE_TEARDOWN(victim)
{
	if (!_metadata->exit_code)
		EXPECT_TRUE(empty_table(table.fd, table.versions, IDS));
	drop(NAME);
}

static bool wants_more(void)
{
	return kills < env_number("SCALE", 1);
}

static void count_kill(struct __test_metadata *_metadata, bool in_time)
{
	kills += in_time;
	late = in_time ? 0 : late + 1;
	ASSERT_LT(late, LATE_MAX);
}

/* Make a call in a child, and kill that once the kernel has written to @mark. */
static void kill_at(struct __test_metadata *_metadata, unsigned long cmd, void *arg, int *mark)
{
	int unwritten = *mark;
	pid_t pid = spawn();

	if (!pid) {
		/* A page fault gives up on a dying task, and would end the call by itself. */
		CHILD_CHECK(!mlock(remains, sizeof(*remains)));
		CHILD_CHECK(!call(attach(NAME, O_RDWR), cmd, arg));
		pause();
	}
	while (peek(mark) == unwritten)
		usleep(200);
	ASSERT_EQ(0, kill(pid, SIGKILL));
	ASSERT_EQ(-SIGKILL, reap(pid));
}

/* Copy @len bytes to *@end, move that past them, and return where they are. */
static uintptr_t pack(void **end, const void *data, uint32_t len)
{
	void *start = memcpy(*end, data, len);

	*end += len;
	return (uintptr_t)start;
}

/* The items that have a status took effect, and no others. */
static void kill_batch(struct __test_metadata *_metadata, uint32_t op)
{
	uint32_t id, versions[IDS], mark = rand_r(&seed) % (IDS / 2);
	struct chtable_ioc_item *items = remains->items;
	struct chtable_ioc_batch *arg = &remains->batch;
	void *data = remains->buf;
	struct pair pair;

	for (id = 0; id < IDS; id++) {
		versions[id] = op == CHTABLE_OP_PUT ? 1 + rand_r(&seed) % 1000 : 0;
		items[id] = pair_item(&pair, id, versions[id]);
		if (op != CHTABLE_OP_PUT)
			items[id].value_len = value_len(table.versions[id]);
		items[id].key = pack(&data, pair.key, items[id].key_len);
		items[id].value = pack(&data, pair.value, items[id].value_len);
		items[id].status = NO_STATUS;
	}
	*arg = make_batch(op, items, IDS);
	kill_at(_metadata, CHTABLE_IOC_BATCH, arg, &items[mark].status);

	ASSERT_GT(arg->done, mark);
	for (id = 0; id < IDS; id++) {
		ASSERT_EQ(id < arg->done ? 0 : NO_STATUS, items[id].status);
		if (id >= arg->done)
			continue;
		if (op != CHTABLE_OP_GET)
			table.versions[id] = versions[id];
		else
			ASSERT_EQ(table.versions[id], version_of(id, (void *)items[id].value,
								 items[id].value_len));
	}
	ASSERT_STREQ("ok\n", compare_table(table.fd, NAME, table.versions, IDS));
	count_kill(_metadata, arg->done < IDS);
}

TEST_F(victim, batch_of_puts)
{
	while (wants_more())
		kill_batch(_metadata, CHTABLE_OP_PUT);
}

TEST_F(victim, batch_of_gets)
{
	ASSERT_EQ(0, fill_table(table.fd, table.versions, IDS));
	while (wants_more())
		kill_batch(_metadata, CHTABLE_OP_GET);
}

TEST_F(victim, batch_of_deletes)
{
	while (wants_more()) {
		for (uint32_t id = 0; id < IDS && !table.versions[id]; id++) {
			table.versions[id] = id + 1;
			ASSERT_EQ(0, put_version(table.fd, id, id + 1));
		}
		kill_batch(_metadata, CHTABLE_OP_DELETE);
	}
}

TEST_F(victim, walk)
{
	struct chtable_ioc_next *arg = &remains->next;
	int *buf = remains->buf;

	ASSERT_EQ(0, fill_table(table.fd, table.versions, IDS));
	while (wants_more()) {
		struct chtable_ioc_record *record = (void *)buf;
		uint32_t nr;

		memset(buf, 0, BUF_LEN);
		*arg = (struct chtable_ioc_next){ .buf = (uintptr_t)buf, .buf_len = BUF_LEN };
		kill_at(_metadata, CHTABLE_IOC_NEXT, arg, buf);

		for (nr = 0; record->key_len; nr++, record = record_after(record))
			ASSERT_NE(0, record_version(record, IDS));
		if (nr < IDS)
			ASSERT_EQ(0, arg->cursor);
		ASSERT_STREQ("ok\n", compare_table(table.fd, NAME, table.versions, IDS));
		count_kill(_metadata, nr < IDS);
	}
}

TEST_HARNESS_MAIN
