#!/usr/bin/env python3
"""Enters a listing in best-known.csv if it is a new record, and keeps it if it is small. It needs the program zstd.

The first plan of an instance also gets a bound, from `stg2-lab bound`. Rebuild stg2-lab afterwards, since the table is compiled in.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
TABLE = FOLDER / "best-known.csv"
MOST_BYTES = 1_000_000
# Packing hard is slow, and cannot bring a listing above this size down to MOST_BYTES.
MOST_PLAIN_BYTES = 20 * MOST_BYTES


def first_row(program: str, name: str) -> dict[str, str]:
    with tempfile.NamedTemporaryFile(suffix=".json") as instance:
        subprocess.run([program, "benchmark", "export", name], stdout=instance, check=True)
        bound = json.loads(subprocess.check_output([program, "bound", instance.name, "--json"]))
    return {"instance": name, "lower_bound": str(bound["lower_bound"]), "bound_found_by": "stg2-lab bound"}


def keep(name: str, listing: Path) -> str:
    """Replaces the instance's kept listing, and gives its path within the folder. That is empty if it is too large."""
    kept = FOLDER / "listings" / f"{name}.txt.zst"
    packed = b""
    if listing.suffix == ".zst":
        packed = listing.read_bytes()
    elif listing.stat().st_size <= MOST_PLAIN_BYTES:
        packed = subprocess.check_output(["zstd", "-19", "--stdout", "--", listing])
    kept.unlink(missing_ok=True)
    if not 0 < len(packed) <= MOST_BYTES:
        return ""
    kept.parent.mkdir(exist_ok=True)
    kept.write_bytes(packed)
    return str(kept.relative_to(FOLDER))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="the instance")
    parser.add_argument("listing", type=Path)
    parser.add_argument("method", help="who found it and how, with the time that it took")
    parser.add_argument("--program", default="stg2-lab")
    arguments = parser.parse_args()
    name, program = arguments.name, arguments.program

    checked = subprocess.run([program, "benchmark", "check", name, arguments.listing, "--json"], stdout=subprocess.PIPE, text=True, check=False)
    verdict = json.loads(checked.stdout or "{}")
    lightpaths = verdict.get("lightpaths")
    table = csv.DictReader(TABLE.read_text(encoding="utf-8").splitlines())
    rows = {row["instance"]: row for row in table}
    if verdict.get("valid") and name in rows and lightpaths >= int(rows[name]["lightpaths"]):
        sys.exit(f"{name}: not entered, since the table has a plan with {rows[name]['lightpaths']} lightpaths")
    if checked.returncode != 0:
        sys.exit(f"{name}: not entered. {checked.stdout.strip()}")
    rows[name] = rows.get(name) or first_row(program, name)
    rows[name].update(lightpaths=str(lightpaths), plan_found_by=arguments.method, listing=keep(name, arguments.listing))
    with TABLE.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, table.fieldnames or [], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows.values())
    print(f"{name}: entered with {lightpaths} lightpaths")


if __name__ == "__main__":
    main()
