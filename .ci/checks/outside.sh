#!/usr/bin/env bash
# The yardstick as an outside solver gets its own counts, and no count with a line cut. The shipped example works.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() { echo "outside: $*" >&2; exit 1; }
outcome() { awk -F, -v name="$1" -v variant="$2" '$1 == name && $2 == variant { print $5, $6 }' out/runs.csv; }

"$STG2_LAB" init >/dev/null 2>&1
"$STG2_LAB" run configs/outside.toml >/dev/null 2>log || fail "the example: $(cat log)"
[ "$(grep -c ',opaque,1,1,ok,' results/outside/runs.csv)" = 8 ] || fail "the example: $(cat log)"
echo "the example solver makes 8 valid plans"
[ -n "$SHARED" ] || { echo "SKIPPED without ../shared: the yardstick as an outside solver"; exit; }

names=(nsfnet eon mixed-100)
cat >grid.toml <<TOML
variants = ["yardstick", "cut"]
variant.yardstick.command = ["$YARDSTICK", "list", "{instance}"]
variant.cut.command = ["sh", "-c", '"\$0" list "\$1" | sed "0,/^single/{/^single/d;}"', "$YARDSTICK", "{instance}"]
TOML
for name in "${names[@]}"; do
    printf '[[instance]]\nname = "%s"\npath = "%s"\n' "$name" "$SHARED/instances/$name.json" >>grid.toml
done
status=0
"$STG2_LAB" run grid.toml --out out >/dev/null 2>log || status=$?
[ $status = 1 ] || fail "status $status: $(cat log)"
for name in "${names[@]}"; do
    own=$("$YARDSTICK" solve "$SHARED/instances/$name.json" 2>&1 | grep -oP 'lightpaths=\K\d+')
    [ "$(outcome "$name" yardstick)" = "ok $own" ] || fail "$name: not the yardstick's $own: $(cat log)"
    [ "$(outcome "$name" cut)" = "invalid " ] || fail "$name: a cut listing is not invalid: $(cat log)"
    echo "$name: $own lightpaths, and invalid with a line cut"
done
