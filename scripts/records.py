"""Improves results/best-known.csv: by search, by a challenge, or from an experiment's runs.

A value is replaced only by a lower one, which is recomputed here from its assignment, and a bound
only by a higher one.
"""

import argparse
import os
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from suite import (
    ROOT,
    Row,
    find_npp,
    json_of,
    listed_names,
    part_sums,
    read_columns,
    read_rows,
    suite_files,
    suite_names,
    takers,
    write_rows,
)

TABLE = ROOT / "results/best-known.csv"
SEARCH_SEEDS = [101, 102, 103]
CHALLENGE_SEEDS = [201, 202, 203, 204, 205]
# These draw no random numbers, so a second seed would repeat the first.
UNSEEDED = ("greedy", "kk", "ckk", "multifit", "complete-greedy", "ciw")


@dataclass(frozen=True)
class Instance:
    path: Path
    columns: list[list[int]]
    parts: int
    objective: str
    equal_count: bool

    def value(self, assignment: list[int]) -> int | None:
        """None unless it is a partition that the goal allows."""
        counts = Counter(assignment)
        sizes = [counts[part] for part in range(self.parts)]
        if not sum(sizes) == len(assignment) == len(self.columns[0]):
            return None
        if self.equal_count and max(sizes) - min(sizes) > 1:
            return None
        # Every suite is on the scale `none`, where the worst column's sums give the value.
        each = [part_sums(column, assignment, self.parts) for column in self.columns]
        return {
            "spread": max(max(sums) - min(sums) for sums in each),
            "makespan": max(map(max, each)),
        }[self.objective]


def read_instance(path: Path) -> Instance:
    lines = (
        line for line in path.read_text().splitlines() if line.startswith("# goal:")
    )
    goal = dict(word.split("=") for line in lines for word in line.split()[2:])
    return Instance(
        path,
        read_columns(path),
        int(goal.get("parts", 2)),
        goal.get("objective", "spread"),
        goal.get("equal_count") == "true",
    )


class Records:
    def __init__(self, suites: dict[str, list[Path]]) -> None:
        self.instances = {
            path.stem: read_instance(path)
            for paths in suites.values()
            for path in paths
        }
        self.rows: dict[str, Row] = {row["instance"]: row for row in read_rows(TABLE)}
        self.improved: set[str] = set()

    def is_open(self, name: str) -> bool:
        row = self.rows.get(name)
        return row is None or row["value"] != row["bound"]

    def offer(self, name: str, assignment: list[int], finder: str, bound: int) -> None:
        value, old = self.instances[name].value(assignment), self.rows.get(name)
        if value is None:
            raise SystemExit(f"{name}: the assignment of {finder} is no partition")
        row = {
            "instance": name,
            "value": str(value),
            "bound": str(bound),
            "found_by": finder,
            "assignment": " ".join(map(str, assignment)),
            "format": "1",
        }
        if old:
            better = row if value < int(old["value"]) else old
            row = better | {"bound": str(max(bound, int(old["bound"])))}
        if int(row["value"]) < int(row["bound"]):
            raise SystemExit(f"{name}: a value beats a bound, so a proof is wrong")
        if row != old:
            self.rows[name] = row
            self.improved.add(name)
            self.save()

    def save(self) -> None:
        draft = TABLE.with_suffix(".draft")
        write_rows(
            draft, [self.rows[name] for name in self.instances if name in self.rows]
        )
        draft.replace(TABLE)


@dataclass(frozen=True)
class Attempt:
    name: str
    algorithm: str
    seconds: float
    seed: int


def attempt_all(npp: str, records: Records, attempts: list[Attempt]) -> int:
    """Gives each a core, and returns how many beat a record."""

    def solve(attempt: Attempt) -> Any:
        if not records.is_open(attempt.name):
            return None
        limits = ("--time", f"{attempt.seconds}s", "--threads", 1)
        choice = ("--algorithm", attempt.algorithm, "--seed", attempt.seed)
        path = records.instances[attempt.name].path
        return json_of(npp, "solve", path, *choice, *limits)

    beaten, pool = 0, ThreadPoolExecutor(os.cpu_count())
    try:
        for attempt, answer in zip(attempts, pool.map(solve, attempts), strict=True):
            if answer:
                name, seconds = attempt.name, f"{attempt.seconds:g} s"
                finder = f"{attempt.algorithm} in {seconds} with seed {attempt.seed}"
                old, bound = records.rows.get(name), int(answer["lower_bound"])
                beaten += bool(old and int(answer["value"]) < int(old["value"]))
                records.offer(name, answer["assignment"], finder, bound)
    finally:
        pool.shutdown(cancel_futures=True)
    return beaten


