# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Include this in the Kbuild file of a module that uses chtable. It stands
# beside the headers and the symbols of the chtable.ko that it was installed with.

chtable_home := $(dir $(lastword $(MAKEFILE_LIST)))

# $(call chtable_add,VARIABLE,TEXT): += does nothing to a variable from the command line.
# Override only then, since make would ignore the includer's own += after it.
chtable_add = $(eval $(if $(filter command override,$(origin $1)),override) $1 += $2)

$(call chtable_add,subdir-ccflags-y,-I$(chtable_home)include)
# modpost refuses symbols that it reads twice.
ifeq ($(filter $(realpath $(chtable_home)Module.symvers),$(realpath $(KBUILD_EXTRA_SYMBOLS))),)
$(call chtable_add,KBUILD_EXTRA_SYMBOLS,$(chtable_home)Module.symvers)
endif
