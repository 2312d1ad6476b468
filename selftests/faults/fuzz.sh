#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# fuzz.sh: random ioctls under KASAN, from a new SEED unless one is given.
# SCALE multiplies their number. run.sh adds failing allocations and kmemleak.

. "$(dirname "$0")/../vm/lib.sh"

export KERNEL=debug SEED=${SEED:-$((SRANDOM % 1000000000))} SCALE=${SCALE:-6}
say "SEED=$SEED"
# A boot takes longer with more memory.
exec "$VM/selftests.sh" --dir faults --suite fuzz-ioctl --options '-v plain' \
	--cpus 2 --append mem=320M random
