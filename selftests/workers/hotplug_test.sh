# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# Ask for the worker from the hotplug callbacks of a CPU that is going offline. It must run
# while that CPU stays away. At its end the guest checks that the module can be unloaded.

. ./probe.sh
. ./puppet.sh
. ./tap.sh

# Whatever else started the worker would hide a lost request, so let it come to rest.
quiet()
{
	second_cpu 1
	let_workers_rest
}

has_memory()
{
	look a && [ "$bytes" -gt 0 ]
}

has_cpu_hotplug || skip_all 'needs CONFIG_HOTPLUG_CPU'
start_afresh
for place in teardown dying; do
	tell a fill 1
	quiet
	check "$place: the CPU goes offline with a remove" tell a drain 0 $place
	check "$place: after a remove, the worker shrinks the table" await has_no_memory a

	tell a destroy
	quiet
	check "$place: the CPU goes offline with an insert" tell a fill_noalloc 1 $place
	look a
	check "$place: an insert is refused" [ "$err" = "$ENOBUFS" ]
	check "$place: the worker then makes room" await has_memory
	check "$place: it goes on growing tables" await takes b 1000
	check "$place: it goes on shrinking them" empties b
	tell a destroy
done
tap_end
