"""Times the paper's algorithms: by threads and build profile, or against an earlier build."""

import argparse
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from suite import (
    PAPER_ALGORITHMS,
    build,
    find_npp,
    group,
    measured,
    print_header,
    print_row,
    run_quietly,
    runs_of,
)

GOALS = (
    ("--parts", 3),
    ("--parts", 4),
    ("--parts", 8),
    ("--equal-count",),
    ("--parts", 4, "--equal-count"),
)
ALGORITHMS = tuple(name for name in PAPER_ALGORITHMS if name != "hic")
ROUNDS = 5


def quick_seconds(npp: str, threads: int) -> float:
    with tempfile.TemporaryDirectory() as out:
        started = time.perf_counter()
        run_quietly(npp, "reproduce", "--quick", "--threads", threads, "--out", out)
        return time.perf_counter() - started


def quick(dev: str) -> None:
    release = os.environ.get("NPP_RELEASE") or build("release")
    # Alternating spreads any drift of the machine over all three.
    rounds = [
        (quick_seconds(dev, 2), quick_seconds(dev, 1), quick_seconds(release, 2))
        for _ in range(ROUNDS)
    ]
    two, one, released = (
        statistics.median(times) for times in zip(*rounds, strict=True)
    )
    print(f"--quick: {two:.2f} s")
    print(f"two threads against one: {one / two:.2f} times as fast")
    print(f"dev against release: {two / released:.2f} times as long")


def nanoseconds(npp: str, *flags: object) -> dict[str, float]:
    """Each algorithm's time for an evaluation, on the paper suite."""
    rows = runs_of(npp, *flags, "--seeds", 1, "--threads", 1)
    return {
        name: 1e9
        * sum(float(run["seconds"]) for run in runs)
        / sum(int(run["evaluations"]) for run in runs)
        for name, runs in group(rows, "algorithm").items()
    }


def goals(builds: tuple[str, str], budget: str) -> None:
    print_header("Flags", *(f"`{name}`" for name in ALGORITHMS), "Together")
    for goal in GOALS:
        flags = (*goal, "--budget", budget, "--algorithms")
        # Taking turns by algorithm spreads any drift of the machine over both builds.
        times = [
            [nanoseconds(npp, *flags, name)[name] for npp in builds]
            for name in ALGORITHMS
        ]
        times.append([sum(column) for column in zip(*times, strict=True)])
        cells = (f"{new:.3g} ({old / new:.1f}×)" for old, new in times)
        print_row(f"`{' '.join(map(str, goal))}`", *cells)


def reproduce(builds: tuple[str, str]) -> None:
    seconds, tables = [], set()
    for npp in builds:
        with tempfile.TemporaryDirectory() as folder:
            seconds.append(measured(npp, "reproduce", "--out", folder)[1].seconds)
            tables.add(Path(folder, "frame1.csv").read_text())
    old, new = seconds
    print(f"\n`reproduce`: {old:.0f} s before and {new:.0f} s now, {old / new:.2f}×")
    print("Its table is the same." if len(tables) == 1 else "Its table differs.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tables = parser.add_subparsers(dest="table", required=True)
    tables.add_parser("quick", help="`reproduce --quick` by threads and profile")
    whole = tables.add_parser("reproduce", help="the default `reproduce`")
    by_goal = tables.add_parser("goals", help="an evaluation under the other goals")
    by_goal.add_argument("--budget", default="1e6")
    for table in (whole, by_goal):
        table.add_argument("earlier", help="the path of the earlier binary")
    options = parser.parse_args()
    if options.table == "quick":
        quick(find_npp("dev"))
    elif options.table == "reproduce":
        reproduce((options.earlier, find_npp()))
    else:
        goals((options.earlier, find_npp()), options.budget)


if __name__ == "__main__":
    main()
