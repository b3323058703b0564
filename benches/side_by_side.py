#!/usr/bin/env python3
"""Runs stg2-lab and a baseline program in turn on the same instances, and prints the ratios.

    benches/side_by_side.py --baseline 'other-solver solve {instance} {reach}' network.json:900 other.json

Times are those of whole processes, the best of --repeats. Each plan is verified once, in a run that is not timed.
The baseline's count is read from `lightpaths=N` in its output.
"""

import argparse
import json
import os
import re
import shlex
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def measure(command: list[str]) -> Run:
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    output = child.stdout.read() if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{shlex.join(command)} failed:\n{output}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def result_of(run: Run) -> dict[str, float]:
    result: dict[str, float] = json.loads(next(line for line in run.output.splitlines() if line.startswith("{")))
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", metavar="INSTANCE[:REACH_KM]")
    parser.add_argument("--baseline", required=True, help="a command with {instance} and, if it takes one, {reach}")
    parser.add_argument("--product", default="target/release/stg2-lab")
    parser.add_argument("--runs", default="ch:1,ch:2,ch-fast:2", help="VARIANT:THREADS,... (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()

    ratios: dict[str, list[float]] = {choice: [] for choice in options.runs.split(",")}
    print("| Instance | Run | Seconds | Times as fast | Lightpaths | Change | Level 2, s | Verify, s | Peak MB |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    for argument in options.instances:
        instance, _, reach = argument.partition(":")
        words = [word.format(instance=instance, reach=reach) for word in shlex.split(options.baseline)]
        commands = {"baseline": [word for word in words if word]}
        for choice in ratios:
            variant, threads = choice.split(":")
            flags = ["--variant", variant, "--threads", threads] + (["--reach", reach] if reach else [])
            commands[choice] = [options.product, "solve", instance, *flags, "--json", "--no-verify"]
        rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(options.repeats)]
        best = {name: min((runs[name] for runs in rounds), key=lambda run: run.seconds) for name in commands}
        base, name = best["baseline"], os.path.basename(argument)
        count = re.search(r"lightpaths=(\d+)", base.output)
        print(f"| {name} | baseline | {base.seconds:.1f} | | {count[1] if count else ''} | | | | {base.megabytes:.0f} |")
        for choice, seen in ratios.items():
            run, checked = best[choice], result_of(measure(commands[choice][:-1]))
            seen.append(base.seconds / run.seconds)
            change = f"{100 * (checked['lightpaths'] / int(count[1]) - 1):+.1f} %" if count else ""
            print(
                f"| {name} | {choice} | {run.seconds:.2f} | {seen[-1]:.1f} | {checked['lightpaths']} | {change} "
                f"| {result_of(run)['level2_seconds']:.2f} | {checked['verify_seconds']:.1f} | {run.megabytes:.0f} |",
                flush=True,
            )
    for choice, seen in ratios.items():
        print(f"\n{choice}: {statistics.geometric_mean(seen):.1f} times as fast, as a geometric mean", end="")
    print()


if __name__ == "__main__":
    main()
