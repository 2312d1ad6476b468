// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What each ioctl of /dev/chtable does, and what it refuses.
 */
#include <stddef.h>
#include <sys/stat.h>

#include "../device.h"
#include "../util.h"

#define NAME	"ioctl-test"
#define OTHER	"ioctl-test.other"
#define BAD	((void *)8)

static const unsigned long commands[] = {
	CHTABLE_IOC_CREATE, CHTABLE_IOC_ATTACH, CHTABLE_IOC_DROP, CHTABLE_IOC_LIST,
	CHTABLE_IOC_GET, CHTABLE_IOC_PUT, CHTABLE_IOC_DELETE, CHTABLE_IOC_BATCH,
	CHTABLE_IOC_NEXT, CHTABLE_IOC_STATS, CHTABLE_IOC_SEAL,
};

/* The commands from here on need a table. */
#define FIRST_TABLE_COMMAND	4

static unsigned long resized(unsigned long cmd, size_t size)
{
	return _IOC(_IOC_DIR(cmd), _IOC_TYPE(cmd), _IOC_NR(cmd), size);
}

static int call_zeroed(int fd, unsigned long cmd)
{
	uint64_t arg[32] = {};

	return call(fd, cmd, arg);
}

/* The end of a page of memory, with a page of @prot behind it. */
static void *page_end(int prot)
{
	size_t size = getpagesize();
	void *end = shared(2 * size) + size;

	if (mprotect(end, size, prot))
		abort();
	return end;
}

FIXTURE(device) {
	/* Attached to an empty table called NAME. */
	int fd;
	int unattached;
};

FIXTURE_SETUP(device)
{
	self->fd = create(NAME, 0);
	ASSERT_GE(self->fd, 0);
	self->unattached = open(DEVICE, O_RDWR);
	ASSERT_GE(self->unattached, 0);
}

FIXTURE_TEARDOWN(device)
{
	drop(NAME);
	drop(OTHER);
}

/* Programs have these numbers built in. See also first_version_of_stats. */
TEST(numbers_are_frozen)
{
	static const unsigned long numbers[] = {
		0x4050c700, 0x4048c701, 0x4048c702, 0xc048c703, 0xc020c704,
		0x4020c705, 0x4020c706, 0xc020c707, 0xc020c708, 0x8058c709,
		0x4008c70a,
	};

	if (_IOC_SIZEBITS != 14)
		SKIP(return, "this architecture encodes ioctls otherwise");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		EXPECT_EQ(numbers[i], commands[i]);
}

#define OFFSET(type, member)	offsetof(struct chtable_ioc_##type, member)

