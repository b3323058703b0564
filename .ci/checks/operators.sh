#!/usr/bin/env bash
# On random instances with risks, classes, limits and installed lightpaths, the literal checker accepts every variant's
# plans, and the verifier gives its verdicts on broken ones.
# Needs ../shared.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
PYTHONPATH=$SHARED python3 -B .ci/checks/plans/compare_with_literal.py "$STG2_LAB" "$scratch" "${FIRST_SEED:-0}" "${SEEDS:-70}"
