# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# mutant NAME TEST CHECK FILE OLD NEW [OLD NEW]...
#
# TEST is a scenario of interleave/ with its bounds, or a program of serial/ with
# its argument. CHECK is the start of its complaint. The rest is for mutate.pl.

lookup=include/linux/chtable-lookup.h

# Barriers, releases and acquires.
mutant no-wmb-a 'insert 2,2' linearizability core/slot.h \
	'smp_wmb(); WRITE_ONCE(pen->seg->moves' 'WRITE_ONCE(pen->seg->moves'
mutant no-wmb-b 'remove 2,2' linearizability core/slot.h \
	'smp_wmb(); RCU_INIT_POINTER' 'RCU_INIT_POINTER'
mutant no-wmb-c 'walk-insert 2,2' walk core/slot.h \
	'smp_wmb(); WRITE_ONCE(pen->seg->hashes' 'WRITE_ONCE(pen->seg->hashes'
mutant no-release-d 'walk-insert 2,2' walk core/slot.h \
	'rcu_assign_pointer(pen->entries[slot]' 'RCU_INIT_POINTER(pen->entries[slot]'
mutant no-rmb-begin 'insert 2,2' linearizability $lookup \
	'smp_rmb(); return moves;' 'return moves;'
mutant no-rmb-retry 'remove 2,2' linearizability $lookup \
	'smp_rmb(); return unlikely' 'return unlikely'
mutant no-rmb-batch 'batch-walk 1,1' walk $lookup \
	'smp_rmb(); for' 'for'
mutant no-rmb-hash 'walk-insert 2,2' walk core/segment.c \
	'smp_rmb(); entry =' 'entry ='
mutant no-rmb-entry 'walk-insert 2,2' walk core/segment.c \
	'smp_rmb(); return' 'return'
mutant no-release-replace 'replace 1,1' race core/slot.h \
	'rcu_assign_pointer(__chtable_entries' 'RCU_INIT_POINTER(__chtable_entries'
mutant no-release-publish 'split-walk 1,1' race core/directory.c \
	'rcu_assign_pointer(refs[i]' 'RCU_INIT_POINTER(refs[i]'
mutant no-release-counters 'merge-count 2,1' race core/directory.c \
	'rcu_assign_pointer(table->counters' 'RCU_INIT_POINTER(table->counters'
mutant no-acquire-root 'first 1,1' race $lookup \
	'smp_load_acquire(&table->root)' 'READ_ONCE(table->root)'
mutant no-release-seed 'first 1,1' race core/table.c \
	'smp_store_release(&table->seeded' 'WRITE_ONCE(table->seeded'
mutant no-acquire-seed 'first 1,1' race core/table.h \
	'smp_load_acquire(&table->seeded)' 'READ_ONCE(table->seeded)'

# Moves within a segment.
mutant no-bump 'remove 2,0' linearizability core/slot.h \
	'pen->moves++;' ''
mutant swap-stores 'walk-insert 2,0' walk core/slot.h \
	'WRITE_ONCE(pen->seg->hashes[slot], hash); rcu_assign_pointer(pen->entries[slot], entry);' \
	'rcu_assign_pointer(pen->entries[slot], entry);
	smp_store_release(&pen->seg->hashes[slot], hash);'
mutant no-clear 'walk-insert 2,0' walk core/slot.h \
	'RCU_INIT_POINTER(pen->entries[slot], NULL);' ''
mutant count-after-insert 'walk-empty 1,0' walk core/slot.h \
	'WRITE_ONCE(view.seg->count, view.seg->count + 1);' '' \
	'obj + place->rank);' 'obj + place->rank);
	WRITE_ONCE(view.seg->count, view.seg->count + 1);'
mutant lose-rank 'equal-walk 1,0' walk core/slot.h \
	'obj + chtable_rank(chtable_entry(view, slot))' 'obj'
mutant wait-for-entry 'insert 1,0' progress core/segment.c \
	'if (obj && __chtable_equal' 'slot -= !obj; if (obj && __chtable_equal'
mutant trust-first-miss 'remove 2,0' linearizability $lookup \
	' && !__chtable_read_retry(view.seg, moves)' ' && (moves || true)'
mutant trust-second-miss 'remove 4,0' linearizability core/segment.c \
	'(__chtable_read_retry(view.seg, moves)); return NULL;' '(moves && false); return NULL;'

# Resizing.
mutant unlock-before-resize 'grow-shared 2,0' use-after-free core/directory.c \
	'chtable_publish(refs, nr, chtable_ref(new)); raw_spin_unlock(&new.seg->lock);' \
	'raw_spin_unlock(&new.seg->lock); chtable_publish(refs, nr, chtable_ref(new));'
