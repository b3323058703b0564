#!/usr/bin/env bash
# The crate that `cargo package` builds installs, and works in an empty folder.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo package --locked --no-verify --allow-dirty --quiet --target-dir "$scratch/target"
tar -xzf "$scratch"/target/package/stg2-lab-*.crate -C "$scratch"
# The test profile, whose dependencies are built already.
cargo install --locked --debug --quiet --path "$scratch"/stg2-lab-*/ --root "$scratch/installed" --target-dir "$root/target"
mkdir "$scratch/empty"
cd "$scratch/empty"
"$scratch/installed/bin/stg2-lab" init >/dev/null
"$scratch/installed/bin/stg2-lab" run configs/dominance.toml --shard 1/8 >/dev/null 2>log || { cat log; exit 1; }
"$scratch/installed/bin/stg2-lab" run configs/ablation.toml --shard 1/4 >/dev/null 2>log || { cat log; exit 1; }
grep -q ',ok,' results/dominance/runs.csv
grep -q ',ok,' results/ablation/runs.csv