TEST(layout_is_frozen)
{
	static const size_t offsets[][2] = {
		{ OFFSET(create, max_bytes), 64 }, { OFFSET(create, flags), 72 },
		{ OFFSET(create, reserved), 76 },
		{ OFFSET(name, flags), 64 }, { OFFSET(name, reserved), 68 },
		{ OFFSET(item, value), 8 }, { OFFSET(item, key_len), 16 },
		{ OFFSET(item, value_len), 20 }, { OFFSET(item, flags), 24 },
		{ OFFSET(item, status), 28 },
		{ OFFSET(batch, item_size), 8 }, { OFFSET(batch, nr), 12 },
		{ OFFSET(batch, op), 16 }, { OFFSET(batch, flags), 20 },
		{ OFFSET(batch, done), 24 }, { OFFSET(batch, failed), 28 },
		{ OFFSET(record, value_len), 4 },
		{ OFFSET(next, buf), 8 }, { OFFSET(next, buf_len), 16 },
		{ OFFSET(next, flags), 20 }, { OFFSET(next, nr), 24 }, { OFFSET(next, len), 28 },
		{ OFFSET(stats, segments), 8 }, { OFFSET(stats, slots), 16 },
		{ OFFSET(stats, depth), 24 }, { OFFSET(stats, bytes), 32 },
		{ OFFSET(stats, splits), 40 }, { OFFSET(stats, merges), 48 },
		{ OFFSET(stats, failures), 56 }, { OFFSET(stats, used_bytes), 64 },
		{ OFFSET(stats, max_bytes), 72 }, { OFFSET(stats, retired_bytes), 80 },
		{ OFFSET(seal, reserved), 4 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++)
		EXPECT_EQ(offsets[i][1], offsets[i][0]);
	EXPECT_EQ(8, CHTABLE_RECORD_SIZE(0, 0));
	EXPECT_EQ(16, CHTABLE_RECORD_SIZE(3, 5));
	EXPECT_EQ(24, CHTABLE_RECORD_SIZE(3, 6));
}

TEST(only_root_opens_it)
{
	struct stat st;

	ASSERT_EQ(0, stat(DEVICE, &st));
	EXPECT_EQ(S_IFCHR | 0600, st.st_mode);
	ASSERT_EQ(0, setuid(65534));
	EXPECT_EQ(-EACCES, create(NULL, 0));
}

#ifdef __x86_64__
/* The system call as a 32-bit program makes it. */
static int call32(int fd, unsigned long cmd, void *arg)
{
	int ret = 54;

	asm volatile("int $0x80" : "+a" (ret) : "b" (fd), "c" (cmd), "d" (arg)
		     : "r8", "r9", "r10", "r11", "memory");
	return ret;
}

TEST_F(device, serves_32_bit_callers)
{
	struct chtable_ioc_item *item = mmap(NULL, 4096, PROT_READ | PROT_WRITE,
					     MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT, -1, 0);
	char *text = (char *)(item + 1);

	ASSERT_NE(MAP_FAILED, item);
	memcpy(text, "keyvalue", 8);
	*item = make_item(text, 3, text + 3, 5);
	ASSERT_EQ(0, call32(self->fd, CHTABLE_IOC_PUT, item));
	*item = make_item(text, 3, text + 16, 16);
	ASSERT_EQ(0, call32(self->fd, CHTABLE_IOC_GET, item));
	EXPECT_EQ(5, item->value_len);
	EXPECT_STREQ("value", text + 16);
}
#endif

TEST_F(device, unknown_ioctls)
{
	EXPECT_EQ(-ENOTTY, call_zeroed(self->fd, CHTABLE_IOC_SEAL + 1));
	EXPECT_EQ(-ENOTTY, call_zeroed(self->fd, CHTABLE_IOC_STATS + (1 << _IOC_TYPESHIFT)));
	EXPECT_EQ(-ENOTTY, call_zeroed(self->fd, CHTABLE_IOC_GET & ~IOC_IN));
}

TEST_F(device, bad_argument_pointers)
{
	void *end = page_end(PROT_NONE), *readonly = page_end(PROT_READ);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		EXPECT_EQ(-EFAULT, call(self->fd, commands[i], NULL));
		EXPECT_EQ(-EFAULT, call(self->fd, commands[i], (void *)-4096L));
		EXPECT_EQ(-EFAULT, call(self->fd, commands[i], end - 4));
	}

	/* A zeroed item gets the empty key. */
	ASSERT_EQ(0, put(self->fd, NULL, 0, NULL, 0));
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (_IOC_DIR(commands[i]) & _IOC_READ)
			EXPECT_EQ(-EFAULT, call(self->fd, commands[i], readonly));
}

TEST_F(device, other_struct_sizes)
{
	struct {
		struct chtable_ioc_item item;
		uint64_t future;
	} put_arg = { make_item("k", 1, "v", 1), 0 };
	struct {
		struct chtable_ioc_stats stats;
		uint64_t future, beyond;
	} stats_arg = { .future = 1, .beyond = 1 };

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		size_t size = _IOC_SIZE(commands[i]);
		char arg[256] = {};

		EXPECT_EQ(-EINVAL,
			  call(self->fd, resized(commands[i], first_size(commands[i]) - 1), arg));
		arg[size + 7] = 1;
		if (_IOC_DIR(commands[i]) & _IOC_WRITE)
			EXPECT_EQ(-E2BIG, call(self->fd, resized(commands[i], size + 8), arg));
	}

	ASSERT_EQ(0, call(self->fd, resized(CHTABLE_IOC_PUT, sizeof(put_arg)), &put_arg));
	ASSERT_EQ(0, call(self->fd, resized(CHTABLE_IOC_STATS, sizeof(stats_arg) - 8), &stats_arg));
	EXPECT_EQ(1, stats_arg.stats.entries);
	EXPECT_EQ(0, stats_arg.future);
	EXPECT_EQ(1, stats_arg.beyond);
}

