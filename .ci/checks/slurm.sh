#!/usr/bin/env bash
# Runs grids through a real, throw-away Slurm: same counts as locally, the array-size cap, waves, cancel, time-out and requeue.
# Needs ../shared.
set -euo pipefail

scratch=$(mktemp -d)
# Slurm grants a minute at the least, so the time-out below lowers a running job's limit; it is noticed within 30 s.
cluster=$(MAX_ARRAY_SIZE=4 KILL_WAIT=2 "$SHARED/slurm-local" start 2)
trap '"$SHARED/slurm-local" stop "$cluster"; rm -rf "$scratch"' EXIT
. "$cluster/env"
mkdir "$scratch/unruly"
cp tests/lab/unruly.c "$scratch/unruly/plugin.c"
cp configs/solvers/opaque.py "$scratch"
cd "$scratch"

fail() { echo "slurm: $*" >&2; exit 1; }
says() { local text; text=$("${@:2}" 2>&1) && grep -q -- "$1" <<<"$text"; }
expect() { local text; text=$("${@:2}" 2>&1) && grep -q -- "$1" <<<"$text" || fail "no '$1' from ${*:2}: $text"; }
eventually() {
    local end=$((SECONDS + 150))
    until "$@"; do ((SECONDS < end)) || fail "gave up on: $*"; sleep 0.3; done
}
counts() { python3 -c 'import csv, sys
for row in csv.DictReader(open(sys.argv[1])):
    print(*(row[name] for name in "instance variant threads status lightpaths labels".split()))' "$1/runs.csv"; }

# One task with two runs, of which the second waits for the file `go` beside its results folder.
cat >stuck.toml <<'TOML'
plugins = ["unruly"]
sweep.bound = ["harmless", "lingering"]
executor = "slurm"
slurm.runs_per_task = 2

[[instance]]
generate = { nodes = 10, demands = 20 }
TOML
submit_stuck() {
    job=$("$STG2_LAB" run stuck.toml --out "$1/out" 2>&1 | sed -n 's/^submitted job \([0-9]*\):.*/\1/p')
    eventually test -s "$1/lingering"
}

submit_stuck late
scontrol update JobId="${job}_0" EndTime=now+10

echo "the same counts as locally, also from an outside solver, in arrays of at most four tasks"
cat >grid.toml <<'TOML'
variants = ["ch", "ch-d", "two", "opaque"]
memory_limit_mb = 200
slurm = { partition = "main", options = ["--comment=a check"], setup = ["echo prepared"], max_parallel = 3 }

[variant.two]
threads = 2

[variant.opaque]
command = ["python3", "opaque.py", "{instance}", "20"]
only = "net-1"

[[instance]]
name = "net"
generate = { nodes = 16, demands = 60 }
count = 3
TOML
"$STG2_LAB" run grid.toml --out local >/dev/null 2>&1
"$STG2_LAB" run grid.toml --out "on slurm" --executor slurm >/dev/null 2>submitted
[ "$(sed -n 's/^submitted job [0-9]*: //p' submitted | paste -sd,)" = \
    "4 runs in 4 tasks,3 runs in 3 tasks,3 runs in 3 tasks" ] || fail "arrays: $(cat submitted)"
eventually test -s "on slurm/report.html"
[ "$(counts local | grep -c ' ok ')" = 10 ] || fail "the local grid is incomplete"
diff <(counts local) <(counts "on slurm")
grep -q prepared "on slurm"/store/slurm/*/0.log || fail "the setup lines did not run"
expect "10 reused, 0 to run" "$STG2_LAB" run grid.toml --out "on slurm" --executor slurm

echo "a grid with a precision grows in the same waves as locally, with each instance's variants in one task"
cat >waves.toml <<'TOML'
variants = ["ch", "ch-d"]
precision_percent = 0.1
max_samples = 36
shuffle = true
repeats = 2
slurm.runs_per_task = 20

[[instance]]
generate = { nodes = 10, demands = 40 }
TOML
"$STG2_LAB" run waves.toml --out local-waves >/dev/null 2>&1
expect "60 runs in 3 tasks" "$STG2_LAB" run waves.toml --out waves --executor slurm
eventually says "running the config again adds the next wave" cat waves/report.html
expect "12 runs in 1 task" "$STG2_LAB" run waves.toml --out waves --executor slurm --wait
diff <(counts local-waves) <(counts waves)
! grep -q "different occasions" waves/tables/verdicts.csv || fail "times from Slurm do not count"
expect "so on to 36 networks" "$STG2_LAB" run waves.toml --out waves --executor slurm --wait --fresh
diff <(counts local-waves) <(counts waves)

echo "cancel, and submit just what is left"
submit_stuck cancelled
expect "1 run queued or running already" "$STG2_LAB" run stuck.toml --out cancelled/out
expect "cancelled 1 task" "$STG2_LAB" cancel cancelled/out
eventually says "its Slurm job was cancelled" "$STG2_LAB" status cancelled/out
expect "1 done, 0 failed, 1 left" "$STG2_LAB" status cancelled/out
touch cancelled/go
expect "1 run in 1 task" "$STG2_LAB" run stuck.toml --out cancelled/out --wait
expect "2 done" "$STG2_LAB" status cancelled/out

echo "a requeued task goes on where it was stopped"
submit_stuck requeued
scontrol requeue "${job}_0"
eventually says '"state": "queued"' "$STG2_LAB" status requeued/out --json
expect "1 run queued or running already" "$STG2_LAB" run stuck.toml --out requeued/out
touch requeued/go
# A node refuses to start a job in the same second in which it has stopped it.
sleep 2
scontrol update JobId="${job}_0" StartTime=now
eventually says "2 done, 0 failed" "$STG2_LAB" status requeued/out
# A run that is made gets a line that starts as [1/2]. The summary that may follow in the log names every run too.
made=$(cat requeued/out/store/slurm/*/0.log | grep -c '^\[[0-9]*/[0-9]*\] .*bound=harmless:' || true)
[ "$made" = 1 ] || fail "the finished run was made $made times: $(cat requeued/out/store/slurm/*/0.log)"

echo "a job that Slurm times out leaves its run to be submitted again"
eventually says "hit Slurm's time limit" "$STG2_LAB" status late/out
expect "1 done, 0 failed, 1 left" "$STG2_LAB" status late/out
touch late/go
expect "1 run in 1 task" "$STG2_LAB" run stuck.toml --out late/out --wait

echo "tuning finds the same winner as locally"
cat >tune.toml <<'TOML'
instance = [{ generate = { nodes = 10, mix = "mixed" }, count = 5 }]
slurm.runs_per_task = 100
tune = { unseen = [{ generate = { nodes = 10, seed = 9 } }], parameters.alpha = [0, 32, 200] }
TOML
expect "in Slurm's queue" "$STG2_LAB" tune tune.toml --out tuned-there --executor slurm
expect "the winner is" "$STG2_LAB" tune tune.toml --out tuned-there --executor slurm --wait
expect "the winner is" "$STG2_LAB" tune tune.toml --out tuned-here
cmp tuned-{here,there}/tables/tuning-candidates.csv

echo "a refused submission is an error with Slurm's reason"
sed 's/"main"/"absent"/' grid.toml >refused.toml
status=0
"$STG2_LAB" run refused.toml --out refused --executor slurm 2>message || status=$?
[ $status = 2 ] && grep -qi "invalid partition" message || fail "status $status: $(cat message)"
