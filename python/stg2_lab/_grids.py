"""Running a config, and reading its results. The program that comes with the package makes the runs."""

from __future__ import annotations

import csv
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from . import _keywords, _native
from ._errors import Error, InputError, RunError, warn
from ._keywords import Record, RunOptions, StrPath

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A name or a hash stays text, even if it is all digits.
TEXT_COLUMNS = {"instance", "variant", "baseline", "network", "family", "plugins"}
INTERRUPTED = 130


def program() -> Path:
    path = Path(__file__).with_name("stg2-lab")
    if not path.is_file():
        raise Error(
            f"{path} is missing; install the package with pip, since maturin alone leaves the program out"
        )
    return path


def run(
    config: StrPath, out: StrPath | None = None, *, quiet: bool = False, **options: Unpack[RunOptions]
) -> list[Record]:
    """Runs a config's grid, writes its tables, plots and report, and gives the records of `runs.csv`.

    Stored runs are not made again, so a grid that Ctrl-C has ended resumes. With Slurm, it waits for the jobs.

    Args:
        config: A TOML file.
        out: The results folder; by default the config's `out`, else `results/NAME` for `NAME.toml`.
        quiet: Prints neither the progress nor the summary.
        options: Flags of `stg2-lab run`, such as `jobs=4` or `fresh=True`.

    Raises:
        InputError: For a bad config.
        RunError: If a run crashed, gave an invalid plan or did not finish. Hitting a limit is a result, not an error.
    """
    _keywords.check(options, RunOptions)
    folder = _native.results_folder(config) if out is None else out
    values = {keyword: value for keyword, value in options.items() if not isinstance(value, bool)}
    switches = ["--" + keyword.replace("_", "-") for keyword, value in options.items() if value is True]
    _call(
        ["run", "--wait", *_keywords.flags(values | {"out": folder}), *switches, "--", os.fspath(config)],
        quiet,
    )
    return read_results(folder)


def read_results(folder: StrPath, table: str = "runs") -> list[Record]:
    """The records of a results folder's `runs.csv`, or of one of its tables, such as `"verdicts"`."""
    tables = {
        path.stem: path
        for path in [*Path(folder).glob("runs.csv"), *sorted(Path(folder).glob("tables/*.csv"))]
    }
    if table not in tables:
        remedy = f"it has {', '.join(tables)}" if tables else "it holds no results"
        raise InputError(f"{Path(folder)} has no table `{table}`; {remedy}")
    with tables[table].open(encoding="utf-8", newline="") as file:
        return [
            {column: _value(column, cell) for column, cell in row.items()} for row in csv.DictReader(file)
        ]


def _value(column: str, cell: str | None) -> object:
    if column.lower() in TEXT_COLUMNS:
        return cell
    if not cell:
        return None
    if re.fullmatch(r"-?[0-9]+", cell):
        return int(cell)
    if re.fullmatch(r"-?([0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?|inf)", cell):
        return float(cell)
    return {"true": True, "false": False}.get(cell, cell)


def _call(arguments: list[str], quiet: bool) -> None:
    """Its output goes through `sys.stdout` and `sys.stderr`, since a notebook shows nothing else."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as summary:
        with subprocess.Popen(
            [program(), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=summary,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                message = _relay(process.stderr or (), quiet)
            except BaseException:
                process.terminate()
                process.communicate()
                raise
        if not quiet:
            summary.seek(0)
            print(summary.read(), end="")
    if process.returncode == INTERRUPTED:
        raise KeyboardInterrupt(message)
    if process.returncode != 0:
        kind = InputError if process.returncode == 2 else RunError
        raise kind(message or f"stg2-lab ended with status {process.returncode}")


def _relay(messages: Iterable[str], quiet: bool) -> str:
    """Passes on notes and progress, and gives the error, which runs to the end of the output."""
    lines = iter(messages)
    for line in lines:
        kind, _, text = line.partition(": ")
        if kind == "error":
            return (text + "".join(lines)).split("\nFor more information")[0].rstrip()
        if kind in ("note", "warning"):
            warn([text.rstrip()])
        elif not quiet:
            print(line, end="", file=sys.stderr, flush=True)
    return ""
