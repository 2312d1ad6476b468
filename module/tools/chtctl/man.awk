# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Make the manual page from Documentation/chtctl.rst. With rst2man, an installation would need
# docutils, which does not know Sphinx's :doc: either. This knows only the markup that the page
# uses: headings, literal blocks, definition lists and tables of two columns.

function fail(why)
{
	printf "%s:%d: the manual page cannot have %s\n", FILENAME, n, why >"/dev/stderr"
	exit 1
}

# Text that roff must print as it is.
function literal(s,	out, c, i)
{
	for (i = 1; i <= length(s); i++) {
		c = substr(s, i, 1)
		out = out (c in escapes ? escapes[c] : c)
	}
	return out
}

function inline(s,	out, mark, text)
{
	while (match(s, /``[^`]+``|:doc:`[^`]+`|`[^`]+`_|\*[a-z]+\*/)) {
		out = out literal(substr(s, 1, RSTART - 1))
		mark = text = substr(s, RSTART, RLENGTH)
		s = substr(s, RSTART + RLENGTH)
		if (mark ~ /^``/) {
			out = out "\\fB" literal(substr(mark, 3, length(mark) - 4)) "\\fR"
			continue
		}
		gsub(/^:doc:`|^[`*]| <.*|[`*]_?$/, "", text)
		out = out "\\fI" literal(text) (mark ~ /^:doc:[^<]*$/ ? ".rst" : "") "\\fR"
	}
	if (s ~ /`/)
		fail("this use of a backquote")
	return out literal(s)
}

function emit(s)
{
	print (s ~ /^\./ ? "\\&" : "") s
}

# Join the lines from here to the next blank one, and print them.
function paragraph(	text, line)
{
	for (; lines[n] != ""; n++) {
		line = lines[n]
		sub(/^ +/, "", line)
		text = text (text == "" ? "" : " ") line
	}
	block_follows = sub(/ ::$/, "", text) || sub(/::$/, ":", text)
	emit(inline(text))
}

function block()
{
	print ".PP\n.RS 4\n.nf"
	for (; lines[n] ~ /^  /; n++)
		emit(literal(substr(lines[n], 3)))
	print ".fi\n.RE"
	block_follows = 0
}

function table(	width, term)
{
	width = index(lines[n], " ")
	for (n++; lines[n] !~ /^=+ =+$/; n++) {
		if (n > NR)
			fail("a table without an end")
		term = substr(lines[n], 1, width)
		sub(/ +$/, "", term)
		if (term != "")
			print ".TP\n" inline(term)
		emit(inline(substr(lines[n], width + 1)))
	}
}

# A line of commands, and what they do.
function definition(	terms, nr, i)
{
	nr = split(substr(lines[n], 3, length(lines[n]) - 4), terms, /``, ``/)
	for (i = 1; i <= nr; i++)
		print (i == 1 ? ".TP" : ".TQ") "\n.B " literal(terms[i])
	n++
	paragraph()
}

{ lines[NR] = $0 }

END {
	escapes["\\"] = "\\e"
	escapes["-"] = "\\-"
	escapes["'"] = "\\(aq"
	escapes["\""] = "\\(dq"

	print ".\\\" SPDX-License-Identifier: GPL-2.0\n.\\\" Generated from chtctl.rst."
	print ".TH CHTCTL 8 \"\" chtable\n.nh\n.ad l"
	print ".SH NAME\nchtctl \\- manage the tables of /dev/chtable"
	print ".SH SYNOPSIS\n.B chtctl\n.I command\n.RI [ option ...]\n.RI [ argument ...]"
	print ".SH DESCRIPTION"

	# Start below the title.
	for (n = 1; n <= NR && lines[n] != "chtctl"; n++)
		;
	for (n += 2; n <= NR; n++) {
		if (lines[n] == "")
			continue
		if (block_follows)
			block()
		else if (lines[n] ~ /^=+ =+$/)
			table()
		else if (lines[n] ~ /^ *(\.\. |[-*] |[0-9#]+\. |=+ =)/)
			fail("a directive, a list or a wide table")
		else if (lines[n + 1] ~ /^=+$/)
			print ".SH " toupper(lines[n++])
		else if (lines[n + 1] ~ /^-+$/)
			print ".SS " lines[n++]
		else if (lines[n] ~ /^``.*``$/ && lines[n + 1] ~ /^  /)
			definition()
		else {
			print (lines[n] ~ /^  / ? ".IP" : ".PP")
			paragraph()
		}
	}

	print ".SH SEE ALSO\n.BR iconv (1),\n.BR modprobe (8)\n.PP"
	print "The pages named above are in\n.I /usr/share/doc/chtctl\nand"
	print ".I /usr/share/doc/chtable\\-dkms/Documentation"
	print "or, after \\fBmake install\\fR, in\n.IR /usr/local/share/doc/chtable/Documentation ."
}
