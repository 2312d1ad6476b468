#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build the newest kernel with all of its rhashtables on chtable, and let real programs
# drive them in a guest. Then do so while allocations that cannot sleep fail, and expect
# the same of that kernel and of its twin on the original rhashtable.

. "$(dirname "$0")/../vm/lib.sh"

dir=$BUILD/rhashtable
image=arch/x86/boot/bzImage

build()
{
	"$VM/scratch-tree.sh" "$dir" newest
	cd "$dir"
	make -s -C "$TOP" add-to-kernel KSRC="$dir/linux"
	"$VM/build-kernel.sh" config rhashtable "$dir/linux"
	make -s -C linux O="$dir/build" ARCH=x86_64 -j"$(nproc)" bzImage
}

# A copy, so that only the users of rhashtable are compiled again.
build_twin()
{
	cd "$dir"
	[[ -d twin ]] || cp -a build twin
	sed 's/^\(CONFIG_CHTABLE_RHASHTABLE_ALL\)=y/\1=n/' build/.config >twin/.config
	make -s -C linux O="$dir/twin" ARCH=x86_64 -j"$(nproc)" olddefconfig bzImage
	nm -u twin/ipc/util.o >symbols
	! grep chtable symbols
}

# Only the original itself and the users that the manual lists may call it.
all_are_switched()
{
	cd "$dir/build"
	find . -name '*.o' ! -name '*vmlinux*.o' -exec nm -uA {} + 2>/dev/null |
		sed -En 's/:.* U _*(rh(ash|l)table_|rht_bucket).*//p' | sort -u >"$dir/originals"
	printf './%s.o\n' kernel/bpf/hashtab security/apparmor/{apparmorfs,policy,policy_unpack} |
		sort | diff - "$dir/originals"
}

# guest KERNEL SUITE ARGUMENT...
guest()
{
	local tools

	tools=$("$VM/fetch.sh" network)
	"$VM/selftests.sh" --image "$dir/$1/$image" --suite "$2" --file "$tools/tools.tar" \
		--file "$TOP/selftests/rhashtable/tools.sh" "${@:3}"
}

# press KERNEL
press()
{
	guest "$1" "pressure-$1" --dir pressure --dir migration begin nftables syscalls ipc end
}

run()
{
	passed=0 failed=0
	tally "the kernel builds" build
	tally "every other user is switched" all_are_switched
	tally "programs drive its tables" guest build rhashtable --dir rhashtable --dir migration
	tally "they need no allocation that cannot sleep" press build
	tally "its twin on rhashtable builds" build_twin
	tally "the twin gives the same results" press twin
	finish_suite test-rhashtable $passed $failed 0
}

forget_make
mkdir -p "$dir"
locked "$dir" run
