# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""dump_test.py --list | TEST DUMP SAID MODULE: one test of the drgn helper.

The stock kernels come without debug information, which drgn needs to open a
dump by itself. So the types are the module's, the addresses are from the
guest's kallsyms, and this file follows the guest's page tables.
"""

import contextlib
import io
import mmap
import runpy
import struct
import sys
import tempfile

import drgn

import chtable_drgn

KERNEL_HALF = 0xffff800000000000
KERNEL_MAP = 0xffffffff80000000
PAGE = 4096
FRAME_MASK = (1 << 52) - PAGE
PRESENT = 0x01
HUGE = 0x80

VARIABLES = {
    "nr_cpu_ids": "unsigned int",
    "chtable_debugfs_root": "struct dentry *",
    "chtable_rht_list": "struct list_head",
}
# These repeat frozen.c.
KEY_OFFSET = 8
ODD_NAME = "%2Dwg%1B%FF%25@1"
KEYS = {"empty": 0, "limited": 3, "full": 155, "growing": 119,
        "splitting": 240, "deep": 120000, "prepared": 200, ODD_NAME: 2}


class Guest:
    def __init__(self, dump, said, module):
        with open(dump, "rb") as file:
            self.memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
        self.symbols = {}
        self.figures = {}
        self.chtctl = {"listed": {}, "verdict": {}}
        with open(said) as file:
            for kind, *words in map(str.split, file):
                if kind == "symbol":
                    self.symbols[words[2]] = int(words[0], 16)
                elif kind == "figure":
                    self.figures.setdefault(words[0], {})[words[1]] = words[2]
                elif kind in self.chtctl:
                    self.chtctl[kind][words[0]] = words[1]
                elif kind == "chained":
                    self.chained = int(words[0])
                elif kind == "kernel":
                    self.real_time = "PREEMPT_RT" in words
        self.module = module
        self.prog = self.program(module)

    def physical(self, address):
        frame = self.symbols["init_top_pgt"] - KERNEL_MAP
        for shift in (39, 30, 21, 12):
            index = (address >> shift) % 512
            entry, = struct.unpack_from("<Q", self.memory, frame + 8 * index)
            if not entry & PRESENT:
                raise drgn.FaultError("page is not mapped", address)
            frame = entry & FRAME_MASK
            if entry & HUGE:
                break
        return (frame >> shift << shift) + address % (1 << shift)

    def read(self, address, count, offset, physical):
        data = b""
        while len(data) < count:
            start = self.physical(address + len(data))
            size = min(count - len(data), PAGE - start % PAGE)
            data += self.memory[start:start + size]
        return data

    def copy(self, source, target):
        data = source.to_bytes_()
        start = self.physical(target.address_)
        self.memory[start:start + len(data)] = data

    def variable(self, prog, name, flags, filename):
        if name not in VARIABLES:
            return None
        return drgn.Object(prog, VARIABLES[name], address=self.symbols[name])

    def program(self, module):
        prog = drgn.Program(drgn.Platform(drgn.Architecture.X86_64))
        prog.add_memory_segment(KERNEL_HALF, (1 << 47) - 1, self.read)
        if module:
            prog.load_debug_info([module])
        prog.add_object_finder(self.variable)
        return prog

    def run(self, *argv, prog=None):
        """Run the helper as drgn runs a script: status, rows and errors."""
        out, err = io.StringIO(), io.StringIO()
        sys.argv = [chtable_drgn.__file__, *argv]
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            try:
                runpy.run_path(sys.argv[0], {"prog": prog or self.prog},
                               "__main__")
            except SystemExit as end:
                status = end.code
        rows = [line.split() for line in out.getvalue().splitlines()]
        return status, rows, err.getvalue()

    def rows(self, *argv):
        status, rows, errors = self.run(*argv)
        assert status == 0 and not errors, errors
        return rows

    def keys(self, name):
        return sorted(self.prog.read_u64(int(address, 16) + KEY_OFFSET)
                      for address, in self.rows("walk", name))

    def refuses(self, message, *argv, prog=None):
        status, rows, errors = self.run(*argv, prog=prog)
        assert status == 1 and not rows and message in errors, (rows, errors)

    def first_segment(self, name):
        root = chtable_drgn.find_table(self.prog, name).table.root.value_()
        return drgn.Object(self.prog, "struct chtable_segment",
                           address=root & ~chtable_drgn.SHAPE_MASK)


def test_lists_what_debugfs_shows(guest):
    listed = {name: number for name, number, _ in guest.rows("list")[1:]}
    shown = {name: each["id"] for name, each in guest.figures.items()}
    assert listed == shown and len(listed) == len(KEYS) + 2, (listed, shown)


def test_stats_agree_with_debugfs(guest):
    for name, figures in guest.figures.items():
        del figures["retired_bytes"]
        stats = dict(guest.rows("stats", name))
        assert stats == figures, (name, stats, figures)
    assert guest.figures["limited"]["refused_limit"] == "2"
    assert guest.figures["full"]["fullest"] == "1.000"


def test_walks_in_mid_resize(guest):
    for name in ("growing", "splitting", "deep"):
        assert int(guest.figures[name]["resizing"]), name
    assert int(guest.figures["deep"]["depth"]) > 9
    for name, count in KEYS.items():
        keys = guest.keys(name)
        assert len(keys) == int(guest.figures[name]["entries"]), name
        assert keys == list(range(len(keys))) and len(keys) >= count, name


def test_leaves_out_prepared_slots(guest):
    stats = dict(guest.rows("stats", "prepared"))
    assert (stats["entries"], stats["prepared"]) == ("200", "600"), stats
    assert guest.keys("prepared") == list(range(200))
    assert guest.chtctl["verdict"]["prepared"] == "ok"


def test_opens_an_escaped_name_as_chtctl_does(guest):
    number = dict(guest.rows("stats", ODD_NAME))["id"]
    assert guest.chtctl["listed"][ODD_NAME] == number
    assert guest.chtctl["verdict"][ODD_NAME] == "ok"


def test_walks_the_chains_of_an_rhashtable(guest):
    name, = (name for name in guest.figures if name.startswith("frozen_init."))
    assert guest.keys(name) == list(range(guest.chained))
    assert int(guest.figures[name]["longest_chain"]) >= 2
    assert int(guest.figures[name]["overflow"]) or not guest.real_time


def test_gives_an_entry_in_mid_move_once(guest):
    lines = guest.first_segment("splitting").lines
    source = next(lines[i] for i in range(60) if lines[i].entries[0])
    before = guest.keys("splitting")
    # Overwriting a line loses its entries, and doubles those of another.
    lost = sum(map(bool, lines[60].entries))
    guest.copy(source, lines[60])
    after = guest.keys("splitting")
    assert len(after) == len(set(after)) == len(before) - lost


def test_finds_a_table_by_address(guest):
    address = chtable_drgn.find_table(guest.prog, "full").table.value_()
    named = guest.rows("stats", "full")
    guest.copy(drgn.NULL(guest.prog, "void *"),
               guest.prog["chtable_debugfs_root"])
    guest.refuses("no table is called 'full'", "stats", "full")
    assert guest.rows("stats", hex(address)) == named


def test_reports_bad_names_and_damage(guest):
    guest.refuses("no table is called '\\x1b'", "stats", "\x1b")
    guest.refuses("no table is called", "stats", "0x" + "f" * 20)
    guest.refuses("0x1000", "walk", "0x1000")
    guest.copy(drgn.Object(guest.prog, "u8", 0),
               guest.first_segment("growing").shape)
    guest.refuses("leads to no segment", "walk", "growing")


def test_refuses_an_unknown_layout(guest):
    with open(guest.module, "rb") as file:
        module = file.read()
    version = b"__chtable_search_all_v%d" % chtable_drgn.LAYOUT
    for old, new in ((version, version[:-1] + b"0"), (b"middle", b"muddle")):
        with tempfile.NamedTemporaryFile() as other:
            other.write(module.replace(old, new))
            other.flush()
            prog = guest.program(other.name)
            guest.refuses("unknown layout", "list", prog=prog)
            guest.refuses("unknown layout", "walk", "deep", prog=prog)
    guest.refuses("no debug information", "list", prog=guest.program(None))


if sys.argv[1] == "--list":
    print(*(name[5:] for name in list(globals()) if name.startswith("test_")))
else:
    globals()["test_" + sys.argv[1]](Guest(*sys.argv[2:]))
