#!/usr/bin/env bash
# Uses the web page of `draw` in headless Chromium, with a real pointer.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python3 -B .ci/checks/browser/use_map.py "$STG2_LAB" "$scratch"
