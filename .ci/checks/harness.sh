#!/usr/bin/env bash
# The main job with the release build: its counters, ten kills at random moments, Ctrl-C in ch-plus, and a full disk.
set -euo pipefail

scratch=$(mktemp -d)
trap 'umount "$scratch/disk" 2>/dev/null || true; rm -rf "$scratch"' EXIT
cd "$scratch"
fail() { echo "harness: $*" >&2; exit 1; }
counts() { python3 -c 'import csv, sys
for row in csv.DictReader(open(sys.argv[1])):
    print({name: cell for name, cell in row.items() if not name.endswith(("seconds", "peak_mb"))})' "$1/runs.csv"; }
files() { find "$1" -printf '%p %i %T@\n' | sort; }

echo "each ablation shows in the counters"
"$STG2_LAB" init >/dev/null 2>&1
start=$(date +%s%3N)
"$STG2_LAB" run configs/ablation.toml 2>/dev/null
whole=$(($(date +%s%3N) - start))
echo "the main job took $whole ms"
python3 - <<'PYTHON'
import csv

rows = list(csv.DictReader(open("results/ablation/runs.csv")))
assert len(rows) >= 150 and all(row["status"] == "ok" for row in rows)


def total(family: str, variant: str, counter: str) -> int:
    return sum(int(row[counter]) for row in rows if (row["family"], row["variant"]) == (family, variant))


for family in {row["family"] for row in rows}:
    for counter, variant, factor, base in [
        ("groups", "ch-d", 1, "ch"),
        ("labels", "ch-b", 1, "ch"),
        ("searches", "ch-r", 5, "ch"),
        ("labels", "ch-r-dp", 1, "ch-r"),
    ]:
        assert total(family, variant, counter) > factor * total(family, base, counter), (family, counter, variant)
assert total("scarce", "ch", "rule.rule-2.labels_removed") > 0
PYTHON

echo "killed ten times and resumed, it gives the same rows"
RANDOM=7
for _ in $(seq 10); do
    "$STG2_LAB" run configs/ablation.toml --out killed >/dev/null 2>&1 &
    sleep "$((whole * RANDOM / 32768 / 5))e-3"
    kill -9 $! 2>/dev/null || true
    wait $! 2>/dev/null || true
done
"$STG2_LAB" run configs/ablation.toml --out killed >/dev/null 2>&1
diff <(counts results/ablation) <(counts killed)

echo "once more, it changes nothing"
files killed >before
"$STG2_LAB" run configs/ablation.toml --out killed >/dev/null 2>message
grep -q " reused, 0 to run" message || fail "$(cat message)"
diff before <(files killed)

echo "Ctrl-C during improvement stores no run"
printf 'variants = "ch-plus"\nset.improve_seconds = 600\n[[instance]]\ngenerate = { nodes = 30 }\n' >plus.toml
: >message
"$STG2_LAB" run plus.toml 2>message &
until grep -q "1 to run" message; do
    kill -0 $! || fail "the run did not start: $(cat message)"
    sleep 0.1
done
sleep 2
kill -INT $!
status=0
wait $! || status=$?
[ $status = 130 ] || fail "status $status after Ctrl-C"
"$STG2_LAB" status results/plus | grep -q "0 done, 0 failed, 1 left" || fail "a cut-short run was stored"

mkdir disk
if ! mount -t tmpfs -o size=96k tmpfs disk 2>/dev/null; then
    echo "NOT CHECKED: a full disk, since mounting is not allowed here"
    exit
fi
echo "a full disk loses no stored run"
printf 'seeds = [%s]\n[[instance]]\ngenerate = { nodes = 8, demands = 10 }\n' "$(seq -s, 20)" >many.toml
status=0
"$STG2_LAB" run many.toml --out disk/out 2>message || status=$?
[ $status = 2 ] && grep -q "No space left.*make room" message || fail "status $status: $(cat message)"
finished=$(grep -c lightpaths message)
mount -o remount,size=32m disk
"$STG2_LAB" run many.toml --out disk/out >/dev/null 2>message
grep -q "20 runs: $finished reused" message || fail "$finished runs had finished, but: $(cat message)"
