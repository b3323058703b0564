"""Counts the verdicts on variants that differ only by chance: `ch` against `ch` under other shuffles.

Usage: python3 benches/false_verdicts.py PROGRAM [COMPARISONS]

Each comparison has networks of its own, and grows to `precision_percent = 1`.
"""

import csv
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

KINDS = [
    "nodes = 60, demands = 400",
    'nodes = 40, links = 60, demands = 120, mix = "mixed"',
    "nodes = 80, links = 108, demands = 400",
    'family = "grid", nodes = 64, demands = 300',
]
CONFIG = """
precision_percent = 1
shuffle = true
[variant.again]
seeds = 2
[[instance]]
generate = {{ {kind}, seed = {seed} }}
"""
METRICS = ["lightpaths", "seconds", "labels"]
VERDICTS = ["better", "worse", "same", "undecided"]


def compare(program: str, number: int) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "chance.toml")
        config.write_text(CONFIG.format(kind=KINDS[number % len(KINDS)], seed=1 + 1000 * number), encoding="utf-8")
        subprocess.run([program, "run", str(config), "--out", f"{folder}/out"], check=True, capture_output=True)
        with Path(folder, "out/tables/verdicts.csv").open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    comparisons = int(sys.argv[2]) if len(sys.argv) == 3 else 200
    rows = [row for number in range(comparisons) for row in compare(sys.argv[1], number)]
    counts = Counter((row["metric"], row["verdict"]) for row in rows)
    print(f"{'':12}", *(f"{verdict:>9}" for verdict in VERDICTS))
    for metric in METRICS:
        print(f"{metric:12}", *(f"{counts[metric, verdict]:9}" for verdict in VERDICTS))
    sizes = [int(row["sample"]) for row in rows if row["metric"] == "lightpaths"]
    print(f"{min(sizes)} to {max(sizes)} networks a comparison")


if __name__ == "__main__":
    main()
