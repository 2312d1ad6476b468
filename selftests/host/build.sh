#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# build.sh OUTPUT RUNTIME [ARGUMENT...]: compile the table's own source for user
# space, with the "runtime.h" in the directory RUNTIME and the C files and
# compiler options that follow. RUNTIME may also hold a linux/chtable-geometry.h.
#
# CC names the compiler, and MODULE a changed copy of module/ to build instead.
# COMPILED names the OUTPUT of an earlier run with -r, to link in place of the source.

. "$(dirname "$0")/../vm/lib.sh"

output=$1
runtime=$2
module=${MODULE:-$TOP/module}
shim=$TOP/selftests/host/shim
make_tmp

# The shim comes first in each file, so the kernel's headers can be empty. The C
# library needs the system's version of two.
mkdir -p "$TMP"/{linux/{sched,unaligned},trace} "$(dirname "$output")"
sed -n 's/^#include <\(.*\)>/\1/p' "$module"/{layout,resize,core,rhashtable}/*.[ch] \
	"$module"/{multi.c,debugfs/{check,copy,figures}.[ch]} "$module"/include/linux/*.h |
	grep -vE 'chtable|linux/(types|limits)\.h' | (cd "$TMP" && xargs touch)

sources=("$module"/{layout,resize,core}/*.c "$module"/multi.c "$module"/debugfs/{check,copy,figures}.c
	"$module"/rhashtable/{table,search,write,walk,order,overflow,size}.c)

sources+=("$shim/siphash.c")
[[ -z ${COMPILED-} ]] || sources=("$COMPILED")

# The -W and -f options are those that the kernel is built with.
"${CC:-gcc}" -std=gnu11 -D_GNU_SOURCE -g -Wall -Werror -Wno-array-bounds \
	-fno-strict-aliasing -fno-strict-overflow \
	-I"$runtime" -I"$module/include" -I"$module" -I"$TMP" \
	-include "$shim/kernel.h" -o "$output" "${sources[@]}" "${@:3}"
