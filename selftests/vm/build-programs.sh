#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# build-programs.sh MAKE ARGUMENT...: run selftests/Makefile.

. "$(dirname "$0")/lib.sh"

forget_make
"$VM/apt.sh" install make gcc libc6-dev
locked "$BUILD/selftests" make -s -j"$(nproc)" -C "$TOP/selftests" "$@" >&2
