import re
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import stg2_lab
from stg2_lab import _keywords

pytestmark = pytest.mark.filterwarnings("ignore::stg2_lab.Note")


def links(instance):
    return [(link["source"], link["target"], link["length_km"]) for link in instance.links]


def test_tables_give_the_commands_instance_and_notes(command, checkout):
    folder = checkout / "experiments/walkthrough"
    done = command("import", folder / "links.csv", "--demands", folder / "demands.csv", "--reach", 400)
    with pytest.warns(stg2_lab.Note) as notes:
        stg2_lab.load(folder / "links.csv", demands=folder / "demands.csv", reach=400).save("ours.json")
    assert Path("ours.json").read_text() == done.stdout
    assert [str(note.message) for note in notes] == [
        line.split(": ", 1)[1] for line in done.stderr.splitlines()
    ]


def test_a_generated_instance_is_the_commands(command):
    instance = stg2_lab.generate(family="ring", nodes=12, demands_per_pair=2, seed=7)
    instance.save("ours.json")
    flags = ["--family", "ring", "--nodes", 12, "--demands-per-pair", 2, "--seed", 7]
    assert Path("ours.json").read_text() == command("generate", *flags).stdout
    assert repr(instance) == "<Instance 'ring-12': 12 nodes, 18 links, 120 demands>"


@pytest.mark.parametrize(
    ("name", "table", "others"),
    [
        ("import", _keywords.ImportOptions, set()),
        ("generate", _keywords.Recipe, set()),
        ("run", _keywords.RunOptions, {"dry_run", "wait"}),
    ],
)
def test_every_flag_has_its_keyword(command, name, table, others):
    flags = re.findall(r"^ {2,6}(?:-\w, )?--([\w-]+)", command(name, "--help").stdout, re.MULTILINE)
    assert {flag.replace("-", "_") for flag in flags} == {*table.__annotations__, *others, "out", "help"}


def test_options_on_an_instance_give_a_changed_copy(clique):
    changed = stg2_lab.load(clique, reach=250, demand_scale=2)
    assert (changed.name, changed.reach_km, changed.demands[0]["gbps"]) == ("links", 250, 20)
    assert (clique.reach_km, clique.capacity_gbps, clique.wavelengths) == (600, 100, 120)


def test_a_graph_may_have_any_nodes_and_numpys_numbers():
    graph = nx.Graph(name="odd/one")
    graph.add_node(np.int64(1), pos=np.array([1000.0, 2000.0]))
    graph.add_edge(np.int64(1), (np.int64(0), "a"), length=np.float32(1.5))
    graph.add_edge((0, "a"), "München", length=Fraction(5, 2))
    instance = stg2_lab.load(graph, demands=[(1, (0, "a"), np.int32(40))])
    assert instance.name == "odd/one"
    assert instance.nodes[0] == {"id": "1", "x": 1000, "y": 2000}
    assert links(instance) == [("1", "(0, 'a')", 1.5), ("(0, 'a')", "München", 2.5)]
    assert [(demand["target"], demand["gbps"]) for demand in instance.demands] == [("(0, 'a')", 40)]


@pytest.mark.filterwarnings("error::stg2_lab.Note")
def test_a_graph_that_leaves_nothing_to_assume_gets_no_note():
    graph = nx.Graph([("A", "B", {"length_km": 10})])
    demands = [{"source": "A", "target": "B", "gbps": 40}]
    instance = stg2_lab.load(graph, demands=demands, reach=600, wavelengths=80, capacity=100)
    assert instance.demands == [{"id": "d0"} | demands[0]]


def test_a_graph_carries_risks_taken_wavelengths_and_what_demands_ask_for():
    graph = nx.Graph(risks=[{"id": "flood", "nodes": ["B"], "alone": True}])
    graph.add_edge("A", "B", km=10, srlg={"river", "bridge"}, taken=range(2))
    graph.add_edge("B", "C", km=10, srlg="river")
    demands = [{"source": "A", "target": "C", "gbps": 40, "survive": 1}]
    instance = stg2_lab.load(graph, demands=demands, risks={"road": [("C", "B")]}, max_stretch=1.5)
    assert [(risk["id"], risk.get("links", [])) for risk in instance.risks] == [
        ("bridge", ["e0"]),
        ("river", ["e0", "e1"]),
        ("flood", []),
        ("road", ["e1"]),
    ]
    assert instance.links[0]["taken"] == [0, 1]
    assert (instance.demands[0]["survive"], instance.demands[0]["max_working_km"]) == (1, 30)
    assert len(stg2_lab.load(instance, fail_sites=True).risks) == 6


