"""Checks that what worked with the last release still works (10 minutes).

With --show-failing it breaks a copy of the code instead, and requires each check to notice.
"""

import argparse
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from release import (
    NEEDS_PACKAGE,
    Broken,
    blocks,
    checkout,
    documented_commands,
    pages,
    require,
    shell,
)
from suite import ROOT

SEMVER_CHECKS = "0.51.0"
# What cargo-semver-checks itself gives rustdoc.
RUSTDOC_AS_JSON = (
    "-Z unstable-options --document-private-items --document-hidden-items"
    " --output-format=json --cap-lints=allow"
)
# Python is its only caller, so it has no Rust API.
NO_API = "npp-python"
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
# Only the outputs' shapes matter in these builds, so they are not optimised.
UNOPTIMISED = {
    "CARGO_PROFILE_DEV_OPT_LEVEL": "0",
    "CARGO_PROFILE_DEV_DEBUG": "false",
    "CARGO_INCREMENTAL": "0",
}
QUICK_BUILD = UNOPTIMISED | {"CARGO_TARGET_DIR": str(TARGET / "last-release")}
# What the manual's commands take for granted. `big` stands in for the job on Slurm.
PREPARATION = {
    "certificates.md": r"printf '3.4\n6.7\n2.5\n5.1\n1.3\n' >jobs.txt",
    "check.md": "mkdir mine && cp instances/n035-1.txt mine",
    "shards.md": """echo '{"a": 1.5, "b": 2, "c": 3}' >.test_durations
        printf '%s\\n' a b d >now.txt
        echo '<testsuite><testcase classname="A" name="a" time="1.5"/>
            <testcase classname="B" name="b" time="2"/></testsuite>' >report.xml""",
    "experiments.md": "npp run examples/plan.toml --seeds 1 --shard 1/1 --out one"
    " && npp merge one --out big",
}
# Commands whose JSON or CSV a program may read.
OUTPUTS = (
    "npp reproduce --budget 9 --seeds 1 --out out >/dev/null && cat out/frame1.csv",
    "cat out/runs.csv",
    "cat out/traces.csv",
    "cat out/instances.csv",
    "cat out/experiment.json",
    "npp compare out --proof-budget 9 --format json",
    "npp compare out --proof-budget 9 --format csv",
    "npp compare out --proof-budget 9 --format csv --by-instance",
    "npp export out --ioh ioh >/dev/null && cat ioh/instances.csv",
    (
        "npp run --suite scheduling --algorithms greedy kk --seeds 1 --out jobs >/dev/null"
        " && npp compare jobs --format json"
    ),
    "npp solve instances/n015-1.txt --format json",
    "npp solve instances/n015-1.txt --format json --objective max-min",
    "npp solve instances/n015-1.txt --format csv",
    r"printf 'job,time\na,1:30\nb,2:45\n' | npp solve - --format json",
    (
        "npp solve instances/n015-1.txt --objective makespan --certificate proof.json"
        " >/dev/null && npp verify instances/n015-1.txt proof.json --optimal >/dev/null"
        " && cat proof.json"
    ),
)
# Problems that the release cannot state, on the table that `certificates` writes.
NEWER_PROBLEMS = (
    "--column a --column b",
    "--column a --scale relative",
    "--column a --shares 2,1",
    "--column a --pin part",
    "--column a --cap 12",
)
BREAKAGES = {
    "crates/npp-verify/src/writing.rs": ("format = EXTENDED", "format = PLAIN"),
    "crates/runner/src/lib.rs": ("main, main_with}", "main, main_with as renamed}"),
    "crates/runner/src/cmd/report.rs": ('#[arg(value_name = "DIR")]', "#[arg(long)]"),
    "crates/runner/src/cmd/merge.rs": ("partial", "incomplete"),
}


