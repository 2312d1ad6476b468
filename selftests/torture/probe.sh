# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Sourced in the guest by tests that use chtable_probe.ko.

# probe NAME: run that probe, and show what it says.
probe()
{
	cat "/sys/kernel/debug/chtable_probe/$1" >said
	sed 's/^/# /' said
}

# said NAME: a figure from the last probe.
said()
{
	sed -n "s/^$1 //p" said
}