def test_nodes_with_nearly_the_same_name_stay_apart():
    instance = stg2_lab.load(nx.Graph([("a", "A", {"km": 10})]), demands=[("a", "A", 40)])
    assert [(demand["source"], demand["target"]) for demand in instance.demands] == [("a", "A")]


def test_a_multigraph_keeps_parallel_links_under_their_keys():
    graph = nx.MultiGraph([("A", "B", "north", {"km": 10}), ("B", "A", "south", {"km": 10})])
    assert [link["id"] for link in stg2_lab.load(graph).links] == ["north", "south"]
    assert len(stg2_lab.load(nx.MultiGraph([("A", "B", {"km": 10})] * 3)).links) == 3


def test_a_directed_graphs_opposite_edges_merge_with_a_note():
    graph = nx.DiGraph([("A", "B", {"km": 10}), ("B", "A", {"km": 12})])
    with pytest.warns(stg2_lab.Note, match="opposite"):
        assert links(stg2_lab.load(graph)) == [("A", "B", 12)]
    assert len(stg2_lab.load(graph, opposite_links="keep").links) == 2


def test_attributes_never_overrule_a_graphs_nodes_or_ends():
    graph = nx.Graph([("A", "B", {"source": "survey", "span": 10, "colour": object()})])
    graph.add_node("A", id=7, label="Aston")
    with pytest.warns(stg2_lab.Note) as notes:
        instance = stg2_lab.load(graph, column={"length": "span"}, length_unit="miles")
    assert links(instance) == [("A", "B", 16.093)]
    said = " ".join(str(note.message) for note in notes)
    assert all(name in said for name in ["`label attribute`", "`source attribute`", "`colour`"]), said


@pytest.mark.parametrize(
    "demands",
    [
        [("A", "C", 40), ("B", "D", 2.5)],
        iter([["A", "C", "40G"], ["B", "D", "2500 Mb/s"]]),
        {("A", "C"): 40, ("B", "D"): 2.5},
        pd.Series({("A", "C"): 40, ("B", "D"): 2.5}),
        pd.DataFrame({"From": ["A", "B"], "To": ["C", "D"], "Rate (Mb/s)": [40_000, 2500]}),
    ],
)
def test_demands_come_in_pythons_usual_forms(clique, demands):
    loaded = stg2_lab.load("links.csv", demands=demands).demands
    assert [(demand["source"], demand["target"], demand["gbps"]) for demand in loaded] == [
        ("A", "C", 40),
        ("B", "D", 2.5),
    ]


@pytest.mark.parametrize(
    ("graph", "demands", "message"),
    [
        (nx.Graph([(1, "1")]), None, "the nodes 1 and '1' are both called `1`"),
        (nx.Graph(), None, "^the graph: .*no nodes"),
        (nx.path_graph(2), None, "^the graph: .*length"),
        (nx.Graph([(0, 1, {"km": -5})]), None, r"^the graph: edges\[0\]: .*-5"),
        (nx.Graph([(0, 1, {"km": 5})]), [(0, 9, 10)], "^the demands: .*`9`"),
        (nx.Graph([(0, 1, {"km": 5})]), [(0, 1)], r"demands\[0\]: expected \(source, target, volume\)"),
        (nx.Graph([(0, 1, {"km": 5})]), np.ones((3, 3)), "a matrix or three triples"),
        (nx.Graph([(0, 1, {"km": 5})]), [], "^the demands: "),
    ],
)
def test_a_bad_graph_or_demand_is_named(graph, demands, message):
    with pytest.raises(stg2_lab.InputError, match=message):
        stg2_lab.load(graph, demands=demands)
