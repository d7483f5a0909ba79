#!/usr/bin/env bash
# Runs the linters on the files named, or on the whole tree. Needs a configured build folder with
# POLESMITH_TESTS and POLESMITH_BENCH on.
set -euo pipefail
cd "$(dirname "$0")/.."
. tools/setup.sh

if [ $# -eq 0 ]; then
    mapfile -t files < <(git ls-files)
else
    files=("$@")
fi

# Usage: on_files REGEX COMMAND...
on_files() {
    local pattern=$1
    shift
    printf '%s\n' "${files[@]}" | { grep -E "$pattern" || true; } | xargs --no-run-if-empty "$@"
}

on_files '\.[ch]$' clang-format --dry-run --Werror
on_files '\.(sh|bash)$|^\.ci/run$' shellcheck --external-sources
on_files '\.py$' "$PYTHON" -m flake8
on_files '^tools/.*\.py$' "$PYTHON" -m mypy --cache-dir build/mypy
"$PYTHON" tools/check_layers.py
on_files '\.c$' -P "$(cores)" -n 4 clang-tidy -p build --quiet --extra-arg=-fno-caret-diagnostics
