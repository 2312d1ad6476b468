# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# chtctl is built twice: statically for guests, which have no libraries, and
# dynamically, with its manual page, to be installed.

O := ../../../build
SOURCES := $(wildcard *.[ch] format/*.[ch] ../../include/uapi/linux/*.h)
CFLAGS ?= -O2 -g
ALL_CFLAGS = -std=gnu11 -D_GNU_SOURCE -Wall -Wextra $(LINKING) -I../../include/uapi \
	     $(CPPFLAGS) $(CFLAGS)

static: $(O)/chtctl
dynamic: $(O)/chtctl-dynamic $(O)/chtctl.8

$(O)/chtctl: LINKING := -static
$(O)/chtctl-dynamic: LINKING := -Wl,-z,relro,-z,now

# Renamed into place, since a guest that is starting may be copying the old one.
$(O)/chtctl $(O)/chtctl-dynamic: $(SOURCES) Makefile
	@echo '  CC      build/$(@F)'
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@.new $(filter %.c,$^) $(LDLIBS)
	@mv $@.new $@

$(O)/chtctl.8: man.awk ../../../Documentation/chtctl.rst
	@echo '  GEN     build/$(@F)'
	@mkdir -p $(@D)
	@awk -f $^ >$@.new
	@mv $@.new $@

.PHONY: static dynamic
