# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""report_compare.py LOG DIR: print tables, and draw plots in DIR."""

import sys

import plots

# For each scheme or hash, its rows of one kind, without those first two words.
Rows = dict[str, list[list[str]]]

PLOTTED = ("chaining", "linear", "quadratic", "double", "coalesced-late",
           "cellar-varied", "clustered-flat")


def read(path: str) -> dict[str, Rows]:
    kinds: dict[str, Rows] = {}
    with open(path, encoding="utf-8") as log:
        for kind, name, *fields in map(str.split, log):
            kinds.setdefault(kind, {}).setdefault(name, []).append(fields)
    return kinds


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    """As reStructuredText, to be pasted into the documentation."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    rule = ["=" * width for width in widths]
    print(f"\n{title}\n")
    for row in (rule, header, rule, *rows, rule):
        print(" ".join(map(str.ljust, row, widths)).rstrip())


def beside(seen: str, form: str) -> str:
    digits = 2 if float(seen) < 10 else 1 if float(seen) < 100 else 0
    return f"{float(seen):.{digits}f}" + (
        f" ({float(form):.{digits}f})" if float(form) else "")


def print_loads(loads: Rows) -> None:
    header = ["load", *(row[0] for row in loads["linear"])]
    for title, at in (("hit", 1), ("miss", 3)):
        print_table(f"Probes per {title}, and the closed form", header,
                    [[name, *(beside(*row[at:at + 2]) for row in rows)]
                     for name, rows in loads.items()])
    print_table("The longest probe for a hit", header,
                [[name, *(f"{int(row[5]):,}" for row in rows)]
                 for name, rows in loads.items()])


def print_grown(grown: Rows, times: Rows) -> None:
    print_table("Grown to a million entries",
                ["scheme", "hit", "miss", "longest", "bytes", "peak",
                 "most moved"],
                [[name, *row[:-1], f"{int(row[-1]):,}"]
                 for name, (row,) in grown.items()])
    print_table("Nanoseconds per operation at a million entries",
                ["scheme", "insert", "hit", "miss", "remove"],
                [[name, *row] for name, (row,) in times.items()])


def print_hashes(chi: Rows, avalanche: Rows) -> None:
    def short(text: str) -> str:
        return text if float(text) < 100 else f"{float(text):,.0f}"

    print_table("Worst chi-squared, in standard deviations; worst avalanche "
                "bias",
                ["hash", *(row[0] for row in chi["default"]), "bias"],
                [[name, *(short(row[1]) for row in rows),
                  f"{max(abs(float(p) - .5) for p in avalanche[name][0]):.3f}"]
                 for name, rows in chi.items()])


def plot_probes(loads: Rows, path: str) -> None:
    figure, axes = plots.panels(1, 2, 3.6)
    for ax, title, at in zip(axes, ("hit", "miss"), (1, 3)):
        for name in PLOTTED:
            ax.semilogy([float(row[0]) for row in loads[name]],
                        [float(row[at]) for row in loads[name]],
                        ".--" if name == "clustered-flat" else ".-",
                        label=name)
        ax.set(title=f"probes per {title}", xlabel="load")
        plots.log_axis(ax.yaxis)
    plots.legend_above(figure, axes[0], len(PLOTTED))
    plots.save(figure, path)


def plot_avalanche(avalanche: Rows, path: str) -> None:
    figure, axes = plots.panels(1, len(avalanche), 3)
    for ax, (name, (row,)) in zip(axes, avalanche.items()):
        image = ax.imshow([[float(p) for p in row[32 * bit:32 * bit + 32]]
                           for bit in range(64)], cmap="RdBu_r", vmin=0,
                          vmax=1, origin="lower", interpolation="none")
        ax.set(title=name, xticks=(0, 31), yticks=(0, 63))
    figure.supxlabel("bit of the stored hash")
    figure.supylabel("flipped bit of the key")
    figure.colorbar(image, ax=axes, shrink=0.7, label="chance of a flip")
    plots.save(figure, path)


def main() -> None:
    kinds = read(sys.argv[1])
    print_loads(kinds["load"])
    print_grown(kinds["grown"], kinds["time"])
    print_hashes(kinds["chi"], kinds["avalanche"])
    print()
    plot_probes(kinds["load"], f"{sys.argv[2]}/probes.svg")
    plot_avalanche(kinds["avalanche"], f"{sys.argv[2]}/avalanche.svg")


if __name__ == "__main__":
    main()
