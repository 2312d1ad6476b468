# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""report_threads.py LOG RESULTS: as report.py, for the threads benchmark."""

import sys

import results
from results import Values, by_size

COLUMNS = [("chtable", 1), ("chtable", 2), ("cds_lfht", 1), ("cds_lfht", 2),
           ("absl", 1), ("chase", 1)]


def print_mix(values: Values, size: int, reads: int) -> None:
    rate = {(table, threads): 1000 / time for table, threads in COLUMNS
            if (time := values.get((f"reads-{reads}/{threads}", table, size)))}
    gain = rate["chtable", 2] / rate["chtable", 1]
    print(f"{size:8}{reads:5}%"
          + "".join(f"{rate[column]:11.1f}" if column in rate else " " * 11
                    for column in COLUMNS)
          + f"{gain:7.2f}")


def main() -> None:
    results.convert(sys.argv[1], sys.argv[2])
    values = results.read(sys.argv[2])
    print("Million operations per second, by table and threads")
    print(" entries reads"
          + "".join(f"{table:>9}/{threads}" for table, threads in COLUMNS)
          + "   gain")
    for size in by_size(values, "reads-100/1", "chtable"):
        for reads in (100, 90, 50, 0):
            print_mix(values, size, reads)


if __name__ == "__main__":
    main()
