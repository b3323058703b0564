#!/usr/bin/env bash
# HiGHS finds the stored optima again, both checkers accept its plans, and no bound lies above them.
set -euo pipefail

[ -n "$SHARED" ] || echo "SKIPPED without ../shared: the second checker"
python3 experiments/tiny/solve.py --program "$STG2_LAB" ${SHARED:+--checker "python3 '$SHARED/literal_check.py'"}
