#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh [FILE...]: fuzz chtctl's parser for RUNS inputs, from a new SEED unless
# one is given; or only try the FILEs, as left by a run that failed.

. "$(dirname "$0")/../../vm/lib.sh"

here=$TOP/selftests/chtctl/fuzz
tool=$TOP/module/tools/chtctl
out=$BUILD/fuzz-chtctl
runs=${RUNS:-150000}
seed=${SEED:-$((SRANDOM % 999999999 + 1))}

build()
{
	mkdir -p "$out"
	clang -std=gnu11 -D_GNU_SOURCE -O1 -g -Wall -Wextra -I"$TOP/module/include/uapi" \
		-fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
		-o "$TMP/parse_fuzz" "$here/parse_fuzz.c" -I"$tool" "$tool"/format/*.c
}

# The corpus starts empty, so that a run depends on nothing that another left.
fuzz()
{
	say "SEED=$seed RUNS=$runs"
	if ! "$TMP/parse_fuzz" -seed="$seed" -runs="$runs" -max_len=256 \
		-len_control=20 -dict="$here/tokens.dict" -artifact_prefix="$out/" \
		2>"$out/log"; then
		tail -n 60 "$out/log" >&2
		return 1
	fi
	grep "^#${runs}[[:space:]]*DONE" "$out/log"
}

# To libFuzzer, a seed of zero means any seed.
[[ $seed =~ ^[1-9][0-9]{0,8}$ ]] || die "SEED must be from 1 to 999999999"
[[ $runs =~ ^[1-9][0-9]{1,8}$ ]] || die "RUNS must be from 10 to 999999999"
for file; do
	need_file "$file"
done

"$VM/apt.sh" install clang libclang-rt-dev libc6-dev
make_tmp
build

failed=0
if (($#)); then
	"$TMP/parse_fuzz" "$@" || failed=1
else
	fuzz || failed=1
fi
finish_suite fuzz-chtctl $((!failed)) $failed 0
