# SPDX-License-Identifier: GPL-2.0

# Out of tree there is no Kconfig; set either option to n on the command line.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_CHTABLE := m
CONFIG_CHTABLE_DEBUGFS ?= $(CONFIG_DEBUG_FS)
CONFIG_CHTABLE_DEVICE ?= y
ccflags-$(CONFIG_CHTABLE_DEBUGFS) += -DCONFIG_CHTABLE_DEBUGFS=1
ccflags-$(CONFIG_CHTABLE_DEVICE) += -DCONFIG_CHTABLE_DEVICE=1
endif

# Before 6.10, $(src) of an in-tree build is relative to the source tree.
chtable_dir := $(if $(wildcard $(src)/Kbuild),$(src),$(srctree)/$(src))
# "make add-to-kernel" puts the headers among the kernel's own.
subdir-ccflags-y += $(addprefix -I,$(wildcard $(addprefix $(chtable_dir)/module, \
	/include /include/uapi /.)))

obj-$(CONFIG_CHTABLE) += chtable.o

chtable-y := module/main.o module/debugfs/name.o
chtable-y += $(addprefix module/core/, shape.o line.o segment.o copy.o directory.o resize.o \
	background.o table.o key.o room.o write.o multi.o reserve.o walk.o sample.o stats.o)
chtable-$(CONFIG_CHTABLE_DEBUGFS) += $(addprefix module/debugfs/, check.o debugfs.o)
chtable-$(CONFIG_CHTABLE_DEVICE) += $(addprefix module/device/, device.o entry.o item.o \
	registry.o table.o)

# "make clean" would also descend into obj-, and installed copies have no tests.
ifdef CONFIG_CHTABLE_KUNIT_TEST
obj-$(CONFIG_CHTABLE_KUNIT_TEST) += kunit/
endif
