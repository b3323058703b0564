#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh environment, and runs its tests and the examples of docs/python.md.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$PWD
blocks() { awk -v language="$1" -f "$root/.ci/checks/blocks.awk" "$root/docs/python.md"; }
fail() { echo "$*" >&2; exit 1; }
export PYTHONDONTWRITEBYTECODE=1

crates() { cargo tree --locked --prefix none --format '{p} {f}' "$@" | sed 's/ (\*)$//' | sort -u; }
features=extension,reuse-test-build
crates --workspace > "$scratch/tested"
! grep '^pyo3' "$scratch/tested" || fail "cargo test --workspace must not need Python"
# A crate that the wheel takes with other features would be compiled again, with all that depends on it.
crates --package stg2-lab-python --features "$features" > "$scratch/wheel"
comm -13 "$scratch/tested" "$scratch/wheel" | grep -vE '^(pyo3|target-lexicon|stg2-lab-python)' |
    sed 's/^/note: the feature reuse-test-build in python\/Cargo.toml misses /' || true

MATURIN_PEP517_ARGS="--profile dev --features $features" \
    python3 -m pip wheel --quiet --no-build-isolation --no-deps --wheel-dir "$scratch" ./python
python3 -m venv --without-pip "$scratch/fresh"
python3 -m pip --python "$scratch/fresh/bin/python" install --quiet --no-index "$scratch"/stg2_lab-*-abi3-*.whl

mkdir "$scratch/work"
cp -r experiments/walkthrough/*.csv "$scratch/work"
cd "$scratch/work"

# With nothing else installed, the package gives the command's listing, and brings the command along.
"$STG2_LAB" generate --nodes 60 --out network.json
"$STG2_LAB" solve network.json --out network.plan >/dev/null 2>&1
"$STG2_LAB" export network.plan --format listing > expected.txt
../fresh/bin/python -W ignore -c 'import stg2_lab
print(stg2_lab.solve("network.json", variant="ch", threads=1).listing(), end="")' | cmp - expected.txt
../fresh/bin/stg2-lab export network.plan --format listing | cmp - expected.txt

PYTHONPATH=$(echo "$scratch"/fresh/lib/python*/site-packages)
export PYTHONPATH
python3 -m pytest --quiet -p no:cacheprovider "$root/python/tests"
python3 -m mypy.stubtest --mypy-config-file "$root/python/pyproject.toml" stg2_lab._native

blocks toml > study.toml
blocks python > example.py
python3 example.py > output.txt 2> log || { cat log; exit 1; }
blocks text | diff - output.txt || fail "docs/python.md shows other output (<) than its examples print (>)"
python3 -m mypy --strict --config-file "$root/python/pyproject.toml" example.py
