#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build Documentation/ into build/html. Any warning fails.

. "$(dirname "$0")/../vm/lib.sh"

"$VM/apt.sh" install python3-sphinx perl
KSRC=$("$VM/fetch.sh" source)/linux
export KSRC PYTHONDONTWRITEBYTECODE=1

passed=0 failed=0
# Debian's own Python, which has the package.
tally "no warning" /usr/bin/python3 -m sphinx -q -E -W --keep-going -d "$BUILD/doctrees" \
	"$TOP/Documentation" "$BUILD/html"
tally "chtctl.rst makes a manual page" make -s -C "$TOP/module/tools/chtctl" ../../../build/chtctl.8
say "The first page is $BUILD/html/index.html"
finish_suite htmldocs $passed $failed 0
