#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# inside.sh RELEASE STEP: what a user would type, in the scratch root of run.sh.

set -euo pipefail
release=$1
modules=/lib/modules/$release
cd /root

# Nothing of ours is left in the system's directories.
no_trace()
{
	local left

	left=$(find /usr /lib/modules/ /var/lib/dkms -name '*cht[ac]*')
	[[ -z $left ]] || { echo "left behind: $left"; return 1; }
}

# has_manual DIR: it has the copyright file, and each page that the README links to.
has_manual()
{
	local pages page

	grep -q 'The chtable authors' "$1/copyright"
	pages=$(grep -o '(Documentation/[^)#]*' "$1/README.md" | tr -d '(')
	for page in $pages; do
		test -s "$1/$page"
	done
}

# The last of the README's steps finds the module. Only a guest may load it.
modprobe_finds_it()
{
	modprobe -S "$release" --show-depends chtable | grep /chtable.ko
}

install_packages()
{
	# The image's own rules would drop the manual.
	dpkg -i --path-include='/usr/share/man/*' --path-include='/usr/share/doc/*' ./*.deb
	dkms status | grep "^chtable/.*, $release, .*: installed"
	modprobe_finds_it
	test -s /usr/share/man/man8/chtctl.8.gz
	test -s /usr/share/doc/chtctl/chtctl.rst
	test -s /usr/share/bash-completion/completions/chtctl
	test -s /usr/share/chtable/chtable_drgn.py
	has_manual /usr/share/doc/chtable-dkms
}

remove_packages()
{
	dpkg --purge chtable-dkms chtctl
	no_trace
}

install_staged()
{
	local file command commands option

	git clone -q file:///root/chtable.git clone
	make -s -j"$(nproc)" -C clone KDIR="$modules/build" DESTDIR=/root/stage install
	no_trace
	cd stage
	for file in ".$modules"/{updates/chtable.ko,chtable/{Module.symvers,include/linux/chtable.h}} \
		usr/local/{sbin/chtctl,include/linux/chtable.h}; do
		test -s "$file"
	done
	commands=$(usr/local/sbin/chtctl --help | sed -n 's/^  \([a-z]*\) .*/\1/p')
	[[ $commands == *load* ]]
	for command in $commands; do
		grep -q "^\.BI\? $command\b" usr/local/share/man/man8/chtctl.8
	done
	for option in $(usr/local/sbin/chtctl --help | grep -o -- '--[a-z-]*'); do
		sed 's/\\-/-/g' usr/local/share/man/man8/chtctl.8 | grep -c -- "$option" >/dev/null
	done
	has_manual usr/local/share/doc/chtable
}

install_clone()
{
	make -s -C clone KDIR="$modules/build" install
	modprobe_finds_it
	# What follows must not lean on the checkout.
	mv clone moved
}

uninstall_clone()
{
	# The kernel's headers are often removed first.
	rm "$modules/build"
	make -s -C moved KDIR="$modules/build" uninstall
	no_trace
}

# Leaves in out/ what the guest needs.
build_example()
{
	make -s -C "$modules/build" M=/root/examples
	[[ $(modinfo -F depends examples/flow_cache.ko) == chtable ]]
	mkdir out
	cp -L examples/flow_cache.ko "$(modinfo -k "$release" -n chtable)" "$(command -v chtctl)" \
		/lib64/ld-linux-x86-64.so.2 /lib/x86_64-linux-gnu/libc.so.6 out
	[[ ! -e out/chtable.ko.xz ]] || xz -d out/chtable.ko.xz
}

build_example_with_dkms()
{
	install -D -t /usr/src/flows-1 examples/{Kbuild,*.c}
	cat >/usr/src/flows-1/dkms.conf <<-'EOF'
		PACKAGE_NAME="flows"
		PACKAGE_VERSION="1"
		BUILT_MODULE_NAME[0]="flow_cache"
		DEST_MODULE_LOCATION[0]="/updates"
		BUILD_DEPENDS[0]="chtable"
	EOF
	dkms install flows/1 -k "$release"
	modprobe -S "$release" --show-depends flow_cache | grep /chtable.ko
	dkms remove flows/1 --all
}

"$2"
