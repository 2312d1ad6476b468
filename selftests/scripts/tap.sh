# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# Sourced by shell tests, which it moves to a scratch directory. They call run
# and expect or check for each case, and tap_end last.
#
# kselftest's ktap_helpers.sh would split a command's arguments at spaces, and gives
# no reason for a skip.

# The longest wait, in seconds. C tests have the same in util.h.
DEADLINE=300

tap_nr=0
tap_failed=0
tap_dir=$(mktemp -d) || exit
trap 'rm -rf "$tap_dir"' EXIT
cd "$tap_dir" || exit
echo 'TAP version 13'

# check DESCRIPTION COMMAND...: one result, which passes if COMMAND does.
check()
{
	local description="$1"

	shift
	tap_nr=$((tap_nr + 1))
	if "$@"; then
		printf 'ok %d %s\n' $tap_nr "$description"
	else
		printf 'not ok %d %s\n' $tap_nr "$description"
		tap_failed=1
	fi
}

# skip DESCRIPTION REASON
skip()
{
	tap_nr=$((tap_nr + 1))
	printf 'ok %d %s # SKIP %s\n' $tap_nr "$1" "$2"
}

# skip_all REASON: end the test here.
skip_all()
{
	skip "${0##*/}" "$1"
	tap_end
}

# await COMMAND...: repeat it until it succeeds, or fail at the deadline.
await()
{
	local now end

	IFS=. read -r now _ </proc/uptime
	end=$((now + DEADLINE))
	until "$@"; do
		IFS=. read -r now _ </proc/uptime
		[ "$now" -lt $end ] || { echo "# gave up waiting for: $*"; return 1; }
		sleep 0.02
	done
}

# run COMMAND...: keep its status, and its output in the files out and err.
run()
{
	"$@" >out 2>err
	status=$?
}

# Shell built-ins only, since starting a program is slow under emulation.
slurp()
{
	local line

	text=
	while IFS= read -r line; do
		text="$text$line
"
	done <"$1"
	text=$text$line
}

# ran STATUS OUTPUT [MESSAGE]: did the last run exit with STATUS, print exactly
# OUTPUT, a printf format, and say MESSAGE among its errors, or else nothing?
ran()
{
	local want got text

	# shellcheck disable=SC2059
	printf -- "$2" >want
	slurp want
	want=$text
	slurp out
	got=$text
	slurp err
	if [ "$status" = "$1" ] && [ "$got" = "$want" ]; then
		case $text in
		'')		[ -z "$3" ] && return ;;
		*"$3"*)		[ -n "$3" ] && return ;;
		esac
	fi
	echo "# status $status, wanted $1"
	head -n 5 want out err | cut -c 1-200 | cat -v | sed 's/^/# /'
	return 1
}

# expect DESCRIPTION STATUS OUTPUT [MESSAGE]
expect()
{
	check "$1" ran "$2" "$3" "$4"
}

tap_end()
{
	echo "1..$tap_nr"
	exit $tap_failed
}
