"""The keywords that stand for the command's flags. The library checks their values."""

import difflib
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

StrPath: TypeAlias = str | os.PathLike[str]
Record: TypeAlias = dict[str, Any]
SiteFailures: TypeAlias = bool | Literal["no", "alone", "paired"]


class ImportOptions(TypedDict, total=False):
    """The flags of `stg2-lab import`."""

    reach: float | None
    wavelengths: int | None
    capacity: float | None
    nodes: StrPath | None
    default_length: float | None
    length_factor: float | None
    risks: StrPath | Iterable[Any] | None
    fail_sites: SiteFailures | None
    demands: StrPath | Iterable[Any] | None
    generate_demands: Literal["uniform", "gravity"] | None
    demand_count: int | None
    demand_mix: str | None
    demand_seed: int | None
    demand_scale: float | None
    max_stretch: float | None
    length_unit: Literal["km", "m", "miles"] | None
    demand_unit: Literal["bps", "kbps", "mbps", "gbps", "tbps"] | None
    opposite_links: Literal["merge", "keep"] | None
    opposite_demands: Literal["merge", "keep"] | None
    coordinates: Literal["geographic", "planar"] | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    first_channel: int | None
    column: Mapping[str, str] | None
    sheet: Mapping[str, str] | None


class Recipe(TypedDict, total=False):
    """The flags of `stg2-lab generate`."""

    family: Literal["surrogate", "ring", "grid"] | None
    nodes: int | None
    links: int | None
    demands: int | None
    reach: float | None
    wavelengths: int | None
    capacity: float | None
    side: float | None
    mix: str | None
    demands_per_pair: int | None
    order: Literal["together", "shuffled"] | None
    ducts: int | None
    fail_sites: SiteFailures | None
    survive_mix: str | None
    taken_share: float | None
    max_stretch: float | None
    seed: int | None
    name: str | None


class RunOptions(TypedDict, total=False):
    """The flags of `stg2-lab run` that `run` passes on."""

    fresh: bool
    retry_failed: bool
    retime: bool
    shard: str | None
    jobs: int | None
    time_limit: int | None
    memory_limit: int | None
    executor: Literal["local", "slurm"] | None


def check(keywords: Iterable[str], table: type) -> None:
    """Refuses a keyword that `table` lacks, as Python does for a plain parameter."""
    for keyword in keywords:
        if keyword not in table.__annotations__:
            near = difflib.get_close_matches(keyword, table.__annotations__, n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"unexpected keyword argument {keyword!r}{hint}")


def flags(keywords: Mapping[str, object]) -> list[str]:
    """`{"reach": 900, "column": {"length": "Span"}}` gives `--reach=900` and `--column=length=Span`."""
    words = []
    for keyword, value in keywords.items():
        flag = "--" + keyword.replace("_", "-")
        if isinstance(value, Mapping):
            words += [f"{flag}={key}={_text(entry)}" for key, entry in value.items()]
        elif value is not None:
            words.append(f"{flag}={_text(value)}")
    return words


def _text(value: Any) -> str:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, list | tuple):
        return ",".join(map(_text, value)) or "none"
    return str(value)
