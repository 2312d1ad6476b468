# SPDX-License-Identifier: GPL-2.0
"""plot_bench.py RESULTS DIR: draw throughput.svg and latency.svg in DIR."""

import sys

import plots
import results
from results import Values, by_size

STYLES = {"chtable": "C0o-", "rhashtable": "C1s-",
          "rhashtable-samehash": "C1x:", "hlist": "C2^--", "xarray": "C7v--"}
TAIL = {"p50": "50%", "p90": "90%", "p99": "99%", "p999": "99.9%",
        "p9999": "99.99%"}


def throughput(values: Values, path: str) -> None:
    figure, axes = plots.panels(2, 3, 5.5)
    for ax, workload in zip(axes, ("hit", "miss", "chain", "grow", "churn",
                                   "remove")):
        for table, style in STYLES.items():
            times = by_size(values, workload, table)
            ax.loglog(list(times), [1000 / time for time in times.values()],
                      style, label=table, markersize=4)
        ax.set_title(workload)
        ax.set_xticks([10**3, 10**4, 10**5, 10**6],
                      ["1k", "10k", "100k", "1M"])
        plots.log_axis(ax.yaxis)
    figure.supxlabel("entries")
    figure.supylabel("million operations per second")
    axes[3].legend(fontsize=7, loc="upper right")
    plots.save(figure, path)


def latency(values: Values, path: str) -> None:
    sizes = list(by_size(values, "p50", "chtable"))
    figure, axes = plots.panels(1, 3, 3.2)
    for ax, size in zip(axes, (sizes[0], sizes[len(sizes) // 3], sizes[-1])):
        for table in ("chtable", "rhashtable"):
            ax.semilogy(list(TAIL.values()),
                        [values[name, table, size] / 1000 for name in TAIL],
                        STYLES[table], label=table, markersize=4)
            # Apart, since replays keep the host's stalls out of it.
            ax.semilogy(["worst,\nreplayed"],
                        [values["worst", table, size] / 1000], STYLES[table])
        ax.set_title(f"growing to {size:,} entries")
        ax.tick_params(axis="x", labelsize=7)
        plots.log_axis(ax.yaxis)
    figure.supxlabel("share of the inserts")
    figure.supylabel("take at most (µs)")
    axes[0].legend()
    plots.save(figure, path)


def main() -> None:
    values = results.read(sys.argv[1])
    throughput(values, f"{sys.argv[2]}/throughput.svg")
    latency(values, f"{sys.argv[2]}/latency.svg")


if __name__ == "__main__":
    main()
