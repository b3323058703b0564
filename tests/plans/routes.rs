//! The routes of a scenario, and the names by which users ask for them.

use stg2_lab::internals::{RouteReport, lookup};
use stg2_lab::{DemandId, Instance, LinkId, Scenario};

use crate::examples::{kite, kite_plan};

fn failing(instance: &Instance, text: &str) -> Result<Vec<u32>, String> {
    let scenario = lookup::scenario(instance, &[text.into()]).map_err(|error| error.to_string())?;
    Ok(scenario.failed().map(|link| link.0).collect())
}

#[test]
fn a_route_is_told_from_the_source_of_its_demand_however_it_is_stored() {
    let (plan, scenario) = (kite_plan(), Scenario::Double(LinkId(0), LinkId(1)));
    let expected = "\
Routes when ab1 and then ab2 fail

d1 (30 Gbps), B to A: moved to
  lightpath 2, wavelength 0, 130 km: B -[mb]- M -[am]- A

d2 (20 Gbps), A to D: moved to
  lightpath 6, wavelength 1, 130 km: A -[am]- M -[mb]- B
  lightpath 5, wavelength 0, 50 km: B -[bd]- D";
    assert_eq!(RouteReport::new(&plan, scenario, Some(&[DemandId(1), DemandId(2)])).to_string(), expected);
}

#[test]
fn without_a_demand_the_report_has_what_is_lost_and_then_what_moves() {
    let plan = kite_plan();
    let report = RouteReport::new(&plan, Scenario::Double(LinkId(0), LinkId(4)), None).to_string();
    let heading = "Routes when ab1 and then bd fail: 2 demands moved, 1 lost (20 Gbps), 0 unchanged";
    assert!(report.starts_with(&format!("{heading}\n\nd2 (20 Gbps), A to D: LOST")), "{report}");
    let quiet = RouteReport::new(&plan, Scenario::Single(LinkId(2)), None).to_string();
    assert_eq!(quiet, "Routes when am fails: 0 demands moved, 0 lost (0 Gbps), 3 unchanged");
}

#[test]
fn links_are_found_by_name_by_ends_and_by_position_even_with_commas_in_their_names() {
    let mut instance = kite();
    instance.links[5].name = "Paris, TX".into();
    assert_eq!(failing(&instance, "bd,ab1"), Ok(vec![4, 0]));
    assert_eq!(failing(&instance, "AM, d-b"), Ok(vec![2, 4]));
    assert_eq!(failing(&instance, "Paris, TX"), Ok(vec![5]));
    assert_eq!(failing(&instance, "Paris, TX,#1"), Ok(vec![5, 1]));
}

#[test]
fn a_wrong_choice_of_links_says_what_to_give_instead() {
    for (text, words) in [
        ("ab1,ab22", "no link `ab22`; did you mean `ab2`?"),
        ("#6", "a position as `#0`"),
        ("A-B", "choose from ab1 (#0), ab2 (#1)"),
        ("am,am", "am cannot fail twice"),
        ("am,mb,bd", "at most two"),
        ("\u{1b}[2J", "\\u{1b}[2J"),
    ] {
        let error = failing(&kite(), text).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn two_nodes_name_all_demands_between_them_and_a_split_demand_names_its_parts() {
    let mut instance = kite();
    assert_eq!(lookup::demands(&instance, "B-A").unwrap(), [DemandId(0), DemandId(1)]);
    (instance.demands[0].name, instance.demands[2].name) = ("big.1".into(), "big.2".into());
    assert_eq!(lookup::demands(&instance, "big").unwrap(), [DemandId(0), DemandId(2)]);
}
