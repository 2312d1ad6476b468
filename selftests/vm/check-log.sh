#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# check-log.sh LOG [EXPECTED]: fail, and show the first report, if the kernel
# complained. EXPECTED is text that must be in exactly one line, which is excused.

. "$(dirname "$0")/lib.sh"

ours='(chtable|chtctl|flow_cache)'
deprecated='([Dd]eprecat|[Oo]bsolete)'

# Each starts a message. Elsewhere in a line, "WARNING:" is also how a healthy
# boot describes the processor's flaws.
complaints=(
	'-+\[ cut here \]'
	'WARNING:'		# WARN(), lockdep, suspicious RCU usage
	'BUG[: ]'		# KASAN, KCSAN, KFENCE, slab, sleeping in atomic
	'kernel BUG'
	'Oops'
	'general protection fault'
	'Kernel panic'
	'UBSAN:'
	'ODEBUG:'
	'(rcu: )?INFO: .*(stall|blocked for more|non-static key)'
	'(NMI )?watchdog: .*(BUG|LOCKUP)'
	'kmemleak: .*(suspected|[Ee]rror)'
	'unreferenced object'
	'list_(add|del) (corruption|double add)'
	'.*: page allocation failure'
	# A notice that our code uses something deprecated, in either order.
	".*($ours.*$deprecated|$deprecated.*$ours)"
)

log=${1:?usage: check-log.sh LOG [EXPECTED]}
need_file "$log"
pattern="^(\[[^]]*\] ?)* *($(IFS='|'; echo "${complaints[*]}"))"

if [[ -n ${2-} ]]; then
	times=$(LC_ALL=C grep -acF -e "$2" "$log" || :)
	[[ $times == 1 ]] || die "the kernel logged '$2' $times times, not once"
	make_tmp
	LC_ALL=C grep -avF -e "$2" "$log" >"$TMP/rest" || (($? == 1))
	log=$TMP/rest
fi

status=0
report=$(LC_ALL=C grep -aE -m1 -B3 -A60 -e "$pattern" "$log") || status=$?
case $status in
0)	say "$report"; die "the kernel complained" ;;
1)	;;
*)	die "cannot search $log" ;;
esac
