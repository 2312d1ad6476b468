# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""Read chtable's tables from a crash dump, or from a running kernel.

    drgn -c VMCORE chtable_drgn.py list | stats TABLE | walk TABLE

As a module, this offers for_each_table(), find_table(), for_each_object() and
table_stats(). Documentation/debugfs.rst is the guide.
"""

import argparse
import sys
from typing import Dict, Iterator, List, NamedTuple, Set, Tuple, Union

from drgn import FaultError, Object, Program, cast, container_of, sizeof
from drgn.helpers.linux.list import hlist_for_each_entry, list_for_each_entry

# The module raises this number with any change to its layout.
LAYOUT = 4

# Debug information has no macros, so these repeat <linux/chtable-geometry.h>
# and <linux/chtable-lookup.h>.
BRANCH_BITS = {0: 9, 9: 6, 15: 3, 18: 3}
SHAPE_MASK = 63
FIRST_SHAPE = 27
LARGE = 32
LARGE_BYTES = 4032
# The entry of a prepared slot, from layout/line.h: a hash with no object.
PLACEHOLDER = 1

REFUSALS = ("refused_nomem", "refused_nobufs", "refused_limit",
            "refused_collisions")
MEMBERS = {
    "struct chtable": ("root", "params", "id", "reserved", "max_entries",
                       "splits", "merges", "evictions", "prepared",
                       "chores") + REFUSALS,
    "struct chtable_segment": ("successors", "count", "shape", "goal",
                               "starved", "lines"),
    "struct chtable_line": ("control", "high", "middle", "entries"),
}


class ChtableError(Exception):
    """The layout is unknown, or a table is missing or damaged."""


class Table(NamedTuple):
    name: str
    # A struct chtable *.
    table: Object
    # True for an rhashtable that runs on chtable.
    switched: bool = False


class Segment(NamedTuple):
    # A struct chtable_segment, read once.
    header: Object
    address: int
    shape: int
    # The hashes that the directory leads here.
    hashes: range


def check_layout(prog: Program) -> None:
    """Raise ChtableError unless this file knows the module's layout."""
    try:
        prog.type("struct chtable_segment")
    except LookupError:
        raise ChtableError("there is no debug information for chtable; "
                           "name chtable.ko with drgn's option -s") from None
    try:
        prog.function(f"__chtable_search_all_v{LAYOUT}")
        for name, members in MEMBERS.items():
            for member in members:
                prog.type(name).member(member)
    except LookupError as error:
        raise ChtableError(f"unknown layout ({error}); use the script that "
                           "came with the module") from None


def _escape(name: bytes) -> str:
    return "".join(chr(byte) if 32 < byte < 127 and byte != ord("\\")
                   else f"\\{byte:03o}" for byte in name)


def _children(dentry: Object) -> Iterator[Object]:
    # Linux 6.8 changed the kind of list.
    if hasattr(dentry, "d_children"):
        yield from hlist_for_each_entry(
            "struct dentry", dentry.d_children.address_of_(), "d_sib")
    else:
        yield from list_for_each_entry(
            "struct dentry", dentry.d_subdirs.address_of_(), "d_child")


def _registered_tables(prog: Program) -> Iterator[Table]:
    if "chtable_debugfs_root" not in prog:
        return
    root = prog["chtable_debugfs_root"]
    # This is NULL or an ERR_PTR() if debugfs is off.
    if not root or -4096 < cast("long", root).value_() < 0:
        return
    for directory in _children(root):
        for file in _children(directory):
            # A removed file stays here, unhashed, for as long as it is open.
            if not file.d_inode or not file.d_hash.pprev:
                continue
            if file.d_name.name.string_() == b"stats":
                yield Table(_escape(directory.d_name.name.string_()),
                            cast("struct chtable *", file.d_inode.i_private))


def _switched_tables(prog: Program) -> Iterator[Table]:
    if "chtable_rht_list" not in prog:
        return
    head = prog["chtable_rht_list"].address_of_()
    for rht in list_for_each_entry("struct chtable_rht", head, "list"):
        yield Table(f"{_escape(rht.maker.string_())}.{int(rht.table.id)}",
                    rht.table.address_of_(), switched=True)


def for_each_table(prog: Program) -> Iterator[Table]:
    """The tables that have a name in debugfs, and the switched rhashtables."""
    check_layout(prog)
    yield from _registered_tables(prog)
    yield from _switched_tables(prog)


def find_table(prog: Program, name: str) -> Table:
    """The table with this name, or else at this hexadecimal address."""
    try:
        address = int(name, 16) if name.startswith("0x") else 0
    except ValueError:
        address = 0
    for table in for_each_table(prog):
        if table.name == name or table.table.value_() == address:
            return table
    if not 0 < address < 1 << 8 * sizeof(prog.type("void *")):
        raise ChtableError(f"no table is called {name!a}")
    return Table(name, Object(prog, "struct chtable *", address))


