# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# The report of qualify.sh, which sets unit, period, kernel and cpu. Each input line is
#
#	result WORKLOAD TABLE ENTRIES VALUE UNIT
#
# and a workload is a row of throughput, or PHASE/SUBJECT/FIGURE/BURST[:PAUSE]. A case has
# "case" for its burst.

# Add an item to a list, which keeps the order in which its items first came.
function note(list, item)
{
	if (!((list, item) in noted))
		items[list, ++count[list]] = item
	noted[list, item] = 1
}

# Keep the values that the rounds give for a key in order.
function add(key, value,	i)
{
	for (i = ++nr[key]; i > 1 && values[key, i - 1] > value; i--)
		values[key, i] = values[key, i - 1]
	values[key, i] = value
}

function median(key)
{
	return (values[key, int((nr[key] + 1) / 2)] + values[key, int(nr[key] / 2) + 1]) / 2
}

function commas(number,	text, tail)
{
	for (text = sprintf("%.0f", number); length(text) > 3;) {
		tail = "," substr(text, length(text) - 2) tail
		text = substr(text, 1, length(text) - 3)
	}
	return text tail
}

function typical(key)
{
	return key in nr ? commas(median(key)) : "-"
}

function greatest(key)
{
	return key in nr ? commas(values[key, nr[key]]) : "-"
}

function print_tables(list,	t)
{
	for (t = 1; t <= count[list]; t++)
		printf "%19s", items[list, t]
	print ""
}

function print_calls(	c, b, t, part, burst, table, key)
{
	printf "\nThe time of a call in %s, with %s entries\n", unit, commas(entries)
	printf "%-10s%-7s%8s  %-19s%8s %8s %9s %11s %7s\n", "phase", "call", "burst", "table",
		"median", "p99", "p99.9", "slowest", "refused"
	for (c = 1; c <= count["calls"]; c++) {
		split(items["calls", c], part, "/")
		for (b = 1; b <= count["bursts"]; b++) {
			for (t = 1; t <= count["timed"]; t++) {
				burst = items["bursts", b]
				table = items["timed", t]
				key = items["calls", c] " " burst " " table " "
				printf "%-10s%-7s%8s  %-19s%8s %8s %9s %11s %7s\n",
					t == 1 ? part[1] : "", t == 1 ? part[2] : "",
					t == 1 ? burst : "", table, typical(key "p50"),
					typical(key "p99"), typical(key "p999"),
					greatest(key "max"), greatest(key "refused")
			}
		}
	}
}

function print_phases(title, subject, figure,	p, b, t, key)
{
	printf "\n%s\n%-10s%9s", title, "phase", "burst"
	print_tables("timed")
	for (p = 1; p <= count["phases"]; p++) {
		for (b = 1; b <= count["bursts"]; b++) {
			printf "%-10s%9s", items["phases", p], items["bursts", b]
			key = items["phases", p] "/" subject " " items["bursts", b] " "
			for (t = 1; t <= count["timed"]; t++)
				printf "%19s", greatest(key items["timed", t] " " figure)
			print ""
		}
	}
}

# A case has only some of the tables, so the others get no line.
function print_case_calls(	c, t, part, table, key)
{
	printf "\nThe time of a call in the cases, in %s\n", unit
	printf "%-17s%-8s%-19s%8s %11s %11s %12s\n", "case", "call", "table", "calls", "mean",
		"median", "slowest"
	for (c = 1; c <= count["case calls"]; c++) {
		split(items["case calls", c], part, "/")
		for (t = 1; t <= count["cornered"]; t++) {
			table = items["cornered", t]
			key = items["case calls", c] " case " table " "
			if ((key "p50") in nr)
				printf "%-17s%-8s%-19s%8s %11s %11s %12s\n", part[1], part[2], table,
					typical(key "calls"), typical(key "mean"),
					typical(key "p50"), greatest(key "max")
		}
	}
}

function print_cases(title, list, figure,	i, t, name)
{
	printf "\n%s\n%-24s", title, "case"
	print_tables("cornered")
	for (i = 1; i <= count[list]; i++) {
		name = items[list, i]
		sub("/timer$", "", name)
		sub("/", " ", name)
		printf "%-24s", name
		for (t = 1; t <= count["cornered"]; t++)
			printf "%19s", greatest(items[list, i] " case " items["cornered", t] " " figure)
		print ""
	}
}

function print_throughput(	r, s, t, key)
{
	printf "\nThe mean time of an operation, in %s\n%-12s%10s", unit, "row", "entries"
	print_tables("loops")
	for (r = 1; r <= count["rows"]; r++) {
		for (s = 1; s <= count["sizes"]; s++) {
			printf "%-12s%10s", items["rows", r], commas(items["sizes", s])
			key = items["rows", r] " " items["sizes", s] " "
			for (t = 1; t <= count["loops"]; t++)
				printf "%19.1f", median(key items["loops", t])
			print ""
		}
	}
}

function print_notes()
{
	print ""
	if (count["phases"]) {
		print "A burst of 64:100 is 64 calls and then a pause of 100 us, in which the workers"
		print "can run. After a burst that names no pause, they get 20 us."
		print "The time of a call includes the interrupts that fall into it. \"none\" is the"
		print "same work with no table. The timer finds the longest stretch with interrupts"
		print "off only by chance, so its lateness is no upper bound."
	}
	if (count["cases"]) {
		print "A case that is slow ends early, and its figures are of the calls that it made."
		print "\"object\" is a walk's step with its remove and its share of the pauses. \"wait\""
		print "is how long another table waits for the worker, which is polled every 20 us."
	}
	if (count["rows"]) {
		print "The means leave out what a worker does later or on another CPU. That is most of"
		print "chtable's shrinking, and can be some of rhashtable's resizing."
	}
	if (unit == "instructions") {
		print "This clock counts the instructions of one emulated CPU. It cannot see cache"
		print "misses, contention between CPUs, or the cost of an atomic operation, and it"
		print "counts each round of \"rep stosb\", so clearing memory looks dear."
	}
}

$1 == "result" && split($2, field, "/") == 4 && field[4] == "case" {
	subject = field[1] "/" field[2]
	note("cornered", $3)
	if (field[2] == "timer")
		note("cases", subject)
	if (field[3] == "p50")
		note("case calls", subject)
	if (field[3] == "count")
		note("counts", subject)
	add(subject " case " $3 " " field[3], $5 + 0)
	next
}

$1 == "result" && split($2, field, "/") == 4 {
	entries = $4
	note("phases", field[1])
	note("bursts", field[4])
	note("timed", $3)
	if (field[3] == "p50")
		note("calls", field[1] "/" field[2])
	add(field[1] "/" field[2] " " field[4] " " $3 " " field[3], $5 + 0)
	next
}

$1 == "result" {
	note("rows", $2)
	note("sizes", $4)
	note("loops", $3)
	add($2 " " $4 " " $3, $5 + 0)
}

END {
	if (count["phases"]) {
		print_calls()
		print_phases("The table's bytes at the end of each phase", "table", "bytes")
	}
	if (count["cases"])
		print_case_calls()
	if (count["counts"])
		print_cases("What the cases reached", "counts", "count")
	print_notes()
	printf "\nKernel: %s\nCPU:    %s\n", kernel, cpu
	if (count["phases"])
		print_phases("The greatest lateness, in " unit ", of a hard timer that fires every " \
			     period " us", "timer", "max")
	if (count["cases"])
		print_cases("The timer's greatest lateness in the cases, in " unit, "cases", "max")
	if (count["rows"])
		print_throughput()
}
