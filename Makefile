# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# The entry points. Kbuild says what goes into the module. The scripts in
# module/scripts/ build and install it, and those below selftests/ test it.

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12-rt
export KERNEL MACHINE TIMEOUT DURATION SEED DESTDIR PREFIX

# What "make test" and "make test-all" run and add up. Each is a target here.
# Those that need the debug kernel come late, since it is built in the background.
BASIC_SUITES := vm-tests selftests example example-6.1 example-newest test-types \
	test-switch kunit
SUITES := $(BASIC_SUITES) host-short torture-rt torture-debug faults-short
BESIDE := interleave-short htmldocs lint
ALL_BESIDE := htmldocs lint interleave
FUZZ_SUITES := fuzz-table fuzz-ioctl fuzz-chtctl
OTHER_KERNELS := selftests-6.12 selftests-6.1-rt selftests-6.1 selftests-newest-rt \
	selftests-newest
OTHER_MACHINES := kunit-i386 kunit-arm64 kunit-s390x
CLANG_SUITES := test-clang example-clang test-switch-clang
MATRIX_SUITES := $(OTHER_KERNELS) selftests-32 torture-newest-rt kunit-newest \
	test-switch-6.1 test-switch-newest-rt $(OTHER_MACHINES) builds $(CLANG_SUITES)
ALL_SUITES := $(BASIC_SUITES) host mutants litmus torture-rt torture-debug torture-kcsan \
	faults $(FUZZ_SUITES) coverage test-install test-migration test-rhashtable test-drgn \
	test-kbuild test-qualify test-qualify-debug compare-test $(MATRIX_SUITES)

# These reach the recipes through the environment, exactly as they were typed.
override CMD := $(value CMD)
override FILE := $(value FILE)
override FILTER := $(value FILTER)
override KSRC := $(value KSRC)
override QEMU_OPTIONS := $(value QEMU_OPTIONS)
export CMD FILE FILTER KSRC QEMU_OPTIONS

VM := selftests/vm
SCRIPTS := selftests/scripts
HOST := selftests/host
BENCH := selftests/bench
OPS ?= 100000000

define HELP
To begin with:
make demo [FILE=file]
                    take a word list, or FILE, through a table in a guest
make vm [FILES='a b'] [CMD='command'] [MODULES='veth ...'] [QEMU_OPTIONS='...']
                    a shell, or CMD, in a guest with the module loaded, and with
                    those MODULES of the stock kernel
make [KDIR=dir]     build build/module/chtable.ko, with the kernel's compiler
make install [DESTDIR=dir] [PREFIX=/usr/local]
                    the module, its headers and symbols, chtctl and its manual
make test           run the tests that every change must pass

To build and install:
make CONFIG_CHTABLE_DEVICE=n
                    omit the device; likewise CONFIG_CHTABLE_DEBUGFS=n,
                    CONFIG_CHTABLE_RHASHTABLE=n, and CONFIG_CHTABLE_MULTI=n,
                    which omits several objects per key
make uninstall      remove what "make install" has installed
make deb            build the packages chtable-dkms and chtctl in build/deb/
make add-to-kernel KSRC=dir
                    copy chtable into a kernel's source tree
make qualify [KDIR=dir]
                    build measurements to run on a machine of your own; loads nothing
make clean          remove build/

Like demo, vm and test, all that follow install the Debian packages that they need.
make chtctl         build build/chtctl
make htmldocs       build the manual in build/html/

"make test" runs htmldocs, short runs of host, interleave, torture and faults, and:
make lint [FILES='a b']
                    checkpatch, sparse, W=1, kernel-doc, shellcheck, flake8, mypy
make kunit [FILTER='suite.case'] [ARGS='kunit.py options'] [MACHINE=name]
                    the KUnit suites, under UML or on i386, arm64 or s390x
make selftests [TESTS='name ...']
                    the tests of the device and of chtctl, in a guest
