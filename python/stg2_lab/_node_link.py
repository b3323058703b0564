"""Graphs, demands and risks in memory as node-link JSON, which the library reads by the rules for files."""

import json
import math
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any, Protocol, runtime_checkable

from ._errors import InputError
from ._keywords import Record


@runtime_checkable
class Graph(Protocol):
    """Any of NetworkX's four graph classes."""

    @property
    def graph(self) -> Any: ...
    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


def name_of(node: Hashable) -> str:
    """`str(node)`, with NumPy's numbers written as Python's, also within a tuple."""
    return str(_without_numpy(node))


def graph_json(graph: Graph) -> str:
    nodes: dict[str, Hashable] = {}
    for node in graph.nodes:
        name = name_of(node)
        if name in nodes:
            raise InputError(f"the nodes {nodes[name]!r} and {node!r} are both called `{name}`; relabel one")
        nodes[name] = node
    names = {node: name for name, node in nodes.items()}
    edges = []
    for source, target, attributes in graph.edges(data=True):
        ends = {"source": names[source], "target": names[target]}
        edges.append(ends | _set_aside(attributes, ("source", "target")))
    if graph.is_multigraph():
        _name_by_keys(edges, [key for _, _, key in graph.edges(keys=True)])
    described = {key: value for key, value in graph.graph.items() if key != "name"}
    if "risks" in described:
        described["risks"] = _risks(described["risks"])
    return _json(
        {
            "directed": graph.is_directed(),
            "multigraph": graph.is_multigraph(),
            "graph": described,
            "nodes": [
                {"id": name} | _set_aside(graph.nodes[node], ("id", "label", "name"))
                for name, node in nodes.items()
            ],
            "edges": edges,
        }
    )


def demands_json(demands: Any) -> str:
    """Takes triples, records, a data frame, or volumes by pair of nodes."""
    if hasattr(demands, "columns") and hasattr(demands, "to_dict"):
        demands = demands.to_dict("records")
    elif hasattr(demands, "items"):
        demands = [
            (*pair, volume) if isinstance(pair, tuple) else (pair, volume) for pair, volume in demands.items()
        ]
    if not isinstance(demands, Iterable):
        raise TypeError(f"demands must be a path or a collection of demands, not {type(demands).__name__}")
    if getattr(demands, "shape", None) == (3, 3):
        raise InputError(
            "a 3 x 3 array of demands could be a matrix or three triples; pass a list of triples"
        )
    records = [_demand(position, demand) for position, demand in enumerate(demands)]
    if not all({"source", "target"} <= record.keys() for record in records):
        return _json({"demands": records})
    # Names that differ only in letter case or number format stay apart where they are listed as nodes.
    ends = (name_of(record[end]) for record in records for end in ("source", "target"))
    return _json({"nodes": list(dict.fromkeys(ends)), "demands": records})


def risks_json(risks: Any) -> str:
    return _json({"risks": _risks(risks)})


def _risks(risks: Any) -> list[Record]:
    """Takes records with `id`, `links`, `nodes` and `alone`, a data frame of them, or lists of links by name."""
    if hasattr(risks, "columns") and hasattr(risks, "to_dict"):
        risks = risks.to_dict("records")
    elif isinstance(risks, Mapping):
        risks = [{"id": name_of(name), "links": links} for name, links in risks.items()]
    if not isinstance(risks, Iterable):
        raise TypeError(f"risks must be a path or a collection of risks, not {type(risks).__name__}")
    return [_risk(position, risk) for position, risk in enumerate(risks)]


def _risk(position: int, risk: Any) -> Record:
    """A link is its id or the pair of its ends."""
    if not isinstance(risk, Mapping):
        raise InputError(
            f"risks[{position}]: expected a record with `id` and `links` or `nodes`, not {risk!r}"
        )
    record = dict(risk)
    if isinstance(record.get("links"), list | tuple | set | frozenset):
        record["links"] = [
            " <-> ".join(map(name_of, link)) if isinstance(link, tuple | list) else link
            for link in _in_order(record["links"])
        ]
    if isinstance(record.get("nodes"), list | tuple | set | frozenset):
        record["nodes"] = [name_of(node) for node in _in_order(record["nodes"])]
    return record


def _in_order(items: Iterable[Any]) -> list[Any]:
    """A set's order changes from one start of Python to the next, and so would the instance."""
    return sorted(items, key=str) if isinstance(items, set | frozenset) else list(items)


def _demand(position: int, demand: Any) -> Record:
    if isinstance(demand, Mapping):
        return {key: name_of(value) if isinstance(value, tuple) else value for key, value in demand.items()}
    parts = list(demand) if isinstance(demand, Iterable) and not isinstance(demand, str) else []
    if len(parts) != 3:
        raise InputError(f"demands[{position}]: expected (source, target, volume), not {demand!r}")
    return {"source": name_of(parts[0]), "target": name_of(parts[1]), "volume": parts[2]}


def _set_aside(attributes: Mapping[Any, Any], reserved: tuple[str, ...]) -> Record:
    """Renames the attributes that would overrule the graph's own structure. The reader then notes them as unused."""
    return {
        f"{key} attribute" if str(key).lower() in reserved else key: value
        for key, value in attributes.items()
    }


def _name_by_keys(edges: list[Record], keys: list[Hashable]) -> None:
    """A multigraph's keys name its links where they can: NetworkX's own, 0, 1 and so on, repeat from pair to pair."""
    if all(isinstance(key, str) for key in keys) and len(set(keys)) == len(keys):
        for edge, key in zip(edges, keys):
            edge.setdefault("id", key)


def _json(document: Record) -> str:
    return json.dumps(_plain(document))


def _plain(value: Any) -> Any:
    """`value` in the types that JSON has."""
    value = _without_numpy(value)
    if isinstance(value, Mapping):
        return {name_of(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | set | frozenset | range):
        return [_plain(item) for item in _in_order(value)]
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    return None if isinstance(value, Real) and math.isnan(value) else str(value)


def _without_numpy(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_without_numpy, value))
    return value.tolist() if hasattr(value, "tolist") else value
