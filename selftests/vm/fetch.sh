#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Print the directory of a cache entry, filling it first if need be.
#
# fetch.sh kernel NAME		holds vmlinuz, and build/ to build modules against
# fetch.sh modules NAME		holds lib/modules/, with the modules of that stock kernel
# fetch.sh source [newest]	holds linux/, the source of 6.12 or of the newest kernel
# fetch.sh busybox		holds busybox
# fetch.sh dkms			holds dkms, the script
# fetch.sh words		holds words
# fetch.sh network		holds tools.tar, with nft, ip, bridge, ss and their libraries
# fetch.sh root			holds root.tar, a small Debian with DKMS and no kernel
#
# The newest kernel comes from Debian stable or its backports. All else comes
# from Debian 12 (bookworm), whichever system this machine runs.
#
# Packages are unpacked, not installed: installing a kernel's headers pulls in
# its image and alters the machine's boot set-up.

. "$(dirname "$0")/lib.sh"
. "$VM/archive.sh"

# The fill_*() functions run in an empty directory that then becomes $entry.

# fill_kernel RELEASE SERIES FLAVOUR: the highest version that begins with SERIES.
#
# The metapackages and the signed images follow an upload by days, and until then
# may name headers that the archive has dropped. So this uses neither.
fill_kernel()
{
	local headers parts image package

	open_archive "$1"
	headers=$(highest "^linux-headers-$2\.[^-]+(-[0-9]+)?-$3\$")
	parts=$(depends "$headers" '^linux-(headers|kbuild)-')
	for package in "$headers" $parts; do
		download "$package"
		unpack "$package"
	done
	sed -i "s|/usr/src/|$entry/usr/src/|" "usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" build

	# Newer kernels have their image in a package apart from their modules.
	image=${headers/headers/binary-unsigned}
	package_names | grep -Fx "$image" >/dev/null || image=${headers/headers/image}-unsigned
	download "$image"
	unpack "$image" -O '*/vmlinuz*' >vmlinuz

	[[ $1 == bookworm ]] || add_toolchain "$headers"
}

