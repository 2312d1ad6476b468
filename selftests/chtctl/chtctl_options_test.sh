#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# CSV and the options that describe a file, through load --dry-run. Needs no device.

# shellcheck source=selftests/scripts/tap.sh
. "$(dirname "$0")/tap.sh"

# given FILE INPUT: write the file that the next cases read. INPUT is a printf format.
given()
{
	file=$1
	input=$2
	# shellcheck disable=SC2059
	printf -- "$input" >"$file"
}

# try STATUS OPTIONS OUTPUT [MESSAGE]
try()
{
	# shellcheck disable=SC2086
	run chtctl load --dry-run $2 t "$file"
	expect "$file${2:+ $2}: $input" "$1" "$3" "$4"
}

# gives OPTIONS OUTPUT [WARNING]
gives()
{
	try 0 "$@"
}

# fails OPTIONS MESSAGE
fails()
{
	try 2 "$1" '' "$2"
}

AB='a\t1\nb\t2\n'
APPLE='apple\tred, green\n'

test_csv()
{
	given fruit.csv 'name,colour\napple,"red, green"\n'
	gives '' "name\\tcolour\\n$APPLE"
	gives --header "$APPLE"
	given fruit.txt "$input"
	gives '--csv --header' "$APPLE"
	gives '' 'name,colour\t\napple,"red, green"\t\n' 'line 1: warning: no tab'

	given in.csv '\357\273\277"a","1"\r\n\r\n,,\r\n\357\273\277b, "2" ,'
	gives '' "$AB"
	given in.csv 'a,1\rb,2\r'
	gives '' "$AB"
	given in.csv 'a,"x\r\n\n""y""\r"\r\n"",5" disk\n"$\047c\047",C:\\new\n'
	gives '' 'a\t$\047x\\r\\n\\n"y"\\r\047\n$\047\047\t5" disk\n$\047$\\\047c\\\047\047\tC:\\new\n'
	given in.csv '"a","1"\n"",""\n"b","2"\n'
	gives '' "$AB" 'line 2: warning: a row of empty cells is skipped'
	given in.csv 'a, 1\n'
	gives '' 'a\t$\047 1\047\n' 'line 1: warning: the value starts or ends with a space'

	given in.csv 'a,"x\ny"\nb,red, green\n'
	fails '' 'line 3: more than two columns; if a separator is part of the text, put the cell in'
	given in.csv 'a,1\nb,"2\nc,3\n'
	fails '' 'line 2: a double quote is never closed'
	given in.csv 'a,"1\nb,"2"\n'
	fails '' 'line 1: text follows the closing quote'
	given in.csv 'a,1\n,2\n'
	fails '' 'line 2: the key'"'"'s column is empty; write an empty key as ""'
}

