"""Small random instances that mix all fields of version 2, and small changes to them."""

import random
from collections import Counter
from typing import Any

import literal_check

Record = dict[str, Any]
REACH = 600


def instance(draw: random.Random) -> Record:
    """A multigraph with chains, cuts, parallel links, links of 0 km and links beyond the reach."""
    core = nodes = draw.randint(3, 6)
    ends = []
    for _ in range(draw.randint(core + 1, 2 * core + 2)):
        source, target = draw.sample(range(core), 2)
        while draw.random() < 0.2:
            ends.append((source, nodes))
            source, nodes = nodes, nodes + 1
        ends.append((source, target))
    wavelengths = draw.choice([9, 14, 40, 70])
    network: Record = {
        "format": "stg2-instance/2",
        "name": "random",
        "wavelengths": wavelengths,
        "capacity_gbps": 100,
        "reach_km": REACH,
        "nodes": [{"id": f"n{node}"} for node in range(nodes)],
        "links": [
            {
                "id": f"e{number}",
                "source": f"n{source}",
                "target": f"n{target}",
                "length_km": draw.choice([0, 9.5, 90, 90, 150, 210, 300, 300, 450, REACH, REACH + 1]),
                "taken": sorted(draw.sample(range(9), draw.choice([0, 0, 1, 3]))),
            }
            for number, (source, target) in enumerate(ends)
        ],
        "risks": [],
        "installed": [],
    }
    for number in range(draw.randrange(6)):
        network["risks"].append({**risk(network, draw), "id": f"r{number}"})
    pairs = [draw.sample(range(draw.choice([core, core, nodes])), 2) for _ in range(5)]
    network["demands"] = [demand(network, f"d{number}", draw.choice(pairs), draw) for number in range(9)]
    if draw.random() < 0.7:
        for _ in range(draw.randrange(4)):
            install(network, trail(network, draw), draw)
        loads: Counter[int] = Counter()
        for pinned in draw.sample(network["demands"], draw.randrange(5)):
            pin(network, pinned, loads, draw)
    return network


def risk(network: Record, draw: random.Random) -> Record:
    """A duct, a site, both at once, a copy of another risk, or one that takes down nothing."""
    if network["risks"] and draw.random() < 0.15:
        return dict(draw.choice(network["risks"]))
    links, nodes = draw.choice([(0, 0), (1, 0), (2, 0), (2, 0), (3, 0), (0, 1), (0, 1), (0, 2), (1, 1)])
    return {
        "links": [link["id"] for link in draw.sample(network["links"], links)],
        "nodes": [node["id"] for node in draw.sample(network["nodes"], nodes)],
        "alone": draw.random() < (0.6 if nodes else 0.2),
    }


def demand(network: Record, name: str, pair: list[int], draw: random.Random) -> Record:
    source, target = (f"n{node}" for node in draw.sample(pair, 2))
    made = {"id": name, "source": source, "target": target, "gbps": draw.choice([2.5, 10, 10, 40, 60, 100])}
    made["survive"] = draw.choice([0, 1, 2, 2, 2])
    for key in ["max_km", "max_working_km"]:
        if draw.random() < 0.35:
            made[key] = limit(network, made, draw)
    return made


def limit(network: Record, limited: Record, draw: random.Random) -> float:
    """Mostly at or just beside the shortest path that some failure leaves, where mistakes would show."""
    down = set(draw.sample(range(len(network["links"])), draw.randrange(4)))
    metres: int = literal_check.shortest(network, limited["source"], down).get(limited["target"], (500_000,))[0]
    return max(0, metres + draw.choice([-50_000, -1, 0, 0, 0, 1, 100_000, 300_000])) / 1000


def onward(network: Record, node: str) -> list[tuple[Record, str]]:
    """The usable links at a node, with their far ends."""
    usable = [link for link in network["links"] if link["length_km"] <= REACH]
    ways = [("source", "target"), ("target", "source")]
    return [(link, link[far]) for link in usable for near, far in ways if link[near] == node]


