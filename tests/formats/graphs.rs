//! GML, GraphML, node-link JSON, SNDlib and GNPy.

use crate::support::{assert_noted, assert_refused, demands, links, load, load_demands, load_files};

pub const GML: &str = r#"Creator "a [tool]"
graph [ # a comment
  node [ id 0 label "K&#246;ln &amp; Deutz" Longitude 0 Latitude 0 ]
  node [ id 1 label "Joint" ]
  node [ id 2 label "Joint" Longitude 2 Latitude 0 stats [ degree 1 ] ]
  edge [ source 0 target 1 id "west" ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 1 length 1.5e2 ]
]"#;

pub const GRAPHML: &str = r#"<?xml version="1.0"?>
<!DOCTYPE graphml SYSTEM "graphml.dtd">
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="k1" for="edge" attr.name="length_m"><default>500</default></key>
  <key id="k0" for="node" attr.name="label"/>
  <graph edgedefault="directed">
    <node id="n0"><data key="k0">Mill</data></node><node id="Quay"/>
    <edge id="0" source="n0" target="Quay"><data key="k1">2500</data></edge>
    <edge id="1" source="n0" target="Quay"/>
    <edge id="0" source="Quay" target="n0"><data key="k1">2500</data></edge>
  </graph>
</graphml>"#;

pub const NODE_LINK: &str = r#"{"directed": false, "graph": {"demands": {"0": {"1": 30, "2": 5}, "1": {"0": 45.5}}},
  "nodes": [{"id": 0, "name": "NaN", "pos": [0, 0]}, {"id": 1, "name": "Quay", "pos": [300, 400]}, {"id": 2}],
  "edges": [{"source": 0, "target": 1, "dist": NaN}, {"source": 1.0, "target": 2, "dist": 12, "load": {"a": 1}}]}"#;

pub const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0
META (
  origin = a test (unclosed
  unit = MBITPERSEC
)
NODES (
  Mill ( 0 0 ) # west
  Quay (0 -1)
)
LINKS (
  L1 ( Mill Quay ) 0 0 0 0 ( 40 1 )
)
DEMANDS (
  D1 ( Mill Quay ) 1 700 UNLIMITED
  D2 ( Quay Mill ) 1 500 UNLIMITED
  D3 ( Quay Mill ) 1 400 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P ( L1 )
  )
)
";

pub const SNDLIB_XML: &str = r#"<network xmlns="http://sndlib.zib.de/network"><meta><unit>MBITPERSEC</unit></meta>
<networkStructure><nodes coordinatesType="pixel">
<node id="Mill"><coordinates><x>0</x><y>0</y></coordinates></node>
<node id="Quay"><coordinates><x>5</x><y>12</y></coordinates></node></nodes>
<links><link id="L1"><source>Mill</source><target>Quay</target></link></links></networkStructure>
<demands><demand id="D1"><source>Quay</source><target>Mill</target><demandValue> 1500 </demandValue></demand></demands>
</network>"#;

pub const GNPY: &str = r#"{"elements": [
  {"uid": "trx", "type": "Transceiver"}, {"uid": "A", "type": "Roadm", "metadata": {"location": {"city": "Mill"}}},
  {"uid": "B", "type": "Roadm"}, {"uid": "amp", "type": "Edfa"},
  {"uid": "f1", "type": "Fiber", "params": {"length": 40, "length_units": "km"}},
  {"uid": "f2", "type": "RamanFiber", "params": {"length": "2500.0", "length_units": "m"}},
  {"uid": "f3", "type": "Fiber", "params": {"length": 42.5, "length_units": "km"}},
  {"uid": "spur", "type": "Fiber", "params": {"length": 1, "length_units": "km"}}],
 "connections": [{"from_node": "trx", "to_node": "A"}, {"from_node": "A", "to_node": "trx"},
  {"from_node": "A", "to_node": "f1"}, {"from_node": "f1", "to_node": "amp"}, {"from_node": "amp", "to_node": "f2"},
  {"from_node": "f2", "to_node": "B"}, {"from_node": "B", "to_node": "f3"}, {"from_node": "f3", "to_node": "A"},
  {"from_node": "B", "to_node": "spur"}]}"#;

