"""Builds the package with maturin, and puts the `stg2-lab` program into it.

A grid's runs are processes of that program: their memory is measured, and Slurm's nodes get a copy of its file. An
interpreter could not stand in for it, and maturin builds either a module or a program.
"""

import argparse
import json
import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin

PROGRAM = Path(__file__).parent / "stg2_lab" / "stg2-lab"

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"

build_sdist = maturin.build_sdist
get_requires_for_build_editable = maturin.get_requires_for_build_editable
get_requires_for_build_sdist = maturin.get_requires_for_build_sdist
get_requires_for_build_wheel = maturin.get_requires_for_build_wheel
prepare_metadata_for_build_wheel = maturin.prepare_metadata_for_build_wheel


def build_program(config_settings: Mapping[str, Any] | None) -> None:
    """Builds with the module's profile and features, so that the library is compiled once for both."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--profile", default="release")
    parser.add_argument("--features", default="extension")
    parser.add_argument("--target")
    chosen, _ = parser.parse_known_args(maturin.get_maturin_pep517_args(config_settings))
    command = ["cargo", "build", "--locked", "--message-format=json-render-diagnostics", "--bin=stg2-lab"]
    command += ["--package=stg2-lab", "--package=stg2-lab-python"]
    command += [f"--{flag}={value}" for flag, value in vars(chosen).items() if value]
    try:
        messages = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    except FileNotFoundError:
        raise SystemExit(
            "error: cargo is not on the PATH; install Rust, as https://rustup.rs tells"
        ) from None
    [built] = filter(None, (json.loads(message).get("executable") for message in messages))
    subprocess.run(["strip", "-o", PROGRAM, built], check=True)


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    build_program(config_settings)
    try:
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))
    finally:
        PROGRAM.unlink()


def build_editable(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    build_program(config_settings)
    return str(maturin.build_editable(wheel_directory, config_settings, metadata_directory))