/* The call of a program that was built before the struct had retired_bytes. */
TEST_F(device, first_version_of_stats)
{
	struct {
		uint64_t entries, segments, slots, depth, bytes, splits, merges, failures;
		uint64_t used_bytes, max_bytes;
	} old[2];
	unsigned long cmd = _IOR(0xC7, 0x09, old[0]);
	struct chtable_ioc_stats now;

	if (_IOC_SIZEBITS == 14)
		ASSERT_EQ(0x8050c709, cmd);
	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, 1000));
	memset(old, 0xff, sizeof(old));
	do {
		now = stats(self->fd);
		ASSERT_EQ(0, call(self->fd, cmd, old));
	} while (changed_since(self->fd, now));
	EXPECT_EQ(1000, old[0].entries);
	EXPECT_EQ(0, memcmp(old, &now, sizeof(old[0])));
	EXPECT_EQ(UINT64_MAX, old[1].entries);
}

TEST_F(device, unknown_flags)
{
	struct chtable_ioc_create create_arg = { .name = OTHER, .reserved = 1 };
	struct chtable_ioc_name name = { .name = NAME };
	struct chtable_ioc_item item = {};

	EXPECT_EQ(-EINVAL, call(self->unattached, CHTABLE_IOC_CREATE, &create_arg));
	create_arg.reserved = 0;

	for (uint32_t flag = 1; flag; flag <<= 1) {
		struct chtable_ioc_batch batch_arg = make_batch(CHTABLE_OP_GET, NULL, 0);
		struct chtable_ioc_next next = { .flags = flag };

		/* CHTABLE_CREATE_PRIVATE is known, but does not go with a name. */
		create_arg.flags = flag;
		EXPECT_EQ(-EINVAL, call(self->unattached, CHTABLE_IOC_CREATE, &create_arg));
		for (int reserved = 0; reserved < 2; reserved++) {
			name.flags = reserved ? 0 : flag;
			name.reserved = reserved ? flag : 0;
			EXPECT_EQ(-EINVAL, call(self->unattached, CHTABLE_IOC_ATTACH, &name));
			EXPECT_EQ(-EINVAL, call(self->unattached, CHTABLE_IOC_DROP, &name));
			EXPECT_EQ(-EINVAL, call(self->unattached, CHTABLE_IOC_LIST, &name));
		}

		item.flags = flag;
		EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_GET, &item));
		EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_DELETE, &item));
		if (flag != CHTABLE_PUT_NOREPLACE && flag != CHTABLE_PUT_WHICH_LIMIT)
			EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_PUT, &item));
		batch_arg.flags = flag;
		EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_BATCH, &batch_arg));
		EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_NEXT, &next));
	}
	EXPECT_EQ(0, stats(self->fd).entries);
}

TEST_F(device, names)
{
	static const char *const bad[] = { "", ".", "..", ".a", "-a", "a/b", "a b", "a\n", "\xe9" };
	struct chtable_ioc_name arg = {};
	char name[CHTABLE_NAME_SIZE + 1] = {};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(-EINVAL, create(bad[i], 0));
		EXPECT_EQ(-EINVAL, attach(bad[i], O_RDWR));
		EXPECT_EQ(-EINVAL, drop(bad[i]));
	}

	memset(name, 'n', CHTABLE_NAME_SIZE);
	set_name(arg.name, name);
	EXPECT_EQ(-EINVAL, create(name, 0));
	EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_LIST, &arg));

	name[CHTABLE_NAME_SIZE - 1] = 0;
	memcpy(name, "_Az09.-", 7);
	EXPECT_GE(create(name, 0), 0);
	EXPECT_EQ(0, drop(name));

	EXPECT_EQ(-EEXIST, create(NAME, 0));
	EXPECT_EQ(-ENOENT, attach(OTHER, O_RDWR));
	EXPECT_EQ(-ENOENT, drop(OTHER));
}

