#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# build-kernel.sh build NAME	make vmlinuz and build/ in the working directory,
#				from guest.config and NAME.config
# build-kernel.sh config NAME	stop after build/.config
# build-kernel.sh hash NAME	print a digest of what goes into that kernel
#
# A third argument names a source tree to use in place of the cached one.

. "$(dirname "$0")/lib.sh"

# Faults in the kernel proper are not ours to find, so only modules get UBSAN
# and KCSAN.
flags=(UBSAN_SANITIZE=n KCSAN_SANITIZE=n)

# KASAN goes also where the kernel touches a module's memory: its strings, lists,
# locks, RCU heads, timers, work items and files.
kasan_dirs='lib kernel/locking kernel/rcu kernel/time fs/debugfs'
flags+=("KASAN_SANITIZE=\$(if \$(filter $kasan_dirs,\$(obj)),,n)")
for object in workqueue irq_work seq_file util; do
	flags+=("KASAN_SANITIZE_$object.o=y")
done
# Lockdep and kmemleak spend their time in these.
flags+=(KASAN_SANITIZE_lockdep.o=n KASAN_SANITIZE_rbtree.o=n)

# KCSAN must still see the barriers in the locks and queues that modules call,
# or it would reorder accesses past them. mm/ and kernel/sched/ ask by themselves.
for object in spinlock mutex rwsem tree srcutree update workqueue irq_work \
	llist smp kthread hrtimer timer softirq; do
	flags+=("KCSAN_INSTRUMENT_BARRIERS_$object.o=y")
done

# Where both files set an option, the second counts.
options()
{
	grep -h ^CONFIG_ "$VM/guest.config" "$VM/$name.config" | tac | awk -F= '!seen[$1]++' | tac
}

kbuild()
{
	make -s -C "$tree" O="$PWD/build" ARCH=x86_64 "${toolchain[@]}" "$@"
}

# Kconfig silently drops an option whose dependencies are not met.
check_config()
{
	local option lost=()

	for option in $(options); do
		case $option in
		*=n)	! grep -q "^${option%n}" build/.config ;;
		*)	grep -qxF "$option" build/.config ;;
		esac || lost+=("$option")
	done
	((${#lost[@]} == 0)) || die "the $name kernel would lack ${lost[*]}"
}

configure()
{
	"$VM/apt.sh" install make gcc libc6-dev flex bison bc perl libelf-dev
	[[ $name != clang ]] || install_llvm
	options >wanted.config
	kbuild KCONFIG_ALLCONFIG="$PWD/wanted.config" allnoconfig
	check_config
}

build()
{
	say "Building the $name kernel, which takes minutes"
	kbuild -j"$(nproc)" "${flags[@]}" bzImage modules
	mv build/arch/x86/boot/bzImage vmlinuz
	# Building a module takes none of these.
	find build \( -name '*.[oa]' -o -name '.*.cmd' -o -name '.tmp_*' \) \
		-type f -delete
	rm -rf build/.thinlto-cache
}

usage="usage: build-kernel.sh build|config|hash NAME [TREE]"
name=${2:?$usage}
need_file "$VM/$name.config"
forget_make
source=$("$VM/fetch.sh" source)
tree=${3:-$source/linux}
toolchain=()
[[ $name != clang ]] || toolchain=("LLVM=-$LLVM_RELEASE")

case $1 in
build)	configure; build ;;
config)	configure ;;
hash)	{ options; echo "${flags[@]}" "${toolchain[@]}"; cat "$source/origin"; } |
		sha256sum | cut -c -12 ;;
*)	die "$usage" ;;
esac