def _depth(shape: int) -> int:
    return max(shape - LARGE, 0)


def _shape_bytes(prog: Program, shape: int) -> int:
    if shape >= LARGE:
        return LARGE_BYTES
    header = sizeof(prog.type("struct chtable_segment"))
    if shape == FIRST_SHAPE and header > 64:
        return 256
    return 128 << (shape - FIRST_SHAPE)


def _lines(prog: Program, shape: int) -> int:
    header = sizeof(prog.type("struct chtable_segment"))
    line = sizeof(prog.type("struct chtable_line"))
    return int((_shape_bytes(prog, shape) - header) // line)


def _slots(prog: Program, shape: int) -> int:
    entries = prog.type("struct chtable_line").member("entries")
    return _lines(prog, shape) * int(entries.type.length or 0)


def _descend(prog: Program, ref: int, position: int) -> int:
    """The reference of the segment for a hash."""
    word = sizeof(prog.type("void *"))
    for depth, bits in BRANCH_BITS.items():
        if ref & SHAPE_MASK:
            break
        index = (position >> (32 - depth - bits)) % (1 << bits)
        ref = prog.read_word(ref + index * word)
    return ref


def _segments(table: Table) -> Iterator[Segment]:
    """The segments in hash order. Successors hold only copies."""
    prog = table.table.prog_
    check_layout(prog)
    root = table.table.root.value_()
    position = 0
    while root and position < 1 << 32:
        ref = _descend(prog, root, position)
        shape = ref & SHAPE_MASK
        header = Object(prog, "struct chtable_segment", address=ref - shape)
        if shape < FIRST_SHAPE or header.shape != shape:
            raise ChtableError(f"{table.name}: {ref:#x} leads to no segment")
        # A crash may have published only the lower successor of a split, so
        # a segment's range starts here, and not where its depth says.
        end = (position | (0xffffffff >> _depth(shape))) + 1
        yield Segment(header.read_(), ref - shape, shape, range(position, end))
        position = end


def _entries(prog: Program, segment: Segment) -> Set[Tuple[int, int]]:
    """Hashes and entries. A set, since a move puts an entry in two slots."""
    lines = Object(
        prog,
        prog.array_type(prog.type("struct chtable_line"),
                        _lines(prog, segment.shape)),
        address=segment.address + sizeof(segment.header.type_))
    found = set()
    for line in lines.value_():
        for slot, entry in enumerate(line["entries"]):
            tag = (line["control"] >> 8 * slot) & 0xff
            full = line["high"][slot] << 16 | line["middle"][slot] << 8 | tag
            if entry > PLACEHOLDER and full in segment.hashes:
                found.add((full, entry))
    return found


def _chain(prog: Program, address: int) -> Iterator[int]:
    seen = set()
    # An odd pointer ends a chain.
    while address and not address & 1:
        if address in seen:
            raise ChtableError(f"the chain at {address:#x} is a loop")
        seen.add(address)
        yield address
        address = prog.read_word(address)


def _rht(table: Table) -> Object:
    return container_of(table.table, "struct chtable_rht", "table")


def _objects(table: Table) -> Iterator[int]:
    prog = table.table.prog_
    rank_mask = sizeof(prog.type("long")) - 1
    for segment in _segments(table):
        for _, entry in sorted(_entries(prog, segment)):
            yield entry & ~rank_mask


def _links(table: Table) -> Iterator[int]:
    """The members of all chains, those of the overflow among them."""
    prog = table.table.prog_
    for first in _objects(table):
        yield from _chain(prog, first)


def for_each_object(table: Table) -> Iterator[Object]:
    """Each object as a void *, or its struct rhash_head * in a switched table.

    Where a key has a list of objects, this gives the newest.
    """
    prog = table.table.prog_
    if table.switched:
        for address in _links(table):
            yield Object(prog, "struct rhash_head *", address)
    else:
        for address in _objects(table):
            yield Object(prog, "void *", address)


def _branch_bytes(prog: Program, depth: int) -> int:
    word = int(sizeof(prog.type("void *")))
    return max(word << BRANCH_BITS[depth], SHAPE_MASK + 1)


def _counters_bytes(prog: Program) -> int:
    counter = int(sizeof(prog.type("struct chtable_counter")))
    cpus = int(prog["nr_cpu_ids"]) if "nr_cpu_ids" in prog else 1
    return min(cpus * counter, 4096)


def _successor_bytes(prog: Program, segment: Segment) -> int:
    lower, upper = segment.header.successors.value_()
    if not lower:
        return 0
    goal, depth = int(segment.header.goal), _depth(segment.shape)
    size = _shape_bytes(prog, goal)
    if _depth(goal) < depth:
        return size // 2
    if not upper or _depth(goal) == depth:
        return size
    branch = 0 if lower & SHAPE_MASK else _branch_bytes(prog, depth)
    return 2 * size + branch + (0 if depth else _counters_bytes(prog))


def _bytes(prog: Program, segment: Segment) -> int:
    """A segment, its successors, and the branches in which it comes first."""
    first, depth = segment.hashes.start, _depth(segment.shape)
    size = _shape_bytes(prog, segment.shape) + _successor_bytes(prog, segment)
    size += sum(_branch_bytes(prog, above) for above in BRANCH_BITS
                if above < depth and not first & (0xffffffff >> above))
    return size + (_counters_bytes(prog) if depth and not first else 0)


def _is_starved(table: Object, segment: Segment) -> bool:
    threshold = (_slots(table.prog_, segment.shape) * 3 + 1) // 4
    # As in debugfs, only while the worker has growing to do.
    return bool(segment.header.starved and segment.header.count >= threshold
                and table.chores[0].state)


def _leads_a_resize(segment: Segment) -> bool:
    """A merge counts once, in its lower half."""
    depth = _depth(segment.shape)
    merges = _depth(int(segment.header.goal)) < depth
    upper = (segment.hashes.start >> (32 - depth)) & 1
    return bool(segment.header.successors[0]) and not (merges and upper)


def _max_entries(table: Table) -> int:
    core = table.table
    if table.switched:
        return int(_rht(table).max_entries)
    if core.max_entries or not core.params:
        return int(core.max_entries)
    return int(core.params.max_entries)


def _share(part: int, whole: int) -> float:
    return 1000 * part // whole / 1000 if whole else 0.0


def table_stats(table: Table) -> Dict[str, Union[int, float]]:
    """The figures of "stats" in debugfs, except for retired_bytes."""
    core, prog = table.table, table.table.prog_
    segments = list(_segments(table))
    counts = [int(segment.header.count) for segment in segments]
    slots = [_slots(prog, segment.shape) for segment in segments]
    prepared = int(core.prepared.counter)
    # A segment's count includes placeholders, and changes before "prepared".
    entries = max(sum(counts) - prepared, 0)

    def counter(name: str) -> int:
        return int(cast("unsigned long", core.member_(name).counter))

    stats: Dict[str, Union[int, float]] = {
        "entries": entries,
        "segments": len(segments),
        "depth": max((_depth(each.shape) for each in segments), default=0),
        "bytes": sum(_bytes(prog, each) for each in segments),
        "load": _share(entries, sum(slots)),
        "splits": counter("splits"),
        "merges": counter("merges"),
        "failures": sum(map(counter, REFUSALS)),
        "id": int(core.id),
        "reserved": int(core.reserved),
        "max_entries": _max_entries(table),
        "fullest": max(map(_share, counts, slots), default=0.0),
        "starved": sum(_is_starved(core, each) for each in segments),
        "resizing": sum(map(_leads_a_resize, segments)),
        **{name: counter(name) for name in REFUSALS},
        "evictions": counter("evictions"),
    }
    if table.switched:
        stats["longest_chain"] = int(_rht(table).longest_chain)
        stats["overflow"] = int(_rht(table).overflowed)
    else:
        stats["prepared"] = prepared
    return stats


def _run(prog: Program, args: argparse.Namespace) -> None:
    if args.command == "list":
        tables = list(for_each_table(prog))
        print("name id address")
        for name, core, _ in tables:
            print(name, int(core.id), hex(core.value_()))
    elif args.command == "stats":
        for name, value in table_stats(find_table(prog, args.table)).items():
            print(name, f"{value:.3f}" if isinstance(value, float) else value)
    else:
        for pointer in for_each_object(find_table(prog, args.table)):
            print(hex(pointer.value_()))


def main(prog: Program, argv: List[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="chtable_drgn.py", description="Read chtable's tables.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("list", help="list the tables that have a name")
    for name, text in (("stats", "print a table's figures"),
                       ("walk", "print the address of each object")):
        commands.add_parser(name, help=text).add_argument(
            "table", help="its name, or its address as 0x...")
    try:
        _run(prog, parser.parse_args(argv))
    except (ChtableError, FaultError) as error:
        print(f"chtable_drgn.py: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    if "prog" not in globals():
        sys.exit("usage: drgn [-c VMCORE] chtable_drgn.py list|stats|walk")
    sys.exit(main(globals()["prog"], sys.argv[1:]))
