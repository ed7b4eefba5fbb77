"""Compiles the LaTeX of `compare` in a plain article, and fails on anything that does not fit."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from suite import ROOT, find_npp, listed_names, measured, run_with_failing, suite_names

LONG_NAMES = (
    "ils-pr:elite=8,start=random,freeze=false",
    "ga:population=40,mutation=1.5,elite=2",
)
HOSTILE = "[W]_%&#$^~{\\WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pdf", type=Path, help="where to keep the document")
    pdf, npp = parser.parse_args().pdf, find_npp("dev")
    with tempfile.TemporaryDirectory() as folder:
        sources = [
            ROOT / f"results/leaderboard/{name}.csv" for name in suite_names(npp)
        ]
        for suite in ("hard", "multiway", "scheduling"):
            sources.append(Path(folder, suite))
            flags = ("--suite", suite, "--budget", "1e3", "--out", sources[-1])
            run_with_failing(npp, HOSTILE, *flags, "--algorithms", "kk", *LONG_NAMES)
            # Several seeds make the table by instance twice as long.
            sources.append(Path(folder, f"{suite}-eight"))
            eight = ("--algorithms", *listed_names(npp)[:8], "--budget", "1e4")
            measured(npp, "run", "--suite", suite, *eight, "--out", sources[-1])
        body = "\n".join(
            measured(npp, "compare", source, "--format", "latex", *flags)[0].decode()
            for source in sources
            for flags in (("--by", "n"), ("--by-instance",))
        )
        document = f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
        Path(folder, "tables.tex").write_text(document, encoding="utf-8")
        command = [
            "pdflatex",
            "-interaction=nonstopmode",
            "-no-shell-escape",
            "tables.tex",
        ]
        result = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, check=False
        )
        if pdf:
            shutil.copyfile(Path(folder, "tables.pdf"), pdf)
    faults = re.findall(r"^(?:Overfull|!).*", result.stdout, re.MULTILINE)
    faults += re.findall(r"\de-?\d|& -\d", body)
    if faults or result.returncode:
        raise SystemExit("\n".join(["The LaTeX has faults:", *faults[:20]]))
    print(f"{body.count('begin{tabular}')} LaTeX tables fit the page.")


if __name__ == "__main__":
    main()
