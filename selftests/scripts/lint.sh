#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# lint.sh [FILE|DIRECTORY...]: run the static checks on these, or on everything.
# Each check that has files to look at counts as one test.

. "$(dirname "$0")/../vm/lib.sh"

# What checkpatch asks for here exists only in the kernel.
user_space_exceptions=(
	ENOSYS				# its rule for returning that; a test may meet it
	PREFER_KERNEL_TYPES		# u32 for uint32_t
	PREFER_DEFINED_ATTRIBUTE_MACRO	# __printf() and the like
	PREFER_FALLTHROUGH
	BIT_MACRO
	STRCPY STRNCPY			# strscpy()
	SSCANF_TO_KSTRTO
	CAMELCASE			# PRIu64 and other names from libc
)

# The shim and its runtimes define the kernel's own names, many of them as nothing.
shim_exceptions=(NEW_TYPEDEFS MACRO_ARG_UNUSED MACRO_ARG_REUSE COMPLEX_MACRO
	EXPORT_SYMBOL IS_ENABLED_CONFIG MEMORY_BARRIER LINUX_VERSION_CODE)

kernel_script()
{
	local source

	"$VM/apt.sh" install perl
	source=$("$VM/fetch.sh" source)
	echo "$source/linux/scripts/$1"
}

# run_checkpatch IGNORED FILE...
run_checkpatch()
{
	local script

	script=$(kernel_script checkpatch.pl)
	# If it finds a repository, it leaves a cache file in the checkout.
	printf '%s\0' "${@:2}" | GIT_DIR=$TMP/none xargs -0 -n 4 -P "$(nproc)" \
		"$script" --terse --no-summary ${1:+"--ignore=$1"} --file
}

check_checkpatch_kernel()
{
	# Static initialisers and iterators cannot name an argument only once.
	run_checkpatch MACRO_ARG_REUSE "$@"
}

# Only this header may test the kernel's version.
check_checkpatch_compat()
{
	run_checkpatch LINUX_VERSION_CODE,CONSTANT_COMPARISON "$@"
}

# Its macros take types and define functions, and neither can stand in parentheses.
check_checkpatch_typed()
{
	run_checkpatch MACRO_ARG_REUSE,MACRO_ARG_PRECEDENCE,COMPLEX_MACRO "$@"
}

check_checkpatch_user()
{
	run_checkpatch "$(IFS=,; echo "${user_space_exceptions[*]}")" "$@"
}

check_checkpatch_shim()
{
	run_checkpatch "$(IFS=,; echo "${user_space_exceptions[*]},${shim_exceptions[*]}")" "$@"
}

check_kernel_doc()
{
	local script

	script=$(kernel_script kernel-doc)
	"$script" -none -Wall -Werror "$@"
}

# From scratch, since only a compiler that runs can warn.
check_build()
{
	local kernel status=0

	kernel=$(kernel_dir)
	"$VM/apt.sh" install sparse
	"$SCRIPTS/build-module.sh" "$kernel/build" "$TMP/module" -k -j"$(nproc)" \
		W=1 KCFLAGS=-Werror C=2 CF=-Wsparse-error >"$TMP/steps" \
		2>"$TMP/warnings" || status=$?
	# A fault in a header comes up once for each file that includes it.
	sed "s|$TMP/module/||g; /^make.*Deleting file/d" "$TMP/warnings" |
		awk '!/: (error|warning): / || !seen[$0]++'
	[[ $status == 0 && ! -s $TMP/warnings ]] || return 1
	# kbuild goes on without a sparse that it finds too old.
	grep -q '^ *CHECK ' "$TMP/steps" || die "sparse did not run"
}

# The layers, from the bottom. No file includes one of a higher layer, and no header declares
# a function that a source file of another name defines.
check_layers()
{
	local file name above='rhashtable|debugfs|device' status=0 layer

	for layer in core resize layout; do
		! grep -rnE "^#include \"(\.\./|($above)/)" "module/$layer" || status=1
		above+="|$layer"
	done
	for file in module/*.c module/{layout,resize,core,rhashtable,debugfs,device}/*.c; do
		while read -r name; do
			grep -qsE "\b$name\(" "${file%.c}.h" module/include/linux/*.h && continue
			echo "$file: $name() is not declared in ${file%.c}.h"
			status=1
		done < <(sed -nE '/^static|^[A-Z_]+\(/d; s/^[a-z].*[ *](\w*chtable\w+)\(.*/\1/p' "$file")
	done
	return "$status"
}

check_shellcheck()
{
	"$VM/apt.sh" install shellcheck
	shellcheck --format=gcc "$@"
}

check_flake8()
{
	"$VM/apt.sh" install flake8
	flake8 "$@"
}

check_mypy()
{
	# The script for drgn is checked against drgn's own types.
	"$VM/apt.sh" install mypy python3-drgn
	mypy --strict --cache-dir="$BUILD/mypy" "$@"
}

# check NAME FILE...
check()
{
	(($# == 1)) || tally "$1" "check_${1//-/_}" "${@:2}"
}

# Kernel code below selftests/ is known by what it includes.
is_user_space()
{
	[[ $1 != module/tools/* ]] || return 0
	[[ $1 != @(module|kunit|selftests/bench/kernel|selftests/bench/uml)/* ]] &&
		! grep -qE '^#include <(linux/(module|kernel|slab)|kunit/.*)\.h>' "$1"
}

classify()
{
	local file=$1

	case $file in
	Kbuild)
		built+=("$file")
		;;
	module/include/linux/chtable-compat.h)
		compat_c+=("$file")
		module_c+=("$file")
		;;
	module/include/linux/chtable-typed.h)
		typed_c+=("$file")
		module_c+=("$file")
		;;
	selftests/host/shim/*.h | selftests/host/*/runtime.h | selftests/host/*/linux/*.h)
		shim_c+=("$file")
		;;
	*.[ch])
		if is_user_space "$file"; then
			user_c+=("$file")
		else
			kernel_c+=("$file")
			[[ $file != module/* ]] || module_c+=("$file")
		fi
		;;
	*.py)
		python+=("$file")
		[[ ${file##*/} == @(test_*|*_test.py) ]] || typed_python+=("$file")
		;;
	*.sh)
		shell+=("$file")
		;;
	*)
		if head -n 1 "$file" | grep -qaE '^#!.*\b(ba)?sh\b'; then
			shell+=("$file")
		fi
		;;
	esac
}

paths=()
for path; do
	need_file "$path"
	paths+=("$(realpath --relative-base="$TOP" -- "$path")")
done
cd "$TOP"

kernel_c=() compat_c=() typed_c=() user_c=() shim_c=() module_c=()
built=() shell=() python=() typed_python=()
while IFS= read -rd '' file; do
	classify "${file#./}"
done < <(find "${paths[@]:-.}" \( -path ./build -o -name .git \) -prune -o \
	-type f ! -name '*.mod.c' -print0 | sort -z)

forget_make
make_tmp
passed=0 failed=0
check checkpatch-kernel "${kernel_c[@]}"
check checkpatch-compat "${compat_c[@]}"
check checkpatch-typed "${typed_c[@]}"
check checkpatch-user "${user_c[@]}"
check checkpatch-shim "${shim_c[@]}"
check kernel-doc "${module_c[@]}"
check layers "${module_c[@]}"
check build "${module_c[@]}" "${built[@]}"
check shellcheck "${shell[@]}"
check flake8 "${python[@]}"
check mypy "${typed_python[@]}"
finish_suite lint $passed $failed 0
