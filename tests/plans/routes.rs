//! The routes of a scenario, and the names by which users ask for them.

use stg2_lab::internals::{RouteReport, lookup};
use stg2_lab::{DemandId, EventId, Failure, Instance};

use crate::examples::{kite, kite_plan};
use crate::two_sites::{two_site_kite, two_site_plan};

fn failing(instance: &Instance, text: &str) -> Result<Vec<u32>, String> {
    let failure = lookup::failure(instance, &[text.into()]).map_err(|error| error.to_string())?;
    Ok(failure.events().map(|event| event.0).collect())
}

#[test]
fn a_route_is_told_from_the_source_of_its_demand_however_it_is_stored() {
    let (plan, scenario) = (kite_plan(), Failure::Double(EventId(0), EventId(1)));
    let expected = "\
Routes when ab1 and then ab2 fail

d1 (30 Gbps), B to A: moved to
  lightpath 2, wavelength 0, 130 km: B -[mb]- M -[am]- A
  130 km in all, 1.00 times the shortest path of 130 km

d2 (20 Gbps), A to D: moved to
  lightpath 6, wavelength 1, 130 km: A -[am]- M -[mb]- B
  lightpath 5, wavelength 0, 50 km: B -[bd]- D
  180 km in all, 1.00 times the shortest path of 180 km";
    assert_eq!(RouteReport::new(&plan, scenario, Some(&[DemandId(1), DemandId(2)])).to_string(), expected);
}

#[test]
fn without_a_demand_the_report_has_what_is_lost_and_then_what_moves() {
    let plan = kite_plan();
    let report = RouteReport::new(&plan, Failure::Double(EventId(0), EventId(4)), None).to_string();
    let heading = "Routes when ab1 and then bd fail: 2 demands moved, 1 lost (20 Gbps), 0 unchanged";
    assert!(report.starts_with(&format!("{heading}\n\nd2 (20 Gbps), A to D: LOST")), "{report}");
    let quiet = RouteReport::new(&plan, Failure::Single(EventId(2)), None).to_string();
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

#[test]
fn risks_are_found_by_name_and_sites_by_their_node_but_never_in_a_pair_if_they_fail_alone() {
    let instance = two_site_kite();
    assert_eq!(failing(&instance, "am,Duct"), Ok(vec![2, 6]));
    assert_eq!(["m", "site B", "#8"].map(|name| failing(&instance, name).unwrap()[0]), [7, 8, 8]);
    for (text, words) in [
        ("am,M", "the risk `site M` is marked `alone`"),
        ("D", "`D` is a node, and the plan does not cover its failure"),
        ("ducts", "no link or risk `ducts`; did you mean `duct`?"),
    ] {
        let error = failing(&instance, text).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_dropped_demand_is_told_from_one_that_is_cut_off() {
    let expected = "\
Routes when duct and then am fail: 0 demands moved, 1 lost (60 Gbps), 2 dropped (50 Gbps), 0 unchanged

d0 (60 Gbps), A to B: LOST: no usable path is left, so no plan could protect it

d1 (30 Gbps), B to A: DROPPED: its route is hit, and it need not survive two failures

d2 (20 Gbps), A to D: DROPPED: its route is hit, and it need not survive any failure";
    let plan = two_site_plan();
    assert_eq!(RouteReport::new(&plan, Failure::Double(EventId(6), EventId(2)), None).to_string(), expected);
    let report = RouteReport::new(&plan, Failure::Single(EventId(8)), None).to_string();
    assert!(report.contains("d1 (30 Gbps), B to A: LOST: the site at one of its ends is down"), "{report}");
}

#[test]
fn a_route_comes_with_its_pin_its_stretch_and_its_limit() {
    let plan = two_site_plan();
    let pinned = "pinned\n  lightpath 0 (installed), wavelength 0, 100 km";
    for (demand, failure, words) in [
        (0, Failure::None, pinned),
        (0, Failure::Single(EventId(0)), "130 km in all, 1.18 times the shortest path of 110 km"),
        (1, Failure::Single(EventId(0)), "the limit of 120 km holds"),
        (1, Failure::Single(EventId(6)), "the limit of 120 km is lifted"),
        (2, Failure::None, "the limit of 100 km is lifted"),
    ] {
        let report = RouteReport::new(&plan, failure, Some(&[DemandId(demand)])).to_string();
        assert!(report.contains(words), "{report}");
    }
}
