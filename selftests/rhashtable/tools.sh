# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# What the tests that drive a whole kernel share. It includes tap.sh.

mkdir -p /tools && tar -xf tools.tar -C /tools || exit
. ./tap.sh

# tool NAME ARGUMENT...: Debian's program, with its own libraries.
cat >/bin/tool <<'EOF'
#!/bin/sh
lib=/tools/lib/x86_64-linux-gnu
name=$1
shift
exec $lib/ld-linux-x86-64.so.2 --library-path $lib:/tools/usr${lib#/tools} /tools/bin/"$name" "$@"
EOF
chmod +x /bin/tool

# lines N PATTERN COMMAND...: its output has exactly N different lines that match.
lines()
{
	local want="$1" pattern="$2"

	shift 2
	"$@" >all && grep -e "$pattern" all >some
	[ "$(wc -l <some) $(sort -u some | wc -l)" = "$want $want" ] && return
	tail -n 5 all | sed 's/^/# /'
	return 1
}

# each N FORMAT: a line for each number below N, given as its high and its low byte.
each()
{
	awk -v n="$1" -v format="$2\n" 'BEGIN { for (; i < n; i++) printf format, i / 256, i % 256 }'
}
