"""An example of an outside solver: it reads an instance and prints a listing.

usage: python3 opaque.py INSTANCE PENALTY

It plans an opaque network, in which every lightpath is one link long. Scenario by scenario, each group that must move
takes its cheapest path. A link costs 1, or 1 + PENALTY if it needs a new lightpath. Unlike `ch`, it never lets a
lightpath pass through a node, so it needs more of them.
"""

import heapq
import itertools
import json
import sys
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

Route = tuple[int, ...]  # Lightpaths. Empty where the terminals are cut off from each other.
Moves = dict[int, Route]  # By group.


class OutOfWavelengths(Exception):
    pass


@dataclass
class Group:
    source: str
    target: str
    mbps: int
    demands: list[int]


def mbps(gbps: float) -> int:
    """Volumes are whole Mbps, so that sums are exact."""
    return round(gbps * 1000)


def aggregate(demands: list[dict[str, Any]], capacity: int) -> list[Group]:
    """Puts each demand into the first group with its terminals that has room. The largest group comes first."""
    by_terminals: dict[tuple[str, str], list[Group]] = defaultdict(list)
    for position, demand in enumerate(demands):
        source, target = sorted([demand["source"], demand["target"]])
        volume, groups = mbps(demand["gbps"]), by_terminals[source, target]
        group = next((group for group in groups if group.mbps + volume <= capacity), None)
        if group is None:
            groups.append(Group(source, target, volume, [position]))
        else:
            group.mbps += volume
            group.demands.append(position)
    return sorted(itertools.chain(*by_terminals.values()), key=lambda group: -group.mbps)


class Planner:
    def __init__(self, instance: dict[str, Any], penalty: float) -> None:
        self.penalty = penalty
        self.wavelengths: int = instance["wavelengths"]
        self.capacity = mbps(instance["capacity_gbps"])
        self.groups = aggregate(instance["demands"], self.capacity)
        self.neighbours: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for position, link in enumerate(instance["links"]):
            if link["length_km"] <= instance["reach_km"]:
                self.neighbours[link["source"]].append((position, link["target"]))
                self.neighbours[link["target"]].append((position, link["source"]))
        self.link_of: list[int] = []  # By lightpath.
        self.lightpaths_on: list[list[int]] = [[] for _ in instance["links"]]  # By link, then by wavelength.
        self.working: Moves = {}
        self.reserved: dict[int, int] = {}  # By lightpath: the Mbps of working routes, which are held in every scenario.

    def plan_working(self) -> None:
        load: dict[int, int] = defaultdict(int)
        for group in range(len(self.groups)):
            self.working[group] = self.route(group, set(), load)
        self.reserved = load

    def plan_failure(self, earlier: Moves, failed: set[int]) -> Moves:
        """New routes for the groups that the failed links hit. The `earlier` moves that they do not hit stay."""
        load = defaultdict(int, self.reserved)
        hit = []
        for group, route in (self.working | earlier).items():
            if any(self.link_of[lightpath] in failed for lightpath in route):
                hit.append(group)
            else:
                self.book(group, route, load)
        return {group: self.route(group, failed, load) for group in hit}

    def book(self, group: int, route: Route, load: dict[int, int]) -> None:
        for lightpath in route:
            if lightpath not in self.working.get(group, ()):
                load[lightpath] += self.groups[group].mbps

    def route(self, group: int, failed: set[int], load: dict[int, int]) -> Route:
        links = self.cheapest_path(group, failed, load)
        found = [self.with_room(group, link, load) for link in links]
        route = tuple(self.light(link) if lightpath is None else lightpath for link, lightpath in zip(links, found))
        self.book(group, route, load)
        return route

    def with_room(self, group: int, link: int, load: dict[int, int]) -> int | None:
        """A lightpath on the link that the group can use: that of its working route, or else the first with room."""
        own = (lightpath for lightpath in self.working.get(group, ()) if self.link_of[lightpath] == link)
        most = self.capacity - self.groups[group].mbps
        others = (lightpath for lightpath in self.lightpaths_on[link] if load[lightpath] <= most)
        return next(itertools.chain(own, others), None)

    def light(self, link: int) -> int:
        if len(self.lightpaths_on[link]) == self.wavelengths:
            raise OutOfWavelengths(f"link {link} has no wavelength left")
        self.lightpaths_on[link].append(len(self.link_of))
        self.link_of.append(link)
        return len(self.link_of) - 1

    def cheapest_path(self, group: int, failed: set[int], load: dict[int, int]) -> tuple[int, ...]:
        """Dijkstra's algorithm. Gives the links, or none if there is no path."""
        queue: list[tuple[float, str, tuple[int, ...]]] = [(0, self.groups[group].source, ())]
        settled = set()
        while queue:
            cost, node, links = heapq.heappop(queue)
            if node == self.groups[group].target:
                return links
            if node in settled:
                continue
            settled.add(node)
            for link, neighbour in self.neighbours[node]:
                if link not in failed and neighbour not in settled:
                    step = 1 + (self.penalty if self.with_room(group, link, load) is None else 0)
                    heapq.heappush(queue, (cost + step, neighbour, (*links, link)))
        return ()


def solve(instance: dict[str, Any], penalty: float) -> list[str]:
    """The lines of the listing."""
    planner = Planner(instance, penalty)
    route_ids: dict[Route, int] = {}

    def route_id(route: Route) -> str:
        return str(route_ids.setdefault(route, len(route_ids))) if route else "-"

    def lines(start: str, moves: Moves) -> list[str]:
        entries = " ".join(f"{group}:{route_id(route)}" for group, route in moves.items())
        return [f"{start} {entries}"] if moves else []

    planner.plan_working()
    scenarios = [f"working {group} {route_id(route)}" for group, route in planner.working.items()]
    links = range(len(instance["links"]))
    singles = [planner.plan_failure({}, {link}) for link in links]
    for link in links:
        scenarios += lines(f"single {link}", singles[link])
    for first, second in itertools.permutations(links, 2):
        scenarios += lines(f"double {first} {second}", planner.plan_failure(singles[first], {first, second}))

    listing = ["stg2-listing 1"]
    for lightpath, link in enumerate(planner.link_of):
        listing.append(f"lightpath {lightpath} {planner.lightpaths_on[link].index(lightpath)} {link}")
    for position, group in enumerate(planner.groups):
        listing.append(f"group {position} {' '.join(map(str, group.demands))}")
    for route, position in route_ids.items():
        listing.append(f"route {position} {' '.join(map(str, route))}")
    return [*listing, *scenarios, "end"]


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with open(sys.argv[1], encoding="utf-8") as file:
        instance = json.load(file)
    if instance["format"] != "stg2-instance/1":
        sys.exit(
            f"this solver cannot read {instance['format']}: it knows no risks, protection classes, "
            "limits on length, taken wavelengths or installed lightpaths"
        )
    try:
        print("\n".join(solve(instance, float(sys.argv[2]))))
    except OutOfWavelengths as reason:
        print("no-plan", reason)


if __name__ == "__main__":
    main()