TEST_F(device, list_is_sorted)
{
	static const char *const names[] = { "zz.b", "zz.c", "zz.a-long-one" };
	struct chtable_ioc_name arg = { .name = "zz" }, padded = { .name = "zz.b" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		EXPECT_GE(create(names[i], 0), 0);
	EXPECT_GE(create(NULL, 0), 0);

	EXPECT_EQ(0, call(self->unattached, CHTABLE_IOC_LIST, &arg));
	EXPECT_STREQ("zz.a-long-one", arg.name);
	EXPECT_EQ(0, drop(arg.name));
	EXPECT_EQ(0, call(self->unattached, CHTABLE_IOC_LIST, &arg));
	EXPECT_EQ(0, memcmp(&padded, &arg, sizeof(arg)));
	EXPECT_EQ(0, call(self->unattached, CHTABLE_IOC_LIST, &arg));
	EXPECT_STREQ("zz.c", arg.name);
	EXPECT_EQ(-ENOENT, call(self->unattached, CHTABLE_IOC_LIST, &arg));
	EXPECT_EQ(0, drop("zz.b"));
	EXPECT_EQ(0, drop("zz.c"));
}

TEST_F(device, attaches_once)
{
	struct chtable_ioc_create create_arg = { .name = OTHER };
	struct chtable_ioc_name name = { .name = OTHER };

	for (size_t i = FIRST_TABLE_COMMAND; i < ARRAY_SIZE(commands); i++)
		EXPECT_EQ(-ENXIO, call_zeroed(self->unattached, commands[i]));

	EXPECT_EQ(-EBUSY, call(self->fd, CHTABLE_IOC_CREATE, &create_arg));
	/* That created nothing, and this failure leaves the descriptor usable. */
	EXPECT_EQ(-ENOENT, call(self->unattached, CHTABLE_IOC_ATTACH, &name));
	EXPECT_EQ(0, call(self->unattached, CHTABLE_IOC_CREATE, &create_arg));
	EXPECT_EQ(-EBUSY, call(self->fd, CHTABLE_IOC_ATTACH, &name));
}

TEST_F(device, open_modes)
{
	int reader = attach(NAME, O_RDONLY), writer = attach(NAME, O_WRONLY);

	EXPECT_EQ(0, put(writer, "k", 1, NULL, 0));
	EXPECT_EQ(0, get(reader, "k", 1, NULL, 0));
	EXPECT_EQ(0, batch(reader, CHTABLE_OP_GET, NULL, 0));

	EXPECT_EQ(-EBADF, call_zeroed(reader, CHTABLE_IOC_CREATE));
	EXPECT_EQ(-EBADF, call_zeroed(reader, CHTABLE_IOC_DROP));
	EXPECT_EQ(-EBADF, call_zeroed(reader, CHTABLE_IOC_PUT));
	EXPECT_EQ(-EBADF, call_zeroed(reader, CHTABLE_IOC_DELETE));
	EXPECT_EQ(-EBADF, batch(reader, CHTABLE_OP_PUT, NULL, 0));
	EXPECT_EQ(-EBADF, batch(reader, CHTABLE_OP_DELETE, NULL, 0));

	EXPECT_EQ(-EBADF, call_zeroed(writer, CHTABLE_IOC_LIST));
	EXPECT_EQ(-EBADF, call_zeroed(writer, CHTABLE_IOC_GET));
	EXPECT_EQ(-EBADF, call_zeroed(writer, CHTABLE_IOC_NEXT));
	EXPECT_EQ(-EBADF, call_zeroed(writer, CHTABLE_IOC_STATS));
	EXPECT_EQ(-EBADF, batch(writer, CHTABLE_OP_GET, NULL, 0));
}

TEST_F(device, named_table_outlives_descriptor)
{
	ASSERT_EQ(0, put(self->fd, "k", 1, NULL, 0));
	close(self->fd);
	EXPECT_EQ(0, get(attach(NAME, O_RDWR), "k", 1, NULL, 0));
}

TEST(private_tables_are_separate)
{
	int one = create(NULL, 0), two = create(NULL, 0), copy = dup(one);

	ASSERT_EQ(0, put(one, "k", 1, NULL, 0));
	close(one);
	EXPECT_EQ(0, get(copy, "k", 1, NULL, 0));
	EXPECT_EQ(-ENOENT, get(two, "k", 1, NULL, 0));
}

TEST_F(device, drop_frees_the_name_at_once)
{
	int fresh;

	ASSERT_EQ(0, put(self->fd, "k", 1, NULL, 0));
	ASSERT_EQ(0, drop(NAME));
	fresh = create(NAME, 0);
	EXPECT_EQ(-ENOENT, get(fresh, "k", 1, NULL, 0));

	for (size_t i = FIRST_TABLE_COMMAND; i < ARRAY_SIZE(commands); i++)
		EXPECT_EQ(commands[i] == CHTABLE_IOC_SEAL ? 0 : -EIDRM,
			  call_zeroed(self->fd, commands[i]));
	close(self->fd);
	EXPECT_EQ(0, put(fresh, "k", 1, NULL, 0));
}

TEST_F(device, put_get_delete)
{
	struct chtable_ioc_item item = make_item("key", 3, "no", 2);
	char buf[] = "........";

	EXPECT_EQ(-ENOENT, get(self->fd, "key", 3, buf, 8));
	ASSERT_EQ(0, put(self->fd, "key", 3, "first", 5));
	ASSERT_EQ(0, put(self->fd, "key", 3, "2nd", 3));
	item.flags = CHTABLE_PUT_NOREPLACE;
	EXPECT_EQ(-EEXIST, call(self->fd, CHTABLE_IOC_PUT, &item));
	EXPECT_EQ(3, get(self->fd, "key", 3, buf, 8));
	EXPECT_STREQ("2nd.....", buf);

	EXPECT_EQ(0, del(self->fd, "key", 3));
	EXPECT_EQ(-ENOENT, del(self->fd, "key", 3));
	EXPECT_EQ(0, call(self->fd, CHTABLE_IOC_PUT, &item));
}

TEST_F(device, keys_are_any_bytes)
{
	static const char zeros[130];
	char buf[130];

	/* Each key is a prefix of the next, and the first is empty. */
	for (int len = 0; len < 130; len++)
		ASSERT_EQ(0, put(self->fd, zeros, len, zeros, 129 - len));
	for (int len = 0; len < 130; len++)
		EXPECT_EQ(129 - len, get(self->fd, zeros, len, buf, sizeof(buf)));
	for (int len = 0; len < 130; len++)
		EXPECT_EQ(0, del(self->fd, zeros, len));
}

TEST_F(device, small_buffer_reports_the_length)
{
	char buf[] = ".....";
	struct chtable_ioc_item item = make_item("k", 1, buf, 4);

	ASSERT_EQ(0, put(self->fd, "k", 1, "value", 5));
	EXPECT_EQ(-ERANGE, call(self->fd, CHTABLE_IOC_GET, &item));
	EXPECT_EQ(5, item.value_len);
	EXPECT_STREQ(".....", buf);
	EXPECT_EQ(0, call(self->fd, CHTABLE_IOC_GET, &item));
	EXPECT_STREQ("value", buf);
}

TEST_F(device, bad_data_pointers_lose_nothing)
{
	void *end = page_end(PROT_NONE);
	char buf[8] = {};

	ASSERT_EQ(0, put(self->fd, "k", 1, "old", 3));
	EXPECT_EQ(-EFAULT, put(self->fd, BAD, 1, "new", 3));
	EXPECT_EQ(-EFAULT, put(self->fd, "k", 1, end - 2, 3));
	EXPECT_EQ(-EFAULT, put(self->fd, "k", 1, (void *)-4096L, 3));
	EXPECT_EQ(-EFAULT, get(self->fd, BAD, 1, buf, 8));
	EXPECT_EQ(-EFAULT, get(self->fd, end - 100, 101, buf, 8));
	EXPECT_EQ(-EFAULT, get(self->fd, "k", 1, end - 2, 8));
	EXPECT_EQ(-EFAULT, del(self->fd, BAD, 1));

	EXPECT_EQ(3, get(self->fd, "k", 1, buf, 8));
	EXPECT_STREQ("old", buf);
	EXPECT_EQ(1, stats(self->fd).entries);
}

TEST_F(device, batch_gives_each_item_a_status)
{
	char a[4] = {}, b[4] = {};
	struct chtable_ioc_item writes[] = {
		make_item("a", 1, "1", 1), make_item(BAD, 1, "2", 1),
		make_item("a", 1, "333", 3), make_item("b", CHTABLE_KEY_MAX + 1, "4", 1),
		make_item("b", 1, "55", 2),
	};
	struct chtable_ioc_item reads[] = {
		make_item("a", 1, a, 2), make_item(BAD, 1, a, 4), make_item("c", 1, a, 4),
		make_item("a", 1, BAD, 4), make_item("b", 1, b, 4),
	};
	static const int status[][3] = {
		/* put, get, delete */
		{ 0, -ERANGE, 0 },
		{ -EFAULT, -EFAULT, -EFAULT },
		{ 0, -ENOENT, -ENOENT },
		{ -EMSGSIZE, -EFAULT, -EMSGSIZE },
		{ 0, 0, 0 },
	};

	EXPECT_EQ(2, batch(self->fd, CHTABLE_OP_PUT, writes, 5));
	EXPECT_EQ(4, batch(self->fd, CHTABLE_OP_GET, reads, 5));
	for (int i = 0; i < 5; i++) {
		EXPECT_EQ(status[i][0], writes[i].status);
		EXPECT_EQ(status[i][1], reads[i].status);
	}
	EXPECT_EQ(3, reads[0].value_len);
	EXPECT_EQ(2, reads[4].value_len);
	EXPECT_STREQ("", a);
	EXPECT_STREQ("55", b);

	EXPECT_EQ(3, batch(self->fd, CHTABLE_OP_DELETE, writes, 5));
	for (int i = 0; i < 5; i++)
		EXPECT_EQ(status[i][2], writes[i].status);
	EXPECT_EQ(0, stats(self->fd).entries);
}

TEST_F(device, batch_refusals)
{
	struct chtable_ioc_batch arg = make_batch(CHTABLE_OP_PUT, BAD, 1);

	EXPECT_EQ(-EINVAL, batch(self->fd, 0, NULL, 0));
	EXPECT_EQ(-EINVAL, batch(self->fd, CHTABLE_OP_DELETE + 1, NULL, 0));
	EXPECT_EQ(-EFAULT, batch(self->fd, CHTABLE_OP_GET, BAD, 1));
	EXPECT_EQ(-EFAULT, batch(self->fd, CHTABLE_OP_GET, page_end(PROT_READ), 1));

	arg.done = 7;
	EXPECT_EQ(-ENXIO, call(self->unattached, CHTABLE_IOC_BATCH, &arg));
	EXPECT_EQ(0, arg.done);
	arg.item_size = 24;
	EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_BATCH, &arg));
	arg.item_size = 36;
	EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_BATCH, &arg));
	arg.item_size = 1U << 31;
	EXPECT_EQ(-E2BIG, call(self->fd, CHTABLE_IOC_BATCH, &arg));
}

