// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Random ioctls, valid and not, from several processes. Each has tables of its
 * own, where every result is checked against model.h. All fight over one more,
 * where a result need only be possible.
 */
#include "inject.h"
#include "model.h"

#define WORKERS		4
#define STEPS		200
#define DESCRIPTORS	3
#define ITEMS		20
#define PRELOAD		250
/* Just below the threshold of a large segment, which is 229 with lockdep. */
#define VICTIM_PRELOAD	225
/* A run allocates only a few large segments, so most of them must fail. */
#define SEGMENT_PERCENT	90
/* A worker's own names. The one after them is that of the contended table. */
#define NAMES		2
#define CONTENDED	"random-test"

#define NR_COMMANDS	(_IOC_NR(CHTABLE_IOC_SEAL) + 1)

struct tally {
	int successes[NR_COMMANDS];
	int failures[ARRAY_SIZE(errors)];
	int items;
	/* Calls for statistics that found more than one segment. */
	int split;
};

/* Each process is one worker. */
static struct {
	unsigned int number, seed, step;
	/* Negative unless allocations fail. */
	int countdown;
	struct tally *tally;
	struct descriptor descs[DESCRIPTORS];
	char names[NAMES + 1][CHTABLE_NAME_SIZE];
	struct table *named[NAMES];
	struct table contended;
	struct request requests[ITEMS];
	/* The first byte of a page that cannot be accessed. */
	char *guard;
} me;

static void check(bool ok, const char *what, int line)
{
	if (!ok)
		fprintf(stderr, "# worker %u, step %u\n", me.number, me.step);
	child_check(ok, what, line);
}

#define CHECK(condition)	check(condition, #condition, __LINE__)

static uint32_t below(uint32_t limit)
{
	return rand_r(&me.seed) % limit;
}

static bool one_in(uint32_t n)
{
	return !below(n);
}

/* Decide whether to spoil an argument in a way that gives @error. */
static bool flaw(struct outcome *outcome, int error)
{
	bool chosen = one_in(64);

	must_fail(outcome, chosen, error);
	return chosen;
}

/* No four bytes from here on can be accessed. */
static uint64_t bad_pointer(void)
{
	const uint64_t pointers[] = {
		0, (uintptr_t)me.guard, (uintptr_t)me.guard - 3, 1ULL << 63, -4096ULL, -1ULL,
	};

	return pointers[below(ARRAY_SIZE(pointers))];
}

static uint32_t above(uint32_t limit)
{
	return one_in(2) ? limit + 1 : UINT32_MAX - below(8);
}

/* A bit other than the lowest, which is the only flag that any call knows. */
static uint32_t unknown_flag(void)
{
	return 2U << below(31);
}

static void judge(struct outcome outcome, int err, unsigned long cmd)
{
	may_fail(&outcome, me.countdown >= 0, ENOMEM);
	if (!allows(outcome, err))
		fprintf(stderr, "# ioctl %#lx gave %d; must %#x, may %#x\n", cmd, err, outcome.must,
			outcome.may);
	CHECK(allows(outcome, err));
	if (err)
		bump(&me.tally->failures[error_index(-err)]);
}

/* Make a call, now and then with a wrong number, size or address, and judge it. */
static int issue(struct descriptor *desc, unsigned long cmd, void *arg, struct outcome outcome)
{
	unsigned int dir = _IOC_DIR(cmd), nr = _IOC_NR(cmd), size = _IOC_SIZE(cmd);
	uint8_t frame[256] = {};
	void *address = memcpy(frame, arg, size);
	int err;

	/* Create, attach, drop and list come first. */
	must_fail(&outcome, desc->sealed && nr <= _IOC_NR(CHTABLE_IOC_LIST), EPERM);
	if (flaw(&outcome, EINVAL)) {
		size = below(first_size(cmd));
	} else if (dir & _IOC_WRITE && flaw(&outcome, E2BIG)) {
		frame[size + below(64)] = 1;
		size += 64;
	} else if (one_in(16)) {
		size += below(64);
	}
	if (flaw(&outcome, ENOTTY)) {
		if (one_in(2))
			nr = NR_COMMANDS + below(256 - NR_COMMANDS);
		else
			dir ^= 1 + below(3);
	}
	if (flaw(&outcome, EFAULT))
		address = (void *)(uintptr_t)bad_pointer();

	err = call(desc->fd, _IOC(dir, CHTABLE_IOC_TYPE, nr, size), address);
	judge(outcome, err, cmd);
	if (!err)
		bump(&me.tally->successes[nr]);
	memcpy(arg, frame, _IOC_SIZE(cmd));
	return err;
}