class Checks:
    """The code in `tree` against the release, with files in `scratch`."""

    def __init__(self, tree: Path, scratch: Path) -> None:
        self.tree, self.scratch = tree, scratch
        self.release = checkout(self.scratch)
        self.old_path = self.install(self.release, "old", QUICK_BUILD)
        own_build = {"CARGO_TARGET_DIR": str(TARGET)} if tree == ROOT else QUICK_BUILD
        self.new_path = self.install(tree, "new", own_build)

    def install(self, tree: Path, name: str, variables: dict[str, str]) -> str:
        """Returns a PATH on which this tree's npp is found."""
        print(
            f"Building the {name} npp, which takes minutes the first time.", flush=True
        )
        shell("cargo build --locked -q -p runner", tree, **variables)
        folder = self.scratch / name
        folder.mkdir()
        shutil.copy(Path(variables["CARGO_TARGET_DIR"], "debug/npp"), folder)
        return f"{folder}{os.pathsep}{os.environ['PATH']}"

    def api(self) -> None:
        """No public Rust item has changed in a way that needs a major release."""
        tools = TARGET / "tools"
        install = f'--locked --debug --version {SEMVER_CHECKS} --root "$TOOLS"'
        shell(
            f"cargo install -q cargo-semver-checks {install}",
            ROOT,
            TOOLS=str(tools),
            **UNOPTIMISED,
        )
        old, new = self.described(self.release, "old"), self.described(self.tree, "new")
        # A crate that is new since then has promised nothing yet.
        for crate in sorted(crate.name for crate in self.release.glob("crates/*")):
            file = f"{crate.replace('-', '_')}.json"
            if crate != NO_API:
                shell(
                    "cargo semver-checks --release-type minor"
                    ' --baseline-rustdoc "$OLD" --current-rustdoc "$NEW"',
                    self.tree,
                    OLD=str(old / file),
                    NEW=str(new / file),
                    PATH=f"{tools / 'bin'}{os.pathsep}{os.environ['PATH']}",
                )

    def described(self, tree: Path, name: str) -> Path:
        """Returns a folder with the API of each crate.

        Left to itself, cargo-semver-checks would compile the dependencies again for each.
        """
        written = TARGET / "api/doc"
        shutil.rmtree(written, ignore_errors=True)
        shell(
            f"cargo doc --locked -q --no-deps --lib --workspace --exclude {NO_API}",
            tree,
            CARGO_TARGET_DIR=str(written.parent),
            RUSTC_BOOTSTRAP="1",
            RUSTDOCFLAGS=RUSTDOC_AS_JSON,
        )
        return Path(shutil.move(written, self.scratch / f"{name}-api"))

    def example(self) -> None:
        """The release's Rust example builds on today's crates, and passes its tests."""
        # Its tests read the release's tutorial and its other examples.
        crate = checkout(self.scratch) / "examples/rust"
        manifest = (crate / "Cargo.toml").read_text()
        manifest = manifest.replace("../../crates", str(self.tree / "crates"))
        (crate / "Cargo.toml").write_text(manifest + "\n[workspace]\n")
        shutil.copy(self.tree / "Cargo.lock", crate)
        shell("cargo test -q", crate, **QUICK_BUILD)
        built = Path(QUICK_BUILD["CARGO_TARGET_DIR"], "debug/example")
        shutil.copy(built, self.scratch / "new")

    def commands(self) -> None:
        """Each page's commands succeed, in their order and in a checkout of the release."""
        for page in pages(self.release):
            typed = "".join(blocks(page, "sh|console"))
            for script in re.findall(r"\bscripts/\S+", typed):
                if not (self.tree / script).is_file():
                    raise Broken(f"{script} is gone, and {page.name} says to run it")
            folder = checkout(self.scratch)
            commands = [c for c in documented_commands(page) if NEEDS_PACKAGE not in c]
            if not commands and page.name in (*PREPARATION, "README.md"):
                raise RuntimeError(f"no commands were found in {page.name}")
            for command in (PREPARATION.get(page.name, "true"), *commands):
                shell(command, folder, PATH=self.new_path, SHARD="0")

    def names(self) -> None:
        """Every subcommand, flag, algorithm, parameter, suite and output field is still there."""
        old, new = (
            set(public_names(checkout(self.scratch), path))
            for path in (self.old_path, self.new_path)
        )
        if old - new:
            raise Broken(f"these are gone: {sorted(old - new)}")

    def certificates(self) -> None:
        """The release confirms today's plain certificates, and refuses those of newer problems."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        (folder / "in.csv").write_text("job,a,b,part\nx,5,1,1\ny,8,2,\nz,7,3,\n")
        solve = "npp solve in.csv --objective makespan --certificate c.json"
        verify = "npp verify in.csv c.json --column a"
        shell(f"{solve} --column a", folder, PATH=self.new_path)
        shell(f"{verify} --optimal", folder, PATH=self.old_path)
        for flags in NEWER_PROBLEMS:
            shell(f"{solve} {flags}", folder, PATH=self.new_path)
            said = shell(f"{verify} 2>&1; echo exit $?", folder, PATH=self.old_path)
            if "format 2" not in said or not said.endswith("exit 2\n"):
                raise Broken(f"the release does not refuse {flags}:\n{said}")


def public_names(folder: Path, path: str) -> Iterator[str]:
    def output(command: str) -> str:
        return shell(command, folder, PATH=path)

    for name in re.findall(r"^  ([a-z]+)  ", output("npp -h"), re.MULTILINE):
        help_text = output(f"npp help {name}")
        flags = re.findall(r"^ +(?:-\w, )?(--[a-z-]+)", help_text, re.MULTILINE)
        yield from (f"npp {name} {flag}" for flag in ["", *flags])
    listing = output("npp list").partition("\n\n")[0]
    for entry in re.split(r"\n(?=\S)", listing):
        name, parameters = (
            entry.split()[0],
            re.findall(r"^  (\S+)=", entry, re.MULTILINE),
        )
        yield from (f"{name}:{parameter}" for parameter in ["", *parameters])
    suites = output("npp list --suites").partition("\n\n")[0]
    yield from (f"--suite {name}" for name in re.findall(r"^\S+", suites, re.MULTILINE))
    for command in OUTPUTS:
        text = output(command)
        header = text.partition("\n")[0].split(",")
        found = fields(json.loads(text)) if text.startswith("{") else header
        yield from (f"{command}: {field}" for field in found)


def fields(value: object, path: str = "") -> Iterator[str]:
    """Each field's path, with its type."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from fields(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{path}[]")
    else:
        yield path
        # A field that was null, as nothing was known, may come to have a value.
        if value is not None:
            yield f"{path} ({type(value).__name__})"


def broken_copy(scratch: Path) -> Path:
    tree = scratch / "broken"
    ignored = shutil.ignore_patterns("target", ".git")
    shutil.copytree(ROOT, tree, ignore=ignored, copy_function=shutil.copy)
    for file, (old, new) in BREAKAGES.items():
        text = (tree / file).read_text()
        if old not in text:
            raise RuntimeError(f"{file} no longer has {old}; update BREAKAGES")
        text = text.replace(old, new)
        (tree / file).write_text(text.replace("merging.incomplete", "merging.partial"))
    return tree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--show-failing", action="store_true")
    sabotage = parser.parse_args().show_failing
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        checks = Checks(broken_copy(scratch) if sabotage else ROOT, scratch)
        steps = (
            checks.api,
            checks.example,
            checks.commands,
            checks.names,
            checks.certificates,
        )
        require(steps, to_fail=sabotage)


if __name__ == "__main__":
    main()
