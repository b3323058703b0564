"""Solving, improving and bounding."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _keywords, _native
from ._errors import InputError, warn
from ._instance import Network, as_instance
from ._keywords import ImportOptions, StrPath
from ._plan import Plan

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    network: Network,
    variant: str | None = None,
    threads: int | None = None,
    *,
    start_from: Plan | None = None,
    seed: int | None = None,
    improve: float | None = None,
    moves: int | None = None,
    settings: Mapping[str, object] | None = None,
    plugins: StrPath | Iterable[StrPath] = (),
    **options: Unpack[ImportOptions],
) -> Plan:
    """Plans a network, and verifies the plan.

    Args:
        network: A file, a NetworkX graph or an `Instance`.
        variant: `"ch"` by default, and `"ch-plus"` with `improve` or `moves`. `stg2-lab list` shows all.
        threads: Workers; 1, the default, is the sequential heuristic.
        start_from: A plan to keep and add to, as `--from` does. `statistics["changes"]` then lists what changes.
        seed: Seeds every random choice; 1 by default.
        improve: Seconds to spend on improvement.
        moves: Moves to spend on improvement instead, a budget with which a run repeats byte for byte.
        settings: Changes to parameters and strategies, as `--set` makes them: `{"beta": 128}`.
        plugins: Source folders or built libraries, whose strategies `settings` can then choose.
        options: How to read the network, as for `load`.

    Raises:
        InputError: For a bad file or setting.
        NoPlanError: If the wavelengths run out.
        KeyboardInterrupt: On Ctrl-C. During improvement, its attribute `plan` is the best plan so far.
    """
    choices = {"threads": threads, "seed": seed, "improve": improve, "moves": moves, "set": settings}
    solver = _solver(variant, choices, plugins, has_plan=False)
    earlier = None if start_from is None else _checked(start_from)
    return _deliver(*solver.solve(as_instance(network, options)._native, earlier))


def improve(
    plan: Plan,
    seconds: float | None = None,
    *,
    moves: int | None = None,
    threads: int | None = None,
    seed: int | None = None,
    settings: Mapping[str, object] | None = None,
    plugins: StrPath | Iterable[StrPath] = (),
) -> Plan:
    """Gives a new, verified plan that has no more lightpaths than `plan`.

    It takes the settings of `ch-plus`, and 10 s unless `seconds` or `moves` is given. The rest is as for `solve`.
    """
    earlier = _checked(plan)
    choices = {"threads": threads, "seed": seed, "improve": seconds, "moves": moves, "set": settings}
    return _deliver(*_solver(None, choices, plugins, has_plan=True).improve(earlier))


def bound(network: Network, effort: int = 1, **options: Unpack[ImportOptions]) -> int:
    """A number of lightpaths that no valid plan goes below.

    It works up to `effort` times as long, for a bound at least as high. An effort of 0 gives the node bound at once.
    """
    if not 0 <= effort < 2**32:
        raise InputError(f"effort must be a whole number from 0 to {2**32 - 1}, not {effort}")
    return _native.bound(as_instance(network, options)._native, effort)


def _checked(plan: Plan) -> _native.Plan:
    if not isinstance(plan, Plan):
        raise TypeError(f"expected a Plan, not {type(plan).__name__}; stg2_lab.read_plan reads a plan file")
    return plan._native


def _solver(
    variant: str | None, choices: Mapping[str, object], plugins: StrPath | Iterable[StrPath], has_plan: bool
) -> _native.Solver:
    if not isinstance(choices["set"], Mapping | None):
        raise TypeError("settings must be a dictionary, such as {'beta': 128}")
    paths = [plugins] if isinstance(plugins, str | os.PathLike) else plugins
    flags = _keywords.flags(choices) + [f"--plugin={os.fspath(path)}" for path in paths]
    solver = _native.Solver(variant, flags, has_plan)
    warn(solver.warnings)
    return solver


def _deliver(
    native: _native.Plan, statistics: str, notes: list[str], interruption: BaseException | None
) -> Plan:
    plan = Plan(native, json.loads(statistics))
    if interruption is not None:
        vars(interruption)["plan"] = plan
        raise interruption
    warn(notes)
    return plan