test_detection()
{
	given FRUIT.CSV 'name;colour\napple;"red, green"\n'
	gives --header "$APPLE"
	given in.Csv 'name;colour\napple;red, green\n'
	gives --header "$APPLE"
	given in.csv 'a|1\nb|2\n'
	gives '' "$AB"
	given in.csv 'sep=;\r\na;1,5\r\n'
	gives '' 'a\t1,5\n'
	given in.csv 'a;1,5\nb;2,5\n'
	fails '' "line 1: either commas or semicolons could separate the columns; add --separator"
	gives '--separator ;' 'a\t1,5\nb\t2,5\n'
	given in.csv 'pin;2,75;boxed\nclip;6,00\n'
	gives '--value 2' 'pin;2\t75;boxed\nclip;6\t00\n' "line 1: warning: commas are taken to \
separate the columns, but as many lines have semicolons; add --separator ';' if those do"
	gives '--value 2 --separator ;' 'pin\t2,75\nclip\t6,00\n'
	given in.csv 'a|x,y\nb|x,y,z\n'
	gives '' 'a\tx,y\nb\tx,y,z\n' "confirm it with --separator '|'"
	gives '--separator |' 'a\tx,y\nb\tx,y,z\n'
	given in.csv 'a,"x;y"\nb,"x;y;z"\n'
	gives '' 'a\tx;y\nb\tx;y;z\n'
	given in.csv 'a\nb\nc;d\n'
	gives '' 'a\t\nb\t\nc;d\t\n' "line 3: warning: no separator"

	given in.csv 'a\t$\047x\\ny\047\n\nb\t1,2\n'
	gives '' 'a\t$\047x\\ny\047\nb\t1,2\n'
	given in.csv 'a,"x\ty"\nb,x\ty\nc,3\n'
	gives '' 'a\t$\047x\\ty\047\nb\t$\047x\\ty\047\nc\t3\n'
	given in.csv 'a,"x\ty"\n'
	gives '' 'a,"x\ty"\n' 'line 1: warning: every line has a tab, so the file is not read as CSV'
	gives '--separator tab' 'a,"x\ty"\n'
	gives --csv 'a\t$\047x\\ty\047\n'

	given in.tsv 'a\t"one\ntwo"\n'
	gives --csv 'a\t$\047one\\ntwo\047\n'
	given in.csv "$input"
	gives '' 'a\t$\047one\\ntwo\047\n'

	# The line that settles it comes after many blocks, from a file that cannot seek.
	mkfifo pipe.csv
	{ seq 5000 | sed 's/.*/&,x\ty/'; echo last,z; } >in
	timeout $DEADLINE sh -c 'exec cat in >pipe.csv' &
	run timeout $DEADLINE chtctl load --dry-run t pipe.csv
	wait
	check 'a pipe named *.csv' [ "$status $(wc -l <out) $(head -n 1 out | cut -f 1)" = '0 5001 1' ]
}

test_separators()
{
	given in 'a=1\n$\047b=\047=2\n'
	gives --separator== 'a\t1\nb=\t2\n'
	given in 'a§1\nb§2\n'
	gives '--separator §' "$AB"
	gives '--separator § --csv' "$AB"
	fails '--separator ab' 'ab: --separator takes tab, whitespace, or one character'
	fails '--csv --separator whitespace' 'CSV has one character between its columns'

	given hosts '# hosts\na\t1\n  # more\nb\t2\n'
	gives --comments "$AB"
	given in.csv '# a, "b; c\na;1\n#\n"#b";2\n'
	gives --comments 'a\t1\n#b\t2\n'

	given services 'ssh\t\t22/tcp\t\t# SSH\n  smtp 25/tcp\tmail \n$\047a b\047 c#\n'
	gives '--separator whitespace --comments' 'ssh\t22/tcp\nsmtp\t25/tcp mail\na b\tc#\n'
	gives '--separator whitespace --comments --key 2 --value 1' \
		'22/tcp\tssh\n25/tcp\tsmtp\nc#\ta b\n'
	gives '--separator whitespace' 'ssh\t22/tcp # SSH\nsmtp\t25/tcp mail\na b\tc#\n' \
		'line 1: warning: text that starts with #'
	given in 'a\302\2401\n'
	gives '--separator whitespace' 'a\302\2401\t\n' 'line 1: warning: a no-break'
}

