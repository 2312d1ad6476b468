# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=bash
#
# Download packages of a Debian release, which need not be the machine's own.
# apt keeps its lists in ./apt, so the machine's lists and sources stay as they are.

KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

# address LABEL: where this machine's apt finds the archive with that label.
address()
{
	# Another suite may be replacing the lists.
	# shellcheck disable=SC2016
	locked "$CACHE/apt" apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' \
		"Label: $1" | sed -n 1p
}

# sources bookworm|stable: print the lines of a sources.list.
sources()
{
	local main=${DEBIAN_MIRROR:-$(address Debian)} security

	if [[ -z $main ]]; then
		"$VM/apt.sh" update
		main=$(address Debian)
	fi
	[[ -n $main ]] || die "apt knows no Debian archive; set DEBIAN_MIRROR to the address of one"
	security=$(address Debian-Security)

	echo "deb [signed-by=$KEYRING] $main $1 main"
	[[ $1 != stable ]] || echo "deb [signed-by=$KEYRING] $main $1-backports main"
	echo "deb [signed-by=$KEYRING] ${security:-${main%/}-security} $1-security main"
}

# open_archive bookworm|stable: choose the release that the functions below read.
open_archive()
{
	"$VM/apt.sh" install apt dpkg debian-archive-keyring xz-utils
	mkdir -p apt/{lists,cache,none}
	sources "$1" >apt/sources.list
	: >apt/status
	# Backports count as much as the release itself, so the highest version wins.
	printf 'Package: *\nPin: release o=Debian Backports\nPin-Priority: 500\n' >apt/preferences
	cat >apt/config <<-EOF
		Dir::Etc::SourceList "$PWD/apt/sources.list";
		Dir::Etc::SourceParts "$PWD/apt/none";
		Dir::Etc::Preferences "$PWD/apt/preferences";
		Dir::Etc::PreferencesParts "$PWD/apt/none";
		Dir::State "$PWD/apt";
		Dir::State::Lists "$PWD/apt/lists";
		Dir::State::status "$PWD/apt/status";
		Dir::Cache "$PWD/apt/cache";
		Dir::Cache::pkgcache "pkgcache.bin";
		APT::Default-Release "";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		#clear APT::Update;
	EOF
	apt-get -c apt/config -qq --error-on=any update
}

package_names()
{
	apt-cache -c apt/config pkgnames
}

# highest PATTERN: the matching package with the highest version in its name.
highest()
{
	package_names | grep -E "$1" | sort -V | tail -1 | grep . ||
		die "the archive has no package like '$1'"
}

# depends PACKAGE PATTERN: the dependencies of PACKAGE that match.
depends()
{
	LC_ALL=C apt-cache -c apt/config depends "$1" | sed -n 's/^ *Depends: //p' |
		grep -E "$2" || die "$1 depends on no package like '$2'"
}

# with_dependencies PACKAGE...: all that installing these on an empty system would take.
with_dependencies()
{
	apt-get -c apt/config -qq --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }'
}

download()
{
	apt-get -c apt/config -qq download "$@"
}

# unpack PACKAGE [TAR ARGUMENT...]: unpack a download, or the part of it that matches.
unpack()
{
	dpkg-deb --fsys-tarfile "$1"_*.deb | tar -x --no-same-owner --wildcards "${@:2}"
}
