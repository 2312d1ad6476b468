#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# kunit.sh [ARGUMENT...]: run the KUnit suites under UML. The arguments go to
# "kunit.py run".

. "$(dirname "$0")/lib.sh"

dir=$BUILD/kunit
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

run()
{
	local status=0 summary failed

	"$VM/graft.sh" "$dir"
	[[ -d $dir/out ]] || say "The first build of the UML kernel takes minutes"
	rm -f "$log"

	# kunit.py turns on a PCI driver that warns at every boot.
	"$kunit" run --kunitconfig="$TOP/kunit" --build_dir="$dir/out" \
		--kconfig_add=CONFIG_UML_PCI_OVER_VIRTIO=n \
		--timeout="${TIMEOUT:-900}" "$@" </dev/null || status=$?
	[[ -f $log ]] || die "the UML kernel did not run"

	summary=$("$kunit" parse "$log" | grep 'Testing complete' || true)
	failed=$(($(count failed) + $(count crashed) + $(count errors)))
	((status == 0 || failed > 0)) || failed=1
	"$VM/check-log.sh" "$log" || failed=$((failed + 1))
	((failed == 0)) || say "The kernel log is in $log"
	finish_suite kunit "$(count passed)" "$failed" "$(count skipped)"
}

forget_make
export PYTHONUNBUFFERED=1
"$VM/apt.sh" install make gcc libc6-dev flex bison bc python3
locked "$dir" run "$@"