make vm-tests       check that a guest run fails when it should
make example        build Documentation/examples, and run it in a guest
make test-types     see gcc and clang refuse mistakes with typed tables
make test-switch    switch a module from rhashtable by one line, and run it

"make test-all" runs those, and all of these in full:
make host [OPS=n]   in user space: work bounds, failing allocations, threads
make interleave     explore schedules and memory orders
make mutants        break the source, and see the tests notice
make litmus [TESTS='name ...']
                    the readers' barriers in the kernel's memory model;
                    skipped without herd7
make torture [DURATION=seconds] [KERNEL=name]
                    readers and writers in every context, and the workers
make faults         the device without memory, killed and unloaded
make fuzz           the table, the ioctls and chtctl's parser
make coverage       lines of module/ that KUnit reaches
make test-install   install from the packages and from git, in a scratch root
make test-kbuild    a user's own make variables, and the choice of compiler
make test-clang     build for a kernel with clang's ThinLTO and kCFI, and boot it
make test-migration convert System V IPC in a scratch kernel, and boot it
make test-rhashtable
                    boot the newest kernel with all its rhashtables on chtable
make test-drgn      read the tables from a dump of a guest's memory
make test-qualify   run what "make qualify" builds in a guest, and interrupt it
make compare-test   test the schemes that "make compare" measures
make kunit-newest   KUnit on the newest kernel, under UML with two CPUs
make test-matrix    that, and other kernels, machines, compilers and options

These run only when you ask for them:
make bench [ARGS='--main --flows']
                    measure beside rhashtable, under UML with two CPUs
                    (BENCH_KERNEL=6.12 for that kernel, with one); ARGS chooses
                    only the main rows, or only the flow table, or both
make latency [KERNEL=name] [ARGS='--help']
                    count the instructions by which a table delays a real-time kernel
make bench-threads  measure on two threads, beside cds_lfht
make compare        measure other schemes and hash functions
make retries        measure how often a reader scans again

KERNEL=6.12-rt      the guest's kernel; also 6.12, 6.1-rt, 6.1, newest-rt,
                    newest, debug, kcsan or clang
SEED=n              for the seeded runs
TIMEOUT=seconds     how long a guest may run (900; 0 for no limit)
endef

modules:
	+@module/scripts/build-module.sh '$(KDIR)' build/module
	@echo 'Built build/module/chtable.ko'

chtctl:
	@$(VM)/build-programs.sh chtctl

# Not through build-programs.sh, which would install a compiler.
installed-chtctl:
	+@$(MAKE) -s -C module/tools/chtctl dynamic

install: modules installed-chtctl
install uninstall:
	@module/scripts/install.sh $@ '$(KDIR)'

deb: installed-chtctl
	@module/scripts/deb.sh

add-to-kernel:
	@module/scripts/add-to-kernel.sh "$$KSRC"

htmldocs:
	@$(SCRIPTS)/htmldocs.sh

demo:
	@$(VM)/demo.sh $${FILE:+"$$FILE"}

vm:
	@$(VM)/run.sh $${CMD:+--command "$$CMD"} $(if $(MODULES),--stock-modules '$(MODULES)') \
		$${QEMU_OPTIONS:+--qemu "$$QEMU_OPTIONS"} -- $(FILES)

lint:
	@$(SCRIPTS)/lint.sh $(FILES)

kunit:
	@$(VM)/kunit.sh $${FILTER:+"$$FILTER"} $(ARGS)

kunit-newest:
	@$(VM)/kunit.sh --newest $${FILTER:+"$$FILTER"} $(ARGS)

selftests:
	@$(VM)/selftests.sh $(TESTS)

$(OTHER_KERNELS):
	@KERNEL=$(@:selftests-%=%) $(VM)/selftests.sh --suite $@

