"""An instance, and the ways to get one."""

from __future__ import annotations

import json
import os
import tempfile
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _keywords, _native
from ._errors import InputError, warn
from ._keywords import ImportOptions, Recipe, Record, StrPath
from ._node_link import Graph, demands_json, graph_json, risks_json

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Instance:
    """A network with its demands and equipment. `load` and `generate` make one, and it never changes."""

    __module__ = "stg2_lab"

    def __init__(self, native: _native.Instance) -> None:
        if not isinstance(native, _native.Instance):
            raise TypeError("an instance comes from stg2_lab.load or stg2_lab.generate")
        self._native = native

    @cached_property
    def _fields(self) -> Record:
        return dict(json.loads(self._native.json()))

    @property
    def name(self) -> str:
        """That of its file, graph or recipe."""
        return str(self._fields["name"])

    @property
    def wavelengths(self) -> int:
        """Wavelengths on each link."""
        return int(self._fields["wavelengths"])

    @property
    def capacity_gbps(self) -> float:
        """What one wavelength carries."""
        return float(self._fields["capacity_gbps"])

    @property
    def reach_km(self) -> float:
        """The longest that a lightpath may be."""
        return float(self._fields["reach_km"])

    @property
    def nodes(self) -> list[Record]:
        """Records with `id`, and `x` and `y` or `lon` and `lat` where those are known."""
        return self._records("nodes")

    @property
    def links(self) -> list[Record]:
        """Records with `id`, `source`, `target` and `length_km`, and `taken` where wavelengths are."""
        return self._records("links")

    @property
    def demands(self) -> list[Record]:
        """Records with `id`, `source`, `target` and `gbps`. Those above one wavelength are split.

        Where they are set, a record also has `survive` (2 otherwise), `max_km`, `max_working_km` and `working`.
        """
        return self._records("demands")

    @property
    def risks(self) -> list[Record]:
        """What fails as one: records with `id`, `links`, `nodes` and `alone`."""
        unset: Record = {"links": [], "nodes": [], "alone": False}
        return [{"id": risk["id"]} | deepcopy(unset) | risk for risk in self._records("risks")]

    @property
    def installed(self) -> list[Record]:
        """The lightpaths that exist: records with `links` and `wavelength`."""
        return self._records("installed")

    def _records(self, kind: str) -> list[Record]:
        return [deepcopy(record) for record in self._fields.get(kind, [])]

    def save(self, path: StrPath) -> None:
        """Writes the instance file, which every command reads."""
        self._native.save(path)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(self._fields[kind])} {kind}" for kind in ("nodes", "links", "demands"))
        return f"<Instance {self.name!r}: {sizes}>"

    def __getstate__(self) -> str:
        return self._native.json()

    def __setstate__(self, text: str) -> None:
        self._native = _native.Instance.from_json(text)


Network: TypeAlias = StrPath | Graph | Instance


def load(network: Network, **options: Unpack[ImportOptions]) -> Instance:
    """Reads a network file of any supported format, or a NetworkX graph. Given an instance, it makes a changed copy.

    The options are the flags of `stg2-lab import`, such as `reach=900` or `demands="demands.csv"`. `demands` also
    takes `(source, target, volume)` triples, records, a data frame, or volumes by pair of nodes. All that is assumed
    or left out is raised as a `Note`.
    """
    instance = as_instance(network, options)
    warn(filter(None, [instance._native.beyond_reach()]))
    return instance


def generate(**recipe: Unpack[Recipe]) -> Instance:
    """Makes a seeded instance. The keywords are the flags of `stg2-lab generate`, such as `nodes=100, seed=7`."""
    _keywords.check(recipe, Recipe)
    return Instance(_native.Instance.generate(_keywords.flags(recipe)))


def as_instance(network: Network, options: ImportOptions) -> Instance:
    """As `load`, without the warning on the reach, which a plan's summary gives."""
    _keywords.check(options, ImportOptions)
    given = {keyword: value for keyword, value in options.items() if value is not None}
    if isinstance(network, Instance) and not given:
        return network
    if not isinstance(network, str | os.PathLike | Instance | Graph):
        raise TypeError(f"expected a path, a NetworkX graph or an Instance, not {type(network).__name__}")
    with tempfile.TemporaryDirectory() as folder:
        try:
            native, notes = _read(network, given, Path(folder))
        except InputError as error:
            raise InputError(str(error).replace(folder + os.sep, "")) from None
    warn(notes)
    return Instance(native)


def _read(network: Network, options: dict[str, Any], folder: Path) -> tuple[_native.Instance, list[str]]:
    """What is in memory goes through files in `folder`, whose names then stand in the messages."""

    def file(name: str, text: str) -> Path:
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    if not isinstance(options.get("demands", ""), str | os.PathLike):
        options = options | {"demands": file("the demands", demands_json(options["demands"]))}
    if not isinstance(options.get("risks", ""), str | os.PathLike):
        options = options | {"risks": file("the risks", risks_json(options["risks"]))}
    name = None
    if isinstance(network, Instance):
        network = file("the instance", network._native.json())
    elif isinstance(network, Graph):
        name = str(network.graph.get("name") or "graph")
        network = file("the graph", graph_json(network))
    return _native.Instance.load(network, _keywords.flags(options), name)
