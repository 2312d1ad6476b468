# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=bash
#
# Building the explorer, in $TMP. Needs vm/lib.sh.

INTERLEAVE=$TOP/selftests/host/interleave

# The part that stays the same for a changed module/. Its coroutines jump
# between stacks, which a fortified longjmp() refuses.
build_explorer()
{
	local file sources=()

	"$VM/apt.sh" install gcc libc6-dev
	for file in "$INTERLEAVE"/*.c; do
		[[ $file == *calls.c ]] || sources+=("$file")
	done
	gcc -std=gnu11 -D_GNU_SOURCE -U_FORTIFY_SOURCE -O2 -g -Wall -Werror \
		-fno-strict-aliasing -I"$INTERLEAVE" -include "$INTERLEAVE/../shim/kernel.h" \
		-r -o "$TMP/explorer.o" "${sources[@]}"
}

# link_explorer OUTPUT: add the table. The thread sanitizer's instrumentation
# reports plain accesses to model.c; a partial link keeps its library out.
link_explorer()
{
	CC=gcc "$INTERLEAVE/../build.sh" "$1.o" "$INTERLEAVE" "$INTERLEAVE"/*calls.c -O1 -r \
		-fsanitize=thread --param=tsan-instrument-func-entry-exit=0 \
		-U_FORTIFY_SOURCE -Dmemset=model_memset &&
		gcc -o "$1" "$1.o" "$TMP/explorer.o"
}
