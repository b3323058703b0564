#!/usr/bin/env bash
# The time of the paper's rules as a plugin over that of the built-in ones under ch-r, and of its first fit under ch: the
# least of alternating runs.
# Usage, from the repository's root: benches/plugin-overhead.sh [INSTANCE]...
# Without instances it generates two; on the second, rule 2 does the work. $STG2_LAB and $ROUNDS override the defaults.
set -euo pipefail

lab=${STG2_LAB:-target/release/stg2-lab}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if (($# == 0)); then
    "$lab" generate --nodes 100 --out "$scratch/plenty.json" 2>/dev/null
    "$lab" generate --nodes 100 --wavelengths 26 --out "$scratch/scarce.json" 2>/dev/null
    set -- "$scratch/plenty.json" "$scratch/scarce.json"
fi
rules=(--plugin "$("$lab" plugin build plugins/paper-rules)" --set dominance=paper-1,paper-3,paper-2)
first_fit=(--plugin "$("$lab" plugin build plugins/least-borrowed)" --set reuse=least-borrowed --set least-borrowed.among=1)

# Solves into the plan named first, and prints the seconds.
seconds() {
    "$lab" solve "${@:2}" --no-verify --json --out "$scratch/$1.plan" 2>/dev/null |
        grep -o '"seconds": *[0-9.e-]*' | sed -n '1s/.*: *//p'
}

# Takes a title, the instance, the variant, and the flags that choose the plugin.
compare() {
    for _ in $(seq "${ROUNDS:-7}"); do
        echo "$(seconds built-in "$2" --variant "$3") $(seconds plugin "$2" --variant "$3" "${@:4}")"
    done >"$scratch/times"
    for plan in built-in plugin; do
        "$lab" export "$scratch/$plan.plan" --format listing >"$scratch/$plan.txt"
    done
    cmp "$scratch/built-in.txt" "$scratch/plugin.txt"
    awk -v name="$(basename "$2"), $1" '
        NR == 1 || $1 < built_in { built_in = $1 }
        NR == 1 || $2 < plugin { plugin = $2 }
        END { printf "%s: same listing; built in %.3f s, plugin %.3f s, ratio %.2f\n", name, built_in, plugin, plugin / built_in }
    ' "$scratch/times"
}

for instance in "$@"; do
    compare rules "$instance" ch-r "${rules[@]}"
    compare "first fit" "$instance" ch "${first_fit[@]}"
done
