"""Breaks listings at random, and compares the verdicts of stg2-lab and of an outside checker.

Usage: mutate_listings.py STG2_LAB CHECKER SCRATCH MUTANTS
"""

import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

Lines = list[list[str]]
MUTANTS_A_NETWORK = 60
ODD_WORDS = ["-", "+1", "00", "01", "-0", "4294967295", "4294967296", "1.0", "x", "0:", ":0", "-:0", "0:0:0", "\f"]
# Each must be seen, or the mutations have lost their teeth.
EXPECTED = {"valid", "format", "lightpath", "grouping", "route", "service", "failed link", "consistent routing"}


def network(draw: random.Random) -> dict[str, object]:
    """A small multigraph with chains of links, cuts, and links beyond the reach."""
    core = nodes = draw.randint(3, 6)
    links = []
    for _ in range(draw.randint(core, 2 * core + 2)):
        source, target = draw.sample(range(core), 2)
        while draw.random() < 0.2:
            links.append((source, nodes))
            source, nodes = nodes, nodes + 1
        links.append((source, target))
    demands = [draw.sample(range(core), 2) for _ in range(7)]
    return {
        "format": "stg2-instance/1",
        "name": "random",
        "wavelengths": 40,
        "capacity_gbps": 100,
        "reach_km": 600,
        "nodes": [{"id": f"n{node}"} for node in range(nodes)],
        "links": [
            {"id": f"e{number}", "source": f"n{a}", "target": f"n{b}", "length_km": draw.choice([9, 90, 300, 300, 601])}
            for number, (a, b) in enumerate(links)
        ],
        "demands": [
            {"id": f"d{number}", "source": f"n{a}", "target": f"n{b}", "gbps": draw.choice([10, 40, 60, 100])}
            for number, (a, b) in enumerate(demands)
        ],
    }


def add_record(lines: Lines, draw: random.Random) -> None:
    """Adds a lightpath or route that nothing uses, or a `double` line."""
    kind = draw.choice(["lightpath", "route", "double"])
    same = [number for number, words in enumerate(lines) if words[:1] == [kind]]
    ids = [str(draw.randrange(5)) for _ in range(draw.randint(1, 4))]
    if kind == "double":
        lines.insert(-1, [kind, *ids[:2], *draw.sample(["0:-", "1:0", "2:2"], draw.randrange(2))])
    elif same:
        lines.insert(same[-1] + 1, [kind, str(len(same)), *(["39"] if kind == "lightpath" else []), *ids])


def reroute(lines: Lines, words: list[str], draw: random.Random) -> None:
    """Gives a group on a scenario's line a route that it takes elsewhere, or none."""
    place = draw.randrange(len(words))
    group = words[place].partition(":")[0]
    elsewhere = [word for line in lines for word in line if word.startswith(f"{group}:")]
    if ":" in words[place]:
        words[place] = draw.choice([*elsewhere, f"{group}:-"])


def mutate(lines: Lines, draw: random.Random) -> None:
    kind = draw.choice(sorted({words[0] for words in lines if words}))
    number = draw.choice([number for number, words in enumerate(lines) if words[:1] == [kind]])
    words = lines[number]
    place = draw.randrange(len(words))
    match draw.randrange(14):
        case 0:
            del lines[number]
        case 1:
            lines.insert(number, draw.choice([[], list(words)]))
        case 2:
            lines.insert(number + 1, lines.pop(number))
        case 3:
            del words[place]
        case 4:
            words.append(draw.choice([words[place], str(draw.randrange(8))]))
        case 5:
            words[place] = draw.choice(ODD_WORDS)
        case 6 | 7:
            words[max(place, len(words) // 2)] = str(draw.randrange(8))
        case 8:
            start = draw.choice([2, 3])
            words[start:] = words[start:][::-1]
        case 9 | 10:
            add_record(lines, draw)
        case _:
            reroute(lines, draw.choice([line for line in lines if ":" in "".join(line)] or [words]), draw)


def main(program: str, checker: str, scratch: Path, mutants: int) -> None:
    instance, plan = scratch / "random.json", scratch / "random.plan"
    seen: Counter[str] = Counter()
    for seed in range(mutants // MUTANTS_A_NETWORK):
        draw = random.Random(seed)
        instance.write_text(json.dumps(network(draw)))
        subprocess.run([program, "solve", instance, "--out", plan], check=True, capture_output=True)
        listing = subprocess.check_output([program, "export", plan, "--format", "listing"], text=True)
        for step in range(MUTANTS_A_NETWORK):
            lines = [line.split() for line in listing.splitlines()]
            for _ in range(min(step, draw.choice([1, 1, 1, 2]))):
                mutate(lines, draw)
            text = "".join(" ".join(words) + "\n" for words in lines)
            ours, theirs = (
                subprocess.run(command, input=text, text=True, capture_output=True, check=False)
                for command in ([program, "verify", str(instance), "--listing", "-"], [checker, "check", str(instance)])
            )
            if ours.returncode != (0 if theirs.returncode == 0 else 1) or (step == 0 and ours.returncode != 0):
                sys.exit(f"seed {seed}, step {step}:\n{instance.read_text()}\n{text}\n{ours}\n{theirs}")
            violations = [line.partition(":")[0].strip() for line in ours.stdout.splitlines()[1:]]
            seen.update({*violations} or ["format" if ours.returncode else "valid"])
    if missing := EXPECTED - set(seen):
        sys.exit(f"no mutant was judged as: {sorted(missing)}")
    print(f"both checkers agree on {mutants} listings: {dict(seen.most_common())}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]), int(sys.argv[4]))
