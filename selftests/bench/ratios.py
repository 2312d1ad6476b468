# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""A rival's time over a table's, turn by turn, kept as a TSV file."""

import os
import statistics
from collections.abc import Iterable
from typing import NamedTuple

from results import Samples


class Ratio(NamedTuple):
    median: float
    lower_quartile: float
    upper_quartile: float
    turns: int


# By workload, table and rival, and then by entries.
Ratios = dict[tuple[str, str, str], dict[int, Ratio]]

PAIRS = (("chtable", "rhashtable"), ("chtable", "rhashtable-tuned"),
         ("chtable", "hlist"), ("chtable", "xarray"),
         ("rhashtable-tuned", "rhashtable"),
         ("chtable-rhashtable", "rhashtable"))


def summarise(turns: list[float]) -> Ratio:
    if len(turns) == 1:
        return Ratio(turns[0], turns[0], turns[0], 1)
    lower, median, upper = statistics.quantiles(turns, method="inclusive")
    return Ratio(median, lower, upper, len(turns))


def compute(samples: Samples) -> Ratios:
    """The nth results of two tables are from the same turn."""
    ratios: Ratios = {}
    for (workload, name, size, unit), ours in sorted(samples.items()):
        for rival in (rival for table, rival in PAIRS if table == name):
            theirs = samples.get((workload, rival, size, unit), [])
            # A time of zero is one that the clock could not resolve.
            turns = [b / a for a, b in zip(ours, theirs) if a and b]
            if turns:
                row = ratios.setdefault((workload, name, rival), {})
                row[size] = summarise(turns)
    return ratios


def mean(sizes: Iterable[Ratio]) -> Ratio | None:
    """The geometric mean of the medians, and that of each quartile."""
    row = list(sizes)
    if not row:
        return None
    return Ratio(statistics.geometric_mean(r.median for r in row),
                 statistics.geometric_mean(r.lower_quartile for r in row),
                 statistics.geometric_mean(r.upper_quartile for r in row),
                 max(r.turns for r in row))


def path_beside(results_path: str) -> str:
    return os.path.join(os.path.dirname(results_path), "ratios.tsv")


def write(ratios: Ratios, tsv_path: str) -> None:
    with open(tsv_path, "w", encoding="utf-8") as out:
        print("workload", "table", "rival", "entries", *Ratio._fields,
              sep="\t", file=out)
        for key, row in ratios.items():
            for size, ratio in row.items():
                print(*key, size, *(f"{value:.5g}" for value in ratio[:3]),
                      ratio.turns, sep="\t", file=out)


def read(tsv_path: str) -> Ratios:
    ratios: Ratios = {}
    with open(tsv_path, encoding="utf-8") as tsv:
        rows = [line.split("\t") for line in tsv][1:]
    for workload, table, rival, size, median, lower, upper, turns in rows:
        ratios.setdefault((workload, table, rival), {})[int(size)] = Ratio(
            float(median), float(lower), float(upper), int(turns))
    return ratios
