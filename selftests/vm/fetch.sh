#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Print the directory of a cache entry, filling it first if need be.
#
# fetch.sh kernel NAME	holds vmlinuz, and build/ to build modules against
# fetch.sh source	holds linux/, the kernel source
# fetch.sh busybox	holds busybox
# fetch.sh words	holds words
# fetch.sh root	holds root.tar, a small Debian with DKMS and no kernel
#
# Packages are unpacked, not installed: installing a kernel's headers pulls in
# its image and alters the machine's boot set-up.

. "$(dirname "$0")/lib.sh"

SOURCE=linux-source-6.12

# with_lists COMMAND...: if it fails, refresh the package lists and try again.
with_lists()
{
	local output

	if ! output=$("$@" 2>/dev/null); then
		"$VM/apt.sh" update
		output=$("$@") || die "failed with fresh package lists too: $*"
	fi
	[[ -z $output ]] || echo "$output"
}

# depends PACKAGE PATTERN: the dependencies of PACKAGE that match.
depends()
{
	LC_ALL=C apt-cache depends "$1" | sed -n 's/^ *Depends: //p' |
		grep -E "$2"
}

download()
{
	with_lists apt-get -qq download "$@" >/dev/null
}

# unpack PACKAGE [PATTERN]: unpack a download, or the part of it that matches.
unpack()
{
	dpkg-deb --fsys-tarfile "$1"_*.deb | tar -x --no-same-owner --wildcards "${@:2}"
}

# Download what the metapackages for a flavour name today. It is one step, so
# that refreshing the lists cannot leave us with parts of two versions.
download_kernel()
{
	local headers parts

	headers=$(depends "linux-headers-$1" '^linux-headers-') &&
		parts=$(depends "$headers" '^linux-(headers|kbuild)-') &&
		rm -f ./*.deb &&
		xargs apt-get -qq download "$headers" "${headers/headers/image}" \
			<<<"$parts"
}

# The fill_*() functions run in an empty directory that then becomes $entry.

fill_stock_kernel()
{
	local deb headers

	with_lists download_kernel "$1"
	for deb in *.deb; do
		case $deb in
		linux-image-*)	unpack "${deb%%_*}" './boot/vmlinuz-*' ;;
		*)		unpack "${deb%%_*}" ;;
		esac
	done
	headers=(usr/src/linux-headers-*-amd64)
	sed -i "s|/usr/src/|$entry/usr/src/|" "${headers[0]}/Makefile"
	ln -s "${headers[0]}" build
	ln -s boot/vmlinuz-* vmlinuz
}

fill_source()
{
	"$VM/apt.sh" install xz-utils
	download $SOURCE
	unpack $SOURCE "./usr/src/$SOURCE.tar.xz"
	tar -x --no-same-owner -I 'xz -T0' -f "usr/src/$SOURCE.tar.xz"
	mv $SOURCE linux
	rm -r usr
}

# fill_file PACKAGE PATTERN NAME
fill_file()
{
	download "$1"
	unpack "$1" -O "$2" >"$3"
}

fill_busybox()
{
	fill_file busybox-static '*/bin/busybox' busybox
	chmod +x busybox
}

# From the Debian archives that this machine's apt uses.
fill_root()
{
	"$VM/apt.sh" install mmdebstrap uidmap
	"$VM/apt.sh" update
	# shellcheck disable=SC2016
	apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' |
		sort -u | mmdebstrap --quiet --variant=apt --include=dkms,git,libc6-dev,pahole \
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
	rm -f ./*.deb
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
	6.12-rt)	cached "kernel-$1" fill_stock_kernel 6.12-rt-amd64 ;;
	6.12)		cached "kernel-$1" fill_stock_kernel 6.12-amd64 ;;
	6.1-rt)		cached "kernel-$1" fill_stock_kernel rt-amd64 ;;
	6.1)		cached "kernel-$1" fill_stock_kernel amd64 ;;
	debug | kcsan)	built_kernel "$1" ;;
	*)		die "unknown KERNEL '$1'; try 6.12-rt, 6.12, 6.1-rt, 6.1, debug or kcsan" ;;
	esac
}

[[ $CACHE != *[[:space:]:\|\&]* ]] ||
	die "kbuild cannot work in '$CACHE'; set XDG_CACHE_HOME to a plainer path"

case ${1-} in
kernel)		kernel "${2-}" ;;
source)		cached $SOURCE fill_source ;;
busybox)	cached busybox fill_busybox ;;
words)		cached words fill_file wamerican-huge \
			./usr/share/dict/american-english-huge words ;;
root)		cached root fill_root ;;
*)		die "usage: fetch.sh kernel NAME | source | busybox | words | root" ;;
esac
