# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=bash
#
# mutant NAME TEST CHECK FILE OLD NEW [OLD NEW]...
#
# TEST is a scenario of interleave/ with its bounds, or a program of serial/ with
# its argument. CHECK is the start of its complaint. The rest is for mutate.pl.

lookup=include/linux/chtable-lookup.h

# Barriers, releases and acquires.
mutant no-wmb-vacate 'sample 2,2' linearizability layout/line.h \
	'NULL); smp_wmb();' 'NULL);'
mutant no-wmb-before-count 'pull 3,1' linearizability layout/line.h \
	'smp_wmb(); WRITE_ONCE(seg->moves' 'WRITE_ONCE(seg->moves'
mutant no-wmb-after-count 'pull 2,3' linearizability layout/line.h \
	'seg->moves + 1); smp_wmb();' 'seg->moves + 1);'
mutant no-release-fill 'spill 2,2' race layout/line.h \
	'rcu_assign_pointer(line->entries' 'RCU_INIT_POINTER(line->entries'
mutant no-release-replace 'replace 1,1' race layout/line.h \
	'rcu_assign_pointer(slot.line->entries' 'RCU_INIT_POINTER(slot.line->entries'
mutant no-acquire-hit 'hit-again 2,2' linearizability $lookup \
	'smp_load_acquire(entry)' 'READ_ONCE(*entry)'
mutant no-dependency 'reuse 2,2' linearizability $lookup \
	'OPTIMIZER_HIDE_VAR(bit);' ''
mutant no-rmb-begin 'push 2,2' linearizability core/search.h \
	'smp_rmb(); return moves;' 'return moves;'
mutant no-rmb-retry 'pull 2,2' linearizability core/search.h \
	'smp_rmb(); return unlikely' 'return unlikely'
mutant no-rmb-walk 'lookup-walk 1,3' walk core/walk.c \
	'smp_rmb(); return __chtable_root' 'return __chtable_root'
mutant no-rmb-line 'walk-pull 2,2' walk core/walk.c \
	'smp_rmb(); sight->control =' 'sight->control ='
mutant no-rmb-before-draw 'sample 2,2' linearizability core/sample.c \
	'smp_rmb(); obj = entries' 'obj = entries'
mutant no-rmb-after-draw 'sample 2,2' linearizability core/sample.c \
	'smp_rmb(); return obj; }' 'return obj; }'
mutant no-rmb-batch 'miss-then-batch 2,2' linearizability $lookup \
	'smp_rmb(); for (; spilled;' 'for (; spilled;'
mutant no-release-publish 'split-walk 1,1' walk layout/directory.c \
	'rcu_assign_pointer(refs[i]' 'RCU_INIT_POINTER(refs[i]'
mutant no-release-counters 'merge-count 2,1' count layout/directory.c \
	'rcu_assign_pointer(table->counters' 'RCU_INIT_POINTER(table->counters'
mutant no-acquire-root 'first 1,1' race $lookup \
	'smp_load_acquire(&table->root)' 'READ_ONCE(table->root)'

# The order of stores within a segment.
mutant no-count-in-move 'pull 3,0' linearizability layout/line.c \
	'chtable_count_move(view.seg);' ''
mutant no-count-in-vacate 'walk-reuse 2,0' walk layout/line.h \
	'index))); chtable_count_move(seg);' 'index)));'
mutant vacate-before-fill 'pull 1,0' linearizability layout/line.c \
	'chtable_fill(to, hash, chtable_entry(from),' \
	'void *entry = chtable_entry(from); chtable_vacate(view.seg, from); chtable_fill(to, hash, entry,' \
	'chtable_count_move(view.seg); chtable_vacate(view.seg, from);' ''
mutant entry-before-tag 'sample 1,0' linearizability layout/line.h \
	'rcu_assign_pointer(line->entries[slot.index], entry);' '' \
	'hash >> 8);' 'hash >> 8); rcu_assign_pointer(line->entries[slot.index], entry);'
mutant hash-after-entry 'walk-pull 2,0' walk layout/line.h \
	'WRITE_ONCE(line->high[slot.index], hash >> 16);' '' \
	'(line->entries[slot.index], entry);' \
	'(line->entries[slot.index], entry); WRITE_ONCE(line->high[slot.index], hash >> 16);'
mutant filter-after-move 'push 1,0' linearizability layout/line.c \
	'chtable_note_spill(last.line, last_hash);' '' \
	'gap = last;' 'chtable_note_spill(last.line, last_hash); gap = last;'
