/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What a table should hold, and whether it does.
 *
 * A key follows from its id, and a value from that and a version. So an array
 * of versions, with zero for an absent key, describes a whole table.
 */
#ifndef FAULTS_CONTENTS_H
#define FAULTS_CONTENTS_H

#include "../device.h"
#include "../module.h"
#include "../util.h"

/* Ids and versions that are multiples of these take other paths in the kernel. */
#define LONG_KEY	8	/* a get or delete allocates its copy */
#define HUGE_KEY	256	/* which is over a page */
#define HUGE_VALUE	128	/* the entry comes from vmalloc() */

#define KEY_MAX		5000
#define VALUE_MAX	9000

struct pair {
	uint8_t key[KEY_MAX];
	uint8_t value[VALUE_MAX];
};

static inline uint32_t key_len(uint32_t id)
{
	return id % LONG_KEY ? 4 + id % 16 : id % HUGE_KEY ? 100 : KEY_MAX;
}

static inline uint32_t value_len(uint32_t version)
{
	return version % HUGE_VALUE ? 4 + version % 200 : VALUE_MAX;
}

/* A key starts with its id, and a value with its version. */
static inline void stamp(void *data, uint32_t len, uint32_t number, uint8_t filler)
{
	memset(data, filler, len);
	memcpy(data, &number, 4);
}

static inline uint32_t read_stamp(const void *data)
{
	uint32_t number;

	memcpy(&number, data, 4);
	return number;
}

static inline bool filled_with(const uint8_t *data, uint32_t len, uint8_t filler)
{
	return len == 4 || (data[4] == filler && !memcmp(data + 4, data + 5, len - 5));
}

/* The item that puts @version or, if that is zero, gets or deletes the key. */
static inline struct chtable_ioc_item pair_item(struct pair *pair, uint32_t id, uint32_t version)
{
	stamp(pair->key, key_len(id), id, id);
	stamp(pair->value, version ? value_len(version) : 4, version, id + version);
	return make_item(pair->key, key_len(id), pair->value, value_len(version));
}

/* Return the version of a value of key @id, or zero if nobody can have put it. */
static inline uint32_t version_of(uint32_t id, const void *value, uint32_t len)
{
	uint32_t version = len < 4 ? 0 : read_stamp(value);

	return len == value_len(version) && filled_with(value, len, id + version) ? version : 0;
}

/* As version_of(), for a record whose id must be below @nr_ids. */
static inline uint32_t record_version(struct chtable_ioc_record *record, uint32_t nr_ids)
{
	uint32_t id = read_stamp(record_key(record));

	if (id >= nr_ids || record->key_len != key_len(id) ||
	    !filled_with(record_key(record), record->key_len, id))
		return 0;
	return version_of(id, record_value(record), record->value_len);
}

static inline int put_version(int fd, uint32_t id, uint32_t version)
{
	struct pair pair;
	struct chtable_ioc_item item = pair_item(&pair, id, version);

	return call(fd, CHTABLE_IOC_PUT, &item);
}

/* Put the keys below @nr_ids, and note their versions. */
static inline int fill_table(int fd, uint32_t *versions, uint32_t nr_ids)
{
	int err = 0;

	for (uint32_t id = 0; !err && id < nr_ids; id++) {
		versions[id] = id + 1;
		err = put_version(fd, id, versions[id]);
	}
	return err;
}

static inline uint32_t count_present(const uint32_t *versions, uint32_t nr_ids)
{
	uint32_t nr = 0;

	while (nr_ids--)
		nr += !!versions[nr_ids];
	return nr;
}

static inline bool gets_agree(int fd, const uint32_t *versions, uint32_t nr_ids)
{
	static struct pair pairs[16];
	struct chtable_ioc_item items[ARRAY_SIZE(pairs)];
	uint32_t id, i, nr;

	for (id = 0; id < nr_ids; id += nr) {
		for (nr = 0; nr < ARRAY_SIZE(pairs) && id + nr < nr_ids; nr++)
			items[nr] = pair_item(&pairs[nr], id + nr, 0);
		if (batch(fd, CHTABLE_OP_GET, items, nr) < 0)
			return false;

		for (i = 0; i < nr; i++)
			if (items[i].status != (versions[id + i] ? 0 : -ENOENT) ||
			    versions[id + i] != version_of(id + i, pairs[i].value,
							   items[i].value_len))
				return false;
	}
	return true;
}

static inline bool walk_agrees(int fd, const uint32_t *versions, uint32_t nr_ids)
{
	static uint64_t buf[4096];
	struct chtable_ioc_next next = { .buf = (uintptr_t)buf, .buf_len = sizeof(buf) };
	uint32_t unseen[nr_ids];

	memcpy(unseen, versions, sizeof(unseen));
	do {
		struct chtable_ioc_record *record = (void *)buf;

		if (call(fd, CHTABLE_IOC_NEXT, &next))
			return false;
		for (uint32_t i = 0; i < next.nr; i++, record = record_after(record)) {
			uint32_t version = record_version(record, nr_ids);
			uint32_t id = read_stamp(record_key(record));

			if (!version || version != unseen[id])
				return false;
			unseen[id] = 0;
		}
	} while (next.nr);
	return !count_present(unseen, nr_ids);
}

static inline char *read_debugfs(const char *name, const char *file)
{
	char path[128];

	snprintf(path, sizeof(path), "/sys/kernel/debug/chtable/%s/%s", name, file);
	return read_module_file(path);
}

/* Return "ok\n", or how the table differs. Without a @name, leave debugfs out. */
static inline const char *compare_table(int fd, const char *name, const uint32_t *versions,
					uint32_t nr_ids)
{
	if (stats(fd).entries != count_present(versions, nr_ids))
		return "wrong count";
	if (!gets_agree(fd, versions, nr_ids))
		return "wrong result of a get";
	if (!walk_agrees(fd, versions, nr_ids))
		return "wrong walk";
	return name ? read_debugfs(name, "check") ?: "no check file" : "ok\n";
}

/* Delete every key. False if that fails, or if any bytes still count as used. */
static inline bool empty_table(int fd, uint32_t *versions, uint32_t nr_ids)
{
	struct pair pair;

	for (uint32_t id = 0; id < nr_ids; id++) {
		struct chtable_ioc_item item = pair_item(&pair, id, 0);

		if (versions[id] && call(fd, CHTABLE_IOC_DELETE, &item))
			return false;
		versions[id] = 0;
	}
	return !stats(fd).entries && !stats(fd).used_bytes;
}

#endif /* FAULTS_CONTENTS_H */
