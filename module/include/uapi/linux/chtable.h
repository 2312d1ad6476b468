/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* Copyright (C) 2026 The chtable authors */
/*
 * The interface of /dev/chtable: tables of byte-string keys and values.
 *
 * Open the device, then attach the descriptor to a table, once and for good,
 * with CHTABLE_IOC_CREATE or CHTABLE_IOC_ATTACH. Every ioctl returns zero on
 * success. Besides the errors listed with each, there are:
 *
 * EBADF	Create, drop, put and delete need a descriptor open for writing;
 *		list, get, next and stats one open for reading.
 * ENXIO	The call needs a table, and the descriptor has none.
 * EIDRM	The descriptor's table was dropped.
 * EPERM	The descriptor is sealed, and the call is create, attach, drop or list.
 * EINVAL	An unknown flag, a reserved field that is not zero, a bad name
 *		or a struct smaller than its first version.
 * E2BIG	The struct sets a field that this kernel does not know.
 * EFAULT	A bad pointer.
 * ENOMEM	The machine or the caller's cgroup is out of memory.
 *
 * Structs grow at the end, and the ioctl number carries their size. They are
 * the same for 32-bit and 64-bit callers. Zero a struct before filling it in.
 */
#ifndef _UAPI_LINUX_CHTABLE_H
#define _UAPI_LINUX_CHTABLE_H

#include <linux/ioctl.h>
#include <linux/types.h>

/*
 * A name is 1 to 63 characters from [A-Za-z0-9_.-] and a NUL. It does not start
 * with '.' or '-'.
 */
#define CHTABLE_NAME_SIZE	64

/* The most bytes in a key and in a value. Either may be empty. */
#define CHTABLE_KEY_MAX		(64U * 1024)
#define CHTABLE_VALUE_MAX	(16U * 1024 * 1024)
/* The most items in a batch. */
#define CHTABLE_ITEMS_MAX	65536U
/* The most tables, named and private together. */
#define CHTABLE_TABLES_MAX	4096U

/* The table has no name, and ends when the descriptor is closed. */
#define CHTABLE_CREATE_PRIVATE	0x1U

/**
 * struct chtable_ioc_create - Argument of CHTABLE_IOC_CREATE.
 * @name: The name; empty with %CHTABLE_CREATE_PRIVATE.
 * @max_bytes: Limit on &chtable_ioc_stats.used_bytes, or zero for none but the
 *	one that all tables share, by default half of the machine's memory.
 * @flags: %CHTABLE_CREATE_PRIVATE or zero.
 * @reserved: Zero.
 */
struct chtable_ioc_create {
	char name[CHTABLE_NAME_SIZE];
	__aligned_u64 max_bytes;
	__u32 flags;
	__u32 reserved;
};

/**
 * struct chtable_ioc_name - Argument of CHTABLE_IOC_ATTACH, _DROP and _LIST.
 * @name: The name of a table.
 * @flags: Zero.
 * @reserved: Zero.
 */
struct chtable_ioc_name {
	char name[CHTABLE_NAME_SIZE];
	__u32 flags;
	__u32 reserved;
};

/* Fail with EEXIST rather than replace a value. */
#define CHTABLE_PUT_NOREPLACE	0x1U
/*
 * Tell the two memory limits apart: fail with EDQUOT at the table's own limit, and
 * with ENOSPC only at the one that all tables share.
 */
#define CHTABLE_PUT_WHICH_LIMIT	0x2U

/**
 * struct chtable_ioc_item - One get, put or delete, alone or in a batch.
 * @key: Address of the key.
 * @value: Address of the value to put, or of the buffer that a get fills. A
 *	delete ignores it and @value_len.
 * @key_len: Bytes in the key.
 * @value_len: Bytes at @value. A get that finds the key sets it to the length
 *	of the value, also when it fails with ERANGE.
 * @flags: Any of the CHTABLE_PUT_* flags for a put, or zero.
 * @status: A batch sets it to zero or a negative errno. Never read.
 */
struct chtable_ioc_item {
	__aligned_u64 key;
	__aligned_u64 value;
	__u32 key_len;
	__u32 value_len;
	__u32 flags;
	__s32 status;
};

#define CHTABLE_OP_GET		1
#define CHTABLE_OP_PUT		2
#define CHTABLE_OP_DELETE	3

/**
 * struct chtable_ioc_batch - Argument of CHTABLE_IOC_BATCH.
 * @items: Address of an array of &struct chtable_ioc_item.
 * @item_size: sizeof(struct chtable_ioc_item).
 * @nr: Items in the array, from zero to %CHTABLE_ITEMS_MAX.
 * @op: The CHTABLE_OP_* to apply to each.
 * @flags: Zero.
 * @done: Set to the number of items that got a status: @nr on success.
 * @failed: Set to the number of those whose status is not zero.
 */
struct chtable_ioc_batch {
	__aligned_u64 items;
	__u32 item_size;
	__u32 nr;
	__u32 op;
	__u32 flags;
	__u32 done;
	__u32 failed;
};

/**
 * struct chtable_ioc_record - An entry, as CHTABLE_IOC_NEXT returns it.
 * @key_len: Bytes in the key, which follows this struct.
 * @value_len: Bytes in the value, which follows the key.
 */
struct chtable_ioc_record {
	__u32 key_len;
	__u32 value_len;
};

