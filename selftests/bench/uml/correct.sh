#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# correct.sh TREE: take the costs that only UML has out of a tree from graft.sh.
# Each change serves every table alike; Documentation/performance.rst gives the
# reasons. The cached source stays untouched.

. "$(dirname "$0")/../../vm/lib.sh"

here=$TOP/selftests/bench/uml

# own FILE: make FILE a copy, and each directory above it a directory of links.
own()
{
	local path=. part target

	for part in ${1//\// }; do
		path+=/$part
		[[ -L $path ]] || continue
		target=$(realpath "$path")
		rm "$path"
		if [[ -d $target ]]; then
			mkdir "$path"
			ln -s "$target"/* "$path"
		else
			cp "$target" "$path"
		fi
	done
}

# edit FILE SCRIPT...: each of these sed scripts must change the file.
edit()
{
	local script before

	own "$1"
	for script in "${@:2}"; do
		before=$(<"$1")
		sed -i "$script" "$1"
		[[ $(<"$1") != "$before" ]] || die "this kernel's $1 has no place for: $script"
	done
}

cd "${1:?usage: correct.sh TREE}"

edit arch/um/os-Linux/smp.c \
	's/^void os_local_ipi_/static inline void unused_ipi_/' \
	'/sigaddset(&data->sigset, IPI_SIGNAL)/d' \
	's/= ipi_sig_handler/= soft_ipi_handler/' \
	"/^void __init os_init_smp/i #include \"$here/soft-ipi.h\""
edit arch/um/os-Linux/internal.h '/IPI_SIGNAL/a int soft_ipi_noted(void);'
edit arch/um/os-Linux/time.c \
	'/^void os_idle_sleep/,$ s/sigemptyset(&set);/& sigaddset(\&set, IPI_SIGNAL);/' \
	's/!timer_alarm_pending()/& \&\& !soft_ipi_noted()/'

edit arch/x86/um/asm/barrier.h "/asm-generic\/barrier.h/i #include \"$here/barriers.h\""

edit kernel/rcu/tree.c \
	"/^#include \"tree.h\"/i #include \"$here/../kernel/callbacks.h\"" \
	's/^\thead->func = func;/& bench_callback_queued();/' \
	's/^\t\tf(rhp);/\t\tbench_callback_run(f, rhp);/'

# Otherwise a call that may sleep runs the workers, and a call that may not leaves them.
edit kernel/Kconfig.preempt '/^config PREEMPT_NONE$/,/help/ { /ARCH_NO_PREEMPT/d }'
