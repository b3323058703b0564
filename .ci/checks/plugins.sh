#!/usr/bin/env bash
# Runs the plugin tutorial outside the checkout, for Rust and for C, and then the shipped comparison of dominance rules.
set -euo pipefail

root=$PWD
tutorial=$root/docs/plugins.md
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/bin" "$scratch/work"
ln -s "$STG2_LAB" "$scratch/bin/stg2-lab"
export PATH=$scratch/bin:$PATH
unset CARGO_TARGET_DIR
cd "$scratch/work"

quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }; }

# The tutorial's blocks in one language, without their fences.
blocks() {
    awk -v language="$1" -f "$root/.ci/checks/blocks.awk" "$tutorial"
}

# With a time limit that a slow machine keeps too.
blocks sh | sed -E 's/^stg2-lab (run|plugin check) [^ ]+/& --time-limit 600/' >"$scratch/tutorial.sh"
quietly bash -euo pipefail "$scratch/tutorial.sh"

# The rules that the tutorial shows are those that it builds, and they are short.
for pair in rust:my-rule/src/lib.rs c:c-rule/plugin.c; do
    blocks "${pair%%:*}" >"$scratch/shown"
    (($(wc -l <"$scratch/shown") < 30))
    [[ $(<"${pair#*:}") == *"$(<"$scratch/shown")"* ]] || { echo "docs/plugins.md differs from ${pair#*:}"; exit 1; }
done

python3 - {my-rule/results,c-rule/results,results/dominance}/runs.csv <<'PYTHON'
import csv
import sys

rust, c, dominance = (list(csv.DictReader(open(path))) for path in sys.argv[1:])
for rows in (rust, c, dominance):
    assert rows and all(row["status"] == "ok" for row in rows)
    assert all((row["plugins"] == "") == (row["variant"] == "ch") for row in rows)


def counts(rows: list[dict[str, str]], variant: str) -> list[tuple[str, str]]:
    return [(row["lightpaths"], row["labels"]) for row in rows if row["variant"] == variant]


assert counts(rust, "my-rule") == counts(c, "c-rule") != counts(rust, "ch")
assert counts(dominance, "paper-plugin") == counts(dominance, "ch") != []

for folder, precision in [("my-rule/results", 1), ("results/dominance", 0.75)]:
    verdicts = [row for row in csv.DictReader(open(f"{folder}/tables/verdicts.csv")) if row["metric"] == "lightpaths"]
    assert verdicts and all(float(row["high"]) - float(row["low"]) <= 2 * precision for row in verdicts), verdicts
    assert all(row["Boundary mean"] for row in csv.DictReader(open(f"{folder}/tables/plugin-boundary.csv")))
assert {row["variant"]: row["verdict"] for row in verdicts}["paper-plugin"] == "same"
PYTHON

# The scaffolds of the later families, each compared on the networks that its config starts with.
for kind in arc-cost wavelength group-order move; do
    for language in rust c; do
        name=$kind-in-$language
        quietly stg2-lab plugin new "$name" --kind "$kind" --lang "$language"
        sed -i -E '/^(precision_percent|repeats)/d' "$name/compare.toml"
        quietly stg2-lab plugin check "$name" --time-limit 600
        quietly stg2-lab run "$name/compare.toml"
        grep -q -E "^$name,ch(-plus)?,lightpaths," "$name/results/tables/verdicts.csv"
    done
done
echo "plugins: the tutorial runs in Rust and in C, and both give the same plans"
