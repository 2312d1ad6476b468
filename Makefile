# SPDX-License-Identifier: GPL-2.0
#
# The entry points. Kbuild says what goes into the module, and the scripts in
# selftests/vm/ do the rest.

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12-rt
export KERNEL TIMEOUT

# What "make test" runs and adds up. Each is a target here.
SUITES := lint kunit selftests vm-tests

# These reach the recipes through the environment, exactly as they were typed.
override CMD := $(value CMD)
override FILE := $(value FILE)
override FILTER := $(value FILTER)
export CMD FILE FILTER

VM := selftests/vm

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
make test           run $(SUITES), and add up the results
make lint [FILES='a b']
                    checkpatch, sparse, W=1, kernel-doc, shellcheck, flake8, mypy
make kunit [FILTER='suite.case'] [ARGS='kunit.py options']
                    the KUnit suites, under UML
make selftests [TESTS='name ...']
                    selftests/*_test.{c,sh}, in a guest
make vm-tests       check that a guest run fails when it should

KERNEL=6.12-rt      the guest's kernel; also 6.12, 6.1-rt or 6.1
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

test:
	+@$(VM)/sum.sh $(SUITES)

clean:
	rm -rf build

help:
	@:$(info $(HELP))

.PHONY: modules chtctl demo vm test clean help lint kunit selftests vm-tests
