#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# apt.sh install PACKAGE...	install those that are missing
# apt.sh update			refresh the package lists
#
# Packages have their names of Debian 12. On a system other than Debian 12 or 13
# nothing is installed: "install" only says what is needed.

. "$(dirname "$0")/lib.sh"

apt_get()
{
	local sudo=()

	if ((EUID != 0)); then
		command -v sudo >/dev/null ||
			die "there is no sudo; as root, run: apt-get $*"
		sudo=(sudo)
	fi
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq -o DPkg::Lock::Timeout=300 "$@" </dev/null >/dev/null
}

missing()
{
	local package

	for package; do
		[[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>&1) == \
			installed* ]] || echo "$package"
	done
}

install_missing()
{
	local packages

	mapfile -t packages < <(missing "$@")
	((${#packages[@]})) || return 0
	say "Installing ${packages[*]}"
	# Stale lists name versions that the mirrors have dropped.
	apt_get update || say "Going on with the old package lists"
	apt_get install -y --no-install-recommends --no-remove "${packages[@]}"
}

# tool_of PACKAGE: a command that the package provides, or nothing for a library.
tool_of()
{
	case $1 in
	lib* | python3-* | *-keyring) ;;
	apt)			echo apt-get ;;
	coccinelle)		echo spatch ;;
	gcc-*-linux-gnu)	echo "${1#gcc-}-gcc" ;;
	lld-*)			echo "ld.$1" ;;
	llvm-*)			echo "llvm-ar-${1#llvm-}" ;;
	qemu-system-arm)	echo qemu-system-aarch64 ;;
	qemu-system-misc)	echo qemu-system-s390x ;;
	qemu-system-x86)	echo qemu-system-x86_64 ;;
	uidmap)			echo newuidmap ;;
	xz-utils)		echo xz ;;
	*)			echo "$1" ;;
	esac
}

# Stop for a missing tool. A library cannot be looked for, so it is only named.
check_only()
{
	local package tool absent=() unknown=()

	for package in $(missing "$@"); do
		tool=$(tool_of "$package")
		if [[ -z $tool ]]; then
			unknown+=("$package")
		elif ! command -v "$tool" >/dev/null; then
			absent+=("$package")
		fi
	done
	((${#unknown[@]} == 0)) || say "This needs what Debian calls ${unknown[*]}"
	((${#absent[@]} == 0)) || die "please install what Debian calls ${absent[*]}"
}

# shellcheck source=/dev/null
system=$(. "${OS_RELEASE:-/etc/os-release}" 2>/dev/null && echo "${ID-}-${VERSION_ID-}") || :

case ${1-} in
install)
	shift
	if [[ $system == debian-13 ]]; then
		set -- "${@/%libelf1/libelf1t64}"
		set -- "${@/%libssl3/libssl3t64}"
	fi
	if [[ $system != debian-1[23] ]]; then
		check_only "$@"
	elif [[ -n $(missing "$@") ]]; then
		locked "$CACHE/apt" install_missing "$@"
	fi
	;;
update)
	[[ $system != debian-* ]] || locked "$CACHE/apt" apt_get update
	;;
*)
	die "usage: apt.sh install PACKAGE... | update"
	;;
esac