/* Fill in name @index, or a bad one. */
static void choose_name(char *field, unsigned int index, struct outcome *outcome)
{
	set_name(field, me.names[index]);
	if (flaw(outcome, EINVAL))
		field[0] = "\0.-/ \xff"[below(6)];
	else if (flaw(outcome, EINVAL))
		memset(field, 'x', CHTABLE_NAME_SIZE);
}

static struct chtable_ioc_name name_argument(unsigned int index, struct outcome *outcome)
{
	struct chtable_ioc_name arg = {};

	choose_name(arg.name, index, outcome);
	if (flaw(outcome, EINVAL))
		*(one_in(2) ? &arg.flags : &arg.reserved) = 1U << below(32);
	may_fail(outcome, index == NAMES, ENOENT);
	must_fail(outcome, index < NAMES && !me.named[index], ENOENT);
	return arg;
}

static void do_create(struct descriptor *desc)
{
	unsigned int index = below(NAMES + 1);
	struct chtable_ioc_create arg = {};
	struct outcome outcome = {};
	bool private = one_in(4);
	struct table *table;

	if (private) {
		arg.flags = CHTABLE_CREATE_PRIVATE;
		arg.name[0] = flaw(&outcome, EINVAL) ? 'x' : 0;
	} else {
		choose_name(arg.name, index, &outcome);
		may_fail(&outcome, index == NAMES, EEXIST);
		must_fail(&outcome, index < NAMES && me.named[index], EEXIST);
	}
	if (flaw(&outcome, EINVAL))
		*(one_in(2) ? &arg.flags : &arg.reserved) |= unknown_flag();
	if ((private || index == 1) && one_in(2))
		arg.max_bytes = 1 + below(16 * KIB);
	needs_access(&outcome, desc, true);
	must_fail(&outcome, desc->table, EBUSY);
	if (issue(desc, CHTABLE_IOC_CREATE, &arg, outcome))
		return;

	table = !private && index == NAMES ? &me.contended : calloc(1, sizeof(*table));
	CHECK(table);
	table->max_bytes = arg.max_bytes;
	desc->table = table_get(table);
	if (!private && index < NAMES)
		me.named[index] = table_get(table);
}

static void do_attach(struct descriptor *desc)
{
	unsigned int index = below(NAMES + 1);
	struct outcome outcome = {};
	struct chtable_ioc_name arg = name_argument(index, &outcome);

	must_fail(&outcome, desc->table, EBUSY);
	if (!issue(desc, CHTABLE_IOC_ATTACH, &arg, outcome))
		desc->table = table_get(index < NAMES ? me.named[index] : &me.contended);
}

static void do_drop(struct descriptor *desc)
{
	/* Give the first table the time to split. */
	unsigned int index = one_in(16) ? 0 : 1 + below(NAMES);
	struct outcome outcome = {};
	struct chtable_ioc_name arg = name_argument(index, &outcome);

	needs_access(&outcome, desc, true);
	if (issue(desc, CHTABLE_IOC_DROP, &arg, outcome) || index == NAMES)
		return;
	me.named[index]->dropped = true;
	table_put(me.named[index]);
	me.named[index] = NULL;
}

/* No other name sorts between a worker's two. */
static void do_list(struct descriptor *desc)
{
	struct chtable_ioc_name arg = {};
	struct outcome outcome = {};

	set_name(arg.name, me.names[0]);
	if (flaw(&outcome, EINVAL))
		memset(arg.name, 'x', sizeof(arg.name));
	needs_access(&outcome, desc, false);
	may_fail(&outcome, !me.named[1], ENOENT);
	if (!issue(desc, CHTABLE_IOC_LIST, &arg, outcome))
		CHECK(me.named[1] ? !strcmp(arg.name, me.names[1]) :
				    strcmp(arg.name, me.names[1]) > 0);
}

/* Tables fill and drain in waves. */
static uint32_t choose_op(void)
{
	bool filling = me.step % 500 < 350;

	if (one_in(3))
		return CHTABLE_OP_GET;
	return one_in(8) == filling ? CHTABLE_OP_DELETE : CHTABLE_OP_PUT;
}

