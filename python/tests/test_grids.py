import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import stg2_lab

GRID = """
variants = ["ch", "ch-r"]
[[instance]]
name = "007"
path = "network.json"
"""


@pytest.fixture
def config(network):
    Path("grid.toml").write_text(GRID)
    return Path("grid.toml")


def test_a_grid_gives_typed_records_and_a_report(command, network, config, capsys):
    runs = stg2_lab.run(config, jobs=2)
    assert [(run["instance"], run["variant"], run["status"]) for run in runs] == [
        ("007", "ch", "ok"),
        ("007", "ch-r", "ok"),
    ]
    assert runs[0]["lightpaths"] == json.loads(command("solve", network, "--json").stdout)["lightpaths"]
    assert pd.DataFrame(runs).seconds.dtype == float
    assert Path("results/grid/report.html").is_file()
    assert "ch-r" in capsys.readouterr().out
    assert {row["variant"] for row in stg2_lab.read_results("results/grid", "verdicts")} == {"ch-r"}
    with pytest.raises(stg2_lab.InputError, match="no table `verdict`; it has runs, .*verdicts"):
        stg2_lab.read_results("results/grid", "verdict")


def test_stored_runs_are_reused_unless_fresh_is_asked_for(config, capsys):
    first = stg2_lab.run(config, "-out", quiet=True)
    assert capsys.readouterr() == ("", "")
    assert stg2_lab.run(config, "-out", fresh=False) == first
    assert stg2_lab.run(config, "-out", fresh=True) != first


def test_a_configs_warnings_are_notes(config):
    config.write_text(GRID + "[variant.forgotten]\nset.beta = 1\n")
    with pytest.warns(stg2_lab.Note, match="variant forgotten is defined"):
        stg2_lab.run(config)


@pytest.mark.parametrize("out", [None, "results"])
def test_a_bad_config_raises_the_commands_message(refusal, config, out):
    config.write_text(GRID.replace("variants", "varaints"))
    with pytest.raises(stg2_lab.InputError) as raised:
        stg2_lab.run(config, out)
    assert str(raised.value) == refusal("run", config)


@pytest.mark.filterwarnings("ignore::stg2_lab.Note")
def test_a_crashing_plugin_costs_its_run_only(checkout, config):
    shutil.copytree(checkout / "plugins/label-cap", "crash", ignore=shutil.ignore_patterns("target"))
    source = Path("crash/plugin.c")
    source.write_text(
        source.read_text().replace("uint32_t live = 0,", "__builtin_trap(); uint32_t live = 0,")
    )
    variant = '[variant.crash]\nset.dominance = ["rule-1", "label-cap"]\n'
    config.write_text('plugins = ["crash"]' + GRID.replace('"ch-r"', '"crash"') + variant)
    with pytest.raises(stg2_lab.RunError, match="1 run crashed"):
        stg2_lab.run(config, "out")
    assert [(run["status"], run["lightpaths"] is None) for run in stg2_lab.read_results("out")] == [
        ("ok", False),
        ("crashed", True),
    ]
