#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# build-module.sh KDIR DIR [MAKE ARGUMENT...]: build DIR/chtable.ko.
#
# kbuild before 6.13 writes its output beside the source, so DIR gets a link to
# each source file.

. "$(dirname "$0")/lib.sh"

# What kbuild must see of the checkout.
sources=(Kbuild module)

build()
{
	local file

	mkdir -p "$dir"
	find "$dir" -xtype l -delete
	while IFS= read -r file; do
		[[ ! $dir/$file -ef $TOP/$file ]] || continue
		mkdir -p "$(dirname "$dir/$file")"
		ln -sfr "$TOP/$file" "$dir/$file"
	done < <(cd "$TOP" && find "${sources[@]}" -name Kbuild -o \
		-name '*.[ch]' ! -name '*.mod.c')
	make --no-print-directory -C "$kdir" M="$dir" "$@" modules
}

(($# >= 2)) || die "usage: build-module.sh KDIR DIR [MAKE ARGUMENT...]"
kdir=$1
dir=$(realpath -m "$2")
shift 2

[[ -f $kdir/Makefile ]] || die "no kernel build tree at '$kdir'.
Install your kernel's headers or set KDIR. \"make demo\" and \"make vm\" need neither."
[[ $dir != *[[:space:]:]* ]] ||
	die "kbuild cannot work in '$dir': the path has a space or a colon"

locked "$dir" build "$@"
