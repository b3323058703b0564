//! Columns and attributes for ducts, taken channels, protection classes and limits on routes.

use stg2_lab::{Loaded, Metres};

use crate::support::{assert_noted, assert_refused, demands, links, load, load_demands, risks};

pub const LINKS: &str = "id,from,to,Duct length (km),Duct,Taken channels\n\
    a,Mill,Quay,10,river; bridge,\"0-3, 17\"\nb,Quay,Tor,20,River,\nc,Tor,Mill,30,none,5\n";
pub const DEMANDS: &str = "from,to,Max km,Gbps,Protection,Latency (ms)\nMill,Quay,900,250,1+1,2\n";

fn taken(loaded: &Loaded) -> Vec<&[u32]> {
    loaded.instance.links.iter().map(|link| &link.taken[..]).collect()
}

/// By demand: its class, and its two limits in km.
fn terms(loaded: &Loaded) -> Vec<(u8, Option<f64>, Option<f64>)> {
    let km = |limit: Option<Metres>| limit.map(Metres::km);
    let demands = loaded.instance.demands.iter();
    demands.map(|demand| (demand.survive, km(demand.max_length), km(demand.max_working_length))).collect()
}

#[test]
fn a_link_names_its_ducts_and_its_taken_channels() {
    let loaded = load(LINKS, "").unwrap();
    assert_eq!(links(&loaded), "Mill-Quay 10, Quay-Tor 20, Tor-Mill 30");
    assert_eq!(risks(&loaded), "river: a b; bridge: a");
    assert_eq!(taken(&loaded), [&[0, 1, 2, 3, 17][..], &[], &[5]]);
    assert_noted(&loaded, "as `River` to `river`");
    assert_noted(&load(LINKS.replace("River", "river."), "").unwrap(), "`river` beside `river.`");
    assert_noted(&loaded, "the lowest is number 0");
    assert_eq!(risks(&load(LINKS, "--column risk=").unwrap()), "");
}

#[test]
fn a_cell_may_list_risks_in_many_ways() {
    for (cell, expected) in [
        ("101 102", "101: e0; 102: e0"),
        ("D1/D2", "D1: e0; D2: e0"),
        ("\"['x', 'y']\"", "x: e0; y: e0"),
        ("x|y", "x: e0; y: e0"),
        ("North duct 2", "North duct 2: e0"),
        ("12/3", "12/3: e0"),
        ("-", ""),
        ("None", ""),
    ] {
        assert_eq!(risks(&load(format!("from,to,km,SRLG IDs\nMill,Quay,1,{cell}\n"), "").unwrap()), expected);
    }
    assert_refused(load("from,to,km,srlg\nMill,Quay,1,x,y\n", ""), &["line 2", "put quotes"]);
}

#[test]
fn duct_1_is_not_srlg_1_and_a_rating_is_no_risk() {
    let loaded = load("from,to,km,Duct 1,Duct 2,SRLG,Risk\nMill,Quay,1,1,,1,high\nQuay,Tor,1,,1,,low\n", "");
    assert_eq!(risks(&loaded.unwrap()), "duct 1: e0 e1; srlg 1: e0");
}

#[test]
fn channels_may_count_from_one_and_must_exist() {
    let file = |cell: &str| format!("from;to;km;taken\nMill;Quay;1;{cell}\n");
    assert_eq!(taken(&load(file("1 - 2, 4"), "--first-channel 1 --wavelengths 4").unwrap()), [[0, 1, 3]]);
    assert_eq!(taken(&load(file("all"), "--wavelengths 2").unwrap()), [[0, 1]]);
    assert_refused(load(file("4"), "--wavelengths 4"), &["line 2", "from 0 to 3", "--first-channel"]);
    assert_refused(load(file("0"), "--first-channel 1"), &["no channel 0"]);
    for cell in ["3-1", "1.5", "some", "-2", "1-1e99"] {
        assert_refused(load(file(cell), ""), &["line 2", "channel"]);
    }
    assert_noted(&load("from,to,km\nMill,Quay,1\n", "--first-channel 1").unwrap(), "was not used");
}

#[test]
fn a_count_of_used_channels_is_not_taken_for_a_channel() {
    let file = "from,to,km,Used channels\nMill,Quay,1,12\n";
    let loaded = load(file, "").unwrap();
    assert!(loaded.instance.links[0].taken.is_empty());
    assert_noted(&loaded, "may say how many");
    assert_eq!(taken(&load(file, "--column taken=#4").unwrap()), [[12]]);
    assert_eq!(taken(&load(file.replace("12", "1-2"), "").unwrap()), [[1, 2]]);
}

#[test]
fn merged_and_repeated_links_keep_all_their_risks_and_channels() {
    let both_ways = "from,to,km,duct,taken\nMill,Quay,5,x,1\nQuay,Mill,5,y,2\n";
    let loaded = load(both_ways, "").unwrap();
    assert_eq!((risks(&loaded), taken(&loaded)), ("x: e0; y: e0".into(), vec![&[1, 2][..]]));
    assert_noted(&loaded, "(line 2 and line 3)");
    let parallel = "from,to,km,duct\nMill,Quay,5,x\nMill,Quay,5,y\nQuay,Mill,5,y\nQuay,Mill,5,x\n";
    assert_eq!(risks(&load(parallel, "").unwrap()), "x: e0; y: e1");
    let repeated = "id,from,to,km,duct\na,Mill,Quay,5,x\na,Mill,Quay,5,y\n";
    assert_eq!(risks(&load(repeated, "").unwrap()), "x: a; y: a");
}

