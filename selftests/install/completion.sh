#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# completion.sh PREFIX: check the bash completion that is installed below PREFIX.

set -euo pipefail
help=$("$1/sbin/chtctl" --help)
# shellcheck source=module/tools/chtctl/bash-completion.sh
. "$1/share/bash-completion/completions/chtctl"

# This stands in for the tool, because the host has no device.
chtctl()
{
	case $* in
	list)		printf '%s\n' fruit hosts ;;
	'list --all')	printf '%s\t1\tmodule\n' flows 'a\040b.2' ;;
	esac
}

# Bash allows the real one only while a user completes a word.
compopt()
{
	COMPREPLY=("$2")
}

# offers WORD...: print what is offered for the last of the WORDs that follow "chtctl".
offers()
{
	COMP_WORDS=(chtctl "$@")
	COMP_CWORD=$#
	_chtctl chtctl "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || :
	echo "${COMPREPLY[*]}"
}

# expect OFFERS WORD...
expect()
{
	local got

	got=$(offers "${@:2}")
	[[ $got == "$1" ]] || { echo "chtctl ${*:2}: offered '$got', not '$1'"; return 1; }
}

expect "$(sed -n 's/^  \([a-z]\+\) .*/\1/p' <<<"$help" | xargs) help" ''
expect "$(sed -n 's/^  \(--[a-z]*\) .*/\1/p' <<<"$help" | xargs) --dry-run" load -
expect --csv dump --
expect 'fruit hosts' get ''
expect flows check ''
expect '' create ''
expect '' get fruit ''
expect fruit load --key 2 --value = 1 --header f
expect default load --separator tab fruit ''
expect whitespace verify --separator w
expect windows-1252 verify --encoding = w
