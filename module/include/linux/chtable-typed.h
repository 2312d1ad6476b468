/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Tables that are bound to one type of object. Include <linux/chtable.h> instead.
 */
#ifndef _LINUX_CHTABLE_TYPED_H
#define _LINUX_CHTABLE_TYPED_H

#include <linux/build_bug.h>
#include <linux/chtable.h>

/**
 * CHTABLE_TYPE() - Define a type of table whose key is a member of its objects.
 * @name: The tag of the new structure, and the prefix of its calls.
 * @type: The type of the objects, which must be complete.
 * @member: The key in @type, which may be nested. It is compared byte by byte.
 * @key_flags: %CHTABLE_SIPHASH or zero.
 *
 * This defines what CHTABLE_TYPE_PARAMS() does. The calls take a pointer to a key,
 * or to its first element if @member is an array. ``name_init()`` cannot fail.
 */
#define CHTABLE_TYPE(name, type, member, key_flags)				\
static const struct chtable_params __chtable_fixed_##name = {			\
	.key_offset = offsetof(type, member),					\
	.key_len = sizeof_field(type, member),					\
	.flags = (key_flags),							\
};										\
static_assert(!((key_flags) & ~CHTABLE_SIPHASH), "unknown chtable flags");	\
CHTABLE_TYPE_PARAMS(name, type, __chtable_key_type(((type *)0)->member),	\
		    &__chtable_fixed_##name)

/**
 * CHTABLE_TYPE_PARAMS() - Define a type of table with callbacks or a limit.
 * @name: The tag of the new structure, and the prefix of its calls.
 * @type: The type of the objects.
 * @key_type: What a pointer to a key points to, such as ``char`` for a string.
 * @params: The address of a constant &struct chtable_params.
 *
 * This defines ``struct name``, whose member ``table`` is the plain table. It also
 * defines ``name_init()`` for chtable_init(), and likewise destroy, free_and_destroy,
 * reserve, count, lookup, find, lookup_batch, prefetch, insert, get_or_insert,
 * insert_or_replace, replace, remove, remove_key, remove_if, prepare, commit, cancel,
 * next, try_next and next_batch. None of them takes parameters. Their contexts and
 * results are those of the plain calls.
 *
 * Use it at file scope. It may stand in a header that several files include.
 */
#define CHTABLE_TYPE_PARAMS(name, type, key_type, params)			\
struct name {									\
	struct chtable table;							\
};										\
static const struct chtable_params *const __chtable_params_##name = (params);	\
__CHTABLE_WHOLE(name, typeof(type))						\
__CHTABLE_READS(name, typeof(type), typeof(key_type))				\
__CHTABLE_WRITES(name, typeof(type), typeof(key_type))				\
__CHTABLE_CALLBACKS(name, typeof(type))						\
struct name /* for the caller's semicolon */

/**
 * CHTABLE_TYPED_INIT() - Initialiser of a typed table in static storage.
 * @name: The name of its type, as given to CHTABLE_TYPE().
 * @var: The table being initialised.
 */
#define CHTABLE_TYPED_INIT(name, var) \
	{ .table = CHTABLE_INIT((var).table, __chtable_params_##name) }

/**
 * DEFINE_CHTABLE_TYPED() - Define an empty typed table that is ready for use.
 * @name: The name of its type, as given to CHTABLE_TYPE().
 * @var: The name of the variable.
 */
#define DEFINE_CHTABLE_TYPED(name, var) \
	struct name var = CHTABLE_TYPED_INIT(name, var)

/**
 * chtable_typed_for_each_continue() - Walk on from a cursor in a typed table.
 * @name: The name of the table's type.
 * @table: The typed table.
 * @cursor: Pointer to the &struct chtable_cursor.
 * @obj: Pointer variable that receives each object.
 *
 * Context: As chtable_next().
 */
#define chtable_typed_for_each_continue(name, table, cursor, obj) \
	for (; ((obj) = name##_next(table, cursor));)

/**
 * chtable_typed_for_each() - Walk a typed table from the start.
 * @name: The name of the table's type.
 * @table: The typed table.
 * @cursor: Pointer to a &struct chtable_cursor, which is reset.
 * @obj: Pointer variable that receives each object.
 *
 * Context: As chtable_for_each().
 */
#define chtable_typed_for_each(name, table, cursor, obj) \
	for ((cursor)->pos = 0; ((obj) = name##_next(table, cursor));)

/* The type of @key, or of its elements. A comma changes the type only of an array. */
#define __chtable_key_type(key) \
	typeof(*__builtin_choose_expr(__same_type(key, ((void)0, (key))), &(key), (key)))

/* A pointer to an element hides the array's length, but the optimiser often knows it. */
#define __chtable_check_key(name, key) do {							\
	bool __short = __builtin_object_size(key, 0) < __chtable_params_##name->key_len;	\
												\
	BUILD_BUG_ON_MSG(__builtin_constant_p(__short) && __short, "chtable key is too short");	\
} while (0)

/* clang warns of an unused inline function that is defined in a C file. */
#define __chtable_call	static __always_inline __maybe_unused

#define __CHTABLE_WHOLE(name, obj_t)								\
__chtable_call int name##_init(struct name *t)							\
{												\
	return chtable_init(&t->table, __chtable_params_##name);				\
}												\
__chtable_call void name##_destroy(struct name *t)						\
{												\
	chtable_destroy(&t->table);								\
}												\
__chtable_call int name##_reserve(struct name *t, unsigned long entries, gfp_t gfp)		\
{												\
	return chtable_reserve(&t->table, entries, gfp);					\
}												\
__chtable_call unsigned long name##_count(const struct name *t)					\
{												\
	return chtable_count(&t->table);							\
}												\
__chtable_call obj_t *name##_next(const struct name *t, struct chtable_cursor *cursor)		\
{												\
	return chtable_next(&t->table, cursor);							\
}												\
__chtable_call obj_t *name##_try_next(const struct name *t, struct chtable_cursor *cursor)	\
{												\
	return chtable_try_next(&t->table, cursor);						\
}												\
__chtable_call unsigned int									\
name##_next_batch(const struct name *t, struct chtable_cursor *cursor, obj_t **objs,		\
		  unsigned int nr)								\
{												\
	return chtable_next_batch(&t->table, cursor, (void **)objs, nr);			\
}

/*
 * Each file has its own copy of the parameters, so that they fold. The table may point to
 * another, which is why __chtable_assert_lookup() must compare no addresses.
 */
#define __CHTABLE_READS(name, obj_t, key_t)							\
__chtable_call obj_t *name##_lookup(const struct name *t, const key_t *key)			\
{												\
	__chtable_check_key(name, key);								\
	return chtable_lookup(&t->table, key, __chtable_params_##name);				\
}												\
__chtable_call obj_t *name##_find(const struct name *t, const key_t *key)			\
{												\
	__chtable_check_key(name, key);								\
	return chtable_find(&t->table, key, __chtable_params_##name);				\
}												\
__chtable_call unsigned int									\
name##_lookup_batch(const struct name *t, const key_t *const *keys, obj_t **objs,		\
		    unsigned int nr)								\
{												\
	return chtable_lookup_batch(&t->table, (const void *const *)keys, (void **)objs, nr,	\
				    __chtable_params_##name);					\
}												\
__chtable_call void name##_prefetch(const struct name *t, const key_t *key)			\
{												\
	__chtable_check_key(name, key);								\
	chtable_prefetch(&t->table, key, __chtable_params_##name);				\
}

#define __CHTABLE_WRITES(name, obj_t, key_t)							\
__chtable_call __must_check int name##_insert(struct name *t, obj_t *obj, gfp_t gfp)		\
{												\
	return chtable_insert(&t->table, obj, gfp);						\
}												\
__chtable_call __must_check obj_t *name##_get_or_insert(struct name *t, obj_t *obj, gfp_t gfp)	\
{												\
	return chtable_get_or_insert(&t->table, obj, gfp);					\
}												\
__chtable_call __must_check obj_t *								\
name##_insert_or_replace(struct name *t, obj_t *obj, gfp_t gfp)					\
{												\
	return chtable_insert_or_replace(&t->table, obj, gfp);					\
}												\
__chtable_call int name##_replace(struct name *t, const obj_t *old, obj_t *obj)			\
{												\
	return chtable_replace(&t->table, old, obj);						\
}												\
__chtable_call int name##_remove(struct name *t, const obj_t *obj)				\
{												\
	return chtable_remove(&t->table, obj);							\
}												\
__chtable_call obj_t *name##_remove_key(struct name *t, const key_t *key)			\
{												\
	__chtable_check_key(name, key);								\
	return chtable_remove_key(&t->table, key);						\
}												\
__chtable_call __must_check int name##_prepare(struct name *t, const key_t *key, gfp_t gfp)	\
{												\
	__chtable_check_key(name, key);								\
	return chtable_prepare(&t->table, key, gfp);						\
}												\
__chtable_call obj_t *name##_commit(struct name *t, obj_t *obj)					\
{												\
	return chtable_commit(&t->table, obj);							\
}												\
__chtable_call int name##_cancel(struct name *t, const key_t *key)				\
{												\
	__chtable_check_key(name, key);								\
	return chtable_cancel(&t->table, key);							\
}

/* kCFI traps a call through a pointer of another type, so these pass each call on. */
#define __CHTABLE_CALLBACKS(name, obj_t)							\
struct __chtable_calls_##name {									\
	bool (*due)(obj_t *obj, void *arg);							\
	void (*release)(obj_t *obj, void *arg);							\
	void *arg;										\
};												\
static inline bool __chtable_due_##name(void *obj, void *arg)					\
{												\
	const struct __chtable_calls_##name *calls = arg;					\
												\
	return calls->due(obj, calls->arg);							\
}												\
static inline void __chtable_release_##name(void *obj, void *arg)				\
{												\
	const struct __chtable_calls_##name *calls = arg;					\
												\
	calls->release(obj, calls->arg);							\
}												\
__chtable_call void										\
name##_free_and_destroy(struct name *t, void (*free_fn)(obj_t *obj, void *arg), void *arg)	\
{												\
	struct __chtable_calls_##name calls = { .release = free_fn, .arg = arg };		\
												\
	chtable_free_and_destroy(&t->table, free_fn ? __chtable_release_##name : NULL, &calls);	\
}												\
__chtable_call unsigned long									\
name##_remove_if(struct name *t, bool (*due)(obj_t *obj, void *arg),				\
		 void (*release)(obj_t *obj, void *arg), void *arg)				\
{												\
	struct __chtable_calls_##name calls = { .due = due, .release = release, .arg = arg };	\
												\
	return chtable_remove_if(&t->table, __chtable_due_##name,				\
				 release ? __chtable_release_##name : NULL, &calls);		\
}

#endif /* _LINUX_CHTABLE_TYPED_H */
