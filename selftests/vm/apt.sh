#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# apt.sh install PACKAGE...	install those that are missing
# apt.sh update			refresh the package lists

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

case ${1-} in
install)
	shift
	command -v dpkg-query >/dev/null ||
		die "this target needs Debian, for these packages: $*"
	[[ -z $(missing "$@") ]] || locked "$CACHE/apt" install_missing "$@"
	;;
update)
	locked "$CACHE/apt" apt_get update
	;;
*)
	die "usage: apt.sh install PACKAGE... | update"
	;;
esac
