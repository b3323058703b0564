#!/usr/bin/env bash
# In lockstep the plan depends on the thread count that is asked for, and not on the cores that the machine has.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

one_core=$(python3 -c 'import os; print(min(os.sched_getaffinity(0)))')
"$STG2_LAB" generate --nodes 350 --out "$scratch/network.json" 2>/dev/null
for variant in ch ch-fast; do
    solve=("$STG2_LAB" solve "$scratch/network.json" --variant "$variant" --threads 4 --out)
    "${solve[@]}" "$scratch/all.plan" >/dev/null
    taskset -c "$one_core" "${solve[@]}" "$scratch/one.plan" >/dev/null
    cmp "$scratch/all.plan" "$scratch/one.plan"
    echo "$variant: the same plan on one core as on $(nproc)"
done
