# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""report.py LOG RESULTS: write the log's medians to RESULTS, print ratios."""

import statistics
import sys

import results
from results import Values, by_size

WORKLOADS = ("hit", "miss", "chain", "batch", "hit-2", "walk", "walk-batch",
             "grow", "churn", "churn-prefetch", "churn-2", "remove", "bytes",
             "worst", "worst-running", "p99", "p99-running", "p999",
             "p999-running", "p9999", "p9999-running", "p999-reserved")


def ratios(values: Values, workload: str, rival: str,
           table: str = "chtable") -> dict[int, float]:
    theirs = by_size(values, workload, rival)
    return {size: theirs[size] / value
            for size, value in by_size(values, workload, table).items()
            if size in theirs}


def print_ratios(values: Values, rival: str, table: str = "chtable") -> None:
    sizes = by_size(values, "hit", rival)
    if not sizes:
        return
    print(f"\n{rival} over {table}; above 1, {table} wins")
    print(" " * 15 + "".join(f"{size:>8}" for size in sizes) + "    mean")
    for workload in WORKLOADS:
        row = list(ratios(values, workload, rival, table).values())
        if row:
            row.append(statistics.geometric_mean(row))
            print(f"{workload:15}" + "".join(f"{cell:8.2f}" for cell in row))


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


def print_limits(values: Values) -> None:
    print("\nThe slowest insert in microseconds, by size")
    for workload in ("worst", "worst-running"):
        for table in ("chtable", "rhashtable"):
            times = by_size(values, workload, table).values()
            if times:
                print(f"{workload:14}{table:11}"
                      + "".join(f"{time / 1000:8.1f}" for time in times))
    for table in ("chtable", "rhashtable"):
        for peak in by_size(values, "peak-bytes", table).values():
            print(f"Most bytes per entry while {table} grows: {peak:.2f}")


def main() -> None:
    results.convert(sys.argv[1], sys.argv[2])
    values = results.read(sys.argv[2])
    for rival in ("xarray", "hlist", "rhashtable-samehash"):
        print_ratios(values, rival)
    print_variants(values)
    print_device(values)
    print_ratios(values, "rhashtable", "chtable-rhashtable")
    print_ratios(values, "rhashtable")
    print_limits(values)


if __name__ == "__main__":
    main()
