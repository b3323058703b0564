"""The tests run against the installed package, and hold it to the command: `$STG2_LAB`, else the package's own."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import stg2_lab


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def checkout():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def command():
    program = [os.environ["STG2_LAB"]] if "STG2_LAB" in os.environ else [sys.executable, "-m", "stg2_lab"]

    def call(*arguments, status=0):
        done = subprocess.run([*program, *map(str, arguments)], capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done

    return call


@pytest.fixture
def refusal(command):
    """The message with which the command fails."""
    return lambda *arguments, status=2: (
        command(*arguments, status=status).stderr.split("error: ", 1)[1].rstrip()
    )


@pytest.fixture
def network():
    """A generated instance's file."""
    stg2_lab.generate(nodes=30, demands=120, seed=5).save("network.json")
    return Path("network.json")


@pytest.fixture
def clique():
    """Four nodes, all joined by links of 100 km, and one demand from A to B. It needs three disjoint lightpaths."""
    pairs = ["AB", "AC", "AD", "BC", "BD", "CD"]
    Path("links.csv").write_text("id,source,target,km\n" + "".join(f"{p},{p[0]},{p[1]},100\n" for p in pairs))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return stg2_lab.load("links.csv", demands=[{"id": "d", "source": "A", "target": "B", "gbps": 10}])