TEST_F(device, batch_says_how_far_it_got)
{
	struct chtable_ioc_item *items = (struct chtable_ioc_item *)page_end(PROT_NONE) - 20;
	static const uint32_t ops[] = { CHTABLE_OP_PUT, CHTABLE_OP_GET, CHTABLE_OP_DELETE };
	static const char zeros[20];

	for (size_t op = 0; op < ARRAY_SIZE(ops); op++) {
		struct chtable_ioc_batch arg = make_batch(ops[op], items, 40);

		for (int i = 0; i < 20; i++)
			items[i] = make_item(zeros, i, NULL, 0);
		EXPECT_EQ(-EFAULT, call(self->fd, CHTABLE_IOC_BATCH, &arg));
		EXPECT_EQ(20, arg.done);
		EXPECT_EQ(0, arg.failed);
	}
}

TEST_F(device, batch_of_larger_items)
{
	struct {
		struct chtable_ioc_item item;
		uint64_t future;
	} items[] = {
		{ make_item("a", 1, NULL, 0), 0 },
		{ make_item("b", 1, NULL, 0), 1 },
		{ make_item("c", 1, NULL, 0), 0 },
	};
	struct chtable_ioc_batch arg = make_batch(CHTABLE_OP_PUT, items, 3);

	arg.item_size = sizeof(items[0]);
	for (int round = 0; round < 2; round++, arg.op = CHTABLE_OP_GET) {
		ASSERT_EQ(0, call(self->fd, CHTABLE_IOC_BATCH, &arg));
		EXPECT_EQ(1, arg.failed);
		EXPECT_EQ(-E2BIG, items[1].item.status);
	}
	EXPECT_EQ(2, stats(self->fd).entries);
}