#[test]
fn gml_fills_in_a_junction_midway_and_keeps_parallel_links() {
    let loaded = load(GML, "").unwrap();
    assert_eq!(links(&loaded), "Köln & Deutz-Joint#1 111.195, Joint#1-Joint#2 111.195, Joint#2-Joint#1 150");
    assert_eq!(loaded.instance.links[0].name, "west");
    for note in ["2 nodes with a repeated label", "coordinates of 1 node filled in", "2 lengths worked out"] {
        assert_noted(&loaded, note);
    }
    assert!(
        links(&load(GML, "--default-length 5").unwrap()).ends_with("Joint#1-Joint#2 5, Joint#2-Joint#1 150")
    );
}

#[test]
fn demands_may_name_the_nodes_of_a_graph_by_label_or_id() {
    let loaded = load_files(
        &[("graph", GML.as_bytes()), ("traffic", "from,to,gbps\nKöln & Deutz,2,1\n".as_bytes())],
        "--demands traffic",
    );
    assert_eq!(demands(&loaded.unwrap()), "Köln & Deutz-Joint#2 1");
}

#[test]
fn broken_gml_is_refused_with_its_line() {
    assert_refused(load(&GML[..GML.len() - 1], ""), &["line 9", "cut off"]);
    assert_refused(load(GML.replace("target 2", "target 9"), ""), &["line 7: there is no node `9`"]);
    assert_refused(load(GML.replace("id 2", "id 1"), ""), &["line 5: two nodes have the id `1`"]);
}

#[test]
fn directed_graphml_pairs_its_edges_and_applies_defaults() {
    let loaded = load(GRAPHML, "").unwrap();
    assert_eq!(links(&loaded), "Mill-Quay 2.5, Mill-Quay 0.5");
    assert_eq!(loaded.instance.links[1].name, "e1");
}

#[test]
fn node_link_data_gives_topohubs_demands_and_bears_pythons_nan() {
    let loaded = load(NODE_LINK, "").unwrap();
    assert_eq!(links(&loaded), "NaN-Quay 500, Quay-2 12");
    assert_eq!(demands(&loaded), "NaN-2 5, Quay-NaN 45.5");
}

#[test]
fn a_weight_is_a_length_only_with_a_note() {
    let file = r#"{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [{"source": [0, 0], "target": [0, 1], "weight": 3}]}"#;
    assert_noted(&load(file, "").unwrap(), "`weight` read as the length");
    assert_eq!(links(&load(file, "--column length= --default-length 8").unwrap()), "[0,0]-[0,1] 8");
}

#[test]
fn sndlib_counts_the_direction_with_more_traffic() {
    let loaded = load(SNDLIB, "").unwrap();
    assert_eq!(
        (links(&loaded), demands(&loaded)),
        ("Mill-Quay 111.195".into(), "Quay-Mill 0.5, Quay-Mill 0.4".into())
    );
    assert_eq!(links(&load(SNDLIB.replace("0 -1", "0 -300"), "").unwrap()), "Mill-Quay 300");
    assert_refused(load(&SNDLIB[..SNDLIB.find("  D3").unwrap()], ""), &["line 13", "never closed"]);
    assert_refused(load(SNDLIB.replace("type: network", "type: solution"), ""), &["`solution`"]);
}

#[test]
fn sndlib_xml_is_a_network_or_the_demands_for_another() {
    let loaded = load(SNDLIB_XML, "").unwrap();
    assert_eq!((links(&loaded), demands(&loaded)), ("Mill-Quay 13".into(), "Quay-Mill 1.5".into()));
    assert_eq!(demands(&load_demands(SNDLIB_XML, "").unwrap()), "Quay-Mill 1.5");
}

#[test]
fn gnpy_sums_each_chain_and_pairs_the_directions() {
    for file in [GNPY.to_owned(), format!("{{\"gnpy-network-topology:topology\": {GNPY}}}")] {
        let loaded = load(file, "").unwrap();
        assert_eq!(links(&loaded), "A-B 42.5");
        assert_noted(&loaded, "1 fibre on no way from one node to another dropped, as `spur`");
    }
}

#[test]
fn a_gnpy_chain_that_circles_is_refused() {
    let circling = GNPY.replace(r#""f2", "to_node": "B""#, r#""f2", "to_node": "f1""#);
    assert_refused(load(circling, ""), &["elements[4]", "`f1`"]);
}
