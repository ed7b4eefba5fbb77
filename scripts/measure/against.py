"""Compares solving and reading with an earlier binary, such as that of the last release.

The two take turns, and each time is the best of several, as the machine's speed drifts.
Build both in the same way: NPP names today's, or else a release build is made.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from math import log2
from pathlib import Path
from statistics import mean

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from limits import clocks, table
from suite import (
    find_npp,
    json_of,
    measured,
    print_header,
    print_row,
    write_uniform,
)

Builds = tuple[str, str]

CASE = ("Algorithm", "Items", "Bits", "Parts")

# The algorithm, the items, their bits, the parts and the budget. Without a budget, a run
# ends by itself.
SAME_WORK = (
    *((name, 95, 50, 2, "5e7") for name in ("rgt", "sa", "ga")),
    *((name, 95, 50, 2, "1e9") for name in ("ts", "ma", "ils", "ils-pr")),
    *((name, 10**4, 50, 2, "1e5") for name in ("rgt", "ga")),
    ("rgt", 95, 50, 4, "1e7"),
    ("kk", 10**6, 60, 2, None),
    ("greedy", 10**6, 40, 100, None),
    ("multifit", 10**5, 40, 100, None),
    ("random-kk", 1000, 100, 2, "2e3"),
    ("ckk", 100, 100, 2, "2e7"),
    ("ckk", 60, 48, 4, "4e6"),
    ("complete-greedy", 60, 48, 4, "2e7"),
    ("schroeppel-shamir", 50, 60, 2, None),
    ("ciw", 50, 48, 3, None),
    ("auto", 50, 60, 2, None),
    ("auto", 44, 1000, 2, None),
    ("auto", 50, 48, 3, None),
    ("auto", 56, 48, 8, None),
    ("auto", 52, 100, 5, None),
    ("auto", 48, 400, 5, None),
    ("auto", 36, 2000, 4, None),
    ("auto", 10**6, 20, 1000, None),
)
# These methods have changed since ba51163, and with them the work for an evaluation.
SAME_TIME = (
    *((name, 95, 50, 4) for name in ("sa", "ts", "ga", "ma", "ils", "ils-pr")),
    ("merge-tree", 60, 100, 2),
    ("merge-tree", 300, 300, 2),
    ("auto", 300, 300, 2),
    ("auto", 100, 48, 8),
)


def least_seconds(builds: Builds, rounds: int, *flags: object) -> list[float]:
    times = [
        [measured(npp, "solve", *flags)[1].seconds for npp in builds]
        for _ in range(rounds)
    ]
    return [min(of_build) for of_build in zip(*times, strict=True)]


def ten_digits(path: Path, rows: int) -> Path:
    return write_uniform(path, rows, 10**10, 1)


def reading(builds: Builds, path: Path) -> None:
    print_header("A million", "Before, s", "Now, s", "Ratio")
    for what, write in {
        "rows of CSV": table,
        "times": clocks,
        "numbers": ten_digits,
    }.items():
        old, new = least_seconds(builds, 21, write(path, 10**6), "--parts", 1)
        print_row(what, f"{old:.3f}", f"{new:.3f}", f"{new / old:.2f}")


def instances(path: Path, items: int, bits: int, count: int) -> Iterator[Path]:
    return (write_uniform(path, items, 2**bits, seed) for seed in range(count))


def same_work(builds: Builds, path: Path) -> None:
    print_header(*CASE, "Before, s", "Now, s", "Ratio")
    for name, items, bits, parts, budget in SAME_WORK:
        limit = ("--budget", budget) if budget else ("--time", "60s")
        flags = ("--algorithm", name, "--parts", parts, "--threads", 1, *limit)
        times = [
            least_seconds(builds, 7, each, *flags)
            for each in instances(path, items, bits, 3)
        ]
        old, new = map(sum, zip(*times, strict=True))
        cells = (f"{old:.2f}", f"{new:.2f}", f"{new / old:.2f}")
        print_row(f"`{name}`", items, bits, parts, *cells)


def same_time(builds: Builds, path: Path) -> None:
    print_header(*CASE, "Bits gained")
    for name, items, bits, parts in SAME_TIME:
        flags = ("--algorithm", name, "--parts", parts, "--threads", 1)
        values = (
            [json_of(npp, "solve", each, *flags, "--time", "0.2s") for npp in builds]
            for each in instances(path, items, bits, 8)
        )
        gain = mean(
            log2(int(old["value"]) + 1) - log2(int(new["value"]) + 1)
            for old, new in values
        )
        print_row(f"`{name}`", items, bits, parts, f"{gain:.1f}")


def main() -> None:
    tables = {"reading": reading, "same-work": same_work, "same-time": same_time}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("earlier", help="the path of the earlier binary")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tables[options.table]((options.earlier, find_npp()), Path(folder, "input"))


if __name__ == "__main__":
    main()