mutant unlock-before-split 'split-shared 2,0' use-after-free core/directory.c \
	'raw_spin_unlock(&halves[1].seg->lock); raw_spin_unlock(&halves[0].seg->lock);' '' \
	'CHTABLE_LOCK_NEW_UPPER);' 'CHTABLE_LOCK_NEW_UPPER);
	raw_spin_unlock(&halves[1].seg->lock); raw_spin_unlock(&halves[0].seg->lock);'
mutant unlock-before-merge 'merge-shared 2,0' use-after-free core/directory.c \
	'true); raw_spin_unlock(&new.seg->lock);' 'true);' \
	'chtable_publish(refs, nr, chtable_ref(new)); if' \
	'raw_spin_unlock(&new.seg->lock); chtable_publish(refs, nr, chtable_ref(new)); if'
mutant write-retired 'split 1,0' use-after-free core/directory.h \
	'likely(!hold.view.seg->retired)' 'true'
mutant merge-retired 'merge-empty 1,0' use-after-free core/shrink.c \
	'!upper->retired &&' ''
mutant keep-retired-lock 'split-race 1,0' locking core/directory.h \
	'} raw_spin_unlock_irqrestore(&hold.view.seg->lock, hold.flags);' '}'
mutant counters-go-first 'merge-count 1,0' progress core/directory.c \
	'if (!new.shape->depth) counters = rcu_replace_pointer(table->counters, NULL, true);' '' \
	'node = rcu_dereference(*refs);' 'node = rcu_dereference(*refs);
	if (!new.shape->depth) counters = rcu_replace_pointer(table->counters, NULL, true);'
mutant split-loses-count 'split-race 1,0' invariant core/directory.c \
	'atomic_long_set(&counters->entries, old.seg->count);' ''
mutant trust-no-segment 'restart 4,1' leak core/shrink.c \
	'if (chtable_directory_empty(table))' ''
mutant leak-node 'collapse-walk 1,0' leak core/segment.c \
	'kfree(seg->companion);' ''
mutant free-segment-now 'split-walk 1,0' use-after-free core/segment.c \
	'call_rcu(&seg->rcu, chtable_segment_free_rcu);' 'chtable_segment_free_rcu(&seg->rcu);'
mutant free-node-now 'collapse-walk 1,0' use-after-free core/segment.c \
	'seg->companion = companion;' 'seg->companion = NULL; kfree(companion);'
mutant grow-past-reserve 'reserve-split 1,0' reservation core/grow.c \
	'chtable_reserved_depth(table) && parts->size != CHTABLE_LARGE' 'false'
mutant merge-past-reserve 'reserve-merge 1,0' reservation core/shrink.c \
	'depth <= reserved ||' ''
mutant request-cycle 'ahead-again 1,0' livelock core/ahead.c \
	'view.seg->next_request = 0;' ''
mutant request-unlocked 'ahead-again 1,0' locking core/ahead.h \
	'chtable_unlock(hold);' '' 'bool wake = false;' 'bool wake = false; chtable_unlock(hold);'

# Several objects per key.
mutant link-late 'multi 1,0' race core/multi.c \
	'RCU_INIT_POINTER(node->next, first);' '' \
	'if (err) WRITE_ONCE' 'RCU_INIT_POINTER(node->next, first); if (err) WRITE_ONCE'
mutant cut-removed-link 'multi 1,0' linearizability core/multi.c \
	'if (older) chtable_node(multi, older)' \
	'RCU_INIT_POINTER(node->next, NULL); if (older) chtable_node(multi, older)'
mutant stale-prev 'multi-writers 1,0' use-after-free core/multi.c \
	'if (older) chtable_node(multi, older)->prev = node->prev;' ''

# The real-time promises.
mutant allocate-locked 'bounds 100000' 'failed: !locks_held' core/grow.c \
	'err = chtable_parts_alloc(&parts, shape, gfp); if (!err) {
	hold = chtable_lock(table, hash);' \
	'hold = chtable_lock(table, hash); err = chtable_parts_alloc(&parts, shape, gfp); {'
mutant destroy-no-resched 'bounds 100000' 'failed: peak[i] <= bound[i]' core/directory.c \
	'cond_resched();' ''
mutant ignore-reservation 'bounds 100000' 'failed: !run_background()' core/reserve.c \
	'chtable_presplit(table, depth, gfp)' 'chtable_presplit(table, 1, gfp)'
mutant leak-failed-split failures 'failed: stats_of(table).bytes == live_bytes' core/grow.c \
	'if (!parts->segs[1]) return -ENOMEM;' \
	'if (!parts->segs[1]) { parts->segs[0] = NULL; return -ENOMEM; }'
