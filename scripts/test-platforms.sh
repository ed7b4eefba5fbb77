#!/usr/bin/env bash
# Builds npp for Windows and for ARM Linux, runs it under Wine and QEMU, and compares it with the native build.
# It also runs the tests under Wine, and type-checks for macOS. Needs Debian 12 on x86-64.
# Usage: test-platforms.sh [windows] [arm] [macos]; by default all three.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
built=${CARGO_TARGET_DIR:-$root/target}
platforms=${*:-windows arm macos}

scripts/ci/install-packages.sh rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64 wine wine64 \
  gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user

work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
finish() {
  local status=$?
  [[ $status == 0 ]] || tail -n 5 "$work"/*/said.log >&2 || true
  [[ ! -d $WINEPREFIX ]] || wineserver --kill --wait 2>/dev/null || true
  rm -rf "$work"
  exit "$status"
}
trap finish EXIT

# Debian's Rust comes with the source of the standard library, and so can build that for any target.
cross() {
  local command=$1 target=$2
  shift 2
  echo "Building for $target, which takes minutes the first time." >&2
  RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$built/platforms \
    /usr/bin/cargo "$command" --locked --quiet -Zbuild-std --target "$target" "$@"
}

says() {
  grep --quiet --fixed-strings "$1" said.log || { echo "npp did not say: $1" >&2 && return 1; }
}

untimed() {
  python3 -c '
import csv, sys
for row in csv.DictReader(sys.stdin):
    print(row | {"seconds": ""})' <"$1"
}

# Runs the main commands in a folder of this name, and leaves in its results/ what must be the same everywhere.
exercise() (
  mkdir -p "$work/$1/results"
  cd "$work/$1"
  shift
  program=("$@")
  npp() { "${program[@]}" "$@" 2>>said.log; }

  npp reproduce --quick --out quick >results/table.txt
  cp quick/frame1.csv results/
  cp "$root/results/baseline.csv" .
  npp check --baseline baseline.csv >check.txt

  plan=(--algorithms sa ga ils-pr auto --parts 3 --budget 2e4)
  npp run "${plan[@]}" --seeds 1 --out resumed >/dev/null
  npp run "${plan[@]}" --seeds 2 --out resumed >/dev/null
  says "100 of 200 runs are done"
  for shard in 1 2; do
    npp run "${plan[@]}" --seeds 2 --shard $shard/2 --out shard-$shard >/dev/null
  done
  npp merge shard-1 shard-2 --out merged >/dev/null
  for file in runs traces; do
    untimed resumed/$file.csv >results/$file.txt
    untimed merged/$file.csv | diff results/$file.txt -
  done
  npp report merged --proof-budget 1e4 >/dev/null
  grep --quiet '<svg ' merged/report.html
  cp merged/charts/ranks.svg results/

  # Each replaces the file of the one before.
  cp "$root/instances/n055-1.txt" "números 55.txt"
  for goal in "--parts 2" "--parts 4 --objective makespan" "--parts 7 --equal-count"; do
    # shellcheck disable=SC2086
    npp solve "números 55.txt" $goal --budget 1e6 --out split.csv
    cat split.csv >>results/splits.csv
  done
)

compare_with_native() {
  if [[ ! -d $work/native ]]; then
    native=$(python3 -B scripts/suite.py)
    exercise native "$native"
  fi
  exercise "$@"
  diff --recursive "$work/native/results" "$work/$1/results"
  echo "$1: reproduce, check, run, merge, report and solve agree with the native build."
}

windows() {
  local target=x86_64-pc-windows-gnu fixed_addresses=(setarch --addr-no-randomize)
  # Debian's Wine cannot start a process whose heap happens to lie at an address that Windows reserves.
  # Some containers forbid fixed addresses, and there a start fails now and then.
  "${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
  # By default the server ends with its last process, and a process that starts just then fails.
  mkdir "$WINEPREFIX"
  wineserver --persistent
  "${fixed_addresses[@]}" wineboot --init 2>/dev/null
  # Rust's standard library takes its random bytes from a library that Wine 8 lacks.
  x86_64-w64-mingw32-gcc -shared -x c - -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" -ladvapi32 <<'C'
#include <windows.h>
BOOLEAN WINAPI SystemFunction036(PVOID bytes, ULONG count);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return SystemFunction036(bytes, count); }
C
  # This builds npp.exe too. Wine has no Python, so the tests of the Python examples are left out.
  CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER="${fixed_addresses[*]} wine" cross test $target --workspace --tests --no-fail-fast -- --skip the_python_
  compare_with_native windows "${fixed_addresses[@]}" wine "$built/platforms/$target/debug/npp.exe"
}

arm() {
  local target=aarch64-unknown-linux-gnu
  CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc cross build $target -p runner
  compare_with_native arm qemu-aarch64 -L /usr/aarch64-linux-gnu "$built/platforms/$target/debug/npp"
}

macos() {
  PYO3_NO_PYTHON=1 cross check aarch64-apple-darwin --workspace --all-targets --all-features
  echo "macos: the workspace and its tests type-check."
}

export LC_ALL=C.UTF-8
for platform in $platforms; do
  case $platform in
  windows | arm | macos) "$platform" ;;
  *) echo "there is no platform $platform; choose from windows, arm and macos" >&2 && exit 2 ;;
  esac
done
