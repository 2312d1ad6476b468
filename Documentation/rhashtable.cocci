// SPDX-License-Identifier: GPL-2.0
//
// Converts the common uses of rhashtable to chtable. Give it only the files of
// the tables to convert, headers too, and see migration.rst for what is left.
//
//   spatch --sp-file rhashtable.cocci --no-includes --in-place FILE...

// The parameters.

@params@
identifier p;
@@
 const struct
-rhashtable_params
+chtable_params
 p = { ... };

@@
identifier params.p;
identifier member =~ "^(automatic_shrinking|nelem_hint|min_size)$";
expression e;
@@
 const struct chtable_params p = {
-	.member = e,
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
-\(rhashtable_insert_fast\|rhashtable_lookup_insert_fast\)(ht, &obj->node, p)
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

@depends on calls@
expression ht;
@@
-atomic_read(&ht.nelems)
+chtable_count(&ht)

// The headers.

@@
@@
-#include <linux/rhashtable.h>
+#include <linux/chtable.h>

@depends on table@
@@
-#include <linux/rhashtable-types.h>
+#include <linux/chtable-types.h>
