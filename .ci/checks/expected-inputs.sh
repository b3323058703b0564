#!/usr/bin/env bash
# Every sample file reads as its row of its folder's expected.csv says.
# Needs ../shared.
set -euo pipefail
python3 "$(dirname "$0")/expected_inputs.py" "$STG2_LAB" "$SHARED/inputs"
python3 "$SHARED/inputs/check.py" "$STG2_LAB" "$SHARED/inputs/ordinary"
