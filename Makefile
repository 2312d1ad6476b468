# SPDX-License-Identifier: GPL-2.0
#
# The entry points. Kbuild says what goes into the module, and the scripts in
# selftests/vm/ do the rest.

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12-rt
export KERNEL TIMEOUT DURATION SEED

# What "make test" and "make test-all" run and add up. Each is a target here.
BASIC_SUITES := lint kunit selftests vm-tests
SUITES := $(BASIC_SUITES) host-short interleave-short torture-rt torture-debug faults-short
FUZZ_SUITES := fuzz-table fuzz-ioctl fuzz-chtctl
ALL_SUITES := $(BASIC_SUITES) host interleave mutants torture-rt torture-debug torture-kcsan \
	faults $(FUZZ_SUITES) coverage

# These reach the recipes through the environment, exactly as they were typed.
override CMD := $(value CMD)
override FILE := $(value FILE)
override FILTER := $(value FILTER)
export CMD FILE FILTER

VM := selftests/vm
HOST := selftests/host
OPS ?= 100000000

define HELP
make [KDIR=dir]     build build/module/chtable.ko; installs nothing
                    (CONFIG_CHTABLE_DEVICE=n, CONFIG_CHTABLE_DEBUGFS=n omit those)
make clean          remove build/

These install the Debian packages that they need:
make demo [FILE=file]
                    take a word list, or FILE, through a table in a guest
make vm [FILES='a b'] [CMD='command']
                    a shell, or CMD, in a guest with the module loaded
make chtctl         build build/chtctl
make test           the next four, and short runs of host, interleave, torture
                    and faults
make lint [FILES='a b']
                    checkpatch, sparse, W=1, kernel-doc, shellcheck, flake8, mypy
make kunit [FILTER='suite.case'] [ARGS='kunit.py options']
                    the KUnit suites, under UML
make selftests [TESTS='name ...']
                    selftests/*_test.{c,sh}, in a guest
make vm-tests       check that a guest run fails when it should

make test-all       those four, and all of these in full:
make host [OPS=n]   in user space: work bounds, failing allocations, threads
make interleave     explore schedules and memory orders
make mutants        break the source, and see the tests notice
make torture [DURATION=seconds] [KERNEL=name]
                    readers and writers in every context
make faults         the device without memory, killed and unloaded
make fuzz           the table, the ioctls and chtctl's parser
make coverage       lines of the core that KUnit reaches

make retries        measure how often a reader scans again

KERNEL=6.12-rt      the guest's kernel; also 6.12, 6.1-rt, 6.1, debug or kcsan
SEED=n              for the seeded runs
TIMEOUT=seconds     how long a guest may run (900; 0 for no limit)
endef

modules:
	+@$(VM)/build-module.sh '$(KDIR)' build/module
	@echo 'Built build/module/chtable.ko'

chtctl:
	@$(VM)/build-programs.sh chtctl

demo:
	@$(VM)/demo.sh $${FILE:+"$$FILE"}

vm:
	@$(VM)/run.sh $${CMD:+--command "$$CMD"} -- $(FILES)

lint:
	@$(VM)/lint.sh $(FILES)

kunit:
	@$(VM)/kunit.sh $${FILTER:+"$$FILTER"} $(ARGS)

selftests:
	@$(VM)/selftests.sh $(TESTS)

vm-tests:
	@$(VM)/vm-tests.sh

host:
	@$(HOST)/run.sh host bounds failures stress=$(OPS)

host-short:
	@$(HOST)/run.sh host bounds=1000000 failures stress=5000000

retries:
	@$(HOST)/run.sh retries retries

interleave:
	@$(HOST)/interleave/run.sh

interleave-short:
	@$(HOST)/interleave/run.sh --short

mutants:
	@$(HOST)/mutants/run.sh

torture:
	@selftests/torture/run.sh

torture-rt torture-debug torture-kcsan:
	@KERNEL=$(patsubst rt,6.12-rt,$(@:torture-%=%)) selftests/torture/run.sh

faults:
	@selftests/faults/run.sh

faults-short:
	@selftests/faults/run.sh --short

fuzz:
	+@$(VM)/sum.sh $(FUZZ_SUITES)

fuzz-table:
	@$(HOST)/run.sh fuzz-table fuzz=30000

fuzz-ioctl:
	@selftests/faults/fuzz.sh

fuzz-chtctl:
	@selftests/chtctl/fuzz/run.sh

coverage:
	@$(VM)/coverage.sh

test:
	+@$(VM)/sum.sh $(SUITES)

test-all:
	+@$(VM)/sum.sh $(ALL_SUITES)

clean:
	rm -rf build

help:
	@:$(info $(HELP))

.PHONY: modules chtctl demo vm test test-all torture fuzz retries clean help $(SUITES) $(ALL_SUITES)
