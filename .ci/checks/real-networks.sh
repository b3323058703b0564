#!/usr/bin/env bash
# Each real network that has lengths or coordinates goes from its file to a verified plan and a map in two commands.
# Needs ../shared.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mapfile -t files < <(awk -F, '$3 == "ok" && $1 !~ /^cases\// { print $1 }' "$SHARED/inputs/expected.csv")
((${#files[@]} > 0))
for file in "${files[@]}"; do
    "$STG2_LAB" solve "$SHARED/inputs/$file" --generate-demands gravity --out "$scratch/plan" --json \
        >"$scratch/result.json" 2>"$scratch/messages" || { cat "$scratch/messages"; exit 1; }
    "$STG2_LAB" draw "$scratch/plan" --out "$scratch/map.svg" 2>"$scratch/messages" || { cat "$scratch/messages"; exit 1; }
    python3 - "$file" "$scratch" <<'PYTHON'
import json
import sys
from pathlib import Path
from xml.etree import ElementTree

file, scratch = sys.argv[1], Path(sys.argv[2])
result = json.loads((scratch / "result.json").read_text(encoding="utf-8"))
assert result["verified"] is True and result["lightpaths"] > 0, f"{file}: {result}"
assert ElementTree.parse(scratch / "map.svg").getroot().tag.endswith("svg"), f"{file}: the map is no SVG"
print(f"{file}: {result['lightpaths']} lightpaths, verified and drawn")
PYTHON
    rm "$scratch/plan" "$scratch/map.svg"
done
