#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# sum.sh TARGET...: make each target, whatever became of the one before, and
# add up the counts that they pass to finish_suite().

. "$(dirname "$0")/../vm/lib.sh"

make_tmp
export CHTABLE_TALLY=$TMP/tally
total=(0 0 0)
summary=

for suite; do
	echo "=== make $suite"
	: >"$CHTABLE_TALLY"
	start=$SECONDS
	status=0
	make --no-print-directory "$suite" || status=$?

	read -r passed failed skipped < <(awk '{ p += $1; f += $2; s += $3 }
		END { print p + 0, f + 0, s + 0 }' "$CHTABLE_TALLY")
	# A suite that broke before it could count must not look clean.
	((failed > 0 || (status == 0 && passed > 0))) || failed=1

	total=($((total[0] + passed)) $((total[1] + failed)) $((total[2] + skipped)))
	summary+=$(printf '%-17s %s (%d s)' "$suite" \
		"$(print_counts "$passed" "$failed" "$skipped")" $((SECONDS - start)))$'\n'
done

printf '\n%s\n' "$summary"
print_counts "${total[@]}"
((total[0] > 0 && total[1] == 0))