/* From the start of one record to the next. The padding is not written. */
#define CHTABLE_RECORD_SIZE(key_len, value_len) \
	((sizeof(struct chtable_ioc_record) + (key_len) + (value_len) + 7) / 8 * 8)

/**
 * struct chtable_ioc_next - Argument of CHTABLE_IOC_NEXT.
 * @cursor: Zero to start a walk, otherwise opaque. Moved past the records
 *	returned; an error leaves it alone.
 * @buf: Address of the buffer for the records.
 * @buf_len: Bytes at @buf.
 * @flags: Zero.
 * @nr: Set to the number of records. Zero, on success, ends the walk.
 * @len: Set to the bytes that they take or, with ERANGE, to the @buf_len that
 *	the next record needs.
 */
struct chtable_ioc_next {
	__aligned_u64 cursor;
	__aligned_u64 buf;
	__u32 buf_len;
	__u32 flags;
	__u32 nr;
	__u32 len;
};

/**
 * struct chtable_ioc_stats - Result of CHTABLE_IOC_STATS.
 * @entries: Entries in the table.
 * @segments: Segments that hold them.
 * @slots: Slots in those segments; the load is @entries over this.
 * @depth: Hash bits that select the deepest segment.
 * @bytes: Memory in the index: segments and directory, no keys or values.
 * @splits: Times that one segment became two.
 * @merges: Times that two segments became one.
 * @failures: Inserts that the index refused.
 * @used_bytes: What counts against @max_bytes: the memory that holds keys and
 *	values, and a fixed share of the index for each entry.
 * @max_bytes: The table's own limit, or the shared one if that is lower.
 * @retired_bytes: Memory that the index has replaced, and that awaits an RCU
 *	grace period. A kernel that predates this field reports zero.
 */
struct chtable_ioc_stats {
	__aligned_u64 entries;
	__aligned_u64 segments;
	__aligned_u64 slots;
	__aligned_u64 depth;
	__aligned_u64 bytes;
	__aligned_u64 splits;
	__aligned_u64 merges;
	__aligned_u64 failures;
	__aligned_u64 used_bytes;
	__aligned_u64 max_bytes;
	__aligned_u64 retired_bytes;
};

/**
 * struct chtable_ioc_seal - Argument of CHTABLE_IOC_SEAL.
 * @flags: Zero.
 * @reserved: Zero.
 */
struct chtable_ioc_seal {
	__u32 flags;
	__u32 reserved;
};

#define CHTABLE_IOC_TYPE	0xC7

/*
 * Create a table and attach to it.
 * EEXIST: the name is taken. EBUSY: already attached. ENOSPC: too many tables.
 */
#define CHTABLE_IOC_CREATE	_IOW(CHTABLE_IOC_TYPE, 0x00, struct chtable_ioc_create)

/* Attach to a named table. ENOENT: no such table. EBUSY: already attached. */
#define CHTABLE_IOC_ATTACH	_IOW(CHTABLE_IOC_TYPE, 0x01, struct chtable_ioc_name)

/* Free a named table, in use or not. Needs no attaching. ENOENT: no such table. */
#define CHTABLE_IOC_DROP	_IOW(CHTABLE_IOC_TYPE, 0x02, struct chtable_ioc_name)

/*
 * Replace the name with the next in strcmp() order; start with an empty one.
 * Needs no attaching. ENOENT: there are no more.
 */
#define CHTABLE_IOC_LIST	_IOWR(CHTABLE_IOC_TYPE, 0x03, struct chtable_ioc_name)

/*
 * Get, put or delete a key. A call that fails leaves the table as it was.
 * ENOENT: no such key. ERANGE: the buffer is too small for the value.
 * EMSGSIZE: the key or value is too long. ENOSPC: a memory limit is reached.
 * EDQUOT: see CHTABLE_PUT_WHICH_LIMIT.
 */
#define CHTABLE_IOC_GET		_IOWR(CHTABLE_IOC_TYPE, 0x04, struct chtable_ioc_item)
#define CHTABLE_IOC_PUT		_IOW(CHTABLE_IOC_TYPE, 0x05, struct chtable_ioc_item)
#define CHTABLE_IOC_DELETE	_IOW(CHTABLE_IOC_TYPE, 0x06, struct chtable_ioc_item)

/*
 * Apply one operation to many items, in order. An item that fails neither stops
 * the batch nor fails the call. EMSGSIZE: too many items.
 */
#define CHTABLE_IOC_BATCH	_IOWR(CHTABLE_IOC_TYPE, 0x07, struct chtable_ioc_batch)

/*
 * Return as many entries from the cursor on as fit. A walk returns every key
 * that is present throughout exactly once. ERANGE: not even one record fits.
 */
#define CHTABLE_IOC_NEXT	_IOWR(CHTABLE_IOC_TYPE, 0x08, struct chtable_ioc_next)

#define CHTABLE_IOC_STATS	_IOR(CHTABLE_IOC_TYPE, 0x09, struct chtable_ioc_stats)

/*
 * Confine the descriptor and all its copies to its table, for good. Until then it can
 * list every named table and, if open for writing, drop them. Sealing needs no access,
 * and succeeds even if the descriptor is sealed already or its table was dropped.
 */
#define CHTABLE_IOC_SEAL	_IOW(CHTABLE_IOC_TYPE, 0x0a, struct chtable_ioc_seal)

#endif /* _UAPI_LINUX_CHTABLE_H */
