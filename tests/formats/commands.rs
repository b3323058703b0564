//! `generate`, `import` and `inspect`, as a user runs them.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

use crate::support::folder;

/// A ring of four nodes, a spur from it to E, and a long link on to F.
const LINKS: &[u8] =
    b"id,from,to,km\nab,A,B,10\nbc,B,C,10\ncd,C,D,10\nda,D,A,10\nde,D,E,10\nef,E,F,700\nfg,F,G,900\n";
const DEMANDS: &[u8] = b"from,to,gbps\nA,C,10\nA,C,10\nD,E,10\nA,F,10\n";

/// The exit status, standard output and standard error.
fn run(arguments: &str) -> (Option<i32>, String, String) {
    let folder = folder(&[("links", LINKS), ("demands", DEMANDS), ("bare", b"from,to\nA,B\nB,C\n")]);
    let output =
        cargo_bin_cmd!("stg2-lab").current_dir(folder.path()).args(arguments.split(' ')).output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn inspect_finds_the_cuts_and_the_demands_that_they_expose() {
    let found: Value = serde_json::from_str(&run("inspect links --demands demands --json").1).unwrap();
    let counts = ["nodes", "links", "demands", "scenarios", "components", "one_link_cuts", "two_link_cuts"];
    assert_eq!(counts.map(|key| &found[key]), [7, 7, 4, 50, 3, 1, 6].map(Value::from).each_ref());
    let fates = ["demands_protected", "demands_exposed_to_two", "demands_exposed_to_one", "demands_unserved"];
    assert_eq!(fates.map(|key| &found[key]), [0, 2, 1, 1].map(Value::from).each_ref());
    assert_eq!(
        found["cuts"],
        json!([{"links": ["ab", "bc", "cd", "da"], "demands": 2}, {"links": ["de"], "demands": 1}])
    );
    assert!(run("inspect links --demands demands").1.contains("de (D to E): exposes 1 demand: d2 (D to E)"));
}

#[test]
fn import_and_inspect_name_the_shortest_reach_that_serves_the_demands() {
    for command in ["import", "inspect"] {
        let (status, _, messages) = run(&format!("{command} links --demands demands"));
        assert_eq!(status, Some(0));
        assert!(
            messages.contains(
                "rules out 2 links, which cuts off 1 demand even with no failure; --reach 700 would"
            ),
            "{messages}"
        );
    }
}

#[test]
fn a_network_without_lengths_is_inspected_but_not_imported() {
    let (status, text, _) = run("inspect bare");
    assert!(status == Some(0) && text.contains("2 without a length"), "{text}");
    let (status, text, messages) = run("import bare");
    assert!(status == Some(2) && text.is_empty() && messages.contains("--default-length"), "{messages}");
}

#[test]
fn generate_prints_an_instance_or_refuses_as_bad_usage() {
    let instance: Value =
        serde_json::from_str(&run("generate --family ring --nodes 8 --name loop").1).unwrap();
    assert_eq!((&instance["name"], instance["links"].as_array().unwrap().len()), (&json!("loop"), 12));
    assert_eq!(run("generate --nodes 8 --links 5").0, Some(2));
}
