#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh [--short] [SCENARIO...]: explore these scenarios, or all. SEED picks
# the random schedules, and MODULE names a changed copy of module/.

. "$(dirname "$0")/../../vm/lib.sh"
. "$(dirname "$0")/lib.sh"

explorer()
{
	timeout -v --foreground "${TIMEOUT:-3600}" "$TMP/interleave" "$@"
}

# explore SCENARIO
explore()
{
	explorer "${options[@]}" "$1" | tee -a "$TMP/log"
}

# outcomes ARGUMENT...
outcomes()
{
	explorer "$@" | sed -n 's/.*, \([0-9]*\) outcomes$/\1/p'
}

# check_pruning SCENARIO BOUNDS: a search that skips known states loses no result.
check_pruning()
{
	local with without

	with=$(outcomes --bounds "$2" "$1")
	without=$(outcomes --bounds "$2" --no-prune "$1")
	((with > 1 && with == without)) ||
		die "$1 has $with outcomes with pruning, and $without without"
}

options=(--seed "${SEED:-1}")
everything=$(($# == 0))
if [[ ${1-} == --short ]]; then
	options+=(--short)
	shift
fi

make_tmp
build_explorer
link_explorer "$TMP/interleave"
scenarios=("$@")
(($#)) || mapfile -t scenarios < <("$TMP/interleave" --list)

passed=0 failed=0
for scenario in "${scenarios[@]}"; do
	tally "$scenario" explore "$scenario"
done
if ((everything)); then
	tally pruning-writers check_pruning two-writers 1,1
	tally pruning-walk check_pruning walk-empty 2,0
	tally pruning-resize check_pruning last 1,1
fi

awk -v seed="${SEED:-1}" '$3 == "executions" { sum += $2 }
	END { printf "%d executions, with SEED=%s\n", sum, seed }' "$TMP/log"
finish_suite interleave $passed $failed 0
