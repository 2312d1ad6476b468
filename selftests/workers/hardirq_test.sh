# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# GFP_ATOMIC in a hard interrupt. On PREEMPT_RT the allocator is off limits
# there, so a full table must refuse. A splat fails the whole guest.

. ./probe.sh
. ./tap.sh

EEXIST=17
ENOBUFS=105

probe hardirq
check 'the inserts ran in a hard interrupt' [ "$(said in_hardirq)" = 1 ]
if uname -v | grep -q PREEMPT_RT; then
	check 'a full table refuses with -ENOBUFS' [ "$(said irq)" = -$ENOBUFS ]
else
	check 'a full table grows' [ "$(said irq)" = 0 ]
fi
check 'those that found room went in' [ "$(said irq_added)" -gt 1 ]
check 'no other did' [ "$(said irq_entries)" -eq "$(said irq_added)" ]
check 'a task can add the rest, with the same flags' [ "$(said task)" = 0 ]

probe first_atomic
if uname -v | grep -q PREEMPT_RT; then
	check 'with interrupts off, a new table refuses its first insert' \
		[ "$(said first)" = -$ENOBUFS ]
	check 'a later retry succeeds' [ "$(said retry) $(said entries)" = '0 1' ]
else
	check 'with interrupts off, a new table takes its first insert' \
		[ "$(said first) $(said retry) $(said entries)" = "0 -$EEXIST 1" ]
fi
tap_end
