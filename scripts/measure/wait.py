"""Times what a newcomer waits for, in a fresh clone of each commit.

The machine's speed drifts, so the commits take turns of two seconds, each with all cores
while the others are stopped. Tests read the clock, and so run one commit after the other.
Dependencies are downloaded first. A commit takes about 9 minutes on two cores, or with
--ci about 25.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from suite import ROOT, print_header, print_row

TURN = 2.0
# Each command, with the seconds of its turns.
NEWCOMER = {
    "cargo build -p runner": TURN,
    "cargo run -p runner -- reproduce": TURN,
    "cargo test --workspace --no-run": TURN,
    "cargo test --workspace": None,
}
CI = {".ci/run": None}


class Job:
    """A command that runs only during its turns."""

    def __init__(self, command: str, clone: Path) -> None:
        self.command, self.clone = command, clone
        self.process: subprocess.Popen[bytes] | None = None
        self.log = clone.with_suffix(".log")
        self.seconds = 0.0

    def start(self) -> subprocess.Popen[bytes]:
        # A shared target folder would hold the work of earlier builds.
        variables = os.environ | {"CARGO_TARGET_DIR": str(self.clone / "target")}
        with self.log.open("w") as log:
            return subprocess.Popen(
                self.command.split(),
                cwd=self.clone,
                env=variables,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def send(self, number: signal.Signals) -> None:
        if self.process and self.process.returncode is None:
            os.killpg(self.process.pid, number)

    def ends_within(self, turn: float | None) -> bool:
        started = time.perf_counter()
        self.process = self.process or self.start()
        self.send(signal.SIGCONT)
        try:
            if self.process.wait(turn) != 0:
                output = self.log.read_text(errors="replace")[-3000:]
                raise SystemExit(f"`{self.command}` failed:\n{output}")
        except subprocess.TimeoutExpired:
            self.send(signal.SIGSTOP)
        self.seconds += time.perf_counter() - started
        return self.process.returncode is not None


def seconds(command: str, clones: list[Path], turn: float | None) -> list[float]:
    jobs = waiting = [Job(command, clone) for clone in clones]
    with ExitStack() as ending:
        for job in jobs:
            ending.callback(job.send, signal.SIGKILL)
        while waiting:
            waiting = [job for job in waiting if not job.ends_within(turn)]
    return [job.seconds for job in jobs]


def fresh_clone(commit: str, clone: Path) -> Path:
    subprocess.run(["git", "clone", "-q", ROOT, clone], check=True)
    for command in (f"git checkout -q {commit}", "cargo fetch -q"):
        subprocess.run(command.split(), cwd=clone, check=True)
    return clone


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commits", nargs="+", metavar="COMMIT")
    parser.add_argument("--ci", action="store_true", help="time .ci/run instead")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        clones = [
            fresh_clone(commit, Path(folder, str(place)))
            for place, commit in enumerate(options.commits)
        ]
        print_header("Seconds", *options.commits)
        for command, turn in (CI if options.ci else NEWCOMER).items():
            print_row(f"`{command}`", *map(round, seconds(command, clones, turn)))


if __name__ == "__main__":
    main()
