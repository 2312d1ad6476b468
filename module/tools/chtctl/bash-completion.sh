# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=bash
#
# Bash completion for chtctl.

# _chtctl_offer PREFIX WORDS
_chtctl_offer()
{
	mapfile -t COMPREPLY < <(compgen -W "$2" -- "$1")
}

_chtctl_options()
{
	local input='--csv --separator --header --comments --encoding --key --value'

	case $1 in
	load)			echo "$input --dry-run" ;;
	verify | unload)	echo "$input" ;;
	dump)			echo --csv ;;
	list)			echo --all --json ;;
	stats)			echo --json ;;
	esac
}

_chtctl()
{
	local word=$2 command=${COMP_WORDS[1]} option='' operands=0 i

	COMPREPLY=()
	if ((COMP_CWORD == 1)); then
		_chtctl_offer "$word" \
			'create drop list put get del load verify unload dump stats check help'
		return
	fi

	# Bash splits --key=2 into three words.
	for ((i = 2; i < COMP_CWORD; i++)); do
		case $option:${COMP_WORDS[i]} in
		?*:=)	;;
		?*:*)	option= ;;
		:--separator | :--encoding | :--key | :--value)
			option=${COMP_WORDS[i]} ;;
		:-?*)	;;
		*)	operands=$((operands + 1)) ;;
		esac
	done

	if [[ $option == --separator ]]; then
		_chtctl_offer "$word" 'tab whitespace'
	elif [[ $option == --encoding ]]; then
		_chtctl_offer "$word" 'utf-8 utf-16le utf-16be windows-1252 latin1'
	elif [[ -n $option ]]; then
		return
	elif [[ $word == -* ]]; then
		_chtctl_offer "$word" "$(_chtctl_options "$command")"
	elif ((operands == 0)) && [[ $command == @(stats|check) ]]; then
		# compgen expands its words, so leave out a maker's name that is not plain.
		_chtctl_offer "$word" "$({ "$1" list --all || "$1" list; } 2>/dev/null |
			cut -f 1 | grep -x '[[:alnum:]_.@%-]*')"
	elif ((operands == 0)) && [[ $command != @(create|list|help) ]]; then
		# A table's name has no character that the shell would expand.
		_chtctl_offer "$word" "$("$1" list 2>/dev/null)"
	elif ((operands == 1)) && [[ $command == @(load|verify|unload) ]]; then
		compopt -o default
	fi
}

complete -F _chtctl chtctl
