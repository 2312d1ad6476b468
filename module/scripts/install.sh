#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# install.sh install|uninstall KDIR: for the kernel built in KDIR, below $DESTDIR.
# The tool and the manual go below $PREFIX.

. "$(dirname "$0")/files.sh"

# The headers may be gone by the time of an uninstall, but their path still names the kernel.
kernel_release()
{
	local header=$kdir/include/generated/utsrelease.h

	if [[ -f $header ]]; then
		sed -n 's/^#define UTS_RELEASE "\(.*\)"/\1/p' "$header"
	elif [[ $action == install ]]; then
		die "no kernel build tree at '$kdir'"
	elif [[ $kdir =~ /lib/modules/([^/]+)/build/*$ ||
		$kdir =~ /src/(linux-headers-|kernels/)([^/]+)/*$ ]]; then
		echo "${BASH_REMATCH[-1]}"
	else
		die "there is no kernel build tree at '$kdir'.
Name the kernel with KDIR=/lib/modules/RELEASE/build, which need not exist."
	fi
}

install_all()
{
	install -D -m 644 -t "$modules/updates" "$TOP/build/module/chtable.ko"
	"$SCRIPTS/devel.sh" add "$modules/chtable" "$TOP/build/module/Module.symvers"
	install_tool "$prefix"
	install_drgn_helper "$prefix"
	# An earlier release may have had other pages.
	rm -rf "$manual"
	install_manual "$manual"
	install -m 644 -t "$manual" "$SCRIPTS/copyright"
}

uninstall_all()
{
	local other

	rm -f "$modules/updates/chtable.ko" "$prefix"/{sbin/chtctl,include/linux/chtable.h} \
		"$prefix"/share/{man/man8/chtctl.8,bash-completion/completions/chtctl}
	rm -rf "$manual" "$prefix/share/chtable"
	"$SCRIPTS/devel.sh" remove "$modules/chtable"

	for other in "$root"/lib/modules/*/updates/chtable.ko; do
		[[ -f $other ]] || continue
		other=${other#"$root"}
		say "Another kernel still has it: make uninstall KDIR=${other%/updates/*}/build"
	done
}

[[ ${PREFIX:-/} == /* ]] || die "PREFIX must start with a slash"
action=$1
kdir=$2
root=${DESTDIR:+$(realpath -m "$DESTDIR")}
prefix=$root${PREFIX:-/usr/local}
manual=$prefix/share/doc/chtable
release=$(kernel_release)
modules=$root/lib/modules/$release

"${action}_all"

# A staged tree gets its depmod where it is unpacked, and a removed kernel needs none.
[[ -n $root || ! -d $modules ]] || depmod "$release"
echo "${action^}ed chtable for $release${root:+ below $root}"
[[ $action != install || -n $root || $release != "$(uname -r)" ]] ||
	echo "Load it with: sudo modprobe chtable"
