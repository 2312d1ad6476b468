#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Dump the memory of a guest, and compare what the drgn helper reads there with what the
# guest's debugfs said. $KERNEL must be a stock kernel of 6.10 or later.

. "$(dirname "$0")/../vm/lib.sh"

HERE=$TOP/selftests/drgn
# More than the guest has, whatever the size of its initramfs.
DUMP_BYTES=$((512 << 20))

# await COMMAND...: for as long as the guest runs.
await()
{
	until "$@"; do
		kill -0 "$guest" 2>/dev/null || die "the guest ended early"
		sleep 0.2
	done
}

dumped()
{
	[[ -f $TMP/dump && $(stat -c %s "$TMP/dump") == "$DUMP_BYTES" ]]
}

"$VM/apt.sh" install python3-drgn
export KERNEL
make_tmp
mkfifo "$TMP"/{monitor,resume}.{in,out}
: >"$TMP/said"

"$VM/run.sh" --log "$BUILD/drgn-$KERNEL.log" --test-modules selftests/drgn \
	--cpus 2 --memory 256 --append nokaslr --command 'sh guest.sh' \
	--qemu -monitor --qemu "pipe:$TMP/monitor" \
	--qemu -chardev --qemu "pipe,id=resume,path=$TMP/resume" \
	--qemu -device --qemu isa-serial,index=2,chardev=resume \
	-- "$HERE/guest.sh" >"$TMP/said" &
guest=$!

await grep -qx ready "$TMP/said"
# Opened for reading too, so that these do not block if the guest has gone.
printf 'stop\npmemsave 0 %d "%s"\ncont\n' $DUMP_BYTES "$TMP/dump" 1<>"$TMP/monitor.in"
await dumped
echo 1<>"$TMP/resume.in"
wait $guest

# Debian's drgn is for Debian's Python.
dump_test=(/usr/bin/python3 -B "$HERE/dump_test.py")
export PYTHONPATH=$TOP/module/tools/drgn
passed=0 failed=0
for name in $("${dump_test[@]}" --list); do
	tally "$name" "${dump_test[@]}" "$name" "$TMP/dump" "$TMP/said" "$BUILD/$KERNEL/chtable.ko"
done
finish_suite "drgn on $KERNEL" $passed $failed 0
