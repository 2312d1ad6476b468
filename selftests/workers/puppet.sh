# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC2034
#
# Sourced in the guest by tests that drive the tables a, b and c of chtable_puppet.ko.

PUPPETS=/sys/kernel/debug/chtable_puppet
CGROUP=/sys/fs/cgroup/puppet
ENOBUFS=-105

# tell TABLE VERB [NUMBER [PLACE]]: the verbs and places are in puppet.c.
tell()
{
	echo "$2 $3 $4" >"$PUPPETS/$1"
}

# look TABLE: set $err to the result of its last call, $rests to 1 if the workers have
# nothing to do for it, and the others to its statistics.
look()
{
	read -r err entries bytes splits merges rests <"$PUPPETS/$1"
}

# is_at_rest TABLE
is_at_rest()
{
	look "$1" && [ "$rests" = 1 ]
}

# Wait for their work, and outlast their timer. A pause of the host cuts only one sleep short.
let_workers_rest()
{
	await is_at_rest a && await is_at_rest b && await is_at_rest c || exit
	for _ in 1 2 3 4 5 6; do
		sleep 0.05
	done
}

# takes TABLE ENTRIES: does it reach that many with inserts that do not allocate?
takes()
{
	tell "$1" fill_noalloc "$2" && look "$1" && [ "$entries" = "$2" ]
}

# has_no_memory TABLE
has_no_memory()
{
	look "$1" && [ "$bytes" = 0 ]
}

# empties TABLE: remove all that it has, and wait for the worker to free its memory.
empties()
{
	tell "$1" drain 0 && tell "$1" reserve 0 && await has_no_memory "$1"
}

# Destroy the tables, and replace $CGROUP with a new one.
start_afresh()
{
	tell a destroy && tell b destroy && tell c destroy || exit
	[ ! -d $CGROUP ] || rmdir $CGROUP || exit
	mkdir $CGROUP || exit
}

# in_cgroup COMMAND...: only this command joins $CGROUP, so its limits never hit the test.
in_cgroup()
{
	(echo 0 >$CGROUP/cgroup.procs && "$@")
}

# events NAME: how often $CGROUP has met that limit.
events()
{
	sed -n "s/^$1 //p" $CGROUP/memory.events
}
