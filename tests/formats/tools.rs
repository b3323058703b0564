//! The files of simulators, planners and graph tools.

use crate::support::{
    assert_noted, assert_refused, demands, links, load, load_demands, load_files, workbook,
};

const PATH: &str = "Mill-Quay 40, Quay-Tor 55";

pub const NET2PLAN: &str = r#"<network name="two layers" version="5">
<node id="7" xCoord="0" yCoord="0" name="Mill"/><node id="8" xCoord="0" yCoord="0" name="Quay"/>
<layer id="1" name="IP" isDefaultLayer="true" demandTrafficUnitsName="Mbps">
<link id="10" originNodeId="7" destinationNodeId="8" lengthInKm="999"/>
<demand id="11" ingressNodeId="7" egressNodeId="8" offeredTraffic="2500"/>
<demand id="12" ingressNodeId="8" egressNodeId="7" offeredTraffic="1500"/></layer>
<layer id="2" name="WDM"><link id="20" originNodeId="7" destinationNodeId="8" capacity="80" lengthInKm="40.0">
<attribute key="owner" value="us"/></link>
<link id="21" originNodeId="8" destinationNodeId="7" capacity="80" lengthInKm="40.0"/></layer>
<srg id="30"/></network>"#;

pub const IETF: &str = r#"{"ietf-network:networks": {"network": [{"network-id": "n", "node": [
  {"node-id": "Mill", "tip-photonic-topology:roadm": {}}, {"node-id": "Quay", "tip-photonic-topology:roadm": {}},
  {"node-id": "trx", "tip-photonic-topology:transceiver": {}}, {"node-id": "amp", "tip-photonic-topology:amplifier": {}}],
 "ietf-network-topology:link": [
  {"link-id": "p", "source": {"source-node": "trx"}, "destination": {"dest-node": "Mill"}, "tip-photonic-topology:patch": {}},
  {"link-id": "a", "source": {"source-node": "Mill"}, "destination": {"dest-node": "amp"}, "tip-photonic-topology:fiber": {"length": "15"}},
  {"link-id": "b", "source": {"source-node": "amp"}, "destination": {"dest-node": "Quay"}, "tip-photonic-topology:fiber": {"length": "25"}},
  {"link-id": "c", "source": {"source-node": "Quay"}, "destination": {"dest-node": "Mill"}, "tip-photonic-topology:fiber": {"length": "40"}}]}]}}"#;

pub const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [
  {"properties": {"name": "Mill"}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
  {"properties": {"name": "Quay"}, "geometry": {"type": "Point", "coordinates": [1, 1]}},
  {"properties": null, "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 0], [1, 1]]}},
  {"properties": {"km": 150}, "geometry": {"type": "MultiLineString", "coordinates": [[[1, 1], [1, 2]]]}},
  {"properties": {}, "geometry": {"type": "Polygon", "coordinates": []}}]}"#;

pub const EDGE_LIST: &str = "# by NetworkX\nMill Quay {'via': 'a, b: c', 'km': 40}\nQuay Tor {'km': np.float64(55.0), 'slots': [1, 2]}\n";

#[test]
fn graphs_share_the_vocabulary_of_tables() {
    let nodes = r#""nodes": [{"id": "Mill"}, {"id": "Quay"}, {"id": "Tor"}]"#;
    for file in [
        r#"{NODES, "links": [{"src": "Mill", "dst": "Quay", "km": 40}, {"src": "Quay", "dst": "Tor", "km": 55}]}"#,
        r#"{"result": {"topology": {NODES, "edges": [["Mill", "Quay", 40], ["Quay", "Tor", {"weight": 55}]]}}}"#,
        r#"[{"from": "Mill", "to": "Quay", "distance": "40 km"}, {"from": "Quay", "to": "Tor", "distance": "55,000.0 m"}]"#,
        r#"{NODES, "units": {"length": "m"}, "links": [{"a": "Mill", "z": "Quay", "length": 40000}, {"a": "Quay", "z": "Tor", "length": 55000}]}"#,
        r#"{NODES, "links": [{"source": "Mill", "target": "Quay", "length": {"value": 40000, "unit": "m"}},
            {"source": "Quay", "target": "Tor", "length": {"value": 55, "unit": "km"}}]}"#,
        r#"{NODES, "links": [{"source": "Mill", "target": "Quay", "length": 40, "capacity": 4, "unit": "Tbps"},
            {"source": "Quay", "target": "Tor", "length": 55}, {"source": "Mill", "target": "Tor", "length": 9, "status": "retired"}]}"#,
        r#"{"nodes": [{"node_id": 5, "name": "Mill"}, {"node_id": 0, "name": "Quay"}, {"node_id": 1, "name": "Tor"}],
            "links": [{"src": 5, "dst": 0, "km": 40}, {"src": 0, "dst": 5, "km": 40}, {"src": 0, "dst": 1, "km": 55}, {"src": 1, "dst": 0, "km": 55}]}"#,
        r#"{"elements": [{"data": {"id": "1", "name": "Mill"}}, {"data": {"id": "2", "name": "Quay"}}, {"data": {"id": "3", "name": "Tor"}},
            {"data": {"source": "1", "target": "2", "km": 40}}, {"data": {"source": "2", "target": "3", "km": 55}}]}"#,
        r#"graph [ node [ id 1 label "Mill" ] node [ id 2 label "Quay" ] node [ id 3 label "Tor" ]
            edge [ source 1 target 2 span [ km 40 ] LabelGraphics [ distance 2 ] ] edge [ source 2 target 3 span [ km 55 ] ] ]"#,
        EDGE_LIST,
    ] {
        assert_eq!(
            load(file.replace("NODES", nodes), "").map(|loaded| links(&loaded)),
            Ok(PATH.into()),
            "{file}"
        );
    }
}

