"""Makes a generator into a program for `npp run --external`."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, fields
from itertools import islice
from typing import Any

from npp._partition import Objective

Found = Iterable[int] | tuple[Iterable[int], int]


@dataclass(frozen=True)
class Request(Mapping[str, Any]):
    """What to solve. The fields can also be read by key, as in the protocol's JSON."""

    numbers: list[int]
    """The weights. Any with decimals are all scaled by one power of ten."""
    parts: int
    objective: Objective
    equal_count: bool
    seed: int
    seconds: float | None
    budget: int | None

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


def serve(solve: Callable[[Request], Iterable[Found]]) -> None:
    """Says that the program is ready, reads the request, and reports what `solve` yields.

    `solve(request)` yields assignments, with each number's part from 0; or pairs of an
    assignment and the evaluations spent so far. It may yield every candidate, as only
    improvements are passed on. Under a budget it is stopped at a count past the budget,
    or after that many yields. What it prints goes to standard error.
    """
    output = sys.stdout
    try:
        print(json.dumps({"ready": True}), file=output, flush=True)
        request = _read_request()
        with redirect_stdout(sys.stderr):
            for line in _improvements(request, solve(request)):
                print(json.dumps(line), file=output, flush=True)
    except BrokenPipeError:
        # npp has what it needs. Python would flush once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())


def _read_request() -> Request:
    try:
        given = json.loads(sys.stdin.readline())
        given["numbers"] = [int(number) for number in given["numbers"]]
        return Request(**{field.name: given[field.name] for field in fields(Request)})
    except (ValueError, LookupError, TypeError):
        sys.exit("This program reads a request from `npp run --external NAME=COMMAND`.")


def _improvements(request: Request, found: Iterable[Any]) -> Iterator[dict[str, Any]]:
    if not isinstance(found, Iterable):
        raise TypeError(f"solve must yield assignments, and it returned {found!r}")
    best = None
    for candidate in islice(found, request.budget and min(request.budget, sys.maxsize)):
        line = _line(candidate)
        if request.budget and line.get("evaluations", 0) > request.budget:
            return
        cost = _cost(request, line["assignment"])
        if best is None or cost < best:
            best = cost
            yield line


def _line(candidate: Any) -> dict[str, Any]:
    if not isinstance(candidate, Iterable):
        raise TypeError(
            "solve must yield assignments, each a list of parts such as "
            f"Partition.assignment, and one was {candidate!r}"
        )
    match candidate:
        case tuple((Iterable() as assignment, evaluations)):
            return _line(assignment) | {"evaluations": int(evaluations)}
    return {"assignment": [_part(part) for part in candidate]}


def _part(part: Any) -> int:
    """NumPy's integers and booleans count too."""
    if int(part) != part:
        raise ValueError(f"an assignment has the part {part!r}, which is no integer")
    return int(part)


def _cost(request: Request, assignment: Sequence[int]) -> int:
    """Lower is better. Fails unless the assignment is a partition that the goal allows."""
    parts, items = request.parts, len(request.numbers)
    if len(assignment) != items:
        raise ValueError(f"an assignment has {len(assignment)} entries, not {items}")
    if not 0 <= min(assignment) <= max(assignment) < parts:
        raise ValueError(f"an assignment has a part that is not from 0 to {parts - 1}")
    sums, sizes = [0] * parts, [0] * parts
    for number, part in zip(request.numbers, assignment, strict=True):
        sums[part] += number
        sizes[part] += 1
    if request.equal_count and max(sizes) - min(sizes) > 1:
        raise ValueError("an assignment has parts whose sizes differ by more than one")
    costs = {"makespan": max(sums), "max-min": -min(sums)}
    return costs.get(request.objective, max(sums) - min(sums))
