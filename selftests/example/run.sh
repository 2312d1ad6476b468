#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build Documentation/examples, the README's module and the test of typed tables as a user
# would, and run them on $KERNEL.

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

cp -r "$TOP/Documentation/examples" "$TOP/selftests/example/typed" "$TMP"
# The kernels that we build have no netlink, which one example uses.
peers=(--module "$TMP/examples/peers.ko")
if ! grep -qx CONFIG_NET=y "$kernel/build/.config"; then
	sed -i 's/ peers\.o//' "$TMP/examples/Kbuild"
	peers=()
fi
for name in examples typed; do
	"$SCRIPTS/kbuild.sh" "$kernel/build" -s M="$TMP/$name" \
		CHTABLE_MK="$TMP/chtable/chtable.mk" W=1 KCFLAGS=-Werror
done

# block LANGUAGE TEXT: the README's block of code that has TEXT in it.
block()
{
	awk -v start="$1" -v text="$2" 'BEGIN { RS = "```" }
		$1 == start && index($0, text) { print substr($0, length(start) + 2) }' "$TOP/README.md"
}

mkdir "$TMP/readme"
block c module_init >"$TMP/readme/flows.c"
block make flows.o | sed "s|/lib/modules/[^/]*|$TMP|" >"$TMP/readme/Kbuild"
"$SCRIPTS/kbuild.sh" "$kernel/build" -s M="$TMP/readme" W=1 KCFLAGS=-Werror

built=
[[ ${CONFIG_CHTABLE_DEBUGFS-y} == y ]] || built=no-debugfs
"$VM/selftests.sh" --dir example --suite example --options "$built" \
	--module "$TMP/examples/flow_cache.ko" --module "$TMP/examples/recipes.ko" \
	"${peers[@]}" --module "$TMP/typed/typed.ko" \
	--module "$TMP/readme/flows.ko"
