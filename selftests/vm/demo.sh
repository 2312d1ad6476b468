#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# demo.sh [FILE]: take FILE, or a word list, through a table in a guest.

. "$(dirname "$0")/lib.sh"

if (($#)); then
	file=$1
	name=$(basename -- "$file")
	[[ $file != -* ]] || file=./$file
	need_file "$file"
	[[ ! -d $file ]] || die "$file: is a directory"
else
	file=$("$VM/fetch.sh" words)/words
	name="Debian's wamerican-huge word list"
fi

# Parsing here names a bad line before anything boots, and gives the guest
# plain lines that it can split, whatever the file's encoding.
make_tmp
"$VM/build-programs.sh" chtctl
"$BUILD/chtctl" load --dry-run demo "$file" >"$TMP/pairs"
[[ -s $TMP/pairs ]] || die "$file: holds no keys"
echo "$name" >"$TMP/name"

say "Building the module and booting Linux $KERNEL under QEMU"
"$VM/run.sh" --command 'sh demo-guest.sh' -- \
	"$VM/demo-guest.sh" "$TMP/pairs" "$TMP/name"
echo "The kernel logged no complaint. To try it by hand: make vm"
