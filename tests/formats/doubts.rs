//! The notes on networks that read without a fault and yet are implausible.

use crate::support::{assert_noted, links, load, load_files};

/// Three places on one meridian, a degree apart, and a fourth at `weir`.
fn with_places(rows: &str, weir: &str) -> stg2_lab::Loaded {
    let nodes = format!("node;lon;lat\n;deg;deg\nMill;20;50\nQuay;20;51\nTor;20;52\nWeir;{weir}\n");
    let rows = format!("from,to,km\n{rows}");
    load_files(&[("links", rows.as_bytes()), ("nodes", nodes.as_bytes())], "--nodes nodes").unwrap()
}

#[test]
fn a_name_that_is_nearly_another_is_pointed_out() {
    for slip in ["Milford", "Millfrod", "Millfort", "Mill ford", "Millford.", "Ｍｉｌｌｆｏｒｄ"] {
        let loaded = load(format!("from,to,km\nMillford,Quay,1\nQuay,{slip},2\n"), "").unwrap();
        assert_eq!(loaded.instance.nodes.len(), 3);
        assert_noted(&loaded, &format!("`Millford` beside `{slip}`"));
    }
}

#[test]
fn a_plain_network_with_names_in_series_raises_no_doubt() {
    let file =
        "from,to,km\nDepot A,Depot B,5\nDepot B,Office1,6\nOffice1,Office12,7\n1.1,11,8\n11,Depot A,9\n";
    assert_eq!(load(file, "--reach 600 --wavelengths 8 --capacity 100").unwrap().notes, [""; 0]);
}

#[test]
fn a_lone_node_and_a_length_far_from_the_map_are_named() {
    let loaded = with_places("Mill,Quay,69\nQuay,Tor,130\nMill,Tor,250000\n", "21;50");
    assert_noted(&loaded, "1 node without a link: `Weir`");
    assert_noted(&loaded, "`Mill` - `Quay` (69.0 km for 111.2) and `Mill` - `Tor` (250000.0 km for 222.4)");
    assert_noted(&load("A B 1\nB C 1\nC A 1\n", "").unwrap(), "every length is 1 km");
    assert_noted(&load("A B 90000\nB C 75000\n", "").unwrap(), "--length-unit m");
}

#[test]
fn no_length_comes_from_a_place_at_zero_zero() {
    let loaded = with_places("Mill,Weir,\nWeir,Tor,\n", "0;0");
    assert_eq!(links(&loaded), "Mill-Weir 111.195, Weir-Tor 111.195");
    assert_noted(&loaded, "taken for an unknown place: `Weir`");
    assert_noted(&loaded, "filled in from their neighbours: `Weir`");
}

#[test]
fn coordinates_may_be_degrees_minutes_and_seconds() {
    for weir in ["20°00'E;49°30'N", "E 20;N 49 30", "20,0;49°30′00″", "20:00:00;49:30:00"] {
        // Half a degree of a meridian is 6371 km times pi over 360.
        assert_eq!(links(&with_places("Mill,Weir,\n", weir)), "Mill-Weir 55.597", "{weir}");
    }
}
