#!/usr/bin/env bash
# The commands of docs/benchmark.md work in an installed copy. The real topologies have their checksums, and every kept
# listing is valid and has the lightpaths that the table says.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/bin"
ln -s "$STG2_LAB" "$scratch/bin/stg2-lab"
export XDG_CACHE_HOME=$scratch/cache PATH=$scratch/bin:$PATH
cd "$scratch"

stg2-lab init >/dev/null 2>&1
awk -v language=sh -f "$root/.ci/checks/blocks.awk" "$root/docs/benchmark.md" | sed 's/--improve 5/--improve 0.5/' >commands.sh
bash -euo pipefail commands.sh >log 2>&1 || { cat log; exit 1; }
! grep 'left out until\|need `stg2-lab benchmark fetch`' log || exit 1

kept=(experiments/benchmark/listings/*)
for listing in "${kept[@]}"; do
    stg2-lab benchmark check "$(basename "$listing" .txt.zst)" "$listing" | grep '^it equals the best known plan' >/dev/null ||
        { echo "$listing is not the best known plan"; exit 1; }
done
(($(cat "${kept[@]}" | wc -c) <= 10000000))
echo "benchmark: ${#kept[@]} kept listings are valid"
