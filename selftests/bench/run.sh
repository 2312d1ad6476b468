#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh [--main] [--flows] [ARGUMENT...]: run the benchmark in a UML kernel, and
# the device's under QEMU; write results.tsv and ratios.tsv in build/bench/, and
# print the ratios. --main chooses the main rows and --flows the flow table, both
# up to 1.4 million entries and with more rounds.
# Other arguments go to UML's command line; kernel/main.c has the parameters,
# such as bench.rows=hit,hit-solo bench.tables=chtable,rhashtable bench.rounds=1
# bench.sizes=1000,50000. Any argument leaves out the device and the plots.
#
# BENCH_KERNEL is newest, with two CPUs, or 6.12, with one.

. "$(dirname "$0")/../vm/lib.sh"

here=$TOP/selftests/bench
dir=$BUILD/bench

case ${BENCH_KERNEL:=newest} in
newest)
	uml=$dir/uml-newest source=(newest)
	configs=("$here"/uml/{config,smp.config})
	# Under UML rhashtable_destroy() waits for a grace period, thousands of times.
	options=(ncpus=2 seccomp=on rcupdate.rcu_expedited=1)
	(($(nproc) >= 2)) || die "this benchmark needs two cores; try BENCH_KERNEL=6.12"
	;;
6.12)
	uml=$dir/uml source=() configs=("$here/uml/config") options=()
	;;
*)
	die "unknown BENCH_KERNEL '$BENCH_KERNEL'; try newest or 6.12"
	;;
esac

kbuild()
{
	make -s -C "$uml/linux" O="$uml/out" ARCH=um "$@"
}

build()
{
	local recipe

	"$VM/apt.sh" install make gcc libc6-dev flex bison bc python3-matplotlib
	recipe=$(cat "${configs[@]}" "$here/uml/correct.sh" | sha256sum)
	[[ ! -d $uml || $(cat "$uml/recipe" 2>/dev/null) == "$recipe" ]] || rm -r "$uml"
	"$VM/graft.sh" "$uml" "${source[@]}"
	if [[ ! -e $uml/recipe ]]; then
		say "The first build of the UML kernel takes minutes"
		ln -s "$here/kernel" "$uml/linux/lib/chtable-bench"
		echo 'obj-y += chtable-bench/' >>"$uml/linux/lib/Makefile"
		[[ $BENCH_KERNEL != newest ]] || "$here/uml/correct.sh" "$uml/linux"
		cat "${configs[@]}" >"$uml/wanted.config"
		kbuild KCONFIG_ALLCONFIG="$uml/wanted.config" allnoconfig
		echo "$recipe" >"$uml/recipe"
	fi
	kbuild -j"$(nproc)"
}

run()
{
	local words

	build
	"$VM/build-programs.sh" bench/device
	words=$("$VM/fetch.sh" words)/words
	say "Measuring; keep the machine idle. The log is $dir/log"
	# UML signals its whole process group when it ends.
	setsid -w "$uml/out/linux" mem=2G console=tty "${options[@]}" \
		"bench.word_file=\"$words\"" "$@" </dev/null >"$dir/log" 2>&1 || :
	"$VM/check-log.sh" "$dir/log"
	! grep -a 'bench: error' "$dir/log" >&2 || exit 1
	grep -q 'bench: done' "$dir/log" || die "the benchmark did not reach its end"

	if (($# == 0)); then
		"$VM/run.sh" --cpus 1 --command ./device -- "$BUILD/selftests/bench/device" \
			>>"$dir/log"
	fi
	python3 "$here/report.py" "$dir/log" "$dir/results.tsv"
	# Debian's own Python, which has the package.
	(($#)) || /usr/bin/python3 "$here/plot_bench.py" "$dir/results.tsv" "$dir"
}

# The fills of "worst" never yield, and on a slow machine outlast RCU's usual 21 seconds.
options+=(rcupdate.rcu_cpu_stall_timeout=300)

rows='' arguments=()
for argument; do
	case $argument in
	--main)		rows+=,hit,miss,hit-miss,batch,chain,churn,grow,remove,bytes ;;
	--flows)	rows+=,flows,flows-batch ;;
	*)		arguments+=("$argument") ;;
	esac
done
# These come first, so that the user's own parameters replace them.
[[ -z $rows ]] || arguments=("bench.rows=${rows#,}" bench.others=0 bench.rounds=4
	"bench.sizes=1000,1400,50000,70000,1000000,1400000" "${arguments[@]}")

forget_make
locked "$dir" run "${arguments[@]}"
