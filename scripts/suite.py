"""What the scripts share: finding and running npp, reading its files, and printing tables.

A script in a subfolder puts this folder on `sys.path`, so that it runs from a plain clone.
"""

import csv
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SIZES = (15, 35, 55, 75, 95)
PAPER_ALGORITHMS = ("hic", "rgt", "sa", "ts", "ga", "ma", "ils", "ils-pr")

Row = dict[str, str]


def find_npp(profile: str = "release") -> str:
    """The binary that the variable NPP names, or else this checkout's."""
    given = os.environ.get("NPP")
    if not given:
        return build(profile)
    if not (found := shutil.which(given)):
        raise SystemExit(f"NPP is {given!r}, and there is no such program")
    return os.path.abspath(found)


def build(profile: str) -> str:
    """Builds npp and returns the path of the binary."""
    notice = (
        "Building npp, which takes minutes the first time. NPP=PATH names a built one."
    )
    print(notice, file=sys.stderr, flush=True)
    command = ["cargo", "build", "-p", "runner", "--profile", profile]
    output = subprocess.run(
        [*command, "--message-format", "json-render-diagnostics"],
        cwd=ROOT,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    )
    paths = (json.loads(line).get("executable") for line in output.stdout.splitlines())
    return str(next(path for path in paths if path))


def run_quietly(*command: object) -> None:
    subprocess.run(
        [str(word) for word in command], check=True, stdout=subprocess.DEVNULL
    )


def read_rows(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def group(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def write_rows(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measured(*command: object, status: int = 0) -> tuple[bytes, Cost]:
    """A command's output, wall time and peak memory, which is at least this script's own."""
    started = time.perf_counter()
    words = [str(word) for word in command]
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(words, stdout=subprocess.PIPE, stderr=errors) as process,
    ):
        assert process.stdout
        output = process.stdout.read()
        _, ending, usage = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(ending) != status:
            errors.seek(0)
            raise RuntimeError(f"{words}: {errors.read().decode()}")
    return output, Cost(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6)


def json_of(*command: object) -> Any:
    """What a command prints with `--format json`."""
    return json.loads(measured(*command, "--format", "json")[0])


def runs_of(npp: str, *flags: object) -> list[Row]:
    """The runs of an experiment whose folder is not kept."""
    with tempfile.TemporaryDirectory() as folder:
        run_quietly(npp, "run", *flags, "--out", folder)
        return read_rows(Path(folder, "runs.csv"))


def run_with_failing(npp: str, name: str, *flags: object) -> None:
    """Runs an experiment with one more algorithm, which has this name and always fails."""
    measured(npp, "run", *flags, "--external", f"{name}=false", status=1)


def write_uniform(path: Path, count: int, most: int, seed: int) -> Path:
    path.write_text("".join(f"{number}\n" for number in uniform(count, most, seed)))
    return path


def uniform(count: int, most: int, seed: int) -> list[int]:
    draw = random.Random(seed)
    return [draw.randint(1, most) for _ in range(count)]


def read_columns(path: Path) -> list[list[int]]:
    """Those of an instance file that npp wrote."""
    text = path.read_text()
    lines = (line.partition("#")[0].split() for line in text.splitlines())
    rows = [[int(word) for word in line] for line in lines if line]
    if text.startswith("# npp instance format 3"):
        # That row has the counts of items and columns.
        del rows[0]
    return [list(column) for column in zip(*rows, strict=True)]


def read_numbers(path: Path) -> list[int]:
    (numbers,) = read_columns(path)
    return numbers


def part_sums(
    numbers: Sequence[int], assignment: Sequence[int], parts: int
) -> list[int]:
    sums = [0] * parts
    for number, part in zip(numbers, assignment, strict=True):
        sums[part] += number
    return sums


def difference(numbers: Sequence[int], assignment: Sequence[int]) -> int:
    first, second = part_sums(numbers, assignment, 2)
    return abs(first - second)


@dataclass(frozen=True)
class Solved:
    value: int
    optimal: bool
    search_seconds: float
    cost: Cost


def solve(npp: str, path: Path, *flags: object) -> Solved:
    """Runs `npp solve`, and checks its value against its assignment."""
    output, cost = measured(npp, "solve", path, "--format", "json", *flags)
    answer = json.loads(output)
    value = difference(read_numbers(path), answer["assignment"])
    if value != int(answer["value"]):
        raise RuntimeError(f"{path}: the value is not that of the assignment")
    return Solved(value, answer["optimal"], answer["seconds"], cost)


def milliseconds(seconds: float) -> str:
    """To two significant digits, with no exponent."""
    return f"{float(f'{1000 * seconds:.2g}'):g}"


def print_row(*cells: object) -> None:
    """A row of a Markdown table."""
    print("|", " | ".join(str(cell) for cell in cells), "|", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|" + "---|" * len(cells))


def listed_names(npp: str, *flags: str) -> list[str]:
    listing = measured(npp, "list", *flags)[0].decode().partition("\n\n")[0]
    return [line.split()[0] for line in listing.splitlines() if line[0] != " "]


def takers(npp: str, suite: str, algorithms: Iterable[str]) -> list[str]:
    """Those of the algorithms that take every instance of the suite."""

    def takes_it(algorithm: str) -> bool:
        # A plan is checked whole, though this shard of it has just one short run.
        flags = ["--algorithms", algorithm, "--budget", "1", "--shard", "1/1000"]
        with tempfile.TemporaryDirectory() as folder:
            command = [npp, "run", "--suite", suite, *flags, "--out", folder]
            result = subprocess.run(command, capture_output=True, check=False)
        return result.returncode != 2

    return list(filter(takes_it, algorithms))


def suite_files(npp: str, suite: str, folder: str) -> list[Path]:
    """Writes the suite's instances into the folder."""
    listing = measured(npp, "generate", "--suite", suite, "--out", folder)[0]
    return [Path(line) for line in listing.decode().splitlines()]


def suite_names(npp: str) -> list[str]:
    return listed_names(npp, "--suites")


if __name__ == "__main__":
    # The shell scripts find their binary in this way.
    print(find_npp("dev"))
