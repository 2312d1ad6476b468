#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# compile.sh [KERNEL...]: see what gcc and clang make of typed tables, with the headers of
# each kernel. "make example" runs the code.

. "$(dirname "$0")/../../vm/lib.sh"

here=$TOP/selftests/example/typed

# Set the commands $gcc and $clang from the one that kbuild uses.
find_commands()
{
	local word option=

	mkdir -p "$work/include/generated"
	echo 'obj-m += empty.o' >"$work/Kbuild"
	: >"$work/empty.c"
	make -s -C "$kernel/build" M="$work" W=1 empty.o
	read -ra gcc < <(sed -E '1!d; s/.* := +//; s/ -Wp,[^ ]*//; s/ -g / /; s/ -DKBUILD_BASENAME.*//' \
		"$work/.empty.o.cmd")
	gcc+=('-DKBUILD_MODNAME="typed"' '-DKBUILD_MODFILE="typed"' -I"$TOP/module/include")

	# A stock kernel is configured for gcc, so hide from clang what only that can do.
	grep -vE 'CONFIG_(CC_HAS_(NAMED_AS|COUNTED_BY|ASSUME)|USE_X86_SEG_SUPPORT)' \
		"$kernel/build/include/generated/autoconf.h" >"$work/include/generated/autoconf.h"
	clang=(clang -I"$work/include" -O2 -mcmodel=kernel -fno-PIE -fno-strict-aliasing -Wall
		-Wno-gnu -Wno-pointer-sign -Wno-address-of-packed-member -Wno-microsoft-anon-tag
		-Wno-unused-variable -Wcast-function-type)
	for word in "${gcc[@]}"; do
		case $option$word in
		-include?* | -[ID]* | -nostdinc | -std=* | -fms-extensions | -fshort-wchar | \
		-fcf-protection=* | -Werror=incompatible-pointer-types)
			clang+=(${option:+"$option"} "$word")
			;;
		esac
		option=
		[[ $word != -include ]] || option=$word
	done
}

# compile FILE [OPTION...]: into $work/out.o.
compile()
{
	local -n command=$compiler

	(cd "$kernel/build" && LC_ALL=C "${command[@]}" -c -o "$work/out.o" "$here/$1" "${@:2}")
}

right_code_compiles()
{
	local file

	for file in main.c other.c mistakes.c; do
		compile "$file" -Werror
	done
}

refuses_line()
{
	grep -qE "mistakes\.c:$1:[0-9]+: error: .*incompatible (function )?pointer type" "$work/errors"
}

refuses_short_array()
{
	! compile mistakes.c -DSHORT 2>"$work/errors" || return 1
	grep -q 'error: .*chtable key is too short' "$work/errors"
}

# instructions [OPTION...]: each function of speed.c, and how many it has without padding.
instructions()
{
	compile speed.c -Werror "$@"
	objdump -d --no-show-raw-insn "$work/out.o" | awk '
		/>:$/ { name = $2; gsub(/[<>:]|\..*/, "", name) }
		name ~ /^lookup_/ && /^ +[0-9a-f]+:/ && !/nop|xchg +%ax,%ax/ { count[name]++ }
		END { for (name in count) print name, count[name] }' | sort
}

is_no_longer()
{
	instructions >"$work/typed"
	instructions -DPLAIN >"$work/plain"
	join "$work/typed" "$work/plain" | awk '
		{ print "# " $1 ": " $2 " instructions typed, " $3 " plain"; good += $2 <= $3 }
		END { exit good != 3 }'
}

forget_make
make_tmp
"$VM/apt.sh" install clang binutils
(($#)) || set -- 6.1 6.12-rt newest

passed=0 failed=0
for KERNEL; do
	kernel=$(kernel_dir)
	work=$TMP/$KERNEL
	find_commands
	for compiler in gcc clang; do
		on="$KERNEL, $compiler:"
		tally "$on the right code compiles" right_code_compiles
		# Without -Werror, as users build.
		compile mistakes.c -DWRONG 2>"$work/errors" || true
		while read -r line mistake; do
			tally "$on $mistake is an error" refuses_line "$line"
		done < <(grep -n '' "$here/mistakes.c" | sed -nE 's|:.*;\s+/\* (.*) \*/$| \1|p')
		tally "$on too short an array is an error" refuses_short_array
		tally "$on a typed lookup is no longer than a plain one" is_no_longer
	done
done
finish_suite types $passed $failed 0
