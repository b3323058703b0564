"""Where does the gap between plans and the bound lie? On small generated networks, HiGHS closes in from both sides.

The model has a whole number of lightpaths on every path within the reach, and working routes that may split. It starts
without scenarios. Each round tries every set of nodes in every double failure, and adds those that the solution leaves
short of room. Every valid plan solves the model, so what HiGHS proves for it is a lower bound. Its lightpaths are then
installed, and `ch-plus` makes a valid plan of them.
"""

import argparse
import csv
import itertools
import json
import math
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

NETWORKS = [f"{nodes}:uniform" for nodes in (8, 10, 12, 14, 16, 20)] + [
    f"{nodes}:mixed" for nodes in (8, 10, 12)
]
ROWS_A_ROUND = 150
SETS_AT_ONCE = 1 << 13
TOLERANCE = 1e-3

Flags = NDArray[np.bool_]
Numbers = NDArray[np.float64]


def run(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True
    ).stdout


@dataclass(frozen=True)
class Route:
    """A path that a lightpath can take."""

    ends: tuple[int, int]
    links: tuple[int, ...]


class Network:
    """A version 1 instance in which no two failures part any nodes. Volumes are in wavelengths."""

    def __init__(self, instance: dict[str, Any]) -> None:
        place = {node["id"]: at for at, node in enumerate(instance["nodes"])}
        self.nodes = len(place)
        self.links = [
            (place[link["source"]], place[link["target"]]) for link in instance["links"]
        ]
        self.metres = [round(1000 * link["length_km"]) for link in instance["links"]]
        volumes: Counter[tuple[int, ...]] = Counter()
        for demand in instance["demands"]:
            volumes[
                tuple(sorted(place[demand[end]] for end in ("source", "target")))
            ] += round(1000 * demand["gbps"])
        self.pairs = np.array(list(volumes))
        self.volumes = np.array(list(volumes.values())) / (
            1000 * instance["capacity_gbps"]
        )
        reach = round(1000 * instance["reach_km"])
        self.routes = [
            route
            for start in range(self.nodes)
            for route in self.onward([start], (), reach)
        ]
        self.ends = np.array([route.ends for route in self.routes])
        failures = itertools.combinations(range(len(self.links)), 2)
        self.is_up: Flags = np.array(
            [
                [not set(down) & set(one.links) for one in self.routes]
                for down in failures
            ]
        )

    def onward(
        self, nodes: list[int], links: tuple[int, ...], left: int
    ) -> Iterator[Route]:
        if nodes[0] < nodes[-1]:
            yield Route((nodes[0], nodes[-1]), links)
        for link, ends in enumerate(self.links):
            other = sum(ends) - nodes[-1]
            if nodes[-1] in ends and other not in nodes and self.metres[link] <= left:
                yield from self.onward(
                    [*nodes, other], (*links, link), left - self.metres[link]
                )


def parted(sets: NDArray[np.int64], pairs: NDArray[np.int64]) -> Flags:
    """By set of nodes (a bit each) and by pair: whether just one of the two is inside."""
    flags: Flags = (
        (sets[:, None] >> pairs[:, 0]) ^ (sets[:, None] >> pairs[:, 1])
    ) & 1 == 1
    return flags


