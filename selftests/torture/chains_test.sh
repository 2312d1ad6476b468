# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# Run chtable_chains.ko, which tortures rhashtable's interface.

. ./tap.sh

# said NAME: a figure from the last run.
said()
{
	sed -n "s/^$1 //p" said
}

resized()
{
	awk '$1 == "chains_init" && $5 > 0 && $6 > 0 && $7 == 0 { n++ } END { exit n != 2 }' \
		/sys/kernel/debug/chtable-rhashtable
}

# On a busy host, a run can end before the worker has merged anything. The counts add up.
run_chains()
{
	cat /sys/kernel/debug/chtable_chains/run >said || exit
	resized
}

await run_chains
sed 's/^/# /' said
check 'no lookup, walk or write had a wrong result' [ "$(said faults)" = 0 ]
for count in lookups irq_lookups walks moves waves carried; do
	check "the run counted $count" [ "$(said $count)" -gt 0 ]
done
if uname -v | grep -q PREEMPT_RT; then
	check 'the run counted overflows' [ "$(said overflows)" -gt 0 ]
else
	skip 'the run counted overflows' 'needs PREEMPT_RT'
fi
check 'both tables split and merged, and refused nothing' resized
tap_end