selftests-32:
	@$(VM)/selftests.sh --32 --suite $@ $(notdir $(wildcard selftests/device/*_test.c))

$(OTHER_MACHINES):
	@MACHINE=$(@:kunit-%=%) $(VM)/kunit.sh

builds:
	@$(SCRIPTS)/builds.sh

example:
	@selftests/example/run.sh

example-6.1 example-newest example-clang:
	@KERNEL=$(@:example-%=%) selftests/example/run.sh

test-types:
	@selftests/example/typed/compile.sh

vm-tests:
	@$(SCRIPTS)/vm-tests.sh

host:
	@$(HOST)/run.sh host bounds chains failures ahead cache=100000000 stress=$(OPS) \
		multi=2000000 contexts

host-short:
	@$(HOST)/run.sh host bounds=1000000 chains=10000 failures ahead cache=1000000 \
		stress=5000000 multi=100000 contexts

retries:
	@$(HOST)/run.sh retries retries

interleave:
	@$(HOST)/interleave/run.sh

litmus:
	@selftests/litmus/run.sh $(TESTS)

interleave-short:
	@$(HOST)/interleave/run.sh --short

mutants:
	@$(HOST)/mutants/run.sh

torture:
	@selftests/torture/run.sh

torture-rt torture-newest-rt torture-debug torture-kcsan:
	@KERNEL=$(patsubst rt,6.12-rt,$(@:torture-%=%)) selftests/torture/run.sh

faults:
	@selftests/faults/run.sh

faults-short:
	@selftests/faults/run.sh --short

fuzz:
	+@$(SCRIPTS)/sum.sh $(FUZZ_SUITES)

fuzz-table:
	@$(HOST)/run.sh fuzz-table fuzz=30000

fuzz-ioctl:
	@selftests/faults/fuzz.sh

fuzz-chtctl:
	@selftests/chtctl/fuzz/run.sh

coverage:
	@$(SCRIPTS)/coverage.sh

test-install:
	@selftests/install/run.sh

test-kbuild:
	@selftests/install/kbuild.sh

test-clang:
	@selftests/install/clang.sh

test-migration:
	@selftests/migration/run.sh

test-switch:
	@selftests/rhashtable/module.sh

test-switch-6.1 test-switch-newest-rt test-switch-clang:
	@KERNEL=$(@:test-switch-%=%) selftests/rhashtable/module.sh

test-rhashtable:
	@selftests/rhashtable/kernel.sh

test-drgn:
	@selftests/drgn/run.sh

test-matrix:
	+@$(SCRIPTS)/sum.sh selftests $(MATRIX_SUITES)

bench:
	@$(BENCH)/run.sh $(ARGS)

latency:
	@$(BENCH)/qualify/latency.sh $(ARGS)

qualify:
	+@$(BENCH)/qualify/build.sh '$(KDIR)' build/qualify
	@echo 'Built build/qualify/. To measure, take it to a machine that runs that kernel'
	@echo 'and is not in service, and run this as root. It takes about a minute.'
	@echo
	@echo '    build/qualify/qualify.sh'

test-qualify:
	@$(BENCH)/qualify/test.sh

test-qualify-debug:
	@KERNEL=debug $(BENCH)/qualify/test.sh

bench-threads:
	@$(BENCH)/threads/run.sh

compare:
	@$(BENCH)/compare/run.sh

compare-test:
	@$(BENCH)/compare/run.sh --test

debug-kernel:
	@$(VM)/fetch.sh kernel debug

test:
	+@$(SCRIPTS)/sum.sh --prepare debug-kernel --beside '$(BESIDE)' $(SUITES)

test-all:
	+@$(SCRIPTS)/sum.sh --prepare debug-kernel --beside '$(ALL_BESIDE)' $(ALL_SUITES)

clean:
	rm -rf build

help:
	@:$(info $(HELP))

.PHONY: modules chtctl installed-chtctl install uninstall deb add-to-kernel demo vm test \
	test-all test-matrix torture fuzz bench latency qualify bench-threads compare \
	retries debug-kernel clean help $(SUITES) $(BESIDE) $(ALL_SUITES) $(ALL_BESIDE)
