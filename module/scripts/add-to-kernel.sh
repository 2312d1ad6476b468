#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# add-to-kernel.sh KSRC: copy chtable into a kernel source tree as lib/chtable,
# in place of any earlier copy.

. "$(dirname "$0")/files.sh"

# append FILE LINE
append()
{
	grep -qxF "$2" "$1" || printf '\n%s\n' "$2" >>"$1"
}

# keep_original DIR [OBJECT]: for the whole directory, or for one object in it.
keep_original()
{
	local flags=${2:+CFLAGS_$2}

	[[ ! -f $ksrc/$1/Makefile ]] ||
		append "$ksrc/$1/Makefile" "${flags:-ccflags-y} += -DCHTABLE_KEEP_RHASHTABLE"
}

# The kernel's header ends by switching the files that should be switched.
add_switch()
{
	local header=$ksrc/include/linux/rhashtable.h

	grep -q chtable-rhashtable "$header" || cat >>"$header" <<-EOF

		#if defined(CHTABLE_RHASHTABLE) || \\
		    (defined(CONFIG_CHTABLE_RHASHTABLE_ALL) && !defined(CHTABLE_KEEP_RHASHTABLE))
		#include <linux/chtable-rhashtable.h>
		#endif
	EOF
	keep_original lib rhashtable.o
	keep_original lib test_rhashtable.o
	keep_original kernel/bpf hashtab.o
	keep_original kernel/sched build_policy.o
	keep_original kernel/trace fprobe.o
	keep_original fs/bcachefs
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
add_switch
echo "Added lib/chtable. Set CONFIG_CHTABLE to y or m, or select it."
