#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# Load the two modules beside this script, measure, unload them and print a report.
# A small system can run this: it needs only what busybox has.

set -u

usage()
{
	cat <<-END
	usage: qualify.sh [OPTION...]

	Measure chtable beside rhashtable on this machine, as root. A LIST has commas.

	--tables LIST   of $TABLES
	                (chtable, rhashtable and none; in the rows, rhashtable-tuned too,
	                and in the cases, chtable-rhashtable).
	                chtable-rhashtable is chtable under rhashtable's interface.
	--phases LIST   of $PACED,
	                and of the cases, which have sizes of their own and no bursts:
	                $WRITES,
	                $LISTS,
	                $READS,
	                $STARVED.
	                The last four keep preemption off for a second or two, and need a
	                machine with one CPU; only "make latency" runs them by default.
	                "cases" stands for all cases, and "none" for no phase.
	--entries N     the size of the table in the phases, and the most in a case ($entries)
	--bursts LIST   calls between two pauses, each as CALLS or CALLS:MICROSECONDS;
	                a pause takes 20 unless it is given ($bursts)
	--period N      microseconds between the timer's interrupts ($period); in most
	                cases a seventh of that, but at least 10
	--rows LIST     of $ROWS
	                (all), or none
	--sizes LIST    the sizes of the table in those rows ($sizes)
	--rounds N      repeat everything so many times ($rounds)
	--cpu N         the CPU to measure on (the last)
	END
}

TABLES=chtable,rhashtable,rhashtable-tuned,chtable-rhashtable,none
PACED=growing,churning,shrinking,hardirq,evicting
WRITES=locked-growth,renewing
LISTS=flush-5k,flush-100k,flush-pause-5k,flush-pause-100k,pause-5k,pause-100k
READS=read-check,read-histogram,read-segments,read-stats
STARVED=overflow,overflow-timer,full-evict,full-insert
CASES=$WRITES,$LISTS,$READS,$STARVED
PHASES=$PACED,$CASES
ROWS=hit,miss,hit-miss,batch,chain,grow,churn,remove,hit-solo,miss-solo,insert-solo,remove-solo
CONTROL=/proc/chtable_bench

here=$(dirname -- "$0")
tables='' phases=$PACED,$WRITES,$LISTS,$READS rows=$ROWS
entries=300000 bursts=64:100,64,4096 period=97 sizes=1000,50000,1000000 rounds=1 cpu=
unit=nanoseconds check='' loaded='' results=''

die()
{
	echo "error: $*" >&2
	exit 1
}

words()
{
	echo "$1" | tr , ' '
}

# need OPTION VALUE PATTERN WHAT
need()
{
	echo "$2" | grep -Eqx -e "$3" || die "$1 takes $4, not '$2'"
}

# need_names OPTION LIST KNOWN
need_names()
{
	local name

	name="($(echo "$3" | tr , '|'))"
	need "$1" "$2" "none|$name(,$name)*" "names out of $3"
}

parse_options()
{
	local number='[1-9][0-9]{0,7}'
	local pace="$number(:[1-9][0-9]{0,5})?"

	while [ $# -gt 0 ]; do
		case $1 in
		--help)		usage; exit ;;
		# These two are for latency.sh.
		--check)	check=1; shift; continue ;;
		--instructions)	unit=instructions rows=none phases=$PHASES; shift; continue ;;
		--tables)	tables=${2-} ;;
		--phases)	phases=${2-} ;;
		--entries)	entries=${2-} ;;
		--bursts)	bursts=${2-} ;;
		--period)	period=${2-} ;;
		--rows)		rows=${2-} ;;
		--sizes)	sizes=${2-} ;;
		--rounds)	rounds=${2-} ;;
		--cpu)		cpu=${2-} ;;
		*)		die "unknown option '$1'; try --help" ;;
		esac
		[ $# -ge 2 ] || die "$1 needs a value"
		shift 2
	done
	need_names --tables "${tables:-none}" $TABLES
	need_names --phases "$phases" $PHASES,cases
	phases=$(echo "$phases" | sed "s/cases/$CASES/")
	need_names --rows "$rows" $ROWS
	need --entries "$entries" "$number" 'a number from 1 to 99999999'
	need --bursts "$bursts" "$pace(,$pace)*" \
		'numbers from 1 to 99999999, each with an optional pause from :1 to :999999'
	need --sizes "$sizes" "$number(,$number)*" 'numbers from 1 to 99999999'
	need --period "$period" '[1-9][0-9]{1,5}' 'a number from 10 to 999999'
	need --rounds "$rounds" '[1-9][0-9]{0,3}' 'a number from 1 to 9999'
	need --cpu "${cpu:-0}" '0|[1-9][0-9]{0,4}' 'the number of a CPU'
}

