"""Checks the manual's links, and runs the commands of its pages for users.

The tests of Rust and Python run the examples in those languages.
"""

import argparse
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from release import NEEDS_PACKAGE, Broken, blocks, shell, shortened
from suite import ROOT, find_npp

README, INDEX = ROOT / "README.md", ROOT / "docs/README.md"
PAGES = sorted(ROOT.glob("docs/*/*.md"))
FOR_USERS = [page for page in PAGES if page.parent.name in ("using", "benchmarking")]
# Other steps of CI run the commands that build, install or need another program.
RUN_ELSEWHERE = re.compile(
    rf"^(cargo|example|pip|maturin|pytest|python3 scripts/|CPUS=)|{NEEDS_PACKAGE}"
)


def prose(page: Path) -> str:
    text = page.read_text(encoding="utf-8")
    return re.sub(r"^```.*?^```", "", text, flags=re.MULTILINE | re.DOTALL)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


def links(page: Path) -> Iterator[tuple[Path, str]]:
    """Each file of the project that it links to, with the anchor."""
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def faults_of_form() -> Iterator[str]:
    for page in (README, INDEX, *PAGES):
        for target, anchor in links(page):
            if not target.exists() or anchor and anchor not in anchors(target):
                yield f"{page} links to {target}#{anchor}, which is not there"
    for page in sorted(set(PAGES) - {target for target, _ in links(INDEX)}):
        yield f"{page} is not in the index"
    for page in FOR_USERS:
        if "```" not in page.read_text(encoding="utf-8").partition("\n## ")[0]:
            yield f"{page} does not open with an example"


def examples(page: Path) -> Iterator[tuple[str, str | None]]:
    """Each command, with its output if the page shows that."""
    for block in blocks(page, "sh|console"):
        if block.startswith("$ "):
            for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
                command, _, output = step.partition("\n")
                yield command, output
        else:
            yield from ((shortened(line), None) for line in block.splitlines())


def without_timings(output: str) -> str:
    return re.sub(r"[\d.]+ s\)", "", output)


def faults_of_examples(page: Path, npp: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in ("examples", "instances", "results"):
            shutil.copytree(ROOT / name, folder / name)
        (folder / "npp").symlink_to(npp)
        path = f"{folder}{os.pathsep}{os.environ['PATH']}"
        for command, shown in examples(page):
            if RUN_ELSEWHERE.search(command):
                continue
            try:
                output = shell(f"exec 2>&1; {command}", folder, PATH=path)
            except Broken as failure:
                yield f"{page}: {failure}"
                return
            if shown is not None and without_timings(shown) != without_timings(output):
                yield f"{page}: `{command}` now prints:\n{output}"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    npp = find_npp("dev")
    faults = list(faults_of_form())
    for page in (README, *FOR_USERS):
        faults += faults_of_examples(page, npp)
    if faults:
        raise SystemExit("\n".join(faults))
    print("The manual's links hold, and its examples run.")


if __name__ == "__main__":
    main()
