#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# What dump writes: old dumps still load, and CSV loads back whole.

# shellcheck source=selftests/scripts/tap.sh
. "$(dirname "$0")/tap.sh"

# Release fb4551d wrote these lines, which have every kind of quoting. Do not change them.
old_dump()
{
	cat <<'END'
plain	text with spaces, commas; and | bars
$''	an empty key
C:\temp\new	\\host\x41\
it's	5$ and 'quotes'
$'tab\there'	$'two\nlines\r\nand a CR\r'
$'nul\x00'	$'\x1b[2J\x7f'
$'caf\xe9'	$'\xff\xfe\xc0\x80\xed\xa0\x80\xf4\x90\x80\x80'
naïve	日本語 😀
$'é\\\'\n'	$'\xc2\x9b'
$'\xef\xbb\xbfmark'	$'\xe2\x80\xaebidi\xe2\x80\x8b\xe2\x80\xa8'
$' lead'	$'trail '
$'nbsp '	$'　wide'
$' '	$' '
$'"quoted"'	$'"one'
two"	a "b" c
a,"x	y",z
$'$\'dollar\''	$'$\''
#hash	# not a comment
# key	#fff
sep=;	=1+1
--key	-
END
	printf 'no value\t\n'
}

# holds KEY VALUE, both as printf formats.
holds()
{
	# shellcheck disable=SC2059
	run chtctl get old "$(printf -- "$1")"
	expect "the old dump gives $1 its bytes" 0 "$2"
}

# same_pairs TABLE FILE: does the table's dump have the lines of FILE?
same_pairs()
{
	[ "$(chtctl dump "$1" | sort)" = "$(sort "$2")" ]
}

test_old_dump()
{
	old_dump >sample
	cp sample sample.csv
	for file in sample sample.csv; do
		run chtctl load old $file
		expect "an old dump named $file loads without a warning" 0 'loaded 22\n'
		check 'and is dumped as it was' same_pairs old sample
		[ $file = sample.csv ] || chtctl drop old
	done

	holds '' 'an empty key'
	holds 'no value' ''
	holds 'C:\\temp\\new' '\\\\host\\x41\134'
	holds 'tab\there' 'two\nlines\r\nand a CR\r'
	holds 'caf\351' '\377\376\300\200\355\240\200\364\220\200\200'
	holds '\357\273\277mark' '\342\200\256bidi\342\200\213\342\200\250'
	holds ' lead' 'trail '
	holds '"quoted"' '"one'
	holds 'a,"x' 'y",z'
	holds '$\047dollar\047' '$\047'
	holds '# key' '#fff'
}

test_csv_round_trip()
{
	grep -v '^$.nul\|^$.caf\|^$.é' sample >text
	chtctl load text text >/dev/null
	run chtctl dump --csv text
	mv out text.csv
	: >out
	expect 'dump --csv warns of a formula' 0 '' 'for a formula in 2 of the entries'

	# The order of a dump is random, and an empty value on its first line draws a warning.
	chtctl load --csv --comments copy - <text.csv >/dev/null 2>&1
	check 'load --csv reads it back whole' same_pairs copy text
	run chtctl verify copy text.csv
	check 'verify reads it by its name' [ "$status $(head -n 1 out)" = '0 present 19' ]
	run chtctl unload copy text.csv
	check 'and so does unload' [ "$status $(cat out)" = '0 deleted 19' ]
	chtctl drop copy
	chtctl drop text
}

# writes KEY VALUE OUTPUT [WARNING]
writes()
{
	chtctl put one "$1" "$2"
	run chtctl dump one --csv
	expect "dump --csv writes $3" 0 "$3" "$4"
	chtctl del one "$1"
}

test_csv_cells()
{
	chtctl create one
	writes apple 'red, "green"' 'apple,"red, ""green"""\r\n'
	writes '' '' '"",\r\n'
	writes 'a;b' -1.5 '"a;b",-1.5\r\n'
	writes sum '=1+1' 'sum,=1+1\r\n' 'first in the one with the key sum'
	writes @key x '@key,x\r\n' 'a formula'

	chtctl put one key "$(printf 'shown\rhidden')"
	if [ -c /dev/tty63 ]; then
		run sh -c 'chtctl dump --csv one >/dev/tty63'
		expect 'dump --csv hides nothing on a terminal' 2 '' 'send the CSV to a file'
	else
		skip 'dump --csv hides nothing on a terminal' 'the kernel has no virtual console'
	fi
	chtctl put one key "$(printf '\033[2J')"
	run chtctl dump --csv one
	expect 'dump --csv refuses a control character' 2 '' 'the key key is not text'
	chtctl drop one

	run chtctl dump --csv old
	expect 'and writes nothing if any entry is not text' 2 '' 'dump without --csv writes any bytes'
	chtctl drop old
}

test_old_dump
test_csv_round_trip
test_csv_cells
tap_end