test_columns()
{
	given five 'id\tname\tx\tSize\tx\n7\ta\t\t1\tp\n8\tb\tq\t2\t\n'
	fails '' 'line 1: more than two columns'
	gives '--header --key 2 --value 4' "$AB"
	gives '--key name --value=size' "$AB"
	gives '--value name' '7\ta\n8\tb\n'
	fails '--key name' 'choose them with --key and --value'
	fails '--key nmae --value 1' 'line 1: --key nmae: the header has no such column, only (1) id, (2)'
	fails '--value x' 'two columns have the name that --value gives; use --value 3 or --value 5'
	fails '--value 6' '--value 6: no line has that many columns'
	fails '--key 6 --value 1' 'line 1: the key is in column 6, but this line has only 5'
	fails '--key 0' '--key takes a name, or a number from 1'

	given in '1\ta\n2\tb\n'
	gives '--key 2' "$AB"
	given in 'a\t1\tx\nb\t\t2\ty\n'
	fails '--key 1 --value 2' 'line 2: two tabs in a row'
	given in.csv 'name,2024,1\na,1,x\nb,2,y\n'
	gives '--header --value 2024' "$AB"
	gives '--header --key 1 --value 2' "$AB" 'for the column with that name, use --key 3'
	given in.csv 'name,colour\napple,red, green\n'
	fails '--value colour' 'line 2: 3 columns, but the header has 2'
	gives '--value 2' 'name\tcolour\napple\tred\n' 'line 2: warning: 3 columns'
	given in.csv 'a,x,1\nb,y\n'
	gives '--value 3' 'a\t1\nb\t\n' 'line 2: warning: no column 3'
	given in.csv 'Title,\nname,size\na,1\n'
	fails --header 'line 1: the header names one column, but line 2 has 2'
	given in.csv 'k,v\na,1\nk,v\n'
	gives --header 'a\t1\nk\tv\n' 'line 3: warning: this row repeats the header'
	given in 'k\t\tv\na\t1\nk\t\tv\n'
	gives --header 'a\t1\nk\tv\n' 'line 3: warning: this row repeats the header'
	given in 'k v w\na 1\nk v w\n'
	gives '--header --separator whitespace' 'a\t1\nk\tv w\n' 'line 3: warning: this row repeats'
	given in.csv 'k,\033[2J\n'
	fails '--value v' "(2) \$'\\x1b[2J'"
}

test_commented_header()
{
	local feed='192.0.2.1\t443\n192.0.2.2\t447\n'
	local taken='this comment is taken as the header'
	local unstored='this line is taken as the header, and is not stored'

	given in.csv '# ip,port\n192.0.2.1,443\n192.0.2.2,447\n'
	gives '--comments --header' "$feed" "line 1: warning: $taken"
	gives '--comments --header --key ip' "$feed"
	gives '--comments --key port' '443\t192.0.2.1\n447\t192.0.2.2\n'
	gives --comments "$feed"
	gives '--key ip' "$feed"
	fails '--comments --key address' 'the header has no such column'
	given in.csv '####\n# A feed\n#"ip","port"\n# Made today, at noon\n#\n192.0.2.1,443\n192.0.2.2,447'
	gives '--comments --header' "$feed" "line 3: warning: $taken"
	gives '--comments --value port' "$feed"
	given in '#ip\tport\n192.0.2.1\t443\n192.0.2.2\t447\n'
	gives '--comments --header' "$feed" "$taken"
	gives '--comments --separator whitespace --key ip' "$feed"
	given in '# ip\n192.0.2.1\n'
	gives '--comments --header' '192.0.2.1\t\n' "$taken"

	# Nothing tells which line is the header, so the one that is left out is named.
	given in.csv '# name,colour\napple,red\nlime,green\n'
	gives '--comments --header' 'lime\tgreen\n' "line 2: warning: $unstored"
	gives '--comments --key name' 'apple\tred\nlime\tgreen\n'
	given in.csv '# The columns are ip and port\n192.0.2.1,443\na,1\n'
	gives '--comments --header' 'a\t1\n' "line 2: warning: $unstored"
	given in.csv '# prices,EUR\nname,2024\na,1\nb,2\n'
	gives '--comments --header' "$AB" "line 2: warning: $unstored"
	gives '--comments --key name' "$AB"
	given in '#fields\tname\tcolour\napple\tred\nlime\tgreen\n'
	gives '--comments --header' 'lime\tgreen\n' "line 2: warning: $unstored"
	given in.csv '#, \nip, port\na,1\nb,2\n'
	gives '--comments --header' "$AB" "line 2: warning: $unstored"
	given in.csv '# name, usual colour\napple,red\nlime,green\n'
	gives '--comments --header' 'lime\tgreen\n' "line 2: warning: $unstored"

	given in.csv '# Sizes in bytes\n# "Rough\nname,size\na,1\nb,2\n'
	gives '--comments --header' "$AB"
	given in.csv '# size,name\nname,size\na,1\nb,2\n'
	gives '--comments --key name' "$AB"
}

