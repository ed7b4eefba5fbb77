"""What the measuring scripts share: the built binary, and runs.csv as rows."""

import csv
import json
import math
import statistics
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SIZES = (15, 35, 55, 75, 95)

Row = dict[str, str]


def build(profile: str = "dev") -> str:
    """Builds npp and returns the path of the binary."""
    command = [
        "cargo",
        "build",
        "-q",
        "-p",
        "runner",
        "--profile",
        profile,
        "--message-format",
        "json",
    ]
    output = subprocess.run(
        command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True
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


def geometric_mean(rows: Iterable[Row]) -> float:
    """Of value + 1, since a value can be zero."""
    return math.exp(statistics.mean(math.log1p(int(row["value"])) for row in rows))


def write_rows(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
