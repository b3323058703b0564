"""Solve tiny instances exactly with HiGHS, and hold the model, the bound and the stored optima against each other.

Each optimal solution is turned into a listing, which `stg2-lab verify` (and an outside checker, if given) must accept.
"""

import argparse
import csv
import json
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import highspy

Route = tuple[int, ...]


def run(*command: str | Path, text: str | None = None) -> str:
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def optimise(model: Path, seconds: float) -> set[str] | None:
    """The variables that are not 0 in an optimal solution, or None where there is no solution."""
    solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for option, value in (("output_flag", False), ("threads", 1), ("time_limit", seconds)):
        solver.setOptionValue(option, value)
    if solver.readModel(str(model)) != highspy.HighsStatus.kOk:
        raise ValueError(f"HiGHS cannot read {model}")
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise TimeoutError(f"no proven optimum within {seconds} s")
    values = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)
    return {name for name, value in values if value > 0.5}


class Solution:
    """A solution of the model, read as a plan in which each demand is a group."""

    def __init__(self, instance: str, model: str, chosen: set[str]) -> None:
        network = json.loads(instance)
        self.chosen = chosen
        self.link_ends = [{link["source"], link["target"]} for link in network["links"]]
        self.metres = [round(1000 * link["length_km"]) for link in network["links"]]
        self.usable = {
            link for link, metres in enumerate(self.metres) if metres <= 1000 * network["reach_km"]
        }
        self.capacity_binds = "spare_" in model
        self.demands = [(demand["source"], demand["target"]) for demand in network["demands"]]
        self.survive = [demand.get("survive", 2) for demand in network["demands"]]
        self.down = [{link} for link in range(len(self.metres))]
        self.paired = set(range(len(self.down)))
        for risk in network.get("risks", []):
            named = {at for at, link in enumerate(network["links"]) if link["id"] in risk.get("links", [])}
            at_sites = {at for at, ends in enumerate(self.link_ends) if ends & set(risk.get("nodes", []))}
            self.paired |= set() if risk.get("alone") else {len(self.down)}
            self.down.append(named | at_sites)
        self.links: dict[int, list[int]] = {}
        self.wavelength = {at: old["wavelength"] for at, old in enumerate(network.get("installed", []))}
        occupied = set(self.wavelength.values()).union(*(link.get("taken", []) for link in network["links"]))
        free = (wavelength for wavelength in range(network["wavelengths"]) if wavelength not in occupied)
        colours = sorted(name.split("_")[1:] for name in chosen if name.startswith("colour_"))
        for words in (line.split() for line in model.splitlines() if line.startswith("\\ lightpath ")):
            lightpath = int(words[2])
            if f"lit_{lightpath}" in chosen:
                self.links[lightpath] = [int(link) for link in words[6:]]
                colour = next((colour for colour in colours if colour[0] == words[4]), None)
                if lightpath not in self.wavelength:
                    self.wavelength[lightpath] = int(colour[1]) if colour else next(free)
                colours = [other for other in colours if other is not colour]

    def chains(self, start: str, end: str, lightpaths: set[int], use_all: bool) -> Iterator[Route]:
        """The ways from `start` to `end` over distinct lightpaths."""
        if start == end and not (use_all and lightpaths):
            yield ()
            return
        for lightpath in sorted(lightpaths):
            ends: set[str] = set()
            for link in self.links[lightpath]:
                ends ^= self.link_ends[link]
            if start in ends:
                rests = self.chains((ends - {start}).pop(), end, lightpaths - {lightpath}, use_all)
                yield from ((lightpath, *rest) for rest in rests)

    def length(self, route: Route) -> int:
        return sum(self.metres[link] for lightpath in route for link in self.links[lightpath])

    def hits(self, route: Route | None, failed: Iterable[int]) -> bool:
        return any(self.down[event] & set(self.links[one]) for event in failed for one in route or ())

    def route(self, demand: int, *failed: int) -> Route | None:
        """The demand's route when it is free to move."""
        scenario = f"d{demand}_" + "".join(f"f{event}_" for event in failed)
        families = [f"on_{scenario}"] if len(failed) == 1 else [f"work_d{demand}_", f"spare_{scenario}"]
        held = {one for one in self.links if any(f"{family}{one}" in self.chosen for family in families)}
        if failed and not self.capacity_binds:
            held = set(self.links)
        alive = {one for one in held if not self.hits((one,), failed)}
        if self.capacity_binds and len(failed) == 1:
            return next(self.chains(*self.demands[demand], alive, use_all=True), None)
        return min(self.chains(*self.demands[demand], alive, use_all=False), key=self.length, default=None)

    def listing(self) -> str:
        ids = {lightpath: position for position, lightpath in enumerate(self.links)}
        routes: dict[Route, int] = {}

        def name(route: Route | None) -> str:
            return "-" if route is None else str(routes.setdefault(route, len(routes)))

        groups = range(len(self.demands))
        working = [self.route(group) for group in groups]
        singles, doubles = [], []
        for first in range(len(self.down)):
            hit = [
                group for group in groups if self.survive[group] > 0 and self.hits(working[group], [first])
            ]
            moved = {group: self.route(group, first) for group in hit}
            singles.append((f"single {first}", [f"{group}:{name(route)}" for group, route in moved.items()]))
            for second in sorted(self.paired - {first}) if first in self.paired else []:
                before = {
                    group: moved.get(group, working[group]) for group in groups if self.survive[group] == 2
                }
                hit = [group for group, route in before.items() if self.hits(route, [second])]
                # The model has no scenarios for an event that takes down no usable link, since it changes nothing.
                failed = (first, second) if self.down[first] & self.usable else (second,)
                entries = [f"{group}:{name(self.route(group, *failed))}" for group in hit]
                doubles.append((f"double {first} {second}", entries))
        rest = [f"working {group} {name(working[group])}" for group in groups]
        rest += [" ".join([head, *entries]) for head, entries in singles + doubles if entries]
        lines = ["stg2-listing 1"]
        lines += [f"lightpath {ids[one]} {self.wavelength[one]} {spaced(self.links[one])}" for one in ids]
        lines += [f"group {group} {group}" for group in groups]
        lines += [f"route {number} {spaced(ids[one] for one in route)}" for route, number in routes.items()]
        return "\n".join([*lines, *rest, "end", ""])


