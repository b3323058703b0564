//! The program's own format.

use stg2_lab::internals::instance_json;
use stg2_lab::{Mbps, Metres, Position};

use crate::support::{assert_noted, assert_refused, demands, links, load};

pub const SAMPLE: &str = include_str!("../samples/instance-1.json");

fn instance(links: &str, demands: &str) -> String {
    format!(
        r#"{{"format": "stg2-instance/1", "wavelengths": 4, "capacity_gbps": 100, "reach_km": 50,
            "links": [{links}], "demands": [{demands}], "nodes": [{{"id": "Mill"}}, {{"id": 7}}]}}"#
    )
}

#[test]
fn the_stored_sample_opens_and_is_written_back_byte_for_byte() {
    let instance = instance_json::read(SAMPLE.as_bytes()).unwrap();
    assert_eq!(
        (instance.wavelengths, instance.capacity, instance.reach),
        (8, Mbps(100_000), Metres(450_500))
    );
    assert_eq!(instance.nodes[1].position, Some(Position::Geographic { longitude: 4.25, latitude: 51.5 }));
    assert_eq!(instance.links.iter().map(|link| link.length.0).collect::<Vec<_>>(), [120_501, 0, 700_000]);
    let mut written = Vec::new();
    instance_json::write(&instance, &mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), SAMPLE);
    assert_eq!(load(SAMPLE, "").unwrap().notes, [""; 0]);
}

#[test]
fn halves_round_up_and_large_demands_split_in_place() {
    let link = r#"{"source": "Mill", "target": "7", "length_km": 1.0005}"#;
    let volumes = [("a", 0.0015), ("b", 250.0), ("b.1", 100.0)];
    let listed = volumes
        .map(|(id, gbps)| format!(r#"{{"id": "{id}", "source": 7, "target": "Mill", "gbps": {gbps}}}"#));
    let loaded = load(instance(link, &listed.join(",")), "").unwrap();
    assert_eq!(links(&loaded), "Mill-7 1.001");
    assert_eq!(demands(&loaded), "7-Mill 0.002, 7-Mill 100, 7-Mill 100, 7-Mill 50, 7-Mill 100");
    let names: Vec<&str> = loaded.instance.demands.iter().map(|demand| &*demand.name).collect();
    assert_eq!(names, ["a", "b.1#2", "b.2", "b.3", "b.1"]);
    assert_noted(&loaded, "1 demand above the 100 Gbps of one wavelength split into 3");
}

#[test]
fn loops_empty_demands_and_unknown_fields_each_get_a_note() {
    let link = r#"{"source": 7, "target": 7, "length_km": 1, "owner": {"name": "x"}}"#;
    let listed = r#"{"source": 7, "target": 7, "gbps": 1}, {"source": 7, "target": "Mill", "gbps": 0.0004}"#;
    let loaded = load(instance(link, listed), "").unwrap();
    assert_eq!((links(&loaded), demands(&loaded)), (String::new(), String::new()));
    for note in [
        "1 link from a node to itself",
        "1 demand from a node to itself",
        "1 demand of 0",
        "not used: `owner`",
    ] {
        assert_noted(&loaded, note);
    }
}

#[test]
fn bad_entries_are_reported_together_with_place_and_remedy() {
    let listed = r#"{"id": "e", "source": "Mil", "target": 7, "length_km": 1}, {"id": "f", "source": "Mill", "target": 7, "length_km": -1},
        {"id": "f", "source": "Mill", "target": 7, "length_km": "2"}"#;
    assert_refused(
        load(instance(listed, r#"{"source": "Mill", "target": 7, "Gbps": 1}"#), ""),
        &[
            "network: 5 problems",
            "links[0]: there is no node `Mil`; did you mean `Mill`?",
            "links[1]: the length -1 is negative",
            "links[2]: `length_km` must be a number",
            "links[2]: the id `f` is also that of links[1]",
            "demands[0]: `gbps` is missing; rename `Gbps`",
        ],
    );
}

#[test]
fn coordinates_never_stand_in_for_a_missing_length() {
    let text = SAMPLE.replace(r#","length_km":120.501"#, "").replace("lon", "x").replace("lat", "y");
    assert_refused(load(&text, ""), &["links[0]", "`length_km`", "--default-length"]);
    assert!(links(&load(&text, "--default-length 9").unwrap()).starts_with("Mill-Quay 9,"));
}

#[test]
fn a_wrong_top_level_is_named() {
    for (from, to, phrase) in [
        ("instance/1", "instance/3", "reads `stg2-instance/1`"),
        ("reach_km", "reach", "`reach_km` is missing; rename `reach`"),
        (":8,", ":1025,", "1 to 1024"),
        (":8,", ":1.5,", "whole number"),
        (":100,", ":0,", "the capacity must be"),
        ("700.0", "1e300", "longer than the limit"),
        ("{\"id\":\"Quay\"", "{\"id\":\"Mill\"", "`Mill` is listed twice"),
        ("0.0}", "0.0,}", "line 9: bad JSON at column"),
        ("]}", "", "cut off"),
    ] {
        assert_refused(load(SAMPLE.replace(from, to), ""), &[phrase]);
    }
}

#[test]
fn flags_count_before_the_file() {
    let instance = load(SAMPLE, "--reach 1000 --wavelengths 40 --capacity 1").unwrap().instance;
    assert_eq!((instance.reach, instance.wavelengths), (Metres(1_000_000), 40));
    assert_eq!(instance.demands.iter().map(|demand| demand.volume.0).collect::<Vec<_>>(), [1000, 1000, 500]);
}

#[test]
fn files_brought_by_mistake_are_told_for_what_they_are() {
    let files: [(&[u8], &str); 7] = [
        (b"STG2PLAN\x01\0\0", "export PLAN --format instance"),
        (b" \n", "the file is empty"),
        (b"<html><body>Moved</body></html>", "web page"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03", "binary"),
        (b"{\"cells\": []}", "holds no network"),
        (b"Dear colleague\nthe network follows.\n", "no format that stg2-lab reads"),
    ];
    files.into_iter().for_each(|(file, phrase)| assert_refused(load(file, ""), &[phrase]));
}
