/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The parts of <linux/rhashtable.h> that reach into its buckets. A table on chtable
 * has no such buckets, so each use of these stops the build.
 */
#ifndef _LINUX_CHTABLE_NO_BUCKETS_H
#define _LINUX_CHTABLE_NO_BUCKETS_H

#define CHTABLE_NO_BUCKETS \
	({ static_assert(0, "chtable has no rhashtable buckets: use rhashtable_walk_next()"); })

#undef rht_for_each
#undef rht_for_each_from
#undef rht_for_each_entry
#undef rht_for_each_entry_from
#undef rht_for_each_entry_safe
#undef rht_for_each_rcu
#undef rht_for_each_rcu_from
#undef rht_for_each_entry_rcu
#undef rht_for_each_entry_rcu_from
#undef rht_dereference_bucket
#undef rht_dereference_bucket_rcu

#define rht_for_each(...)			CHTABLE_NO_BUCKETS
#define rht_for_each_from(...)			CHTABLE_NO_BUCKETS
#define rht_for_each_entry(...)			CHTABLE_NO_BUCKETS
#define rht_for_each_entry_from(...)		CHTABLE_NO_BUCKETS
#define rht_for_each_entry_safe(...)		CHTABLE_NO_BUCKETS
#define rht_for_each_rcu(...)			CHTABLE_NO_BUCKETS
#define rht_for_each_rcu_from(...)		CHTABLE_NO_BUCKETS
#define rht_for_each_entry_rcu(...)		CHTABLE_NO_BUCKETS
#define rht_for_each_entry_rcu_from(...)	CHTABLE_NO_BUCKETS
#define rht_dereference_bucket(...)		CHTABLE_NO_BUCKETS
#define rht_dereference_bucket_rcu(...)		CHTABLE_NO_BUCKETS
#define rht_bucket(...)				CHTABLE_NO_BUCKETS
#define rht_bucket_var(...)			CHTABLE_NO_BUCKETS
#define rht_bucket_insert(...)			CHTABLE_NO_BUCKETS
#define rht_bucket_index(...)			CHTABLE_NO_BUCKETS
#define rht_bucket_nested(...)			CHTABLE_NO_BUCKETS
#define rht_bucket_nested_insert(...)		CHTABLE_NO_BUCKETS
#define rht_ptr(...)				CHTABLE_NO_BUCKETS
#define rht_ptr_rcu(...)			CHTABLE_NO_BUCKETS
#define rht_ptr_exclusive(...)			CHTABLE_NO_BUCKETS
#define rht_lock(...)				CHTABLE_NO_BUCKETS
#define rht_lock_nested(...)			CHTABLE_NO_BUCKETS
#define rht_unlock(...)				CHTABLE_NO_BUCKETS
#define rht_assign_locked(...)			CHTABLE_NO_BUCKETS
#define rht_assign_unlock(...)			CHTABLE_NO_BUCKETS
#define rht_key_get_hash(...)			CHTABLE_NO_BUCKETS
#define rht_key_hashfn(...)			CHTABLE_NO_BUCKETS
#define rht_head_hashfn(...)			CHTABLE_NO_BUCKETS
#define __rhashtable_lookup(...)		CHTABLE_NO_BUCKETS
#define __rhashtable_insert_fast(...)		CHTABLE_NO_BUCKETS
#define __rhashtable_remove_fast(...)		CHTABLE_NO_BUCKETS
#define __rhashtable_remove_fast_one(...)	CHTABLE_NO_BUCKETS
#define __rhashtable_replace_fast(...)		CHTABLE_NO_BUCKETS

#endif /* _LINUX_CHTABLE_NO_BUCKETS_H */
