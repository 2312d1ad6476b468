#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build the packages chtable-dkms and chtctl in build/deb/.

. "$(dirname "$0")/files.sh"

version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$SCRIPTS/dkms.conf")
# The project has no address of its own, so the default is one that is reserved for examples.
maintainer="${DEBFULLNAME:-The chtable authors} <${DEBEMAIL:-chtable@example.org}>"

command -v dh_dkms >/dev/null || die "this needs debhelper: sudo apt install debhelper dh-dkms"
rm -rf "$BUILD/deb"
install -D -m 644 -t "$BUILD/deb/debian" "$SCRIPTS/copyright"
cd "$BUILD/deb"

cat >debian/changelog <<-EOF
	chtable ($version) unstable; urgency=medium

	  * Package chtable $version. Its git history lists the changes.

	 -- $maintainer  $(date -Ru ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})
EOF
cat >debian/control <<-EOF
	Source: chtable
	Maintainer: $maintainer
	Priority: optional
	Build-Depends: debhelper-compat (= 13)
	Rules-Requires-Root: no

	Package: chtable-dkms
	Architecture: all
	Section: kernel
	Depends: dkms (>= 3.0), \${misc:Depends}
	Suggests: chtctl, python3-drgn
	Description: clustered hash table for kernel modules
	 A hash table with RCU readers and incremental resize. DKMS builds it for
	 each kernel, with the headers and symbols that other modules need. The
	 package also holds the manual, and a drgn script for crash dumps.

	Package: chtctl
	Architecture: any
	Section: admin
	Depends: \${shlibs:Depends}
	Recommends: chtable-dkms
	Description: command line of the chtable device
	 chtctl creates, fills and inspects the tables of /dev/chtable, which keep
	 keys and values in the kernel. It loads them from tab-separated text and
	 from CSV. The package also holds the header that declares the ioctls.
EOF

copy_dkms_source "debian/chtable-dkms/usr/src/chtable-$version"
install_drgn_helper debian/chtable-dkms/usr
install_manual debian/chtable-dkms/usr/share/doc/chtable-dkms
install_tool debian/chtctl/usr
install -D -m 644 -t debian/chtctl/usr/share/doc/chtctl "$TOP"/Documentation/{chtctl,device}.rst

export DEB_RULES_REQUIRES_ROOT=no
dh_dkms -p chtable-dkms -- "$SCRIPTS/dkms.conf"
dh_installdocs
dh_installchangelogs
# The pages of the manual link to each other by name.
dh_compress -XREADME -XDocumentation/ -X.rst
dh_strip --no-automatic-dbgsym
dh_shlibdeps
dh_installdeb
dh_gencontrol
dh_md5sums
dh_builddeb --destdir=.
rm -r debian