def spaced(numbers: Iterable[int]) -> str:
    return " ".join(map(str, numbers))


def checked_optimum(program: str, checker: str | None, instance: Path, seconds: float) -> int | None:
    """The fewest lightpaths of an instance, shown by a plan that passes the checks; None where it has no plan."""
    with tempfile.TemporaryDirectory() as folder:
        model, listing = Path(folder, "model.lp"), Path(folder, "plan.txt")
        run(program, "model", instance, "--out", model)
        chosen = optimise(model, seconds)
        if chosen is None:
            return None
        solution = Solution(run(program, "import", instance), model.read_text(), chosen)
        listing.write_text(solution.listing())
        run(program, "verify", instance, "--listing", listing)
        if checker:
            run(*shlex.split(checker), instance, text=listing.read_text())
        return len(solution.links)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", type=Path, help="by default, all that optima.csv lists")
    parser.add_argument("--program", default="stg2-lab")
    parser.add_argument(
        "--checker", help="a command that is given the instance, and a listing on standard input"
    )
    parser.add_argument("--seconds", type=float, default=300, help="the time limit for each instance")
    arguments = parser.parse_args()
    folder = Path(__file__).parent
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    stored = {row["instance"]: int(row["optimum"]) for row in rows}
    failures = 0
    print("instance,optimum,lower_bound")
    for instance in arguments.instances or [folder / f"{name}.json" for name in stored]:
        optimum = checked_optimum(arguments.program, arguments.checker, instance, arguments.seconds)
        bound = json.loads(run(arguments.program, "bound", instance, "--json"))["lower_bound"]
        print(f"{instance.stem},{optimum},{bound}", flush=True)
        if optimum != stored.get(instance.stem, optimum) or (optimum is not None and bound > optimum):
            print(f"{instance}: the optimum differs from optima.csv, or is below the bound", file=sys.stderr)
            failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
