#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# install.sh install|uninstall KDIR: for the kernel built in KDIR, below $DESTDIR.
# The tool goes below $PREFIX.

. "$(dirname "$0")/files.sh"

[[ ${PREFIX:-/} == /* ]] || die "PREFIX must start with a slash"
kdir=$2
root=${DESTDIR:+$(realpath -m "$DESTDIR")}
prefix=$root${PREFIX:-/usr/local}
[[ -f $kdir/include/generated/utsrelease.h ]] || die "no kernel build tree at '$kdir'"
release=$(sed -n 's/^#define UTS_RELEASE "\(.*\)"/\1/p' "$kdir/include/generated/utsrelease.h")
modules=$root/lib/modules/$release

if [[ $1 == install ]]; then
	install -D -m 644 -t "$modules/updates" "$TOP/build/module/chtable.ko"
	"$SCRIPTS/devel.sh" add "$modules/chtable" "$TOP/build/module/Module.symvers"
	install_tool "$prefix"
else
	rm -f "$modules/updates/chtable.ko" \
		"$prefix"/{sbin/chtctl,share/man/man8/chtctl.8,include/linux/chtable.h}
	"$SCRIPTS/devel.sh" remove "$modules/chtable"
fi

# A staged tree gets its depmod where it is unpacked.
[[ -n $root ]] || depmod "$release"
echo "${1^}ed chtable for $release${root:+ below $root}"
