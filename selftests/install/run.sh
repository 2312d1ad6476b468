#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Install from the packages, and from a git URL of the last commit, each in a
# scratch root. Build the example there, and run what was installed in a guest.

. "$(dirname "$0")/../vm/lib.sh"

here=$TOP/selftests/install

# As root of a private namespace, whose mounts end with it.
as_root()
{
	if ((EUID == 0)); then
		unshare --mount "$@"
	else
		unshare --mount --map-root-user "$@"
	fi
}

# inside STEP: run a step of inside.sh in $root, which sees the kernel's headers only.
inside()
{
	# shellcheck disable=SC2016
	as_root sh -ec 'mount --rbind /dev "$1/dev"; mount --rbind /proc "$1/proc"
		mount --bind -o ro "$2" "$1$2"
		exec env -i PATH=/usr/local/sbin:/usr/sbin:/usr/bin:/sbin:/bin HOME=/root \
			chroot "$1" bash /root/inside.sh "$3" "$4"' \
		- "$root" "$kernel" "$release" "$1" </dev/null
}

make_root()
{
	root=$TMP/$1
	mkdir -p "$root$kernel"
	as_root tar -x --no-same-owner --exclude='./dev/*' -C "$root" -f "$tarball"
	mkdir -p "$root/lib/modules/$release"
	ln -s "$kernel/build" "$root/lib/modules/$release/build"
	cp -r "$here/inside.sh" "$TOP/Documentation/examples" "$BUILD"/deb/*.deb "$root/root"
	git clone -q --bare --no-local "$TOP" "$root/root/chtable.git"
}

# The guest has no libraries, so the tool brings those of its root.
in_guest()
{
	local out=$root/root/out

	CHTABLE_TALLY='' "$VM/selftests.sh" --dir example --suite install \
		--image "$kernel/vmlinuz" --module "$out/chtable.ko" --module "$out/flow_cache.ko" \
		flow_cache
	# shellcheck disable=SC2016
	"$VM/run.sh" --image "$kernel/vmlinuz" --module "$out/chtable.ko" --command '
		tool() { ./ld-linux-x86-64.so.2 --library-path . ./chtctl "$@"; }
		tool create t && tool put t sky blue && [ "$(tool get t sky)" = blue ]' \
		-- "$out"/{chtctl,ld-linux-x86-64.so.2,libc.so.6}
}

# What a user installs must not lean on the tests.
without_tests()
{
	local copy=$TMP/copy

	mkdir "$copy"
	tar -c -C "$TOP" --anchored --exclude=./{selftests,kunit,build,.git} . | tar -x -C "$copy"
	make -s -j"$(nproc)" -C "$copy" KDIR="$kernel/build"
	make -s -C "$copy" KDIR="$kernel/build" DESTDIR="$TMP/stage" install
	make -s -C "$copy" deb
	test -s "$TMP/stage/lib/modules/$release/updates/chtable.ko"
	[[ $(find "$copy/build/deb" -name '*.deb' | wc -l) == 2 ]]
}

# Warnings count too.
pass_lintian()
{
	lintian --allow-root --fail-on error,warning "$BUILD"/deb/*.deb
}

forget_make
kernel=$(kernel_dir)
release=$(sed -n 's/^#define UTS_RELEASE "\(.*\)"/\1/p' \
	"$kernel/build/include/generated/utsrelease.h")
tarball=$("$VM/fetch.sh" root)/root.tar
"$VM/apt.sh" install debhelper dh-dkms git libc6-dev lintian
make -s -C "$TOP" deb
make_tmp

passed=0 failed=0
tally "a copy without the tests builds, installs and packs" without_tests
tally "lintian finds no fault in the packages" pass_lintian
tally "bash completes chtctl's words" "$here/completion.sh" "$TMP/stage/usr/local"

make_root packages
tally "the packages install" inside install_packages
tally "a second module builds against them" inside build_example
tally "they work in a guest" in_guest
tally "DKMS builds a module that depends on them" inside build_example_with_dkms
tally "they are removed without a trace" inside remove_packages

make_root git
tally "DESTDIR takes all of an installation" inside install_staged
tally "a clone installs" inside install_clone
tally "a second module builds against it" inside build_example
tally "it works in a guest" in_guest
tally "it is removed without a trace, and without headers" inside uninstall_clone
finish_suite test-install $passed $failed 0
