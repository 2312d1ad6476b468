#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh [--short] [NAME...]: the device under faults, or only the named tests
# here, in one boot of the debug kernel. kmemleak then looks at what they left.
#
# SEED picks the random choices. SCALE multiplies the rounds of each test, but
# for the loads and unloads: CYCLES is their number.

. "$(dirname "$0")/../vm/lib.sh"

scale=2 cycles=100 options=
if [[ ${1-} == --short ]]; then
	scale=1 cycles=3 options='-V alone -V plain'
	shift
fi
(($#)) || set -- nth cgroup kill random teardown

export KERNEL=debug SEED=${SEED:-1} SCALE=${SCALE:-$scale} CYCLES=${CYCLES:-$cycles}
# A boot and a scan for leaks take longer with more memory, and a load with more CPUs.
exec "$VM/selftests.sh" --dir faults --suite faults --options "$options" \
	--cpus 2 --append mem=320M "$@" leaks