class Model:
    """The columns are: lightpaths by route, then working traffic by pair, route and direction."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("mip_abs_gap", 0.999),
        ):
            self.solver.setOptionValue(option, value)
        self.lit = np.arange(len(network.routes), dtype=np.int32)
        shape = (len(network.pairs), len(self.lit), 2)
        self.working = len(self.lit) + np.arange(
            math.prod(shape), dtype=np.int32
        ).reshape(shape)
        columns = len(self.lit) + self.working.size
        self.solver.addVars(
            columns, np.zeros(columns), np.full(columns, highspy.kHighsInf)
        )
        self.solver.changeColsCost(len(self.lit), self.lit, np.ones(len(self.lit)))
        for route in self.lit:
            self.at_least(0, self.lit[[route]], self.working[:, route])
        for pair, node in itertools.product(
            range(len(network.pairs)), range(network.nodes)
        ):
            source, target = network.pairs[pair]
            leaving = self.working[pair][network.ends == node]
            entering = self.working[pair][network.ends[:, ::-1] == node]
            self.at_least(
                network.volumes[pair] * (int(node == source) - int(node == target)),
                leaving,
                entering,
            )

    def at_least(
        self,
        need: float,
        plus: NDArray[np.int32],
        minus: NDArray[np.int32] | None = None,
    ) -> None:
        columns = plus if minus is None else np.concatenate([plus, minus.ravel()])
        signs = np.where(np.arange(len(columns)) < len(plus), 1.0, -1.0)
        self.solver.addRow(need, highspy.kHighsInf, len(columns), columns, signs)

    def add_cut(self, inside: int, failure: int) -> None:
        """The lemmas 1 and 5 of docs/bounds.md."""
        network, sets = self.network, np.array([inside])
        crossing, leaving = (
            parted(sets, network.pairs)[0],
            parted(sets, network.ends)[0],
        )
        volume, intact = (
            network.volumes[crossing].sum(),
            leaving & network.is_up[failure],
        )
        whole, links = (
            math.ceil(volume - 1e-9),
            int(parted(sets, np.array(network.links)).sum()),
        )
        if links < 3:
            raise ValueError("two failures part the network")
        self.at_least(volume, self.lit[intact], self.working[~crossing][:, intact])
        self.at_least(whole, self.lit[intact])
        self.at_least(whole + 2 * math.ceil(whole / (links - 2)), self.lit[leaving])

    def add_violated(self, values: Numbers) -> int:
        """Adds the cuts that are shortest of room, each with its worst failure, and gives their number."""
        network, found = self.network, []
        used = values[self.lit] > 1e-7
        lit, working = values[self.lit][used], values[self.working].sum(axis=2)[:, used]
        is_up = network.is_up[:, used].T.astype(np.float64)
        count = 1 << (network.nodes - 1)
        for first in range(1, count, SETS_AT_ONCE):
            sets = np.arange(first, min(first + SETS_AT_ONCE, count))
            crossing, leaving = (
                parted(sets, network.pairs),
                parted(sets, network.ends[used]),
            )
            volume = (crossing @ network.volumes)[:, None]
            room = (leaving * (lit - ~crossing @ working)) @ is_up - volume
            slack = np.minimum(room, (leaving * lit) @ is_up - np.ceil(volume - 1e-9))
            for at in np.flatnonzero(slack.min(axis=1) < -TOLERANCE):
                found.append(
                    (
                        slack[at].min() / math.sqrt(1 + leaving[at].sum()),
                        sets[at],
                        slack[at].argmin(),
                    )
                )
        for _, inside, failure in sorted(found)[:ROWS_A_ROUND]:
            self.add_cut(int(inside), int(failure))
        return len(found)

    def solve(self, seconds: float) -> Numbers:
        self.solver.setOptionValue("time_limit", self.solver.getRunTime() + seconds)
        self.solver.run()
        return np.array(self.solver.getSolution().col_value)

    def linear_bound(self) -> float:
        while self.add_violated(self.solve(math.inf)):
            pass
        return float(self.solver.getObjectiveValue())

    def integer_bound(self, seconds: float) -> tuple[int, bool, list[Route]]:
        """What HiGHS proves in that time, whether that is the model's optimum, and the lightpaths of its last solution."""
        self.solver.changeColsIntegrality(
            len(self.lit), self.lit, np.ones(len(self.lit), dtype=np.uint8)
        )
        end, bound, lightpaths = time.monotonic() + seconds, 0, []
        while (left := end - time.monotonic()) > 1:
            self.solver.setOptionValue("time_limit", min(left, seconds / 3))
            self.solver.run()
            info = self.solver.getInfo()
            bound = max(bound, math.ceil(max(info.mip_dual_bound, 0) - TOLERANCE))
            if info.primal_solution_status == highspy.kSolutionStatusFeasible:
                values = np.array(self.solver.getSolution().col_value)
                counts = zip(self.network.routes, values[self.lit], strict=True)
                lightpaths = [
                    route for route, count in counts for _ in range(round(count))
                ]
                if not self.add_violated(values):
                    return bound, bound == len(lightpaths), lightpaths
        return bound, False, lightpaths


def with_installed(instance: dict[str, Any], lightpaths: list[Route]) -> dict[str, Any]:
    taken: set[tuple[int, int]] = set()
    installed = []
    for route in lightpaths:
        free = next(
            one
            for one in itertools.count()
            if all((link, one) not in taken for link in route.links)
        )
        taken.update((link, free) for link in route.links)
        installed.append(
            {
                "wavelength": free,
                "links": [instance["links"][link]["id"] for link in route.links],
            }
        )
    return {**instance, "format": "stg2-instance/2", "installed": installed}


def making(network: str) -> list[object]:
    """The arguments of stg2-lab that write this network."""
    if ":" not in network:
        return ["benchmark", "export", network]
    nodes, mix = network.split(":")
    return ["generate", "--nodes", nodes, "--links", 2 * int(nodes) - 1, "--mix", mix]


def study(
    program: str, network: str, arguments: argparse.Namespace
) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "network.json")

        def plan() -> int:
            return int(
                json.loads(
                    run(program, "solve", file, "--moves", arguments.moves, "--json")
                )["lightpaths"]
            )

        run(program, *making(network), "--out", file)
        instance, own = json.loads(file.read_text()), plan()
        bound = json.loads(run(program, "bound", file, "--json"))["lower_bound"]
        model = Model(Network(instance))
        linear = model.linear_bound()
        integer, is_optimal, lightpaths = model.integer_bound(arguments.seconds)
        file.write_text(json.dumps(with_installed(instance, lightpaths)))
        completed = plan()
    integer = max(integer, math.ceil(linear - TOLERANCE))
    if integer > min(own, completed):
        raise AssertionError(f"on {network}, a plan is below a bound")
    bounds = {
        "bound": bound,
        "linear": round(linear, 1),
        "integer": integer,
        "integer_is_optimal": is_optimal,
    }
    return {
        "network": network,
        **bounds,
        "highs_completed": completed,
        "ch_plus": own,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "networks",
        nargs="*",
        help="such as 12:mixed, or dense-12 of the benchmark; by default, those of the manual",
    )
    parser.add_argument("--program", default="stg2-lab")
    parser.add_argument(
        "--seconds",
        type=float,
        default=120,
        help="for the integer model of each network",
    )
    parser.add_argument(
        "--moves", type=int, default=200_000, help="the budget of ch-plus"
    )
    arguments = parser.parse_args()
    table = csv.writer(sys.stdout, lineterminator="\n")
    for place, network in enumerate(arguments.networks or NETWORKS):
        row = study(arguments.program, network, arguments)
        table.writerows([row.keys(), row.values()] if place == 0 else [row.values()])
        sys.stdout.flush()


if __name__ == "__main__":
    main()
