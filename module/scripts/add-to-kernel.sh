#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# add-to-kernel.sh KSRC: copy chtable into a kernel source tree as lib/chtable,
# in place of any earlier copy.

. "$(dirname "$0")/files.sh"

# append FILE LINE
append()
{
	grep -qxF "$2" "$1" || printf '\n%s\n' "$2" >>"$1"
}

ksrc=${1-}
[[ -n $ksrc ]] || die "name the tree: make add-to-kernel KSRC=/path/to/linux"
[[ -f $ksrc/lib/Kconfig && -f $ksrc/lib/rhashtable.c ]] ||
	die "'$ksrc' is not a kernel source tree"
[[ ! -e $ksrc/lib/chtable/.git && ! -L $ksrc/lib/chtable ]] ||
	die "'$ksrc/lib/chtable' is a checkout or a link; move it away first"

# An earlier release may have had other files.
rm -f "$ksrc"/lib/chtable/module/{,*/}*.[ch]
copy_source "$ksrc/lib/chtable"
copy_headers "$ksrc"
append "$ksrc/lib/Kconfig" 'source "lib/chtable/module/Kconfig"'
append "$ksrc/lib/Makefile" "obj-\$(CONFIG_CHTABLE) += chtable/"
append "$ksrc/include/linux/rhashtable.h" '#include <linux/chtable-switch.h>'
echo "Added lib/chtable. Set CONFIG_CHTABLE to y or m, or select it."
