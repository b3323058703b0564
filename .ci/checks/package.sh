#!/usr/bin/env bash
# The program that was installed from the packaged crate works in an empty folder.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cd "$scratch"
"$STG2_LAB" init >/dev/null
for config in dominance ablation; do
    "$STG2_LAB" run "configs/$config.toml" --shard 1/8 >/dev/null 2>log || { cat log; exit 1; }
    grep -q ',ok,' "results/$config/runs.csv"
done
