#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# scratch-tree.sh DIR SOURCE: make DIR/linux a tree of the kernel 6.12 or newest that
# "make add-to-kernel" and Coccinelle may change. It has true copies of what they
# write to, and links into the cache for the rest. DIR is emptied if the source changed.

. "$(dirname "$0")/lib.sh"

source=$("$VM/fetch.sh" source "$2")
cd "$1"
! cmp -s "$source/origin" origin || exit 0

rm -rf ./*
mkdir linux
ln -s "$source"/linux/* linux
rm linux/{Makefile,include,ipc,lib}
cp -a "$source"/linux/{Makefile,include,ipc,lib} linux
cp "$source/origin" .
say "The first build of the kernel takes minutes"
