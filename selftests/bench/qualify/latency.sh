#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# latency.sh [OPTION...]: run qualify.sh with these options on $KERNEL, in a guest
# whose clock counts instructions.

. "$(dirname "$0")/../../vm/lib.sh"

here=$TOP/selftests/bench/qualify
dir=$BUILD/qualify-$KERNEL

# A mistake in the options should not cost a build and a boot.
sh "$here/qualify.sh" --check "$@"
[[ " $* " != *' --help '* ]] || exit 0

forget_make
kernel=$(kernel_dir)
grep -qx CONFIG_PREEMPT_RT=y "$kernel/build/.config" ||
	say "Note that $KERNEL is not a PREEMPT_RT kernel."
"$here/build.sh" "$kernel/build" "$dir" -s -j"$(nproc)"

# The kernel spends its first seconds on work of its own, such as checking its clock.
make_tmp
status=0
"$VM/run.sh" --image "$kernel/vmlinuz" --clock instructions \
	--log "$BUILD/latency-$KERNEL.log" \
	--command "sleep 5; sh qualify.sh --instructions ${*@Q}" -- "$dir"/* |
	tee "$TMP/report" || status=$?
((status == 0)) || exit $status
cp "$TMP/report" "$BUILD/latency-$KERNEL.txt"
say "This report is also in build/latency-$KERNEL.txt"
