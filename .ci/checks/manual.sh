#!/usr/bin/env bash
# The book builds, all its links lead somewhere, and the commands of its first pages work as they stand.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mdbook build docs --dest-dir "$scratch/book" 2>"$scratch/log" || { cat "$scratch/log"; exit 1; }
! grep -E 'WARN|ERROR' "$scratch/log" || exit 1
compgen -G "$scratch/book/searchindex*" >/dev/null
for page in docs/*.md; do
    [ "$page" = docs/SUMMARY.md ] || grep -q "(${page#docs/})" docs/SUMMARY.md || { echo "$page is not in the book"; exit 1; }
done
python3 - "$scratch/book" <<'PYTHON'
import re
import sys
from pathlib import Path
from urllib.parse import unquote

book = Path(sys.argv[1])
pages = {page.name: page.read_text() for page in book.glob("*.html") if page.name not in ("print.html", "404.html")}
broken, links = [], 0
for name, html in pages.items():
    for main in re.findall(r"<main>.*</main>", html, re.DOTALL):
        for path, anchor in re.findall(r'(?:href|src)="([^"#:]*)(?:#([^"]*))?"', main):
            links += 1
            if not (book / path).exists() or (anchor and f'id="{unquote(anchor)}"' not in pages[path or name]):
                broken.append(f"{name}: {path}#{anchor}")
print(f"the book has {len(pages)} pages and {links} links")
sys.exit("\n".join(["these lead nowhere:", *broken]) if broken or links < 200 else 0)
PYTHON

mkdir "$scratch/bin" "$scratch/work"
ln -s "$STG2_LAB" "$scratch/bin/stg2-lab"
cp -r experiments "$scratch/work"
cd "$scratch/work"
for page in problem first-study; do
    awk -v language=sh -f "$root/.ci/checks/blocks.awk" "$root/docs/$page.md" >"$page.sh"
    XDG_CACHE_HOME=$scratch/cache PATH=$scratch/bin:$PATH bash -euo pipefail "$page.sh" >"$page.txt" 2>&1 || { cat "$page.txt"; exit 1; }
done
grep -q '^valid: 5 lightpaths' problem.txt
grep -q 'at least 5 lightpaths' problem.txt
grep -q 'left out until you run `stg2-lab benchmark fetch`' first-study.txt
echo "the commands of the first pages work"