#[test]
fn graphs_give_lists_in_their_own_ways() {
    let gml = r#"graph [ node [ id 0 ] node [ id 1 ]
        edge [ source 0 target 1 length 5 srlg "x" srlg "y" taken "_networkx_list_start" taken 7 ] ]"#;
    let json = r#"{"nodes": [0, 1], "edges": [{"source": 0, "target": 1, "km": 5, "srlg": ["x", "y"], "taken": [7]}]}"#;
    let graphml = r#"<graphml><key id="r" for="edge" attr.name="srlg"/><key id="t" for="edge" attr.name="taken"/>
        <graph><node id="0"/><node id="1"/><edge source="0" target="1"><data key="r">x,y</data><data key="t">7</data></edge>
        </graph></graphml>"#;
    let geojson = r#"{"type": "FeatureCollection", "features": [{"properties": {"duct": ["x", "y"], "taken": "7"},
        "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 0]]}}]}"#;
    for file in [gml, json, graphml, geojson] {
        let loaded = load(file, "--default-length 5").unwrap();
        assert_eq!((risks(&loaded), taken(&loaded)), ("x: e0; y: e0".into(), vec![&[7][..]]), "{file}");
    }
}

#[test]
fn the_parts_of_a_demand_keep_its_class_and_its_tightest_limit() {
    let loaded = load_demands(DEMANDS, "").unwrap();
    assert_eq!(demands(&loaded), "Mill-Quay 100, Mill-Quay 100, Mill-Quay 50");
    assert_eq!(terms(&loaded), [(1, Some(400.0), None); 3]);
    assert_noted(&loaded, "`1+1` as 1");
    assert_noted(&loaded, "200 km a ms");
    let counted = load_demands("from,to,gbps,quantity,survive\nMill,Quay,10,2,0\n", "").unwrap();
    assert_eq!(terms(&counted), [(0, None, None); 2]);
}

#[test]
fn protection_classes_have_their_usual_words_and_no_others() {
    let file = |header: &str, cell: &str| format!("from,to,gbps,{header}\nMill,Quay,1,{cell}\n");
    for (cell, class) in
        [("Unprotected", 0), ("none", 0), ("single failure", 1), ("1.0", 1), ("DOUBLE", 2), ("-", 2)]
    {
        assert_eq!(terms(&load_demands(file("Protection class", cell), "").unwrap())[0].0, class, "{cell}");
    }
    for cell in ["gold", "3", "-1"] {
        assert_refused(
            load_demands(file("protection", cell), ""),
            &["line 2", "write the failures to survive"],
        );
    }
    assert_noted(&load_demands(file("class", "1"), "").unwrap(), "not used: `class`");
    assert_eq!(terms(&load_demands(file("SLA", "1"), "--column survive=SLA").unwrap())[0].0, 1);
}

#[test]
fn limits_come_in_lengths_and_in_times() {
    let file = |header: &str, cell: &str| format!("from;to;gbps;{header}\nMill;Quay;1;{cell}\n");
    for (header, cell, any, working) in [
        ("Longest route (miles)", "100", Some(160.934), None),
        ("max_working_km", "12,5", None, Some(12.5)),
        ("Max delay (µs)", "500", Some(100.0), None),
        ("latency", "250 us", Some(50.0), None),
        ("RTT ms", "3", Some(300.0), None),
        ("Working latency", "1", None, Some(200.0)),
        ("max_km", "n/a", None, None),
        ("Distance (km)", "70", None, None),
    ] {
        assert_eq!(terms(&load_demands(file(header, cell), "").unwrap()), [(2, any, working)], "{header}");
    }
    for (header, cell) in [("max_km", "-5"), ("max_km", "5 ms"), ("latency", "5 km"), ("latency", "low")] {
        assert_refused(load_demands(file(header, cell), ""), &["line 2", "is no limit"]);
    }
}

#[test]
fn the_two_directions_of_a_demand_complete_each_other_or_are_reported_together() {
    let file =
        "from,to,gbps,survive,max_km\nMill,Quay,1,0,50\nQuay,Mill,2,,\nQuay,Tor,3,1,\nTor,Quay,1,1,70\n";
    let loaded = load_demands(file, "").unwrap();
    assert_eq!(demands(&loaded), "Quay-Mill 2, Quay-Tor 3");
    assert_eq!(terms(&loaded), [(0, Some(50.0), None), (1, Some(70.0), None)]);
    let clashing = file.replace("2,,", "2,1,").replace("3,1,", "3,1,60");
    assert_refused(
        load_demands(&clashing, ""),
        &["2 problems", "traffic: line 3", "(line 2)", "line 5", "(line 4)"],
    );
    assert_eq!(load_demands(&clashing, "--opposite-demands keep").unwrap().instance.demands.len(), 4);
    let by_class = "from,to,gbps,survive\nMill,Quay,1,2\nMill,Quay,9,0\nQuay,Mill,4,2\nQuay,Mill,3,0\n";
    assert_eq!(demands(&load_demands(by_class, "").unwrap()), "Mill-Quay 9, Quay-Mill 4");
}

#[test]
fn a_table_as_the_program_exports_it_is_read_back_exactly() {
    let file = "id,source,target,gbps,direction,survive,max_km,max_working_km\n\
        out,Mill,Quay,1.125,bidirectional,0,0,\n\
        back,Quay,Mill,100,bidirectional,2,,120.501\n\
        return,Mill,Quay,5,bidirectional,1,,\n";
    let loaded = load_demands(file, "").unwrap();
    assert_eq!(demands(&loaded), "Mill-Quay 1.125, Quay-Mill 100, Mill-Quay 5");
    assert_eq!(terms(&loaded), [(0, Some(0.0), None), (2, None, Some(120.501)), (1, None, None)]);
}
