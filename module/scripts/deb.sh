#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build the packages chtable-dkms and chtctl in build/deb/.

. "$(dirname "$0")/files.sh"

version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$SCRIPTS/dkms.conf")
out=$TOP/build/deb
# The project has no address of its own, so the default is one that is reserved for examples.
maintainer="${DEBFULLNAME:-The chtable authors} <${DEBEMAIL:-chtable@example.org}>"

changelog()
{
	cat <<-EOF
		chtable ($version) unstable; urgency=medium

		  * Package chtable $version. Its git history lists the changes.

		 -- $maintainer  $(date -Ru ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})
	EOF
}

# package NAME ARCHITECTURE: pack $out/NAME, with more control fields on standard input.
package()
{
	local root=$out/$1

	mkdir -p "$root"/{DEBIAN,"usr/share/doc/$1"}
	install -m 644 -t "$root/usr/share/doc/$1" "$SCRIPTS/copyright"
	changelog | gzip -9n >"$root/usr/share/doc/$1/changelog.gz"
	(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
	cat >"$root/DEBIAN/control" <<-EOF
		Package: $1
		Source: chtable
		Version: $version
		Architecture: $2
		Maintainer: $maintainer
		Priority: optional
		Installed-Size: $(du -sk "$root/usr" | cut -f1)
		$(cat)
	EOF
	dpkg-deb --root-owner-group --build "$root" "$out"
	rm -r "$root"
}

# hook NAME: a maintainer script of chtable-dkms, from standard input.
hook()
{
	{ printf '#!/bin/sh\nset -e\n'; cat; } |
		install -D /dev/stdin "$out/chtable-dkms/DEBIAN/$1"
}

command -v dpkg-deb >/dev/null || die "this needs dpkg-deb"
rm -rf "$out"

source=$out/chtable-dkms/usr/src/chtable-$version
copy_source "$source"
copy_headers "$source/module"
install -m 644 -t "$source" "$SCRIPTS/dkms.conf"
install -D -t "$source/module/scripts" "$SCRIPTS"/{devel,keep-symbols}.sh
install -m 644 -t "$source/module/scripts" "$SCRIPTS"/chtable*.mk
install -D -m 644 -t "$source/module/include/switch/linux" "$TOP"/module/include/switch/linux/*.h
install_drgn_helper "$out/chtable-dkms/usr"
install_manual "$out/chtable-dkms/usr/share/doc/chtable-dkms"
hook postinst <<-EOF
	[ "\$1" != configure ] ||
	    /usr/lib/dkms/common.postinst chtable $version /usr/share/chtable-dkms "" "\$2"
EOF
hook prerm <<-EOF
	[ -z "\$(dkms status -m chtable -v $version)" ] || dkms remove -m chtable -v $version --all
EOF
package chtable-dkms all <<-EOF
	Section: kernel
	Depends: dkms (>= 3.0)
	Suggests: chtctl, python3-drgn
	Description: clustered hash table for kernel modules
	 A hash table with RCU readers and incremental resize. DKMS builds it for
	 each kernel, with the headers and symbols that other modules need. The
	 package also holds the manual, and a drgn helper for crash dumps.
EOF

install_tool "$out/chtctl/usr"
strip --remove-section=.comment --remove-section=.note "$out/chtctl/usr/sbin/chtctl"
install -D -m 644 -t "$out/chtctl/usr/share/doc/chtctl" "$TOP"/Documentation/{chtctl,device}.rst
gzip -9n "$out/chtctl/usr/share/man/man8/chtctl.8"
package chtctl "$(dpkg --print-architecture)" <<-EOF
	Section: admin
	Depends: libc6 (>= $(getconf GNU_LIBC_VERSION | cut -d' ' -f2))
	Recommends: chtable-dkms
	Description: command line of the chtable device
	 chtctl creates, fills and inspects the tables of /dev/chtable, which keep
	 keys and values in the kernel. It loads them from tab-separated text and
	 from CSV. The package also holds the header that declares the ioctls.
EOF