TEST_F(device, next_skips_nothing_on_errors)
{
	char buf[32];
	struct chtable_ioc_next arg = { .buf = (uintptr_t)buf, .buf_len = 23 };

	EXPECT_EQ(0, call(self->fd, CHTABLE_IOC_NEXT, &arg));
	EXPECT_EQ(0, arg.nr);

	ASSERT_EQ(0, put(self->fd, "key", 3, "value!", 6));
	arg.cursor = 0;
	EXPECT_EQ(-ERANGE, call(self->fd, CHTABLE_IOC_NEXT, &arg));
	EXPECT_EQ(24, arg.len);
	arg.buf_len = arg.len;
	arg.buf = (uintptr_t)page_end(PROT_NONE) - 12;
	EXPECT_EQ(-EFAULT, call(self->fd, CHTABLE_IOC_NEXT, &arg));

	memset(buf, '.', sizeof(buf));
	arg.buf = (uintptr_t)buf;
	ASSERT_EQ(0, call(self->fd, CHTABLE_IOC_NEXT, &arg));
	EXPECT_EQ(1, arg.nr);
	EXPECT_EQ(24, arg.len);
	EXPECT_EQ(0, memcmp(buf, &(struct chtable_ioc_record){ 3, 6 }, 8));
	EXPECT_EQ(0, memcmp(buf + 8, "keyvalue!...............", 24));

	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(0, call(self->fd, CHTABLE_IOC_NEXT, &arg));
		EXPECT_EQ(0, arg.nr);
	}
}

