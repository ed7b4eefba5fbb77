"""Times what a newcomer waits for, in a fresh clone of each commit.

Dependencies are downloaded before the clock starts. A commit takes about 8 minutes on two
cores, or with --ci about 25.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from suite import ROOT, print_header, print_row

NEWCOMER = (
    "cargo build -p runner",
    "cargo run -p runner -- reproduce",
    "cargo test --workspace",
)
CI = (".ci/run",)


def seconds(command: str, folder: str) -> float:
    # A shared target folder would hold the work of earlier builds.
    variables = os.environ | {"CARGO_TARGET_DIR": str(Path(folder, "target"))}
    started = time.perf_counter()
    done = subprocess.run(
        command.split(),
        cwd=folder,
        env=variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        raise SystemExit(f"`{command}` failed:\n{done.stdout[-3000:]}")
    return time.perf_counter() - started


def in_fresh_clone(commit: str, commands: tuple[str, ...]) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "-q", ROOT, folder], check=True)
        for command in (f"git checkout -q {commit}", "cargo fetch"):
            seconds(command, folder)
        return [seconds(command, folder) for command in commands]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commits", nargs="+", metavar="COMMIT")
    parser.add_argument("--ci", action="store_true", help="time .ci/run instead")
    options = parser.parse_args()
    commands = CI if options.ci else NEWCOMER
    print_header("Commit", *(f"`{command}`, s" for command in commands))
    for commit in options.commits:
        print_row(commit, *map(round, in_fresh_clone(commit, commands)))


if __name__ == "__main__":
    main()
