#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Build Documentation/examples as a user's module would be, and run it on $KERNEL.

. "$(dirname "$0")/../vm/lib.sh"

forget_make
kernel=$(kernel_dir)
make_tmp

options=()
for name in "${!CONFIG_CHTABLE_@}"; do
	options+=("$name=${!name}")
done
"$SCRIPTS/build-module.sh" "$kernel/build" "$BUILD/$KERNEL" -s -j"$(nproc)" "${options[@]}"
"$SCRIPTS/devel.sh" add "$TMP/chtable" "$BUILD/$KERNEL/Module.symvers"

cp -r "$TOP/Documentation/examples" "$TMP"
make -s -C "$kernel/build" M="$TMP/examples" CHTABLE_MK="$TMP/chtable/chtable.mk" \
	W=1 KCFLAGS=-Werror

built=
[[ ${CONFIG_CHTABLE_DEBUGFS-y} == y ]] || built=no-debugfs
"$VM/selftests.sh" --dir example --suite example --options "$built" \
	--module "$TMP/examples/flow_cache.ko"
