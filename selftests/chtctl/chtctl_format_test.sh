#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# chtctl's text format, through load --dry-run. Needs no device.

# shellcheck source=selftests/scripts/tap.sh
. "$(dirname "$0")/tap.sh"

# Inputs and outputs are printf formats, in which \047 is a single quote.
parse()
{
	# shellcheck disable=SC2059
	printf -- "$1" >in
	run chtctl load --dry-run t in
}

# reads DESCRIPTION INPUT OUTPUT [WARNING]
reads()
{
	parse "$2"
	expect "reads $1" 0 "$3" "$4"
}

# refuses DESCRIPTION INPUT MESSAGE
refuses()
{
	parse "$2"
	expect "refuses $1" 2 '' "$3"
}

# fill BYTES
fill()
{
	head -c "$1" /dev/zero | tr '\0' x
}

AB='a\t1\nb\t2\n'
reads 'an empty file' '' ''
reads 'optional values' 'a\t1\nb\nc\t\n' 'a\t1\nb\t\nc\t\n'
reads 'blank lines and no last newline' '\na\t1\n \t \n\nb\t2' "$AB"
reads 'CRLF' 'a\t1\r\n\r\nb\t2\r\n' "$AB"
reads 'CR CR LF' 'a\t1\r\r\nb\t2\r\r\n' "$AB"
reads 'CR' 'a\t1\r\rb\t2\r' "$AB"
reads 'empty columns at the end' 'a\t1\t\t\nb\t2\t\n' "$AB"
reads 'UTF-8 marks' '\357\273\277a\t1\n\357\273\277b\t2\n' "$AB"

# U+010A has a newline's byte in it, and U+1F600 needs surrogates.
WIDE='Ċ\t😀\n'
reads 'UTF-16LE' '\377\376\012\001\t\0\075\330\0\336\r\0\n\0' $WIDE
reads 'UTF-16BE' '\376\377\001\012\0\t\330\075\336\0' $WIDE
reads 'UTF-32LE' '\377\376\0\0\012\001\0\0\t\0\0\0\0\366\001\0' $WIDE
reads 'UTF-32BE' '\0\0\376\377\0\0\001\012\0\0\0\t\0\001\366\0' $WIDE

for line in 'C:\\temp\\new\t\\\\host\\x41\\\n' '# it\047s\t5$ "net"\n' 'naïve\t日本語\n'; do
	reads 'plain text literally' "$line" "$line"
done
reads 'escapes' '$\047\\x41\\xC3\\xa9\047\t$\047a\\\\b\\\047\047\n' 'Aé\ta\\b\047\n'
for field in '\\t\\n\\r\\x00' ' a' '"a"' '$\\\047' 'é\\xff' '\\xef\\xbb\\xbfa' \
	'\\xff\\xfea' '\\xc2\\x9b' '\\xe2\\x80\\xae' '\\xc0\\x80' '\\xed\\xa0\\x80' \
	'\\xf4\\x90\\x80\\x80'; do
	line="\$'$field'\\t\$'$field'\\n"
	reads "and keeps the quotes of $field" "$line" "$line"
done
reads 'an empty key' '$\047\047\tv\n' '$\047\047\tv\n'

reads 'a stray space' 'a\t1\nb \t2\n' 'a\t1\n$\047b \047\t2\n' 'line 2: warning: the key starts or'
reads 'CSV quotes' 'a\t"1"\n' 'a\t$\047"1"\047\n' 'line 1: warning: the value starts with a double'
reads 'a control' 'a\033\n' '$\047a\\x1b\047\t\n' 'line 1: warning: the key has a control'
reads 'commas' 'a,1\nb,2\n' 'a,1\t\nb,2\t\n' 'line 1: warning: no tab'
reads 'a title' "Title\\n$AB" "Title\\t\\n$AB" 'line 1: warning: no tab'
reads 'a padded title' "Title\\t\\n\\t\\n$AB" "Title\\t\\n$AB" 'line 1: warning: no value'
reads 'a confirmed empty value' "k\\t\$''\\n$AB" "k\\t\\n$AB"

