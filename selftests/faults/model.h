/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What the device may answer to a call.
 *
 * The interface does not say which error wins if a call has several faults, so
 * the model gives sets of errors.
 */
#ifndef FAULTS_MODEL_H
#define FAULTS_MODEL_H

#include "contents.h"

/* Enough to split the index. */
#define IDS	512

static const int errors[] = {
	ENOMEM, EBADF, ENXIO, EBUSY, EIDRM, EEXIST, ENOENT, ERANGE, EMSGSIZE, ENOSPC, EINVAL,
	E2BIG, EFAULT, ENOTTY, EPERM,
};

/* Sets of errors[]. A call fails with one of either, or succeeds if @must is empty. */
struct outcome {
	unsigned int must;
	unsigned int may;
};

struct table {
	uint32_t versions[IDS];
	uint64_t max_bytes;
	/* Other processes change and drop it, so that @versions means nothing. */
	bool contended;
	bool dropped;
	int refs;
};

struct descriptor {
	int fd;
	int mode;
	bool sealed;
	struct table *table;
};

/* An item, and what the model knows of it. */
struct request {
	uint32_t id;
	uint32_t version;
	/* What is wrong with it, whatever the table holds. */
	struct outcome flaws;
	struct chtable_ioc_item item;
	struct pair pair;
};

/* Return ARRAY_SIZE(errors) for one that the device should never give. */
static inline unsigned int error_index(int error)
{
	unsigned int i = 0;

	while (i < ARRAY_SIZE(errors) && errors[i] != error)
		i++;
	return i;
}

static inline void must_fail(struct outcome *outcome, bool condition, int error)
{
	outcome->must |= condition << error_index(error);
}

static inline void may_fail(struct outcome *outcome, bool condition, int error)
{
	outcome->may |= condition << error_index(error);
}

static inline bool allows(struct outcome outcome, int err)
{
	return err ? (outcome.must | outcome.may) >> error_index(-err) & 1 : !outcome.must;
}

static inline void needs_access(struct outcome *outcome, const struct descriptor *desc, bool write)
{
	must_fail(outcome, desc->mode == (write ? O_RDONLY : O_WRONLY), EBADF);
}

static inline void needs_table(struct outcome *outcome, const struct descriptor *desc, bool write)
{
	const struct table *table = desc->table;

	needs_access(outcome, desc, write);
	must_fail(outcome, !table, ENXIO);
	must_fail(outcome, table && table->dropped, EIDRM);
	may_fail(outcome, table && table->contended, EIDRM);
}

static inline struct outcome item_outcome(const struct table *table, uint32_t op,
					  const struct request *req)
{
	bool noreplace = op == CHTABLE_OP_PUT && req->item.flags & CHTABLE_PUT_NOREPLACE;
	uint32_t version = table ? table->versions[req->id] : 0;
	struct outcome outcome = req->flaws;
	bool get = op == CHTABLE_OP_GET;

	if (!table)
		return outcome;

	if (table->contended) {
		may_fail(&outcome, noreplace, EEXIST);
		may_fail(&outcome, op != CHTABLE_OP_PUT, ENOENT);
		may_fail(&outcome, get && req->item.value_len < VALUE_MAX, ERANGE);
	} else {
		must_fail(&outcome, noreplace && version, EEXIST);
		must_fail(&outcome, op != CHTABLE_OP_PUT && !version, ENOENT);
		must_fail(&outcome, get && version && req->item.value_len < value_len(version),
			  ERANGE);
	}
	may_fail(&outcome, op == CHTABLE_OP_PUT && table->max_bytes, ENOSPC);
	return outcome;
}

/* Whether @table can hold @version of key @id. */
static inline bool can_hold(const struct table *table, uint32_t id, uint32_t version)
{
	return version && (table->contended || version == table->versions[id]);
}

/* Follow an item that ended with @err and @len. False if a get was wrong. */
static inline bool apply_item(struct table *table, uint32_t op, const struct request *req,
			      int err, uint32_t len)
{
	if (op != CHTABLE_OP_GET) {
		if (!err)
			table->versions[req->id] = req->version;
		return true;
	}
	if (err == -ERANGE)
		return table->contended ? len > req->item.value_len :
					  len == value_len(table->versions[req->id]);
	return err || can_hold(table, req->id, version_of(req->id, req->pair.value, len));
}

static inline struct table *table_get(struct table *table)
{
	table->refs++;
	return table;
}

static inline void table_put(struct table *table)
{
	if (table && !--table->refs)
		free(table);
}

#endif /* FAULTS_MODEL_H */
