#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh environment, and checks it there.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
export PATH="$work/venv/bin:$PATH" PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet --requirement python/requirements-test.txt
pip wheel --quiet --wheel-dir "$work" .
pip install --quiet "$work"/npp-*-cp310-abi3-*.whl

ruff check --no-cache python scripts examples
ruff format --no-cache --check python scripts examples
mypy --strict --cache-dir target/mypy python/npp scripts examples/python
(cd "$work" && python -m mypy.stubtest npp._native)
pytest -q -p no:cacheprovider python/tests
