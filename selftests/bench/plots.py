# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""What the plots share: their look, and files that differ only with data."""

from typing import Any

import matplotlib  # type: ignore
from matplotlib.figure import Figure  # type: ignore

matplotlib.rcParams.update({
    "svg.fonttype": "none",
    "svg.hashsalt": "chtable",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
})


def panels(rows: int, columns: int, height: float) -> tuple[Any, list[Any]]:
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def legend_above(figure: Any, ax: Any, columns: int) -> None:
    """The legend of one panel, in a strip of its own above them all."""
    handles, labels = ax.get_legend_handles_labels()
    rows = -(-len(labels) // columns)
    strip = (0.1 + 0.2 * rows) / figure.get_figheight()
    figure.get_layout_engine().set(rect=(0, 0, 1, 1 - strip))
    figure.legend(handles, labels, loc="upper center", ncols=columns)


def log_axis(axis: Any) -> None:
    """Plain numbers at 1, 2 and 5 times each power of ten, or at 1 alone."""
    low, high = axis.get_data_interval()
    axis.set_major_locator(matplotlib.ticker.LogLocator(
        subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axis.set_minor_formatter("")


def save(figure: Any, path: str) -> None:
    figure.savefig(path, metadata={"Date": None, "Creator": None})
    print(f"Drew {path}")
