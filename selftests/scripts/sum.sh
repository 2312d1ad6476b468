#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# sum.sh [OPTION...] TARGET...: make each target, whatever became of the one before,
# and add up the counts that they pass to finish_suite() or skip_suite().
#
# A guest leaves cores idle, but needs all of them whenever its CPUs race. So the
# options name work that runs beside the TARGETs at a low priority. It must have
# no races to lose and no deadlines to miss. Its output comes last.
#
# --prepare TARGET	first make this, which is no suite but which a later one needs
# --beside 'TARGET...'	then these suites

. "$(dirname "$0")/../vm/lib.sh"

# run_suite TARGET: leave its counts and its seconds in $TMP/TARGET.result.
run_suite()
{
	local tally=$TMP/$1.tally status=0 passed failed skipped excused
	local TIMEFORMAT='%0R %0U %0S'

	echo "=== make $1"
	: >"$tally"
	{ time CHTABLE_TALLY=$tally "${make[@]}" "$1" 2>&3 3>&- || status=$?; } 3>&2 2>"$TMP/$1.time"

	read -r passed failed skipped excused < <(awk '{ p += $1; f += $2; s += $3; e += NF > 3 }
		END { print p + 0, f + 0, s + 0, e + 0 }' "$tally")
	# A suite that broke before it could count must not look clean.
	((failed > 0 || (status == 0 && passed + excused > 0))) || failed=1
	echo "$passed $failed $skipped $(tail -n 1 "$TMP/$1.time")" >"$TMP/$1.result"
}

run_beside()
{
	local suite

	# A background job would ignore Ctrl-C.
	trap - INT QUIT
	make=(nice "${make[@]}")
	# This is not counted. If it fails, so does the suite that needs it.
	[[ -z $prepare ]] || run_suite "$prepare"
	for suite in "${beside[@]}"; do
		run_suite "$suite"
	done
}

summarise()
{
	local suite passed failed skipped real user system total=(0 0 0)

	echo
	for suite; do
		read -r passed failed skipped real user system <"$TMP/$suite.result"
		total=($((total[0] + passed)) $((total[1] + failed)) $((total[2] + skipped)))
		printf '%-17s %s (%d s, CPU %d s)\n' "$suite" \
			"$(print_counts "$passed" "$failed" "$skipped")" "$real" $((user + system))
	done
	echo
	print_counts "${total[@]}"
	((total[0] > 0 && total[1] == 0))
}

make=(make --no-print-directory)
prepare=
beside=()
while [[ ${1-} == -* ]]; do
	case $1 in
	--prepare)	prepare=$2 ;;
	--beside)	read -ra beside <<<"$2" ;;
	*)		die "unknown option $1" ;;
	esac
	shift 2
done

make_tmp
[[ -z $prepare${beside[*]} ]] || echo "=== in the background: ${prepare:+$prepare }${beside[*]}"
run_beside >"$TMP/output" 2>&1 </dev/null &
background=$!
for suite; do
	run_suite "$suite"
done
tail -n +1 -f -s 0.1 --pid=$background "$TMP/output"
wait $background
summarise "$@" "${beside[@]}"
