# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""report.py LOG RESULTS: write the log's medians to RESULTS, print ratios."""

import sys

import ratios
import results
from ratios import Ratio, Ratios
from results import Values, by_size

CALLS = ("hit", "miss", "insert", "remove")
# Worst cases are not among these: their ratio says little more than the size.
WORKLOADS = ("hit", "miss", "hit-miss", "chain", "batch", "hit-2", "walk",
             "walk-batch", "grow", "churn", "churn-prefetch", "churn-2",
             "remove", "bytes", "flows", "flows-batch",
             *(f"{call}-solo" for call in CALLS),
             *(f"{call}-cold" for call in CALLS),
             "p99", "p99-running", "p999", "p999-running", "p9999",
             "p9999-running", "p999-reserved")
TABLES = ("chtable", "rhashtable", "rhashtable-tuned", "chtable-rhashtable")
# Larger tables get a single round, so there is a mean without them.
MAIN_SIZE = 1_400_000


def cell(value: float | None, width: int, digits: int = 2) -> str:
    return " " * width if value is None else f"{value:{width},.{digits}f}"


def with_spread(ratio: Ratio | None) -> str:
    """One turn has no spread."""
    if ratio is None:
        return " " * 12
    half = (ratio.upper_quartile - ratio.lower_quartile) / 2 / ratio.median
    return cell(ratio.median, 7) + (f" ~{half:.0%}" if ratio.turns > 1
                                    else "").ljust(5)


def with_quartiles(ratio: Ratio | None) -> str:
    if ratio is None:
        return " " * 20
    if ratio.turns == 1:
        return cell(ratio.median, 8).ljust(20)
    return (f"{ratio.median:.2f} ({ratio.lower_quartile:.2f}-"
            f"{ratio.upper_quartile:.2f})").rjust(20)


def print_ratios(found: Ratios, rival: str, table: str = "chtable") -> None:
    rows = {workload: row for workload in WORKLOADS
            if (row := found.get((workload, table, rival)))}
    sizes = sorted({size for row in rows.values() for size in row})
    if not sizes:
        return
    print(f"\n{rival} over {table}; above 1, {table} wins")
    print(" " * 14 + "".join(f"{size:>7}     " for size in sizes) + "   mean")
    for workload, row in rows.items():
        cells = [*map(row.get, sizes), ratios.mean(row.values())]
        print((f"{workload:14}" + "".join(map(with_spread, cells))).rstrip())


def print_means(found: Ratios, largest: int) -> None:
    columns = {table: (table, "rhashtable") for table in TABLES
               if table != "rhashtable"}
    columns["tuned over chtable"] = ("chtable", "rhashtable-tuned")
    rows = {workload: [ratios.mean(
        ratio for size, ratio in found.get((workload, *pair), {}).items()
        if size <= largest) for pair in columns.values()]
        for workload in WORKLOADS}
    if not any(map(any, rows.values())):
        return
    print("\nrhashtable over each table: the geometric mean of the sizes up to"
          f" {largest:,} (quartiles)")
    print(" " * 15 + "".join(f"{name:>20}" for name in columns))
    for workload, row in rows.items():
        if any(row):
            print((f"{workload:15}"
                   + "".join(map(with_quartiles, row))).rstrip())


def print_variants(found: Ratios) -> None:
    workloads = ("hit", "miss", "grow", "churn", "remove")
    variants = sorted((workload[4:], size)
                      for (workload, _, _), row in found.items()
                      for size in row if workload.startswith("hit/"))
    if variants:
        print("\nOther keys: rhashtable over chtable")
        print(" " * 19 + "".join(f"{name:>7}     " for name in workloads))
    for variant, size in variants:
        print(f"{variant:11}{size:8}" + "".join(with_spread(
            found[f"{name}/{variant}", "chtable", "rhashtable"][size])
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
    found = ratios.compute(results.read_log(sys.argv[1]))
    ratios.write(found, ratios.path_beside(sys.argv[2]))
    print("A ratio is the median of the turns' ratios. After it, ~ gives half"
          " the distance\nbetween their quartiles.")
    for rival in ("xarray", "hlist"):
        print_ratios(found, rival)
    print_variants(found)
    print_device(values)
    print_ratios(found, "rhashtable", "chtable-rhashtable")
    print_ratios(found, "rhashtable-tuned")
    print_ratios(found, "rhashtable")
    print_times(values, "A packet of the flow table, in nanoseconds",
                ("flows", "flows-batch"), 1)
    print_times(values, "Percentiles of an insert, in nanoseconds",
                ("p50", "p99", "p999", "p999-reserved"), 1)
    print_times(values, "The slowest insert, in microseconds",
                ("worst", "worst-running"), 1000)
    print_peaks(values)
    largest = max((max(row) for row in found.values()), default=0)
    if largest > MAIN_SIZE:
        print_means(found, largest)
    print_means(found, MAIN_SIZE)
    print(f"\nAll figures are in {sys.argv[2]}, and in ratios.tsv beside it")


if __name__ == "__main__":
    main()
