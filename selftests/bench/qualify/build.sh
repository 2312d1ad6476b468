#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# build.sh KDIR DIR [MAKE ARGUMENT...]: put in DIR all that qualify.sh needs on a
# machine that runs the kernel of KDIR. This installs nothing and loads nothing.

. "$(dirname "$0")/../../../module/scripts/lib.sh"

(($# >= 2)) || die "usage: build.sh KDIR DIR [MAKE ARGUMENT...]"
here=$TOP/selftests/bench/qualify
objects=$2.objects

"$SCRIPTS/build-module.sh" --also selftests/bench/kernel "$1" "$objects" "${@:3}"
install -D -m 644 -t "$2" "$objects"/{chtable.ko,selftests/bench/kernel/chtable_bench.ko} \
	"$here/report.awk"
install -t "$2" "$here/qualify.sh"
