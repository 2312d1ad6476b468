#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh [OPTION...] [--] [FILE...]
#
# Boot $KERNEL with chtable.ko loaded and the FILEs in the working directory.
#
# --command TEXT	run this; otherwise a shell, or standard input if that
#			is not a terminal
# --module FILE		load this module too, after chtable.ko
# --test-modules DIR	likewise those that DIR of the checkout builds; may be repeated
# --stock-modules LIST	first load these modules of the stock kernel, and what they need
# --image FILE		boot this kernel, and build no module for it
# --cpus NUMBER		in place of 4
# --clock instructions	make each nanosecond of the guest one instruction, on one CPU
# --memory MIB		in place of 2048
# --nodes NUMBER	share the memory and the CPUs among that many NUMA nodes
# --expect TEXT		a complaint that the kernel must make, once
# --append TEXT		add to the kernel's command line
# --qemu TEXT		add these words to QEMU's command line
# --log FILE		where to keep the kernel log
#
# Exits with the command's status, or 1 if the guest or its kernel went wrong.

. "$(dirname "$0")/lib.sh"

command=
modules=()
test_modules=()
stock_modules=
image=
cpus=4
memory=2048
nodes=1
clock=host
expected=
append=
qemu_options=()
log=$BUILD/$KERNEL.log
timeout=${TIMEOUT:-900}

parse_arguments()
{
	local file name words
	local -A seen

	while (($#)); do
		case $1 in
		--command)	command=$2 ;;
		--module)	need_file "$2"; modules+=("$2") ;;
		--test-modules)	need_file "$TOP/$2/Kbuild"; test_modules+=("$2") ;;
		--stock-modules) stock_modules+=" $2" ;;
		--image)	need_file "$2"; image=$2 ;;
		--cpus)		cpus=$2 ;;
		--clock)	clock=$2 ;;
		--memory)	memory=$2 ;;
		--nodes)	nodes=$2 ;;
		--expect)	expected=$2 ;;
		--append)	append+=" $2" ;;
		--qemu)		read -ra words <<<"$2"; qemu_options+=("${words[@]}") ;;
		--log)		log=$2 ;;
		--)		shift; break ;;
		-*)		die "unknown option $1" ;;
		*)		break ;;
		esac
		shift 2
	done

	files=("$@")
	for file; do
		need_file "$file"
		name=$(basename -- "$file")
		[[ -z ${seen[$name]-} ]] ||
			die "${seen[$name]} and $file would both be '$name' in the guest"
		seen[$name]=$file
	done
	[[ $timeout =~ ^[0-9]+$ ]] || die "TIMEOUT must be a number of seconds"
	[[ $clock == @(host|instructions) ]] || die "--clock must be host or instructions"
	[[ -z $image || -z $stock_modules ]] || die "--image has no stock modules"
	[[ $nodes == [1-9] ]] || die "--nodes must be from 1 to 9"
}

# add_module ROOT FILE
add_module()
{
	cp -- "$2" "$1"
	basename -- "$2" .ko >>"$1/etc/modules"
}

# Build the modules, and copy them before another run can build them anew.
add_modules()
{
	local options=() also=() name dir module

	for name in "${!CONFIG_CHTABLE_@}"; do
		options+=("$name=${!name}")
	done
	for dir in "${test_modules[@]}"; do
		also+=(--also "$dir")
	done
	"$SCRIPTS/build-module.sh" "${also[@]}" \
		"$kernel/build" "$BUILD/$KERNEL" -s -j"$(nproc)" "${options[@]}" >&2
	add_module "$1" "$BUILD/$KERNEL/chtable.ko"
	# Not *.ko: an earlier build may have left a module that has since moved.
	for dir in "${test_modules[@]/#/$BUILD/$KERNEL/}"; do
		while read -r module; do
			add_module "$1" "$dir/$(basename "${module%.*}").ko"
		done <"$dir/modules.order"
	done
}

# add_stock_modules ROOT: list them in the order of loading, and unpack them.
add_stock_modules()
{
	local tree versions file name

	tree=$("$VM/fetch.sh" modules "$KERNEL")
	versions=("$tree"/lib/modules/*)
	"$VM/apt.sh" install kmod xz-utils
	# This only prints. It reads neither the modules nor the configuration of the host.
	# shellcheck disable=SC2086
	PATH=$PATH:/sbin modprobe --show-depends -C /dev/null -d "$tree" -S "${versions[0]##*/}" \
		-a -- $stock_modules >"$TMP/depends" || die "$KERNEL lacks one of:$stock_modules"
	while read -r file; do
		name=$(basename "${file%.ko*}")
		xz -dcf "$file" >"$1/$name.ko"
		echo "$name" >>"$1/etc/stock-modules"
	done < <(awk '$1 == "insmod" && !seen[$2]++ { print $2 }' "$TMP/depends")
}

