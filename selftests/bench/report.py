# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""report.py LOG RESULTS: write the log's medians to RESULTS, print ratios."""

import statistics
import sys

import results
from results import Values, by_size

CALLS = ("hit", "miss", "insert", "remove")
# Worst cases are not among these: their ratio says little more than the size.
WORKLOADS = ("hit", "miss", "chain", "batch", "hit-2", "walk", "walk-batch",
             "grow", "churn", "churn-prefetch", "churn-2", "remove", "bytes",
             *(f"{call}-solo" for call in CALLS),
             *(f"{call}-cold" for call in CALLS),
             "p99", "p99-running", "p999", "p999-running", "p9999",
             "p9999-running", "p999-reserved")
TABLES = ("chtable", "rhashtable", "rhashtable-tuned", "chtable-rhashtable")


def ratios(values: Values, workload: str, rival: str,
           table: str = "chtable") -> dict[int, float]:
    """By size. A time of zero is one that the clock could not resolve."""
    theirs = by_size(values, workload, rival)
    return {size: theirs[size] / value
            for size, value in by_size(values, workload, table).items()
            if value and theirs.get(size)}


def mean_ratio(values: Values, workload: str, rival: str,
               table: str = "chtable") -> float | None:
    row = ratios(values, workload, rival, table)
    return statistics.geometric_mean(row.values()) if row else None


def cell(value: float | None, width: int, digits: int = 2) -> str:
    return " " * width if value is None else f"{value:{width},.{digits}f}"


def print_ratios(values: Values, rival: str, table: str = "chtable") -> None:
    rows = {workload: row for workload in WORKLOADS
            if (row := ratios(values, workload, rival, table))}
    sizes = sorted({size for row in rows.values() for size in row})
    if not sizes:
        return
    print(f"\n{rival} over {table}; above 1, {table} wins")
    print(" " * 15 + "".join(f"{size:>8}" for size in sizes) + "    mean")
    for workload, row in rows.items():
        print(f"{workload:15}"
              + "".join(cell(row.get(size), 8) for size in sizes)
              + cell(mean_ratio(values, workload, rival, table), 8))


def print_means(values: Values) -> None:
    tables = [table for table in TABLES if table != "rhashtable"]
    rows = {workload: [mean_ratio(values, workload, "rhashtable", table)
                       for table in tables] for workload in WORKLOADS}
    if not any(map(any, rows.values())):
        return
    print("\nrhashtable over each table, as the geometric mean of the sizes")
    print(" " * 15 + "".join(f"{table:>20}" for table in tables))
    for workload, row in rows.items():
        if any(row):
            print((f"{workload:15}"
                   + "".join(cell(mean, 20) for mean in row)).rstrip())


def print_variants(values: Values) -> None:
    workloads = ("hit", "miss", "grow", "churn", "remove")
    variants = sorted({(workload[4:], size) for workload, _, size in values
                       if workload.startswith("hit/")})
    if variants:
        print("\nOther keys: rhashtable over chtable")
        print(" " * 19 + "".join(f"{name:>8}" for name in workloads))
    for variant, size in variants:
        print(f"{variant:11}{size:8}" + "".join(
            f"{ratios(values, f'{name}/{variant}', 'rhashtable')[size]:8.2f}"
            for name in workloads))


def print_device(values: Values) -> None:
    sizes = sorted(int(workload.split("/")[1]) for workload, _, _ in values
                   if workload.startswith("device-get/"))
    if not sizes:
        return
    print("\nThe device under emulation: operations per second by batch size")
    print(" " * 7 + "".join(f"{size:>11}" for size in sizes))
    for name in ("put", "get", "delete"):
        print(f"{name:7}" + "".join(
            f"{1e9 / time:11,.0f}" for size in sizes for time
            in by_size(values, f"device-{name}/{size}", "chtable").values()))


def print_times(values: Values, title: str, workloads: tuple[str, ...],
                unit: int) -> None:
    """A unit is so many nanoseconds."""
    rows = {(workload, table): row for workload in workloads
            for table in TABLES if (row := by_size(values, workload, table))}
    sizes = sorted({size for row in rows.values() for size in row})
    if not sizes:
        return
    print(f"\n{title}")
    print(" " * 33 + "".join(f"{size:>9}" for size in sizes))
    for (workload, table), row in rows.items():
        print(f"{workload:15}{table:18}" + "".join(
            cell(row[size] / unit if size in row else None, 9, 1)
            for size in sizes))


def print_peaks(values: Values) -> None:
    for table in TABLES:
        for peak in by_size(values, "peak-bytes", table).values():
            print(f"Most bytes per entry while {table} grows: {peak:.2f}")


def main() -> None:
    results.convert(sys.argv[1], sys.argv[2])
    values = results.read(sys.argv[2])
    if not values:
        sys.exit("error: these arguments leave nothing to measure")
    for rival in ("xarray", "hlist"):
        print_ratios(values, rival)
    print_variants(values)
    print_device(values)
    print_ratios(values, "rhashtable", "chtable-rhashtable")
    print_ratios(values, "rhashtable-tuned")
    print_ratios(values, "rhashtable")
    print_times(values, "Percentiles of an insert, in nanoseconds",
                ("p50", "p99", "p999", "p999-reserved"), 1)
    print_times(values, "The slowest insert, in microseconds",
                ("worst", "worst-running"), 1000)
    print_peaks(values)
    print_means(values)
    print(f"\nAll figures are in {sys.argv[2]}")


if __name__ == "__main__":
    main()
