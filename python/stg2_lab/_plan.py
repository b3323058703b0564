"""A plan, and the ways to read one."""

from __future__ import annotations

import html
import json
import tempfile
from collections.abc import Hashable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from . import _native
from ._errors import InputError, warn
from ._instance import Instance, Network, as_instance
from ._keywords import ImportOptions, Record, StrPath, flags
from ._node_link import name_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Name: TypeAlias = str | int | tuple[Hashable, Hashable]

# The most bytes of routes in a map. A notebook stores every map that it shows.
PAGE_ROUTE_BYTES = 20_000_000
NOTEBOOK_ROUTE_BYTES = 2_000_000


class Plan:
    """Lightpaths, and every demand's route in every scenario. `solve`, `improve` and the readers make one.

    Lightpaths, summaries, routes and maps are given for a valid plan only: otherwise they raise `InvalidPlanError`.
    """

    __module__ = "stg2_lab"

    def __init__(self, native: _native.Plan, statistics: Record | None = None) -> None:
        if not isinstance(native, _native.Plan):
            raise TypeError("a plan comes from stg2_lab.solve or stg2_lab.read_plan")
        self._native = native
        self._statistics = statistics or {}

    @cached_property
    def instance(self) -> Instance:
        """The instance as it was solved."""
        return Instance(self._native.instance())

    @property
    def settings(self) -> Record:
        """The settings that made the plan. A listing has none."""
        return dict(json.loads(self._native.settings()))

    @property
    def statistics(self) -> Record:
        """What `stg2-lab solve --json` prints, such as `seconds` and `labels`. Empty for a plan from a file."""
        return self._statistics

    @cached_property
    def summary(self) -> Record:
        """The counts, the gap to the node bound, the stretch, what was planned for, and whom cuts expose."""
        return dict(json.loads(self._native.summary()))

    @cached_property
    def _equipment(self) -> dict[str, list[Record]]:
        equipment: dict[str, list[Record]] = json.loads(self._native.equipment())
        equipment["lightpaths"] = [
            {"id": lightpath["id"], "source": lightpath["nodes"][0], "target": lightpath["nodes"][-1]}
            | lightpath
            for lightpath in equipment["lightpaths"]
        ]
        return equipment

    @property
    def lightpaths(self) -> list[Record]:
        """A record for each lightpath. Their number is the plan's cost, and `installed` marks the old ones."""
        return list(self._equipment["lightpaths"])

    @property
    def nodes(self) -> list[Record]:
        """A record for each node, with its transponders."""
        return list(self._equipment["nodes"])

    @property
    def links(self) -> list[Record]:
        """A record for each link, with the wavelengths that are lit on it."""
        return list(self._equipment["links"])

    def verify(self) -> bool:
        """Whether every constraint holds in every scenario. `violations` says what does not."""
        return not self.violations()

    def violations(self) -> list[str]:
        """The first violations, as `stg2-lab verify` words them; none for a valid plan."""
        return self._native.violations()

    def route(self, demand: Name | None = None, *, fail: str | Iterable[Name] = ()) -> list[Record]:
        """The routes after the links or risks in `fail` have failed, in order: a record for each demand that `demand` fits.

        Without `demand`, it gives all demands that move, are dropped or are lost. A link or demand is named by its id,
        by a tuple of its two nodes, or by its position as `"#12"`. A risk is named by its id, and a site also by its node.
        """
        events = [fail] if isinstance(fail, str) else [_text(event) for event in fail]
        return list(
            json.loads(self._native.route(None if demand is None else _text(demand), events))["demands"]
        )

    def availability(
        self,
        *,
        mttf_hours: float | None = None,
        mttr_hours: float | None = None,
        cuts_per_1000km: float | None = None,
        rates: StrPath | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        top: int = 10,
    ) -> Record:
        """What `stg2-lab availability --json` prints: `lower` and `upper` for each of `demands`, and what costs most."""
        if top < 0:
            raise InputError(f"top must be 0 or more, not {top}")
        times = {"mttf_hours": mttf_hours, "mttr_hours": mttr_hours, "cuts_per_1000km": cuts_per_1000km}
        table = {"rates": rates, "decimal": decimal, "encoding": encoding}
        figures, notes = self._native.availability(flags({**times, **table}), top)
        warn(notes)
        return dict(json.loads(figures))

    def listing(self) -> str:
        """The whole plan as text, as `stg2-lab export --format listing` prints it."""
        return self._native.listing()

    def save(self, path: StrPath) -> None:
        """Writes the plan file, which `read_plan` and the commands read."""
        self._native.save(path)

    def draw(self, path: StrPath) -> None:
        """Writes the map: a drawing if `path` ends in `.svg`, and a page on which a click fails a link for `.html`."""
        ending = Path(path).suffix.lower()
        if ending not in (".svg", ".html", ".htm"):
            raise InputError(f"{Path(path)} ends in neither .svg nor .html")
        text, notes = self._native.svg() if ending == ".svg" else self._native.html(PAGE_ROUTE_BYTES)
        warn(notes)
        _native.write_text(path, text)

    def _repr_html_(self) -> str | None:
        """The map's page, which shows its own notes. A frame keeps its ids, styles and script to itself."""
        if not self.verify():
            return None
        page, _ = self._native.html(NOTEBOOK_ROUTE_BYTES)
        looks = "width: 100%; height: 640px; border: 1px solid #dfe2e7; box-sizing: border-box"
        return f'<iframe title="Map" sandbox="allow-scripts" style="{looks}" srcdoc="{html.escape(page)}"></iframe>'

    def _repr_svg_(self) -> str | None:
        """For viewers that run no scripts."""
        return self._native.svg()[0] if self.verify() else None

    def __repr__(self) -> str:
        name, lightpaths = self._native.headline()
        return f"<Plan for {name!r}: {'not verified' if lightpaths is None else f'{lightpaths} lightpaths, verified'}>"

    def __getstate__(self) -> tuple[bytes, Record]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder, "plan"))
            return Path(folder, "plan").read_bytes(), self._statistics

    def __setstate__(self, state: tuple[bytes, Record]) -> None:
        content, self._statistics = state
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "plan").write_bytes(content)
            self._native = _native.Plan.read(Path(folder, "plan"))


def read_plan(path: StrPath) -> Plan:
    """Reads a plan file, such as `Plan.save` and `stg2-lab solve --out` write."""
    return Plan(_native.Plan.read(path))


def read_listing(path: StrPath, network: Network, **options: Unpack[ImportOptions]) -> Plan:
    """Reads another solver's listing as a plan for `network`, which is taken as `load` takes it."""
    return Plan(_native.Plan.read_listing(path, as_instance(network, options)._native))


def _text(name: Name) -> str:
    return "-".join(map(name_of, name)) if isinstance(name, tuple | list) else name_of(name)
