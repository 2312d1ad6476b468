#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh [NAME...]: judge these litmus tests, or all, by the kernel's memory model.
# The model is that of the source tree $KSRC, or else of 6.12, or of the newest
# kernel if $KERNEL asks for that.
#
# A test must give the verdict in its "Result:" line, and have no data race. A line
# that ends in "// needed: ORDERING" is one that the verdict depends on. For each
# ORDERING the test runs again with all those lines weakened, and must give
# "Sometimes".

. "$(dirname "$0")/../vm/lib.sh"

litmus=$TOP/selftests/litmus
mark='// needed: '

find_model()
{
	local source=${KSRC-} version=6.12

	if [[ -z $source ]]; then
		[[ $KERNEL != newest* ]] || version=newest
		source=$("$VM/fetch.sh" source "$version")/linux
	fi
	need_file "$source/tools/memory-model/linux-kernel.cfg"
	echo "$source/tools/memory-model"
}

# orderings FILE: what its marks name, each once.
orderings()
{
	sed -n "s|.*$mark||p" "$1" | awk '!seen[$0]++'
}

# weaken_line LINE: keep its access, if it has one, but not its ordering.
weaken_line()
{
	sed -E 's/\b(smp_[rw]mb|spin_(un)?lock|rcu_read_(un)?lock|synchronize_rcu)\(\w*\);//
		s/\brcu_assign_pointer\(/WRITE_ONCE(/
		s/\bsmp_store_release\(/WRITE_ONCE(*/
		s/\bsmp_load_acquire\(/READ_ONCE(*/
		s/ \+ \((\w+) \^ \1\)//' <<<"$1"
}

# weaken FILE ORDERING
weaken()
{
	local line weaker

	while IFS= read -r line; do
		weaker=$line
		if [[ $line == *"$mark$2" ]]; then
			weaker=$(weaken_line "$line")
			[[ $weaker != "$line" ]] || die "no ordering to take out of: $line"
		fi
		printf '%s\n' "$weaker"
	done <"$1"
}

# fail MESSAGE: with what herd7 said.
fail()
{
	sed 's/^/# /' "$TMP/log"
	die "$1"
}

# judge FILE VERDICT
judge()
{
	local verdict

	(cd "$model" && herd7 -conf linux-kernel.cfg "$1") >"$TMP/log" 2>&1 || fail "herd7 failed"
	# A test that deadlocks has no execution, and herd7 calls that "Never".
	verdict=$(awk '$1 == "Observation" && $4 + $5 > 0 { print $3 }' "$TMP/log")
	[[ -n $verdict ]] || fail "herd7 found no execution"
	[[ $verdict == "$2" ]] || fail "the verdict is '$verdict', not '$2'"
}

try_test()
{
	judge "$1" "$(sed -n 's/^ \* Result: //p' "$1")"
	! grep -q '^Flag ' "$TMP/log" || fail "the model flags a fault"
	# Only a weakened variant shows that the condition can be met at all.
	grep -qF "$mark" "$1" || die "no ordering is marked as needed"
}

# try_variant FILE ORDERING
try_variant()
{
	weaken "$1" "$2" >"$TMP/variant.litmus"
	judge "$TMP/variant.litmus" Sometimes
}

(($#)) || set -- "$litmus"/*.litmus
names=()
for name; do
	name=$(basename -- "$name" .litmus)
	[[ -f $litmus/$name.litmus ]] || die "no litmus test is called '$name'"
	names+=("$name")
done

echo 'TAP version 13'
if ! command -v herd7 >/dev/null; then
	echo '1..0 # SKIP herd7 is not installed'
	skip_suite litmus ${#names[@]}
fi

model=$(find_model)
echo "# herd7 $(herd7 -version), with $model"
make_tmp

passed=0 failed=0
for name in "${names[@]}"; do
	file=$litmus/$name.litmus
	tally "$name" try_test "$file"
	mapfile -t needed < <(orderings "$file")
	for ordering in "${needed[@]}"; do
		tally "$name needs the $ordering" try_variant "$file" "$ordering"
	done
done
echo "1..$((passed + failed))"
finish_suite litmus $passed $failed 0
