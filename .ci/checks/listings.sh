#!/usr/bin/env bash
# The outside checker accepts the plans of the small instances, and ch stays within 3 % of its counts on average.
# Needs ../shared.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

awk -F, 'NR > 1 && $2 <= 300 { print $1, $4 }' "$SHARED/instances/reference.csv" | while read -r name reference; do
    instance=$SHARED/instances/$name.json
    for flags in "--threads 1" "--threads 2 --set worker_decisions=0" "--variant ch-fast --threads 2" "--moves 200 --threads 2"; do
        # shellcheck disable=SC2086
        "$STG2_LAB" solve "$instance" $flags --out "$scratch/plan" >/dev/null 2>"$scratch/log" || { cat "$scratch/log"; exit 1; }
        verdict=$("$STG2_LAB" export "$scratch/plan" --format listing | "$YARDSTICK" check "$instance")
        echo "$name $flags: $verdict"
        if [ "$flags" = "--threads 1" ]; then
            echo "$(grep -oP 'lightpaths=\K\d+' <<<"$verdict") $reference" >>"$scratch/counts"
        fi
    done
done
awk '{ sum += $1 / $2 } END { print "mean ratio to the reference:", sum / NR; exit !(sum / NR > 0.97 && sum / NR < 1.03) }' "$scratch/counts"