test_short_header()
{
	local short='line 1: warning: the header is one name short'

	given in 'price\napple\t30\n'
	gives --header 'apple\t30\n' "$short"
	gives '--value price' 'apple\t30\n' "$short"
	gives '--header --value 2' 'apple\t30\n' "$short"
	given in.csv '"colour","size"\n"a","red",1\n"b",,2\n'
	gives '--value size' "$AB" "$short"
	gives '--header --value 3' "$AB" "$short"
	fails --header 'line 2: more than two columns'
	given in 'colour\tsize\na\t\t1\nb\tred\t2\n'
	gives '--value size' "$AB" "$short"
	given in '"colour" "size"\n"a" "red" 1\n'
	run chtctl load --dry-run --csv --separator ' ' --value size t in
	expect "R's default format" 0 'a\t1\n' "$short"
	given in 'colour size\na red 1\n'
	gives '--separator whitespace --value size' 'a\tred\n' 'line 1: warning: line 2 has one word more'

	given in.csv 'name,size\na,1,5\nb,2\n'
	fails '--value size' 'line 3: this line has fewer columns than the first record'
	given in.csv 'name,size\na,1\nb,2,5\n'
	fails '--value size' 'line 3: 3 columns, but the header has 2'
	given in.csv 'name,size\na,1,\nb,2,\n'
	gives '--value size' "$AB"
	given in 'Our fruit\nname\tsize\na\t1\n'
	fails --header 'line 1: the header names one column, but line 2 has 2; if this is a title'
	given in 'price\n'
	gives --header ''
	fails '--value size' 'line 1: --value size: the header has no such column'
}

test_encodings()
{
	given fruit.csv 'name;colour\r\napple;"red, green"\r\ncaf\351;\200 \223x\224\r\n'
	fails --header 'line 3: the key is not UTF-8; name the file'
	gives '--header --encoding Windows-1252' "$APPLE"'café\t€ “x”\n'
	given in 'caf\351\t\377\n'
	gives '--encoding latin1' 'café\tÿ\n'
	gives '--encoding ISO-8859-1' 'café\tÿ\n'
	fails '--encoding klingon' 'there is no converter here'
	fails '--encoding ascii//IGNORE' 'there is no converter here'
	given in 'a\t1\nb\t\201\n'
	fails '--encoding cp1252' 'line 2: a byte is not valid'
	given in 'a\0\t\0\351\0'
	gives '--encoding utf-16le' 'a\té\n'
	given in '\357\273\277a\té\n'
	gives '--encoding latin1' 'a\té\n'

	# The C library converts from ASCII without a module.
	given in 'a\t1\nb\t2\n'
	gives '--encoding US-ASCII' "$AB"
	given in 'a\t1\nb\t\351\n'
	fails '--encoding US-ASCII' 'line 2: a byte is not valid'

	# A surrogate pair straddles the end of each block.
	{ printf '\377\376'; printf '\075\330\0\336%.0s' $(seq 3000); } >in
	run chtctl load --dry-run t in
	expect 'characters that span two blocks' 0 "$(printf '😀%.0s' $(seq 3000))\\t\\n"
}

test_limits()
{
	run sh -c '{ printf "a,1\nb,\""; yes "$0"; } | timeout "$1" chtctl load --dry-run --csv t -' \
		"$(printf %01000d 0)" $DEADLINE
	expect 'an unclosed quote in endless input' 2 '' 'line 2: a quoted cell has more than the limit'
	printf 'x,%.0s' $(seq 16385) >in.csv
	run chtctl load --dry-run --value 2 t in.csv
	expect 'too many columns' 2 '' 'line 1: more than 16384 columns'
	printf '%065537d,1\n' 0 >in.csv
	run chtctl load --dry-run t in.csv
	expect 'a long key' 2 '' 'line 1: the key has 65537 bytes'

	run chtctl load t in --key
	expect 'an option without its argument' 2 '' '--key: this option needs an argument'
	run chtctl dump --header t
	expect 'an option of another command' 2 '' '--header: dump has no such option'
}

test_csv
test_detection
test_separators
test_columns
test_commented_header
test_short_header
test_encodings
test_limits
tap_end
