"""The manual's recipe for CI shards, on real pytest."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

MANUAL = Path(__file__).parents[2] / "docs/shards.md"
LOGGER = """
import pytest

@pytest.fixture(autouse=True)
def log(request):
    with open("ran.txt", "a") as file:
        print(request.node.nodeid, file=file)
"""
CASES = """
import pytest

@pytest.mark.unknown
@pytest.mark.parametrize("text", ["a b", "it's", '"c"', "#d, e", "total", "é\\\\"])
def test_case(text): pass
"""


def functions(*names):
    return "".join(f"def test_{name}(): pass\n" for name in names)


@pytest.mark.skipif(sys.platform != "linux", reason="the recipe uses GNU xargs")
def test_each_test_runs_once_after_one_is_added_renamed_and_deleted(tmp_path):
    def ran(script, shard=0):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        variables = os.environ | {"PATH": path, "SHARD": str(shard)}
        log = tmp_path / "ran.txt"
        log.write_text("")
        subprocess.run(["sh", "-c", script], cwd=tmp_path, env=variables, check=True)
        return log.read_text().splitlines()

    (tmp_path / "conftest.py").write_text(LOGGER)
    (tmp_path / "test_a.py").write_text(CASES, encoding="utf-8")
    (tmp_path / "test_b.py").write_text(functions("kept", "old_name", "deleted"))
    before = ran("pytest --store-durations")
    (tmp_path / "test_b.py").write_text(functions("kept", "new_name"))
    (tmp_path / "test_c.py").write_text(functions("added"))
    now = ran("pytest")
    assert (len(now), len(set(now) - set(before))) == (9, 2)

    recipe = re.search(
        r"```sh\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL
    )
    shards = [ran(recipe[1], shard) for shard in range(4)]
    assert all(shards)
    assert sorted(name for shard in shards for name in shard) == sorted(now)
