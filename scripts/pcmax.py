"""Measures `auto` on makespan instances with known optima, with 2 s on one thread.

With --cp-sat it also runs OR-Tools on the first few of each family, which needs the
packages of requirements-peers.txt.
"""

import argparse
import json
from collections import Counter
from pathlib import Path

from suite import build, group, measured, print_header, print_row, read_rows

SECONDS = 2


def read_instance(path: Path) -> tuple[list[int], int]:
    _, _, count, parts, *weights = path.read_text().split()
    return [int(weight) for weight in weights[: int(count)]], int(parts)


def makespan(weights: list[int], assignment: list[int], parts: int) -> int:
    sums = [0] * parts
    for weight, part in zip(weights, assignment, strict=True):
        sums[part] += weight
    return max(sums)


def auto(npp: str, path: Path) -> tuple[int, int]:
    """The makespan of its assignment, and its bound."""
    flags = ("--time", f"{SECONDS}s", "--threads", 1, "--format", "json")
    answer = json.loads(measured(npp, "solve", path, *flags)[0])
    weights, parts = read_instance(path)
    value = makespan(weights, answer["assignment"], parts)
    bound = int(answer["lower_bound"])
    if value != int(answer["value"]) or answer["optimal"] != (value == bound):
        raise RuntimeError(f"{path}: the answer contradicts itself")
    return value, bound


def cp_sat(path: Path) -> tuple[int | None, int]:
    """Counts of each weight in each part, so that equal weights add no symmetry."""
    from ortools.sat.python import cp_model

    weights, parts = read_instance(path)
    kinds, model = Counter(weights), cp_model.CpModel()
    least = max(*weights, -(-sum(weights) // parts))
    longest = model.new_int_var(least, least + max(weights), "makespan")
    counts = [
        [model.new_int_var(0, count, "") for count in kinds.values()]
        for _ in range(parts)
    ]
    for part in counts:
        model.add(cp_model.LinearExpr.weighted_sum(part, list(kinds)) <= longest)
    for place, count in enumerate(kinds.values()):
        model.add(sum(part[place] for part in counts) == count)
    model.minimize(longest)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = SECONDS
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, least
    return int(solver.value(longest)), round(solver.best_objective_bound)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="its optima.csv has file and optimum")
    parser.add_argument("--cp-sat", type=int, default=0, metavar="N", help="a family")
    args, npp = parser.parse_args(), build()
    rows = read_rows(args.folder / "optima.csv")
    families = group((r | {"family": r["file"].split("/")[0]} for r in rows), "family")
    columns = ("Instances", "Reached", "Proven")
    print_header("Family", *columns, *(f"CP-SAT: {name}" for name in columns))
    total: Counter[int] = Counter()
    unproven = []
    for family, rows in families.items():
        counts: Counter[int] = Counter()
        for place, row in enumerate(rows):
            path, optimum = args.folder / row["file"], int(row["optimum"])
            value, bound = auto(npp, path)
            if not bound <= optimum <= value:
                raise RuntimeError(f"{path}: {bound} to {value} leaves out {optimum}")
            if bound < value:
                unproven.append(f"{row['file']}: {bound} to {value}, for {optimum}")
            results = [True, value == optimum, bound == value]
            if place < args.cp_sat:
                found, proven = cp_sat(path)
                results += [True, found == optimum, proven == found]
            counts.update(column for column, holds in enumerate(results) if holds)
        print_row(family, *(counts[column] for column in range(6)))
        total += counts
    print_row("All", *(total[column] for column in range(6)))
    print("", *unproven, sep="\n")


if __name__ == "__main__":
    main()
