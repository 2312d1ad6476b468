#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# run.sh [ARGUMENT...]: run the benchmark in a UML kernel, and the device's under
# QEMU; write build/bench/results.tsv and print the ratios. Arguments go to UML's
# command line, and leave out the device and the plots;
# kernel/main.c has the parameters.

. "$(dirname "$0")/../vm/lib.sh"

here=$TOP/selftests/bench
dir=$BUILD/bench

kbuild()
{
	make -s -C "$dir/uml/linux" O="$dir/uml/out" ARCH=um "$@"
}

build()
{
	"$VM/apt.sh" install make gcc libc6-dev flex bison bc python3-matplotlib
	"$VM/graft.sh" "$dir/uml"
	if [[ ! -e $dir/uml/linux/lib/chtable-bench ]]; then
		say "The first build of the UML kernel takes minutes"
		ln -s "$here/kernel" "$dir/uml/linux/lib/chtable-bench"
		echo 'obj-y += chtable-bench/' >>"$dir/uml/linux/lib/Makefile"
	fi
	[[ $dir/uml/out/.config -nt $here/uml.config ]] ||
		kbuild KCONFIG_ALLCONFIG="$here/uml.config" allnoconfig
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
	setsid -w "$dir/uml/out/linux" mem=2G console=tty "bench.word_file=\"$words\"" "$@" \
		</dev/null >"$dir/log" 2>&1 || :
	"$VM/check-log.sh" "$dir/log"
	grep -q 'bench: done' "$dir/log" || die "the benchmark did not reach its end"

	if (($# == 0)); then
		"$VM/run.sh" --cpus 1 --command ./device -- "$BUILD/selftests/bench/device" \
			>>"$dir/log"
	fi
	python3 "$here/report.py" "$dir/log" "$dir/results.tsv"
	# Debian's own Python, which has the package.
	(($#)) || /usr/bin/python3 "$here/plot_bench.py" "$dir/results.tsv" "$dir"
}

forget_make
locked "$dir" run "$@"
