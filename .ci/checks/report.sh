#!/usr/bin/env bash
# Reports of real grids: the statistics agree with SciPy, the LaTeX compiles, and the page works in Chromium.
set -euo pipefail
here=$PWD/.ci/checks/report
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# These sizes reach each branch of the signed-rank test: too few, and exact and approximate with and without ties.
for instances in 4 9 20 90; do
    cat > "pairs-$instances.toml" <<EOF
variants = ["ch", "ch-d", "ch-b", "spread"]
seeds = [1, 2]
[variant.spread]
set = { beta = 128, ordering = "random" }
[[instance]]
name = "net"
count = $instances
generate = { nodes = 10, links = 19, demands = 60, mix = "mixed" }
EOF
    "$STG2_LAB" run "pairs-$instances.toml" --out "out/pairs-$instances" > /dev/null
done
python3 "$here/against_scipy.py" out/pairs-*

"$STG2_LAB" run "$here/awkward.toml" --out out/awkward > /dev/null

{
    printf '%s\n' '\documentclass[a4paper]{article}' '\usepackage{booktabs}' \
        '\setlength{\textwidth}{16cm}\setlength{\oddsidemargin}{0cm}' '\begin{document}'
    for table in out/{awkward,pairs-90}/tables/*.tex; do printf '\\input{%s}\\clearpage\n' "$table"; done
    printf '%s\n' '\end{document}'
} > tables.tex
pdflatex -interaction=nonstopmode -halt-on-error tables.tex > /dev/null || { tail -30 tables.log; exit 1; }
if grep -a -A2 'Overfull \\hbox\|Float too large' tables.log; then
    echo "a LaTeX table does not fit its page" >&2
    exit 1
fi
echo "the LaTeX tables compile and fit"

{
    printf '%s\n' '\documentclass[twocolumn]{article}' '\usepackage{graphicx}' '\begin{document}'
    for plot in out/{awkward,pairs-90}/plots/*.tex; do
        printf '\\graphicspath{{%s/}}\\input{%s}\\clearpage\n' "${plot%/*}" "$plot"
    done
    printf '%s\n' '\end{document}'
} > plots.tex
pdflatex -interaction=nonstopmode -halt-on-error plots.tex > /dev/null || { tail -30 plots.log; exit 1; }
if grep -a -A2 'Float too large' plots.log; then
    echo "a plot does not fit its column" >&2
    exit 1
fi
echo "the plots compile in two columns"

python3 -B "$here/../browser/use_report.py" out/{awkward,pairs-90}/report.html
