#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# devel.sh add DIR SYMVERS	put in DIR what other modules are built with
# devel.sh remove DIR		take it away
#
# Lookups are inlined, so the headers belong to one build of the module, as its
# symbols do. They are kept for each kernel.

set -eu
here=$(dirname "$0")
dir=${2:?usage: devel.sh add DIR SYMVERS | remove DIR}

switch=include/switch/linux

rm -f "$dir"/include/linux/chtable*.h "$dir"/chtable*.mk "$dir/Module.symvers"
rm -rf "$dir/include/switch"
if [ "$1" = add ]; then
	install -D -m 644 -t "$dir/include/linux" "$here"/../include/linux/*.h
	install -D -m 644 -t "$dir/$switch" "$here/../$switch/rhashtable.h"
	install -m 644 -t "$dir" "$here"/chtable*.mk "$3"
elif [ -d "$dir/include/linux" ]; then
	rmdir --ignore-fail-on-non-empty "$dir/include/linux" "$dir/include" "$dir"
fi
