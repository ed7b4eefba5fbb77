#!/usr/bin/env python3
"""Measures `npp check` against the committed baseline: its false alarms, and what it catches.

`check` reruns what the rows say and compares with their values, so editing a row's seed, budget
or parameters shows it the results of a changed algorithm.
"""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

from suite import ROOT, Row, build, read_rows, write_rows


def check(npp: str, rows: list[Row]) -> dict[str, str]:
    """What `check` says of each algorithm that it finds worse."""
    with tempfile.TemporaryDirectory() as scratch:
        baseline = Path(scratch, "baseline.csv")
        write_rows(baseline, rows)
        result = subprocess.run(
            [npp, "check", "--baseline", baseline],
            capture_output=True,
            text=True,
            check=False,
        )
    losses = dict(re.findall(r"^(\S+) is worse: (.*)", result.stdout, re.MULTILINE))
    if result.returncode != int(bool(losses)):
        raise RuntimeError(result.stdout + result.stderr)
    return losses


def reseeded(rows: list[Row], trial: int) -> list[Row]:
    return [row | {"seed": str(int(row["seed"]) + 1000 * trial)} for row in rows]


def halved(rows: list[Row], column: str) -> list[Row]:
    return [row | {column: str(int(row[column]) // 2)} for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reseedings", type=int, default=50)
    parser.add_argument(
        "--losses", type=int, default=3, help="trials with results twice as bad"
    )
    options = parser.parse_args()
    npp = build()
    rows = read_rows(ROOT / "results/baseline.csv")

    algorithms = len({row["algorithm"] for row in rows})
    trials = range(1, options.losses + 1)
    caught = sum(
        len(check(npp, halved(reseeded(rows, trial), "value"))) for trial in trials
    )
    print(
        f"Twice as bad, on another stream: {caught} of {algorithms * options.losses} caught"
    )
    print("Half the budget:", check(npp, halved(reseeded(rows, 1), "budget")))
    unlinked = [
        row | {"algorithm": "ils-pr:relink=false"}
        if row["algorithm"] == "ils-pr"
        else row
        for row in rows
    ]
    print("Relinking off:", check(npp, unlinked), flush=True)

    alarms = 0
    for trial in range(1, options.reseedings + 1):
        alarms += bool(check(npp, reseeded(rows, trial)))
        print(f"False alarms: {alarms} in {trial} reseedings", flush=True)


if __name__ == "__main__":
    main()
