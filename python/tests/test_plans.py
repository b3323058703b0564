import html
import json
import pickle
import re
from pathlib import Path

import pandas as pd
import pytest

import stg2_lab


@pytest.fixture
def plan(clique):
    return stg2_lab.solve(clique)


def test_records_make_data_frames(plan):
    lightpaths = pd.DataFrame(plan.lightpaths)
    assert sorted(zip(lightpaths.role, lightpaths.length_km)) == [
        ("spare", 200),
        ("spare", 200),
        ("working", 100),
    ]
    assert {*lightpaths.source, *lightpaths.target} == {"A", "B"}
    assert pd.DataFrame(plan.nodes).transponders.tolist() == [3, 3, 0, 0]
    assert pd.DataFrame(plan.links).lit.tolist() == [1, 1, 1, 1, 1, 0]
    assert repr(plan) == "<Plan for 'links': 3 lightpaths, verified>"


def test_a_route_avoids_the_failed_links_however_they_are_named(command, plan):
    def way(*arguments, **keywords):
        [route] = plan.route(*arguments, **keywords)
        return route["status"], [lightpath["nodes"] for lightpath in route["lightpaths"]]

    assert way("d") == ("working", [["A", "B"]])
    assert way(("B", "A"), fail=["AB", ("C", "A")]) == ("moved", [["A", "D", "B"]])
    assert way(fail="#0,AD") == ("moved", [["A", "C", "B"]])
    assert plan.route(fail="CD") == []
    plan.save("clique.plan")
    printed = json.loads(command("route", "clique.plan", "--fail", "AB", "--json").stdout)
    assert plan.route(fail="AB") == printed["demands"]


def test_an_unknown_link_raises_the_commands_message(refusal, plan):
    plan.save("clique.plan")
    with pytest.raises(stg2_lab.InputError) as raised:
        plan.route("d", fail="AX")
    assert str(raised.value) == refusal("route", "clique.plan", "--fail", "AX")


def test_an_invalid_plan_says_why_and_shows_nothing(command, plan, clique):
    clique.save("clique.json")
    Path("listing.txt").write_text(plan.listing())
    assert stg2_lab.read_listing("listing.txt", clique).verify() is True
    invalid = stg2_lab.read_listing("listing.txt", "clique.json", reach=150)
    assert invalid.verify() is False
    verdict = command("verify", "clique.json", "--reach", 150, "--listing", "listing.txt", status=1).stdout
    assert invalid.violations() == [line.strip() for line in verdict.splitlines()[1:]]
    for view in [
        lambda: invalid.lightpaths,
        lambda: invalid.summary,
        lambda: invalid.route("d"),
        lambda: invalid.draw("map.svg"),
        lambda: stg2_lab.improve(invalid, moves=1),
    ]:
        with pytest.raises(stg2_lab.InvalidPlanError, match=re.escape(invalid.violations()[0])):
            view()
    assert (invalid._repr_html_(), repr(invalid)) == (None, "<Plan for 'links': not verified>")


def test_files_that_hold_no_plan_are_refused(refusal, plan, clique):
    with pytest.raises(stg2_lab.InputError) as raised:
        stg2_lab.read_plan("links.csv")
    assert str(raised.value) == refusal("route", "links.csv")
    Path("cut.txt").write_text(plan.listing().removesuffix("end\n"))
    with pytest.raises(stg2_lab.InvalidPlanError, match="cut.txt, line"):
        stg2_lab.read_listing("cut.txt", clique)
    with pytest.raises(stg2_lab.InputError, match="nowhere.txt: cannot read it"):
        stg2_lab.read_listing("nowhere.txt", clique)


def test_a_path_that_cannot_be_written_is_named(plan):
    with pytest.raises(stg2_lab.InputError, match="cannot write nowhere/a.plan"):
        plan.save("nowhere/a.plan")
    with pytest.raises(stg2_lab.InputError, match="it names a folder"):
        plan.save(".")
    with pytest.raises(stg2_lab.InputError, match="neither .svg nor .html"):
        plan.draw("map.png")


def test_maps_are_the_commands_and_a_notebook_gets_the_page_in_a_frame(command, plan):
    plan.save("clique.plan")
    command("draw", "clique.plan")
    for ending in ["svg", "html"]:
        with pytest.warns(stg2_lab.Note, match="coordinates"):
            plan.draw(f"ours.{ending}")
        assert Path(f"ours.{ending}").read_bytes() == Path(f"clique.{ending}").read_bytes()
    frame = re.fullmatch(r'<iframe [^<>]*srcdoc="([^"<>]*)"></iframe>', plan._repr_html_())
    assert html.unescape(frame[1]) == Path("clique.html").read_text()
    assert plan._repr_svg_() == Path("clique.svg").read_text()


def test_plans_and_instances_survive_pickling(plan, clique):
    plan_again, clique_again = pickle.loads(pickle.dumps((plan, clique)))
    assert (plan_again.listing(), plan_again.statistics) == (plan.listing(), plan.statistics)
    assert plan_again.settings == plan.settings != {}
    assert (clique_again.name, clique_again.links, clique_again.demands) == (
        "links",
        clique.links,
        clique.demands,
    )


def test_risks_classes_and_installed_lightpaths_show_in_the_records(clique):
    clique.save("clique.json")
    fields = json.loads(Path("clique.json").read_text())
    fields["format"] = "stg2-instance/2"
    fields["risks"] = [{"id": "duct", "links": ["AB", "AC"]}, {"id": "hub", "nodes": ["B"], "alone": True}]
    fields["installed"] = [{"links": ["AB"], "wavelength": 7}]
    fields["demands"][0] |= {"survive": 1, "working": [0]}
    Path("ducted.json").write_text(json.dumps(fields))
    plan = stg2_lab.solve("ducted.json")
    assert plan.instance.risks[0] == {"id": "duct", "links": ["AB", "AC"], "nodes": [], "alone": False}
    assert (plan.instance.installed, clique.installed, clique.risks) == (fields["installed"], [], [])
    assert [lightpath["installed"] for lightpath in plan.lightpaths[:2]] == [True, False]
    assert plan.statistics["new_lightpaths"] == len(plan.lightpaths) - 1
    assert plan.statistics["working_stretch"]["max"] == 1
    fates = [plan.route("d", fail=fail)[0]["status"] for fail in ("duct", "B", ["duct", "AD"])]
    assert fates == ["moved", "lost", "dropped"]
    with pytest.raises(stg2_lab.InputError, match="`hub` is marked `alone`"):
        plan.route(fail=["AB", "B"])


def test_availability_is_that_of_the_command(plan, command):
    plan.save("clique.plan")
    found = plan.availability(cuts_per_1000km=2.5, mttr_hours=12)
    printed = command("availability", "clique.plan", "--cuts-per-1000km", 2.5, "--mttr-hours", 12, "--json")
    assert found == json.loads(printed.stdout)
    assert found["demands"][0]["lower"] < found["demands"][0]["upper"] == 1
    with pytest.raises(stg2_lab.InputError, match="no time to repair"):
        plan.availability(mttf_hours=1000)