/* The device takes entries from the table in batches, and a buffer can end anywhere in one. */
TEST_F(device, next_fills_any_buffer_exactly)
{
	enum { KEYS = 300, RECORD = CHTABLE_RECORD_SIZE(4, 4) };
	struct chtable_ioc_next arg = { .buf_len = KEYS * RECORD };

	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, KEYS));
	for (int fit = 1; fit <= 70; fit++) {
		uint8_t seen[KEYS] = {};
		uint64_t cursor = 0;
		int left = KEYS, nr;

		do {
			nr = walk_step(self->fd, &cursor, fit * RECORD + fit % 2 * 8, seen, KEYS);
			ASSERT_EQ(left < fit ? left : fit, nr);
			left -= nr;
		} while (nr);
		ASSERT_EQ(0, not_seen_once(seen, KEYS));
	}

	/* A fault in the middle of the second batch takes back the first one too. */
	arg.buf = (uintptr_t)page_end(PROT_NONE) - 40 * RECORD;
	EXPECT_EQ(-EFAULT, call(self->fd, CHTABLE_IOC_NEXT, &arg));
	EXPECT_EQ(0, arg.cursor);
}

TEST_F(device, stats_follow_the_table)
{
	struct chtable_ioc_stats now = stats(self->fd);

	EXPECT_EQ(0, now.entries | now.segments | now.bytes | now.used_bytes);
	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, thinned(10000)));
	/* The worker counts a split after it shows. Counts that never agree end in the timeout. */
	do {
		nap();
		now = stats(self->fd);
	} while (changed_since(self->fd, now) || now.splits - now.merges + 1 != now.segments);
	EXPECT_EQ(thinned(10000), now.entries);
	EXPECT_GT(now.slots, now.entries);
	EXPECT_GE(1ULL << now.depth, now.segments);
	EXPECT_GT(now.bytes, now.slots * 8);
	EXPECT_GT(now.used_bytes, now.bytes);
	EXPECT_EQ(0, now.failures);

	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_DELETE, 0, thinned(10000)));
	EXPECT_EQ(0, stats(self->fd).used_bytes);
}

TEST_F(device, stats_show_retired_bytes)
{
	uint32_t nr;

	/* A grace period may end before we look, but not after each of hundreds of resizes. */
	for (nr = 0; !stats(self->fd).retired_bytes; nr += 10) {
		ASSERT_LT(nr, 50000);
		ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, nr, 10));
	}
	while (stats(self->fd).retired_bytes)
		nap();
	EXPECT_EQ(nr, stats(self->fd).entries);
}

TEST_HARNESS_MAIN