mutant filter-after-fill 'walk-lookup 1,0' walk layout/line.c \
	'chtable_note_spill(home, hash); chtable_fill(chtable_slot(next' 'chtable_fill(chtable_slot(next' \
	'(empty)), hash, entry, true);' '(empty)), hash, entry, true); chtable_note_spill(home, hash);'
mutant clear-before-move 'pull 1,0' linearizability layout/line.c \
	'chtable_move(view, gap, first,' \
	'if (__builtin_popcountl(first.line->control & CHTABLE_AWAY_MASK) == 1)
		chtable_clear_filter(gap.line);
	chtable_move(view, gap, first,'
mutant count-after-insert 'walk-empty 1,0' walk layout/line.h \
	'WRITE_ONCE(seg->count, seg->count + 1);' '' \
	'chtable_spill(seg, home, hash, entry);' 'chtable_spill(seg, home, hash, entry);
	WRITE_ONCE(seg->count, seg->count + 1);'

# What readers may conclude, and what writers must keep.
mutant trust-other-key 'push-tag 2,0' linearizability $lookup \
	'return obj; } else' 'return obj;
	if (obj && !(matches & (matches - 1)) && !__chtable_spilled(control, hash))
		return NULL; } else'
mutant trust-slow-miss 'pull 2,0' linearizability core/search.h \
	'(chtable_read_retry(view.seg, moves));' '(moves && false);'
mutant trust-walk 'walk-pull 2,0' walk core/walk.c \
	'if (!chtable_read_retry(view.seg, moves))' 'if (moves || true)'
