//! The summary of a plan, and its warnings.

use serde_json::json;
use stg2_lab::internals::Summary;
use stg2_lab::{Instance, verify};

use crate::examples::{instance, kite_plan, random_plan, solved};

fn summary_of(instance: &Instance) -> Summary {
    Summary::new(&solved(instance, "ch"), 0)
}

#[test]
fn the_summary_gives_cost_gap_fullest_links_and_cuts() {
    let expected = "\
Lightpaths     7 (2 working, 5 spare)
Lower bound    5, a gap of 28.6 % of the plan
Fullest links  ab1 (A to B): 2 of 3 wavelengths
               ab2 (A to B): 2 of 3 wavelengths
               am (A to M): 2 of 3 wavelengths
Demands        2 of 3 survive every double failure
               1 can be cut off by one failure
               no plan could protect these: they lack paths, not wavelengths
Cuts           bd (B to D) alone cuts off 1 demand: d2 (A to D)";
    assert_eq!(Summary::new(&kite_plan(), 5).to_string(), expected);
}

#[test]
fn a_network_that_protects_all_its_demands_gets_no_warning() {
    let links = [("a", 0, 1, 1), ("b", 0, 1, 1), ("c", 0, 1, 1), ("stub", 1, 2, 1), ("long", 0, 2, 999)];
    let summary = summary_of(&instance(&["A", "B", "C"], &links, &[("d", 0, 1, 10)]));
    assert_eq!(summary.warnings(), [""; 0]);
    assert!(!summary.to_string().contains("Cuts"));
}

#[test]
fn a_ring_is_one_cut_with_two_sides() {
    let links = [("ab", 0, 1, 1), ("bc", 1, 2, 1), ("ca", 2, 0, 1)];
    let summary = summary_of(&instance(&["A", "B", "C"], &links, &[("d", 0, 2, 10), ("e", 2, 0, 10)]));
    let cut =
        "any of [ab (A to B), bc (B to C)] with ca (C to A) cuts off 2 demands: d (A to C) and e (C to A)";
    assert!(summary.to_string().ends_with(cut), "{summary}");
    assert!(summary.warnings()[0].starts_with("no plan could protect 2 of 2 demands"));
}

#[test]
fn demands_beyond_the_reach_get_the_shortest_reach_that_serves_and_that_protects_them() {
    let links = [("a", 0, 1, 950), ("b", 0, 1, 700), ("c", 0, 1, 2000), ("d", 0, 1, 800)];
    let summary = summary_of(&instance(&["A", "B", "Island"], &links, &[("d", 0, 1, 10), ("e", 0, 2, 10)]));
    let expected = [
        "0 lightpaths",
        "cuts off 1 of 2 demands even with no failure; --reach 700 would serve them",
        "separate parts, which cuts off 1 of 2 demands",
        "with --reach 950, 1 more demand would survive",
    ];
    let warnings = summary.warnings();
    assert!(
        warnings.len() == 4 && warnings.iter().zip(expected).all(|(all, part)| all.contains(part)),
        "{warnings:?}"
    );
    assert!(summary.to_string().starts_with("Lightpaths     0: NO DEMAND IS SERVED"));
    assert_eq!(json!(summary)["gap_percent"], json!(null));
}

#[test]
fn the_summary_and_the_verifier_agree_on_who_is_protected() {
    for plan in (0..30).map(random_plan) {
        let (verdict, summary) = (verify(&plan).unwrap(), json!(Summary::new(&plan, 0)));
        assert_eq!(summary["survival"]["protected"], verdict.demands - verdict.exposed_demands);
        assert_eq!(summary["survival"]["unserved"], verdict.unserved_demands);
    }
}