reads 'columns that tabs align' 'a\t1\nb\t\t2\n' "$AB"
reads 'values in two columns of a table' 'a\t1\t\nb\t\t2\n' "$AB" 'line 2: warning: the value is taken'
reads 'comments as keys' '# hosts\na\t1\n# more\nb\t2\n' '# hosts\t\na\t1\n# more\t\nb\t2\n' \
	'line 1: warning: text that starts with # is taken as data, here and on any later line; add --comments'
reads 'a heading as a key' "#key\\tvalue\\n$AB" "#key\\tvalue\\n$AB" 'add --comments'
reads 'a # among pairs' "$AB#c\\t3\\n" "$AB#c\\t3\\n"
reads 'spaces' 'a 1\nb 2\n' 'a 1\t\nb 2\t\n' 'add --separator whitespace'
reads 'quotes on lines that are pairs' 'a\t"1\nb\t2"\n' 'a\t$\047"1\047\nb\t2"\n' 'add --csv'

refuses 'a cell of two lines' 'a\t"one\ntwo"\n' \
	'line 1: a cell in double quotes runs on to line 2; add --csv'
refuses 'a key of three lines' 'a\t1\n"x\n""y""\nz"\t2\n' 'line 2: a cell in double quotes runs on to line 4'
refuses 'a comment with columns' '# a\tb\tc\n' 'if this is a comment, add --comments'
refuses 'three aligned columns' 'ssh\t\t22/tcp\t# SSH\n' 'add --separator whitespace'
refuses 'a third column' 'a\t1\r\n\r\nb\t2\t3\r\n' 'in: line 3: more than two columns'
refuses 'a leading tab' 'a\r\r\tb\r' 'line 3: the line starts with a tab'
refuses 'a CR inside a line' 'a\nb\rc\n' 'line 2: lone CRs'
refuses 'a newline among CRs' 'a\rb\n' 'line 2: lone CRs'
refuses 'Latin-1' 'a\nb\tcaf\351\n' "line 2: the value is not UTF-8; name the file's encoding"
refuses 'UTF-16LE without a mark' 'a\0\n\0' 'line 1: a NUL byte; if this is UTF-16'
refuses 'UTF-16BE without a mark' '\0a\0\n' 'line 1: a NUL byte; if this is UTF-16'
refuses 'half a UTF-16 unit' '\377\376a\0\n\0b' 'line 2: the input ends inside'
refuses 'a lone high surrogate' '\377\376\075\330a\0' 'line 1: a lone surrogate'
refuses 'a lone low surrogate' '\377\376\0\336' 'line 1: a lone surrogate'
refuses 'an open quote' '$\047a\n' 'line 1: the key starts with $'
refuses 'text after a quote' '$\047a\047b\n' 'line 1: the key starts with $'
refuses 'an unknown escape' 'a\t$\047\\q\047\n' 'line 1: the value has a bad escape'
refuses 'a short hex escape' '$\047\\x4\047\n' 'line 1: the key has a bad escape'

fill 65536 >key
run chtctl load --dry-run t - <key
check 'reads the longest key' [ "$status $(wc -c <out)" = '0 65538' ]
printf x >>key
run chtctl load --dry-run t - <key
expect 'refuses a longer key' 2 '' 'standard input: line 1: the key has 65537 bytes'
run timeout $DEADLINE chtctl load --dry-run t /dev/zero
expect 'refuses endless binary input' 2 '' 'line 1: a NUL byte'
run chtctl load --dry-run t .
expect 'refuses a directory' 2 '' 'Is a directory'
run chtctl load --dry-run t "$(printf 'no\033[2J\302\233')"
expect 'escapes a file name' 2 '' "\$'no\\x1b[2J\\xc2\\x9b': No such file"

tap_end
