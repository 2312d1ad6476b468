# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=bash disable=SC2034
#
# Paths and small helpers for every script that runs in a checkout.

set -euo pipefail

SCRIPTS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
TOP=${SCRIPTS%/module/scripts}
BUILD=$TOP/build

say()
{
	printf '%s\n' "$*" >&2
}

die()
{
	say "error: $*"
	exit 1
}

# locked PATH COMMAND...: run COMMAND in a subshell as the only user of PATH.
locked()
{
	mkdir -p "$(dirname "$1")"
	(
		flock -n 9 || { say "Waiting for another user of $1"; flock 9; }
		"${@:2}" 9>&-
	) 9>"$1.lock"
}
