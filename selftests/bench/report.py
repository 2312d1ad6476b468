# SPDX-License-Identifier: GPL-2.0
"""report.py LOG RESULTS: write the log's medians to RESULTS, print ratios."""

import statistics
import sys

import results
from results import Values, by_size, verdict

# The least ratio aimed for, and the smallest size that it counts from.
TARGETS = {
    "hit": (2.2, 0),
    "miss": (3.2, 0),
    "chain": (1.0, 0),
    "batch": (3.5, 50_000),
    "grow": (3.0, 0),
    "churn": (1.0, 0),
    "remove": (1.0, 0),
    "worst": (50.0, 1_000_000),
    "p999": (0.5, 0),
    "p999-reserved": (1.0, 0),
    "bytes": (1.15, 0),
}


def ratios(values: Values, workload: str, rival: str) -> dict[int, float]:
    ours = by_size(values, workload, "chtable")
    return {size: value / ours[size]
            for size, value in by_size(values, workload, rival).items()}


def print_ratios(values: Values, rival: str) -> None:
    sizes = by_size(values, "hit", rival)
    if not sizes:
        return
    print(f"\n{rival} over chtable; above 1, chtable wins")
    print(" " * 13 + "".join(f"{size:>8}" for size in sizes) + "    mean")
    for workload in [*TARGETS, "walk"]:
        target, first = TARGETS.get(workload, (0, 0))
        row = {size: ratio for size, ratio
               in ratios(values, workload, rival).items() if size >= first}
        if not row:
            continue
        mean = statistics.geometric_mean(row.values())
        line = "".join(f"{row[size]:8.2f}" if size in row else " " * 8
                       for size in sizes) + f"{mean:8.2f}"
        if target and rival == "rhashtable":
            line += f"  target {target:g}: {verdict(mean >= target)}"
        print(f"{workload:13}{line}")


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
    print()
    worst = by_size(values, "worst", "chtable")
    if {50_000, 6_000_000} <= worst.keys():
        growth = worst[6_000_000] / worst[50_000]
        print(f"Slowest insert at 6M over that at 50,000: {growth:.2f}"
              f"  target 3: {verdict(growth <= 3)}")
    for peak in by_size(values, "peak-bytes", "chtable").values():
        print(f"Most bytes per entry while growing: {peak:.2f}"
              f"  target 24: {verdict(peak <= 24)}")


def main() -> None:
    results.convert(sys.argv[1], sys.argv[2])
    values = results.read(sys.argv[2])
    for rival in ("xarray", "hlist", "rhashtable-samehash"):
        print_ratios(values, rival)
    print_variants(values)
    print_device(values)
    print_ratios(values, "rhashtable")
    print_limits(values)


if __name__ == "__main__":
    main()
