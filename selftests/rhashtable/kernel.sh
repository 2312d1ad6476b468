#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build the newest kernel with all of its rhashtables on chtable, and let real programs
# drive them in a guest.

. "$(dirname "$0")/../vm/lib.sh"

dir=$BUILD/rhashtable
image=$dir/build/arch/x86/boot/bzImage

build()
{
	"$VM/scratch-tree.sh" "$dir" newest
	cd "$dir"
	make -s -C "$TOP" add-to-kernel KSRC="$dir/linux"
	"$VM/build-kernel.sh" config rhashtable "$dir/linux"
	make -s -C linux O="$dir/build" ARCH=x86_64 -j"$(nproc)" bzImage
}

# Only the original itself and the users that the manual lists may call it.
all_are_switched()
{
	cd "$dir/build"
	find . -name '*.o' ! -name '*vmlinux*.o' -exec nm -uA {} + 2>/dev/null |
		sed -En 's/:.* U _*(rh(ash|l)table_|rht_bucket).*//p' | sort -u >"$dir/originals"
	diff - "$dir/originals" <<<./kernel/bpf/hashtab.o
}

drive()
{
	local tools

	tools=$("$VM/fetch.sh" network)
	"$VM/selftests.sh" --dir rhashtable --dir migration --suite rhashtable --image "$image" \
		--file "$tools/tools.tar"
}

run()
{
	passed=0 failed=0
	tally "the kernel builds" build
	tally "every other user is switched" all_are_switched
	tally "programs drive its tables" drive
	finish_suite test-rhashtable $passed $failed 0
}

forget_make
mkdir -p "$dir"
locked "$dir" run
