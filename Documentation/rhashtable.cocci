// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
//
// Converts the common uses of rhashtable to chtable. Give it only the files of
// the tables to convert, headers too, and see migration.rst for what is left.
// Wherever the result may behave otherwise, it leaves a comment that starts with
// "CHTABLE-CHECK". What it cannot convert no longer compiles.
//
//   spatch --sp-file rhashtable.cocci --no-includes --in-place FILE...

// The parameters.

// A table keeps a pointer to them, so those of a function stay as they are.

@inner@
identifier f, p;
position at;
@@
 f(...) {
	... when any
	const struct rhashtable_params p@at = { ... };
	... when any
 }

@params@
identifier p;
position at != inner.at;
@@
 const struct
-rhashtable_params
+chtable_params
 p@at = { ... };

// rhashtable takes two entries for each bucket, of which it has a power of two.

@@
identifier params.p;
expression e;
@@
 const struct chtable_params p = {
-	.max_size = e,
+	.max_entries = 2UL * rounddown_pow_of_two(e),
 };

@sized@
identifier params.p;
identifier member =~ "^(nelem_hint|min_size)$";
expression e;
@@
 const struct chtable_params p = {
-	.member = e,
 };

@@
identifier params.p;
expression e;
@@
 const struct chtable_params p = {
-	.automatic_shrinking = e,
 };

// The calls below take the node's struct for the object. If that struct lies
// within the object, head_offset stays, so that the result does not compile.

@@
identifier params.p, node;
type T;
@@
 const struct chtable_params p = {
-	.head_offset = offsetof(T, node),
 };

// The table, and the node that objects no longer need.

@table@
@@
 struct
-rhashtable
+chtable

@@
attribute name __randomize_layout, ____cacheline_aligned_in_smp;
identifier s, node;
@@
 struct s {
	...
-	struct rhash_head node;
	...
 }

// The calls. An insert cannot know whether its caller may sleep.

@calls@
expression ht, key, p, obj, old;
identifier node;
@@
(
-rhashtable_init
+chtable_init
 (...)
|
-rhashtable_destroy
+chtable_destroy
 (...)
|
-rhashtable_free_and_destroy
+chtable_free_and_destroy
 (...)
|
-rhashtable_lookup(ht, key, p)
+chtable_lookup(ht, key, &p)
|
-rhashtable_lookup_fast(ht, key, p)
+chtable_find(ht, key, &p)
|
-rhashtable_insert_fast(ht, &obj->node, p)
+chtable_insert(ht, obj, GFP_ATOMIC /* CHTABLE-CHECK: an equal key now gives -EEXIST */)
|
-rhashtable_lookup_insert_fast(ht, &obj->node, p)
+chtable_insert(ht, obj, GFP_ATOMIC)
|
-rhashtable_lookup_get_insert_fast(ht, &obj->node, p)
+chtable_get_or_insert(ht, obj, GFP_ATOMIC)
|
-rhashtable_remove_fast(ht, &obj->node, p)
+chtable_remove(ht, obj)
|
-rhashtable_replace_fast(ht, &old->node, &obj->node, p)
+chtable_replace(ht, old, obj)
)

@depends on sized@
expression ht;
identifier params.p;
@@
 chtable_init(ht, &p
+/* CHTABLE-CHECK: the size hint is gone; see chtable_reserve() */
 )

@depends on calls@
expression ht;
@@
-atomic_read(&ht.nelems)
+chtable_count(&ht)

@depends on calls@
@@
 SLAB_TYPESAFE_BY_RCU
+/* CHTABLE-CHECK: api.rst has the rules for reusing objects */

// The headers.

@@
@@
-#include <linux/rhashtable.h>
+#include <linux/chtable.h>

@depends on table@
@@
-#include <linux/rhashtable-types.h>
+#include <linux/chtable-types.h>