#[test]
fn the_user_may_name_the_attributes_of_a_graph() {
    let file = r#"{"links": [{"here": "Mill", "there": "Quay", "run": 40}]}"#;
    assert_refused(load(file, ""), &["`here`", "--column source="]);
    let flags = "--column source=here --column target=there --column length=run";
    assert_eq!(links(&load(file, flags).unwrap()), "Mill-Quay 40");
}

#[test]
fn a_weight_of_one_on_every_edge_is_no_length() {
    let file = r#"{"nodes": [{"id": 0, "lon": "0,0", "lat": "1,0"}, {"id": 1, "lon": 0, "lat": 2}, {"id": 2, "lon": 0, "lat": 3}],
        "links": [{"source": 0, "target": 1, "weight": 1}, {"source": 1, "target": 2, "weight": 1.0}]}"#;
    let loaded = load(file, "").unwrap();
    assert_eq!(links(&loaded), "0-1 111.195, 1-2 111.195");
    assert_noted(&loaded, "of the links not used: `weight`");
}

#[test]
fn every_list_of_a_json_file_is_used_or_named() {
    let file = r#"{"nodes": [{"id": "A", "tier": 1}, {"id": "B"}], "links": [{"source": "A", "target": "B", "km": 4}],
        "ducts": [], "requests": [{"from": "A", "to": "B", "mbps": 500}]}"#;
    let loaded = load(file, "").unwrap();
    assert_eq!(demands(&loaded), "A-B 0.5");
    ["of the file not used: `ducts`", "of the nodes not used: `tier`"]
        .iter()
        .for_each(|note| assert_noted(&loaded, note));
    let unreadable = load(file.replace("mbps", "priority"), "").unwrap();
    assert_eq!(demands(&unreadable), "");
    assert_noted(&unreadable, "`requests` not used");
    assert_eq!(
        demands(&load_demands(r#"[{"src": "Tor", "dst": "Mill", "gbps": 3}]"#, "").unwrap()),
        "Tor-Mill 3"
    );
}

#[test]
fn net2plan_gives_the_links_of_its_optical_layer() {
    let loaded = load(NET2PLAN, "").unwrap();
    assert_eq!((links(&loaded), demands(&loaded)), ("Mill-Quay 40".into(), "Mill-Quay 2.5".into()));
    assert_noted(&loaded, "`WDM` gives the links and `IP` the demands");
    assert_noted(&loaded, "not used: `srg 30`");
    assert_eq!(demands(&load_demands(NET2PLAN, "").unwrap()), "Mill-Quay 2.5");
    let first_version = r#"<network><physicalTopology><node name="Mill"/><node name="Quay"/>
        <link originNodeId="0" destinationNodeId="1" linkCapacityInErlangs="80" linkLengthInKm="40"/></physicalTopology>
        <demandSet><demandEntry ingressNodeId="1" egressNodeId="0" offeredTrafficInErlangs="3"/></demandSet></network>"#;
    let loaded = load(first_version, "").unwrap();
    assert_eq!((links(&loaded), demands(&loaded)), ("Mill-Quay 40".into(), "Quay-Mill 3".into()));
}

#[test]
fn ietf_networks_sum_the_fibres_between_roadms() {
    let loaded = load(IETF, "").unwrap();
    assert_eq!((links(&loaded).as_str(), loaded.instance.nodes.len()), ("Mill-Quay 40", 2));
    assert_refused(load(IETF.replace(r#""length": "25""#, ""), ""), &["link[2]", "`b` has no `length`"]);
}

#[test]
fn gnpys_workbook_has_a_link_a_row_and_no_node_at_an_amplifier() {
    let file = workbook(&[
        ("Nodes", "City|Latitude|Longitude|Type\nHut|||ILA\nMill|||ROADM\nQuay|||ROADM"),
        (
            "Links",
            "||east||west\nNode A|Node Z|Distance (km)|Cable id|Distance (km)\nMill|Hut|15\nQuay|Hut|24||25\nQuay|Mill|41",
        ),
        ("Eqpt", "Node A|Node Z|amp type\nHut|Quay|std"),
        ("Service", "route id|Source|Destination|System: nb of channels|path bandwidth\n0|Quay|Mill|80|100"),
    ]);
    let loaded = load(file, "").unwrap();
    assert_eq!(
        (links(&loaded), demands(&loaded)),
        ("Mill-Quay 40, Quay-Mill 41".into(), "Quay-Mill 100".into())
    );
    assert_eq!(loaded.instance.nodes.len(), 2);
    assert_noted(&loaded, "not as a node: `Hut`");
}

#[test]
fn an_amplifier_site_of_any_other_network_stays_a_node() {
    let nodes = b"node,type\nMill,ROADM\nQuay,ILA\nTor,ROADM\n";
    let loaded = load_files(&[("links", EDGE_LIST.as_bytes()), ("nodes", nodes)], "--nodes nodes");
    assert_eq!(links(&loaded.unwrap()), PATH);
}

#[test]
fn geojson_lines_join_the_points_at_their_ends() {
    let loaded = load(GEOJSON, "").unwrap();
    // The first line runs a degree along the equator and a degree along a meridian.
    assert_eq!(links(&loaded), "Mill-Quay 222.39, Quay-1.00000 2.00000 150");
    ["1 node added where lines end at no point", "not used: `features[4]`"]
        .iter()
        .for_each(|note| assert_noted(&loaded, note));
}

#[test]
fn geojson_lines_may_miss_their_points_come_in_pieces_and_be_projected() {
    let file = |points: &[(&str, &str)], properties: &str, lines: &str| {
        let points = points.iter().zip(1..).map(|((name, at), fid)| {
            format!(r#"{{"properties": {{"name": "{name}", "fid": {fid}}}, "geometry": {{"type": "Point", "coordinates": {at}}}}},"#)
        });
        let line = format!(
            r#"{{"properties": {{{properties}}}, "geometry": {{"type": "MultiLineString", "coordinates": {lines}}}}}"#
        );
        load(format!(r#"{{"features": [{}{line}]}}"#, points.collect::<String>()), "").unwrap()
    };
    let sites = [("Mill", "[0, 0]"), ("Quay", "[2, 0]")];
    let missed = file(&sites, r#""km": 9"#, "[[[0.0002, 0], [2, -0.0001]]]");
    assert_eq!(links(&missed), "Mill-Quay 9");
    assert_noted(&missed, "1 line joined to a node up to 100 m from its end: features[2]");
    assert_eq!(links(&file(&sites, r#""km": 9"#, "[[[1, 1], [2, 0]], [[0, 0], [1, 1]]]")), "Quay-Mill 9");
    assert_eq!(
        links(&file(&sites, r#""from_id": 1, "to_id": 2, "km": 9"#, "[[[0, 0], [2, 0]]]")),
        "Mill-Quay 9"
    );
    assert_noted(&file(&sites, "", "[[[0, 0], [2, 0], [3, 0]]]"), "1 line read as passing through a point");
    let projected = [("Mill", "[500000, 5600000]"), ("Quay", "[503000, 5604000]")];
    assert_eq!(links(&file(&projected, "", "[[[500000, 5600000], [503000, 5604000]]]")), "Mill-Quay 5");
}

#[test]
fn sndlib_may_count_in_bits_and_its_hop_limits_are_named() {
    let file = crate::graphs::SNDLIB.replace("MBITPERSEC", "BITSPERSEC").replace("700 UNLIMITED", "7e9 3");
    let loaded = load(file, "").unwrap();
    assert_eq!(demands(&loaded), "Mill-Quay 7");
    assert_noted(&loaded, "of 1 demand not kept: `D1`");
}
