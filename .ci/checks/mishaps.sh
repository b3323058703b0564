#!/usr/bin/env bash
# Commands and grids that must lose nothing: the reference scripts, large grids in little memory, a system without
# /proc, and the schema against a validator.
set -euo pipefail
root=$PWD

if [ -n "$SHARED" ]; then
    for script in "$SHARED"/harness/*.sh; do
        [ "${script##*/}" = lib.sh ] || bash "$script" "$STG2_LAB" || { echo " (${script##*/})"; exit 1; }
    done
    echo "every reference script passes"
else
    echo "SKIPPED without ../shared: the reference scripts"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Held in memory, these instances would take over 600 MB.
printf '[[instance]]\ngenerate = { nodes = 100, demands = 20000 }\ncount = 250\n' >many.toml
(ulimit -v 400000; "$STG2_LAB" run many.toml --dry-run | tail -n 1 | grep -q '^250 runs')
echo "instances that wait take no memory"

mkdir unruly
cp "$root/tests/lab/unruly.c" unruly/plugin.c
cat >greedy.toml <<TOML
plugins = "$("$STG2_LAB" plugin build unruly 2>/dev/null)"
memory_limit_mb = 150
set.bound = "greedy"
sweep.greedy.size = [1, 10]
[[instance]]
generate = { nodes = 8 }
TOML
if unshare --mount true 2>/dev/null; then
    unshare --mount sh -c 'mount -t tmpfs none /proc && "$0" run greedy.toml >/dev/null 2>&1' "$STG2_LAB"
    [ "$(cut -d, -f5 results/greedy/runs.csv | paste -sd' ')" = "status ok out-of-memory" ]
    echo "a memory limit holds without /proc"
else
    echo "NOT CHECKED: a system without /proc, since mounting is not allowed here"
fi

"$STG2_LAB" schema >schema.json
python3 - "$root"/configs/*.toml <<'PYTHON'
import json
import sys
import tomllib

from jsonschema import Draft7Validator

validator = Draft7Validator(json.load(open("schema.json")))
for path in sys.argv[1:]:
    validator.validate(tomllib.load(open(path, "rb")))
for right in ["set.dominance = 'rule-1,rule-2'", "plugins = 'p'\nset.reuse = 'mine'\nsweep.mine.k = [1]"]:
    validator.validate(tomllib.loads(right))
for wrong in ["set.betta = 1", "set.beta = 'x'", "set.reuse = 'mine'", "sweep.beta = 3", "variant.a.set.mine.k = 1",
              "plugins = 'p'\nset.betta = 1"]:
    assert not validator.is_valid(tomllib.loads(wrong)), wrong
PYTHON
echo "the schema takes the shipped configs, and no slips"