static void make_request(struct request *req, uint32_t op)
{
	struct chtable_ioc_item *item = &req->item;

	/* A few hot keys make for repeats within a batch, and for races. */
	req->id = below(one_in(4) ? 16 : IDS);
	req->version = op == CHTABLE_OP_PUT ? 1 + below(1 << 30) : 0;
	req->flaws = (struct outcome){};
	*item = pair_item(&req->pair, req->id, req->version);
	item->status = below(3) - 1;

	if (op == CHTABLE_OP_PUT) {
		item->flags = one_in(4) ? CHTABLE_PUT_NOREPLACE : 0;
		if (flaw(&req->flaws, EMSGSIZE))
			item->value_len = above(CHTABLE_VALUE_MAX);
	} else if (one_in(4)) {
		item->value_len = below(256);
	}
	if (flaw(&req->flaws, EINVAL))
		item->flags |= op == CHTABLE_OP_PUT ? 4U << below(30) : unknown_flag();
	if (flaw(&req->flaws, EMSGSIZE))
		item->key_len = above(CHTABLE_KEY_MAX);
	if (flaw(&req->flaws, EFAULT))
		item->key = bad_pointer();
	/* A delete ignores the value. */
	if (op == CHTABLE_OP_DELETE || flaw(&req->flaws, EFAULT))
		item->value = bad_pointer();
}

static void do_item(struct descriptor *desc)
{
	static const unsigned long cmds[] = {
		[CHTABLE_OP_GET] = CHTABLE_IOC_GET,
		[CHTABLE_OP_PUT] = CHTABLE_IOC_PUT,
		[CHTABLE_OP_DELETE] = CHTABLE_IOC_DELETE,
	};
	struct request *req = me.requests;
	struct chtable_ioc_item item;
	uint32_t op = choose_op();
	struct outcome outcome;
	int err;

	make_request(req, op);
	item = req->item;
	outcome = item_outcome(desc->table, op, req);
	needs_table(&outcome, desc, op != CHTABLE_OP_GET);
	err = issue(desc, cmds[op], &item, outcome);
	CHECK(apply_item(desc->table, op, req, err, item.value_len));
}

static void do_batch(struct descriptor *desc)
{
	uint32_t i, failed = 0, op = choose_op(), nr = below(ITEMS + 1);
	struct chtable_ioc_item items[ITEMS];
	struct chtable_ioc_batch arg = make_batch(op, items, nr);
	struct outcome outcome = {};

	for (i = 0; i < nr; i++) {
		make_request(&me.requests[i], op);
		items[i] = me.requests[i].item;
	}
	if (flaw(&outcome, EINVAL))
		arg.flags = 1U << below(32);
	if (flaw(&outcome, EINVAL))
		arg.op = one_in(2) ? 0 : above(CHTABLE_OP_DELETE);
	if (flaw(&outcome, EINVAL))
		arg.item_size = one_in(2) ? below(sizeof(*items)) : sizeof(*items) + 1 + below(7);
	else if (flaw(&outcome, E2BIG))
		arg.item_size = 1U << (20 + below(12));
	if (flaw(&outcome, EMSGSIZE))
		arg.nr = above(CHTABLE_ITEMS_MAX);
	if (nr && flaw(&outcome, EFAULT))
		arg.items = bad_pointer();
	needs_table(&outcome, desc, arg.op != CHTABLE_OP_GET);

	if (!issue(desc, CHTABLE_IOC_BATCH, &arg, outcome))
		CHECK(arg.done == nr);
	else
		CHECK(!arg.done || desc->table->contended);

	for (i = 0; i < arg.done; i++) {
		struct request *req = &me.requests[i];

		judge(item_outcome(desc->table, op, req), items[i].status, CHTABLE_IOC_BATCH);
		CHECK(apply_item(desc->table, op, req, items[i].status, items[i].value_len));
		failed += !!items[i].status;
		bump(&me.tally->items);
	}
	CHECK(arg.failed == failed);
}

