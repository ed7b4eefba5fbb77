"""Writes the tables of docs/results/leaderboard.md from the runs in results/leaderboard."""

import argparse
import shutil
import tempfile
from pathlib import Path

from suite import (
    ROOT,
    find_npp,
    group,
    json_of,
    listed_names,
    measured,
    read_rows,
    suite_names,
    takers,
)

PAGE = ROOT / "docs/results/leaderboard.md"
DATA = ROOT / "results/leaderboard"


def run_suite(npp: str, suite: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        flags = ("--algorithms", *takers(npp, suite, listed_names(npp)), "--seeds", 1)
        measured(npp, "run", "--suite", suite, *flags, "--out", folder)
        DATA.mkdir(exist_ok=True)
        shutil.copyfile(Path(folder, "runs.csv"), DATA / f"{suite}.csv")


def section(npp: str, suite: str) -> str:
    path = DATA / f"{suite}.csv"
    comparison = json_of(npp, "compare", path)
    runs, instances = group(read_rows(path), "algorithm"), comparison["per_instance"]
    losers = [
        pair["b" if pair["verdict"] == "better" else "a"]
        for pair in comparison["pairs"]
        if pair["verdict"] != "undecided"
    ]
    is_spread = comparison["objective"] == "spread"
    lines = [
        f"## `{suite}`\n",
        f"{len(instances)} instances; the optimum is known for {comparison['proven']}.\n",
        f"| Algorithm | Mean rank | Beaten by | {'Bits above' if is_spread else 'Mean gap'} | Reached | Proven |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for standing in sorted(comparison["algorithms"], key=lambda row: row["mean_rank"]):
        name = standing["name"]
        cells = (
            f"`{name}`",
            f"{standing['mean_rank']:.1f}",
            losers.count(name),
            f"{standing['bits_above']:.1f}"
            if is_spread
            else f"{100 * standing['mean_gap']:.2g}%",
            sum(row["best"].get(name) == row["best_known"] for row in instances),
            sum(run["proven"] == "true" for run in runs[name]),
        )
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--run",
        nargs="*",
        metavar="SUITE",
        help="make the runs again, of these suites or of all (15 minutes)",
    )
    parser.add_argument("--check", action="store_true", help="fail if the page differs")
    options, npp = parser.parse_args(), find_npp("dev")
    suites = suite_names(npp)
    for suite in [] if options.run is None else options.run or suites:
        run_suite(npp, suite)
    old = PAGE.read_text(encoding="utf-8")
    new = "\n".join(
        [old.partition("\n## ")[0], *(section(npp, suite) for suite in suites)]
    )
    if not options.check:
        PAGE.write_text(new, encoding="utf-8")
    elif new != old:
        raise SystemExit(f"{PAGE} is out of date; run scripts/leaderboard.py")
    else:
        print("The leaderboard agrees with its runs.")


if __name__ == "__main__":
    main()
