#!/usr/bin/env bash
# The verifier and the outside checker must give the same verdict on every listing, however it is broken.
# Needs ../shared.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python3 .ci/checks/plans/mutate_listings.py "$STG2_LAB" "$YARDSTICK" "$scratch" "${MUTANTS:-1500}"

# Plans of another solver, on real networks.
for name in nsfnet eon conus; do
    "$YARDSTICK" list "$SHARED/instances/$name.json" 2> /dev/null |
        "$STG2_LAB" verify "$SHARED/instances/$name.json" --listing -
done
