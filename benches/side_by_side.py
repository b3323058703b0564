#!/usr/bin/env python3
"""Times stg2-lab against another build of it, in turn on the same generated networks, and prints two tables.

    benches/side_by_side.py OLD_BINARY [CASE | FILE[:REACH_KM]]...

Times are those of whole processes with --no-verify, as medians. Each plan is verified in a run of its own.
"""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import Any

CASES = {
    "easy": "--nodes 500 --demands 5000 --reach 1500",
    "scarce": "--nodes 500 --demands 5000 --reach 1500 --wavelengths 56",
    "few": "--nodes 400 --demands 4000 --wavelengths 1024",
    "many": "--nodes 400 --demands 40000 --wavelengths 1024",
    "mixed": "--nodes 1000 --demands 10000 --mix mixed --wavelengths 400",
    "paper-1000": "--nodes 1000 --links 1928 --demands 10020 --side 1320 --reach 900",
    "paper-1600": "--nodes 1600 --links 3091 --demands 10070 --side 1250",
    "paper-2600": "--nodes 2600 --links 3027 --demands 10930 --side 2680",
}


@dataclass
class Run:
    seconds: float
    megabytes: float
    # What --json printed, or None where there is no plan.
    result: dict[str, Any] | None


def measure(command: list[str]) -> Run:
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    output = child.stdout.read() if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"{shlex.join(command)} failed")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, json.loads(output) if status == 0 else None)


def instance_flags(case: str, product: str, folder: str) -> list[str]:
    if case in CASES:
        file = os.path.join(folder, f"{case}.json")
        subprocess.run([product, "generate", *CASES[case].split(), "--out", file], check=True, capture_output=True)
        return [file]
    file, _, reach = case.partition(":")
    return [file, "--reach", reach] if reach else [file]


def median_ratio(slow: list[Run], fast: list[Run]) -> float:
    """Runs that follow each other meet the same load on the machine, so the ratios come first."""
    return statistics.median(one.seconds / other.seconds for one, other in zip(slow, fast))


def row(name: str, choice: str, old: list[Run], new: list[Run], verified: Run) -> str:
    if verified.result is None:
        sys.exit(f"{choice} gives no valid plan for {name}")
    count, before = verified.result["lightpaths"], old[0].result if old else None
    cells = [
        name,
        "`{}`, {}".format(*choice.split(":")),
        f"{statistics.median(run.seconds for run in new):.2f}",
        f"{median_ratio(old, new):.1f}" if before else "no plan" if old else "",
        f"{count:,}",
        f"{100 * (count / before['lightpaths'] - 1):+.1f} %" if before else "",
        f"{max(run.megabytes for run in new):.0f}",
        f"{verified.result['verify_seconds']:.2f}",
    ]
    return f"| {' | '.join(cells)} |"


def thread_row(name: str, variant: str, one: list[Run], two: list[Run]) -> str:
    """The serial share is the one with which Amdahl's law gives the measured speed-up."""
    speed_up = median_ratio(one, two)
    serial = min(max(2 / speed_up - 1, 0.0), 1.0)
    return f"| {name} | `{variant}` | {speed_up:.2f} | {100 * serial:.0f} % | {1 / (serial + (1 - serial) / 8):.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("baseline", metavar="OLD_BINARY")
    parser.add_argument("cases", nargs="*", default=list(CASES), help=f"of {', '.join(CASES)} (default: all), or files")
    parser.add_argument("--product", default="target/release/stg2-lab")
    parser.add_argument("--runs", default="ch:1,ch:2,ch-fast:2", help="VARIANT:THREADS,... (default: %(default)s)")
    parser.add_argument("--alone", default="ch-fast:1", help="further runs, of the product only (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_intermixed_args()
    compared = options.runs.split(",")
    choices = sorted({*compared, *filter(None, options.alone.split(","))})

    print("| Case | Variant, threads | Seconds | Times as fast | Lightpaths | Change | Peak MB | Verifying, s |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    thread_rows = []
    for case in options.cases:
        name = os.path.basename(case)
        old: dict[str, list[Run]] = {choice: [] for choice in choices}
        new: dict[str, list[Run]] = {choice: [] for choice in choices}
        with tempfile.TemporaryDirectory() as folder:
            solve = ["solve", *instance_flags(case, options.product, folder), "--json"]
            flags = {choice: [*solve, *"--variant {} --threads {}".format(*choice.split(":")).split()] for choice in choices}
            for choice in options.repeats * choices:
                new[choice].append(measure([options.product, *flags[choice], "--no-verify"]))
                if choice in compared:
                    old[choice].append(measure([options.baseline, *flags[choice], "--no-verify"]))
            for choice in choices:
                print(row(name, choice, old[choice], new[choice], measure([options.product, *flags[choice]])), flush=True)
        for variant in (choice.removesuffix(":2") for choice in choices if choice.endswith(":2")):
            if f"{variant}:1" in new:
                thread_rows.append(thread_row(name, variant, new[f"{variant}:1"], new[f"{variant}:2"]))
    print("\n| Case | Variant | Speed-up on two threads | Serial share | Estimate for eight cores |\n|---|---|--:|--:|--:|")
    print("\n".join(thread_rows))


if __name__ == "__main__":
    main()
