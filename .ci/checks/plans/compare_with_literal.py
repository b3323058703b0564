"""Holds the solver and the verifier to the literal checker, on random instances of version 2.

Usage: compare_with_literal.py STG2_LAB SCRATCH FIRST_SEED SEEDS
"""

import copy
import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import literal_check
from mutate_listings import Lines, mutate
from random_instances import Record, change, instance

VARIANTS = [["--variant", "ch"], ["--variant", "ch-fast"], ["--variant", "ch-plus", "--moves", "30"]]
MUTANTS_A_NETWORK = 24
# Each must be seen, or the mutations have lost their teeth.
EXPECTED = {
    *["valid", "format", "service", "failed link", "consistent routing", "bandwidth capacity"],
    *["taken wavelength", "installed lightpath", "pinned route", "protection class", "route length"],
}


class Mismatch(Exception):
    pass


def run(*command: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=text, text=True, capture_output=True, check=False, timeout=60)


def solve(program: str, file: Path, network: Record, flags: list[str]) -> str | None:
    """A listing that the literal checker accepts, or None where the wavelengths ran out."""
    plan = file.with_suffix(".plan")
    solved = run(program, "solve", file, *flags, "--no-verify", "--out", plan)
    if solved.returncode == 1 and "wavelength" in solved.stderr:
        return None
    if solved.returncode != 0:
        raise Mismatch(f"solve {' '.join(flags)}: {solved.stderr}")
    listing = run(program, "export", plan, "--format", "listing").stdout
    ours, theirs = run(program, "verify", plan), literal_check.check(network, listing)
    if ours.returncode != 0 or theirs:
        raise Mismatch(f"solve {' '.join(flags)}: the literal checker says {theirs}; the verifier says {ours.stdout}")
    return listing


def mutate_scenario(lines: Lines, events: int, draw: random.Random) -> None:
    """Gives some group one of its other routes in some scenario, or takes its entry away."""
    routes = [f"{line[1]}:{line[2]}" for line in lines if line[:1] == ["working"]]
    entry = draw.choice(routes + [word for line in lines for word in line if ":" in word])
    group = entry.partition(":")[0]
    if draw.random() < 0.2:
        next(line for line in lines if line[:2] == ["working", group])[2] = entry.partition(":")[2]
        return
    hitting = [line[1] for line in lines if line[0] == "single" and any(word.startswith(f"{group}:") for word in line)]
    first, last = str(draw.randrange(events)), draw.choice([*hitting, str(draw.randrange(events))])
    start = draw.choice([["single", last], ["double", first, last], ["double", first, last], ["double", last, first]])
    if not any(line[: len(start)] == start for line in lines):
        lines.insert(next(at for at, line in enumerate(lines) if line[0] in ("double", "end")), list(start))
    line = next(line for line in lines if line[: len(start)] == start)
    line[:] = [word for word in line if not word.startswith(f"{group}:")]
    line += draw.choice([[entry], [entry], [entry], [f"{group}:-"], []])


def judge(program: str, file: Path, network: Record, listing: str) -> set[str]:
    """The kinds of violation that the verifier finds, once the literal checker has agreed with its verdict."""
    file.write_text(json.dumps(network))
    ours = run(program, "verify", file, "--listing", "-", "--json", text=listing)
    theirs = literal_check.check(network, listing)
    # An instance that contradicts itself has no valid plan.
    if ours.returncode == 2 and theirs:
        return {"refused instance"}
    if ours.returncode != (1 if theirs else 0) or json.loads(ours.stdout)["valid"] != (theirs is None):
        raise Mismatch(f"the literal checker says {theirs}; the verifier says {ours.stdout}{ours.stderr}\n{listing}")
    return {violation["constraint"] for violation in json.loads(ours.stdout)["violations"]} or {"valid"}


def try_seed(program: str, file: Path, seed: int, seen: Counter[str]) -> None:
    draw = random.Random(seed)
    network = instance(draw)
    file.write_text(json.dumps(network))
    listings = []
    for flags in ([*variant, "--threads", threads, "--seed", str(seed)] for variant in VARIANTS for threads in "12"):
        # Networks this small would get no workers.
        flags += ["--set", "worker_decisions=0"] if flags[1] == "ch" and flags[3] == "2" else []
        listing = solve(program, file, network, flags + (["--set", "shuffle=all"] if draw.random() < 0.3 else []))
        seen["plan" if listing else "no plan"] += 1
        listings += [listing] if listing else []
    for _ in range(MUTANTS_A_NETWORK if listings else 0):
        changed, lines = copy.deepcopy(network), [line.split() for line in draw.choice(listings).splitlines()]
        match draw.randrange(5):
            case 0:
                mutate(lines, draw)
            case 1 | 2:
                change(changed, draw)
            case _:
                mutate_scenario(lines, len(network["links"]) + len(network["risks"]), draw)
        seen.update(judge(program, file, changed, "".join(" ".join(words) + "\n" for words in lines)))


def main(program: str, scratch: Path, first_seed: int, seeds: int) -> None:
    file = scratch / "random.json"
    seen: Counter[str] = Counter()
    for seed in range(first_seed, first_seed + seeds):
        try:
            try_seed(program, file, seed, seen)
        except Mismatch as mismatch:
            sys.exit(f"seed {seed}: {mismatch}\n{file.read_text()}")
    print(f"both checkers agree on {seeds} instances: {dict(seen.most_common())}")
    if missing := EXPECTED - set(seen):
        sys.exit(f"no mutant was judged as: {sorted(missing)}")
    if 10 * seen["no plan"] > seen["plan"]:
        sys.exit("too many runs gave no plan")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