# fill_modules RELEASE KERNEL: the modules of the kernel in that directory.
fill_modules()
{
	local headers version package

	headers=$(readlink "$2/build")
	version=${headers#*/linux-headers-}
	open_archive "$1"
	package=$(package_names | grep -Fx -e "linux-modules-$version" ||
		package_names | grep -Fx "linux-image-$version-unsigned") ||
		die "the archive no longer has Linux $version; delete $2 to get a newer one"
	download "$package"
	unpack "$package" '*/lib/modules/*'
	[[ -d lib ]] || ln -s usr/lib lib
	# Newer kernels have these lists in another package, and depmod warns without them.
	touch "lib/modules/$version"/modules.{order,builtin,builtin.modinfo}
	"$VM/apt.sh" install kmod
	PATH=$PATH:/sbin depmod -b . "$version"
}

# wrap_program FILE: if it is a dynamically linked program, put a script in its
# place that runs it with the entry's own libraries.
wrap_program()
{
	local libraries=usr/lib/x86_64-linux-gnu
	local loader=$libraries/ld-linux-x86-64.so.2

	"$loader" --verify "./$1" || return 0
	mv "$1" "$1.elf"
	install /dev/stdin "$1" <<-EOF
		#!/bin/sh
		exec "$entry/$loader" --library-path "$entry/$libraries" \\
		    --argv0 "\$0" "$entry/$1.elf" "\$@"
	EOF
}

# add_toolchain HEADERS: the newest kernel needs a compiler and a C library that
# this machine may lack. Unpack them too, and make kbuild use them.
add_toolchain()
{
	local tools packages package files file

	tools=$(depends "$1" '^(gcc|linux-kbuild)-')
	# shellcheck disable=SC2086
	packages=$(with_dependencies $tools)
	for package in $packages; do
		download "$package"
		unpack "$package"
	done

	mapfile -t files < <(find usr/{bin,libexec,lib/linux-kbuild-*} -type f -executable)
	for file in "${files[@]}"; do
		wrap_program "$file"
	done

	# gcc looks here before it takes the machine's assembler.
	ln -sr usr/bin/x86_64-linux-gnu-as usr/libexec/gcc/x86_64-linux-gnu/as
	cat >>build/.kernelvariables <<-EOF
		override CROSS_COMPILE = $entry/usr/bin/x86_64-linux-gnu-
		PAHOLE = $entry/usr/bin/pahole
	EOF
}

# fill_source RELEASE [PACKAGE]
fill_source()
{
	local package

	open_archive "$1"
	package=${2:-$(depends linux-source '^linux-source-')}
	download "$package"
	mkdir linux
	unpack "$package" -O "./usr/src/$package.tar.xz" |
		tar -x --no-same-owner -I 'xz -T0' --strip-components=1 -C linux
}

# fill_file PACKAGE PATTERN NAME
fill_file()
{
	open_archive bookworm
	download "$1"
	unpack "$1" -O "$2" >"$3"
}

fill_busybox()
{
	fill_file busybox-static '*/bin/busybox' busybox
	chmod +x busybox
}

fill_network()
{
	local package

	open_archive bookworm
	for package in $(with_dependencies nftables iproute2); do
		download "$package"
		unpack "$package"
	done
	mv usr/sbin/nft sbin/bridge bin
	tar -cf tools.tar bin/{nft,ip,bridge,ss} {,usr/}lib/x86_64-linux-gnu/*.so*
	rm -rf ./*/
}

fill_root()
{
	"$VM/apt.sh" install mmdebstrap uidmap debian-archive-keyring
	sources bookworm | mmdebstrap --quiet --variant=apt --include=dkms,git,libc6-dev,pahole \
		--aptopt='Acquire::Check-Valid-Until "false"' bookworm root.tar -
}

# An entry appears by a rename, so one that exists is complete.
fill()
{
	[[ ! -d $entry ]] || return 0
	say "Fetching ${entry##*/} into $CACHE"
	rm -rf "$entry.part"
	mkdir "$entry.part"
	cd "$entry.part"
	"$@"
	printf '%s\n' ./*.deb >origin
	rm -rf ./*.deb apt
	mv -T "$entry.part" "$entry"
}

# cached NAME FILLER...
cached()
{
	entry=$CACHE/$1
	[[ -d $entry ]] || locked "$entry" fill "${@:2}" >&2
	echo "$entry"
}

# A change to the configuration makes a new entry.
built_kernel()
{
	local hash

	hash=$("$VM/build-kernel.sh" hash "$1")
	cached "kernel-$1-$hash" "$VM/build-kernel.sh" build "$1"
}

kernel()
{
	case $1 in
	6.12-rt)	cached "kernel-$1" fill_kernel bookworm 6.12 rt-amd64 ;;
	6.12)		cached "kernel-$1" fill_kernel bookworm 6.12 amd64 ;;
	6.1-rt)		cached "kernel-$1" fill_kernel bookworm 6.1 rt-amd64 ;;
	6.1)		cached "kernel-$1" fill_kernel bookworm 6.1 amd64 ;;
	newest-rt)	cached "kernel-$1" fill_kernel stable '[0-9]+' rt-amd64 ;;
	newest)		cached "kernel-$1" fill_kernel stable '[0-9]+' amd64 ;;
	debug | kcsan | clang)
			built_kernel "$1" ;;
	*)		die "unknown KERNEL '$1'; try 6.12, 6.1 or newest," \
				"each also with -rt, or debug, kcsan or clang" ;;
	esac
}

modules()
{
	local directory release=bookworm

	[[ $1 != @(debug|kcsan|clang) ]] || die "KERNEL=$1 has no modules of its own"
	[[ $1 != newest* ]] || release=stable
	directory=$(kernel "$1")
	# Named by the version, since the entry of the kernel may be replaced.
	cached "modules-$(readlink "$directory/build" | sed 's/.*linux-headers-//')" \
		fill_modules $release "$directory"
}

source_tree()
{
	case $1 in
	6.12)	cached linux-source-6.12 fill_source bookworm linux-source-6.12 ;;
	newest)	cached linux-source-newest fill_source stable ;;
	*)	die "unknown source '$1'; try 6.12 or newest" ;;
	esac
}

[[ $CACHE != *[[:space:]:\|\&]* ]] ||
	die "kbuild cannot work in '$CACHE'; set XDG_CACHE_HOME to a plainer path"

case ${1-} in
kernel)		kernel "${2-}" ;;
modules)	modules "${2-}" ;;
source)		source_tree "${2:-6.12}" ;;
busybox)	cached busybox fill_busybox ;;
dkms)		cached dkms fill_file dkms ./usr/sbin/dkms dkms ;;
words)		cached words fill_file wamerican-huge \
			./usr/share/dict/american-english-huge words ;;
network)	cached network fill_network ;;
root)		cached root fill_root ;;
*)		die "usage: fetch.sh kernel NAME | modules NAME | source [newest] |" \
			"busybox | dkms | words | network | root" ;;
esac
