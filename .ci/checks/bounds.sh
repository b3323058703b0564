#!/usr/bin/env bash
# The node bound reaches every reference bound, and on the small instances the strong one is on average 10 % above.
# Needs ../shared.
set -euo pipefail

python3 - "$STG2_LAB" "$SHARED/instances" <<'PYTHON'
import csv
import json
import subprocess
import sys
from pathlib import Path

program, folder = sys.argv[1], Path(sys.argv[2])
gains: list[float] = []
for row in csv.DictReader((folder / "reference.csv").read_text().splitlines()):
    small, reference = int(row["nodes"]) <= 300, int(row["lower_bound"])
    options = ["--reach", row["reach_km"], "--effort", "1" if small else "0", "--json"]
    bound = json.loads(subprocess.check_output([program, "bound", folder / f"{row['instance']}.json", *options]))
    best_plan = int(row["trial_lightpaths"] or row["ch_lightpaths"])
    if not reference <= bound["node_bound"] <= bound["lower_bound"] <= best_plan:
        sys.exit(f"{row['instance']} at {row['reach_km']} km: {bound} is not within {reference} to {best_plan}")
    if small:
        gains.append(bound["lower_bound"] / reference - 1)
mean = sum(gains) / len(gains)
print(f"the bound is on average {mean:.1%} above the reference on {len(gains)} small instances")
sys.exit(mean < 0.1)
PYTHON
