import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import stg2_lab

exposed_demands = pytest.mark.filterwarnings("ignore:no plan could protect")


@exposed_demands
@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"variant": "ch", "threads": 1}, ""),
        ({"variant": "ch-r", "threads": np.int64(2)}, "--variant ch-r --threads 2"),
        ({"moves": 200, "seed": 3}, "--moves 200 --seed 3"),
        ({"reach": 900.0, "wavelengths": 80}, "--reach 900 --wavelengths 80"),
        (
            {"settings": {"beta": 16, "dominance": ["rule-1", "rule-3"], "shortcuts": False}},
            "--set beta=16 --set dominance=rule-1,rule-3 --set shortcuts=false",
        ),
    ],
)
def test_a_plan_is_the_commands_byte_for_byte(command, network, keywords, flags):
    printed = json.loads(command("solve", network, *flags.split(), "--out", "its.plan", "--json").stdout)
    plan = stg2_lab.solve(network, **keywords)
    plan.save("ours.plan")
    assert plan.verify() is True
    assert plan.listing() == command("export", "its.plan", "--format", "listing").stdout
    assert Path("ours.plan").read_bytes() == Path("its.plan").read_bytes()
    assert len(plan.lightpaths) == printed["lightpaths"]
    assert plan.summary == printed["summary"]
    assert plan.statistics.keys() == printed.keys()
    assert (plan.statistics["variant"], plan.statistics["groups"]) == (printed["variant"], printed["groups"])


@exposed_demands
def test_improving_gives_the_commands_plan_and_leaves_the_old_one(command, network):
    plan = stg2_lab.solve(str(network))
    before = plan.listing()
    plan.save("old.plan")
    better = stg2_lab.improve(plan, moves=300)
    command("improve", "old.plan", "--moves", 300, "--out", "new.plan")
    assert better.listing() == stg2_lab.read_plan("new.plan").listing()
    assert len(better.lightpaths) < len(plan.lightpaths)
    assert plan.listing() == before


def test_the_bound_is_the_commands(command, network, clique):
    printed = json.loads(command("bound", network, "--json").stdout)
    assert stg2_lab.bound(network) == printed["lower_bound"]
    assert stg2_lab.bound(network, effort=0) == printed["node_bound"]
    assert stg2_lab.bound(clique) == 3


def test_a_setting_that_cannot_act_warns_at_the_callers_line(command, clique):
    clique.save("clique.json")
    with pytest.warns(stg2_lab.Note) as notes:
        stg2_lab.solve(clique, settings={"mode": "eager"})
    [note] = notes
    assert command("solve", "clique.json", "--set", "mode=eager").stderr == f"warning: {note.message}\n"
    assert note.filename == __file__


def test_a_plugin_is_built_and_chosen_or_else_warned_of(checkout, clique):
    shutil.copytree(checkout / "plugins/label-cap", "label-cap", ignore=shutil.ignore_patterns("target"))
    plan = stg2_lab.solve(
        clique, plugins=[Path("label-cap")], settings={"dominance": ["rule-1", "label-cap"]}
    )
    assert set(plan.statistics["rules"]) == {"rule-1", "label-cap"}
    with pytest.warns(stg2_lab.Note, match="`label-cap` is loaded, but not chosen"):
        stg2_lab.solve(clique, plugins="label-cap")


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"variant": "hc"}, "--variant hc"),
        ({"settings": {"betta": 1}}, "--set betta=1"),
        ({"threads": 0}, "--threads 0"),
        ({"reach": -1}, "--reach=-1"),
        ({"plugins": ["nowhere"]}, "--plugin nowhere"),
        ({"demands": "nowhere.csv"}, "--demands nowhere.csv"),
        ({"length_unit": "mile"}, "--length-unit mile"),
        ({"improve": 1, "moves": 1}, "--improve 1 --moves 1"),
    ],
)
def test_bad_input_raises_the_commands_message(refusal, network, keywords, flags):
    with pytest.raises(stg2_lab.InputError) as raised:
        stg2_lab.solve(network, **keywords)
    message = refusal("solve", network, *flags.split())
    assert str(raised.value) == message.split("\n\nUsage")[0].split("\n\nFor more")[0]


def test_running_out_of_wavelengths_is_no_plan(refusal, network):
    with pytest.raises(stg2_lab.NoPlanError) as raised:
        stg2_lab.solve(network, wavelengths=1)
    printed = refusal("solve", network, "--wavelengths", 1, status=1).splitlines()
    assert str(raised.value).splitlines() == [line for line in printed if "Ctrl-C" not in line]
    assert "the same run gives a verified plan" in str(raised.value)


def test_mistakes_in_the_call_say_what_is_wanted(clique):
    with pytest.raises(TypeError, match="'raech'; did you mean 'reach'"):
        stg2_lab.solve(clique, raech=900)
    with pytest.raises(TypeError, match="a path, a NetworkX graph or an Instance, not int"):
        stg2_lab.solve(7)
    with pytest.raises(TypeError, match="settings must be a dictionary"):
        stg2_lab.solve(clique, settings=["beta=1"])
    with pytest.raises(TypeError, match="read_plan reads a plan file"):
        stg2_lab.improve("network.plan")
    with pytest.raises(stg2_lab.InputError, match="effort must be"):
        stg2_lab.bound(clique, effort=-1)


@pytest.mark.filterwarnings("ignore::stg2_lab.Note")
@pytest.mark.parametrize("function", [stg2_lab.solve, stg2_lab.bound])
def test_a_network_without_demands_is_refused(clique, function):
    with pytest.raises(stg2_lab.InputError, match="links has no demands"):
        function("links.csv")


def test_the_package_has_the_commands_version(command):
    assert command("--version").stdout == f"stg2-lab {stg2_lab.__version__}\n"


def test_a_plan_grows_from_an_earlier_one(clique):
    before = stg2_lab.solve(clique)
    demands = [{"id": name, "source": "A", "target": "B", "gbps": 10} for name in ["new", "d"]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        after = stg2_lab.solve("links.csv", demands=demands, start_from=before)
    assert len(after.lightpaths) == 3 and after.statistics["new_lightpaths"] == 0
    assert [demand["id"] for demand in after.statistics["changes"]["added_demands"]] == ["new"]
