#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# kunit.sh [--newest] [ARGUMENT...]: run the KUnit suites under UML. The arguments
# go to "kunit.py run". With $MACHINE, run them on that architecture under QEMU.
#
# --newest	use the newest kernel in place of 6.12, and give UML two CPUs

. "$(dirname "$0")/lib.sh"

newest=
if [[ ${1-} == --newest ]]; then
	newest=newest
	shift
fi

dir=$BUILD/kunit${newest:+-newest}${MACHINE:+-$MACHINE}
kunit=$dir/linux/tools/testing/kunit/kunit.py
log=$dir/out/test.log

# count WORD: the number after WORD in kunit.py's summary.
count()
{
	if [[ $summary =~ $1:\ ([0-9]+) ]]; then
		echo "${BASH_REMATCH[1]}"
	else
		echo 0
	fi
}

on_uml()
{
	# kunit.py turns on a PCI driver that warns at every boot.
	"$kunit" run --kunitconfig={"$TOP/kunit","$VM/uml.config"} \
		--kconfig_add=CONFIG_{UML_PCI_OVER_VIRTIO,VIRTIO_UML}=n "$@"
}

on_two_cpus()
{
	on_uml --kconfig_add={CONFIG_SMP=y,CONFIG_NR_CPUS=2} \
		--kernel_args={ncpus=2,seccomp=on} "$@" || return
	grep -q 'Brought up 1 node, 2 CPUs' "$log" || { say "UML did not start two CPUs"; false; }
}

# From allnoconfig, which builds in half the time of kunit.py's configuration.
on_qemu()
{
	local kbuild=(make -s -C "$dir/linux" O="$dir/out" ARCH="$arch" CROSS_COMPILE="$triplet-")

	cat "$VM"/{machine,"$MACHINE"}.config >"$dir/wanted.config" &&
		"${kbuild[@]}" KCONFIG_ALLCONFIG="$dir/wanted.config" allnoconfig &&
		"${kbuild[@]}" -j"$(nproc)" "$image" &&
		"$kunit" exec --arch="$arch" "$@"
}

run()
{
	local status=0 summary failed

	"$VM/graft.sh" "$dir" "$newest"
	[[ -d $dir/out ]] || say "The first build of the kernel takes minutes"
	rm -f "$log"
	"$runner" --build_dir="$dir/out" --timeout="${TIMEOUT:-900}" "$@" </dev/null || status=$?
	[[ -f $log ]] || die "the kernel did not run"

	summary=$("$kunit" parse "$log" | grep 'Testing complete' || true)
	failed=$(($(count failed) + $(count crashed) + $(count errors)))
	((status == 0 || failed > 0)) || failed=1
	"$VM/check-log.sh" "$log" || failed=$((failed + 1))
	((failed == 0)) || say "The kernel log is in $log"
	finish_suite "kunit${newest:+-newest}${MACHINE:+ on $MACHINE}" \
		"$(count passed)" "$failed" "$(count skipped)"
}

case ${MACHINE-} in
'')	;;
i386)	arch=i386 triplet=i686-linux-gnu image=bzImage qemu=x86 ;;
arm64)	arch=arm64 triplet=aarch64-linux-gnu image=Image.gz qemu=arm ;;
s390x)	arch=s390 triplet=s390x-linux-gnu image=bzImage qemu=misc ;;
*)	die "unknown MACHINE '$MACHINE'; try i386, arm64 or s390x" ;;
esac

forget_make
export PYTHONUNBUFFERED=1
"$VM/apt.sh" install make gcc libc6-dev flex bison bc python3
runner=on_uml
[[ -z $newest ]] || runner=on_two_cpus
if [[ -n ${MACHINE-} ]]; then
	"$VM/apt.sh" install "gcc-$triplet" "qemu-system-$qemu" perl
	runner=on_qemu
fi
locked "$dir" run "$@"
