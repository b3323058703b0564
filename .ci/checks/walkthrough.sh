#!/usr/bin/env bash
# Runs the commands of docs/walkthrough.md, and holds them to the output that the page shows.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$PWD
page=$root/docs/walkthrough.md
blocks() { awk -v language="$1" -f "$root/.ci/checks/blocks.awk" "$page"; }

mkdir "$scratch/bin" "$scratch/experiments"
ln -s "$STG2_LAB" "$scratch/bin/stg2-lab"
cp -r experiments/walkthrough "$scratch/experiments"
cd "$scratch"
blocks sh > commands.sh
PATH=$scratch/bin:$PATH bash -euo pipefail commands.sh > output.txt 2>&1 || { cat output.txt; exit 1; }

blocks text | grep . > shown.txt
if grep --invert-match --line-regexp --fixed-strings --file output.txt shown.txt; then
    echo "docs/walkthrough.md shows the lines above, but its commands printed:"
    cat output.txt
    exit 1
fi
grep -q 'München' backbone.svg
grep -q 'München' backbone.html
echo "walk-through: $(grep -c '^stg2-lab' commands.sh) commands print the $(wc -l < shown.txt) lines shown"