# wants LIST: whether any of these phases is to run.
wants()
{
	words "$phases" | tr ' ' '\n' | grep -Eqx "$(echo "$1" | tr , '|')"
}

# The switch may have been left out of the build.
case_tables()
{
	if grep -qs chtable_rht_init "$here/chtable_bench.ko"; then
		echo chtable,chtable-rhashtable,rhashtable
	else
		echo chtable,rhashtable
	fi
}

# Print the commands of one round. The tables take turns, so that a disturbance hits all.
plan_round()
{
	local burst size table

	! wants $PACED || for burst in $(words "$bursts"); do
		for table in $(words "${tables:-chtable,rhashtable,none}"); do
			echo "realtime $table $entries $burst"
		done
	done
	! wants $CASES || for table in $(words "${tables:-$(case_tables)}"); do
		case $table in
		none | rhashtable-tuned) ;;
		*) echo "cases $table $entries" ;;
		esac
	done
	# Throughput is quick, and its figures are medians.
	[ "$rows" = none ] || for size in $(words "$sizes,$sizes,$sizes"); do
		for table in $(words "${tables:-chtable,rhashtable,rhashtable-tuned}"); do
			[ "$table" = none ] || echo "throughput $table $size"
		done
	done
}

unload()
{
	local module status=0

	for module in $loaded; do
		[ ! -d "/sys/module/$module" ] || rmmod "$module" || status=1
	done
	loaded=
	return $status
}

# A second signal must not cut the unloading short.
finish()
{
	trap '' HUP INT QUIT TERM PIPE
	unload || die 'could not unload the modules'
}

# interrupted STATUS
interrupted()
{
	finish
	echo 'Interrupted. The modules are unloaded.' >&2
	exit "$1"
}

# load MODULE [PARAMETER...]
load()
{
	local module="$1"

	shift
	# Noted first, in case a signal comes just as insmod ends.
	loaded="$module $loaded"
	insmod "$here/$module.ko" "$@" || die "could not load $module.ko." \
		"It must be built for $(uname -r), and signed if this kernel asks for that."
}

# measure COMMAND. A signal ends the write, and the trap runs once the module has cleaned up.
measure()
{
	echo "$1" >$CONTROL || die "'$1' failed. If memory is short, try smaller --entries" \
		'and --sizes. The kernel log has any wrong result.'
	results="$results$(cat $CONTROL)
" || die 'could not read the results'
}

cpu_name()
{
	awk -F '[ \t]*: ' '
		$1 == "model name" { name = $2 }
		$1 == "CPU implementer" { maker = $2 }
		$1 == "CPU part" { part = $2 }
		$1 == "processor" && cpu != "" && $2 > cpu + 0 { exit }
		END { print name != "" ? name : "implementer " maker ", part " part }
	' cpu="$cpu" /proc/cpuinfo
}

parse_options "$@"
round=$(plan_round)
[ -n "$round" ] || die 'these options leave nothing to measure'
[ -z "$check" ] || exit 0

[ "$(id -u)" = 0 ] || die 'only root can load the modules'
# It may be another build, and it may have users.
[ ! -d /sys/module/chtable ] ||
	die 'this kernel already has a chtable; unload chtable_bench, if it is there, and chtable'
[ -z "$cpu" ] || grep -Eq "^processor[[:space:]]*: $cpu\$" /proc/cpuinfo ||
	die "CPU $cpu is not online"

trap finish EXIT
trap 'interrupted 129' HUP
trap 'interrupted 130' INT
trap 'interrupted 131' QUIT
trap 'interrupted 141' PIPE
trap 'interrupted 143' TERM
load chtable
load chtable_bench "rows=$phases,$rows" "period_us=$period" "cpu=${cpu:--1}"

plan=$(for _ in $(seq "$rounds"); do echo "$round"; done)
step=0 steps=$(echo "$plan" | wc -l)
while read -r command; do
	echo "[$((step += 1))/$steps] $command" >&2
	measure "$command"
done <<END
$plan
END
unload || die 'could not unload the modules'

echo "$results" | awk -f "$here/report.awk" -v unit=$unit -v period="$period" \
	-v kernel="$(uname -srvm)" -v cpu="$(cpu_name)"
