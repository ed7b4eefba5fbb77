#!/usr/bin/env bash
# Prints the tables of docs/results.md: the paper's budget, with 20 seeds.
# Further flags go to `reproduce`; --resume goes on after an interrupt.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo run -q -p runner -- reproduce --seeds 20 "$@"