/* One step of a walk, from anywhere. do_compare() makes whole walks. */
static void do_next(struct descriptor *desc)
{
	static uint64_t buf[2048];
	struct chtable_ioc_record *record = (void *)buf;
	uint64_t cursor = one_in(4) ? 0 : (uint64_t)below(1U << 31) << below(34);
	struct chtable_ioc_next arg = {
		.cursor = cursor,
		.buf = one_in(16) ? bad_pointer() : (uintptr_t)buf,
		.buf_len = below(one_in(2) ? 256 : sizeof(buf)),
	};
	struct outcome outcome = {};
	int err;

	if (flaw(&outcome, EINVAL))
		arg.flags = 1U << below(32);
	needs_table(&outcome, desc, false);
	may_fail(&outcome, true, ERANGE);
	may_fail(&outcome, arg.buf != (uintptr_t)buf, EFAULT);

	err = issue(desc, CHTABLE_IOC_NEXT, &arg, outcome);
	if (err) {
		CHECK(arg.cursor == cursor && (err != -ERANGE || arg.len > arg.buf_len));
		return;
	}
	CHECK(arg.len <= arg.buf_len && (!arg.nr || arg.buf == (uintptr_t)buf));
	for (uint32_t i = 0; i < arg.nr; i++, record = record_after(record))
		CHECK(can_hold(desc->table, read_stamp(record_key(record)),
			       record_version(record, IDS)));
	CHECK((void *)record == (void *)buf + arg.len);
}

static void do_stats(struct descriptor *desc)
{
	struct chtable_ioc_stats arg = {};
	struct table *table = desc->table;
	struct outcome outcome = {};

	needs_table(&outcome, desc, false);
	if (issue(desc, CHTABLE_IOC_STATS, &arg, outcome) || table->contended)
		return;
	if (arg.segments > 1)
		bump(&me.tally->split);
	CHECK(arg.entries == count_present(table->versions, IDS));
	CHECK(!arg.entries == !arg.used_bytes && arg.used_bytes <= arg.max_bytes);
	CHECK(!table->max_bytes || arg.max_bytes == table->max_bytes);
}

static void do_seal(struct descriptor *desc)
{
	struct chtable_ioc_seal arg = {};
	struct outcome outcome = {};

	if (flaw(&outcome, EINVAL))
		*(one_in(2) ? &arg.flags : &arg.reserved) = 1U << below(32);
	must_fail(&outcome, !desc->table, ENXIO);
	if (!issue(desc, CHTABLE_IOC_SEAL, &arg, outcome))
		desc->sealed = true;
}

static void do_compare(struct descriptor *desc)
{
	struct table *table = desc->table;
	const char *verdict;

	if (!table || table->contended || table->dropped || desc->mode == O_WRONLY)
		return;
	if (me.countdown >= 0)
		countdown_pause(me.countdown);

	CHECK(!strcmp("ok\n", compare_table(desc->fd, NULL, table->versions, IDS)));
	for (unsigned int index = 0; index <= NAMES; index++) {
		/* A table may be gone, or have lacked the memory for this file. */
		verdict = read_debugfs(me.names[index], "check");
		CHECK(verdict ? !strcmp(verdict, "ok\n") :
				index == NAMES || !me.named[index] || me.countdown >= 0);
	}

	if (me.countdown >= 0)
		countdown_start(me.countdown, 0);
}

static void do_reopen(struct descriptor *desc)
{
	if (desc->fd >= 0)
		CHECK(!close(desc->fd));
	table_put(desc->table);
	desc->table = NULL;
	desc->sealed = false;
	desc->mode = !one_in(5) ? O_RDWR : one_in(2) ? O_RDONLY : O_WRONLY;
	while ((desc->fd = open(DEVICE, desc->mode)) < 0)
		CHECK(errno == ENOMEM && me.countdown >= 0);
}

static void take_step(struct descriptor *desc)
{
	/* The weights add up to 200. */
	static const struct {
		unsigned int weight;
		void (*run)(struct descriptor *desc);
	} actions[] = {
		{ 66, do_item }, { 70, do_batch }, { 25, do_next }, { 15, do_stats },
		{ 8, do_list }, { 3, do_create }, { 3, do_attach }, { 4, do_drop },
		{ 3, do_reopen }, { 2, do_seal }, { 1, do_compare },
	};
	unsigned int i, dice = below(200);

	/* Do not spend the run on descriptors that refuse everything. */
	if (!desc->table && !one_in(4)) {
		(one_in(2) ? do_create : do_attach)(desc);
	} else if (desc->table && desc->table->dropped && one_in(8)) {
		do_reopen(desc);
	} else {
		for (i = 0; dice >= actions[i].weight; i++)
			dice -= actions[i].weight;
		actions[i].run(desc);
	}
}

