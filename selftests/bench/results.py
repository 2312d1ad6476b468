# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""The results of a benchmark: read from its log, kept as a TSV file."""

import statistics

# Workload, table and entries.
Key = tuple[str, str, int]
Values = dict[Key, float]
# By a key and a unit, in the order in which they were measured.
Samples = dict[tuple[str, str, int, str], list[float]]


def read_log(log_path: str) -> Samples:
    samples: Samples = {}
    with open(log_path, encoding="utf-8", errors="replace") as log:
        for line in log:
            if line.startswith("result "):
                _, workload, table, entries, value, unit = line.split()
                samples.setdefault((workload, table, int(entries), unit),
                                   []).append(float(value))
    return samples


def convert(log_path: str, tsv_path: str) -> None:
    """Write the median of each result in a log."""
    samples = read_log(log_path)
    with open(tsv_path, "w", encoding="utf-8") as out:
        out.write("workload\ttable\tentries\tvalue\tunit\n")
        for (workload, table, size, unit), values in sorted(samples.items()):
            median = statistics.median(values)
            out.write(f"{workload}\t{table}\t{size}\t{median:.2f}\t{unit}\n")


def read(tsv_path: str) -> Values:
    with open(tsv_path, encoding="utf-8") as tsv:
        rows = [line.split("\t") for line in tsv][1:]
    return {(workload, table, int(entries)): float(value)
            for workload, table, entries, value, _ in rows}


def by_size(values: Values, workload: str, table: str) -> dict[int, float]:
    return {size: value for (w, t, size), value in sorted(values.items())
            if (w, t) == (workload, table)}
