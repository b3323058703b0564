"""Checks each row of a folder's expected.csv against `import` and `inspect`."""

import csv
import json
import subprocess
import sys
from pathlib import Path

# What standard error must hold, for the rows whose note asks for a message.
MESSAGES = {
    "Interoute.gml": ["2 links from a node to itself"],
    "Kdl.gml": ["28 nodes filled in"],
    "Geant.graphml": ["--default-length"],
    "emea.json": ["187 links"],
    "sndlib-native.txt": ["opposite links merged", "from Mbps", "split into 3", "1 demand of 0"],
    "sndlib-pixel.xml": ["planar", "read as Gbps"],
    "both-directions.csv": ["--opposite-links keep"],
    "blank-length.csv": ["line 3"],
    "demands-unknown-node.csv": ["line 3", "`Corbey`", "`Corby`"],
    "failed-download.gml": ["web page"],
    "empty.json": ["is empty"],
}
COUNTS = ["nodes", "links", "demands"]


def faults(program: str, folder: Path, row: dict[str, str]) -> list[str]:
    files = [str(folder / row["file"])]
    if row["demands_file"]:
        files += ["--demands", str(folder / row["demands_file"])]
    imported = subprocess.run([program, "import", *files], capture_output=True, text=True, check=False)
    if imported.returncode != {"ok": 0, "refused": 2}[row["import"]]:
        return [f"import exits {imported.returncode}: {imported.stderr}"]
    found = [f"no message with {words}" for words in MESSAGES.get(Path(files[-1]).name, []) if words not in imported.stderr]
    if row["nodes"]:
        inspected = json.loads(subprocess.run([program, "inspect", "--json", *files], capture_output=True, check=True).stdout)
        found += [f"inspect counts {inspected[key]} {key}" for key in COUNTS if inspected[key] != int(row[key])]
    if row["import"] == "ok":
        instance = json.loads(imported.stdout)
        found += [f"import gives {len(instance[key])} {key}" for key in COUNTS if len(instance[key]) != int(row[key])]
        for column, entries, field in [("total_km", "links", "length_km"), ("total_gbps", "demands", "gbps")]:
            total = sum(entry[field] for entry in instance[entries])
            if row[column] and abs(total - float(row[column])) > 0.06:
                found.append(f"{column} is {total}, not {row[column]}")
    return found


def main() -> int:
    program, folder = sys.argv[1], Path(sys.argv[2])
    with (folder / "expected.csv").open(encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table))
    failures = [f"{row['file']}: {fault}" for row in rows for fault in faults(program, folder, row)]
    print("\n".join([*failures, f"{len(rows)} rows checked, {len(failures)} faults"]))
    return 1 if failures or not rows else 0


if __name__ == "__main__":
    sys.exit(main())
