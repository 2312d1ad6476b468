# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# The programs that run in a guest. They are static: it has no libraries.
# The tests need KSRC, a kernel source tree, for kselftest_harness.h.

O := ../build
CFLAGS ?= -O2 -g
ALL_CFLAGS = -std=gnu11 -Wall -Wextra -pthread -static \
	     -I../module/include/uapi $(CPPFLAGS) $(CFLAGS)

UAPI := $(wildcard ../module/include/uapi/linux/*.h)
PROGRAMS := $(basename $(wildcard */*_test.c)) bench/device

# Renamed into place, since a guest that is starting may be copying the old one.
define link
@echo '  CC      $(@:../%=%)'
@mkdir -p $(@D)
@$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@.new $(filter %.c,$^) $(LDLIBS)
@mv $@.new $@
endef

all: chtctl $(PROGRAMS)

chtctl:
	@$(MAKE) -C ../module/tools/chtctl static

$(PROGRAMS): %: $(O)/selftests/%

# The harness's macros define parameters that a test need not use.
$(O)/selftests/%_test: ALL_CFLAGS += -Wno-unused-parameter \
	-isystem $(or $(KSRC),$(error KSRC is not set))/tools/testing/selftests

$(O)/selftests/%: %.c $(wildcard *.h faults/*.h) $(UAPI) Makefile
	$(link)

.PHONY: all chtctl $(PROGRAMS)