def trail(network: Record, draw: random.Random) -> list[Record]:
    """Distinct links from one node to another, which may pass a node twice; or none."""
    start = node = draw.choice(network["nodes"])["id"]
    links: list[Record] = []
    for _ in range(draw.randint(1, 4)):
        if steps := [step for step in onward(network, node) if step[0] not in links]:
            link, node = draw.choice(steps)
            links.append(link)
    return links if node != start else []


def simple_path(network: Record, visited: list[str], target: str, draw: random.Random) -> list[Record] | None:
    if visited[-1] == target:
        return []
    steps = [step for step in onward(network, visited[-1]) if step[1] not in visited]
    for link, node in draw.sample(steps, len(steps)):
        if (rest := simple_path(network, [*visited, node], target, draw)) is not None:
            return [link, *rest]
    return None


def length(links: list[Record]) -> float:
    return float(sum(link["length_km"] for link in links))


def install(network: Record, links: list[Record], draw: random.Random) -> int | None:
    """The position of a new installed lightpath over these links, if there can be one."""
    names = [link["id"] for link in links]
    used = {old["wavelength"] for old in network["installed"] if set(old["links"]) & set(names)}
    free = set(range(network["wavelengths"])).difference(used, *(link["taken"] for link in links))
    if not links or not free or length(links) > REACH:
        return None
    network["installed"].append({"links": names[:: draw.choice([1, -1])], "wavelength": draw.choice(sorted(free))})
    return len(network["installed"]) - 1


def pin(network: Record, pinned: Record, loads: Counter[int], draw: random.Random) -> None:
    """Pins a demand to some path, on old lightpaths where they have room, and eases the limits that forbid it."""
    path = simple_path(network, [pinned["source"]], pinned["target"], draw)
    if not path:
        return
    pieces = [[path[0]]]
    for link in path[1:]:
        if draw.random() < 0.5 and length([*pieces[-1], link]) <= REACH:
            pieces[-1].append(link)
        else:
            pieces.append([link])
    route = []
    for piece in pieces:
        names = sorted(link["id"] for link in piece)
        same = [number for number, old in enumerate(network["installed"]) if sorted(old["links"]) == names]
        roomy = [number for number in same if loads[number] + 1000 * pinned["gbps"] <= 100_000]
        if (lightpath := roomy[0] if roomy else install(network, piece, draw)) is None:
            return
        route.append(lightpath)
    loads.update(dict.fromkeys(route, round(1000 * pinned["gbps"])))
    pinned["working"] = route[:: draw.choice([1, -1])]
    shortest = literal_check.shortest(network, pinned["source"], set())[pinned["target"]][0] / 1000
    for key in ["max_km", "max_working_km"]:
        if shortest <= pinned.get(key, -1) < length(path):
            pinned[key] = length(path)


def change(network: Record, draw: random.Random) -> None:
    """Changes one thing that a plan may or may not survive."""
    link, changed = draw.choice(network["links"]), draw.choice(network["demands"])
    match draw.randrange(12):
        case 0:
            link["taken"] = sorted({*link["taken"], draw.randrange(4)})
        case 1:
            link["length_km"] = draw.choice([0, 90, 300, REACH + 1])
        case 2:
            changed["survive"] = draw.randrange(3)
        case 3:
            changed["gbps"] = draw.choice([40, 60, 100])
        case 4 if network["risks"]:
            draw.choice(network["risks"])["alone"] ^= True
        case 5 if network["risks"]:
            old = draw.choice(network["risks"])
            old.update(risk(network, draw), id=old["id"])
        case 6 if network["installed"]:
            draw.choice(network["installed"])["wavelength"] = draw.randrange(network["wavelengths"])
        case 7:
            install(network, trail(network, draw), draw)
        case 8:
            others = [other for other in network["demands"] if other["source"] == changed["source"]]
            if routes := [other["working"] for other in others if "working" in other]:
                changed["working"] = draw.choice(routes)
        case _:
            changed[draw.choice(["max_km", "max_km", "max_working_km"])] = limit(network, changed, draw)
