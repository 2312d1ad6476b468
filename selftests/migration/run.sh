#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Add chtable to a scratch copy of the kernel's source, and boot that with it as a
# module. Then convert System V IPC's key table, build it in, and boot again.

. "$(dirname "$0")/../vm/lib.sh"

dir=$BUILD/migration
image=$dir/build/arch/x86/boot/bzImage

kbuild()
{
	make -s -C "$dir/linux" O="$dir/build" ARCH=x86_64 -j"$(nproc)" "$@"
}

copy_source()
{
	"$VM/scratch-tree.sh" "$dir" 6.12
	(cd "$source/linux" && cp --parents "${converted[@]}" "$dir/linux")
}

ipc_test()
{
	CHTABLE_TALLY='' "$VM/selftests.sh" --dir migration --suite migration --image "$image" "$@"
}

as_module()
{
	# Twice, as an upgrade would.
	make -s -C "$TOP" add-to-kernel KSRC="$dir/linux"
	touch linux/lib/chtable/module/device-old.c
	make -s -C "$TOP" add-to-kernel KSRC="$dir/linux"
	[[ $(cat linux/lib/{Kconfig,Makefile} | grep -c chtable) == 2 ]]
	[[ ! -e linux/lib/chtable/module/device-old.c ]]
	make -s -C linux O="$dir/unbuilt" ARCH=x86_64 clean
	"$VM/build-kernel.sh" config ipc "$dir/linux"
	kbuild bzImage modules
	CHTABLE_TALLY='' "$VM/selftests.sh" --suite migration --image "$image" \
		--module "$dir/build/lib/chtable/chtable.ko" model
}

convert()
{
	rm -f "$image"
	(cd linux && spatch --very-quiet --sp-file "$TOP/Documentation/rhashtable.cocci" \
		--no-includes --in-place "${converted[@]}")
	linux/scripts/config --file build/.config --enable CHTABLE
	kbuild olddefconfig
	kbuild bzImage
	nm -u build/ipc/*.o >symbols
	grep -q chtable_insert symbols
	! grep rhashtable symbols
}

run()
{
	cd "$dir"
	copy_source
	passed=0 failed=0
	tally "in the tree, as a module" as_module
	tally "the IPC test passes on rhashtable" ipc_test
	tally "the patch converts ipc/" convert
	tally "the IPC test passes on chtable" ipc_test
	finish_suite test-migration $passed $failed 0
}

forget_make
"$VM/apt.sh" install coccinelle
source=$("$VM/fetch.sh" source)
converted=(ipc/{util,msg,sem,shm}.c include/linux/ipc{,_namespace}.h)
mkdir -p "$dir"
locked "$dir" run
