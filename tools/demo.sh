#!/usr/bin/env bash
# Installs what is missing, builds, and designs a filter with all its files under build/demo.
set -euo pipefail
cd "$(dirname "$0")/.."
. tools/setup.sh

install_packages "${BUILD_PACKAGES[@]}"
build_in build
set -x
build/polesmith design --family bessel --order 6 --freq 1k --rate 48000 --out-dir build/demo
