# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=bash
#
# The files that the installers copy.

. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"
umask 022

# copy_source DIR: what kbuild needs for the module.
copy_source()
{
	local part

	install -D -m 644 -t "$1" "$TOP/Kbuild"
	install -D -m 644 -t "$1/module" "$TOP"/module/{*.[ch],Kconfig}
	for part in layout resize core debugfs device rhashtable; do
		install -D -m 644 -t "$1/module/$part" "$TOP/module/$part"/*.[ch]
	done
}

# copy_headers DIR: into DIR/include.
copy_headers()
{
	# An unchanged header keeps its date, so that its users are not compiled again.
	install -C -D -m 644 -t "$1/include/linux" "$TOP"/module/include/linux/*.h
	install -C -D -m 644 -t "$1/include/uapi/linux" "$TOP"/module/include/uapi/linux/*.h
}

# copy_dkms_source DIR: all that dkms.conf needs beside it.
copy_dkms_source()
{
	copy_source "$1"
	copy_headers "$1/module"
	install -D -t "$1/module/scripts" "$SCRIPTS"/{devel,kbuild,keep-symbols}.sh
	install -m 644 -t "$1/module/scripts" "$SCRIPTS"/chtable*.mk
	install -D -m 644 -t "$1/module/include/switch/linux" "$TOP"/module/include/switch/linux/*.h
}

# install_tool PREFIX: chtctl, its manual page, its completion and the device's header.
install_tool()
{
	install -D "$TOP/build/chtctl-dynamic" "$1/sbin/chtctl"
	install -D -m 644 -t "$1/share/man/man8" "$TOP/build/chtctl.8"
	install -D -m 644 "$TOP/module/tools/chtctl/bash-completion.sh" \
		"$1/share/bash-completion/completions/chtctl"
	install -D -m 644 -t "$1/include/linux" "$TOP"/module/include/uapi/linux/*.h
}

# install_drgn_helper PREFIX: it belongs with the module, whose layout it knows.
install_drgn_helper()
{
	install -D -m 644 -t "$1/share/chtable" "$TOP/module/tools/drgn/chtable_drgn.py"
}

# install_manual DIR: the README and the pages that it links to, with their plots and examples.
install_manual()
{
	local file

	while IFS= read -r file; do
		install -D -m 644 "$TOP/$file" "$1/$file"
	done < <(cd "$TOP" && find README.md Documentation -type f ! -name '*.mod.c' \
		-regextype posix-extended -regex '.*(\.(md|rst|svg|cocci|[ch])|/Kbuild)')
}
