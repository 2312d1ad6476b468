# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# With lazy RCU, a callback that call_rcu() queues can wait for ten seconds.
# Neither the table nor the device may queue one that way.

. ./probe.sh
. ./tap.sh

# queued lazy|hurried: how many callbacks of ours were queued so.
queued()
{
	grep -c " $1: .* callback=.*\[chtable\]" trace
}

# traced COMMAND...
traced()
{
	# shellcheck disable=SC2016
	start_tracing '' 'p:lazy call_rcu callback=$arg2:symbol' \
		'p:hurried call_rcu_hurry callback=$arg2:symbol'
	"$@"
	stop_tracing
	echo "# $(queued lazy) lazy and $(queued hurried) hurried callbacks"
}

use_device()
{
	seq 500 >keys
	chtctl load lazy keys && chtctl load lazy keys && chtctl unload lazy keys
	chtctl drop lazy
}

grep -q ' call_rcu_hurry$' /proc/kallsyms || skip_all 'needs CONFIG_RCU_LAZY'
check 'callbacks can be lazy' grep -qx Y /sys/module/rcutree/parameters/enable_rcu_lazy

traced probe large_wave
check 'the table was filled' [ "$(said fill_entries)" = 300000 ]
check 'each replaced segment has a callback that is not lazy' \
	[ "$(queued hurried)" -gt $(($(said splits) + 2 * $(said merges))) ]
check 'the table queues no lazy callback' [ "$(queued lazy)" = 0 ]

traced use_device
check 'each replaced or deleted entry has a callback that is not lazy' \
	[ "$(queued hurried)" -ge 1000 ]
check 'the device queues no lazy callback' [ "$(queued lazy)" = 0 ]
tap_end
