# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Count the results in what selftests.sh's guest printed: each program's TAP,
# between "# selftests: NAME" and "# selftests: NAME: exit STATUS".
# Prints "PASSED FAILED SKIPPED", and names each failure on standard error.

function fail(why)
{
	print "FAILED " name ": " why >"/dev/stderr"
	failed++
}

function end_program(status)
{
	if (results == 0)
		fail("ran no test")
	else if (plan == "")
		fail("printed no plan")
	else if (plan != results)
		fail("planned " plan " tests and ran " results)
	else if (status != 0 && failed == failed_before)
		fail("exited with status " status)
	name = ""
}

/^# selftests: [^ ]+$/ && name == "" {
	name = $3
	plan = ""
	results = 0
	failed_before = failed
	next
}

name == "" { next }

$0 == "# selftests: " name ": exit " $5 { end_program($5); next }
/^1\.\.[0-9]+/ { plan = substr($1, 4) + 0 }
/^Bail out!/ { fail($0) }
/^not ok( |$)/ { results++; fail($0) }

/^ok( |$)/ {
	results++
	if (toupper($0) ~ /# SKIP/)
		skipped++
	else
		passed++
}

END {
	if (name != "")
		fail("did not finish")
	print passed + 0, failed + 0, skipped + 0
}
