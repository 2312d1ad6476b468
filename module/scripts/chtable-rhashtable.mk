# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Include this in the Kbuild file of a module to run all of its rhashtables on chtable.

include $(dir $(lastword $(MAKEFILE_LIST)))chtable.mk
# Only these flags come before the kernel's own directories, in subdirectories too.
$(call chtable_add,NOSTDINC_FLAGS,-I$(chtable_home)include/switch)
# The make of a subdirectory would start from the command line's value again.
ifneq ($(filter NOSTDINC_FLAGS=% NOSTDINC_FLAGS:=%,$(MAKEOVERRIDES)),)
MAKEOVERRIDES += NOSTDINC_FLAGS+=-I$(chtable_home)include/switch
endif
