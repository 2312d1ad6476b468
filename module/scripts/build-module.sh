#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# build-module.sh [--also SUBDIR]... KDIR DIR [MAKE ARGUMENT...]
#
# Build DIR/chtable.ko, and then in each DIR/SUBDIR the modules of that part of
# the checkout, which use it.
#
# kbuild before 6.13 writes its output beside the source, so DIR gets a link to
# each source file.

. "$(dirname "$0")/lib.sh"

# What kbuild must see of the checkout.
sources=(Kbuild module)

build()
{
	local file part

	mkdir -p "$dir"
	find "$dir" -xtype l -delete
	while IFS= read -r file; do
		[[ ! $dir/$file -ef $TOP/$file ]] || continue
		mkdir -p "$(dirname "$dir/$file")"
		ln -sfr "$TOP/$file" "$dir/$file"
	done < <(cd "$TOP" && find "${sources[@]}" -path module/tools -prune -o \
		\( -name Kbuild -o -name '*.[ch]' ! -name '*.mod.c' \) -print)
	"$SCRIPTS/kbuild.sh" "$kdir" M="$dir" "$@" modules
	for part in "${also[@]}"; do
		"$SCRIPTS/kbuild.sh" "$kdir" M="$dir/$part" \
			KBUILD_EXTRA_SYMBOLS="$dir/Module.symvers" "$@" modules
	done
}

also=()
while [[ ${1-} == --also ]] && (($# >= 2)); do
	also+=("$2")
	sources+=("$2")
	shift 2
done
(($# >= 2)) || die "usage: build-module.sh [--also SUBDIR]... KDIR DIR [MAKE ARGUMENT...]"
kdir=$1
dir=$(realpath -m "$2")
shift 2

[[ -f $kdir/Makefile ]] || die "no kernel build tree at '$kdir'.
Install your kernel's headers or set KDIR. \"make demo\" and \"make vm\" need neither."
[[ $dir != *[[:space:]:]* ]] ||
	die "kbuild cannot work in '$dir': the path has a space or a colon"

locked "$dir" build "$@"