def plan(
    algorithms: list[str], names: list[str], seconds: float, seeds: list[int]
) -> list[Attempt]:
    return [
        Attempt(name, algorithm, seconds, seed)
        for algorithm in algorithms
        for seed in (seeds[:1] if algorithm in UNSEEDED else seeds)
        for name in names
    ]


def take_runs(records: Records, source: Path, credit: str | None) -> None:
    path = source / "runs.csv" if source.is_dir() else source
    if not path.is_file():
        raise SystemExit(
            f"{path}: there is no such file; give the --out of an `npp run`"
        )
    runs, matched = read_rows(path), 0
    if not runs or not {"algorithm", "seed", "value", "assignment"} <= runs[0].keys():
        raise SystemExit(f"{path}: this is not the runs.csv of an `npp run`")
    for run in runs:
        assignment = [int(part) for part in run["assignment"].split()]
        finder = f"{run['algorithm']} with seed {run['seed']}"
        finder = f"{finder}, by {credit}" if credit else finder
        # The apostrophe keeps a spreadsheet from taking a name for a formula.
        finder = finder if finder[0].isalnum() else f"'{finder}"
        # An instance is known by giving the run's value, whatever its name.
        for name, instance in records.instances.items():
            if (
                len(assignment) == len(instance.columns[0])
                and str(instance.value(assignment)) == run["value"]
            ):
                records.offer(name, assignment, finder, 0)
                matched += 1
    print(f"{matched} of {len(runs)} runs are on instances of the suites.")


def named_by(word: str, suites: dict[str, list[Path]]) -> set[str]:
    """The instances of the suite with this name, or else those whose names begin with it."""
    if word in suites:
        return {path.stem for path in suites[word]}
    names = (path.stem for paths in suites.values() for path in paths)
    return {name for name in names if name.startswith(word)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--from", dest="source", type=Path, help="an experiment's folder"
    )
    parser.add_argument(
        "--credit", help="with --from: who found them, or where it is described"
    )
    parser.add_argument(
        "--challenge",
        action="store_true",
        help="give every built-in algorithm five new seeds on each open instance",
    )
    parser.add_argument(
        "--seconds", type=float, help="for a run [default: 10, or 1 in a challenge]"
    )
    parser.add_argument(
        "--seed", type=int, nargs="+", help="in place of the usual ones"
    )
    parser.add_argument(
        "--suite", nargs="+", help="only these, or the instances whose names begin so"
    )
    parser.add_argument("--instance", nargs="+", help="only these")
    options, npp = parser.parse_args(), find_npp("dev")
    with tempfile.TemporaryDirectory() as folder:
        suites = {name: suite_files(npp, name, folder) for name in suite_names(npp)}
        records = Records(suites)
        chosen = set(options.instance or records.instances)
        if unknown := chosen - set(records.instances):
            parser.error(f"there is no instance {min(unknown)!r}; see {TABLE}")
        if options.suite:
            named = {word: named_by(word, suites) for word in options.suite}
            if unknown := {word for word, names in named.items() if not names}:
                parser.error(
                    f"there is no suite {min(unknown)!r}; see `npp list --suites`"
                )
            chosen &= set().union(*named.values())
        if options.source:
            take_runs(records, options.source, options.credit)
        seconds, seeds = (
            (1, CHALLENGE_SEEDS) if options.challenge else (10, SEARCH_SEEDS)
        )
        seconds, seeds = options.seconds or seconds, options.seed or seeds
        for suite in [] if options.source else suites:
            names = [path.stem for path in suites[suite] if path.stem in chosen]
            if names := list(filter(records.is_open, names)):
                algorithms = listed_names(npp) if options.challenge else ["auto"]
                attempts = plan(takers(npp, suite, algorithms), names, seconds, seeds)
                print(f"{suite}: {len(attempts)} runs of {seconds:g} s", flush=True)
                print(
                    f"{attempt_all(npp, records, attempts)} beat a record", flush=True
                )
    print(f"Improved: {', '.join(sorted(records.improved)) or 'none'}")
    if records.improved:
        print("Now run scripts/leaderboard.py, which measures against the records.")


if __name__ == "__main__":
    main()
