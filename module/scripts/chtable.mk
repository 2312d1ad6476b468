# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Include this in the Kbuild file of a module that uses chtable. It stands
# beside the headers and the symbols of the chtable.ko that it was installed with.

chtable_home := $(dir $(lastword $(MAKEFILE_LIST)))
subdir-ccflags-y += -I$(chtable_home)include
KBUILD_EXTRA_SYMBOLS += $(chtable_home)Module.symvers
