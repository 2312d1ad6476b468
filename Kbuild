# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors

# Out of tree there is no Kconfig; set an option to n on the command line.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_CHTABLE := m
CONFIG_CHTABLE_MULTI ?= y
CONFIG_CHTABLE_DEBUGFS ?= $(CONFIG_DEBUG_FS)
CONFIG_CHTABLE_DEVICE ?= y
CONFIG_CHTABLE_RHASHTABLE ?= y
ccflags-$(CONFIG_CHTABLE_DEBUGFS) += -DCONFIG_CHTABLE_DEBUGFS=1
ccflags-$(CONFIG_CHTABLE_DEVICE) += -DCONFIG_CHTABLE_DEVICE=1
ccflags-$(CONFIG_CHTABLE_RHASHTABLE) += -DCONFIG_CHTABLE_RHASHTABLE=1
endif

# Before 6.10, $(src) of an in-tree build is relative to the source tree.
chtable_dir := $(if $(wildcard $(src)/Kbuild),$(src),$(srctree)/$(src))
# "make add-to-kernel" puts the headers among the kernel's own.
subdir-ccflags-y += $(addprefix -I,$(wildcard $(addprefix $(chtable_dir)/module, \
	/include /include/uapi /.)))
# Our own files call either implementation by its own name.
subdir-ccflags-y += -DCHTABLE_KEEP_RHASHTABLE
# chtable.ko does not import its own namespace.
ccflags-y += -D__CHTABLE_ITSELF

obj-$(CONFIG_CHTABLE) += chtable.o

chtable-y := module/main.o module/debugfs/name.o
chtable-y += $(addprefix module/layout/, line.o segment.o directory.o count.o tree.o id.o)
chtable-y += $(addprefix module/resize/, plan.o slice.o resize.o sweep.o background.o)
chtable-y += $(addprefix module/core/, search.o table.o key.o room.o write.o reserve.o walk.o \
	expire.o evict.o prepare.o sample.o stats.o)
chtable-$(CONFIG_CHTABLE_MULTI) += module/multi.o
chtable-$(CONFIG_CHTABLE_DEBUGFS) += $(addprefix module/debugfs/, copy.o check.o figures.o \
	debugfs.o)
chtable-$(CONFIG_CHTABLE_DEVICE) += $(addprefix module/device/, device.o entry.o item.o \
	registry.o table.o)
chtable-$(CONFIG_CHTABLE_RHASHTABLE) += $(addprefix module/rhashtable/, table.o search.o write.o \
	walk.o order.o overflow.o size.o $(if $(filter y,$(CONFIG_CHTABLE_DEBUGFS)),registry.o))

# "make clean" would also descend into obj-, and installed copies have no tests.
ifdef CONFIG_CHTABLE_KUNIT_TEST
obj-$(CONFIG_CHTABLE_KUNIT_TEST) += kunit/
endif
