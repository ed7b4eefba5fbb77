#!/usr/bin/env python3
"""Compares settings of the open parameters, on instances that are not the suite's."""

import tempfile
from pathlib import Path

from suite import SIZES, build, geometric_mean, group, read_rows, run_quietly

TUNING_SEED = 1
BUDGET = "2e7"

# Settings, and their seeds: fewer for the algorithms whose evaluations cost more.
GRIDS = [
    (
        [
            f"sa:hot={hot},cooling={cooling}"
            for hot in (0.1, 0.3, 1)
            for cooling in (0.01, 0.1)
        ],
        4,
    ),
    ([f"ts:tenure={tenure}" for tenure in (5, 15, 30, 60)], 8),
    (
        [
            f"ga:population={population},mutation={mutation}"
            for population in (30, 100, 1000)
            for mutation in (0.5, 1, 2)
        ],
        4,
    ),
    (
        [
            f"ma:population={population},mutation={mutation}"
            for population in (10, 50, 200)
            for mutation in (1, 2, 4)
        ],
        8,
    ),
]


def main() -> None:
    npp = build()
    with tempfile.TemporaryDirectory() as scratch:
        instances = Path(scratch, "instances")
        for size in SIZES:
            run_quietly(
                npp,
                "generate",
                "--n",
                size,
                "--digits",
                10,
                "--count",
                5,
                "--seed",
                TUNING_SEED,
                "--out",
                instances,
            )
        print("Geometric mean of the difference: over all sizes, then by size", SIZES)
        for index, (settings, seeds) in enumerate(GRIDS):
            out = Path(scratch, str(index))
            run_quietly(
                npp,
                "run",
                "--instances",
                instances,
                "--algorithms",
                *settings,
                "--seeds",
                seeds,
                "--budget",
                BUDGET,
                "--out",
                out,
            )
            for setting, rows in group(
                read_rows(out / "runs.csv"), "algorithm"
            ).items():
                means = [
                    geometric_mean(part) for part in (rows, *group(rows, "n").values())
                ]
                print(f"{setting:48}", *(f"{mean:8.0f}" for mean in means), flush=True)


if __name__ == "__main__":
    main()
