//! Risks, classes, limits, taken wavelengths and installed lightpaths in the program's own format.

use stg2_lab::internals::instance_json;
use stg2_lab::{LightpathId, LinkId, Metres, NodeId};

use crate::support::{assert_noted, assert_refused, load};

pub const SAMPLE: &str = include_str!("../samples/instance-2.json");

#[test]
fn the_stored_sample_opens_and_is_written_back_byte_for_byte() {
    let instance = instance_json::read(SAMPLE.as_bytes()).unwrap();
    assert_eq!(instance.links[0].taken, [0, 1, 7]);
    assert_eq!((&instance.risks[0].links[..], instance.risks[0].alone), (&[LinkId(4), LinkId(0)][..], false));
    assert_eq!((&instance.risks[1].nodes[..], instance.risks[1].alone), (&[NodeId(1)][..], true));
    let video = &instance.demands[0];
    assert_eq!((video.survive, video.max_length), (1, Some(Metres(900_000))));
    assert_eq!(video.working, Some(vec![LightpathId(0)]));
    let mut written = Vec::new();
    instance_json::write(&instance, &mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), SAMPLE);
    assert_eq!(load(SAMPLE, "").unwrap().notes, [""; 0]);
}

#[test]
fn a_file_of_version_1_passes_the_fields_over_with_a_note() {
    let loaded = load(SAMPLE.replace("instance/2", "instance/1").replace("[0,1,7]", "\"any\""), "").unwrap();
    assert_noted(&loaded, "7 fields of version 2 not used");
    let mut written = Vec::new();
    instance_json::write(&loaded.instance, &mut written).unwrap();
    assert!(written.starts_with(br#"{"format":"stg2-instance/1""#));
}

#[test]
fn each_contradiction_is_named_with_its_entry() {
    let (first, pin) = (r#"["north","east"]"#, r#""working":[0,1]"#);
    for (from, to, phrase) in [
        (
            "[0,1,7]",
            "[8]",
            "links[0]: link north has wavelength 8 taken, but the wavelengths count from 0 to 7",
        ),
        (
            "[0,1,7]",
            "[3]",
            "installed[0]: installed lightpath 0 is on wavelength 3, which is taken on link north",
        ),
        ("[0,1,7]", "[1.5]", "links[0]: `taken` must be a list of wavelengths"),
        ("450.5", "200.4", "installed lightpath 0 is 200.5 km long, beyond the reach"),
        (first, "[]", "has no links"),
        (first, r#"["north","south"]"#, "is broken"),
        (first, r#"["north","north"]"#, "uses link north twice"),
        (first, r#"["north","east","across"]"#, "ends where it starts"),
        (first, r#"["nort"]"#, "installed[0]: there is no link `nort`; did you mean `north`?"),
        (
            r#"["south"]"#,
            r#"["east"]"#,
            "installed[1]: installed lightpath 1 shares wavelength 3 on link east",
        ),
        (r#""wavelength":3"#, r#""wavelength":8"#, "is on wavelength 8, but"),
        (
            r#"["south"]"#,
            r#"["across","west"]"#,
            "demands[1]: demand backup is pinned to a route that meets node Mill twice",
        ),
        (pin, r#""working":[0]"#, "do not lead from one of its ends to the other"),
        (pin, r#""working":[]"#, "do not lead from one of its ends to the other"),
        (pin, r#""working":[0,0]"#, "lightpath 0 twice"),
        (pin, r#""working":[2]"#, "lightpath 2, which does not exist"),
        (
            "400.0",
            "150",
            "demands[0]: demand video is pinned to a route of 200.5 km, above its limit of 150 km",
        ),
        ("400.0", "-1", "`max_working_km` must be 0 to"),
        ("40.0", "40.001", "demands[1]: demand backup overfills installed lightpath 0"),
        (r#""survive":1"#, r#""survive":3"#, "`survive` must be 0, 1 or 2"),
        (r#"["Quay"]"#, r#"["Quai"]"#, "risks[1]: there is no node `Quai`"),
        ("site Quay", "river duct", "risks[1]: the id `river duct` is also that of risks[0]"),
        ("true", "1", "`alone` must be true or false"),
    ] {
        assert_refused(load(SAMPLE.replace(from, to), ""), &[phrase]);
    }
}

#[test]
fn contradictions_are_reported_together() {
    let text =
        SAMPLE.replace("[0,1,7]", "[9]").replace("400.0", "150").replace("\"across\",\"n", "\"x\",\"n");
    assert_refused(load(text, ""), &["3 problems", "risks[0]", "links[0]", "demands[0]"]);
}

#[test]
fn a_limit_that_no_path_can_meet_does_not_contradict_a_pin() {
    assert!(load(SAMPLE.replace("400.0", "149.999"), "").is_ok());
}

#[test]
fn an_instance_built_in_code_is_checked_for_ids_out_of_range() {
    let mut instance = instance_json::read(SAMPLE.as_bytes()).unwrap();
    instance.risks[0].links.push(LinkId(5));
    instance.risks[1].nodes.push(NodeId(4));
    instance.installed[1].links.push(LinkId(9));
    instance.demands[2].survive = 3;
    let message = instance.validate().unwrap_err().to_string();
    for phrase in ["down link 5", "down node 4", "uses link 9", "backup is pinned", "not 3"] {
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn the_parts_of_a_split_demand_keep_its_fields() {
    let text = SAMPLE.replace("2.5}", r#"250,"survive":1,"max_km":7}"#);
    let demands = load(text, "").unwrap().instance.demands;
    let fields: Vec<_> = demands[2..].iter().map(|demand| (demand.survive, demand.max_length)).collect();
    assert_eq!(fields, [(1, Some(Metres(7000))); 3]);
}

#[test]
fn a_risk_outlives_a_link_that_is_dropped() {
    let text = SAMPLE.replace(r#""Mill","target":"Tor","length"#, r#""Tor","target":"Tor","length"#);
    let loaded = load(text, "").unwrap();
    assert_eq!(loaded.instance.risks[0].links, [LinkId(0)]);
    assert_noted(&loaded, "1 dropped link left out of risks: `across`");
}
