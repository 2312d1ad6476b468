#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build "make qualify" for $KERNEL, and run the result in a guest as a user would.

. "$(dirname "$0")/../../vm/lib.sh"

dir=$BUILD/qualify-$KERNEL

forget_make
kernel=$(kernel_dir)
"$TOP/selftests/bench/qualify/build.sh" "$kernel/build" "$dir" -s -j"$(nproc)"

# Little memory, since the test fills it, and kmemleak visits all of it.
options=(--image "$kernel/vmlinuz" --cpus 2 --append mem=512M --suite qualify --dir bench/qualify)
for file in "$dir"/*; do
	options+=(--file "$file")
done
# Only this kernel can make an allocation fail, and find a leak.
if [[ $KERNEL == debug ]]; then
	"$VM/selftests.sh" "${options[@]}" --dir faults qualify failslab leaks
else
	"$VM/selftests.sh" "${options[@]}" report qualify
fi