mutant wait-for-entry 'fill 1,0' progress core/search.h \
	'if (!obj || chtable_hash_in' 'while (!obj) obj = __chtable_candidate(line, matches);
	if (!obj || chtable_hash_in'
mutant walk-twice 'steps-pull 1,0' walk core/walk.c \
	' || (at && scan->positions[at - 1] == position)' ''
mutant walk-no-wrap 'walk-wrap 1,0' walk core/walk.c \
	'& CHTABLE_FILTER_MASK)' '& CHTABLE_FILTER_MASK && bucket + 1 < view.lines)'
mutant keep-filter 'two-readers 1,0' invariant layout/line.c \
	'if (away &&' 'if (false &&'
mutant pull-any 'pull-far 1,0' invariant layout/line.c \
	'furthest ? U64_MAX : 0' '0' 'furthest ? min(best, score) :' ''
mutant pull-keeps-filter 'pull 1,0' invariant layout/line.c \
	'chtable_clear_filter(gap.line);' ';'
mutant lose-rank 'equal-walk 1,0' walk core/state.h \
	'obj + chtable_rank(chtable_entry(state->slot))' 'obj'

# Filling successors.
unmirrored='chts_unlock_unchanged(&state); chtable_advance(state.table, state.hold.hash);'
mutant no-mirror-insert 'slice-insert 1,0' invariant resize/slice.c \
	'chtable_copy_hash(to, old, hash, chtable_drop' '(chtable_drop'
mutant no-mirror-remove 'slice-remove 1,0' use-after-free resize/slice.c \
	'while (chtable_probe_hash(to.seg, hash, &probe))' 'while (false)'
mutant no-mirror-replace 'slice-replace 1,0' use-after-free core/write.c \
	'(present) chts_replace(&state, obj); chts_unlock(&state);' \
	"(present) { chts_replace(&state, obj); } $unmirrored"
mutant no-mirror-list 'slice-multi-remove 1,0' use-after-free multi.c \
	'chts_unlock(&state); return err;' "$unmirrored return err;"
mutant no-mirror-chain 'slice-chain 1,0' linearizability rhashtable/write.c \
	'else chts_unlock(&state);' "else { $unmirrored }"
mutant no-mirror-chain-remove 'slice-chain-remove 1,0' use-after-free rhashtable/write.c \
	'chts_unlock(&state); return min' "$unmirrored return min"
mutant no-mirror-chain-replace 'slice-chain-replace 1,0' use-after-free rhashtable/write.c \
	'chts_unlock(&state); return min' "$unmirrored return min"
mutant mirror-one-of-a-hash 'slice-equal 1,0' invariant resize/slice.c \
	'chtable_segment_remove(to.seg, probe.slot);' 'chtable_segment_remove(to.seg, probe.slot); break;'
mutant mirror-ahead 'slice-insert 1,0' invariant resize/slice.c \
	'if (hash >= old.seg->copied)' 'if (false)'
mutant mirror-unlocked 'merge-meet 1,0' race resize/slice.c \
	'raw_spin_lock_nested(&to.seg->lock, CHTABLE_LOCK_NEW);' '' \
	'raw_spin_unlock(&to.seg->lock);' ''
mutant trust-overflowed failures 'failed: chtable_count' resize/slice.c \
	'to.seg->incomplete = true;' ''
mutant slice-stops-early 'slice-moves 1,0' invariant resize/slice.c \
	' && !(slot.line->control & CHTABLE_FILTER_MASK)' ''
mutant crowded-skips 'crowded 1,0' invariant resize/slice.c \
	'(u64)hash + 1;' 'end;'

# Publishing them.
mutant unlock-before-split 'split-shared 2,0' use-after-free layout/directory.c \
	'raw_spin_unlock(&upper->lock); raw_spin_unlock(&lower->lock);' '' \
	'CHTABLE_LOCK_NEW_UPPER);' 'CHTABLE_LOCK_NEW_UPPER);
	raw_spin_unlock(&upper->lock); raw_spin_unlock(&lower->lock);'
mutant unlock-before-merge 'merge-shared 2,0' use-after-free layout/directory.c \
	'true); raw_spin_unlock(&new.seg->lock);' 'true);' \
	'chtable_publish(refs, nr, lower.seg->successors[0]);' \
	'raw_spin_unlock(&new.seg->lock); chtable_publish(refs, nr, lower.seg->successors[0]);'
mutant write-retired 'split 1,0' invariant layout/segment.h \
	'likely(!hold.seg->retired)' 'true'
mutant merge-busy 'merge-grow 2,0' race resize/plan.c \
	'!upper.seg->retired && !chtable_is_resizing(upper.seg)' 'true'
mutant keep-retired-lock 'split 1,0' locking layout/segment.h \
	'} raw_spin_unlock_irqrestore(&hold.seg->lock, hold.flags);' '}'
mutant counters-go-first 'merge-count 1,0' progress layout/directory.c \
	'if (!new.depth) upper.seg->companion = rcu_replace_pointer(table->counters, NULL, true);' '' \
	'rcu_dereference(*refs);' 'rcu_dereference(*refs);
	if (!new.depth) upper.seg->companion = rcu_replace_pointer(table->counters, NULL, true);'
mutant split-loses-count 'split-race 1,0' invariant layout/directory.c \
	'atomic_long_set(&counters->entries, old.seg->count);' ''
mutant trust-no-segment 'restart 4,1' leak resize/plan.c \
	'(!hold.seg && !chtable_directory_empty(table))' '(false)'
mutant trust-old-plan 'split-race 1,0' crash resize/plan.c \
	' && now.action == plan->action' ''
mutant leak-branch 'collapse-walk 1,0' leak layout/segment.c \
	'chtable_free(seg->companion);' ''
mutant free-segment-now 'split-walk 1,0' use-after-free layout/segment.c \
	'call_rcu_hurry(&old.seg->rcu, chtable_segment_free_rcu);' \
	'chtable_segment_free_rcu(&old.seg->rcu);'
mutant free-branch-now 'collapse-walk 1,0' use-after-free layout/segment.c \
	'call_rcu_hurry(' 'chtable_free(old.seg->companion); old.seg->companion = NULL; call_rcu_hurry('
mutant merge-never-ends failures 'failed: ++steps' resize/plan.c \
	'if (!valid && merges)' 'if (false)'

# The workers.
mutant lose-new-marks 'grow-and-shrink 1,0' leak resize/background.c \
	'else if (fresh || failed)' 'else if (failed)'
mutant lose-grow-request 'refused 1,0' reservation core/room.c \
	'chtable_ask(table, CHTABLE_GROW, chtable_zone(hash)); raw_spin_unlock' 'raw_spin_unlock'
mutant lose-idle-resize 'idle 1,0' leak resize/plan.c \
	'(plan->motive == CHTABLE_INSERT || plan->motive == CHTABLE_AHEAD)' 'false'
mutant lose-place failures 'failed: chtable_background.ready' resize/background.c \
	'chore->state == CHTABLE_LATER &&' 'chore->state != CHTABLE_BUSY &&'
mutant endless-turn failures 'failed: !live_bytes && merges_before_small' resize/background.c \
	'plans < CHTABLE_TURN_PLANS &&' ''
mutant no-reclaim failures 'failed: !chtable_insert' resize/background.c \
	'chtable_sweep_next(helper, HELPER_GFP)' 'chtable_sweep_next(helper, SHARED_GFP)'
mutant allocate-under-mutex failures 'failed: !chtable_background.mutex.locked' resize/sweep.c \
	'mutex_unlock(&chtable_background.mutex); old =' 'old =' \
	'mem_cgroup_put(memcg); mutex_lock(&chtable_background.mutex);' ''

# The context of a write.
mutant two-read-sections contexts 'failed: !watched.seen' resize/resize.c \
	'hash); rcu_read_lock();' 'hash);' 'hash)); rcu_read_unlock();' 'hash));'
mutant refuse-early-in-boot contexts 'failed: !chtable_insert(&early' core/room.c \
	'if (gfpflags_allow_blocking(gfp)) return true;' ''

# Growing ahead of time.
mutant lose-early-request 'ahead-twice 1,0' leak resize/background.c \
	'else if (chtable_ahead_waits(chore))' 'else if (false)'
mutant spares-wait ahead 'failed: splits_before_last' resize/sweep.c \
	'chore->ahead && atomic_long_read(&chore->marks)' 'false'
mutant lose-postponed ahead 'failed: !due' resize/sweep.c \
	'chore->postponed = BITS_PER_LONG - __ffs(chore->zones);' ';'
mutant one-segment-each ahead 'failed: requests <= MOST_REQUESTS' resize/resize.h \
	'chtable_due_mark(view)' 'chtable_ask_mark(view)'
mutant sleepers-ask ahead 'failed: !asked' core/room.c \
	'gfpflags_allow_blocking(gfp) || chtable_is_resizing' 'chtable_is_resizing'
mutant ask-within-reservation ahead 'failed: !asked' core/room.c \
	' && !chtable_within_reservation(table)' ''
mutant ask-in-vain ahead 'failed: requests == 1' core/room.c \
	' || seg->starved' ''
mutant writers-copy-early ahead 'failed: !seg->copied' resize/resize.c \
	'if (seg->count >= chtable_threshold(view.lines))' ''

# Eviction, and objects that are used again at once.
mutant victim-unmirrored 'evict-slice 1,0' use-after-free core/evict.c \
	'if (chtable_is_copying(hold->seg))' 'if (hash && false)'
mutant exchange-keeps-filter 'evict-in-place 1,0' invariant layout/line.c \
	'if (was_away &&' 'if (was_away && false &&'
mutant exchange-no-pull 'evict-on 1,0' invariant layout/line.c \
	'gap = chtable_pull_to(view, gap, hash);' '(void)chtable_pull_to;'
mutant exchange-all-round 'evict-round 1,0' invariant layout/line.c \
	'if (all_passed)' 'if (all_passed || true)'
mutant replace-no-count 'reuse-replaced 2,0' linearizability layout/line.h \
	'entry); chtable_count_move(seg);' 'entry);'
mutant trust-old-segment 'reuse-resize 3,0' linearizability core/search.h \
	'if (view.seg == searched)' 'if (searched)'
mutant check-trusts-walk 'reuse-check 1,0' invariant debugfs/check.c \
	'return fits;' 'return fits && false;'
mutant check-trusts-copy 'reuse-twins 1,0' invariant debugfs/check.c \
	'hold.seg && chtable_has_entry(chtable_view_of(hold.seg), hash, entry) &&' '' \
	'chtable_has_entry(chtable_view_of(hold.seg), hash, other) &&' ''
mutant one-pass 'cache 1000' 'failed: !chtable_insert' core/walk.c \
	'depth = __chtable_descend(root, 0).depth;' 'depth = 0;'

# Prepared slots.
mutant walk-placeholder 'prepare 1,0' walk core/walk.c \
	'entry <= CHTABLE_PLACEHOLDER' '!entry'
mutant commit-unmirrored 'prepared-split 1,0' invariant core/prepare.c \
	'chts_unlock(&state); if (IS_ERR' "$unmirrored if (IS_ERR"
mutant commit-twin 'creators 1,0' invariant core/prepare.c \
	'result = chts_load_twin(&state, obj);' 'result = NULL;'
mutant mirror-keeps-placeholders 'prepared-merge 1,0' invariant resize/slice.c \
	'if (kept++ < wanted)' 'if (++kept)'
mutant mirror-doubles-placeholders 'prepared-merge 1,0' invariant resize/slice.c \
	'return kept;' 'return 0;'
mutant mirror-all-placeholders 'bounds 10' 'failed: peak[i] <= bound[i]' resize/slice.c \
	'if (kept++ < wanted)' 'if (false)'
mutant evict-placeholder 'prepared-evict 1,0' crash core/evict.c \
	'if (chtable_is_placeholder(slot))' 'if (false)'

# Several objects per key.
mutant link-late 'multi 1,0' race multi.c \
	'RCU_INIT_POINTER(node->next, first);' '' \
	'if (err) WRITE_ONCE' 'RCU_INIT_POINTER(node->next, first); if (err) WRITE_ONCE'
mutant cut-removed-link 'multi 1,0' linearizability multi.c \
	'if (older) chtable_node_of(multi, older)' \
	'RCU_INIT_POINTER(node->next, NULL); if (older) chtable_node_of(multi, older)'
mutant stale-prev 'multi-writers 1,0' use-after-free multi.c \
	'if (older) chtable_node_of(multi, older)->prev = node->prev;' ''

# rhashtable's interface.
mutant chain-no-count 'chain-move 2,0' linearizability layout/line.h \
	'entry); chtable_count_move(seg);' 'entry);'
mutant chain-trust-segment 'chain-move-resize 2,0' linearizability core/search.h \
	'if (view.seg == searched)' 'if (searched)'
mutant chain-no-release-link 'chain-replace 2,2' race rhashtable/chain.h \
	'rcu_assign_pointer(link->next' 'RCU_INIT_POINTER(link->next'
mutant chain-no-release-entry 'chain-replace 2,2' race layout/line.h \
	'rcu_assign_pointer(slot.line->entries' 'RCU_INIT_POINTER(slot.line->entries'
mutant chain-stale-heir 'list-heir 2,0' linearizability rhashtable/chain.h \
	'chtable_chain_point(heir, edit->link);' ''
mutant chain-never-crowded 'chain-walk 1,0' walk core/state.h \
	'slot, obj + rank);' 'slot, obj);'
mutant chain-trust-next 'chain-steps 2,0' walk rhashtable/walk.c \
	'walk->sure && !visit.changes' 'walk->sure && visit.changes != U32_MAX'
mutant list-trust-pass 'list-astray 2,0' walk rhashtable/walk.c \
	'if (!chtable_walk_disturbed(walk)) {' 'if (true) {'
mutant list-trust-head 'list-astray-twice 4,0' walk rhashtable/walk.c \
	'(walk, head, second, false);' '(walk, head, chtable_walk_after(walk, head), false);'
mutant list-trust-last 'list-astray-twice 4,0' walk rhashtable/walk.c \
	'walk->next || !chtable_walk_disturbed(walk))' 'walk->next || true)'
mutant list-hasty-restart 'list-walk-unlink 2,0' walk rhashtable/walk.c \
	'walk->next || !chtable_walk_disturbed(walk))' 'walk->next)'
mutant list-pass-others 'chains 1000' 'failed: peak[i] <= bound[i]' rhashtable/write.c \
	'at == hash ? 0 : hash' '0'
mutant list-keep-count 'list-behind 2,0' walk rhashtable/walk.c \
	'ALL_KEYS; walk->older = ALL_OLDER;' 'ALL_KEYS;'
mutant list-always-counted 'chains 1000' 'failed: peak[i] <= bound[i]' rhashtable/walk.c \
	' || link == walk->next || !walk->ht->rhlist' ' || !walk->ht->rhlist'
mutant chain-one-pass 'chains 10000' 'failed: most <=' core/walk.c \
	'depth = __chtable_descend(root, 0).depth;' 'depth = 0;'
mutant overflow-no-count 'overflow-move 2,0' linearizability layout/line.h \
	'entry); chtable_count_move(seg);' 'entry);'
mutant overflow-no-acquire-poison 'overflow-drain 2,2' linearizability include/linux/chtable-chain.h \
	'smp_load_acquire(&__chtable_rht_tbl' 'READ_ONCE(__chtable_rht_tbl'
mutant overflow-no-wmb-move 'overflow-far 2,2' linearizability rhashtable/overflow.c \
	'smp_wmb(); chtable_chain_lock' 'chtable_chain_lock'
mutant overflow-searched-last 'overflow-drain 2,0' linearizability rhashtable/search.c \
	'chtable_for_each_chain(at, chtable_rht_of(ht), hash) {' \
	'link = __chtable_rht_search(ht, hash, key, cmp);
	chtable_for_each_chain(at, chtable_rht_of(ht), hash) { if (link || at == hash) break;'
mutant overflow-unlink-first 'overflow-drain 2,0' linearizability rhashtable/overflow.c \
	'prev = last;' 'prev = last;
	if (prev) chtable_chain_point(prev, NULL);'
mutant overflow-no-twin 'overflow-equal 1,0' linearizability rhashtable/write.c \
	'if (!key || at == hash)' 'if (true)'
mutant overflow-unlocked-remove 'overflow-writers 2,0' use-after-free rhashtable/write.c \
	'hash); if (chtable_overflows(ht)) {' 'hash); if (false) {'
mutant overflow-unlocked-walk 'overflow-join 2,0' walk rhashtable/walk.c \
	'visit->flags = chtable_overflow_lock(chtable_rht_of(walk->ht));' '' \
	'chtable_overflow_unlock(chtable_rht_of(walk->ht), visit->flags);' ''
mutant overflow-drained-in-order 'chains 100000' 'failed: !overflowed() && counts' core/state.h \
	'view.seg->moves % view.lines' '0'
mutant overflow-borrows-all 'chains 100' 'failed: chtable_check_room' core/room.c \
	'claim == CHTABLE_BORROWED || ' ''
mutant overflow-unmirrored 'overflow-slice 1,0' use-after-free core/state.h \
	'if (chtable_is_copying(state->hold.seg))' 'if (false)'
mutant overflow-lose-level 'overflow-far 1,0' linearizability rhashtable/overflow.c \
	'rht->levels | BIT(' 'rht->levels ?: BIT('
mutant overflow-list-uncrowded 'overflow-walk 1,0' walk rhashtable/chain.h \
	'link, chtable_chain_crowded(ht, link))' 'link, false)'
mutant overflow-one-step 'overflow-drain 1,0' leak rhashtable/overflow.c \
	'end = hash;' ';'
mutant overflow-one-chain 'chains 10000' 'failed: nr > before' core/state.h \
	'return view.depth + chtable_kept_bits(view);' 'return view.depth;'

mutant overflow-any-length 'chains 10000' 'failed: peak[i] <= bound[i]' rhashtable/overflow.c \
	'return left &&' 'return'

# The real-time promises.
mutant allocate-locked 'bounds 100000' 'failed: !locks_held' resize/plan.c \
	'int err = chtable_plan_alloc(plan, gfp);' \
	'struct chtable_hold hold = chtable_lock_segment(table, plan->hash);
	int err = chtable_plan_alloc(plan, gfp); chtable_unlock_segment(hold);'
mutant copy-at-once 'bounds 100000' 'failed: peak[i] <= bound[i]' resize/resize.c \
	'finished = chtable_copy_next(&old);' 'while (!finished) finished = chtable_copy_next(&old);'
mutant evict-to-and-fro 'bounds 100000' 'failed: moves < 3' layout/line.c \
	'if (!chtable_gap_serves(' 'if (true || !chtable_gap_serves('
mutant slice-any-length 'bounds 100000' 'failed: peak[i] <= bound[i]' include/linux/chtable-geometry.h \
	'CHTABLE_SLICE_LINES 16' 'CHTABLE_SLICE_LINES 1000'
mutant destroy-no-resched 'bounds 100000' 'failed: peak[i] <= bound[i]' layout/tree.c \
	'if (index) cond_resched();' ''
mutant ignore-reservation 'bounds 100000' 'failed: !run_background()' core/reserve.c \
	'if (entries && floor >= old)' \
	'if (entries && (entries < 1000 || chtable_count(table)) && floor >= old)'
mutant forget-refusal failures 'failed: !chtable_insert(&reserving' core/reserve.c \
	'if (test_bit(CHTABLE_KEEPS_SEGMENT, &table->flags))' 'if (false)'
mutant leak-failed-split failures 'failed: stats_of(table).bytes == live_bytes' resize/plan.c \
	'if (!plan->branch) return -ENOMEM;' \
	'if (!plan->branch) { plan->ref = NULL; return -ENOMEM; }'
