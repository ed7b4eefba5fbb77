"""Opens a report of each suite in Chromium, wide and narrow, and checks what the browser has drawn."""

import argparse
import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from suite import find_npp, measured, run_with_failing, suite_names, takers

WIDTHS = (1400, 375)
HOSTILE = "<img><script>alert(1)</script>&"
ALGORITHMS = (
    "rgt",
    "sa",
    "ts",
    "ga",
    "ils",
    "ils-pr:elite=8,start=random,freeze=false",
    "kk",
    "auto",
)
# Two for each of four groups, the ranks and the targets.
LEAST_CHARTS = 10

# A frame can be narrower than a headless window.
PAGE = """<!DOCTYPE html><meta charset="utf-8"><body style="margin: 0"><pre id="out"></pre>
<iframe width="{width}" height="{height}" style="border: 0" srcdoc="{report}"></iframe>
<script>
onload = () => {{
  const page = frames[0].document, all = (query) => [...page.querySelectorAll(query)];
  const box = (element) => element.getBoundingClientRect();
  const sticksOut = (text) => {{
    const inner = box(text), outer = box(text.closest("svg"));
    return inner.left < outer.left - 1 || inner.right > outer.right + 1
      || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
  }};
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  const collides = (text) => [...text.closest("svg").querySelectorAll("text")]
    .some((other) => other !== text && overlap(box(text), box(other)));
  const words = (texts) => texts.map((text) => text.textContent.trim()).filter(Boolean);
  out.textContent = JSON.stringify({{
    charts: all("svg").filter((svg) => box(svg).width > 300 && svg.querySelector("polyline")).length,
    opens_with_a_chart: box(all("svg")[0]).top < 400,
    scrolls_sideways: page.documentElement.scrollWidth > {width},
    clipped: words(all("svg text").filter(sticksOut)),
    colliding: words(all("svg text").filter(collides)),
    active_or_external: all("script, img, iframe, [src], link:not([href^='data:'])").length,
    names: words(all("td.text")),
  }});
  out.hidden = true;
}};
</script>
"""


def chromium(page: Path, *flags: str) -> str:
    # On Ubuntu 24.04, AppArmor lets Chrome make its sandbox, and not every Chromium.
    names = ("google-chrome", "chromium", "chromium-browser")
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        raise SystemExit("Neither google-chrome nor chromium is on PATH")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        program,
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={page.parent / 'profile'}",
        *as_root,
        *flags,
        page.as_uri(),
    ]
    return subprocess.run(
        command, check=True, capture_output=True, text=True, timeout=120
    ).stdout


def check(npp: str, suite: str, screenshots: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        flags = ("--suite", suite, "--budget", "2e4", "--seeds", 2, "--out", folder)
        algorithms = takers(npp, suite, ALGORITHMS)
        run_with_failing(npp, HOSTILE, *flags, "--algorithms", *algorithms)
        measured(npp, "report", folder)
        report = html.escape(Path(folder, "report.html").read_text(encoding="utf-8"))
        charts = len(list(Path(folder, "charts").iterdir()))
        for width in WIDTHS:
            page, height = Path(folder, "frame.html"), 7500 if width < 500 else 4800
            text = PAGE.format(width=width, height=height, report=report)
            page.write_text(text, encoding="utf-8")
            out = re.search(r'id="out"[^>]*>(.+?)</pre>', chromium(page, "--dump-dom"))
            seen = json.loads(html.unescape(out.group(1))) if out else {"names": []}
            seen["names"] = HOSTILE in seen["names"]
            if screenshots:
                size = f"--window-size={max(width, 500)},{height}"
                chromium(page, size, f"--screenshot={screenshots}/{suite}-{width}.png")
            expected = {
                "charts": max(charts, LEAST_CHARTS),
                "opens_with_a_chart": True,
                "scrolls_sideways": False,
                "clipped": [],
                "colliding": [],
                "active_or_external": 0,
                "names": True,
            }
            if seen != expected:
                raise SystemExit(f"{suite} at {width} pixels: {seen}, not {expected}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--screenshots", type=Path, help="a folder to save them in")
    screenshots, npp = parser.parse_args().screenshots, find_npp("dev")
    for suite in suite_names(npp):
        check(npp, suite, screenshots)
    print(f"Each suite's report draws cleanly at {WIDTHS} pixels.")


if __name__ == "__main__":
    main()
