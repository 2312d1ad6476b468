# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""plot_bench.py RESULTS DIR: draw the manual's three plots in DIR."""

import sys
from typing import Any

import plots
import ratios
import results
from ratios import Ratios
from results import Values, by_size

STYLES = {"chtable": "C0o-", "chtable-rhashtable": "C0x:",
          "rhashtable": "C1s-",
          "rhashtable-tuned": "C3x:", "hlist": "C2^--", "xarray": "C7v--"}
TAIL = {"p50": "50%", "p90": "90%", "p99": "99%", "p999": "99.9%",
        "p9999": "99.99%"}
SUMMARY = {"miss": "lookups that miss", "grow": "filling from empty",
           "batch": "lookups in batches", "remove": "emptying",
           "hit": "lookups that hit", "chain": "dependent lookups",
           "hit-solo": "one hit at a time",
           "insert-solo": "one insert at a time",
           "churn": "steady writes", "walk": "a walk in single steps"}
RIVALS = {"rhashtable": "C1", "rhashtable-tuned": "C3"}


def entries_axis(ax: Any) -> None:
    ax.set_xticks([10**3, 10**4, 10**5, 10**6], ["1k", "10k", "100k", "1M"])


def mean_ratio(found: Ratios, workload: str, rival: str) -> float:
    mean = ratios.mean(found.get((workload, "chtable", rival), {}).values())
    return mean.median if mean else 0


def summary(values: Values, found: Ratios, path: str) -> None:
    figure, (left, right) = plots.panels(1, 2, 3.8)
    for table in ("rhashtable", "chtable"):
        times = by_size(values, "worst", table)
        left.loglog(list(times), [time / 1000 for time in times.values()],
                    STYLES[table], label=table, markersize=4)
    left.set(title="The slowest insert while no worker can run",
             xlabel="entries", ylabel="microseconds")
    entries_axis(left)
    plots.log_axis(left.yaxis)
    left.legend(loc="upper left")

    for place, (rival, color) in zip((-0.2, 0.2), RIVALS.items()):
        bars = right.barh([row + place for row in range(len(SUMMARY))],
                          [mean_ratio(found, name, rival)
                           for name in SUMMARY],
                          height=0.4, color=color, label=f"than {rival}")
        right.bar_label(bars, fmt="%.2f", padding=2, fontsize=7)
    right.set_yticks(range(len(SUMMARY)), list(SUMMARY.values()))
    right.margins(x=0.1)
    right.legend(loc="lower right")
    right.axvline(1, color="black", linewidth=0.8)
    right.invert_yaxis()
    right.set(title="How many times faster chtable is",
              xlabel="below 1, rhashtable wins")
    plots.save(figure, path)


def throughput(values: Values, path: str) -> None:
    figure, axes = plots.panels(2, 3, 5.5)
    for ax, workload in zip(axes, ("hit", "miss", "chain", "grow", "churn",
                                   "remove")):
        for table, style in STYLES.items():
            times = by_size(values, workload, table)
            ax.loglog(list(times), [1000 / time for time in times.values()],
                      style, label=table, markersize=4)
        ax.set_title(workload)
        entries_axis(ax)
        plots.log_axis(ax.yaxis)
    figure.supxlabel("entries")
    figure.supylabel("million operations per second")
    plots.legend_above(figure, axes[0], len(STYLES))
    plots.save(figure, path)


def latency(values: Values, path: str) -> None:
    sizes = list(by_size(values, "p50", "chtable"))
    figure, axes = plots.panels(1, 3, 3.2)
    for ax, size in zip(axes, (sizes[0], sizes[len(sizes) // 3], sizes[-1])):
        for table in ("chtable", *RIVALS):
            ax.semilogy(list(TAIL.values()),
                        [values[name, table, size] / 1000 for name in TAIL],
                        STYLES[table], label=table, markersize=4)
        ax.set_title(f"growing to {size:,} entries")
        plots.log_axis(ax.yaxis)
    figure.supxlabel("share of the inserts")
    figure.supylabel("take at most (µs)")
    plots.legend_above(figure, axes[0], 3)
    plots.save(figure, path)


def main() -> None:
    values = results.read(sys.argv[1])
    found = ratios.read(ratios.path_beside(sys.argv[1]))
    summary(values, found, f"{sys.argv[2]}/summary.svg")
    throughput(values, f"{sys.argv[2]}/throughput.svg")
    latency(values, f"{sys.argv[2]}/latency.svg")


if __name__ == "__main__":
    main()
