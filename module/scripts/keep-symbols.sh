#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# keep-symbols.sh FILE: after a DKMS build, save Module.symvers as FILE.

exec install -D -m 644 Module.symvers "$1"