/* A run proves little until each call has worked and each error has come up. */
static bool seen_all(const struct tally *tally, bool victim)
{
	unsigned int i;

	for (i = 0; i < NR_COMMANDS; i++)
		if (!peek(&tally->successes[i]))
			return false;
	for (i = 0; i < ARRAY_SIZE(errors); i++)
		if (!peek(&tally->failures[i]) && (errors[i] != ENOMEM || victim))
			return false;
	return true;
}

/* Start with a table that is about to split, or a short run would never see one do so. */
static void preload(struct descriptor *desc, uint32_t entries)
{
	struct table *table = calloc(1, sizeof(*table));

	CHECK(table);
	desc->fd = create(me.names[0], 0);
	desc->mode = O_RDWR;
	desc->table = table_get(table);
	me.named[0] = table_get(table);
	CHECK(!fill_table(desc->fd, table->versions, entries));
}

static void run_worker(unsigned int number, struct tally *tally, bool victim)
{
	unsigned int i, steps = STEPS * env_number("SCALE", 1);

	me.number = number;
	me.seed = (env_number("SEED", 1) * 2 + victim) * WORKERS + number;
	me.tally = tally;
	/* A reference that is never put, as this is not from the heap. */
	me.contended = (struct table){ .contended = true, .refs = 1 };
	me.guard = shared(2 * getpagesize()) + getpagesize();
	CHECK(!mprotect(me.guard, getpagesize(), PROT_NONE));
	for (i = 0; i < NAMES; i++)
		snprintf(me.names[i], sizeof(me.names[i]), CONTENDED ".%u.%u", number, i);
	set_name(me.names[NAMES], CONTENDED);

	me.countdown = victim ? become_victim() : -1;
	/* Nothing fails yet, so a victim leaves the successors for later. */
	preload(&me.descs[0], victim ? VICTIM_PRELOAD : PRELOAD);
	for (i = 1; i < DESCRIPTORS; i++) {
		me.descs[i].fd = -1;
		do_reopen(&me.descs[i]);
	}
	if (victim)
		countdown_start(me.countdown, 0);

	for (me.step = 0; me.step < steps || !seen_all(tally, victim); me.step++) {
		CHECK(me.step < steps + 10 * STEPS);
		take_step(&me.descs[below(DESCRIPTORS)]);
	}
	for (i = 0; i < DESCRIPTORS; i++)
		do_compare(&me.descs[i]);
	_exit(0);
}

FIXTURE(random) {
	struct tally *tally;
};

FIXTURE_VARIANT(random) {
	/* Of the slab allocations, those that fail. The kernel picks them, not SEED. */
	unsigned int percent;
};

FIXTURE_VARIANT_ADD(random, plain) { 0 };
FIXTURE_VARIANT_ADD(random, failslab) { 10 };

FIXTURE_SETUP(random)
{
	self->tally = shared(sizeof(*self->tally));
	if (variant->percent) {
		inject_setup(variant->percent);
		inject_into_segments(SEGMENT_PERCENT);
	}
}

FIXTURE_TEARDOWN(random)
{
	struct chtable_ioc_name arg = {};
	int fd = open(DEVICE, O_RDONLY);

	while (!call(fd, CHTABLE_IOC_LIST, &arg))
		if (!strncmp(arg.name, CONTENDED, strlen(CONTENDED)))
			EXPECT_EQ(0, drop(arg.name));
}

TEST_F(random, ioctls)
{
	struct tally *tally = self->tally;
	int successes = 0, failures = 0;
	pid_t pids[WORKERS];
	unsigned int i;

	for (i = 0; i < WORKERS; i++) {
		pids[i] = spawn();
		if (!pids[i])
			run_worker(i, tally, variant->percent);
	}
	for (i = 0; i < WORKERS; i++)
		EXPECT_EQ(0, reap(pids[i]));

	for (i = 0; i < NR_COMMANDS; i++)
		successes += tally->successes[i];
	for (i = 0; i < ARRAY_SIZE(errors); i++)
		failures += tally->failures[i];
	TH_LOG("SEED=%u: %d successes, %d batch items, %d errors (%d ENOMEM), %d saw a split",
	       env_number("SEED", 1), successes, tally->items, failures,
	       tally->failures[error_index(ENOMEM)], tally->split);
	if (variant->percent) {
		TH_LOG("%u large segments failed", failed_segments());
		EXPECT_GT(failed_segments(), 0);
	}
}

TEST_HARNESS_MAIN