make_initramfs()
{
	local root=$TMP/root busybox module

	busybox=$("$VM/fetch.sh" busybox)/busybox
	"$VM/build-programs.sh" chtctl

	mkdir -p "$root"/{bin,dev,etc,proc,root,run,sys,tmp}
	cp "$busybox" "$BUILD/chtctl" "$root/bin"
	install -m 755 "$VM/init" "$root/init"
	touch "$root"/etc/{modules,stock-modules}
	[[ -z $stock_modules ]] || add_stock_modules "$root"
	[[ -n $image ]] || locked "$BUILD/$KERNEL.copy" add_modules "$root"
	for module in "${modules[@]}"; do
		add_module "$root" "$module"
	done
	((${#files[@]} == 0)) || cp -RL -- "${files[@]}" "$root/root"

	if [[ -n $command ]]; then
		printf '%s\n' "$command" >"$root/etc/command"
	elif [[ -t 0 ]]; then
		stty size >"$root/etc/terminal"
	else
		cat >"$root/etc/command"
	fi

	(cd "$root" && find . -print0 | cpio -0o --quiet -H newc -R 0:0) \
		>"$TMP/initramfs"
}

# add_nodes MIB: give each node that much memory, and deal the CPUs out in turn.
add_nodes()
{
	local i

	for ((i = 0; i < nodes; i++)); do
		qemu+=(-object "memory-backend-ram,id=ram$i,size=$1M"
			-numa "node,nodeid=$i,memdev=ram$i")
	done
	qemu+=(-smp "sockets=$cpus,cores=1")
	for ((i = 0; i < cpus; i++)); do
		qemu+=(-numa "cpu,node-id=$((i % nodes)),socket-id=$i")
	done
}

# The first serial port is the kernel's console, the second is the command's.
# QEMU can crash a kernel that patches its text while other CPUs run, so init
# brings those online. A preset lpj saves a second of calibration for each.
# The kernel would also patch its text if it came to distrust the TSC, and when
# its random generator became ready, which RDRAND makes happen during boot. Without
# no_timer_check it panics when a busy host delivers too few timer interrupts.
qemu_command()
{
	local size share accel cpu=qemu64,+smep,+smap

	if [[ $clock == host ]]; then
		accel=(-accel 'tcg,thread=multi' -smp "$cpus")
		cpu+=,+rdrand
	else
		# Without sleep=off, an idle guest would follow the host's clock.
		accel=(-accel 'tcg,thread=single' -icount 'shift=0,sleep=off' -smp 1)
	fi

	# Room for the archive, its contents and the tables they are loaded into.
	size=$(stat -c %s "$TMP/initramfs")
	share=$(((memory + 8 * (size >> 20)) / nodes))
	qemu=(qemu-system-x86_64 -nodefaults -no-user-config -no-reboot
		"${accel[@]}" -cpu "$cpu"
		-m $((share * nodes)) -nic none -display none
		-kernel "${image:-$kernel/vmlinuz}" -initrd "$TMP/initramfs"
		-append "console=ttyS0 loglevel=7 printk.devkmsg=on maxcpus=1 \
tsc=reliable no_timer_check lpj=8000000 mitigations=off oops=panic panic=-1$append"
		-serial "file:$TMP/log")
	((nodes == 1)) || add_nodes $share
	qemu+=("${qemu_options[@]}")
}

run_shell()
{
	say "Booting $KERNEL. Leave with 'exit', or by force with Ctrl-A x."
	"${qemu[@]}" -serial mon:stdio
}

run_command()
{
	local guest status=0

	: >"$TMP/output"
	timeout --foreground -k 5 "$timeout" \
		"${qemu[@]}" -serial "file:$TMP/output" </dev/null &
	guest=$!
	trap 'kill $(jobs -p) 2>/dev/null || :; rm -rf "$TMP"' EXIT
	tail -c +1 -f -s 0.1 --pid=$guest "$TMP/output" &
	wait $! || exit
	wait $guest || status=$?
	((status != 124)) || say "error: the guest timed out after $timeout s"
	return $status
}

# Exit as the guest's last words say, unless the kernel complained.
judge()
{
	local verdict

	[[ -f $TMP/log ]] || die "QEMU did not start"
	mkdir -p "$(dirname "$log")"
	tr -d '\r' <"$TMP/log" >"$TMP/clean-log"
	cp "$TMP/clean-log" "$log"
	"$VM/check-log.sh" "$TMP/clean-log" "$expected" ||
		die "the kernel log is in $log"

	verdict=$(sed -n 's/^\[[^]]*\] guest-init: //p' "$TMP/clean-log")
	case $verdict in
	'exit '*)
		exit "${verdict#exit }"
		;;
	'')
		tail -n 5 "$TMP/clean-log" >&2
		die "the guest did not reach its end; the kernel log is in $log"
		;;
	*)
		die "the guest $verdict; the kernel log is in $log"
		;;
	esac
}

parse_arguments "$@"
forget_make
[[ -n $image ]] || kernel=$(kernel_dir)
"$VM/apt.sh" install qemu-system-x86 cpio
make_tmp
make_initramfs
qemu_command

# However QEMU ended, the log tells whether the guest had finished.
if [[ -f $TMP/root/etc/terminal ]]; then
	run_shell || :
else
	run_command || :
fi
judge
